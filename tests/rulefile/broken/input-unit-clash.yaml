format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
  frequency: {unit: m}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    where: {a: {rule: S.524-9/6ghz}}
#                     ^ is in m here but in GHz | declare it alike
    formula: a
