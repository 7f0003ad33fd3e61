# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APERR_007V01
  title: Appendix 30 receiving earth station, Regions 1 and 3, WRC-97 (BO.1213, REC-1213, MODRES)
  publisher: ITU Radiocommunication Bureau
  year: 2007
  service: Broadcasting-satellite
  pages: 24-25
  about: The Plan took a dish of 0.6 m and 35.5 dBi. The wavelength is always that of 12.1 GHz.

constants:
  c: {value: 299792458, unit: m/s, ref: "APL-UM-001, 1.5", about: Speed of light}
  reference_frequency: {value: 12.1, unit: GHz, ref: Co-Polar Component}

inputs:
  phi:          {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max:        {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}
  diameter:     {unit: m, above: 0, usual: [0.1, 15], about: Diameter of the dish}
  polarization: {type: choice, choices: [co, cross], default: co, about: Polarization of a measured cut}

cautions:
  - when: g_max > 20 * log10(pi * diameter * reference_frequency * 1e9 / c) + 0.5
    message: g_max is more than an aperture of this size can have

where:
  wavelength:     c / (reference_frequency * 1e9)
  d_over_lambda:  diameter / wavelength

rules:
  co-polar:
    title: Co-polar pattern
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    applies:
      - {when: polarization == 'co', ref: Co-Polar Component}
    requires:
      - {when: g_max >= g_1, ref: Validation, message: The peak gain is under the first side lobe}
      - {when: phi_r >= phi_m, ref: Validation, message: The peak gain is so high for this size that the main lobe overlaps the side lobes}
      - {when: phi_b >= phi_r, ref: Co-Polar Component, message: The antenna is so small that the first side lobe overlaps the back lobe}
    segments:
      0 <= phi < phi_m:      g_max - 2.5e-3 * (d_over_lambda * phi)^2
      phi_m <= phi < phi_r:  g_1
      phi_r <= phi < phi_b:  29 - 25 * log10(phi)
      phi_b <= phi < 70:     -5
      70 <= phi <= 180:      0
    where:
      phi_m:  20 / d_over_lambda * sqrt(g_max - g_1)
      phi_r:  95 / d_over_lambda
      g_1:    29 - 25 * log10(phi_r)
      phi_b:  10^(34 / 25)
    examples:
      - {given: {g_max: 35.5, diameter: 0.6}, of: phi_m, expect: 3.82, ref: Example}
      - {given: {g_max: 35.5, diameter: 0.6}, of: phi_r, expect: 3.92, ref: Example}
      - {given: {g_max: 35.5, diameter: 0.6}, of: phi_b, expect: 22.91, ref: Example}
      - {given: {g_max: 35.5, diameter: 0.6}, of: d_over_lambda, expect: 24.22, ref: Example}
      - {given: {g_max: 35.5, diameter: 0.6}, of: g_1, expect: 14.16, ref: Example}
      - {given: {g_max: 35.5, diameter: 0.6, phi: 2.3}, expect: 27.744}
      - {given: {g_max: 35.5, diameter: 0.6, phi: 3.9}, expect: 14.160}
      - {given: {g_max: 35.5, diameter: 0.6, phi: 11}, expect: 2.965}
      - {given: {g_max: 35.5, diameter: 0.6, phi: 45}, expect: -5.000}
      - {given: {g_max: 35.5, diameter: 0.6, phi: 70}, expect: 0.000}
    departures:
      - printed: 70 <= phi < 180
        encoded: 70 <= phi <= 180
        reason: 180 deg would have no gain otherwise, and the cross-polar rows include it
      - printed: both an error and a warning when phi_r is less than phi_m
        encoded: an error
        reason: Two rows would hold at once, and the page does not say which wins
      - printed: no error when phi_b is less than phi_r
        encoded: phi_b >= phi_r is required
        reason: Two rows would hold at once, and the page does not say which wins

  cross-polar:
    title: Cross-polar pattern
    ref: Cross-Polar Component
    kind: pattern
    unit: dBi
    applies:
      - {when: polarization == 'cross', ref: Cross-Polar Component}
    requires:
      - {when: S <= 0, ref: Validation, message: The peak gain is too low for this dish}
      - {when: phi_2 >= phi_1, ref: Validation, message: The beam is too wide for this pattern}
    segments:
      0 <= phi < 0.25 * phi_0:             g_max - 25
      0.25 * phi_0 <= phi < 0.44 * phi_0:  g_max - 25 + 8 * ((phi - 0.25 * phi_0) / (0.19 * phi_0))
      0.44 * phi_0 <= phi < phi_0:         g_max - 17
      phi_0 <= phi < phi_1:                g_max - 17 + S * abs((phi - phi_0) / (phi_1 - phi_0))
      phi_1 <= phi < phi_2:                21 - 25 * log10(phi)
      phi_2 <= phi < 70:                   -5
      70 <= phi <= 180:                    0
    where:
      S:      21 - 25 * log10(phi_1) - (g_max - 17)
      phi_0:  2 / d_over_lambda * sqrt(3 / 0.0025)
      phi_1:  phi_0 / 2 * sqrt(10.1875)
      phi_2:  10^(26 / 25)
    examples:
      - {given: {g_max: 35.5, diameter: 0.6, phi: 0.5}, expect: 10.500}
      - {given: {g_max: 35.5, diameter: 0.6, phi: 1.2}, expect: 17.635}
      - {given: {g_max: 35.5, diameter: 0.6, phi: 2.1}, expect: 18.500}
      - {given: {g_max: 35.5, diameter: 0.6, phi: 3.8}, expect: 10.795}
      - {given: {g_max: 35.5, diameter: 0.6, phi: 7.7}, expect: -1.162}
      - {given: {g_max: 35.5, diameter: 0.6, phi: 33}, expect: -5.000}
      - {given: {g_max: 35.5, diameter: 0.6, phi: 70}, expect: 0.000}
    departures:
      - printed: error -6008 says that Phi1 is less than Phi2
        encoded: phi_2 >= phi_1 is required
        reason: The error's own name has it this way round, and so do the rows
      - printed: a beamwidth of 2.96 deg for the dish of the Plan
        encoded: the formula for phi_0, which gives 2.86 deg
        reason: The Bureau's later sheet has 2.86
