# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APSREC411V01
  title: S.1528-0 non-GSO satellite pattern, recommends 1.3 for LEO (REC-1528)
  publisher: ITU Radiocommunication Bureau
  year: 2023
  service: Fixed-satellite
  pages: 3
  about: The Bureau chooses it for less than 35 wavelengths, at altitudes under 2000 km.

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
          0 <= phi <= psi_b:  g_max - 3 * (phi / psi_b)^1.5
          psi_b < phi <= Y:   g_max - 3 * (phi / psi_b)^2
          Y < phi <= Z:       g_max + l_s - 25 * log10(phi / Y)
          Z < phi <= 180:     0
      psi_b:          sqrt(1200) / d_over_lambda
      d_over_lambda:  10^((g_max - 7.7) / 20)
      l_s:            -6.75
      "Y":            1.5 * psi_b
      Z:              Y * 10^(0.04 * (g_max + l_s))
    segments:
      phi > Z:    max(g, 0)
      otherwise:  g
    examples:
      - {given: {g_max: 35, phi: 0.27}, expect: 34.770}
      - {given: {g_max: 35, phi: 1.9}, expect: 30.153}
      - {given: {g_max: 35, phi: 11}, expect: 10.982}
      - {given: {g_max: 35, phi: 88}, expect: 0.000}
    departures:
      - printed: G = MAX(G1, G2, G3, G4)
        encoded: max(g, 0) for phi > Z, where g is the first row that holds
        reason: The maximum is read as over the rows whose range holds. Only the last can overlap another, at a low gain

not_encoded:
  - {ref: Tables 1 and 2, reason: They say how the Bureau chooses among its four forms of S.1528}
