format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    formula: 3 - 0.1 * phy
#                      ^ unknown name 'phy' in T-1/mask (clause 1) | did you mean 'phi'
