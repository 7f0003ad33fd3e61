# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APEREC005V01
  title: M.694-0 pattern of ship earth stations (REC-694)
  publisher: ITU Radiocommunication Bureau
  year: 2018
  service: Mobile-satellite
  about: For dishes of 0.8 to 1.3 m at about 1500 to 1650 MHz.

inputs:
  phi:   {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max: {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}

cautions:
  - {when: g_max < 19.7 or g_max > 24.8, message: The dishes of M.694 have gains of 19.7 to 24.8 dBi}

rules:
  co-polar:
    title: Co-polar pattern
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    requires:
      - {when: phi_b >= phi_r, ref: Validation, message: The gain is so low that the first side lobe overlaps the back lobe}
      - {when: phi_r >= phi_m, ref: Validation, message: The gain is so high that the main lobe overlaps the side lobes}
    segments:
      0 <= phi < phi_m:      g_max - 2.5e-3 * (d_over_lambda * phi)^2
      phi_m <= phi < phi_r:  g_1
      phi_r <= phi < phi_b:  52 - 10 * log10(d_over_lambda) - 25 * log10(phi)
      phi_b <= phi <= 180:   0
    where:
      d_over_lambda:  10^((g_max - 7.7) / 20)
      g_1:            2 + 15 * log10(d_over_lambda)
      phi_m:          20 / d_over_lambda * sqrt(g_max - g_1)
      phi_r:          100 / d_over_lambda
      phi_b:          120 * (1 / d_over_lambda)^0.4
    examples:
      - {given: {g_max: 24.6}, of: phi_m, expect: 9.00, ref: APL-UM-001 page 21}
      - {given: {g_max: 24.6}, of: phi_r, expect: 14.29, ref: APL-UM-001 page 21}
      - {given: {g_max: 24.6}, of: phi_b, expect: 55.10, ref: APL-UM-001 page 21}
      - {given: {g_max: 24.6}, of: d_over_lambda, expect: 7.00, ref: APL-UM-001 page 21}
      - {given: {g_max: 24.6}, of: g_1, expect: 14.68, ref: APL-UM-001 page 21}
      - {given: {g_max: 19.7}, of: phi_m, expect: 14.82, ref: APL-UM-001 page 21}
      - {given: {g_max: 19.7}, of: phi_r, expect: 25.12, ref: APL-UM-001 page 21}
      - {given: {g_max: 19.7}, of: phi_b, expect: 69.05, ref: APL-UM-001 page 21}
      - {given: {g_max: 19.7}, of: d_over_lambda, expect: 3.98, ref: APL-UM-001 page 21}
      - {given: {g_max: 19.7}, of: g_1, expect: 11.00, ref: APL-UM-001 page 21}
      - {given: {g_max: 24.6, phi: 4.9}, expect: 21.660}
      - {given: {g_max: 24.6, phi: 12}, expect: 14.675}
      - {given: {g_max: 24.6, phi: 32}, expect: 5.921}
      - {given: {g_max: 24.6, phi: 110}, expect: 0.000}
    departures:
      - printed: only warnings when phi_b is less than phi_r, or phi_r less than phi_m
        encoded: phi_b >= phi_r and phi_r >= phi_m are required
        reason: Two rows would hold at once, and the sheet does not say which wins
