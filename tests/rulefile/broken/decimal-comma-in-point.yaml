format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/40kHz
    table: {over: phi, interpolate: linear, points: {0: 1, 2,5: 3, 9: 2}}
#                                                          ^ has an empty value | write 2.5
