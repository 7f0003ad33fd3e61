format: 1
document: {id: APELUX202V01, pages: 89-90}
constants:
  d_over_lambda: {value: 96.942890, ref: Co-Polar Component}
  g_max: {value: 47, unit: dBi, ref: Co-Polar Component}
inputs:
  phi: {unit: deg, min: 0, max: 180, fold: true}
  polarization: {type: choice, choices: [co, cross], default: co}
rules:
  co-polar:
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    applies:
      - {when: polarization == 'co', ref: Co-Polar Component}
    segments:
      0 <= phi < phi_m: g_max - 2.95e-3 * (d_over_lambda * phi)^2
      phi_m <= phi < phi_r: g_1
      phi_r <= phi < phi_b: 29 - 25 * log10(phi)
      phi_b <= phi < 70: -5
      70 <= phi <= 180: 0
    where:
      phi_r: 85 / d_over_lambda
      g_1: 29 - 25 * log10(phi_r)
      phi_m: sqrt((g_max - g_1) / 0.00295) / d_over_lambda
      phi_b: 10^(34 / 25)
    departures:
      - printed: phi_b <= phi <= 70
        encoded: phi_b <= phi < 70
        reason: Two rows would hold at once

  cross-polar:
    ref: Cross-Polar Component
    kind: pattern
    unit: dBi
    applies:
      - {when: polarization == 'cross', ref: Cross-Polar Component}
    segments:
      0 <= phi < phi_1: g_max - 25
      phi_1 <= phi < phi_2: g_max - 25 + 5 * ((phi - 0.25 * phi_0) / (0.19 * phi_0))
      phi_2 <= phi < phi_0: g_max - 20
      phi_0 <= phi < phi_3: g_max - 20 - 40 * (phi / phi_0 - 1)
      phi_3 <= phi < phi_x: g_max - 30
      phi_x <= phi <= 180: g
    where:
      g: {rule: co-polar, with: {polarization: "'co'"}}
      phi_0: 2 / d_over_lambda * sqrt(3.0 / 0.00295)
      phi_1: 0.25 * phi_0
      phi_2: 0.44 * phi_0
      phi_3: 1.25 * phi_0
      phi_x: 10^((59 - g_max) / 25)
    departures:
      - printed: phi_x <= phi < 180
        encoded: phi_x <= phi <= 180
        reason: 180 deg would have no gain otherwise
