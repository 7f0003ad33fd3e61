format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
  a: {choices: [0,6, 3]}
#               ^ decimal comma in '0,6' | write 0.6
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    formula: phi
