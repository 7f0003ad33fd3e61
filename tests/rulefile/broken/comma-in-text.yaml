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
    adjustments:
      - {ref: Annex 1, Note 2, add: 3}
#                      ^ empty value | quotes
