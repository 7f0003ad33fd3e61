format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/MHz
#         ^ unchanged, which is in dBW/40kHz | a + 13.9794
    where: {a: {rule: S.524-9/30ghz}}
    segments:
      phi < 20: a
      otherwise: 0
