format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: high}
#                               ^ must be a number | plain number
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kH
#         ^ unknown unit | did you mean
    titel: Mask
#   ^ unknown key | 'title'
    segments:
      phi < 2,5: 1
#           ^ decimal comma | 2.5
      phi >= 2.5: 25 * log(phy)
#                      ^ which logarithm | log10
#                          ^ unknown name | 'phi'
