format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    where: {a: {rule: S.524-9/30gz}}
#                     ^ has no rule '30gz' | did you mean '30ghz'
    formula: a
