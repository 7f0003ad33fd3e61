format: 1
document: {id: APEUSA211V01, pages: 105-106}
constants:
  g_max: {value: 65, unit: dBi, ref: Co-Polar Component}
  efficiency: {value: 0.55, ref: Co-Polar Component}
inputs:
  phi: {unit: deg, min: 0, max: 180, fold: true}
  polarization: {type: choice, choices: [co, cross], default: co}
where:
  d_over_lambda: sqrt(10^(g_max / 10) / (efficiency * pi^2))
  g_1: -1 + 15 * log10(d_over_lambda)
  phi_r: 1
  phi_m: 20 / d_over_lambda * sqrt(g_max - g_1)
rules:
  co-polar:
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    applies:
      - {when: polarization == 'co', ref: Co-Polar Component}
    segments:
      0 <= phi < phi_m: g_max - 2.5e-3 * (d_over_lambda * phi)^2
      phi_m <= phi < phi_r: g_1
      phi_r <= phi < 7: 29 - 25 * log10(phi)
      7 <= phi < 9: 7.9
      9 <= phi <= 180: max(32 - 25 * log10(phi), -10)
    departures:
      - printed: 7 <= phi <= 9
        encoded: 7 <= phi < 9
        reason: Two rows would hold at once

  cross-polar:
    ref: Cross-Polar Component
    kind: pattern
    unit: dBi
    applies:
      - {when: polarization == 'cross', ref: Cross-Polar Component}
    segments:
      0 <= phi < phi_m / 2: g_max - 2.5e-3 * (d_over_lambda * phi)^2 - 30
      phi_m / 2 <= phi < phi_m: g_max - 2.5e-3 * (d_over_lambda * phi)^2 - 20
      phi_m <= phi < phi_r: g_1 - 20
      phi_r <= phi < 6.92: 19 - 25 * log10(phi)
      6.92 <= phi <= 180: min(-2, g)
    where:
      g: {rule: co-polar, with: {polarization: "'co'"}}
