# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APSRR_406V01
  title: Appendix 30 improved fast roll-off transmitting space station, Regions 1 and 3, WRC-2000 (BO.1445, MOD13FRTSS)
  publisher: ITU Radiocommunication Bureau
  year: 2007
  service: Broadcasting-satellite
  pages: 63-64
  about: The plateau of -25.3 dB is as printed. It may be a misprint, since the page's plot and APSRR_402V01 have -25.23.

inputs:
  phi:          {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max:        {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}
  phi_0:        {unit: deg, above: 0, max: 180, usual: [0.05, 18], about: Half-power beamwidth in the direction of interest}
  b_min:        {unit: deg, above: 0, max: 180, usual: [0.6, 1.6], default: 0.6, about: "Bmin, the width of the beamlet"}
  polarization: {type: choice, choices: [co, cross], default: co, about: Polarization of a measured cut}

cautions:
  - {when: g_max < 33, message: The gain is so low that the cross-polar pattern is 0 dBi at every angle}

rules:
  co-polar:
    title: Co-polar pattern
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    applies:
      - {when: polarization == 'co', ref: Co-Polar Component}
    requires:
      - {when: phi_0 >= b_min, ref: Validation, message: The beam is narrower than its beamlet}
    where:
      g:        g_max + delta_g
      delta_g:  min(delta_g_1, delta_g_2)
      delta_g_1:
        segments:
          0 <= phi / phi_0 <= 0.5:                         -12 * (phi / phi_0)^2
          0.5 < phi / phi_0 <= 1.45 / phi_0 * b_min + x:   -12 * ((phi / phi_0 - x) / (b_min / phi_0))^2
          1.45 / phi_0 * b_min + x < phi / phi_0 <= 1.45:  -25.3
          1.45 < phi / phi_0:                              -22 - 20 * log10(phi / phi_0)
      delta_g_2:
        segments:
          0 <= phi / phi_0 <= 1.58:    -12 * (phi / phi_0)^2
          1.58 < phi / phi_0 <= 3.16:  -30
          3.16 < phi / phi_0:          -17.5 - 25 * log10(phi / phi_0)
      x: 0.5 * (1 - b_min / phi_0)
    formula: max(g, 0)
    examples:
      - {given: {g_max: 57, phi_0: 2, b_min: 0.6, phi: 1}, expect: 54.000}
      - {given: {g_max: 57, phi_0: 2, b_min: 0.6, phi: 1.3}, expect: 45.000}
      - {given: {g_max: 57, phi_0: 2, b_min: 0.6, phi: 2.3}, expect: 31.700}
      - {given: {g_max: 57, phi_0: 2, b_min: 0.6, phi: 4.8}, expect: 27.000}
      - {given: {g_max: 57, phi_0: 2, b_min: 0.6, phi: 28}, expect: 10.847}
    departures:
      - printed: only a warning when Phi0 is less than Bmin
        encoded: phi_0 >= b_min is required
        reason: Two rows would hold at once, and the page does not say which wins

  cross-polar:
    title: Cross-polar pattern
    ref: Cross-Polar Component
    kind: pattern
    unit: dBi
    applies:
      - {when: polarization == 'cross', ref: Cross-Polar Component}
    where:
      g_x:
        segments:
          0 <= phi / phi_0 <= 0.33:    g_max - 40 - 40 * log10(abs(phi / phi_0 - 1))
          0.33 < phi / phi_0 <= 1.67:  g_max - 33
          1.67 < phi / phi_0:          g_max - 40 - 40 * log10(abs(phi / phi_0 - 1))
    formula: max(g_x, 0)
    examples:
      - {given: {g_max: 57, phi_0: 2, b_min: 0.6, phi: 0.16}, expect: 18.448}
      - {given: {g_max: 57, phi_0: 2, b_min: 0.6, phi: 2}, expect: 24.000}
      - {given: {g_max: 57, phi_0: 2, b_min: 0.6, phi: 50}, expect: 0.000}

departures:
  - printed: no floor among the formulas
    encoded: max(g, 0) and max(g_x, 0)
    reason: Section 3.5 of the manual stops an absolute gain at 0 dBi, as the plot does

not_encoded:
  - {ref: Relative Gain, reason: "Only the absolute gain is given, so g_max is needed"}
