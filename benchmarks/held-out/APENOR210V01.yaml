format: 1
document: {id: APENOR210V01, pages: 103-104}
inputs:
  phi: {unit: deg, min: 0, max: 180, fold: true}
  g_max: {unit: dBi, min: 0, max: 700, usual: [0, 80]}
  phi_0: {unit: deg, above: 0, usual: [0.1, 5]}
rules:
  co-polar:
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    segments:
      g < g_max - 37: g_max - 37
      otherwise: g
    where:
      g:
        segments:
          0 <= phi / phi_0 <= 0.25: g_max
          0.25 < phi / phi_0 <= 0.86: g_max - 12 * (phi / phi_0)^2
          0.86 < phi / phi_0: g_max - 10.5 - 25 * log10(phi / phi_0)
