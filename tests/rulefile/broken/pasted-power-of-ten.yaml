format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/40kHz
    formula: 40 - 2.5 × 10–3 * phi^2
#                       ^ may be a power of ten | write 10^-3
