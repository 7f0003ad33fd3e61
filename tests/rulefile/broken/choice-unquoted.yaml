format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
  mode: {type: choice, choices: [wide, narrow]}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    segments:
      mode == wide: 1
#             ^ unknown name 'wide' | in quotes
