# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APSRR_404V01
  title: Appendix 30A receiving space station, Regions 1 and 3, WRC-97 (BO.1296, REC-1296, MODRSS)
  publisher: ITU Radiocommunication Bureau
  year: 2007
  service: Broadcasting-satellite
  pages: 59-60

inputs:
  phi:          {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max:        {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}
  phi_0:        {unit: deg, above: 0, max: 180, usual: [0.05, 18], about: Half-power beamwidth in the direction of interest}
  polarization: {type: choice, choices: [co, cross], default: co, about: Polarization of a measured cut}

cautions:
  - {when: g_max < 35, message: The gain is so low that the cross-polar pattern is 0 dBi at every angle}

rules:
  co-polar:
    title: Co-polar pattern
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    applies:
      - {when: polarization == 'co', ref: Co-Polar Component}
    where:
      g:
        segments:
          0 <= phi / phi_0 < 1.3:  g_max - 12 * (phi / phi_0)^2
          1.3 <= phi / phi_0:      g_max - 17.5 - 25 * log10(phi / phi_0)
    formula: max(g, 0)
    examples:
      - {given: {g_max: 57, phi_0: 2, phi: 1.6}, expect: 49.320}
      - {given: {g_max: 57, phi_0: 2, phi: 20}, expect: 14.500}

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
          0 <= phi / phi_0 < 1.75:  g_max - 35
          1.75 <= phi / phi_0:      g_max - 40 - 40 * log10(phi / phi_0 - 1)
    formula: max(g_x, 0)
    examples:
      - {given: {g_max: 57, phi_0: 2, phi: 2}, expect: 22.000}
      - {given: {g_max: 57, phi_0: 2, phi: 50}, expect: 0.000}

departures:
  - printed: no floor among the formulas
    encoded: max(g, 0) and max(g_x, 0)
    reason: Section 3.5 of the manual stops an absolute gain at 0 dBi, as the plot does

not_encoded:
  - {ref: Relative Gain, reason: "Only the absolute gain is given, so g_max is needed"}
