# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: BO.1900-0
  title: Receiving earth-station antenna of the BSS at 21.4-22 GHz, Regions 1 and 3
  publisher: ITU-R
  year: 2012
  service: Broadcasting-satellite

constants:
  c: {value: 299792458, unit: m/s, ref: SI, about: Speed of light}

inputs:
  phi:           {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  d_over_lambda:
    above: 0
    definition: diameter / wavelength
    default: sqrt(10^(g_max / 10) / efficiency) / pi
    about: Diameter in wavelengths
  diameter:      {unit: m, above: 0, usual: [0.1, 15], about: Diameter of the dish}
  frequency:     {unit: GHz, above: 0, max: 1000, usual: [0.3, 110], definition: c / wavelength / 1e9, about: Frequency}
  wavelength:    {unit: m, above: 0, usual: [0.0027, 1], definition: c / (frequency * 1e9), about: Wavelength}
  efficiency:    {above: 0, max: 1, default: 0.6, about: Aperture efficiency}
  g_max:         {unit: dBi, usual: [0, 80], definition: 10 * log10(efficiency * (pi * d_over_lambda)^2), about: Gain on the axis}
  polarization:  {type: choice, choices: [co, cross], default: co, about: Polarization of a measured cut}

cautions:
  - when: g_max > 20 * log10(pi * d_over_lambda) + 0.5
    message: g_max is more than an aperture of this size can have

rules:
  co-polar:
    title: Co-polar pattern
    ref: Annex 1
    kind: pattern
    unit: dBi
    applies:
      - {when: 21.4 <= frequency <= 22, ref: recommends 1}
      - {when: polarization == 'co', ref: Annex 1}
    requires:
      - {when: d_over_lambda >= 32, ref: Annex 1, message: No smaller dish was measured}
      - {when: g_max >= g_1, ref: APEREC022V01, message: The peak gain is under the first side lobe}
      - {when: phi_r >= phi_m, ref: APEREC022V01, message: The peak gain is too high for this dish}
    where:
      phi_m: 20 / d_over_lambda * sqrt(g_max - g_1)
      g_1:   29 - 25 * log10(phi_r)
      phi_r: 95 / d_over_lambda
      phi_b: 10^(34 / 25)
      phi_c: 70
    segments:
      0 <= phi < phi_m:      g_max - 0.0025 * (d_over_lambda * phi)^2
      phi_m <= phi < phi_r:  g_1
      phi_r <= phi < phi_b:  29 - 25 * log10(phi)
      phi_b <= phi < phi_c:  -5
      phi_c <= phi <= 180:   0
    examples:
      - {given: {diameter: 0.45, frequency: 21.7, phi: 0}, expect: 38.0, ref: Annex 1}
      - {given: {diameter: 0.45, frequency: 21.7}, of: d_over_lambda, expect: 32.6, ref: Annex 1}
      - {given: {diameter: 0.45, frequency: 21.7}, of: phi_m, expect: 2.79, ref: Annex 1}
      - {given: {diameter: 0.45, frequency: 21.7}, of: phi_r, expect: 2.92, ref: Annex 1}
      - {given: {diameter: 0.45, frequency: 21.7, phi: 2.85}, expect: 17.38, ref: Annex 1}
      - {given: {diameter: 0.45, frequency: 21.7}, of: phi_b, expect: 22.909, ref: Annex 1}
      - {given: {d_over_lambda: 60, g_max: 43, phi: 1}, expect: 34.000}
      - {given: {g_max: 43, phi: 1}, expect: 34.577}
      - {given: {d_over_lambda: 60, phi: 10}, expect: 4.000}
      - {given: {d_over_lambda: 60, phi: 23, frequency: 21.4}, expect: -5.000}
      - {given: {d_over_lambda: 60, phi: 70, frequency: 22}, expect: 0.000}
      - {given: {d_over_lambda: 32, phi: 180}, expect: 0.000}
    departures:
      - printed: ranges that have lost their Greek letters and lower signs in the edition that we hold
        encoded: 0 <= phi < phi_m; phi_m <= phi < phi_r; phi_r <= phi < phi_b; phi_b <= phi < phi_c
        reason: The Bureau's sheet has them whole
      - printed: the last row ends below 180
        encoded: phi_c <= phi <= 180
        reason: The Bureau's sheet includes 180 deg, which would have no gain otherwise

  cross-polar:
    title: Cross-polar pattern
    ref: Annex 1
    kind: pattern
    unit: dBi
    applies:
      - {when: 21.4 <= frequency <= 22, ref: recommends 1}
      - {when: polarization == 'cross', ref: Annex 1}
    requires:
      - {when: d_over_lambda >= 32, ref: Annex 1, message: No smaller dish was measured}
      - {when: phi_2 >= phi_1, ref: APEREC022V01, message: The beam is too wide for this pattern}
      - {when: C < 0, ref: Annex 1, message: The peak gain is too low for this dish}
    where:
      phi_0: 2 / d_over_lambda * sqrt(3 / 0.0025)
      phi_1: phi_0 / 2 * sqrt(10.1875)
      C:     21 - 25 * log10(phi_1) - (g_max - 17)
      phi_2: 10^(26 / 25)
    segments:
      0 <= phi < phi_0:      g_max - 17
      phi_0 <= phi < phi_1:  g_max - 17 + C * abs((phi - phi_0) / (phi_1 - phi_0))
      phi_1 <= phi < phi_2:  21 - 25 * log10(phi)
      phi_2 <= phi < 70:     -5
      70 <= phi <= 180:      0
    examples:
      - {given: {diameter: 0.45, frequency: 21.7}, of: phi_0, expect: 2.13, ref: Annex 1}
      - {given: {diameter: 0.45, frequency: 21.7}, of: phi_1, expect: 3.39, ref: Annex 1}
      - {given: {diameter: 0.45, frequency: 21.7}, of: C, expect: -13.25, ref: Annex 1}
      - {given: {diameter: 0.45, frequency: 21.7}, of: phi_2, expect: 10.965, ref: Annex 1}
      - {given: {d_over_lambda: 60, g_max: 43, phi: 0}, expect: 26.000}
      - {given: {d_over_lambda: 60, g_max: 43, phi: 1.5}, expect: 20.160}
      - {given: {d_over_lambda: 60, phi: 10}, expect: -4.000}
      - {given: {d_over_lambda: 60, phi: 11, frequency: 21.4}, expect: -5.000}
      - {given: {d_over_lambda: 60, phi: 70, frequency: 22}, expect: 0.000}
      - {given: {d_over_lambda: 32, phi: 180}, expect: 0.000}
    departures:
      - printed: the second and last ranges have lost letters and signs in the edition that we hold
        encoded: phi_0 <= phi < phi_1, and 70 <= phi <= 180
        reason: The Bureau's sheet closes each lower end, and includes 180 deg

departures:
  - printed: formulas as images, which the edition that we hold has lost
    encoded: >-
      g_max - 0.0025 * (d_over_lambda * phi)^2; 20 / d_over_lambda * sqrt(g_max - g_1);
      95 / d_over_lambda; 10 * log10(efficiency * (pi * d_over_lambda)^2);
      2 / d_over_lambda * sqrt(3 / 0.0025); phi_0 / 2 * sqrt(10.1875);
      C * abs((phi - phi_0) / (phi_1 - phi_0))
    reason: >-
      They are taken from the Radiocommunication Bureau's sheet APEREC022V01 for this pattern.
      The worked example of Annex 1 confirms them
  - printed: no condition on the order of the angles, or on the peak gain
    encoded: g_max >= g_1, phi_r >= phi_m and phi_2 >= phi_1 are required
    reason: The Bureau's sheet refuses an antenna that fails one of them
  - printed: no way from a gain to a diameter
    encoded: d_over_lambda = sqrt(10^(g_max / 10) / efficiency) / pi, when only the gain is given
    reason: It is the formula for g_max, solved for the diameter as the Bureau's sheet does
  - printed: the example has d_over_lambda = 32.6
    encoded: a diameter of 0.45 m at 21.7 GHz, which is 32.57
    reason: The example's other figures follow from 32.57 and not from 32.6
  - printed: an efficiency in the example only
    encoded: efficiency is 0.6 unless given
    reason: That is the example's figure. The Bureau's software uses 0.7

not_encoded:
  - {ref: "Annex 1, footnotes 1, 2 and 4", reason: They name topics for further study or measurement}
