# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APSREC408V01
  title: S.672-4 GSO space station with side lobes at -20 dB (REC-672)
  publisher: ITU Radiocommunication Bureau
  year: 2007
  service: Fixed-satellite
  pages: 67-68
  about: For a circular beam from one feed, as in Tables 22-2 and 22-3 of Article 22.

inputs:
  phi:   {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max: {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}
  phi_0: {unit: deg, above: 0, max: 180, usual: [0.05, 18], about: Half-power beamwidth in the direction of interest}

rules:
  co-polar:
    title: Co-polar pattern
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    where:
      g:
        segments:
          0 <= phi / phi_0 <= a / 2:     g_max - 12 * (phi / phi_0)^2
          a / 2 < phi / phi_0 <= b / 2:  g_max + l_s
          b / 2 < phi / phi_0:           g_max + l_s + 20 - 25 * log10(2 * phi / phi_0)
      l_s:  -20
      a:    2.58
      b:    6.32
    formula: max(g, 0)
    examples:
      - {given: {g_max: 38, phi_0: 2, phi: 1.6}, expect: 30.320}
      - {given: {g_max: 38, phi_0: 2, phi: 4.4}, expect: 18.000}
      - {given: {g_max: 38, phi_0: 2, phi: 17}, expect: 7.239}

departures:
  - printed: no floor among the formulas
    encoded: max(g, 0)
    reason: Section 3.5 of the manual stops an absolute gain at 0 dBi, as the plot does

not_encoded:
  - {ref: Relative Gain, reason: "Only the absolute gain is given, so g_max is needed"}
