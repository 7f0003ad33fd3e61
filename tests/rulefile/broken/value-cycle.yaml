format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    where:
      a: b + 1
#     ^ a cycle of values | without the others
      b: a + 1
    formula: a
