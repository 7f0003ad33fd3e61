# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APEREC023V01
  title: S.1855 pattern of transmitting GSO earth stations, 2-31 GHz
  publisher: ITU Radiocommunication Bureau
  year: 2018
  service: Fixed-satellite
  about: The Bureau's form, which adds a main lobe and leaves out Note 7 of the Recommendation.

constants:
  c: {value: 299792458, unit: m/s, ref: SI, about: Speed of light}

inputs:
  phi:        {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  theta:      {unit: deg, min: -180, max: 360, default: 0, about: Angle round the axis from the plane of the GSO arc}
  g_max:      {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}
  efficiency: {above: 0, max: 1, usual: [0.1, 1], default: 0.7, about: Aperture efficiency}
  d_gso:      {unit: m, above: 0, usual: [0.05, 50], about: Width of the aperture along the GSO arc}
  frequency:  {unit: GHz, min: 2, max: 31, about: Frequency}

rules:
  co-polar:
    title: Co-polar pattern
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    requires:
      - {when: d_over_lambda_eq >= 15, ref: Validation, message: The antenna is too small for this pattern}
      - {when: d_gso >= d_eq, ref: Validation, message: d_gso is less than the diameter of a round dish with this gain}
      - {when: g_max >= g_1, ref: Co-Polar Component, message: The peak gain is under the first side lobe}
      - {when: phi_min <= 7, ref: Co-Polar Component, message: The aperture is too narrow in this plane}
    segments:
      phi < phi_min:
        segments:
          phi_m < phi_r:
            segments:
              0 <= phi < phi_m:       g_max - 2.5e-3 * (d_over_lambda_theta * phi)^2
              phi_m <= phi <= phi_r:  g_1
              phi_r < phi < phi_min:  min(g_1, 29 + 3 * sin(radians(theta))^2 - 25 * log10(phi))
          phi_m >= phi_r:
            segments:
              0 <= phi < phi_1:        g_max - 2.5e-3 * (d_over_lambda_theta * phi)^2
              phi_1 <= phi < phi_min:  max(g_max - 2.5e-3 * (d_over_lambda_theta * phi)^2, 29 + 3 * sin(radians(theta))^2 - 25 * log10(phi))
      phi_min <= phi <= 7:  29 + 3 * sin(radians(theta))^2 - 25 * log10(phi)
      7 < phi <= 9.2:       7.9 + 3 * sin(radians(theta))^2 * ((9.2 - phi) / 2.2)
      9.2 < phi <= phi_b:   32 - 25 * log10(phi)
      phi > phi_b:
        segments:
          d_over_lambda_eq >= 46.8:
            segments:
              phi_b < phi <= 180:  -10
          15 <= d_over_lambda_eq < 46.8:
            segments:
              phi_b < phi <= 70:  -5
              70 < phi <= 180:    0
    where:
      d_over_lambda_eq:     sqrt(10^(g_max / 10) / (efficiency * pi^2))
      d_over_lambda_theta:  1 / wavelength * d_gso / K / sqrt(sin(radians(theta))^2 + (1 / K)^2 * cos(radians(theta))^2)
      K:                    (d_gso / d_eq)^2
      phi_r:                15.85 * d_over_lambda_theta^-0.6
      phi_1:                0.9 * 114 * d_over_lambda_theta^-1.09
      phi_min:              max(phi_r, 118 * d_over_lambda_theta^-1.06)
      g_1:                  29 - 25 * log10(phi_r) + 3 * sin(radians(theta))^2
      phi_m:                20 / d_over_lambda_theta * sqrt(g_max - g_1)
      phi_b:
        segments:
          d_over_lambda_eq >= 46.8:  10^(42 / 25)
          d_over_lambda_eq < 46.8:   10^(37 / 25)
      wavelength:  c / (frequency * 1e9)
      d_eq:        wavelength * d_over_lambda_eq
    examples:
      - {given: {g_max: 53, efficiency: 0.7, d_gso: 4, frequency: 14, theta: 0, phi: 0.06}, expect: 52.686}
      - {given: {g_max: 53, efficiency: 0.7, d_gso: 4, frequency: 14, theta: 0, phi: 0.59}, expect: 33.070}
      - {given: {g_max: 53, efficiency: 0.7, d_gso: 4, frequency: 14, theta: 0, phi: 7}, expect: 7.873}
      - {given: {g_max: 53, efficiency: 0.7, d_gso: 4, frequency: 14, theta: 0, phi: 8.2}, expect: 7.900}
      - {given: {g_max: 53, efficiency: 0.7, d_gso: 4, frequency: 14, theta: 0, phi: 25}, expect: -2.949}
      - {given: {g_max: 53, efficiency: 0.7, d_gso: 4, frequency: 14, theta: 0, phi: 110}, expect: -10.000}
      - {given: {g_max: 37, efficiency: 0.7, d_gso: 0.7, frequency: 14.25, theta: 35, phi: 1.4}, expect: 33.226}
      - {given: {g_max: 37, efficiency: 0.7, d_gso: 0.7, frequency: 14.25, theta: 35, phi: 3}, expect: 19.668}
      - {given: {g_max: 37, efficiency: 0.7, d_gso: 0.7, frequency: 14.25, theta: 35, phi: 50}, expect: -5.000}
      - {given: {g_max: 37, efficiency: 0.7, d_gso: 0.7, frequency: 14.25, theta: 35, phi: 120}, expect: 0.000}
      - {given: {g_max: 44, efficiency: 0.6, d_gso: 0.72, frequency: 29.5, theta: 90, phi: 1.5}, expect: 27.598}
    departures:
      - printed: no formula for the wavelength or for D_eq, and only the gain and D_GSO as inputs
        encoded: wavelength = c / (frequency * 1e9), and d_eq = wavelength * d_over_lambda_eq; theta is 0 unless given
        reason: The formulas need all three. At that theta the plane is the one of the GSO arc
      - printed: an error when D/lambda is less than 15
        encoded: d_over_lambda_eq >= 15 is required
        reason: Of the two ratios, that is the one which the last rows bound so
      - printed: no condition on g_max or on phi_min
        encoded: g_max >= g_1 and phi_min <= 7 are required
        reason: phi_m takes the square root of the first difference, and without the second the rows overlap
      - printed: two rows include phi_r when it equals phi_min
        encoded: the first rows hold only for phi < phi_min
        reason: Both give g_1 there
