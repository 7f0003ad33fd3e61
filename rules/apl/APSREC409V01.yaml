# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APSREC409V01
  title: S.1528-0 non-GSO satellite pattern, recommends 1.2 (REC-1528)
  publisher: ITU Radiocommunication Bureau
  year: 2023
  service: Fixed-satellite
  pages: 1
  about: With Ln = -15 dB and z = 1. The Bureau chooses it for 35 wavelengths or more, in any orbit.

inputs:
  phi:   {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max: {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}

rules:
  co-polar:
    title: Co-polar pattern
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    where:
      g:
        match: first
        segments:
          0 <= phi <= a * psi_b:         g_max - 3 * (phi / psi_b)^1.5
          a * psi_b < phi <= b * psi_b:  g_max - 15
          b * psi_b < phi <= Y:          g_max - 15 - 25 * log10(phi / b / psi_b)
          Y < phi <= 90:                 0
          90 < phi <= 180:               0.25 * g_max
      psi_b:          sqrt(1200) / d_over_lambda
      d_over_lambda:  10^((g_max - 7.7) / 20)
      a:              2.58
      b:              6.32
      "Y":            b * psi_b * 10^(0.04 * (g_max - 15))
    segments:
      phi > 90:   max(g, 0.25 * g_max)
      otherwise:  g
    examples:
      - {given: {g_max: 40, phi: 1.4}, expect: 33.552}
      - {given: {g_max: 40, phi: 3.7}, expect: 25.000}
      - {given: {g_max: 40, phi: 21}, expect: 10.077}
      - {given: {g_max: 40, phi: 73}, expect: 0.000}
      - {given: {g_max: 40, phi: 140}, expect: 10.000}
    departures:
      - printed: G = MAX(G1, G2, G3, G4, G5)
        encoded: max(g, 0.25 * g_max) for phi > 90, where g is the first row that holds
        reason: The maximum is read as over the rows whose range holds. Only the last can overlap another, at a low gain

not_encoded:
  - {ref: Tables 1 and 2, reason: They say how the Bureau chooses among its four forms of S.1528}
