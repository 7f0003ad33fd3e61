format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/40kHz
    formula: 0
    tolerances: [{ref: a, peak_share: 10, from: 50, to: 7}]
#                                                       ^ no angle is in this range | smaller angle
