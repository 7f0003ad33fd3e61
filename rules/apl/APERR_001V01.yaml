# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APERR_001V01
  title: Appendix 8 earth-station pattern (AP8; formerly AP28 and AP29)
  publisher: ITU Radiocommunication Bureau
  year: 2018
  service: Space services
  about: For finding whether GSO networks outside the Plans need to coordinate.

inputs:
  phi:   {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max: {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}

rules:
  co-polar:
    title: Co-polar pattern
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    applies:
      - {when: g_max > 9.3, ref: Description}
    requires:
      - {when: phi_b >= phi_r, ref: Validation, message: The gain is so low that the first side lobe overlaps the back lobe}
    segments:
      d_over_lambda >= 100:
        segments:
          0 <= phi < phi_m:      g_max - 2.5e-3 * (d_over_lambda * phi)^2
          phi_m <= phi < phi_r:  g_1
          phi_r <= phi < phi_b:  32 - 25 * log10(phi)
          phi_b <= phi <= 180:   -10
      d_over_lambda < 100:
        segments:
          0 <= phi < phi_m:      g_max - 2.5e-3 * (d_over_lambda * phi)^2
          phi_m <= phi < phi_r:  g_1
          phi_r <= phi < phi_b:  52 - 10 * log10(d_over_lambda) - 25 * log10(phi)
          phi_b <= phi <= 180:   10 - 10 * log10(d_over_lambda)
    where:
      d_over_lambda:  10^((g_max - 7.7) / 20)
      phi_m:          20 / d_over_lambda * sqrt(g_max - g_1)
      g_1:            2 + 15 * log10(d_over_lambda)
      phi_b:          48
      phi_r:
        segments:
          d_over_lambda >= 100:  15.85 * d_over_lambda^-0.6
          d_over_lambda < 100:   100 / d_over_lambda
    examples:
      - {given: {g_max: 53.7}, of: phi_m, expect: 0.42, ref: APL-UM-001 page 13}
      - {given: {g_max: 53.7}, of: phi_r, expect: 0.66, ref: APL-UM-001 page 13}
      - {given: {g_max: 53.7}, of: d_over_lambda, expect: 199.53, ref: APL-UM-001 page 13}
      - {given: {g_max: 53.7}, of: g_1, expect: 36.50, ref: APL-UM-001 page 13}
      - {given: {g_max: 33.7}, of: phi_m, expect: 3.50, ref: APL-UM-001 page 13}
      - {given: {g_max: 33.7}, of: phi_r, expect: 5.01, ref: APL-UM-001 page 13}
      - {given: {g_max: 33.7}, of: d_over_lambda, expect: 19.95, ref: APL-UM-001 page 13}
      - {given: {g_max: 33.7}, of: g_1, expect: 21.50, ref: APL-UM-001 page 13}
      - {given: {g_max: 53.7, phi: 0.12}, expect: 52.267}
      - {given: {g_max: 53.7, phi: 0.55}, expect: 36.500}
      - {given: {g_max: 53.7, phi: 8.6}, expect: 8.638}
      - {given: {g_max: 53.7, phi: 48}, expect: -10.000}
      - {given: {g_max: 33.7, phi: 0.44}, expect: 33.507}
      - {given: {g_max: 33.7, phi: 4.3}, expect: 21.500}
      - {given: {g_max: 33.7, phi: 19}, expect: 7.031}
      - {given: {g_max: 33.7, phi: 48}, expect: -3.000}
      - {given: {g_max: 9, phi: 5}, expect: null}
    departures:
      - printed: only a warning when phi_b is less than phi_r
        encoded: phi_b >= phi_r is required
        reason: Two rows would hold at once, and the sheet does not say which wins
