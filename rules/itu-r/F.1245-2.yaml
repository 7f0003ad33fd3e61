# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: F.1245-2
  title: Average patterns of point-to-point fixed-service antennas, 1 to about 70 GHz
  publisher: ITU-R
  year: 2012
  service: Fixed
  caution: F.1245-3 has replaced this edition, and reaches 86 GHz

constants:
  c: {value: 299792458, unit: m/s, ref: SI, about: Speed of light}

inputs:
  phi:           {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  d_over_lambda:
    above: 0
    definition: diameter / wavelength
    default: 10^((g_max - 7.7) / 20)
    about: Diameter in wavelengths
  diameter:      {unit: m, above: 0, usual: [0.02, 15], about: Diameter of the antenna}
  frequency:     {unit: GHz, above: 0, max: 1000, usual: [0.3, 175], definition: c / wavelength / 1e9, about: Frequency}
  wavelength:    {unit: m, above: 0, usual: [0.0017, 1], definition: c / (frequency * 1e9), about: Wavelength}
  g_max:         {unit: dBi, usual: [0, 80], default: 20 * log10(d_over_lambda) + 7.7, ref: Note 2, about: Gain on the axis}
  circular:      {type: boolean, default: false, ref: Note 7, about: In the main beam of a circularly polarized system}
  xpi:           {unit: dB, min: 0, usual: [0, 200], about: Cross-polar isolation of the linear antenna}
  axial_ratio:   {unit: dB, min: 0, usual: [0, 200], about: Axial ratio of the circular wave}
  tilt:          {unit: deg, min: -180, max: 180, default: 0, about: Angle between the two polarization ellipses}

cautions:
  - when: g_max > 20 * log10(pi * d_over_lambda) + 0.5
    message: g_max is more than an aperture of this size can have

rules:
  average:
    title: Average pattern
    ref: recommends 2
    kind: pattern
    unit: dBi
    about: For rotationally symmetric antennas and one polarization. Provisional above 40 GHz.
    applies:
      - {when: 1 <= frequency <= 70, ref: recommends 2}
    requires:
      - {when: g_max >= g_1, ref: recommends 2.1, message: The peak gain is under the first side lobe}
      - {when: phi_m <= 48, ref: recommends 2.2, message: The antenna is too small for this pattern}
    where:
      g_1:     2 + 15 * log10(d_over_lambda)
      phi_m:   20 / d_over_lambda * sqrt(g_max - g_1)
      phi_r:   12.02 * d_over_lambda^-0.6
      phi_3db: {formula: 34.64 / d_over_lambda, ref: Note 7}
    segments:
      d_over_lambda > 100:
        ref: recommends 2.1
        segments:
          0 <= phi < phi_m:                  g_max - 2.5e-3 * (d_over_lambda * phi)^2
          phi_m <= phi < max(phi_m, phi_r):  g_1
          max(phi_m, phi_r) <= phi < 48:     29 - 25 * log10(phi)
          48 <= phi <= 180:                  -13
      d_over_lambda <= 100:
        ref: recommends 2.2
        segments:
          0 <= phi < phi_m:   g_max - 2.5e-3 * (d_over_lambda * phi)^2
          phi_m <= phi < 48:  39 - 5 * log10(d_over_lambda) - 25 * log10(phi)
          48 <= phi <= 180:   -3 - 5 * log10(d_over_lambda)
    adjustments:
      - {ref: Note 7, when: circular and phi < phi_3db, subtract: 1.7}
    examples:
      - {given: {d_over_lambda: 200, phi: 0.1}, expect: 52.721}
      - {given: {d_over_lambda: 200, phi: 0.1, circular: true}, expect: 51.021}
      - {given: {d_over_lambda: 200, phi: 0.45}, expect: 36.515}
      - {given: {d_over_lambda: 200, g_max: 53.72, phi: 0.6}, expect: 34.55}
      - {given: {d_over_lambda: 200, phi: 48, frequency: 70}, expect: -13.000}
      - {given: {d_over_lambda: 50, phi: 1}, expect: 35.429}
      - {given: {d_over_lambda: 50, g_max: 41.68, phi: 1.8}, expect: 24.12}
      - {given: {d_over_lambda: 50, phi: 180, frequency: 1}, expect: -11.49}
      - {given: {d_over_lambda: 200, g_max: 53, phi: 0}, expect: 53.000}
      - {given: {d_over_lambda: 200, g_max: 53, phi: 0.1732, circular: true}, expect: 50.00, ref: Note 7}
      - {given: {g_max: 47.7}, of: d_over_lambda, expect: 100.000}
      - {given: {diameter: 0.9, wavelength: 0.009, g_max: 44, phi: 0.72}, expect: 32.57}
    departures:
      - printed: d_over_lambda < 100 in recommends 2.1
        encoded: d_over_lambda > 100
        reason: The words beside it say greater, and recommends 2.2 covers the rest
      - printed: 0 < phi < phi_m, and 0 < phi < phi_3db in Note 7
        encoded: 0 <= phi < phi_m, and phi < phi_3db
        reason: The axis would have no gain otherwise; the formula gives g_max there
      - printed: no condition on g_max
        encoded: g_max >= g_1 is required
        reason: phi_m takes the square root of their difference
      - printed: no smallest antenna
        encoded: phi_m <= 48 is required
        reason: Otherwise the main lobe overlaps the last row
      - printed: Note 7 holds between two main beams only
        encoded: it counts when circular is true
        reason: The rule cannot know where the other antenna points

  generalized:
    title: Pattern with sinusoidal side lobes, for statistical studies
    ref: Annex 1
    kind: pattern
    unit: dBi
    about: Provisional (recommends 3), and meant for studies with few sources of interference.
    applies:
      - {when: 1 <= frequency <= 70, ref: recommends 2}
    requires:
      - {when: phi_r <= 48, ref: "Annex 1, 3", message: The antenna is too small for this pattern}
    where:
      g_a: {formula: g_max - 2.5e-3 * (d_over_lambda * phi)^2, ref: "Annex 1, (1d) and (3d)"}
      g_b: {formula: g_1 + f, ref: "Annex 1, (1e) and (3e)"}
      g_1: {formula: 2 + 15 * log10(d_over_lambda), ref: "Annex 1, (2a) and (4a)"}
      phi_r:
        segments:
          d_over_lambda > 100:  {formula: 15.85 * d_over_lambda^-0.6, ref: "Annex 1, (2b)"}
          d_over_lambda <= 100: {formula: 39.8 * d_over_lambda^-0.8, ref: "Annex 1, (4b)"}
      f: {formula: 10 * log10(0.9 * sin(3 * pi * phi / (2 * phi_r))^2 + 0.1), ref: "Annex 1, (2c) and (4c)"}
    segments:
      d_over_lambda > 100:
        ref: Annex 1, 2
        segments:
          0 <= phi < phi_r:   max(g_a, g_b)
          phi_r <= phi < 48:  32 - 25 * log10(phi) + f
          48 <= phi <= 180:   -10 + f
      d_over_lambda <= 100:
        ref: Annex 1, 3
        segments:
          0 <= phi < phi_r:   max(g_a, g_b)
          phi_r <= phi < 48:  42 - 5 * log10(d_over_lambda) - 25 * log10(phi) + f
          48 <= phi <= 180:   -5 * log10(d_over_lambda) + f
    examples:
      - {given: {d_over_lambda: 200, phi: 0.2}, expect: 49.721}
      - {given: {d_over_lambda: 200, phi: 0.6}, expect: 35.787}
      - {given: {d_over_lambda: 200, phi: 5}, expect: 13.830}
      - {given: {d_over_lambda: 200, phi: 48, frequency: 70}, expect: -16.377}
      - {given: {d_over_lambda: 50, phi: 1}, expect: 35.429}
      - {given: {d_over_lambda: 50, phi: 1.7}, expect: 27.437}
      - {given: {d_over_lambda: 50, phi: 5}, expect: 14.558}
      - {given: {d_over_lambda: 50, phi: 48, frequency: 1}, expect: -9.221}
      - {given: {d_over_lambda: 1024, phi: 0.24765625}, of: f, expect: 0.000, ref: "Annex 1, 2"}
      - {given: {d_over_lambda: 1024, phi: 0}, of: f, expect: -10.000, ref: "Annex 1, 2"}
    departures:
      - printed: the exponent 0.6 in equation (2b)
        encoded: "-0.6"
        reason: With a plus sign the first side lobe would lie beyond 180 deg
      - printed: no smallest antenna
        encoded: phi_r <= 48 is required
        reason: Otherwise the main lobe overlaps the last row

  polarization-loss:
    title: Loss between a circular wave and a linear antenna
    ref: Annex 2, 2
    kind: quantity
    unit: dB
    where:
      r_w: 10^(axial_ratio / 20)
      r_a: 10^(xpi / 20)
    formula: >-
      -10 * log10(1 / 2 + (4 * r_w * r_a + (r_w^2 - 1) * (r_a^2 - 1) * cos(2 * radians(tilt)))
      / (2 * (r_w^2 + 1) * (r_a^2 + 1)))
    examples:
      - {given: {xpi: 20, axial_ratio: 1.5}, expect: 1.7, ref: "Annex 2, 4"}
      - {given: {xpi: 20, axial_ratio: 1.5, tilt: 30}, expect: 1.942}
      - {given: {xpi: 200, axial_ratio: 0}, expect: 3, ref: "Annex 2, 1"}

departures:
  - printed: Note 2 leaves the peak gain to Recommendation ITU-R F.699
    encoded: g_max = 20 * log10(d_over_lambda) + 7.7, and d_over_lambda = 10^((g_max - 7.7) / 20)
    reason: That is the relation in F.699. It is used only for the one that is not given

not_encoded:
  - {ref: recommends 1, reason: Says which studies the average pattern is for}
  - {ref: recommends 3, reason: Says which studies the generalized pattern is for}
  - {ref: recommends 4, reason: Makes the Notes part of the Recommendation}
  - {ref: Note 1, reason: Compares the side lobes with those of F.699}
  - {ref: Note 3, reason: Says how recommends 2.2 was derived}
  - {ref: Note 4, reason: Limits the pattern to one polarization}
  - {ref: Note 5, reason: Limits the pattern to rotationally symmetric antennas}
  - {ref: Note 6, reason: Warns that real antennas differ}
  - {ref: Note 8, reason: Asks for measurements}
  - {ref: Note 9, reason: Asks for further study}
  - {ref: "Annex 1, 1 and 4", reason: They say what the generalized pattern is for}
  - {ref: "Annex 2, 1 and 4", reason: They lead to the 1.7 dB of Note 7; their figures are examples}
  - {ref: "Annex 2, 3", reason: Tables 1 and 2 are statistics of installed antennas}
