# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APENST805V01
  title: Generic earth station with side lobes of A - B log(phi), then those of Appendix 8
  publisher: ITU Radiocommunication Bureau
  year: 2007
  service: Space services
  pages: 79-80

inputs:
  phi:    {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max:  {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}
  coef_a: {unit: dBi, min: 18, max: 47, about: "CoefA, the level of the side lobes at 1 deg"}
  coef_b: {unit: dB, min: 10, max: 50, about: "CoefB, their fall for a tenfold angle"}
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
          1 <= phi <= phi_1:   max(coef_a - coef_b * log10(phi), -10)
          phi_1 < phi <= 180:  g_2
      g_ab_phi_1:   coef_a - coef_b * log10(phi_1)
      g_ap8_phi_1:  {rule: APERR_001V01/co-polar, with: {phi: phi_1}}
      g_ap8:        {rule: APERR_001V01/co-polar}
      g_2:
        segments:
          g_ap8_phi_1 > g_ab_phi_1:   min(g_ab_phi_1, g_ap8)
          g_ap8_phi_1 <= g_ab_phi_1:  g_ap8
    segments:
      g > g_max:  g_max
      g < -10:    -10
      otherwise:  g
    examples:
      - {given: {g_max: 51.2, coef_a: 35, coef_b: 20, phi_1: 10, phi: 0.15}, expect: 51.200}
      - {given: {g_max: 51.2, coef_a: 35, coef_b: 20, phi_1: 10, phi: 1}, expect: 35.000}
      - {given: {g_max: 51.2, coef_a: 35, coef_b: 20, phi_1: 10, phi: 26}, expect: -3.374}
      - {given: {g_max: 51.2, coef_a: 35, coef_b: 20, phi_1: 10, phi: 48}, expect: -10.000}
      - {given: {g_max: 27, coef_a: 30, coef_b: 25, phi_1: 7, phi: 1.2}, expect: 27.000}
      - {given: {g_max: 27, coef_a: 30, coef_b: 25, phi_1: 7, phi: 7.02}, expect: 8.873}
      - {given: {g_max: 27, coef_a: 30, coef_b: 25, phi_1: 7, phi: 9.1}, expect: 8.873}
      - {given: {g_max: 27, coef_a: 30, coef_b: 25, phi_1: 7, phi: 16}, expect: 8.873}
      - {given: {g_max: 27, coef_a: 30, coef_b: 25, phi_1: 7, phi: 48}, expect: 0.350}
      - {given: {g_max: 45, coef_a: 22, coef_b: 30, phi_1: 25, phi: 37}, expect: -10.000}
    departures:
      - printed: only a warning when phi_b of Appendix 8 is less than its phi_r
        encoded: beyond phi_1, such a gain is refused or not specified, as in APERR_001V01
        reason: Two rows of that pattern would hold at once, and the page does not say which wins
