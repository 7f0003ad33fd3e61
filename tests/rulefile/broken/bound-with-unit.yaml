format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
  x: {unit: GHz, min: 5 GHz}
#                     ^ must be a number | no unit
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    formula: x
