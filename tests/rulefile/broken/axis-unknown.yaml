format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    axis: phy
#         ^ no numeric input that T-1/mask reads | phi
    formula: phi
