format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    table: {over: phi, interpolate: linear, points: [[0, 1], [5, 2], [5, 3], [4, 4], [9, 0]]}
#                                                                             ^ must be in order, but 4 follows 5 | move it
