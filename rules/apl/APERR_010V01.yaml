# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APERR_010V01
  title: Appendix 30A transmitting earth station, Regions 1 and 3, WRC-97 (BO.1295-0, REC-1295, MODTES)
  publisher: ITU Radiocommunication Bureau
  year: 2018
  service: Broadcasting-satellite
  about: The feeder-link Plan at 14 and 17 GHz took a gain of 57 dBi.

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
      0 <= phi <= 0.1:      g_max
      0.1 < phi <= 0.32:    g_max - 21 - 20 * log10(phi)
      0.32 < phi <= 0.54:   g_max - 5.7 - 53.2 * phi^2
      0.54 < phi <= 36.31:  g_max - 28 - 25 * log10(phi)
      36.31 < phi <= 180:   g_max - 67
    examples:
      - {given: {g_max: 57, phi: 0.1}, expect: 57.000}
      - {given: {g_max: 57, phi: 0.2}, expect: 49.979}
      - {given: {g_max: 57, phi: 0.44}, expect: 41.000}
      - {given: {g_max: 57, phi: 24}, expect: -5.505}
      - {given: {g_max: 57, phi: 95}, expect: -10.000}

  cross-polar:
    title: Cross-polar pattern
    ref: Cross-Polar Component
    kind: pattern
    unit: dBi
    applies:
      - {when: polarization == 'cross', ref: Cross-Polar Component}
    where:
      g:    {rule: co-polar, with: {polarization: "'co'"}}
      g_x:  g_max - 35
    segments:
      g_x > g:    g
      otherwise:  g_x
    examples:
      - {given: {g_max: 57, phi: 0.1}, expect: 22.000}
      - {given: {g_max: 57, phi: 0.2}, expect: 22.000}
      - {given: {g_max: 57, phi: 0.44}, expect: 22.000}
      - {given: {g_max: 57, phi: 11}, expect: 2.965}
      - {given: {g_max: 57, phi: 95}, expect: -10.000}
