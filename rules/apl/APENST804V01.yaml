# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APENST804V01
  title: Generic earth station with side lobes of A - B log(phi) (A-B*LOG(FI))
  publisher: ITU Radiocommunication Bureau
  year: 2007
  service: Space services
  pages: 77-78

inputs:
  phi:    {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max:  {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}
  coef_a: {unit: dBi, min: 18, max: 47, about: "CoefA, the level of the side lobes at 1 deg"}
  coef_b: {unit: dB, min: 10, max: 50, about: "CoefB, their fall for a tenfold angle"}

rules:
  co-polar:
    title: Co-polar pattern
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    where:
      g:
        segments:
          0 <= phi <= 1:   g_max
          1 < phi <= 180:  max(coef_a - coef_b * log10(phi), -10)
    segments:
      g > g_max:  g_max
      otherwise:  g
    examples:
      # The page gives the angle at which the slope meets the floor.
      - {given: {g_max: 38, coef_a: 35, coef_b: 24, phi: 74.99}, expect: -10.00, ref: Example}
      - {given: {g_max: 30, coef_a: 33, coef_b: 26, phi: 45.07}, expect: -10.00, ref: Example}
      - {given: {g_max: 38, coef_a: 35, coef_b: 24, phi: 1}, expect: 38.000}
      - {given: {g_max: 38, coef_a: 35, coef_b: 24, phi: 13}, expect: 8.265}
      - {given: {g_max: 30, coef_a: 33, coef_b: 26, phi: 1.2}, expect: 30.000}
