# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APERR_011V01
  title: Appendix 30A transmitting earth station, Region 2 (R2TES)
  publisher: ITU Radiocommunication Bureau
  year: 2007
  service: Broadcasting-satellite
  pages: 32-33
  about: The feeder-link Plan at 17.3 to 17.8 GHz took a dish of 5 m and 57.4 dBi.

inputs:
  phi:          {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max:        {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}
  diameter:     {unit: m, min: 2.5, usual: [2.5, 50], about: Diameter of the dish}
  polarization: {type: choice, choices: [co, cross], default: co, about: Polarization of a measured cut}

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
          0 <= phi < 0.1:      g_max
          0.1 <= phi < 0.32:   36 - 20 * log10(phi)
          0.32 <= phi < 0.54:  51.3 - 53.2 * phi^2
          0.54 <= phi <= 180:  max(29 - 25 * log10(phi), -10)
    segments:
      g > g_max:  g_max
      otherwise:  g
    examples:
      - {given: {g_max: 57.4, diameter: 5, phi: 0.053}, expect: 57.400}
      - {given: {g_max: 57.4, diameter: 5, phi: 0.1}, expect: 56.000}
      - {given: {g_max: 57.4, diameter: 5, phi: 0.32}, expect: 45.852}
      - {given: {g_max: 57.4, diameter: 5, phi: 24}, expect: -5.505}
      - {given: {g_max: 51.4, diameter: 2.6, phi: 0.1}, expect: 51.400}

  cross-polar:
    title: Cross-polar pattern
    ref: Cross-Polar Component
    kind: pattern
    unit: dBi
    applies:
      - {when: polarization == 'cross', ref: Cross-Polar Component}
    requires:
      - {when: g_edge >= g_max - 30, ref: Validation, message: The peak gain is so high that the cross-polar plateau passes the co-polar curve}
    where:
      g_edge: {rule: co-polar, with: {polarization: "'co'", phi: 0.6 / diameter}}
      g_x:
        segments:
          0 <= phi < 0.6 / diameter:     g_max - 30
          0.6 / diameter <= phi <= 180:  max(9 - 20 * log10(phi), -10)
    segments:
      g_x > g_max - 30:  g_max - 30
      otherwise:         g_x
    examples:
      - {given: {g_max: 57.4, diameter: 5, phi: 0.1}, expect: 27.400}
      - {given: {g_max: 57.4, diameter: 5, phi: 0.12}, expect: 27.400}
      - {given: {g_max: 57.4, diameter: 5, phi: 54}, expect: -10.000}
    departures:
      - printed: error -6013 compares the two curves at the plateau, with no formula
        encoded: g_edge >= g_max - 30 is required, where g_edge is the co-polar gain at 0.6 / diameter
        reason: The plateau ends at that angle, where the co-polar curve is lowest

departures:
  - printed: an error for a diameter less than 2.5, which quotes a limit of D > 2.5 m
    encoded: diameter >= 2.5
    reason: The text gives 2.5 m as the smallest that the Plan permits
