# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APERR_019V01
  title: Article 22 receiving earth station, for the epfd at 3700-4200 MHz (Table 22-1E)
  publisher: ITU Radiocommunication Bureau
  year: 2007
  service: Fixed-satellite
  pages: 46-47
  about: The gain drops in a step at phi_r.

constants:
  c: {value: 299792458, unit: m/s, ref: "APL-UM-001, 1.5", about: Speed of light}

inputs:
  phi:           {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  d_over_lambda: {above: 0, definition: diameter / wavelength, about: Diameter in wavelengths}
  diameter:      {unit: m, above: 0, usual: [0.5, 50], about: Diameter of the dish}
  frequency:     {unit: GHz, above: 0, max: 1000, usual: [3.7, 4.2], definition: c / wavelength / 1e9, about: Frequency}
  wavelength:    {unit: m, above: 0, usual: [0.071, 0.082], definition: c / (frequency * 1e9), about: Wavelength}

rules:
  co-polar:
    title: Co-polar pattern
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    requires:
      - {when: phi_b >= phi_r, ref: Validation, message: The antenna is so small that the first side lobe overlaps the back lobe}
    segments:
      d_over_lambda >= 42:
        segments:
          0 <= phi < phi_m:       g_max - 2.5e-3 * (d_over_lambda * phi)^2
          phi_m <= phi < phi_r:   g_1
          phi_r <= phi <= 19.95:  29 - 25 * log10(phi)
          19.95 < phi < phi_b:    min(-3.5, 32 - 25 * log10(phi))
          phi_b <= phi <= 180:    -10
      d_over_lambda < 42:
        segments:
          0 <= phi < phi_m:      g_max - 2.5e-3 * (d_over_lambda * phi)^2
          phi_m <= phi < phi_r:  g_1
          phi_r <= phi < phi_b:  32 - 25 * log10(phi)
          phi_b <= phi <= 180:   -10
    where:
      g_max:  7.7 + 20 * log10(d_over_lambda)
      phi_m:  20 / d_over_lambda * sqrt(g_max - g_1)
      g_1:    2 + 15 * log10(d_over_lambda)
      phi_r:
        segments:
          d_over_lambda >= 100:  15.85 * d_over_lambda^-0.6
          d_over_lambda < 100:   100 / d_over_lambda
      phi_b: 48
    examples:
      # The page cuts its figures off, and does not round them.
      - {given: {diameter: 1.8, frequency: 4}, of: g_max, expect: 35.310, tolerance: 0.001, ref: Example}
      - {given: {diameter: 1.8, frequency: 4}, of: d_over_lambda, expect: 24.016, tolerance: 0.001, ref: Example}
      - {given: {diameter: 1.8, frequency: 4}, of: phi_m, expect: 2.956, tolerance: 0.001, ref: Example}
      - {given: {diameter: 1.8, frequency: 4}, of: phi_r, expect: 4.163, tolerance: 0.001, ref: Example}
      - {given: {diameter: 1.8, frequency: 4}, of: g_1, expect: 22.707, tolerance: 0.001, ref: Example}
      - {given: {diameter: 4.5, frequency: 4}, of: g_max, expect: 43.269, tolerance: 0.001, ref: Example}
      - {given: {diameter: 4.5, frequency: 4}, of: phi_m, expect: 1.272, tolerance: 0.001, ref: Example}
      - {given: {diameter: 4.5, frequency: 4}, of: phi_r, expect: 1.665, tolerance: 0.001, ref: Example}
      - {given: {diameter: 4.5, frequency: 4}, of: g_1, expect: 28.676, tolerance: 0.001, ref: Example}
      - {given: {diameter: 10, frequency: 4}, of: g_max, expect: 50.204, tolerance: 0.001, ref: Example}
      - {given: {diameter: 10, frequency: 4}, of: phi_m, expect: 0.605, tolerance: 0.001, ref: Example}
      - {given: {diameter: 10, frequency: 4}, of: phi_r, expect: 0.841, tolerance: 0.001, ref: Example}
      - {given: {diameter: 10, frequency: 4}, of: g_1, expect: 33.878, tolerance: 0.001, ref: Example}
      - {given: {diameter: 1.8, frequency: 4, phi: 0.4}, expect: 35.080}
      - {given: {diameter: 1.8, frequency: 4, phi: 3.6}, expect: 22.708}
      - {given: {diameter: 1.8, frequency: 4, phi: 18}, expect: 0.618}
      - {given: {diameter: 1.8, frequency: 4, phi: 48}, expect: -10.000}
      - {given: {diameter: 4.5, frequency: 4, phi: 0.24}, expect: 42.750}
      - {given: {diameter: 4.5, frequency: 4, phi: 1.5}, expect: 28.677}
      - {given: {diameter: 4.5, frequency: 4, phi: 7.4}, expect: 7.269}
      - {given: {diameter: 4.5, frequency: 4, phi: 24}, expect: -3.500}
      - {given: {diameter: 4.5, frequency: 4, phi: 48}, expect: -10.000}
      - {given: {diameter: 10, frequency: 3.8, phi: 24}, expect: -3.500}
