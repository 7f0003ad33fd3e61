format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
  a: {type: integer, choices: [1, 2.5]}
#                                 ^ the choice 2.5 is not | correct it
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    formula: phi
