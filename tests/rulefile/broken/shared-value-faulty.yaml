format: 1
document: {id: T-1}
where:
  a: 2 * phy
#        ^ unknown name 'phy' in T-1 | did you mean
  unread: log(phi)
#         ^ which logarithm | log10
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    formula: a
  other:
    ref: clause 2
    kind: quantity
    unit: dB
    formula: a
