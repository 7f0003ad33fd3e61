format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
  x: {min: 0, max:5}
#             ^ empty value | space after the colon
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    formula: x
