# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APSRR_401V01
  title: Appendix 30 and Appendix 30A space station in Region 2, and Appendix 30B in all (R123SS)
  publisher: ITU Radiocommunication Bureau
  year: 2007
  service: Space services
  pages: 52-53
  about: Appendix 30B uses the co-polar pattern only.

inputs:
  phi:          {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max:        {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}
  phi_0:        {unit: deg, above: 0, max: 180, usual: [0.05, 18], about: Half-power beamwidth in the direction of interest}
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
    where:
      g:
        segments:
          0 <= phi / phi_0 <= 1.45:  g_max - 12 * (phi / phi_0)^2
          1.45 < phi / phi_0:        g_max - 22 - 20 * log10(phi / phi_0)
    formula: max(g, 0)
    examples:
      - {given: {g_max: 57, phi_0: 2, phi: 0.4}, expect: 56.520}
      - {given: {g_max: 57, phi_0: 2, phi: 26}, expect: 12.721}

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
      - {given: {g_max: 57, phi_0: 2, phi: 0.4}, expect: 27.000}
      - {given: {g_max: 57, phi_0: 2, phi: 4}, expect: 27.000}
      - {given: {g_max: 57, phi_0: 2, phi: 32}, expect: 10.918}

departures:
  - printed: no floor among the formulas
    encoded: max(g, 0) and max(g_x, 0)
    reason: Section 3.5 of the manual stops an absolute gain at 0 dBi, as the plot does

not_encoded:
  - {ref: Relative Gain, reason: "Only the absolute gain is given, so g_max is needed"}
