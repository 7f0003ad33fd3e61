# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APERR_009V01
  title: Appendix 30A transmitting earth station, Regions 1 and 3, WARC Orb-88 (R13TES)
  publisher: ITU Radiocommunication Bureau
  year: 2018
  service: Broadcasting-satellite
  about: The feeder-link Plan of 1988 took a gain of 57 dBi.
  caution: This pattern is for the 1988 Plan and assignments in use before 27 October 1997; WRC-97 planned with APERR_010V01

inputs:
  phi:          {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max:        {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}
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
      0 <= phi <= 0.1:     g_max
      0.1 < phi <= 0.32:   g_max - 21 - 20 * log10(phi)
      0.32 < phi <= 0.44:  g_max - 5.7 - 53.2 * phi^2
      0.44 < phi <= 48:    g_max - 25 - 25 * log10(phi)
      48 < phi <= 180:     g_max - 67
    examples:
      - {given: {g_max: 57, phi: 0.1}, expect: 57.000}
      - {given: {g_max: 57, phi: 0.2}, expect: 49.979}
      - {given: {g_max: 57, phi: 0.39}, expect: 43.208}
      - {given: {g_max: 57, phi: 30}, expect: -4.928}
      - {given: {g_max: 57, phi: 110}, expect: -10.000}

  cross-polar:
    title: Cross-polar pattern
    ref: Cross-Polar Component
    kind: pattern
    unit: dBi
    applies:
      - {when: polarization == 'cross', ref: Cross-Polar Component}
    where:
      g:    {rule: co-polar, with: {polarization: "'co'"}}
      g_x:  g_max - 30
    segments:
      g_x > g:    g
      otherwise:  g_x
    examples:
      - {given: {g_max: 57, phi: 0.1}, expect: 27.000}
      - {given: {g_max: 57, phi: 0.2}, expect: 27.000}
      - {given: {g_max: 57, phi: 0.39}, expect: 27.000}
      - {given: {g_max: 57, phi: 12}, expect: 5.020}
      - {given: {g_max: 57, phi: 110}, expect: -10.000}
