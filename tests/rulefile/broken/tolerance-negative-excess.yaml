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
    tolerances: [{ref: a, angle_share: 10, excess: -3}]
#                                                  ^ cannot be negative | drop the sign
