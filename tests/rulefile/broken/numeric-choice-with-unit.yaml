format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
  a: {unit: m, choices: [60 cm, 1.2]}
# ^ has choices but is no choice | plain numbers
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    formula: phi
