# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APERR_017V01
  title: Appendix 30 receiving earth station for digital BSS assignments, after BO.1213
  publisher: ITU Radiocommunication Bureau
  year: 2007
  service: Broadcasting-satellite
  pages: 42-43
  about: For interference from a terrestrial station at the edge of a service area, in all Regions.

constants:
  c: {value: 299792458, unit: m/s, ref: "APL-UM-001, 1.5", about: Speed of light}

inputs:
  phi:           {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max:         {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}
  d_over_lambda: {above: 0, definition: diameter / wavelength, about: Diameter in wavelengths}
  diameter:      {unit: m, above: 0, usual: [0.1, 15], about: Diameter of the dish}
  frequency:     {unit: GHz, above: 0, max: 1000, usual: [10.7, 12.75], definition: c / wavelength / 1e9, about: Frequency}
  wavelength:    {unit: m, above: 0, usual: [0.023, 0.029], definition: c / (frequency * 1e9), about: Wavelength}

cautions:
  - when: g_max > 20 * log10(pi * d_over_lambda) + 0.5
    message: g_max is more than an aperture of this size can have

rules:
  co-polar:
    title: Co-polar pattern
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    requires:
      - {when: g_max >= g_1, ref: Validation, message: The peak gain is under the first side lobe}
      - {when: phi_r >= phi_m, ref: Validation, message: The peak gain is so high for this size that the main lobe overlaps the side lobes}
    segments:
      0 <= phi < phi_m:      g_max - 2.5e-3 * (d_over_lambda * phi)^2
      phi_m <= phi < phi_r:  g_1
      phi_r <= phi <= 180:   max(29 - 25 * log10(phi), 0)
    where:
      phi_m:  20 / d_over_lambda * sqrt(g_max - g_1)
      phi_r:  95 / d_over_lambda
      g_1:    29 - 25 * log10(phi_r)
    examples:
      - {given: {g_max: 35.5, diameter: 0.6, frequency: 11.7}, of: phi_m, expect: 3.98, ref: Example}
      - {given: {g_max: 35.5, diameter: 0.6, frequency: 11.7}, of: phi_r, expect: 4.06, ref: Example}
      - {given: {g_max: 35.5, diameter: 0.6, frequency: 11.7}, of: d_over_lambda, expect: 23.42, ref: Example}
      - {given: {g_max: 35.5, diameter: 0.6, frequency: 11.7}, of: g_1, expect: 13.79, ref: Example}
      - {given: {g_max: 33.3, diameter: 0.45, frequency: 12.2}, of: phi_m, expect: 5.14, ref: Example}
      - {given: {g_max: 33.3, diameter: 0.45, frequency: 12.2}, of: phi_r, expect: 5.19, ref: Example}
      - {given: {g_max: 33.3, diameter: 0.45, frequency: 12.2}, of: d_over_lambda, expect: 18.31, ref: Example}
      - {given: {g_max: 33.3, diameter: 0.45, frequency: 12.2}, of: g_1, expect: 11.13, ref: Example}
      - {given: {g_max: 35.5, diameter: 0.6, frequency: 11.7, phi: 2.3}, expect: 28.248}
      - {given: {g_max: 35.5, diameter: 0.6, frequency: 11.7, phi: 4}, expect: 13.795}
      - {given: {g_max: 35.5, diameter: 0.6, frequency: 11.7, phi: 13}, expect: 1.151}
    departures:
      - printed: phi_r <= phi < 180
        encoded: phi_r <= phi <= 180
        reason: 180 deg would have no gain otherwise
