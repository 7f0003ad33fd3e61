format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, fold: true, max: 810}
#                                   ^ never above 180 | max: 180
rules:
  mask: {ref: clause 1, kind: limit, unit: dBW/4kHz, formula: phi}
