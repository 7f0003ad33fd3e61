format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
constants: {diameter: 1.2}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBi
    where: {a: {rule: S.465-6/reference}}
#                     ^ 'diameter' is a constant here | with: {diameter: diameter}
    formula: a
