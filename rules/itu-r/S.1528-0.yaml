# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: S.1528-0
  title: Patterns of multiple-beam antennas on non-GSO FSS satellites, below 30 GHz
  publisher: ITU-R
  year: 2001
  service: Fixed-satellite

constants:
  c: {value: 299792458, unit: m/s, ref: SI, about: Speed of light}

inputs:
  phi:           {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max:         {unit: dBi, usual: [-10, 80], about: Gain on the axis}
  psi_b:         {unit: deg, above: 0, max: 180, default: sqrt(1200) / d_over_lambda, ref: recommends 1.2, about: Half the 3 dB beamwidth}
  d_over_lambda: {above: 0, definition: diameter / wavelength, about: Diameter in wavelengths}
  diameter:      {unit: m, above: 0, usual: [0.01, 50], definition: d_over_lambda * wavelength, about: Diameter of the antenna}
  frequency:     {unit: GHz, above: 0, max: 1000, usual: [0.1, 110], definition: c / wavelength / 1e9, about: Frequency at the lower edge of the band}
  wavelength:    {unit: m, above: 0, usual: [0.0027, 3], definition: c / (frequency * 1e9), about: Wavelength}
  l_n:           {unit: dB, min: -30, max: -15, ref: Table 1, about: "Near side-lobe level under the peak, which is -15, -20, -25 or -30"}
  l_f:           {unit: dBi, usual: [-50, 30], default: 0, about: Far side-lobe level}
  z:             {min: 1, default: 1, ref: recommends 1.2, about: Major axis of the beam over its minor axis}
  major_axis:    {type: boolean, default: false, ref: recommends 1.2, about: "Take the plane of the major axis, where the beam is z times as wide as psi_b"}
  slr:           {unit: dB, above: 0, max: 100, default: 20, ref: recommends 1.4, about: Peak gain over that of the first side lobe}
  lobes:         {type: integer, min: 1, default: 4, ref: recommends 1.4, about: "l, the number of side lobes to consider"}
  l_r:           {unit: m, above: 0, usual: [0.01, 50], default: diameter, ref: recommends 1.4, about: Radial size of the radiating area}
  l_t:           {unit: m, above: 0, usual: [0.01, 50], default: [diameter, l_r], ref: recommends 1.4, about: Transverse size of the radiating area}
  theta:         {unit: deg, min: -180, max: 360, default: 0, ref: recommends 1.4, about: Angle round the axis from the radial plane}
  roll_off:      {unit: dB, min: 3, max: 7, ref: "Annex 2, Table 2", about: "Loss of gain at the edge of the cell, which is 3, 5 or 7"}
  edge_angle:    {unit: deg, above: 0, max: 90, ref: "Annex 2, Table 2", about: "Half the width of the cell as the satellite sees it, a or b"}

cautions:
  - when: g_max > 20 * log10(pi * d_over_lambda) + 0.5
    message: g_max is more than an aperture of this size can have

rules:
  multi-beam:
    title: Envelope of a circular or elliptical beam
    ref: recommends 1.2
    kind: pattern
    unit: dBi
    about: Provisional for elliptical beams (Note 1), and for l_n = -30.
    applies:
      - {when: frequency < 30, ref: title}
    requires:
      - {when: "l_n in (-15, -20, -25, -30)", ref: Table 1, message: The table has no other level}
      - {when: l_n != -15 or 1.4 * log10(z) <= 1, ref: Table 1, message: The beam is too elongated for this level}
      - {when: l_n != -20 or 1.0 * log10(z) <= 1, ref: Table 1, message: The beam is too elongated for this level}
      - {when: l_n != -25 or 0.6 * log10(z) <= 1, ref: Table 1, message: The beam is too elongated for this level}
      - {when: l_n != -30 or 0.4 * log10(z) <= 1, ref: Table 1, message: The beam is too elongated for this level}
    where:
      X:   g_max + l_n + 25 * log10(b * psi)
      Y:   b * psi * 10^(0.04 * (g_max + l_n - l_f))
      psi:
        about: Half the beamwidth in the plane of interest
        segments:
          not major_axis:  psi_b
          major_axis:      z * psi_b
      l_b: max(15 + l_n + 0.25 * g_max + 5 * log10(z), 0)
      a:
        ref: Table 1
        segments:
          l_n == -15:  2.58 * sqrt(1 - 1.4 * log10(z))
          l_n == -20:  2.58 * sqrt(1 - 1.0 * log10(z))
          l_n == -25:  2.58 * sqrt(1 - 0.6 * log10(z))
          l_n == -30:  2.58 * sqrt(1 - 0.4 * log10(z))
      b:     {formula: 6.32, ref: Table 1}
      alpha: {formula: 1.5, ref: Table 1}
    segments:
      phi <= 90:
        match: first
        segments:
          0 <= phi <= a * psi:              g_max - 3 * (phi / psi)^alpha
          a * psi < phi <= 0.5 * b * psi:   g_max + l_n + 20 * log10(z)
          0.5 * b * psi < phi <= b * psi:   g_max + l_n
          b * psi < phi <= Y:               X - 25 * log10(phi)
          Y < phi <= 90:                    l_f
      90 < phi <= 180:                      l_b
    examples:
      - {given: {g_max: 40, psi_b: 1, l_n: -20, phi: 0}, expect: 40.000}
      - {given: {g_max: 40, psi_b: 1, l_n: -20, phi: 2.58}, expect: 27.568}
      - {given: {g_max: 40, psi_b: 1, l_n: -20, z: 2, phi: 3.16}, expect: 26.021}
      - {given: {g_max: 40, psi_b: 1, l_n: -20, z: 2, phi: 3.17}, expect: 20.000}
      - {given: {g_max: 40, psi_b: 1, l_n: -20, phi: 10}, expect: 15.018}
      - {given: {g_max: 40, psi_b: 1, l_n: -20}, of: Y, expect: 39.877}
      - {given: {g_max: 40, psi_b: 1, l_n: -20, phi: 90}, expect: 0.000}
      - {given: {g_max: 40, l_n: -20, z: 2, phi: 180}, expect: 6.505}
      - {given: {g_max: 30, l_n: -25, phi: 120}, expect: 0.000}
      - {given: {l_n: -15, z: 2}, of: a, expect: 1.962}
      - {given: {l_n: -20, z: 2}, of: a, expect: 2.157}
      - {given: {l_n: -25, z: 2}, of: a, expect: 2.335}
      - {given: {l_n: -30, z: 2}, of: a, expect: 2.420}
      - {given: {d_over_lambda: 20}, of: psi, expect: 1.732}
      - {given: {d_over_lambda: 20, z: 2, major_axis: true}, of: psi, expect: 3.464}
    departures:
      - printed: 0 < phi in equation (1)
        encoded: 0 <= phi
        reason: The axis would have no gain otherwise; the formula gives g_max there
      - printed: rows that reach past 90 deg when the beam is wide or the gain high
        encoded: beyond 90 deg the back lobe always holds
        reason: The text does not choose, and equation (4b) alone is meant for those angles
      - printed: rows that overlap when g_max + l_n is under l_f, where Y falls short of b * psi
        encoded: the first row that holds wins
        reason: The text does not choose, and this keeps the main lobe and the near side lobes whole
      - printed: a far side-lobe level of 0 dBi
        encoded: l_f, which is 0 unless given
        reason: recommends 1.3 lets it vary, and a level that is given must not be ignored
      - printed: one estimate of the half beamwidth for each axis of the beam
        encoded: psi_b, multiplied by z when major_axis is true
        reason: The two differ by that factor. A width known for the plane of interest needs no major_axis
      - printed: no largest z
        encoded: >-
          required are l_n != -15 or 1.4 * log10(z) <= 1; l_n != -20 or 1.0 * log10(z) <= 1;
          l_n != -25 or 0.6 * log10(z) <= 1; l_n != -30 or 0.4 * log10(z) <= 1
        reason: Table 1 would take the square root of a negative number otherwise

  meo:
    title: Envelope for a satellite in medium orbit
    ref: recommends 1.3
    kind: pattern
    unit: dBi
    applies:
      - {when: frequency < 30, ref: title}
      - {when: d_over_lambda < 35, ref: recommends 1.3}
    where:
      l_s: -12
      Y:   2 * psi_b
      Z:   Y * 10^(0.04 * (g_max + l_s - l_f))
    match: first
    segments:
      0 <= phi <= Y:   g_max - 3 * (phi / psi_b)^2
      Y < phi <= Z:    g_max + l_s - 25 * log10(phi / Y)
      Z < phi <= 180:  l_f
    examples:
      - {given: {g_max: 35, psi_b: 1.6, l_f: 3}, of: Y, expect: 3.2, ref: Annex 1}
      - {given: {g_max: 35, psi_b: 1.6, l_f: 3}, of: Z, expect: 20.19}
      - {given: {g_max: 35, psi_b: 1.6, l_f: 3, phi: 0}, expect: 35.000}
      - {given: {g_max: 35, psi_b: 1.6, l_f: 3, phi: 3.2}, expect: 23.000, ref: Annex 1}
      - {given: {g_max: 35, psi_b: 1.6, l_f: 3, phi: 10}, expect: 10.6, ref: Annex 1}
      - {given: {g_max: 35, psi_b: 1.6, l_f: 3, phi: 180}, expect: 3.000, ref: Annex 1}
      - {given: {g_max: 35, psi_b: 1, phi: 10}, expect: 5.53, ref: Figure 2}
      - {given: {g_max: 35, d_over_lambda: 35, phi: 10}, expect: null}
    departures:
      - printed: also 20 * log10(d_over_lambda) + 3.5 - 25 * log10(phi / psi_b) for 2 * psi_b < phi < Z
        encoded: the general row, g_max + l_s - 25 * log10(phi / Y)
        reason: Annex 1 and Figure 2 use it. The two agree when g_max is 20 * log10(d_over_lambda) + 7.97
      - printed: Z = 20.0 deg in Annex 1
        encoded: Z from its formula, which is 20.19 deg there
        reason: Only at that angle do the two rows meet

  leo:
    title: Envelope for a satellite in low orbit
    ref: recommends 1.3
    kind: pattern
    unit: dBi
    applies:
      - {when: frequency < 30, ref: title}
      - {when: d_over_lambda < 35, ref: recommends 1.3}
    where:
      l_s: -6.75
      Y:   1.5 * psi_b
      Z:   Y * 10^(0.04 * (g_max + l_s - l_f))
    match: first
    segments:
      0 <= phi <= Y:   g_max - 3 * (phi / psi_b)^2
      Y < phi <= Z:    g_max + l_s - 25 * log10(phi / Y)
      Z < phi <= 180:  l_f
    examples:
      - {given: {g_max: 35, psi_b: 1.6, l_f: 5}, of: Y, expect: 2.4, ref: Annex 1}
      - {given: {g_max: 35, psi_b: 1.6, l_f: 5}, of: Z, expect: 20.4, ref: Annex 1}
      - {given: {g_max: 35, psi_b: 1.6, l_f: 5, phi: 0}, expect: 35.000}
      - {given: {g_max: 35, psi_b: 1.6, l_f: 5, phi: 2.4}, expect: 28.25, ref: Annex 1}
      - {given: {g_max: 35, psi_b: 1.6, l_f: 5, phi: 10}, expect: 12.76, ref: Annex 1}
      - {given: {g_max: 35, psi_b: 1.6, l_f: 5, phi: 180}, expect: 5.000, ref: Annex 1}
      - {given: {g_max: 35, psi_b: 1, phi: 10}, expect: 7.65, ref: Figure 2}
      - {given: {g_max: 35, d_over_lambda: 35, phi: 10}, expect: null}
    departures:
      - printed: also 20 * log10(d_over_lambda) + 5.65 - 25 * log10(phi / psi_b) for 1.5 * psi_b < phi < Z
        encoded: the general row, g_max + l_s - 25 * log10(phi / Y)
        reason: Annex 1 and Figure 2 use it. The two agree when g_max is 20 * log10(d_over_lambda) + 8.00

  taylor:
    title: Pattern of a circular Taylor illumination, with its side lobes and nulls
    ref: recommends 1.4
    kind: pattern
    unit: dBi
    about: >-
      The nulls have no floor, which the text leaves to further study. The sizes are in metres, so
      a frequency is needed; with d_over_lambda, every frequency gives the same pattern.
    applies:
      - {when: frequency < 30, ref: title}
    where:
      u: >-
        pi / wavelength * sqrt((l_r * sin(radians(phi)) * cos(radians(theta)))^2
        + (l_t * sin(radians(phi)) * sin(radians(theta)))^2)
      A:     1 / pi * acosh(10^(slr / 20))
      sigma: mu_l / sqrt(A^2 + (lobes - 1 / 2)^2)
      mu_1:  1.2196698912665045
      mu_2:  2.233130594381529
      mu_3:  3.238315484166236
      near:  {formula: (lobes + 1 / 4) * pi - 3 / (8 * (lobes + 1 / 4) * pi), about: An estimate of root number l of J1}
      mu_l:  {formula: (near - j1(near) / (j0(near) - j1(near) / (2 * near))) / pi, about: "That root after one step of Halley's method, over pi"}
      n_1:   1 - u^2 / (pi^2 * sigma^2 * (A^2 + (1 - 1 / 2)^2))
      n_2:   1 - u^2 / (pi^2 * sigma^2 * (A^2 + (2 - 1 / 2)^2))
      n_3:   1 - u^2 / (pi^2 * sigma^2 * (A^2 + (3 - 1 / 2)^2))
      d_1:   1 - (u / (pi * mu_1))^2
      d_2:   1 - (u / (pi * mu_2))^2
      d_3:   1 - (u / (pi * mu_3))^2
      quotient:
        about: The Bessel term over the three denominators, or its limit where that is 0/0
        segments:
          u == 0:           1
          abs(d_1) < 1e-6:  -j0(u) * (pi * mu_1 / u)^2 / (d_2 * d_3)
          abs(d_2) < 1e-6:  -j0(u) * (pi * mu_2 / u)^2 / (d_1 * d_3)
          abs(d_3) < 1e-6:  -j0(u) * (pi * mu_3 / u)^2 / (d_1 * d_2)
          otherwise:        2 * j1(u) / u / (d_1 * d_2 * d_3)
    segments:
      0 <= phi <= 90:   g_max + 20 * log10(abs(quotient * n_1 * n_2 * n_3))
      90 < phi <= 180:  {unspecified: The formula describes only the half-space in front of the aperture}
    examples:
      - {given: {slr: 20, lobes: 4}, of: A, expect: 0.95277, ref: Annex 2}
      - {given: {slr: 20, lobes: 4}, of: sigma, expect: 1.1692, ref: Annex 2}
      - {given: {g_max: 20, diameter: 0.1, frequency: 12, phi: 0}, expect: 20.000}
      - {given: {g_max: 0, l_r: 0.74, wavelength: 1, phi: 90}, expect: -7, ref: "Annex 2, Table 2"}
      - {given: {g_max: 0, l_r: 0.64, wavelength: 1, phi: 90}, expect: -5, ref: "Annex 2, Table 2"}
      - {given: {g_max: 0, l_r: 0.51, wavelength: 1, phi: 90}, expect: -3, ref: "Annex 2, Table 2"}
      - {given: {g_max: 0, l_r: 1.21966989, wavelength: 1, phi: 90}, expect: -33.022}
      - {given: {g_max: 0, l_r: 2.23313059, wavelength: 1, phi: 90}, expect: -27.995}
      - {given: {g_max: 0, l_r: 3.23831548, wavelength: 1, phi: 90}, expect: -33.313}
      - {given: {g_max: 30, l_r: 0.1, l_t: 0.2, wavelength: 0.025, slr: 25, lobes: 5, theta: 30, phi: 20}, expect: 3.765}
      - {given: {g_max: 20, diameter: 0.1, frequency: 12, phi: 91}, expect: null}
    departures:
      - printed: g_max - 20 * log10 of the amplitude
        encoded: g_max + 20 * log10(abs(quotient * n_1 * n_2 * n_3))
        reason: The amplitude is at most 1, so the gain would rise off the axis. In Figure 6 it falls
      - printed: J0(l) in sigma
        encoded: >-
          root number l of J1 over pi, from the estimate (lobes + 1 / 4) * pi - 3 / (8 * (lobes + 1 / 4) * pi)
          and one step of Halley's method, (near - j1(near) / (j0(near) - j1(near) / (2 * near))) / pi
        reason: That is Taylor's definition, and gives the 1.1692 of Annex 2. J0(4) would give -0.11
      - printed: the roots of J1 as 1.2, 2.233 and 3.238 in Annex 2
        encoded: the roots over pi, in full, as 1.2196698912665045, 2.233130594381529 and 3.238315484166236
        reason: A rounded root no longer cancels the zero of J1, and the gain would be infinite beside it
      - printed: one product over i from 1 to 3
        encoded: >-
          its factors one by one. The numerators are 1 - u^2 / (pi^2 * sigma^2 * (A^2 + (1 - 1 / 2)^2)),
          1 - u^2 / (pi^2 * sigma^2 * (A^2 + (2 - 1 / 2)^2)) and 1 - u^2 / (pi^2 * sigma^2 * (A^2 + (3 - 1 / 2)^2)).
          The denominators 1 - (u / (pi * mu_1))^2, 1 - (u / (pi * mu_2))^2 and 1 - (u / (pi * mu_3))^2
          are gathered in 2 * j1(u) / u / (d_1 * d_2 * d_3)
        reason: Each denominator needs a limit of its own. Three factors make a true Taylor pattern for 4 lobes only
      - printed: a formula that is 0/0 on the axis and at each of the three roots
        encoded: >-
          1 for u == 0;
          -j0(u) * (pi * mu_1 / u)^2 / (d_2 * d_3) for abs(d_1) < 1e-6;
          -j0(u) * (pi * mu_2 / u)^2 / (d_1 * d_3) for abs(d_2) < 1e-6;
          -j0(u) * (pi * mu_3 / u)^2 / (d_1 * d_2) for abs(d_3) < 1e-6
        reason: Those are its limits there
      - printed: arccos h in A
        encoded: acosh
        reason: The inverse hyperbolic cosine is meant, and gives the 0.95277 of Annex 2
      - printed: theta off the axis and phi round it, from the centre of the beam in the text but from nadir in Figure 4
        encoded: phi off the axis of the beam and theta round it
        reason: The names are those of every other document, and the gain must peak at the centre of the beam
      - printed: no range of angles
        encoded: the formula holds for 0 <= phi <= 90, and nothing is specified beyond
        reason: The formula would repeat the main beam, at full gain, straight behind the antenna
      - printed: a side-lobe ratio and a number of lobes in the example only
        encoded: slr is 20 and lobes is 4 unless given
        reason: Those are the figures of Annex 2

  taylor-size:
    title: Size of the radiating area, l_r or l_t, that lights a given cell
    ref: Annex 2, Table 2
    kind: quantity
    unit: m
    requires:
      - {when: slr == 20 and lobes == 4, ref: "Annex 2, Table 2", message: The coefficients are for that pattern only}
    segments:
      roll_off == 7:  0.74 / sin(radians(edge_angle)) * wavelength
      roll_off == 5:  0.64 / sin(radians(edge_angle)) * wavelength
      roll_off == 3:  0.51 / sin(radians(edge_angle)) * wavelength
      otherwise:      {unspecified: The table has no other roll-off}
    examples:
      - {given: {roll_off: 7, edge_angle: 30, wavelength: 0.025}, expect: 0.03700}
      - {given: {roll_off: 5, edge_angle: 30, wavelength: 0.025}, expect: 0.03200}
      - {given: {roll_off: 3, edge_angle: 30, wavelength: 0.025}, expect: 0.02550}
      - {given: {roll_off: 4, edge_angle: 30, wavelength: 0.025}, expect: null}
    departures:
      - printed: the coefficients hold for the case of Annex 2
        encoded: slr == 20 and lobes == 4 is required
        reason: Another pattern has another roll-off at the same size
      - printed: Annex 2 calls the two sizes distances on the ground
        encoded: sizes of the antenna
        reason: recommends 1.4 defines them so, and Table 2 makes them a few wavelengths

departures:
  - printed: psi for the off-axis angle
    encoded: phi
    reason: Every document here gives it the same name
  - printed: the main lobe of recommends 1.3 starts at psi_b, and no row includes its ends
    encoded: 0 <= phi <= Y, Y < phi <= Z and Z < phi <= 180
    reason: Figure 2 draws the main lobe from the axis, and Annex 1 closes the upper ends
  - printed: rows of recommends 1.3 that overlap when g_max + l_s is under l_f, where Z falls short of Y
    encoded: the first row that holds wins
    reason: The text does not choose, and this keeps the main lobe whole
  - printed: no estimate of the half beamwidth in recommends 1.3
    encoded: that of recommends 1.2, unless psi_b is given
    reason: It is the only one in the text. A beam that is steered far off nadir is wider

not_encoded:
  - {ref: recommends 1.1, reason: Prefers a measured pattern where there is one}
  - {ref: Note 1, reason: Says that elliptical beams and Table 1 await measurements}
  - {ref: "Annex 1, the pattern of S.672", reason: Another Recommendation's pattern is shown for comparison}
