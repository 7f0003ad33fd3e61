# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: 47CFR25.218-2026
  title: Off-axis e.i.r.p. density of FSS earth stations in the United States
  publisher: FCC
  year: 2026
  service: Fixed-satellite
  about: 47 CFR 25.218 as it stood on 6 October 2026. It was last amended on 25 November 2022.

inputs:
  phi:          {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  frequency:    {unit: GHz, above: 0, max: 1000, usual: [0.1, 110], about: Transmit frequency}
  polarization: {type: choice, choices: [co, cross], default: co, about: Polarization of the cut}
  plane:        {type: choice, choices: [tangent, perpendicular], default: tangent, about: Plane of the cut relative to the GSO arc}
  carrier:      {type: choice, choices: [digital, analog], about: "Type of carrier; digital unless it, or emission, says otherwise"}
  emission:
    type: choice
    choices: [other, scpc-fm, scpc-psk, fm-tv, fm-tv-unmodulated]
    default: other
    about: Kind of carrier, as in S.524
  analog:
    type: boolean
    definition: carrier == 'analog'
    default: "emission in ('scpc-fm', 'fm-tv', 'fm-tv-unmodulated')"
    about: The carrier is analog
  carrier_bandwidth: {unit: kHz, above: 0, usual: [0.1, 1000000], default: 200, ref: (a), about: Width of an analog carrier}
  band_edge_command: {type: boolean, default: false, ref: (a), about: An analog command signal at the edge of a band}

where:
  conventional_c:  {formula: 5.925 <= frequency <= 6.425, ref: "25.103"}
  extended_c:      {formula: 5.850 <= frequency <= 5.925 or 6.425 <= frequency <= 6.725, ref: "25.103"}
  conventional_ku: {formula: 14.0 <= frequency <= 14.5, ref: "25.103"}
  extended_ku:     {formula: 13.75 <= frequency <= 14.0, ref: "25.103"}
  conventional_ka: {formula: 28.35 <= frequency <= 28.6 or 29.25 <= frequency <= 30, ref: "25.103"}
  extended_ka:     {formula: 27.5 <= frequency <= 28.35 or 28.6 <= frequency <= 29.1, ref: "25.103"}
  narrow_carrier:  {formula: carrier_bandwidth <= 200 or (band_edge_command and carrier_bandwidth <= 1000), ref: (a)}

rules:
  c1:
    title: Analog, C band, co-polar, tangent plane
    ref: (c)(1)
    kind: limit
    unit: dBW/4kHz
    axis: phi
    applies:
      - {when: conventional_c or extended_c, ref: (c)}
      - {when: analog, ref: (c)}
      - {when: narrow_carrier, ref: (a)}
      - {when: polarization == 'co' and plane == 'tangent', ref: (c)(1)}
    requires:
      - {when: emission != 'scpc-psk', ref: (c), message: That emission is digital}
    segments:
      phi < 1.5:        {unspecified: The table starts at 1.5 deg}
      1.5 <= phi <= 7:  29.5 - 25 * log10(phi)
      7 < phi <= 9.2:   8.5
      9.2 < phi <= 48:  32.5 - 25 * log10(phi)
      48 < phi <= 180:  -9.5
    tolerances:
      - {ref: (c)(1), when: phi > 7, excess: 3, angle_share: 10, from: 7, to: 180, spillover: 6}
    examples:
      - {given: {phi: 1.4}, expect: null}
      - {given: {phi: 1.5}, expect: 25.098}
      - {given: {phi: 7}, expect: 8.373}
      - {given: {phi: 9.2}, expect: 8.500}
      - {given: {phi: 48}, expect: -9.531}
      - {given: {phi: 180}, expect: -9.500}

  c2:
    title: Analog, C band, co-polar, perpendicular plane
    ref: (c)(2)
    kind: limit
    unit: dBW/4kHz
    axis: phi
    applies:
      - {when: conventional_c or extended_c, ref: (c)}
      - {when: analog, ref: (c)}
      - {when: narrow_carrier, ref: (a)}
      - {when: polarization == 'co' and plane == 'perpendicular', ref: (c)(2)}
    requires:
      - {when: emission != 'scpc-psk', ref: (c), message: That emission is digital}
    segments:
      phi < 3:          {unspecified: The table starts at 3 deg}
      3 <= phi <= 48:   32.5 - 25 * log10(phi)
      48 < phi <= 180:  -9.5
    tolerances:
      - {ref: (c)(2), spillover: 6, excess: 6, angle_share: 10, from: 3, to: 180, sides: each, excludes_spillover: true}
    examples:
      - {given: {phi: 2.9}, expect: null}
      - {given: {phi: 3}, expect: 20.572}
      - {given: {phi: 48}, expect: -9.531}
      - {given: {phi: 180}, expect: -9.500}

  c3:
    title: Analog, C band, cross-polar, both planes
    ref: (c)(3)
    kind: limit
    unit: dBW/4kHz
    axis: phi
    applies:
      - {when: conventional_c or extended_c, ref: (c)}
      - {when: analog, ref: (c)}
      - {when: narrow_carrier, ref: (a)}
      - {when: polarization == 'cross', ref: (c)(3)}
    requires:
      - {when: emission != 'scpc-psk', ref: (c), message: That emission is digital}
    segments:
      phi < 1.5:        {unspecified: The table starts at 1.5 deg}
      1.5 <= phi <= 7:  19.5 - 25 * log10(phi)
      phi > 7:          {unspecified: The table ends at 7 deg}
    examples:
      - {given: {phi: 1.4}, expect: null}
      - {given: {phi: 1.5}, expect: 15.098}
      - {given: {phi: 7}, expect: -1.627}
      - {given: {phi: 7.1}, expect: null}

  d1:
    title: Digital, C band, co-polar, tangent plane
    ref: (d)(1)
    kind: limit
    unit: dBW/4kHz
    axis: phi
    applies:
      - {when: conventional_c or extended_c, ref: (d)}
      - {when: not analog, ref: (d)}
      - {when: polarization == 'co' and plane == 'tangent', ref: (d)(1)}
    requires:
      - {when: "emission in ('other', 'scpc-psk')", ref: (d), message: That emission is analog}
    segments:
      phi < 1.5:        {unspecified: The table starts at 1.5 deg}
      1.5 <= phi <= 7:  26.3 - 25 * log10(phi)
      7 < phi <= 9.2:   5.3
      9.2 < phi <= 48:  29.3 - 25 * log10(phi)
      48 < phi <= 180:  -12.7
    tolerances:
      - {ref: (d)(1), when: phi > 7, excess: 3, angle_share: 10, from: 7, to: 180, spillover: 6}
    examples:
      - {given: {phi: 1.4}, expect: null}
      - {given: {phi: 1.5}, expect: 21.898}
      - {given: {phi: 7}, expect: 5.173}
      - {given: {phi: 9.2}, expect: 5.300}
      - {given: {phi: 48}, expect: -12.731}
      - {given: {phi: 180}, expect: -12.700}

  d2:
    title: Digital, C band, co-polar, perpendicular plane
    ref: (d)(2)
    kind: limit
    unit: dBW/4kHz
    axis: phi
    applies:
      - {when: conventional_c or extended_c, ref: (d)}
      - {when: not analog, ref: (d)}
      - {when: polarization == 'co' and plane == 'perpendicular', ref: (d)(2)}
    requires:
      - {when: "emission in ('other', 'scpc-psk')", ref: (d), message: That emission is analog}
    segments:
      phi < 3:          {unspecified: The table starts at 3 deg}
      3 <= phi <= 48:   29.3 - 25 * log10(phi)
      48 < phi <= 180:  -12.7
    tolerances:
      - {ref: (d)(2), spillover: 6, excess: 6, angle_share: 10, from: 3, to: 180, sides: each, excludes_spillover: true}
    examples:
      - {given: {phi: 2.9}, expect: null}
      - {given: {phi: 3}, expect: 17.372}
      - {given: {phi: 48}, expect: -12.731}
      - {given: {phi: 180}, expect: -12.700}

  d3:
    title: Digital, C band, cross-polar, both planes
    ref: (d)(3)
    kind: limit
    unit: dBW/4kHz
    axis: phi
    applies:
      - {when: conventional_c or extended_c, ref: (d)}
      - {when: not analog, ref: (d)}
      - {when: polarization == 'cross', ref: (d)(3)}
    requires:
      - {when: "emission in ('other', 'scpc-psk')", ref: (d), message: That emission is analog}
    segments:
      phi < 1.5:        {unspecified: The table starts at 1.5 deg}
      1.5 <= phi <= 7:  16.3 - 25 * log10(phi)
      phi > 7:          {unspecified: The table ends at 7 deg}
    examples:
      - {given: {phi: 1.4}, expect: null}
      - {given: {phi: 1.5}, expect: 11.898}
      - {given: {phi: 7}, expect: -4.827}
      - {given: {phi: 7.1}, expect: null}

  e1:
    title: Analog, conventional Ku band, co-polar, tangent plane
    ref: (e)(1)
    kind: limit
    unit: dBW/4kHz
    axis: phi
    applies:
      - {when: conventional_ku, ref: (e)}
      - {when: analog, ref: (e)}
      - {when: narrow_carrier, ref: (a)}
      - {when: polarization == 'co' and plane == 'tangent', ref: (e)(1)}
    requires:
      - {when: emission != 'scpc-psk', ref: (e), message: That emission is digital}
    segments:
      phi < 1.5:          {unspecified: The table starts at 1.5 deg}
      1.5 <= phi <= 7:    21 - 25 * log10(phi)
      7 < phi <= 9.2:     0
      9.2 < phi <= 19.1:  24 - 25 * log10(phi)
      19.1 < phi <= 180:  -8
    tolerances:
      - {ref: (e)(1), when: phi > 7, excess: 3, angle_share: 10, from: 7, to: 180, spillover: 6}
    examples:
      - {given: {phi: 1.4}, expect: null}
      - {given: {phi: 1.5}, expect: 16.598}
      - {given: {phi: 7}, expect: -0.127}
      - {given: {phi: 9.2}, expect: 0.000}
      - {given: {phi: 19.1}, expect: -8.026}
      - {given: {phi: 180}, expect: -8.000}

  e2:
    title: Analog, conventional Ku band, co-polar, perpendicular plane
    ref: (e)(2)
    kind: limit
    unit: dBW/4kHz
    axis: phi
    applies:
      - {when: conventional_ku, ref: (e)}
      - {when: analog, ref: (e)}
      - {when: narrow_carrier, ref: (a)}
      - {when: polarization == 'co' and plane == 'perpendicular', ref: (e)(2)}
    requires:
      - {when: emission != 'scpc-psk', ref: (e), message: That emission is digital}
    segments:
      phi < 3:            {unspecified: The table starts at 3 deg}
      3 <= phi <= 19.1:   24 - 25 * log10(phi)
      19.1 < phi <= 180:  -8
    tolerances:
      - {ref: (e)(2), spillover: 6, excess: 6, angle_share: 10, from: 3, to: 180, sides: each, excludes_spillover: true}
    examples:
      - {given: {phi: 2.9}, expect: null}
      - {given: {phi: 3}, expect: 12.072}
      - {given: {phi: 19.1}, expect: -8.026}
      - {given: {phi: 180}, expect: -8.000}

  e3:
    title: Analog, conventional Ku band, cross-polar, both planes
    ref: (e)(3)
    kind: limit
    unit: dBW/4kHz
    axis: phi
    applies:
      - {when: conventional_ku, ref: (e)}
      - {when: analog, ref: (e)}
      - {when: narrow_carrier, ref: (a)}
      - {when: polarization == 'cross', ref: (e)(3)}
    requires:
      - {when: emission != 'scpc-psk', ref: (e), message: That emission is digital}
    segments:
      phi < 1.5:        {unspecified: The table starts at 1.5 deg}
      1.5 <= phi <= 7:  11 - 25 * log10(phi)
      phi > 7:          {unspecified: The table ends at 7 deg}
    examples:
      - {given: {phi: 1.4}, expect: null}
      - {given: {phi: 1.5}, expect: 6.598}
      - {given: {phi: 7}, expect: -10.127}
      - {given: {phi: 7.1}, expect: null}

  f1:
    title: Digital, conventional Ku band, co-polar, tangent plane
    ref: (f)(1)
    kind: limit
    unit: dBW/4kHz
    axis: phi
    applies:
      - {when: conventional_ku, ref: (f)}
      - {when: not analog, ref: (f)}
      - {when: polarization == 'co' and plane == 'tangent', ref: (f)(1)}
    requires:
      - {when: "emission in ('other', 'scpc-psk')", ref: (f), message: That emission is analog}
    segments:
      phi < 1.5:          {unspecified: The table starts at 1.5 deg}
      1.5 <= phi <= 7:    15 - 25 * log10(phi)
      7 < phi <= 9.2:     -6
      9.2 < phi <= 19.1:  18 - 25 * log10(phi)
      19.1 < phi <= 180:  -14
    tolerances:
      - {ref: (f)(1), when: phi > 7, excess: 3, angle_share: 10, from: 7, to: 180, spillover: 6}
    examples:
      - {given: {phi: 1.4}, expect: null}
      - {given: {phi: 1.5}, expect: 10.598}
      - {given: {phi: 7}, expect: -6.127}
      - {given: {phi: 9.2}, expect: -6.000}
      - {given: {phi: 19.1}, expect: -14.026}
      - {given: {phi: 180}, expect: -14.000}

  f2:
    title: Digital, conventional Ku band, co-polar, perpendicular plane
    ref: (f)(2)
    kind: limit
    unit: dBW/4kHz
    axis: phi
    applies:
      - {when: conventional_ku, ref: (f)}
      - {when: not analog, ref: (f)}
      - {when: polarization == 'co' and plane == 'perpendicular', ref: (f)(2)}
    requires:
      - {when: "emission in ('other', 'scpc-psk')", ref: (f), message: That emission is analog}
    segments:
      phi < 3:            {unspecified: The table starts at 3 deg}
      3 <= phi <= 19.1:   18 - 25 * log10(phi)
      19.1 < phi <= 180:  -14
    tolerances:
      - {ref: (f)(2), spillover: 6, excess: 6, angle_share: 10, from: 3, to: 180, sides: each, excludes_spillover: true}
    examples:
      - {given: {phi: 2.9}, expect: null}
      - {given: {phi: 3}, expect: 6.072}
      - {given: {phi: 19.1}, expect: -14.026}
      - {given: {phi: 180}, expect: -14.000}

  f3:
    title: Digital, conventional Ku band, cross-polar, both planes
    ref: (f)(3)
    kind: limit
    unit: dBW/4kHz
    axis: phi
    applies:
      - {when: conventional_ku, ref: (f)}
      - {when: not analog, ref: (f)}
      - {when: polarization == 'cross', ref: (f)(3)}
    requires:
      - {when: "emission in ('other', 'scpc-psk')", ref: (f), message: That emission is analog}
    segments:
      phi < 1.5:        {unspecified: The table starts at 1.5 deg}
      1.5 <= phi <= 7:  5 - 25 * log10(phi)
      phi > 7:          {unspecified: The table ends at 7 deg}
    examples:
      - {given: {phi: 1.4}, expect: null}
      - {given: {phi: 1.5}, expect: 0.598}
      - {given: {phi: 7}, expect: -16.127}
      - {given: {phi: 7.1}, expect: null}

  g1:
    title: Analog, extended Ku band, co-polar, tangent plane
    ref: (g)(1)
    kind: limit
    unit: dBW/4kHz
    axis: phi
    applies:
      - {when: extended_ku, ref: (g)}
      - {when: analog, ref: (g)}
      - {when: narrow_carrier, ref: (a)}
      - {when: polarization == 'co' and plane == 'tangent', ref: (g)(1)}
    requires:
      - {when: emission != 'scpc-psk', ref: (g), message: That emission is digital}
    segments:
      phi < 1.5:        {unspecified: The table starts at 1.5 deg}
      1.5 <= phi <= 7:  21 - 25 * log10(phi)
      7 < phi <= 9.2:   0
      9.2 < phi <= 48:  24 - 25 * log10(phi)
      48 < phi <= 180:  -18
    tolerances:
      - {ref: (g)(1), when: phi > 7, excess: 3, angle_share: 10, from: 7, to: 180, spillover: 6}
    examples:
      - {given: {phi: 1.4}, expect: null}
      - {given: {phi: 1.5}, expect: 16.598}
      - {given: {phi: 7}, expect: -0.127}
      - {given: {phi: 9.2}, expect: 0.000}
      - {given: {phi: 48}, expect: -18.031}
      - {given: {phi: 180}, expect: -18.000}

  g2:
    title: Analog, extended Ku band, co-polar, perpendicular plane
    ref: (g)(2)
    kind: limit
    unit: dBW/4kHz
    axis: phi
    applies:
      - {when: extended_ku, ref: (g)}
      - {when: analog, ref: (g)}
      - {when: narrow_carrier, ref: (a)}
      - {when: polarization == 'co' and plane == 'perpendicular', ref: (g)(2)}
    requires:
      - {when: emission != 'scpc-psk', ref: (g), message: That emission is digital}
    segments:
      phi < 3:          {unspecified: The table starts at 3 deg}
      3 <= phi <= 48:   24 - 25 * log10(phi)
      48 < phi <= 180:  -18
    tolerances:
      - {ref: (g)(2), spillover: 6, excess: 6, angle_share: 10, from: 3, to: 180, sides: each, excludes_spillover: true}
    examples:
      - {given: {phi: 2.9}, expect: null}
      - {given: {phi: 3}, expect: 12.072}
      - {given: {phi: 48}, expect: -18.031}
      - {given: {phi: 180}, expect: -18.000}

  g3:
    title: Analog, extended Ku band, cross-polar, both planes
    ref: (g)(3)
    kind: limit
    unit: dBW/4kHz
    axis: phi
    applies:
      - {when: extended_ku, ref: (g)}
      - {when: analog, ref: (g)}
      - {when: narrow_carrier, ref: (a)}
      - {when: polarization == 'cross', ref: (g)(3)}
    requires:
      - {when: emission != 'scpc-psk', ref: (g), message: That emission is digital}
    segments:
      phi < 1.5:        {unspecified: The table starts at 1.5 deg}
      1.5 <= phi <= 7:  11 - 25 * log10(phi)
      phi > 7:          {unspecified: The table ends at 7 deg}
    examples:
      - {given: {phi: 1.4}, expect: null}
      - {given: {phi: 1.5}, expect: 6.598}
      - {given: {phi: 7}, expect: -10.127}
      - {given: {phi: 7.1}, expect: null}

  h1:
    title: Digital, extended Ku band, co-polar, tangent plane
    ref: (h)(1)
    kind: limit
    unit: dBW/4kHz
    axis: phi
    applies:
      - {when: extended_ku, ref: (h)}
      - {when: not analog, ref: (h)}
      - {when: polarization == 'co' and plane == 'tangent', ref: (h)(1)}
    requires:
      - {when: "emission in ('other', 'scpc-psk')", ref: (h), message: That emission is analog}
    segments:
      phi < 1.5:        {unspecified: The table starts at 1.5 deg}
      1.5 <= phi <= 7:  15 - 25 * log10(phi)
      7 < phi <= 9.2:   -6
      9.2 < phi <= 48:  18 - 25 * log10(phi)
      48 < phi <= 180:  -24
    tolerances:
      - {ref: (h)(1), when: phi > 7, excess: 3, angle_share: 10, from: 7, to: 180, spillover: 6}
    examples:
      - {given: {phi: 1.4}, expect: null}
      - {given: {phi: 1.5}, expect: 10.598}
      - {given: {phi: 7}, expect: -6.127}
      - {given: {phi: 9.2}, expect: -6.000}
      - {given: {phi: 48}, expect: -24.031}
      - {given: {phi: 180}, expect: -24.000}

  h2:
    title: Digital, extended Ku band, co-polar, perpendicular plane
    ref: (h)(2)
    kind: limit
    unit: dBW/4kHz
    axis: phi
    applies:
      - {when: extended_ku, ref: (h)}
      - {when: not analog, ref: (h)}
      - {when: polarization == 'co' and plane == 'perpendicular', ref: (h)(2)}
    requires:
      - {when: "emission in ('other', 'scpc-psk')", ref: (h), message: That emission is analog}
    segments:
      phi < 3:         {unspecified: The table starts at 3 deg}
      3 <= phi <= 48:  18 - 25 * log10(phi)
      48 < phi <= 85:  -24
      phi > 85:        {unspecified: The table ends at 85 deg}
    tolerances:
      - {ref: (h)(2), spillover: 6, excess: 6, angle_share: 10, from: 3, to: 85, sides: each, excludes_spillover: true}
    examples:
      - {given: {phi: 2.9}, expect: null}
      - {given: {phi: 3}, expect: 6.072}
      - {given: {phi: 48}, expect: -24.031}
      - {given: {phi: 85}, expect: -24.000}
      - {given: {phi: 85.1}, expect: null}
    departures:
      - printed: the last row ends at 85 deg, where those of the other tables (2) end at 180
        encoded: as printed, with nothing specified beyond it
        reason: Nothing in the text shows it to be a misprint

  h3:
    title: Digital, extended Ku band, cross-polar, both planes
    ref: (h)(3)
    kind: limit
    unit: dBW/4kHz
    axis: phi
    applies:
      - {when: extended_ku, ref: (h)}
      - {when: not analog, ref: (h)}
      - {when: polarization == 'cross', ref: (h)(3)}
    requires:
      - {when: "emission in ('other', 'scpc-psk')", ref: (h), message: That emission is analog}
    segments:
      phi < 1.5:        {unspecified: The table starts at 1.5 deg}
      1.5 <= phi <= 7:  5 - 25 * log10(phi)
      phi > 7:          {unspecified: The table ends at 7 deg}
    examples:
      - {given: {phi: 1.4}, expect: null}
      - {given: {phi: 1.5}, expect: 0.598}
      - {given: {phi: 7}, expect: -16.127}
      - {given: {phi: 7.1}, expect: null}

  i1:
    title: Digital, Ka band, co-polar, tangent plane
    ref: (i)(1)
    kind: limit
    unit: dBW/MHz
    axis: phi
    applies:
      - {when: conventional_ka or extended_ka, ref: (i)}
      - {when: not analog, ref: (i)}
      - {when: polarization == 'co' and plane == 'tangent', ref: (i)(1)}
    requires:
      - {when: "emission in ('other', 'scpc-psk')", ref: (i), message: That emission is analog}
    match: first
    segments:
      phi < 2:             {unspecified: The table starts at 2 deg}
      2 <= phi <= 7:       32.5 - 25 * log10(phi)
      7 <= phi <= 9.2:     11.5
      9.2 <= phi <= 19.1:  35.5 - 25 * log10(phi)
      19.1 < phi <= 180:   3.5
    tolerances:
      - {ref: (i)(3), when: phi > 7, excess: 3, angle_share: 10, from: 7, to: 180, sides: each}
    examples:
      - {given: {phi: 1.9}, expect: null}
      - {given: {phi: 2}, expect: 24.974}
      - {given: {phi: 7}, expect: 11.373}
      - {given: {phi: 9.2}, expect: 11.500}
      - {given: {phi: 19.1}, expect: 3.474}
      - {given: {phi: 180}, expect: 3.500}
    departures:
      - printed: two rows include 7 deg, and two include 9.2 deg
        encoded: the first row that holds wins
        reason: The other tables give these angles to the earlier row. The rows differ by 0.13 dB at most

  i2:
    title: Digital, Ka band, co-polar, perpendicular plane
    ref: (i)(2)
    kind: limit
    unit: dBW/MHz
    axis: phi
    applies:
      - {when: conventional_ka or extended_ka, ref: (i)}
      - {when: not analog, ref: (i)}
      - {when: polarization == 'co' and plane == 'perpendicular', ref: (i)(2)}
    requires:
      - {when: "emission in ('other', 'scpc-psk')", ref: (i), message: That emission is analog}
    segments:
      phi < 3.5:          {unspecified: The table starts at 3.5 deg}
      3.5 <= phi <= 7:    35.5 - 25 * log10(phi)
      7 < phi <= 9.2:     14.4
      9.2 < phi <= 19.1:  38.5 - 25 * log10(phi)
      19.1 < phi <= 180:  6.5
    tolerances:
      - {ref: (i)(3), when: phi > 7, excess: 3, angle_share: 10, from: 7, to: 180, sides: each}
    examples:
      - {given: {phi: 3.4}, expect: null}
      - {given: {phi: 3.5}, expect: 21.898}
      - {given: {phi: 7}, expect: 14.373}
      - {given: {phi: 9.2}, expect: 14.400}
      - {given: {phi: 19.1}, expect: 6.474}
      - {given: {phi: 180}, expect: 6.500}

  i4:
    title: Digital, Ka band, cross-polar, both planes
    ref: (i)(4)
    kind: limit
    unit: dBW/MHz
    axis: phi
    applies:
      - {when: conventional_ka or extended_ka, ref: (i)}
      - {when: not analog, ref: (i)}
      - {when: polarization == 'cross', ref: (i)(4)}
    requires:
      - {when: "emission in ('other', 'scpc-psk')", ref: (i), message: That emission is analog}
    segments:
      phi <= 2:      {unspecified: The table starts beyond 2 deg}
      2 < phi <= 7:  22.5 - 25 * log10(phi)
      phi > 7:       {unspecified: The table ends at 7 deg}
    examples:
      - {given: {phi: 2}, expect: null}
      - {given: {phi: 7}, expect: 1.373}
      - {given: {phi: 7.1}, expect: null}

departures:
  - printed: bands as ranges
    encoded: both edges belong to a band, so at 14.0 GHz the tables of both Ku bands apply
    reason: The frequency is in both
  - printed: analog and digital carriers
    encoded: digital, unless carrier is analog or emission is one of the FM kinds of S.524. A carrier that contradicts the emission is refused
    reason: One description of a carrier must serve both documents
  - printed: (a) limits the analog tables to signals up to 200 kHz wide, or 1 MHz for command signals at a band edge
    encoded: carrier_bandwidth is 200 kHz unless given, so the tables are taken to apply
    reason: The width bears on the scope only. Give it for FM-TV, which is normally far wider
  - printed: the tables (2) of (c) to (h) allow an excess over 10 % of the angles outside the spillover region, with no range
    encoded: the share is of the angles that the table covers
    reason: There is no limit to exceed at the others
  - printed: an allowance where the main reflector spills over
    encoded: it counts only in a region that the user declares
    reason: A pattern does not show which of its lobes are spillover
  - printed: (a) names the band 24.75-25.25 GHz, for which no paragraph has a table
    encoded: nothing is specified there
    reason: The band is part of neither Ka band of 25.103

not_encoded:
  - {ref: "(a), stations in motion", reason: "They come under the section only in the conventional bands. The tables are the same"}
  - {ref: (b), reason: A station that meets the tables may be licensed routinely}
  - {ref: (d)(4), reason: Lets a network certify that the sum of its stations meets the limit of one}
  - {ref: (f)(4), reason: Lets a network certify that the sum of its stations meets the limit of one}
  - {ref: (h)(4), reason: Lets a network certify that the sum of its stations meets the limit of one}
  - {ref: (i)(5), reason: Lets a network certify that the sum of its stations meets the limit of one}
  - {ref: (j), reason: Sends other applications to 25.220}
  - {ref: 25.204(e)(3), reason: "Lets uplink power control exceed (i) in the conventional Ka band by up to 20 dB, during rain"}
