# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APEREC013V01
  title: S.465-5 earth-station pattern (REC-465-5)
  publisher: ITU Radiocommunication Bureau
  year: 2007
  service: Fixed-satellite
  pages: 36-37
  about: For stations coordinated after 1993, from 2 to about 30 GHz. The Bureau adds a main lobe.
  caution: The Recommendation has a later edition, S.465-6

inputs:
  phi:        {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max:      {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}
  efficiency: {above: 0, max: 1, usual: [0.1, 1], about: "Aperture efficiency; if unknown, 0.7 in the FSS Plan and 0.6 outside the Plans"}

rules:
  co-polar:
    title: Co-polar pattern
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    requires:
      - {when: phi_b >= phi_r, ref: Validation, message: The antenna is so small that the first side lobe overlaps the back lobe}
      - {when: g_max >= g_1, ref: Validation, message: The peak gain is under the first side lobe}
      - {when: phi_r >= phi_m, ref: Co-Polar Component, message: The peak gain is so high for this size that the main lobe overlaps the side lobes}
    segments:
      0 <= phi < phi_m:      g_max - 2.5e-3 * (d_over_lambda * phi)^2
      phi_m <= phi < phi_r:  g_1
      phi_r <= phi < phi_b:  32 - 25 * log10(phi)
      phi_b <= phi <= 180:   -10
    where:
      d_over_lambda:  sqrt(10^(g_max / 10) / (efficiency * pi^2))
      phi_m:          20 / d_over_lambda * sqrt(g_max - g_1)
      g_1:
        segments:
          d_over_lambda > 100:   32
          d_over_lambda <= 100:  -18 + 25 * log10(d_over_lambda)
      phi_r:
        segments:
          d_over_lambda > 100:   1
          d_over_lambda <= 100:  100 / d_over_lambda
      phi_b: 10^(42 / 25)
    examples:
      - {given: {g_max: 54.4, efficiency: 0.7}, of: phi_m, expect: 0.47, ref: Example}
      - {given: {g_max: 54.4, efficiency: 0.7}, of: phi_b, expect: 47.86, ref: Example}
      - {given: {g_max: 54.4, efficiency: 0.7}, of: d_over_lambda, expect: 199.66, ref: Example}
      - {given: {g_max: 34.4, efficiency: 0.7}, of: phi_m, expect: 4.47, ref: Example}
      - {given: {g_max: 34.4, efficiency: 0.7}, of: phi_r, expect: 5.01, ref: Example}
      - {given: {g_max: 34.4, efficiency: 0.7}, of: d_over_lambda, expect: 19.97, ref: Example}
      - {given: {g_max: 34.4, efficiency: 0.7}, of: g_1, expect: 14.51, ref: Example}
      - {given: {g_max: 54.4, efficiency: 0.7, phi: 0.13}, expect: 52.716}
      - {given: {g_max: 54.4, efficiency: 0.7, phi: 0.74}, expect: 32.000}
      - {given: {g_max: 54.4, efficiency: 0.7, phi: 1}, expect: 32.000}
      - {given: {g_max: 54.4, efficiency: 0.7, phi: 110}, expect: -10.000}
      - {given: {g_max: 34.4, efficiency: 0.65, phi: 19}, expect: 0.031}
    departures:
      - printed: no error when phi_r is less than phi_m
        encoded: phi_r >= phi_m is required
        reason: Two rows would hold at once, and the page does not say which wins
