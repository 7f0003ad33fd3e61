# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APERR_006V01
  title: Appendix 30 receiving earth station, Regions 1 and 3, 1977 BSS Plan (R13RES)
  publisher: ITU Radiocommunication Bureau
  year: 2007
  service: Broadcasting-satellite
  pages: 22-23
  about: For individual reception.
  caution: This pattern is for the 1977 Plan and assignments in use before 27 October 1997; WRC-97 planned with APERR_007V01

inputs:
  phi:          {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max:        {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}
  phi_0:        {unit: deg, above: 0, max: 180, usual: [0.1, 10.0], about: Half-power beamwidth; the Plan took 2 deg}
  polarization: {type: choice, choices: [co, cross], default: co, about: Polarization of a measured cut}

rules:
  co-polar:
    title: Co-polar pattern
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    applies:
      - {when: polarization == 'co', ref: Co-Polar Component}
    segments:
      0 <= phi / phi_0 <= 0.25:     g_max
      0.25 < phi / phi_0 <= 0.707:  g_max - 12 * (phi / phi_0)^2
      0.707 < phi / phi_0 <= 1.26:  g_max - 9 - 20 * log10(phi / phi_0)
      1.26 < phi / phi_0 <= 9.55:   g_max - 8.5 - 25 * log10(phi / phi_0)
      9.55 < phi / phi_0:           g_max - 33
    examples:
      - {given: {g_max: 35, phi_0: 2, phi: 0.5}, expect: 35.000}
      - {given: {g_max: 35, phi_0: 2, phi: 1.3}, expect: 29.930}
      - {given: {g_max: 35, phi_0: 2, phi: 2}, expect: 26.000}
      - {given: {g_max: 35, phi_0: 2, phi: 16}, expect: 3.923}
      - {given: {g_max: 35, phi_0: 2, phi: 73}, expect: 2.000}

  cross-polar:
    title: Cross-polar pattern
    ref: Cross-Polar Component
    kind: pattern
    unit: dBi
    applies:
      - {when: polarization == 'cross', ref: Cross-Polar Component}
    where:
      g: {rule: co-polar, with: {polarization: "'co'"}}
      g_x:
        segments:
          0 <= phi / phi_0 <= 0.25:    g_max - 25
          0.25 < phi / phi_0 <= 0.44:  g_max - 30 - 40 * log10(abs(phi / phi_0 - 1))
          0.44 < phi / phi_0 <= 1.4:   g_max - 20
          1.4 < phi / phi_0 <= 2:      g_max - 30 - 25 * log10(abs(phi / phi_0 - 1))
          2 < phi / phi_0:             g_max - 30
    segments:
      g_x > g:    g
      otherwise:  g_x
    examples:
      - {given: {g_max: 35, phi_0: 2, phi: 0.5}, expect: 10.000}
      - {given: {g_max: 35, phi_0: 2, phi: 0.7}, expect: 12.483}
      - {given: {g_max: 35, phi_0: 2, phi: 2}, expect: 15.000}
      - {given: {g_max: 35, phi_0: 2, phi: 4}, expect: 5.000}
      - {given: {g_max: 35, phi_0: 2, phi: 17}, expect: 3.265}
      - {given: {g_max: 35, phi_0: 2, phi: 73}, expect: 2.000}

departures:
  - printed: a warning for Phi0 above 5.0
    encoded: a caution for phi_0 above 10.0
    reason: The Bureau's later sheet for this pattern has that limit
