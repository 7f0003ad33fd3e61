# yaml-language-server: $schema=../schemas/rules.schema.json
# The made-up specification in orbita.txt, as a rule file.
format: 1
document:
  id: ORBITA-1
  title: Off-axis emissions of terminals on the Orbita network

inputs:
  phi:       {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  frequency: {unit: GHz, above: 0, about: Transmit frequency}
  stations:  {type: integer, min: 1, default: 1, ref: Note 1, about: Terminals sending at once}

rules:
  limit:
    title: Off-axis limit
    ref: clause 2
    kind: limit
    unit: dBW/40kHz
    applies:
      - {when: 14 <= frequency <= 14.5, ref: clause 1}
    segments:
      phi < 2.5:        {unspecified: The table starts at 2.5 deg}
      2.5 <= phi <= 7:  33 - 25 * log10(phi)
      7 < phi <= 9.2:   12
      9.2 < phi <= 48:  36 - 25 * log10(phi)
      48 < phi <= 180:  -6
    adjustments:
      - {ref: Note 1, subtract: 10 * log10(stations)}
    examples:
      - {given: {phi: 2}, expect: null}
      - {given: {phi: 5}, expect: 15.53}
      - {given: {phi: 8}, expect: 12.00}
      - {given: {phi: 90, stations: 10}, expect: -16.00}

not_encoded:
  - {ref: Note 2, reason: Advice only}
