format: 1
document: {id: APELUX205V01, pages: 95-96}
inputs:
  phi: {unit: deg, min: 0, max: 180, fold: true}
  g_max: {unit: dBi, min: 0, max: 700, usual: [0, 80]}
  efficiency: {above: 0, max: 1, usual: [0.1, 1]}
rules:
  co-polar:
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    requires:
      - {when: phi_r <= 7, ref: Validation, message: The antenna is too small}
      - {when: g_max >= g_1, ref: Validation, message: The peak gain is under the first side lobe}
      - {when: phi_r >= phi_m, ref: Validation, message: The main lobe overlaps the side lobes}
    segments:
      0 <= phi < phi_m: g_max - 2.5e-3 * (d_over_lambda * phi)^2
      phi_m <= phi < phi_r: g_1
      phi_r <= phi < 7: 29 - 25 * log10(phi)
      7 <= phi < 9: 7.9
      9 <= phi < phi_b: 32 - 25 * log10(phi)
      phi_b <= phi <= 180: -10
    where:
      d_over_lambda: sqrt(10^(g_max / 10) / (efficiency * pi^2))
      g_1: -1 + 15 * log10(d_over_lambda)
      phi_m: 20 / d_over_lambda * sqrt(g_max - g_1)
      phi_b: 48
      phi_r:
        segments:
          d_over_lambda >= 100: 1
          d_over_lambda < 100: 100 / d_over_lambda
    departures:
      - printed: 7 <= phi <= 9
        encoded: 7 <= phi < 9
        reason: Two rows would hold at once
      - printed: no error when phi_r is less than phi_m
        encoded: phi_r >= phi_m is required
        reason: Two rows would hold at once
