format: 1
document: {id: APENOR207V01, pages: 97-98}
inputs:
  phi: {unit: deg, min: 0, max: 180, fold: true}
rules:
  co-polar:
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    segments:
      0 <= phi < 0.634: 50.7 - 42.3 * phi^2
      0.634 <= phi < 0.649: 33.7
      0.649 <= phi < 48: 29 - 25 * log10(phi)
      48 <= phi <= 180: -10
