# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APSRR_402V01
  title: Fast roll-off space station of Appendix 30, Appendix 30A and Appendix 30B (R123FR)
  publisher: ITU Radiocommunication Bureau
  year: 2007
  service: Space services
  pages: 54-56
  about: The beamlet depends on the Plan, the Region and the band. For Appendix 30B at 6/4 GHz the manual prints 0.6 deg, where the Appendix has 1.6.

inputs:
  phi:          {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max:        {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}
  phi_0:        {unit: deg, above: 0, max: 180, usual: [0.05, 18], about: Half-power beamwidth in the direction of interest}
  b_min:        {unit: deg, above: 0, max: 180, usual: [0.6, 1.6], about: "Bmin, the width of the beamlet"}
  polarization: {type: choice, choices: [co, cross], default: co, about: Polarization of a measured cut}

cautions:
  - {when: g_max < 30, message: The gain is so low that the cross-polar pattern is 0 dBi at every angle}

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
      g:
        segments:
          0 <= phi / phi_0 <= 0.5:                         g_max - 12 * (phi / phi_0)^2
          0.5 < phi / phi_0 <= 1.45 / phi_0 * b_min + x:   g_max - 12 * ((phi / phi_0 - x) / (b_min / phi_0))^2
          1.45 / phi_0 * b_min + x < phi / phi_0 <= 1.45:  g_max - 25.23
          1.45 < phi / phi_0:                              g_max - 22 - 20 * log10(phi / phi_0)
      x: 0.5 * (1 - b_min / phi_0)
    formula: max(g, 0)
    examples:
      - {given: {g_max: 57, phi_0: 2, b_min: 0.6, phi: 1}, expect: 54.000}
      - {given: {g_max: 57, phi_0: 2, b_min: 0.6, phi: 1.3}, expect: 45.000}
      - {given: {g_max: 57, phi_0: 2, b_min: 0.6, phi: 2.3}, expect: 31.770}
      - {given: {g_max: 57, phi_0: 2, b_min: 0.6, phi: 26}, expect: 12.721}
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
      g: {rule: co-polar, with: {polarization: "'co'"}}
      g_x: g_max - 30
    segments:
      g_x > g:    g
      otherwise:  max(g_x, 0)
    examples:
      - {given: {g_max: 57, phi_0: 2, b_min: 0.6, phi: 1}, expect: 27.000}
      - {given: {g_max: 57, phi_0: 2, b_min: 0.6, phi: 1.3}, expect: 27.000}
      - {given: {g_max: 57, phi_0: 2, b_min: 0.6, phi: 2.3}, expect: 27.000}
      - {given: {g_max: 57, phi_0: 2, b_min: 0.6, phi: 4}, expect: 27.000}
      - {given: {g_max: 57, phi_0: 2, b_min: 0.6, phi: 32}, expect: 10.918}

departures:
  - printed: no floor among the formulas
    encoded: max(g, 0) and max(g_x, 0)
    reason: Section 3.5 of the manual stops an absolute gain at 0 dBi, as the plot does

not_encoded:
  - {ref: Relative Gain, reason: "Only the absolute gain is given, so g_max is needed"}
