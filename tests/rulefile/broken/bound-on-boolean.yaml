format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
  x: {type: boolean, min: 0}
#                         ^ takes no 'min' | remove it
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    formula: 1
