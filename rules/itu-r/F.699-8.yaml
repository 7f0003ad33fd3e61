# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: F.699-8
  title: Peak side-lobe envelope of fixed wireless antennas, 100 MHz to 86 GHz
  publisher: ITU-R
  year: 2018
  service: Fixed
  caution: F.699-9 has replaced this edition

constants:
  c: {value: 299792458, unit: m/s, ref: SI, about: Speed of light}

inputs:
  phi:           {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  d_over_lambda:
    above: 0
    definition: diameter / wavelength
    default: [70 / beamwidth, 10^((g_max - 7.7) / 20)]
    ref: recommends 3 and 4.1
    about: Diameter in wavelengths
  g_max:
    unit: dBi
    usual: [0, 80]
    default: [44.5 - 20 * log10(beamwidth), 20 * log10(d_over_lambda) + 7.7]
    ref: recommends 3 and 4.2
    about: Gain on the axis
  beamwidth:     {unit: deg, above: 0, max: 180, usual: [0.05, 120], ref: recommends 4.1, about: Full width of the beam at -3 dB}
  diameter:      {unit: m, above: 0, usual: [0.02, 15], about: Diameter of the antenna}
  frequency:     {unit: GHz, above: 0, max: 1000, usual: [0.03, 175], definition: c / wavelength / 1e9, about: Frequency}
  wavelength:    {unit: m, above: 0, usual: [0.0017, 10], definition: c / (frequency * 1e9), about: Wavelength}

cautions:
  - when: g_max > 20 * log10(pi * d_over_lambda) + 0.5
    message: g_max is more than an aperture of this size can have

rules:
  peak:
    title: Reference pattern
    ref: recommends 2
    kind: pattern
    unit: dBi
    about: For rotationally symmetric antennas and one polarization. It is no limit, and a real antenna may be worse.
    applies:
      - {when: 0.1 <= frequency <= 86, ref: recommends 2}
      - {when: frequency >= 1 or d_over_lambda > 0.63, ref: recommends 2.3}
    requires:
      - {when: g_max >= g_1, ref: recommends 2.1, message: The peak gain is under the first side lobe}
      - {when: phi_m <= slope_start, ref: recommends 2, message: The peak gain is so high for this size that the main lobe overlaps the side lobes}
      - {when: slope_start <= slope_end, ref: recommends 2, message: The antenna is so small that the first side lobe overlaps the back lobe}
    segments:
      d_over_lambda > 100 and 1 <= frequency <= 70:
        ref: recommends 2.1.1
        segments:
          0 <= phi < phi_m:      g_max - 2.5e-3 * (d_over_lambda * phi)^2
          phi_m <= phi < phi_r:  g_1
          phi_r <= phi < 48:     32 - 25 * log10(phi)
          48 <= phi <= 180:      -10
      d_over_lambda > 100 and 70 < frequency <= 86:
        ref: recommends 2.1.2
        segments:
          0 <= phi < phi_m:      g_max - 2.5e-3 * (d_over_lambda * phi)^2
          phi_m <= phi < phi_r:  g_1
          phi_r <= phi < 120:    32 - 25 * log10(phi)
          120 <= phi <= 180:     -20
      d_over_lambda <= 100 and 1 <= frequency <= 70:
        ref: recommends 2.2.1
        segments:
          0 <= phi < phi_m:                    g_max - 2.5e-3 * (d_over_lambda * phi)^2
          phi_m <= phi < 100 / d_over_lambda:  g_1
          100 / d_over_lambda <= phi < 48:     52 - 10 * log10(d_over_lambda) - 25 * log10(phi)
          48 <= phi <= 180:                    10 - 10 * log10(d_over_lambda)
      d_over_lambda <= 100 and 70 < frequency <= 86:
        ref: recommends 2.2.2
        segments:
          0 <= phi < phi_m:                    g_max - 2.5e-3 * (d_over_lambda * phi)^2
          phi_m <= phi < 100 / d_over_lambda:  g_1
          100 / d_over_lambda <= phi < 120:    52 - 10 * log10(d_over_lambda) - 25 * log10(phi)
          120 <= phi <= 180:                   -10 * log10(d_over_lambda)
      0.1 <= frequency < 1:
        ref: recommends 2.3
        segments:
          0 <= phi < phi_m:                    g_max - 2.5e-3 * (d_over_lambda * phi)^2
          phi_m <= phi < 100 / d_over_lambda:  g_1
          100 / d_over_lambda <= phi < phi_s:  52 - 10 * log10(d_over_lambda) - 25 * log10(phi)
          phi_s <= phi <= 180:                 -2 - 5 * log10(d_over_lambda)
    where:
      g_1:    {formula: 2 + 15 * log10(d_over_lambda), ref: recommends 2.1}
      phi_m:  {formula: 20 / d_over_lambda * sqrt(g_max - g_1), ref: recommends 2.1}
      phi_r:  {formula: 15.85 * d_over_lambda^-0.6, ref: recommends 2.1}
      phi_s:  {formula: 144.5 * d_over_lambda^-0.2, ref: recommends 2.3}
      # The ends of the third row of whichever table holds. Only `requires` reads them.
      slope_start:
        segments:
          frequency >= 1 and d_over_lambda > 100:  phi_r
          otherwise:                               100 / d_over_lambda
      slope_end:
        segments:
          frequency < 1:         phi_s
          1 <= frequency <= 70:  48
          frequency > 70:        120
    examples:
      - {given: {d_over_lambda: 100}, of: g_max, expect: 48, ref: recommends 3}
      - {given: {g_max: 3.7}, of: d_over_lambda, expect: 0.63, ref: recommends 2.3}
      - {given: {beamwidth: 1.4}, of: d_over_lambda, expect: 50.000}
      - {given: {beamwidth: 10, frequency: 15, phi: 0}, expect: 24.500}
      - {given: {frequency: 70, d_over_lambda: 160, phi: 150}, expect: -10.000}
      - {given: {frequency: 0.3, d_over_lambda: 0.63, phi: 10}, expect: null}
      - {given: {frequency: 18, g_max: 53, d_over_lambda: 190, phi: 0.13}, expect: 51.475}
      - {given: {frequency: 18, g_max: 53, d_over_lambda: 190, phi: 0.57}, expect: 36.181}
      - {given: {frequency: 18, g_max: 53, d_over_lambda: 190, phi: 8.7}, expect: 8.512}
      - {given: {frequency: 18, g_max: 53, d_over_lambda: 190, phi: 48}, expect: -10.000}
      - {given: {frequency: 80, g_max: 51, d_over_lambda: 160, phi: 0.14}, expect: 49.746}
      - {given: {frequency: 80, g_max: 51, d_over_lambda: 160, phi: 0.64}, expect: 35.062}
      - {given: {frequency: 80, g_max: 51, d_over_lambda: 160, phi: 16}, expect: 1.897}
      - {given: {frequency: 80, g_max: 51, d_over_lambda: 160, phi: 120}, expect: -20.000}
      - {given: {frequency: 7, g_max: 38, d_over_lambda: 35, phi: 0.32}, expect: 37.686}
      - {given: {frequency: 7, g_max: 38, d_over_lambda: 35, phi: 2.5}, expect: 25.161}
      - {given: {frequency: 7, g_max: 38, d_over_lambda: 35, phi: 16}, expect: 6.456}
      - {given: {frequency: 7, g_max: 38, d_over_lambda: 35, phi: 48}, expect: -5.441}
      - {given: {frequency: 73, g_max: 43.5, d_over_lambda: 65, phi: 0.23}, expect: 42.941}
      - {given: {frequency: 73, g_max: 43.5, d_over_lambda: 65, phi: 1.4}, expect: 29.194}
      - {given: {frequency: 73, g_max: 43.5, d_over_lambda: 65, phi: 21}, expect: 0.815}
      - {given: {frequency: 73, g_max: 43.5, d_over_lambda: 65, phi: 120}, expect: -18.129}
      - {given: {frequency: 0.45, g_max: 15, d_over_lambda: 2.4, phi: 1.4}, expect: 14.972}
      - {given: {frequency: 0.45, g_max: 15, d_over_lambda: 2.4, phi: 33}, expect: 7.703}
      - {given: {frequency: 0.45, g_max: 15, d_over_lambda: 2.4, phi: 79}, expect: 0.757}
      - {given: {frequency: 0.45, g_max: 15, d_over_lambda: 2.4, phi: 150}, expect: -3.901}
      - {given: {frequency: 0.09, g_max: 8, d_over_lambda: 1, phi: 10}, expect: null}
    departures:
      - printed: 0 < phi < phi_m
        encoded: 0 <= phi < phi_m
        reason: The axis would have no gain otherwise; the formula gives g_max there
      - printed: both bands include 70 GHz
        encoded: 1 <= frequency <= 70, and 70 < frequency <= 86
        reason: The lower band has the higher far side lobes, so it does not understate interference
      - printed: no condition on g_max, or on the order of the angles
        encoded: >-
          g_max >= g_1, phi_m <= slope_start and slope_start <= slope_end are required, where slope_end is
          phi_s for frequency < 1, 48 for 1 <= frequency <= 70, and 120 for frequency > 70
        reason: phi_m takes the square root of the first difference, and without the others two rows hold at once
      - printed: a ratio greater than 0.63, with a gain greater than 3.7 dBi in brackets
        encoded: only the ratio is tested
        reason: The gain is the one that recommends 3 gives for that ratio

departures:
  - printed: recommends 3 and 4 each serve when only one of gain, size and beamwidth is known
    encoded: if a beamwidth is given, it stands for whichever of the other two is not
    reason: The text does not say which estimate wins when two are known

not_encoded:
  - {ref: recommends 1, reason: Says which studies the pattern is for}
  - {ref: recommends 5, reason: Asks for measurements}
  - {ref: recommends 6, reason: Points to Annex 1}
  - {ref: recommends 7 and 7.1, reason: They combine two antennas' own gains in both polarizations; no reference pattern enters}
  - {ref: recommends 8, reason: Makes the Notes part of the Recommendation}
  - {ref: "Notes 1, 2, 3 and 9", reason: "They prefer the real pattern, which may be worse, above all from 5 to 70 deg"}
  - {ref: Note 4, reason: Limits the pattern to one polarization}
  - {ref: Note 5, reason: "For a square or flat antenna, give g_max and no size"}
  - {ref: Notes 6 and 7, reason: They point to F.1245 and F.1336}
  - {ref: Note 8, reason: Asks for further study}
  - {ref: Note 10, reason: Explains the figures of Annex 1}
  - {ref: Annex 1, reason: "Information: measured patterns, and a provisional formula for horn reflectors whose range is only approximate"}
  - {ref: Annex 2, reason: Works through recommends 7.1}
