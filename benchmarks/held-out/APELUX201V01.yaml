format: 1
document: {id: APELUX201V01, pages: 87-88}
constants:
  efficiency: {value: 0.61, ref: Co-Polar Component}
inputs:
  phi: {unit: deg, min: 0, max: 180, fold: true}
  g_max: {unit: dBi, min: 0, max: 700, usual: [0, 80]}
  polarization: {type: choice, choices: [co, cross], default: co}
where:
  phi_b: 10^(39 / 25)
rules:
  co-polar:
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    applies:
      - {when: polarization == 'co', ref: Co-Polar Component}
    requires:
      - {when: phi_r >= phi_m, ref: Validation, message: The main lobe overlaps the side lobes}
      - {when: g_max >= g_1, ref: Validation, message: The peak gain is under the first side lobe}
      - {when: phi_b >= phi_r, ref: Validation, message: The antenna is too small}
    segments:
      0 <= phi < phi_m: g_max - 2.5e-3 * (d_over_lambda * phi)^2
      phi_m <= phi < phi_r: g_1
      phi_r <= phi < phi_b: 29 - 25 * log10(phi)
      phi_b <= phi <= 180: -10
    where:
      d_over_lambda: sqrt(10^(g_max / 10) / (efficiency * pi^2))
      phi_r: 15.85 * d_over_lambda^-0.6
      g_1: -1 + 15 * log10(d_over_lambda)
      phi_m: 20 / d_over_lambda * sqrt(g_max - g_1)
    departures:
      - printed: only a warning when phi_r is less than phi_m
        encoded: phi_r >= phi_m is required
        reason: Two rows would hold at once
      - printed: no error for a small antenna
        encoded: g_max >= g_1 and phi_b >= phi_r are required
        reason: The rows have no meaning otherwise

  cross-polar:
    ref: Cross-Polar Component
    kind: pattern
    unit: dBi
    applies:
      - {when: polarization == 'cross', ref: Cross-Polar Component}
    requires:
      - {when: phi_b >= phi_x, ref: Validation, message: The peak gain is too low}
    segments:
      0 <= phi < phi_x: g_max - 30
      phi_x <= phi < phi_b: 29 - 25 * log10(phi)
      phi_b <= phi <= 180: -10
    where:
      phi_x: 10^((59 - g_max) / 25)
