format: 1
document: {id: T-1, pages: 15-12}
#                          ^ no range of pages | as 12-15
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    formula: phi
