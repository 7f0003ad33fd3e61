format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: pattern
    unit: dBW
#         ^ a pattern cannot be in dBW | write dBi
    formula: 1
