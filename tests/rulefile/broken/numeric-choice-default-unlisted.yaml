format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
  a: {choices: [29, 32], default: 30}
#                                 ^ bad default | change the default
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    formula: phi
