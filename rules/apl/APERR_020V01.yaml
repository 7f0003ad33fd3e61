# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APERR_020V01
  title: S.1428-1 receiving earth station, for interference from non-GSO satellites (REC-1428, APEREC020V01)
  publisher: ITU Radiocommunication Bureau
  year: 2007
  service: Fixed-satellite
  pages: 48-49
  about: For the FSS from 10.7 to 30 GHz.

constants:
  c: {value: 299792458, unit: m/s, ref: "APL-UM-001, 1.5", about: Speed of light}

inputs:
  phi:           {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  d_over_lambda: {above: 0, definition: diameter / wavelength, about: Diameter in wavelengths}
  diameter:      {unit: m, above: 0, usual: [0.2, 50], about: Diameter of the dish}
  frequency:     {unit: GHz, above: 0, max: 1000, usual: [10.7, 30], definition: c / wavelength / 1e9, about: Frequency}
  wavelength:    {unit: m, above: 0, usual: [0.0099, 0.029], definition: c / (frequency * 1e9), about: Wavelength}

rules:
  co-polar:
    title: Co-polar pattern
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    requires:
      - {when: d_over_lambda >= 20, ref: Validation, message: The antenna is too small for this pattern}
    segments:
      d_over_lambda > 100:
        segments:
          0 <= phi < phi_m:      g_max - 2.5e-3 * (d_over_lambda * phi)^2
          phi_m <= phi < phi_r:  g_1
          phi_r <= phi < 10:     29 - 25 * log10(phi)
          10 <= phi < phi_b:     34 - 30 * log10(phi)
          phi_b <= phi < 80:     -12
          80 <= phi < 120:       -7
          120 <= phi <= 180:     -12
      25 < d_over_lambda <= 100:
        segments:
          0 <= phi < phi_m:       g_max - 2.5e-3 * (d_over_lambda * phi)^2
          phi_m <= phi < phi_r:   g_1
          phi_r <= phi <= phi_b:  29 - 25 * log10(phi)
          phi_b < phi <= 80:      -9
          80 < phi <= 120:        -4
          120 < phi <= 180:       -9
      20 <= d_over_lambda <= 25:
        segments:
          0 <= phi < phi_m:       g_max - 2.5e-3 * (d_over_lambda * phi)^2
          phi_m <= phi < phi_r:   g_1
          phi_r <= phi <= phi_b:  29 - 25 * log10(phi)
          phi_b < phi <= 80:      -9
          80 < phi <= 180:        -5
    where:
      g_max:  7.7 + 20 * log10(d_over_lambda)
      phi_m:  20 / d_over_lambda * sqrt(g_max - g_1)
      g_1:    29 - 25 * log10(phi_r)
      phi_b:
        segments:
          d_over_lambda >= 100:  34.1
          d_over_lambda < 100:   33.1
      phi_r:
        segments:
          d_over_lambda >= 100:  15.85 * d_over_lambda^-0.6
          d_over_lambda < 100:   95 / d_over_lambda
    examples:
      # The page cuts its figures off, and does not round them.
      - {given: {diameter: 0.6, frequency: 11}, of: g_max, expect: 34.554, tolerance: 0.001, ref: Example}
      - {given: {diameter: 0.6, frequency: 11}, of: d_over_lambda, expect: 22.015, tolerance: 0.001, ref: Example}
      - {given: {diameter: 0.6, frequency: 11}, of: phi_m, expect: 4.205, tolerance: 0.001, ref: Example}
      - {given: {diameter: 0.6, frequency: 11}, of: phi_r, expect: 4.315, tolerance: 0.001, ref: Example}
      - {given: {diameter: 0.6, frequency: 11}, of: g_1, expect: 13.124, tolerance: 0.001, ref: Example}
      - {given: {diameter: 1, frequency: 11}, of: g_max, expect: 38.991, tolerance: 0.001, ref: Example}
      - {given: {diameter: 1, frequency: 11}, of: phi_m, expect: 2.457, tolerance: 0.001, ref: Example}
      - {given: {diameter: 1, frequency: 11}, of: phi_r, expect: 2.589, tolerance: 0.001, ref: Example}
      - {given: {diameter: 1, frequency: 11}, of: g_1, expect: 18.671, tolerance: 0.001, ref: Example}
      - {given: {diameter: 3, frequency: 11}, of: phi_m, expect: 0.790, tolerance: 0.001, ref: Example}
      - {given: {diameter: 3, frequency: 11}, of: phi_r, expect: 0.944, tolerance: 0.001, ref: Example}
      - {given: {diameter: 3, frequency: 11}, of: g_1, expect: 29.624, tolerance: 0.001, ref: Example}
      - {given: {diameter: 3, frequency: 11}, of: g_max, expect: 48.53, ref: Example}
      - {given: {diameter: 0.6, frequency: 11, phi: 0.5}, expect: 34.252}
      - {given: {diameter: 0.6, frequency: 11, phi: 4.3}, expect: 13.125}
      - {given: {diameter: 0.6, frequency: 11, phi: 15}, expect: -0.402}
      - {given: {diameter: 0.6, frequency: 11, phi: 56}, expect: -9.000}
      - {given: {diameter: 0.6, frequency: 11, phi: 130}, expect: -5.000}
      - {given: {diameter: 1, frequency: 11, phi: 0.36}, expect: 38.555}
      - {given: {diameter: 1, frequency: 11, phi: 2.5}, expect: 18.671}
      - {given: {diameter: 1, frequency: 11, phi: 12}, expect: 2.020}
      - {given: {diameter: 1, frequency: 11, phi: 56}, expect: -9.000}
      - {given: {diameter: 1, frequency: 11, phi: 100}, expect: -4.000}
      - {given: {diameter: 1, frequency: 11, phi: 150}, expect: -9.000}
      - {given: {diameter: 3, frequency: 11, phi: 0.18}, expect: 47.552}
      - {given: {diameter: 3, frequency: 11, phi: 0.88}, expect: 29.625}
      - {given: {diameter: 3, frequency: 11, phi: 3.9}, expect: 14.223}
      - {given: {diameter: 3, frequency: 11, phi: 21}, expect: -5.667}
      - {given: {diameter: 3, frequency: 11, phi: 57}, expect: -12.000}
      - {given: {diameter: 3, frequency: 11, phi: 80}, expect: -7.000}
      - {given: {diameter: 3, frequency: 11, phi: 120}, expect: -12.000}
    departures:
      - printed: 10 < phi < phi_b
        encoded: 10 <= phi < phi_b
        reason: No row has 10 deg, and those on both sides give 4 dBi there
      - printed: phi_r <= phi < phi_b in the last table
        encoded: phi_r <= phi <= phi_b
        reason: No row has phi_b, and the table before gives it to the slope
