format: 1
document: {id: T-1}
where: {a: 1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    where: {a: 2}
#           ^ already a shared value | another name
    formula: a
