format: 1
document: {id: ITU/T-1}
#              ^ cannot be part of a rule id | no space or slash
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    formula: 1
