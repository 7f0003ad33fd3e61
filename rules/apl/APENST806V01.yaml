# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APENST806V01
  title: Generic earth station like S.465-5, with side lobes of A - 25 log(phi) (A-25*LOG(FI))
  publisher: ITU Radiocommunication Bureau
  year: 2007
  service: Space services
  pages: 81-82

inputs:
  phi:        {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max:      {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}
  efficiency: {above: 0, max: 1, usual: [0.1, 1], about: "Aperture efficiency; if unknown, 0.7 in the FSS Plan and 0.6 outside the Plans"}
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
      - {when: phi_r >= phi_m, ref: Validation, message: coef_a is so low that the main lobe overlaps the side lobes}
    segments:
      0 <= phi < phi_m:      g_max - 2.5e-3 * (d_over_lambda * phi)^2
      phi_m <= phi < phi_r:  g_1
      phi_r <= phi <= 180:   max(coef_a - 25 * log10(phi), -10)
    where:
      d_over_lambda: sqrt(10^(g_max / 10) / (efficiency * pi^2))
      g_1:
        segments:
          d_over_lambda > 100:   coef_a
          d_over_lambda <= 100:  coef_a - 50 + 25 * log10(d_over_lambda)
      phi_m: 20 / d_over_lambda * sqrt(g_max - g_1)
      phi_r:
        segments:
          d_over_lambda > 100:   1
          d_over_lambda <= 100:  100 / d_over_lambda
      phi_b: 10^((coef_a + 10) / 25)
    examples:
      - {given: {g_max: 54.4, efficiency: 0.7, coef_a: 35}, of: phi_m, expect: 0.44, ref: Example}
      - {given: {g_max: 54.4, efficiency: 0.7, coef_a: 35}, of: phi_b, expect: 63.10, ref: Example}
      - {given: {g_max: 54.4, efficiency: 0.7, coef_a: 35}, of: d_over_lambda, expect: 199.66, ref: Example}
      - {given: {g_max: 54.4, efficiency: 0.7, coef_a: 35}, of: g_1, expect: 35.00, ref: Example}
      - {given: {g_max: 34.4, efficiency: 0.7, coef_a: 35}, of: phi_m, expect: 4.12, ref: Example}
      - {given: {g_max: 34.4, efficiency: 0.7, coef_a: 35}, of: phi_r, expect: 5.01, ref: Example}
      - {given: {g_max: 34.4, efficiency: 0.7, coef_a: 35}, of: d_over_lambda, expect: 19.97, ref: Example}
      - {given: {g_max: 34.4, efficiency: 0.7, coef_a: 35}, of: g_1, expect: 17.51, ref: Example}
      - {given: {g_max: 54.4, efficiency: 0.7, coef_a: 35, phi: 0.13}, expect: 52.716}
      - {given: {g_max: 54.4, efficiency: 0.7, coef_a: 35, phi: 0.72}, expect: 35.000}
      - {given: {g_max: 54.4, efficiency: 0.7, coef_a: 35, phi: 1}, expect: 35.000}
      - {given: {g_max: 34.4, efficiency: 0.65, coef_a: 35, phi: 23}, expect: 0.957}
    departures:
      - printed: only a warning when phi_r is less than phi_m
        encoded: phi_r >= phi_m is required
        reason: Two rows would hold at once, and the page does not say which wins
