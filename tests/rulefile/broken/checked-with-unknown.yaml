format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    formula: 1
    checked_with:
      - {rule: second, ref: Note 1}
#              ^ no other limit or pattern | no rules
