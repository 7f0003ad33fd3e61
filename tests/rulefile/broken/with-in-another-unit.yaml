format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
  angle: {unit: rad}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/40kHz
    where: {a: {rule: S.524-9/30ghz, with: {phi: angle}}}
#                                                ^ 'angle' is in rad, but 'phi' takes deg | angle * 57.29577951
    formula: a
