# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: TS38.101-5-V19.4.0
  title: Off-axis e.i.r.p. density of 5G NR satellite terminals (NTN VSAT) in bands n510 and n511
  publisher: 3GPP
  year: 2026
  service: Fixed-satellite
  caution: >-
    Only clause 9.2.2.2 of TS 38.101-5 is encoded. Band n512 covers the same frequencies with other
    limits, and those, like the limits of the Ku bands, are not here.

inputs:
  phi:          {unit: deg, min: 0, max: 180, fold: true, about: Angle off the line to the satellite}
  frequency:    {unit: GHz, above: 0, max: 1000, usual: [0.1, 110], about: Transmit frequency}
  polarization: {type: choice, choices: [co, cross], default: co, about: Polarization of the cut}
  plane:        {type: choice, choices: [tangent, perpendicular], default: tangent, about: Plane of the cut relative to the GSO arc}

where:
  n510: {formula: 27.5 <= frequency <= 28.35, ref: Table 5.2.3-1}
  n511: {formula: 28.35 <= frequency <= 30, ref: Table 5.2.3-1}

rules:
  tangent:
    title: Co-polar, tangent plane
    ref: Table 9.2.2.2-1
    kind: limit
    unit: dBm/MHz
    axis: phi
    applies:
      - {when: n510 or n511, ref: 9.2.2.2}
      - {when: polarization == 'co' and plane == 'tangent', ref: 9.2.2.2}
    match: first
    segments:
      phi < 2.0:           {unspecified: The table starts at 2 deg}
      2.0 <= phi <= 7:     62.5 - 25 * log10(phi)
      7 <= phi <= 9.2:     41.5
      9.2 <= phi <= 19.1:  65.5 - 25 * log10(phi)
      19.1 < phi <= 180:   33.5
    tolerances:
      - {ref: 9.2.2.2, when: phi > 7, excess: 3, angle_share: 10, from: 7, to: 180, sides: each}
    examples:
      - {given: {phi: 1.9}, expect: null}
      - {given: {phi: 7}, expect: 41.373}
      - {given: {phi: 9.2}, expect: 41.500}
      - {given: {phi: 19.1}, expect: 33.474}
      - {given: {phi: 180}, expect: 33.500}

  perpendicular:
    title: Co-polar, perpendicular plane
    ref: Table 9.2.2.2-2
    kind: limit
    unit: dBm/MHz
    axis: phi
    applies:
      - {when: n510 or n511, ref: 9.2.2.2}
      - {when: polarization == 'co' and plane == 'perpendicular', ref: 9.2.2.2}
    match: first
    segments:
      phi < 3.5:           {unspecified: The table starts at 3.5 deg}
      3.5 <= phi <= 7:     65.5 - 25 * log10(phi)
      7 <= phi <= 9.2:     44.4
      9.2 <= phi <= 19.1:  68.5 - 25 * log10(phi)
      19.1 < phi <= 180:   36.5
    tolerances:
      - {ref: 9.2.2.2, when: phi > 7, excess: 3, angle_share: 10, from: 7, to: 180, sides: each}
    examples:
      - {given: {phi: 3.4}, expect: null}
      - {given: {phi: 7}, expect: 44.373}
      - {given: {phi: 9.2}, expect: 44.400}
      - {given: {phi: 19.1}, expect: 36.474}
      - {given: {phi: 180}, expect: 36.500}

  cross-polar:
    title: Cross-polar, both planes
    ref: 9.2.2.2
    about: The text cites this table as 9.2.2.2-3, and its caption repeats the number 9.2.2.2-2.
    kind: limit
    unit: dBm/MHz
    axis: phi
    applies:
      - {when: n510 or n511, ref: 9.2.2.2}
      - {when: polarization == 'cross', ref: 9.2.2.2}
    segments:
      phi < 2.0:        {unspecified: The table starts at 2 deg}
      2.0 <= phi <= 7:  52.5 - 25 * log10(phi)
      phi > 7:          {unspecified: The table ends at 7 deg}
    examples:
      - {given: {phi: 1.9}, expect: null}
      - {given: {phi: 2}, expect: 44.974}
      - {given: {phi: 7.1}, expect: null}

departures:
  - printed: in both co-polar tables, two rows include 7 deg, and two include 9.2 deg
    encoded: the first row that holds wins
    reason: The rows differ by 0.13 dB at most

not_encoded:
  - {ref: 9.2.2.3, reason: "The limits of band n512, for countries that follow CEPT"}
  - {ref: 9.2.2.4 to 9.2.2.6, reason: The limits of the Ku bands n508 and n509}
  - {ref: "clauses 1 to 8, 9.1, 9.2.1, 9.2.3, 9.3 to 9.7, 10 and 11", reason: The terminal's other requirements}
  - {ref: Notes 1 to 3, reason: They belong to those other clauses; 9.2.2.2 has none}
  - {ref: "Annexes A, B, C, E and G", reason: Channels and conditions for tests}
