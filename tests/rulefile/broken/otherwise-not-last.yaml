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
      otherwise: 0
#     ^ must be the last | move it
      phi < 2: 1
