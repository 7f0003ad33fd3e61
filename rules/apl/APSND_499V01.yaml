# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: APSND_499V01
  title: Non-directional space station (ND-SPACE)
  publisher: ITU Radiocommunication Bureau
  year: 2007
  service: Space services
  pages: 69-70

inputs:
  phi:   {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  g_max: {unit: dBi, min: 0, max: 700, usual: [0, 80], about: Gain on the axis}

rules:
  co-polar:
    title: Co-polar pattern
    ref: Co-Polar Component
    kind: pattern
    unit: dBi
    segments:
      0 <= phi <= 180:  g_max
    examples:
      - {given: {g_max: 35, phi: 10}, expect: 35.00, ref: Example}

not_encoded:
  - {ref: Relative Gain, reason: "Only the absolute gain is given, so g_max is needed"}
