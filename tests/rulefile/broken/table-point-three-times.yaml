format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/4kHz
    table: {over: phi, interpolate: linear, points: [[0, 1], [5, 2], [5, 3], [5, 4]]}
#                                                                             ^ three points at 5 | a vertical step has two
