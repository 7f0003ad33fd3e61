format: 1
document: {id: APENOR209V01, pages: 101-102}
inputs:
  phi: {unit: deg, min: 0, max: 180, fold: true}
rules:
  co-polar:
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    segments:
      0 <= phi < 0.634: 50.7 - 42.3 * phi^2
      0.634 <= phi < 0.854: 30.7
      0.854 <= phi < 48: 29 - 25 * log10(phi)
      48 <= phi <= 180: -10
