format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    where: {a: {rule: S.524/30ghz}}
#                     ^ unknown document | did you mean 'S.524-9'
    formula: a
