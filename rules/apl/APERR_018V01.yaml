# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APERR_018V01
  title: Appendix 30 receiving earth station for analogue BSS assignments, Region 2
  publisher: ITU Radiocommunication Bureau
  year: 2007
  service: Broadcasting-satellite
  pages: 44-45
  about: For interference from a terrestrial station at the edge of a service area. It is meant for a gain of 43.2 dBi.

inputs:
  phi:   {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max: {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}

rules:
  co-polar:
    title: Co-polar pattern
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    segments:
      0 <= phi / phi_0 <= 0.25:    g_max
      0.25 < phi / phi_0 <= 1.13:  g_max - 12 * (phi / phi_0)^2
      1.13 < phi / phi_0 <= 14.7:  g_max - 14 - 25 * log10(phi / phi_0)
      14.7 < phi / phi_0:          g_max - 43.2
    where:
      phi_0: 1.7
    examples:
      - {given: {g_max: 43.2, phi: 0.05}, expect: 43.200}
      - {given: {g_max: 43.2, phi: 1.1}, expect: 38.176}
      - {given: {g_max: 43.2, phi: 9}, expect: 11.105}
      - {given: {g_max: 43.2, phi: 81}, expect: 0.000}
