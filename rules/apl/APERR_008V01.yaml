# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APERR_008V01
  title: Appendix 30 receiving earth station, Region 2 (R2RES)
  publisher: ITU Radiocommunication Bureau
  year: 2018
  service: Broadcasting-satellite
  about: For individual reception in the BSS Plan.

inputs:
  phi:          {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max:        {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}
  phi_0:        {unit: deg, above: 0, max: 180, usual: [0.1, 10.0], about: Half-power beamwidth; the Plan took 1.7 deg}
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
      0 <= phi / phi_0 <= 0.25:    g_max
      0.25 < phi / phi_0 <= 1.13:  g_max - 12 * (phi / phi_0)^2
      1.13 < phi / phi_0 <= 14.7:  g_max - 14 - 25 * log10(phi / phi_0)
      14.7 < phi / phi_0 <= 35:    g_max - 43.2
      35 < phi / phi_0 <= 45.1:    g_max - 85.2 + 27.2 * log10(phi / phi_0)
      45.1 < phi / phi_0 <= 70:    g_max - 40.2
      70 < phi / phi_0 <= 80:      g_max + 55.2 - 51.7 * log10(phi / phi_0)
      80 < phi / phi_0:            g_max - 43.2
    examples:
      - {given: {g_max: 38, phi_0: 2, phi: 0.5}, expect: 38.000}
      - {given: {g_max: 38, phi_0: 2, phi: 1.2}, expect: 33.680}
      - {given: {g_max: 38, phi_0: 2, phi: 11}, expect: 5.491}
      - {given: {g_max: 38, phi_0: 2, phi: 50}, expect: -5.200}
      - {given: {g_max: 38, phi_0: 2, phi: 82}, expect: -3.332}
      - {given: {g_max: 38, phi_0: 2, phi: 120}, expect: -2.200}
      - {given: {g_max: 38, phi_0: 2, phi: 150}, expect: -3.741}
      - {given: {g_max: 38, phi_0: 2, phi: 170}, expect: -5.200}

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
          0.44 < phi / phi_0 <= 1.28:  g_max - 20
          1.28 < phi / phi_0 <= 3.22:  g_max - 17.3 - 25 * log10(abs(phi / phi_0))
          3.22 < phi / phi_0:          g_max - 30
    segments:
      g_x > g:    g
      otherwise:  g_x
    examples:
      - {given: {g_max: 38, phi_0: 2, phi: 0.5}, expect: 13.000}
      - {given: {g_max: 38, phi_0: 2, phi: 0.7}, expect: 15.483}
      - {given: {g_max: 38, phi_0: 2, phi: 1.5}, expect: 18.000}
      - {given: {g_max: 38, phi_0: 2, phi: 4.5}, expect: 11.895}
      - {given: {g_max: 38, phi_0: 2, phi: 18}, expect: 0.144}
      - {given: {g_max: 38, phi_0: 2, phi: 50}, expect: -5.200}
      - {given: {g_max: 38, phi_0: 2, phi: 82}, expect: -3.332}
      - {given: {g_max: 38, phi_0: 2, phi: 120}, expect: -2.200}
      - {given: {g_max: 38, phi_0: 2, phi: 150}, expect: -3.741}
      - {given: {g_max: 38, phi_0: 2, phi: 170}, expect: -5.200}
