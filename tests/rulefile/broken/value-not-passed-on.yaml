format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
rules:
  mask:
    ref: clause 1
    kind: limit
    unit: dBW/40kHz
    where:
      a: {rule: S.524-9/30ghz}
#               ^ 'elevation' is a named value here | with: {elevation: elevation}
      elevation: 10
    formula: a
