# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APENST803V01
  title: Non-standard earth station like Appendix 30B, with side lobes of A - 25 log(phi) (AP30B)
  publisher: ITU Radiocommunication Bureau
  year: 2007
  service: Fixed-satellite
  pages: 75-76

inputs:
  phi:        {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max:      {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}
  efficiency: {above: 0, max: 1, usual: [0.1, 1], default: 0.7, about: Aperture efficiency}
  coef_a:     {unit: dBi, min: 18, max: 47, about: "CoefA, the level of the side lobes at 1 deg"}

rules:
  co-polar:
    title: Co-polar pattern
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    requires:
      - {when: phi_b >= phi_r, ref: Validation, message: The antenna is so small that the first side lobe overlaps the back lobe}
      - {when: g_max >= g_1, ref: Validation, message: The peak gain is under the first side lobe}
      - {when: phi_r >= phi_m, ref: Co-Polar Component, message: coef_a is so low that the main lobe overlaps the side lobes}
    segments:
      d_over_lambda >= 100:
        segments:
          0 <= phi < phi_m:      g_max - 2.5e-3 * (d_over_lambda * phi)^2
          phi_m <= phi < phi_r:  g_1
          phi_r <= phi < phi_b:  coef_a - 25 * log10(phi)
          phi_b <= phi <= 180:   -10
      d_over_lambda < 100:
        segments:
          0 <= phi < phi_m:      g_max - 2.5e-3 * (d_over_lambda * phi)^2
          phi_m <= phi < phi_r:  g_1
          phi_r <= phi < phi_b:  coef_a + 20 - 10 * log10(d_over_lambda) - 25 * log10(phi)
          phi_b <= phi <= 180:   10 - 10 * log10(d_over_lambda)
    where:
      d_over_lambda:  sqrt(10^(g_max / 10) / (efficiency * pi^2))
      phi_b:          10^((coef_a + 10) / 25)
      g_1:            15 * log10(d_over_lambda) - 30 + coef_a
      phi_m:          20 / d_over_lambda * sqrt(g_max - g_1)
      phi_r:
        segments:
          d_over_lambda >= 100:  15.85 * d_over_lambda^-0.6
          d_over_lambda < 100:   100 / d_over_lambda
    examples:
      - {given: {g_max: 54.4, coef_a: 28}, of: phi_m, expect: 0.47, ref: Example}
      - {given: {g_max: 54.4, coef_a: 28}, of: phi_r, expect: 0.66, ref: Example}
      - {given: {g_max: 54.4, coef_a: 28}, of: phi_b, expect: 33.11, ref: Example}
      - {given: {g_max: 54.4, coef_a: 28}, of: d_over_lambda, expect: 199.66, ref: Example}
      - {given: {g_max: 54.4, coef_a: 28}, of: g_1, expect: 32.50, ref: Example}
      - {given: {g_max: 34.4, coef_a: 28}, of: phi_m, expect: 4.12, ref: Example}
      - {given: {g_max: 34.4, coef_a: 28}, of: phi_r, expect: 5.01, ref: Example}
      - {given: {g_max: 34.4, coef_a: 28}, of: d_over_lambda, expect: 19.97, ref: Example}
      - {given: {g_max: 34.4, coef_a: 28}, of: g_1, expect: 17.50, ref: Example}
      - {given: {g_max: 54.4, efficiency: 0.7, coef_a: 28, phi: 0.13}, expect: 52.716}
      - {given: {g_max: 54.4, efficiency: 0.7, coef_a: 28, phi: 0.58}, expect: 32.505}
      - {given: {g_max: 54.4, efficiency: 0.7, coef_a: 28, phi: 6.9}, expect: 7.029}
      - {given: {g_max: 54.4, efficiency: 0.7, coef_a: 28, phi: 91}, expect: -10.000}
      - {given: {g_max: 34.4, efficiency: 0.65, coef_a: 28, phi: 0.48}, expect: 34.153}
      - {given: {g_max: 34.4, efficiency: 0.65, coef_a: 28, phi: 4.4}, expect: 17.746}
      - {given: {g_max: 34.4, efficiency: 0.65, coef_a: 28, phi: 15}, expect: 5.434}
      - {given: {g_max: 34.4, efficiency: 0.65, coef_a: 28, phi: 91}, expect: -3.164}
    departures:
      - printed: no error when phi_r is less than phi_m
        encoded: phi_r >= phi_m is required
        reason: Two rows would hold at once, and the page does not say which wins
