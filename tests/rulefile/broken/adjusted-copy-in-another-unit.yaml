format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
#         ^ unchanged, which is in dBW/40kHz | a - 10
    where: {a: {rule: S.524-9/30ghz}}
    formula: a
    adjustments: [{ref: Note 1, add: 3}]
