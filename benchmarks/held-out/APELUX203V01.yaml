format: 1
document: {id: APELUX203V01, pages: 91-92}
constants:
  c: {value: 299792458, unit: m/s, ref: SI}
  reference_frequency: {value: 12109.5, unit: MHz, ref: Co-Polar Component}
inputs:
  phi: {unit: deg, min: 0, max: 180, fold: true}
  g_max: {unit: dBi, min: 0, max: 700, usual: [0, 80]}
  diameter: {unit: m, above: 0, usual: [0.1, 15]}
  polarization: {type: choice, choices: [co, cross], default: co}
where:
  wavelength: c / (reference_frequency * 1e6)
  d_over_lambda: diameter / wavelength
rules:
  co-polar:
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    applies:
      - {when: polarization == 'co', ref: Co-Polar Component}
    requires:
      - {when: g_max >= g_1, ref: Validation, message: The peak gain is under the first side lobe}
      - {when: phi_r >= phi_m, ref: Validation, message: The main lobe overlaps the side lobes}
      - {when: phi_b >= phi_r, ref: Validation, message: The antenna is too small}
    segments:
      0 <= phi < phi_m: g_max - 2.95e-3 * (d_over_lambda * phi)^2
      phi_m <= phi < phi_r: g_1
      phi_r <= phi < phi_b: 29 - 25 * log10(phi)
      phi_b <= phi < 70: -5
      70 <= phi <= 180: 0
    where:
      phi_r: 85 / d_over_lambda
      g_1: 29 - 25 * log10(phi_r)
      phi_m: sqrt((g_max - g_1) / 0.00295) / d_over_lambda
      phi_b: 10^(34 / 25)
    departures:
      - printed: phi_b <= phi <= 70
        encoded: phi_b <= phi < 70
        reason: Two rows would hold at once
      - printed: only a warning when phi_r is less than phi_m
        encoded: phi_r >= phi_m is required
        reason: Two rows would hold at once
      - printed: no error when phi_b is less than phi_r
        encoded: phi_b >= phi_r is required
        reason: Two rows would hold at once

  cross-polar:
    ref: Cross-Polar Component
    kind: pattern
    unit: dBi
    applies:
      - {when: polarization == 'cross', ref: Cross-Polar Component}
    requires:
      - {when: g_max >= 22, ref: Validation, message: The peak gain is too low}
      - {when: phi_x >= phi_3, ref: Validation, message: The peak gain is too high for this dish}
    segments:
      0 <= phi < phi_1: g_max - 22
      phi_1 <= phi < phi_2: g_max - 22 + 5 * ((phi - 0.25 * phi_0) / (0.19 * phi_0))
      phi_2 <= phi < phi_0: g_max - 17
      phi_0 <= phi < phi_3: g_max - 17 - 40 * (phi / phi_0 - 1)
      phi_3 <= phi < phi_x: g_max - 27
      phi_x <= phi <= 180: g
    where:
      g: {rule: co-polar, with: {polarization: "'co'"}}
      phi_0: 2 / d_over_lambda * sqrt(3.0 / 0.00295)
      phi_1: 0.25 * phi_0
      phi_2: 0.44 * phi_0
      phi_3: 1.25 * phi_0
      phi_x: 10^((56 - g_max) / 25)
    departures:
      - printed: phi_x <= phi < 180
        encoded: phi_x <= phi <= 180
        reason: 180 deg would have no gain otherwise
      - printed: error -6008 says that Phi3 is less than Phi x
        encoded: phi_x >= phi_3 is required
        reason: The rows have it this way round
