format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    segments:
      2 * phi in (1, 2): 1
#     ^ a name and plain numbers | with ==
