# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APENST801V01
  title: Non-standard earth station like S.465-3, with side lobes of A - 25 log(phi)
  publisher: ITU Radiocommunication Bureau
  year: 2007
  service: Space services
  pages: 71-72
  caution: The Bureau marks this pattern obsolete since the end of 1992, and points to APENST806V01

inputs:
  phi:        {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max:      {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}
  efficiency: {above: 0, max: 1, usual: [0.1, 1], about: "Aperture efficiency; if unknown, 0.7 in the FSS Plan and 0.6 outside the Plans"}
  coef_a:     {unit: dBi, min: 18, max: 47, about: "CoefA, the level of the side lobes at 1 deg"}

cautions:
  - when: sqrt(10^(g_max / 10) / (efficiency * pi^2)) <= 100
    message: coef_a is ignored for an antenna of up to 100 wavelengths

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
      d_over_lambda > 100:
        segments:
          0 <= phi < phi_m:      g_max - 2.5e-3 * (d_over_lambda * phi)^2
          phi_m <= phi < phi_r:  g_1
          phi_r <= phi <= 180:   max(coef_a - 25 * log10(phi), -10)
      d_over_lambda <= 100:
        segments:
          0 <= phi < phi_m:      g_max - 2.5e-3 * (d_over_lambda * phi)^2
          phi_m <= phi < phi_r:  g_1
          phi_r <= phi < phi_b:  52 - 10 * log10(d_over_lambda) - 25 * log10(phi)
          phi_b <= phi <= 180:   10 - 10 * log10(d_over_lambda)
    where:
      d_over_lambda:  sqrt(10^(g_max / 10) / (efficiency * pi^2))
      phi_m:          20 / d_over_lambda * sqrt(g_max - g_1)
      g_1:
        segments:
          d_over_lambda > 100:   coef_a
          d_over_lambda <= 100:  2 + 15 * log10(d_over_lambda)
      phi_r:
        segments:
          d_over_lambda > 100:   1
          d_over_lambda <= 100:  100 / d_over_lambda
      phi_b:
        segments:
          d_over_lambda > 100:   10^((coef_a + 10) / 25)
          d_over_lambda <= 100:  10^(42 / 25)
    examples:
      - {given: {g_max: 54.4, efficiency: 0.7, coef_a: 30}, of: phi_m, expect: 0.49, ref: Example}
      - {given: {g_max: 54.4, efficiency: 0.7, coef_a: 30}, of: phi_b, expect: 39.81, ref: Example}
      - {given: {g_max: 54.4, efficiency: 0.7, coef_a: 30}, of: d_over_lambda, expect: 199.66, ref: Example}
      - {given: {g_max: 54.4, efficiency: 0.7, coef_a: 30}, of: g_1, expect: 30.00, ref: Example}
      - {given: {g_max: 34.4, efficiency: 0.7, coef_a: 30}, of: phi_m, expect: 3.60, ref: Example}
      - {given: {g_max: 34.4, efficiency: 0.7, coef_a: 30}, of: phi_r, expect: 5.01, ref: Example}
      - {given: {g_max: 34.4, efficiency: 0.7, coef_a: 30}, of: phi_b, expect: 47.86, ref: Example}
      - {given: {g_max: 34.4, efficiency: 0.7, coef_a: 30}, of: d_over_lambda, expect: 19.97, ref: Example}
      - {given: {g_max: 34.4, efficiency: 0.7, coef_a: 30}, of: g_1, expect: 21.50, ref: Example}
      - {given: {g_max: 54.4, efficiency: 0.7, coef_a: 30, phi: 0.14}, expect: 52.447}
      - {given: {g_max: 54.4, efficiency: 0.7, coef_a: 30, phi: 0.75}, expect: 30.000}
      - {given: {g_max: 54.4, efficiency: 0.7, coef_a: 30, phi: 1}, expect: 30.000}
      - {given: {g_max: 34.4, efficiency: 0.65, coef_a: 30, phi: 0.44}, expect: 34.192}
      - {given: {g_max: 34.4, efficiency: 0.65, coef_a: 30, phi: 4.2}, expect: 21.746}
      - {given: {g_max: 34.4, efficiency: 0.65, coef_a: 30, phi: 19}, expect: 6.867}
      - {given: {g_max: 34.4, efficiency: 0.65, coef_a: 30, phi: 110}, expect: -3.164}
    departures:
      - printed: only a warning when phi_r is less than phi_m
        encoded: phi_r >= phi_m is required
        reason: Two rows would hold at once, and the page does not say which wins
      - printed: the text and the warning ignore CoefA for D/lambda < 100
        encoded: it is ignored for d_over_lambda <= 100
        reason: The rows have it so
