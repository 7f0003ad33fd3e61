format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
  a: {choices: [29, 32, 29.0]}
#                       ^ listed twice | keep one
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    formula: phi
