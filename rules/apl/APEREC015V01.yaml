# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APEREC015V01
  title: S.580-6 earth-station pattern, that of Appendix 30B since WRC-03 (REC-580-6)
  publisher: ITU Radiocommunication Bureau
  year: 2007
  service: Fixed-satellite
  pages: 40-41
  about: The Bureau adds a main lobe, far side lobes and small antennas.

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
    segments:
      d_over_lambda >= 50:
        segments:
          0 <= phi < phi_m:       g_max - 2.5e-3 * (d_over_lambda * phi)^2
          phi_m <= phi < phi_r:   g_1
          phi_r <= phi <= 19.95:  29 - 25 * log10(phi)
          19.95 < phi < phi_b:    min(-3.5, 32 - 25 * log10(phi))
          phi_b <= phi <= 180:    -10
      d_over_lambda < 50:
        segments:
          0 <= phi < phi_m:      g_max - 2.5e-3 * (d_over_lambda * phi)^2
          phi_m <= phi < phi_r:  g_1
          phi_r <= phi < phi_b:  52 - 10 * log10(d_over_lambda) - 25 * log10(phi)
          phi_b <= phi <= 180:   10 - 10 * log10(d_over_lambda)
    where:
      d_over_lambda:  sqrt(10^(g_max / 10) / (efficiency * pi^2))
      phi_m:          20 / d_over_lambda * sqrt(g_max - g_1)
      g_1:
        segments:
          d_over_lambda < 50:         2 + 15 * log10(d_over_lambda)
          50 <= d_over_lambda < 100:  -21 + 25 * log10(d_over_lambda)
          100 <= d_over_lambda:       -1 + 15 * log10(d_over_lambda)
      phi_r:
        segments:
          d_over_lambda >= 100:  15.85 * d_over_lambda^-0.6
          d_over_lambda < 100:   100 / d_over_lambda
      phi_b: 10^(42 / 25)
    examples:
      - {given: {g_max: 54.4, efficiency: 0.7}, of: phi_m, expect: 0.46, ref: Example}
      - {given: {g_max: 54.4, efficiency: 0.7}, of: phi_r, expect: 0.66, ref: Example}
      - {given: {g_max: 54.4, efficiency: 0.7}, of: phi_b, expect: 47.86, ref: Example}
      - {given: {g_max: 54.4, efficiency: 0.7}, of: d_over_lambda, expect: 199.66, ref: Example}
      - {given: {g_max: 44, efficiency: 0.7}, of: phi_m, expect: 1.50, ref: Example}
      - {given: {g_max: 44, efficiency: 0.7}, of: phi_r, expect: 1.66, ref: Example}
      - {given: {g_max: 44, efficiency: 0.7}, of: d_over_lambda, expect: 60.30, ref: Example}
      - {given: {g_max: 44, efficiency: 0.7}, of: g_1, expect: 23.5, ref: Example}
      - {given: {g_max: 54.4, efficiency: 0.7, phi: 0.13}, expect: 52.716}
      - {given: {g_max: 54.4, efficiency: 0.7, phi: 0.57}, expect: 33.505}
      - {given: {g_max: 54.4, efficiency: 0.7, phi: 5.1}, expect: 11.311}
      - {given: {g_max: 54.4, efficiency: 0.7, phi: 24}, expect: -3.500}
      - {given: {g_max: 54.4, efficiency: 0.7, phi: 110}, expect: -10.000}
      - {given: {g_max: 44, efficiency: 0.7, phi: 24}, expect: -3.500}
      - {given: {g_max: 34.4, efficiency: 0.65, phi: 0.44}, expect: 34.192}
      - {given: {g_max: 34.4, efficiency: 0.65, phi: 4.2}, expect: 21.746}
      - {given: {g_max: 34.4, efficiency: 0.65, phi: 19}, expect: 6.867}
      - {given: {g_max: 34.4, efficiency: 0.65, phi: 110}, expect: -3.164}
    departures:
      - printed: G1 = 33. in the first example
        encoded: the formula, which gives 33.50
        reason: The example's plot has 33.5
