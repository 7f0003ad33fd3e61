# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APERR_012V01
  title: Appendix 7 earth-station pattern (AP7, SM.1448-0, IS.847-1)
  publisher: ITU Radiocommunication Bureau
  year: 2018
  service: Space services
  about: For the coordination area of an earth station, from 100 MHz to 105 GHz.

inputs:
  phi:   {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max: {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}

rules:
  co-polar:
    title: Co-polar pattern
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    requires:
      - {when: d_over_lambda >= 35, ref: Validation, message: The gain is too low for this pattern}
    segments:
      0 <= phi < phi_m:      g_max - 2.5e-3 * (d_over_lambda * phi)^2
      phi_m <= phi < phi_r:  g_1
      phi_r <= phi < phi_b:  29 - 25 * log10(phi)
      phi_b <= phi <= 180:   -10
    where:
      d_over_lambda: 10^((g_max - 7.7) / 20)
      g_1:
        segments:
          d_over_lambda >= 100:       -1 + 15 * log10(d_over_lambda)
          35 <= d_over_lambda < 100:  -21 + 25 * log10(d_over_lambda)
      phi_m: 20 / d_over_lambda * sqrt(g_max - g_1)
      phi_r:
        segments:
          d_over_lambda >= 100:       15.85 * d_over_lambda^-0.6
          35 <= d_over_lambda < 100:  100 / d_over_lambda
      phi_b: 36
    examples:
      - {given: {g_max: 53.7}, of: phi_m, expect: 0.45, ref: APL-UM-001 page 35}
      - {given: {g_max: 53.7}, of: phi_r, expect: 0.66, ref: APL-UM-001 page 35}
      - {given: {g_max: 53.7}, of: d_over_lambda, expect: 199.53, ref: APL-UM-001 page 35}
      - {given: {g_max: 53.7}, of: g_1, expect: 33.50, ref: APL-UM-001 page 35}
      - {given: {g_max: 39.7}, of: phi_m, expect: 2.29, ref: APL-UM-001 page 35}
      - {given: {g_max: 39.7}, of: phi_r, expect: 2.51, ref: APL-UM-001 page 35}
      - {given: {g_max: 39.7}, of: d_over_lambda, expect: 39.81, ref: APL-UM-001 page 35}
      - {given: {g_max: 39.7}, of: g_1, expect: 19.00, ref: APL-UM-001 page 35}
      - {given: {g_max: 53.7, phi: 0.13}, expect: 52.018}
      - {given: {g_max: 53.7, phi: 0.57}, expect: 33.500}
      - {given: {g_max: 53.7, phi: 24}, expect: -5.505}
      - {given: {g_max: 53.7, phi: 36}, expect: -10.000}
      - {given: {g_max: 39.7, phi: 12}, expect: 2.020}
    departures:
      - printed: D/lambda > 35 under Pattern Information
        encoded: d_over_lambda >= 35
        reason: The rows and the validation both admit 35
