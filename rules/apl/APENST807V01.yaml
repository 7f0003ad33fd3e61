# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APENST807V01
  title: Generic earth station with two slopes, A, B, C, D and phi1 (ABCDphi1)
  publisher: ITU Radiocommunication Bureau
  year: 2007
  service: Space services
  pages: 83-84

inputs:
  phi:    {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max:  {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}
  coef_a: {unit: dBi, min: 18, max: 47, about: "CoefA, the level of the side lobes at 1 deg"}
  coef_b: {unit: dB, min: 10, max: 50, about: "CoefB, their fall for a tenfold angle"}
  coef_c: {unit: dBi, min: 18, max: 47, about: "CoefC, as CoefA for the slope beyond phi_1"}
  coef_d: {unit: dB, min: 10, max: 50, about: "CoefD, as CoefB for that slope"}
  phi_1:  {unit: deg, min: 1.0, max: 99.9, about: Angle at which the first slope ends}

rules:
  co-polar:
    title: Co-polar pattern
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    where:
      g:
        segments:
          0 <= phi < 1:        g_max
          1 <= phi <= phi_1:   coef_a - coef_b * log10(phi)
          phi_1 < phi <= 180:  max(min(g_phi_1, coef_c - coef_d * log10(phi)), -10)
      g_phi_1: {formula: coef_a - coef_b * log10(phi_1), about: "G(Phi1), the second row at its end"}
    segments:
      g > g_max:  g_max
      g < -10:    -10
      otherwise:  g
    examples:
      # The page gives the angle at which the last slope meets the floor.
      - {given: {g_max: 35, coef_a: 29, coef_b: 25, coef_c: 27, coef_d: 28, phi_1: 10, phi: 20.96}, expect: -10.00, ref: Example}
      - {given: {g_max: 25, coef_a: 32, coef_b: 25, coef_c: 30, coef_d: 20, phi_1: 10, phi: 100}, expect: -10.00, ref: Example}
      - {given: {g_max: 35, coef_a: 29, coef_b: 25, coef_c: 27, coef_d: 28, phi_1: 10, phi: 0.21}, expect: 35.000}
      - {given: {g_max: 35, coef_a: 29, coef_b: 25, coef_c: 27, coef_d: 28, phi_1: 10, phi: 1}, expect: 29.000}
      - {given: {g_max: 35, coef_a: 29, coef_b: 25, coef_c: 27, coef_d: 28, phi_1: 10, phi: 16}, expect: -6.715}
      - {given: {g_max: 25, coef_a: 32, coef_b: 25, coef_c: 30, coef_d: 20, phi_1: 10, phi: 1}, expect: 25.000}
      - {given: {g_max: 48, coef_a: 24, coef_b: 31, coef_c: 36, coef_d: 22, phi_1: 30, phi: 21}, expect: -10.000}
