# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: 47CFR25.209-2026
  title: Off-axis gain of earth-station antennas in the United States
  publisher: FCC
  year: 2026
  service: Fixed-satellite
  about: 47 CFR 25.209 as it stood on 6 October 2026. It was last amended on 25 November 2022.

inputs:
  phi:          {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  frequency:    {unit: GHz, above: 0, max: 1000, usual: [0.1, 110], about: Transmit frequency}
  polarization: {type: choice, choices: [co, cross], default: co, about: Polarization of the cut}
  plane:        {type: choice, choices: [tangent, perpendicular], default: tangent, about: Plane of the cut relative to the GSO arc}
  ngso_gateway: {type: boolean, default: false, ref: (h), about: A gateway that works with non-GSO satellites}
  main_beam_edge: {unit: deg, min: 0, max: 180, default: 0, ref: (a)(5), about: Angle at which the main beam ends in the perpendicular plane}

where:
  conventional_ku: {formula: 14.0 <= frequency <= 14.5, ref: "25.103"}
  high_bands:      {formula: 24.75 <= frequency <= 25.25 or 27.5 <= frequency <= 30, ref: (a)(3)}
  other_bands:     {formula: not (conventional_ku or high_bands) or frequency == 14.0, ref: (a)(1)}

rules:
  a1:
    title: Other bands, co-polar, tangent plane
    ref: (a)(1)
    kind: limit
    unit: dBi
    axis: phi
    applies:
      - {when: not ngso_gateway, ref: (h)}
      - {when: other_bands, ref: (a)(1)}
      - {when: polarization == 'co' and plane == 'tangent', ref: (a)(1)}
    segments:
      phi < 1.5:        {unspecified: The table starts at 1.5 deg}
      1.5 <= phi <= 7:  29 - 25 * log10(phi)
      7 < phi <= 9.2:   8
      9.2 < phi <= 48:  32 - 25 * log10(phi)
      48 < phi <= 180:  -10
    tolerances:
      - {ref: (a)(1), excess: 3, angle_share: 10, from: 7, to: 180, spillover: 6}
    examples:
      - {given: {phi: 1.4}, expect: null}
      - {given: {phi: 1.5}, expect: 24.598}
      - {given: {phi: 7}, expect: 7.873}
      - {given: {phi: 9.2}, expect: 8.000}
      - {given: {phi: 48}, expect: -10.031}
      - {given: {phi: 180}, expect: -10.000}

  a2:
    title: Conventional Ku band, co-polar, tangent plane
    ref: (a)(2)
    kind: limit
    unit: dBi
    axis: phi
    applies:
      - {when: not ngso_gateway, ref: (h)}
      - {when: conventional_ku, ref: (a)(2)}
      - {when: polarization == 'co' and plane == 'tangent', ref: (a)(2)}
    segments:
      phi < 1.5:          {unspecified: The table starts at 1.5 deg}
      1.5 <= phi <= 7:    29 - 25 * log10(phi)
      7 < phi <= 9.2:     8
      9.2 < phi <= 19.1:  32 - 25 * log10(phi)
      19.1 < phi <= 180:  0
    tolerances:
      - {ref: (a)(2), excess: 3, angle_share: 10, from: 7, to: 180, spillover: 6}
    examples:
      - {given: {phi: 1.4}, expect: null}
      - {given: {phi: 1.5}, expect: 24.598}
      - {given: {phi: 7}, expect: 7.873}
      - {given: {phi: 9.2}, expect: 8.000}
      - {given: {phi: 19.1}, expect: -0.026}
      - {given: {phi: 180}, expect: 0.000}

  a3:
    title: 24.75-25.25 and 27.5-30 GHz, co-polar, tangent plane
    ref: (a)(3)
    kind: limit
    unit: dBi
    axis: phi
    applies:
      - {when: not ngso_gateway, ref: (h)}
      - {when: high_bands, ref: (a)(3)}
      - {when: polarization == 'co' and plane == 'tangent', ref: (a)(3)}
    segments:
      phi < 2:            {unspecified: The table starts at 2 deg}
      2 <= phi <= 7:      29 - 25 * log10(phi)
      7 < phi <= 9.2:     8
      9.2 < phi <= 19.1:  32 - 25 * log10(phi)
      19.1 < phi <= 180:  0
    tolerances:
      - {ref: (a)(3), excess: 3, angle_share: 10, from: 7, to: 180, spillover: 6}
    examples:
      - {given: {phi: 1.9}, expect: null}
      - {given: {phi: 2}, expect: 21.474}
      - {given: {phi: 7}, expect: 7.873}
      - {given: {phi: 9.2}, expect: 8.000}
      - {given: {phi: 19.1}, expect: -0.026}
      - {given: {phi: 180}, expect: 0.000}

  a4:
    title: Other bands, co-polar, perpendicular plane
    ref: (a)(4)
    kind: limit
    unit: dBi
    axis: phi
    applies:
      - {when: not ngso_gateway, ref: (h)}
      - {when: other_bands, ref: (a)(4)}
      - {when: polarization == 'co' and plane == 'perpendicular', ref: (a)(4)}
    segments:
      phi <= 3:         {unspecified: The table starts beyond 3 deg}
      3 < phi <= 48:    32 - 25 * log10(phi)
      48 < phi <= 180:  -10
    tolerances:
      - {ref: (a)(4), excess: 6, angle_share: 10, from: 3, to: 180, spillover: 6}
    examples:
      - {given: {phi: 3}, expect: null}
      - {given: {phi: 48}, expect: -10.031}
      - {given: {phi: 180}, expect: -10.000}

  a5:
    title: Conventional Ku band, co-polar, perpendicular plane
    ref: (a)(5)
    kind: limit
    unit: dBi
    axis: phi
    applies:
      - {when: not ngso_gateway, ref: (h)}
      - {when: conventional_ku, ref: (a)(5)}
      - {when: polarization == 'co' and plane == 'perpendicular', ref: (a)(5)}
    segments:
      phi < main_beam_edge: {unspecified: The table holds outside the main beam}
      otherwise:
        segments:
          phi <= 3:           {unspecified: The table starts beyond 3 deg}
          3 < phi <= 19.1:    32 - 25 * log10(phi)
          19.1 < phi <= 180:  0
    tolerances:
      - {ref: (a)(5), excess: 6, angle_share: 10, from: 3, to: 180, spillover: 6}
    examples:
      - {given: {phi: 3}, expect: null}
      - {given: {phi: 19.1}, expect: -0.026}
      - {given: {phi: 180}, expect: 0.000}
      - {given: {phi: 4, main_beam_edge: 5}, expect: null}

  a6:
    title: 24.75-25.25 and 27.5-30 GHz, co-polar, perpendicular plane
    ref: (a)(6)
    kind: limit
    unit: dBi
    axis: phi
    applies:
      - {when: not ngso_gateway, ref: (h)}
      - {when: high_bands, ref: (a)(6)}
      - {when: polarization == 'co' and plane == 'perpendicular', ref: (a)(6)}
    segments:
      phi <= 3.5:         {unspecified: The table starts beyond 3.5 deg}
      3.5 < phi <= 7:     32 - 25 * log10(phi)
      7 < phi <= 9.2:     10.9
      9.2 < phi <= 19.1:  35 - 25 * log10(phi)
      19.1 < phi <= 180:  3
    tolerances:
      - {ref: (a)(6), excess: 6, angle_share: 10, from: 3, to: 180, spillover: 6}
    examples:
      - {given: {phi: 3.5}, expect: null}
      - {given: {phi: 7}, expect: 10.873}
      - {given: {phi: 9.2}, expect: 10.900}
      - {given: {phi: 19.1}, expect: 2.974}
      - {given: {phi: 180}, expect: 3.000}

  b1:
    title: Outside 24.75-25.25 and 27.5-30 GHz, cross-polar, tangent plane
    ref: (b)(1)
    kind: limit
    unit: dBi
    axis: phi
    applies:
      - {when: not ngso_gateway, ref: (h)}
      - {when: not high_bands, ref: (b)(1)}
      - {when: polarization == 'cross' and plane == 'tangent', ref: (b)(1)}
    segments:
      phi <= 1.8:      {unspecified: The table starts beyond 1.8 deg}
      1.8 < phi <= 7:  19 - 25 * log10(phi)
      phi > 7:         {unspecified: The table ends at 7 deg}
    examples:
      - {given: {phi: 1.8}, expect: null}
      - {given: {phi: 7}, expect: -2.127}
      - {given: {phi: 7.1}, expect: null}

  b2:
    title: Outside 24.75-25.25 and 27.5-30 GHz, cross-polar, perpendicular plane
    ref: (b)(2)
    kind: limit
    unit: dBi
    axis: phi
    applies:
      - {when: not ngso_gateway, ref: (h)}
      - {when: not high_bands, ref: (b)(2)}
      - {when: polarization == 'cross' and plane == 'perpendicular', ref: (b)(2)}
    segments:
      phi <= 3:      {unspecified: The table starts beyond 3 deg}
      3 < phi <= 7:  19 - 25 * log10(phi)
      phi > 7:       {unspecified: The table ends at 7 deg}
    examples:
      - {given: {phi: 3}, expect: null}
      - {given: {phi: 7}, expect: -2.127}
      - {given: {phi: 7.1}, expect: null}

  b3:
    title: 24.75-25.25 and 27.5-30 GHz, cross-polar, both planes
    ref: (b)(3)
    kind: limit
    unit: dBi
    axis: phi
    applies:
      - {when: not ngso_gateway, ref: (h)}
      - {when: high_bands, ref: (b)(3)}
      - {when: polarization == 'cross', ref: (b)(3)}
    segments:
      phi <= 2:      {unspecified: The table starts beyond 2 deg}
      2 < phi <= 7:  19 - 25 * log10(phi)
      phi > 7:       {unspecified: The table ends at 7 deg}
    examples:
      - {given: {phi: 2}, expect: null}
      - {given: {phi: 7}, expect: -2.127}
      - {given: {phi: 7.1}, expect: null}

  h:
    title: Gateway to non-GSO satellites
    ref: (h)
    kind: limit
    unit: dBi
    axis: phi
    applies:
      - {when: ngso_gateway, ref: (h)}
      - when: >-
          10.7 <= frequency <= 11.7 or 12.75 <= frequency <= 13.15 or 13.2125 <= frequency <= 13.25
          or 13.8 <= frequency <= 14.0 or 14.4 <= frequency <= 14.5
        ref: (h)
      - {when: polarization == 'co', ref: (h)}
    match: first
    segments:
      phi < 1:           {unspecified: The table starts at 1 deg}
      1 <= phi <= 36:    29 - 25 * log10(phi)
      36 <= phi <= 180:  -10
    tolerances:
      - {ref: (h), excess: 3, angle_share: 10, from: 7, to: 180}
    examples:
      - {given: {phi: 0.9}, expect: null}
      - {given: {phi: 1}, expect: 29.000}
      - {given: {phi: 36}, expect: -9.908}
      - {given: {phi: 180}, expect: -10.000}
    departures:
      - printed: both rows include 36 deg
        encoded: the first row that holds wins
        reason: The other tables give a shared angle to the earlier row. The two differ by 0.09 dB
      - printed: no plane and no polarization
        encoded: co-polar, in every plane
        reason: A non-GSO system has no arc to align a plane with, and cross-polar tables say so

departures:
  - printed: bands as ranges
    encoded: both edges belong to a band, and at 14.0 GHz the tables for other bands apply as well
    reason: The extended Ku band, which is one of the other bands, meets the conventional one there
  - printed: (a)(5) holds outside the main beam, whose width is not given
    encoded: it holds from its first angle, or from main_beam_edge if that is given and greater
    reason: Only the user knows the beam, and leaving nothing out is the stricter reading
  - printed: 10 % of the angles on both sides of the axis, and an allowance where the main reflector spills over
    encoded: the share is of both sides together, and the spillover allowance counts only in a region that the user declares
    reason: The range is given as one, and a pattern does not show which of its lobes are spillover
  - printed: a table of its own for gateways to non-GSO satellites
    encoded: with ngso_gateway, (a) and (b) do not apply
    reason: Their planes are defined by the GSO arc

not_encoded:
  - {ref: (c), reason: A receiving station is protected only as far as an antenna that meets (a) and (b) would be}
  - {ref: (d), reason: Reserved}
  - {ref: (e), reason: "Holds an asymmetrical antenna with no skew adjustment to (a)(1) in a further plane. Check that cut as a tangent one"}
  - {ref: (f), reason: "Admits other antennas if they meet 25.218, or are coordinated under 25.220"}
  - {ref: (g), reason: Reserved}
