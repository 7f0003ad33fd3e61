format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    where: {a: {formula: 1, with: {phi: 2}}}
#           ^ goes with 'rule' | remove it
    formula: a
