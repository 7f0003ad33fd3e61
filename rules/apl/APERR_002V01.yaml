# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APERR_002V01
  title: Appendix 30B earth station, with the optional improved side lobes (AP30B)
  publisher: ITU Radiocommunication Bureau
  year: 2007
  service: Fixed-satellite
  pages: 14-15
  about: For the FSS Plan. The Bureau extends it under 100 wavelengths as Appendix 8 does.

inputs:
  phi:        {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max:      {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}
  efficiency: {above: 0, max: 1, usual: [0.1, 1], default: 0.7, about: Aperture efficiency}
  coef_a:     {unit: dBi, choices: [29, 32], about: "CoefA, the level of the side lobes at 1 deg; 29 is the improved one"}

cautions:
  - {when: coef_a == 32, message: WRC-03 replaced this form of the pattern with APEREC015V01}

rules:
  co-polar:
    title: Co-polar pattern
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    requires:
      - {when: phi_b >= phi_r, ref: Validation, message: The antenna is so small that the first side lobe overlaps the back lobe}
      - {when: g_max >= g_1, ref: Validation, message: The peak gain is under the first side lobe}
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
      - {given: {g_max: 54.4, coef_a: 32}, of: phi_m, expect: 0.42, ref: Example}
      - {given: {g_max: 54.4, coef_a: 32}, of: phi_r, expect: 0.66, ref: Example}
      - {given: {g_max: 54.4, coef_a: 32}, of: phi_b, expect: 47.86, ref: Example}
      - {given: {g_max: 54.4, coef_a: 32}, of: d_over_lambda, expect: 199.66, ref: Example}
      - {given: {g_max: 54.4, coef_a: 32}, of: g_1, expect: 36.50, ref: Example}
      - {given: {g_max: 34.4, coef_a: 32}, of: phi_m, expect: 3.60, ref: Example}
      - {given: {g_max: 34.4, coef_a: 32}, of: phi_r, expect: 5.01, ref: Example}
      - {given: {g_max: 34.4, coef_a: 32}, of: d_over_lambda, expect: 19.97, ref: Example}
      - {given: {g_max: 34.4, coef_a: 32}, of: g_1, expect: 21.50, ref: Example}
      - {given: {g_max: 54.4, efficiency: 0.7, coef_a: 32, phi: 0.12}, expect: 52.965}
      - {given: {g_max: 54.4, efficiency: 0.7, coef_a: 32, phi: 0.55}, expect: 36.505}
      - {given: {g_max: 54.4, efficiency: 0.7, coef_a: 32, phi: 8.6}, expect: 8.638}
      - {given: {g_max: 54.4, efficiency: 0.7, coef_a: 32, phi: 110}, expect: -10.000}
      - {given: {g_max: 34.4, efficiency: 0.65, coef_a: 32, phi: 0.44}, expect: 34.192}
      - {given: {g_max: 34.4, efficiency: 0.65, coef_a: 32, phi: 4.2}, expect: 21.746}
      - {given: {g_max: 34.4, efficiency: 0.65, coef_a: 32, phi: 19}, expect: 6.867}
      - {given: {g_max: 34.4, efficiency: 0.65, coef_a: 32, phi: 110}, expect: -3.164}
