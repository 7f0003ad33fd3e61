format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
# ^ needs one of the keys | add one
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    title: Mask
