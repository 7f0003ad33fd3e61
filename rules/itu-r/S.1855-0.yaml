# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: S.1855-0
  title: Alternative reference pattern of circular and elliptical GSO earth-station antennas, 2-31 GHz
  publisher: ITU-R
  year: 2010
  service: Fixed-satellite

constants:
  c: {value: 299792458, unit: m/s, ref: SI, about: Speed of light}

inputs:
  phi:           {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  theta:         {unit: deg, min: -180, max: 360, default: 0, about: Angle round the axis from the plane of the GSO arc}
  d_over_lambda:
    above: 0
    definition: diameter / wavelength
    default: sqrt(10^(g_max / 10) / efficiency) / pi
    ref: "Note 1 and Annex 1, (1)"
    about: Equivalent diameter in wavelengths
  diameter:      {unit: m, above: 0, usual: [0.05, 50], definition: d_over_lambda * wavelength, about: "Diameter of the antenna, or of a circle of the same area"}
  frequency:     {unit: GHz, above: 0, max: 1000, usual: [0.1, 110], definition: c / wavelength / 1e9, about: Frequency}
  wavelength:    {unit: m, above: 0, usual: [0.0027, 3], definition: c / (frequency * 1e9), about: Wavelength}
  g_max:         {unit: dBi, usual: [0, 80], about: Gain on the axis}
  efficiency:    {above: 0, max: 1, about: Aperture efficiency}
  d_gso:         {unit: m, above: 0, usual: [0.05, 50], ref: Annex 1, about: Width of an elliptical aperture along the GSO arc}
  elliptical:    {type: boolean, default: [d_gso > 0, false], ref: Annex 1, about: The aperture is an ellipse}
  symmetric:     {type: boolean, default: false, ref: footnote 2, about: A circular aperture that performs alike in every plane}
  receiving:     {type: boolean, default: false, ref: Note 7, about: A receiving antenna is being coordinated}

cautions:
  - when: g_max > 20 * log10(pi * d_over_lambda) + 0.5
    message: g_max is more than an aperture of this size can have

rules:
  reference:
    title: Reference pattern
    ref: recommends 2
    kind: pattern
    unit: dBi
    applies:
      - {when: 2 <= frequency <= 31, ref: title}
      - {when: d_over_lambda >= 15, ref: recommends 2.2}
      - {when: narrowest >= 15, ref: Note 3}
    requires:
      - {when: not symmetric or K == 1, ref: footnote 2, message: Only a circular aperture can be symmetric}
    where:
      K:
        ref: Annex 1
        segments:
          elliptical:  (d_gso / diameter)^2
          otherwise:   1
      along_arc: {formula: d_over_lambda * sqrt(K), ref: Annex 1, about: d_gso in wavelengths}
      narrowest: {formula: "min(along_arc, along_arc / K)", ref: Note 3, about: The minor axis in wavelengths}
      in_plane:
        formula: along_arc / K / sqrt(sin(radians(theta))^2 + (1 / K)^2 * cos(radians(theta))^2)
        ref: "Note 6 and Annex 1, (2)"
        about: The width of the aperture in the plane of interest, in wavelengths
      phi_start: {formula: "max(15.85 * in_plane^-0.6, 118 * in_plane^-1.06)", ref: recommends 2.1}
      phi_min:
        segments:
          receiving and phi_start > 2.5:  {formula: 2.5, ref: Note 7}
          otherwise:                      phi_start
      sin2_theta:
        segments:
          symmetric:  {formula: 0, ref: footnote 2}
          otherwise:  sin(radians(theta))^2
    segments:
      d_over_lambda >= 46.8:
        ref: recommends 2.1
        segments:
          phi < phi_min:        {unspecified: The pattern starts at phi_min, ref: Note 4}
          phi_min <= phi <= 7:  29 + 3 * sin2_theta - 25 * log10(phi)
          7 < phi <= 9.2:       7.9 + 3 * sin2_theta * (9.2 - phi) / 2.2
          9.2 < phi <= 48:      32 - 25 * log10(phi)
          48 < phi <= 180:      -10
      d_over_lambda < 46.8:
        ref: recommends 2.2
        segments:
          phi < phi_min:        {unspecified: The pattern starts at phi_min, ref: Note 4}
          phi_min <= phi <= 7:  29 + 3 * sin2_theta - 25 * log10(phi)
          7 < phi <= 9.2:       7.9 + 3 * sin2_theta * (9.2 - phi) / 2.2
          9.2 < phi <= 30.2:    32 - 25 * log10(phi)
          30.2 < phi <= 70:     -5
          70 < phi <= 180:      0
    examples:
      - {given: {d_over_lambda: 200}, of: phi_min, expect: 0.660}
      - {given: {d_over_lambda: 200, phi: 0.6}, expect: null}
      - {given: {d_over_lambda: 200, phi: 7, theta: 90}, expect: 10.873}
      - {given: {d_over_lambda: 200, phi: 7, theta: 90, symmetric: true}, expect: 7.873}
      - {given: {d_over_lambda: 200, phi: 8.1, theta: 45}, expect: 8.650}
      - {given: {d_over_lambda: 200, phi: 9.2}, expect: 7.900}
      - {given: {d_over_lambda: 200, phi: 48}, expect: -10.031}
      - {given: {d_over_lambda: 46.8, phi: 180}, expect: -10.000}
      - {given: {d_over_lambda: 20}, of: phi_min, expect: 4.929}
      - {given: {d_over_lambda: 20, phi: 2.5}, expect: null}
      - {given: {d_over_lambda: 20, phi: 2.5, receiving: true}, expect: 19.051}
      - {given: {d_over_lambda: 20, phi: 7, theta: 90}, expect: 10.873}
      - {given: {d_over_lambda: 20, phi: 8.1, theta: 45}, expect: 8.650}
      - {given: {d_over_lambda: 20, phi: 9.2}, expect: 7.900}
      - {given: {d_over_lambda: 20, phi: 30.2}, expect: -5.0002}
      - {given: {d_over_lambda: 20, phi: 70}, expect: -5.000}
      - {given: {d_over_lambda: 15, phi: 180}, expect: 0.000}
      - {given: {d_over_lambda: 14.9, phi: 180}, expect: null}
      - {given: {g_max: 40, efficiency: 0.64}, of: d_over_lambda, expect: 39.789}
      - {given: {diameter: 0.6, d_gso: 0.9, wavelength: 0.02}, of: in_plane, expect: 45.000}
      - {given: {diameter: 0.6, d_gso: 0.9, wavelength: 0.02, theta: 30}, of: in_plane, expect: 31.696}
      - {given: {diameter: 0.6, d_gso: 0.9, wavelength: 0.02, theta: 90}, of: in_plane, expect: 20.000}
      - {given: {diameter: 0.6, d_gso: 1.3, wavelength: 0.02, phi: 10}, expect: null}
    departures:
      - printed: one D for choosing the table and for phi_min
        encoded: the equivalent diameter chooses the table, and the width in the plane of interest gives phi_min
        reason: Note 1 says the first, and Note 6 the second
      - printed: equations (1) and (2) in metres, with the gain as a power ratio
        encoded: both in wavelengths, with 10^(g_max / 10) for the gain
        reason: Only the ratio to the wavelength is used, and g_max is in dBi everywhere
      - printed: footnote 2 drops the term in theta for a circular aperture that performs alike in every plane
        encoded: it is dropped when symmetric is true, and not merely because d_gso is left out
        reason: A circular aperture need not perform so. At the default theta the term is zero anyway
      - printed: no K for a circular aperture, whose d_gso is left out
        encoded: K is 1 unless the aperture is elliptical, and not symmetric or K == 1 is required
        reason: A circle is as wide along the arc as its diameter, and footnote 2 is for circles only
      - printed: Note 3 assumes at least 15 wavelengths in any direction
        encoded: an aperture whose minor axis is shorter has no pattern in any plane
        reason: The Note describes the antennas that the Recommendation covers

not_encoded:
  - {ref: recommends 1, reason: Says which studies the pattern is for}
  - {ref: recommends 3, reason: Makes the Notes part of the Recommendation}
  - {ref: noting c, reason: Says in which bands a small antenna with these back lobes should be used}
  - {ref: Note 2, reason: Reports that some small antennas also meet recommends 2.1}
  - {ref: Note 5, reason: Says that measuring two planes is enough}
