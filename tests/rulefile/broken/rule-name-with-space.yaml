format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  my mask:
# ^ cannot be part of a rule id | no space
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    formula: 1
