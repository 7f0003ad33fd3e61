# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: 47CFR25.204-2026
  title: E.i.r.p. of earth stations towards the horizon, in the United States
  publisher: FCC
  year: 2026
  service: Space services
  about: 47 CFR 25.204 as it stood on 6 October 2026. The limits hold in bands that are shared on equal terms with terrestrial services.

inputs:
  elevation: {unit: deg, min: -90, max: 90, about: "Elevation of the horizon, seen from the antenna; negative below the horizontal"}
  frequency: {unit: GHz, above: 0, max: 1000, usual: [0.1, 110], about: Transmit frequency}

rules:
  a:
    title: Limit from 1 to 15 GHz, except on vessels
    ref: (a)
    kind: limit
    unit: dBW/4kHz
    axis: elevation
    applies:
      - {when: 1 <= frequency <= 15, ref: (a)}
    segments:
      elevation <= 0:      40
      0 < elevation <= 5:  40 + 3 * elevation
      elevation > 5:       {unspecified: There is no limit above 5 deg, ref: (c)}
    examples:
      - {given: {elevation: -1, frequency: 1}, expect: 40.0}
      - {given: {elevation: 5, frequency: 15}, expect: 55.0}
      - {given: {elevation: 5.1}, expect: null}
    departures:
      - {printed: between 1 and 15 GHz, encoded: both ends are included, reason: (b) starts above 15 GHz}

  b:
    title: Limit above 15 GHz
    ref: (b)
    kind: limit
    unit: dBW/MHz
    axis: elevation
    applies:
      - {when: frequency > 15, ref: (b)}
    segments:
      elevation <= 0:      64
      0 < elevation <= 5:  64 + 3 * elevation
      elevation > 5:       {unspecified: There is no limit above 5 deg, ref: (c)}
    examples:
      - {given: {elevation: -1}, expect: 64.0}
      - {given: {elevation: 5}, expect: 79.0}
      - {given: {elevation: 5.1}, expect: null}

departures:
  - printed: bands that are shared on equal terms with terrestrial services
    encoded: every frequency in the range
    reason: The section does not list them; the table of allocations does

not_encoded:
  - {ref: (d), reason: Asks for the lowest power that serves}
  - {ref: (e), reason: "Power control during rain, and a cap on the e.i.r.p. at 13.77-13.78 GHz"}
  - {ref: (f), reason: "The least diameter, and the range of e.i.r.p., at 13.75-14 GHz"}
  - {ref: (g), reason: "Sends mobile phones that work through satellites to parts 22, 24 and 27"}
