format: 1
document: {id: T-1}
constants: {k: 1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
  k: {}
# ^ both a constant and an input | rename
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    formula: k
