format: 1
document: {id: T-1}
constants:
  k: 2,5
#    ^ must be a number | write 2.5
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    formula: k
