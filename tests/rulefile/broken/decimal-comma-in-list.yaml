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
      phi in (2,5): 1
#             ^ decimal comma | write 2.5
