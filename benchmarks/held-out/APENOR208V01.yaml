format: 1
document: {id: APENOR208V01, pages: 99-100}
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
      g < g_max - 42: g_max - 42
      otherwise: g
    where:
      g:
        segments:
          0 <= phi / phi_0 <= 0.25: g_max
          0.25 < phi / phi_0 <= 1.0363: g_max - 12 * (phi / phi_0)^2
          1.0363 < phi / phi_0: g_max - 12.5 - 25 * log10(phi / phi_0)
