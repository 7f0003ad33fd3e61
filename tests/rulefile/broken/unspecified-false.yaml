format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/40kHz
    segments:
      phi > 48: {unspecified: false}
#                             ^ cannot be turned off | write the reason
