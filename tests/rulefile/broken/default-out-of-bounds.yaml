format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
  x: {max: 5, default: 9}
#                      ^ bad default | change the default
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    formula: x
