format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    where: {a: {rule: other}}
    formula: a
  other:
    ref: clause 2
    kind: quantity
    unit: dB
    where: {b: {rule: mask}}
#                     ^ a cycle of rules | without the others
    formula: b + 1
