# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: 47CFR25.208-2026
  title: Power flux-density (pfd) of space stations at the Earth's surface, in the United States
  publisher: FCC
  year: 2026
  service: Space services
  about: 47 CFR 25.208 as it stood on 6 October 2026. Unless a rule says otherwise, the pfd is that of free space.

inputs:
  elevation: {unit: deg, min: 0, max: 90, about: Angle of arrival above the horizontal plane}
  frequency: {unit: GHz, above: 0, max: 1000, usual: [0.1, 110], about: Frequency of the emission}
  orbit:     {type: choice, choices: [gso, ngso], about: "Orbit of the space station, geostationary or not"}
  rain_fade: {type: boolean, default: false, ref: (q)(2), about: The satellite has raised its power to make up for rain}

rules:
  a:
    title: Limit at 3650-4200 MHz
    ref: (a)
    kind: limit
    unit: dB(W/(m2*4kHz))
    axis: elevation
    applies:
      - {when: 3.65 <= frequency <= 4.2, ref: (a)}
    segments:
      0 <= elevation <= 5:   -152
      5 < elevation <= 25:   -152 + (elevation - 5) / 2
      25 < elevation <= 90:  -142
    examples:
      - {given: {elevation: 2}, expect: -152.00}
      - {given: {elevation: 15}, expect: -147.00}
      - {given: {elevation: 90}, expect: -142.00}

  b1:
    title: Limit at 10.7-11.7 GHz, in 4 kHz
    ref: (b)(1)
    kind: limit
    unit: dB(W/(m2*4kHz))
    axis: elevation
    applies:
      - when: >-
          (orbit == 'gso' and (10.95 <= frequency <= 11.2 or 11.45 <= frequency <= 11.7))
          or (orbit == 'ngso' and 10.7 <= frequency <= 11.7)
        ref: (b)
    segments:
      0 <= elevation <= 5:   -150
      5 < elevation <= 25:   -150 + (elevation - 5) / 2
      25 < elevation <= 90:  -140
    examples:
      - {given: {elevation: 2}, expect: -150.00}
      - {given: {elevation: 15}, expect: -145.00}
      - {given: {elevation: 90}, expect: -140.00}

  b2:
    title: Limit at 10.7-11.7 GHz, in 1 MHz
    ref: (b)(2)
    kind: limit
    unit: dB(W/(m2*MHz))
    axis: elevation
    applies:
      - when: >-
          (orbit == 'gso' and (10.95 <= frequency <= 11.2 or 11.45 <= frequency <= 11.7))
          or (orbit == 'ngso' and 10.7 <= frequency <= 11.7)
        ref: (b)
    segments:
      0 <= elevation <= 5:   -126
      5 < elevation <= 25:   -126 + (elevation - 5) / 2
      25 < elevation <= 90:  -116
    examples:
      - {given: {elevation: 2}, expect: -126.00}
      - {given: {elevation: 15}, expect: -121.00}
      - {given: {elevation: 90}, expect: -116.00}

  c:
    title: Limit at 17.7-19.7, 22.55-23.55 and 24.45-24.75 GHz
    ref: (c)
    kind: limit
    unit: dB(W/(m2*MHz))
    axis: elevation
    applies:
      - when: >-
          (orbit == 'gso' and 17.7 <= frequency <= 19.7)
          or 22.55 <= frequency <= 23.55 or 24.45 <= frequency <= 24.75
        ref: (c)
    segments:
      0 <= elevation <= 5:   -115
      5 < elevation <= 25:   -115 + 0.5 * (elevation - 5)
      25 < elevation <= 90:  -105
    examples:
      - {given: {elevation: 2}, expect: -115.00}
      - {given: {elevation: 15}, expect: -110.00}
      - {given: {elevation: 90}, expect: -105.00}
    departures:
      - {printed: d for the angle in the words of (c)(2), encoded: elevation, reason: It is the delta of the formula}

  d:
    title: Limit across the whole of 18.6-18.8 GHz
    ref: (d)
    kind: limit
    unit: dB(W/(m2*200MHz))
    axis: elevation
    applies:
      - {when: 18.6 <= frequency <= 18.8, ref: (d)}
    segments:
      0 <= elevation <= 90:  -95
    examples:
      - {given: {elevation: 90}, expect: -95.00}

  n-4khz:
    title: Limit at 6825-7075 MHz, in 4 kHz
    ref: (n)
    kind: limit
    unit: dB(W/(m2*4kHz))
    axis: elevation
    applies:
      - {when: 6.825 <= frequency <= 7.075, ref: (n)}
    segments:
      0 <= elevation <= 5:   -154
      5 < elevation <= 25:   -154 + 0.5 * (elevation - 5)
      25 < elevation <= 90:  -144
    examples:
      - {given: {elevation: 2}, expect: -154.00}
      - {given: {elevation: 15}, expect: -149.00}
      - {given: {elevation: 90}, expect: -144.00}

  n-1mhz:
    title: Limit at 6700-7075 MHz, in 1 MHz
    ref: (n)
    kind: limit
    unit: dB(W/(m2*MHz))
    axis: elevation
    applies:
      - {when: 6.7 <= frequency <= 7.075, ref: (n)}
    columns:                        [0 <= elevation <= 5, 5 < elevation <= 25,          25 < elevation <= 90]
    segments:
      6.7 <= frequency <= 6.825:    [-137,                -137 + 0.5 * (elevation - 5), -127]
      6.825 < frequency <= 7.075:   [-134,                -134 + 0.5 * (elevation - 5), -124]
    examples:
      - {given: {frequency: 6.7, elevation: 2}, expect: -137.00}
      - {given: {frequency: 6.825, elevation: 15}, expect: -132.00}
      - {given: {frequency: 6.8, elevation: 90}, expect: -127.00}
      - {given: {frequency: 6.9, elevation: 2}, expect: -134.00}
      - {given: {frequency: 6.9, elevation: 15}, expect: -129.00}
      - {given: {frequency: 7.075, elevation: 90}, expect: -124.00}
    departures:
      - {printed: both bands include 6825 MHz, encoded: the first row holds there, reason: It is the stricter}

  o:
    title: Limit at 12.2-12.7 GHz for non-GSO satellites, into a working MVDDS receiver
    ref: (o)
    kind: limit
    unit: dB(W/(m2*4kHz))
    axis: elevation
    applies:
      - {when: 12.2 <= frequency <= 12.7, ref: (o)}
      - {when: orbit == 'ngso', ref: (o)}
    segments:
      0 <= elevation <= 2:  -158
      2 < elevation <= 5:   -158 + 3.33 * (elevation - 2)
      elevation > 5:        {unspecified: The limit is for low angles only}
    examples:
      - {given: {elevation: 1}, expect: -158.00}
      - {given: {elevation: 3}, expect: -154.67}
      - {given: {elevation: 6}, expect: null}

  p:
    title: Limit at 25.25-27.5 GHz for the Earth exploration and inter-satellite services
    ref: (p)
    kind: limit
    unit: dB(W/(m2*MHz))
    axis: elevation
    applies:
      - {when: 25.25 <= frequency <= 27.5, ref: (p)}
    segments:
      0 <= elevation <= 5:   -115
      5 < elevation <= 25:   -115 + 0.5 * (elevation - 5)
      25 < elevation <= 90:  -105
    examples:
      - {given: {elevation: 2}, expect: -115.00}
      - {given: {elevation: 15}, expect: -110.00}
      - {given: {elevation: 90}, expect: -105.00}
    departures:
      - printed: -115 + 0.5(-5)
        encoded: -115 + 0.5 * (elevation - 5)
        reason: The delta has dropped out. With it, the row joins those on either side
      - printed: 25.5-27 GHz for Earth exploration, and 25.25-27.5 GHz between satellites
        encoded: the wider band for both
        reason: It holds the narrower, and the limit is the same

  q1:
    title: Limit at 37.5-40 GHz for GSO satellites, in free space
    ref: (q)(1)
    kind: limit
    unit: dB(W/(m2*MHz))
    axis: elevation
    applies:
      - {when: 37.5 <= frequency <= 40.0, ref: (q)}
      - {when: orbit == 'gso', ref: (q)}
      - {when: not rain_fade, ref: (q)(1)}
    segments:
      0 <= elevation <= 5:   -139
      5 < elevation <= 20:   -139 + 4 / 3 * (elevation - 5)
      20 < elevation <= 25:  -119 + 0.4 * (elevation - 20)
      25 < elevation <= 90:  -117
    examples:
      - {given: {elevation: 2}, expect: -139.00}
      - {given: {elevation: 12}, expect: -129.67}
      - {given: {elevation: 22}, expect: -118.20}
      - {given: {elevation: 90}, expect: -117.00}

  q2:
    title: Limit at 37.5-40 GHz for GSO satellites, during rain
    ref: (q)(2)
    kind: limit
    unit: dB(W/(m2*MHz))
    axis: elevation
    applies:
      - {when: 37.5 <= frequency <= 40.0, ref: (q)}
      - {when: orbit == 'gso', ref: (q)}
      - {when: rain_fade, ref: (q)(2)}
    segments:
      0 <= elevation <= 5:   -127
      5 < elevation <= 20:   -127 + 4 / 3 * (elevation - 5)
      20 < elevation <= 25:  -107 + 0.4 * (elevation - 20)
      25 < elevation <= 90:  -105
    examples:
      - {given: {elevation: 2}, expect: -127.00}
      - {given: {elevation: 12}, expect: -117.67}
      - {given: {elevation: 22}, expect: -106.20}
      - {given: {elevation: 90}, expect: -105.00}

  r1:
    title: Limit at 37.5-40 GHz for non-GSO satellites, in free space
    ref: (r)(1)
    kind: limit
    unit: dB(W/(m2*MHz))
    axis: elevation
    applies:
      - {when: 37.5 <= frequency <= 40.0, ref: (r)}
      - {when: orbit == 'ngso', ref: (r)}
      - {when: not rain_fade, ref: (r)(1)}
    segments:
      0 <= elevation <= 5:   -132
      5 < elevation <= 25:   -132 + 0.75 * (elevation - 5)
      25 < elevation <= 90:  -117
    examples:
      - {given: {elevation: 2}, expect: -132.00}
      - {given: {elevation: 15}, expect: -124.50}
      - {given: {elevation: 90}, expect: -117.00}

  r2:
    title: Limit at 37.5-40 GHz for non-GSO satellites, during rain
    ref: (r)(2)
    kind: limit
    unit: dB(W/(m2*MHz))
    axis: elevation
    applies:
      - {when: 37.5 <= frequency <= 40.0, ref: (r)}
      - {when: orbit == 'ngso', ref: (r)}
      - {when: rain_fade, ref: (r)(2)}
    segments:
      0 <= elevation <= 5:   -120
      5 < elevation <= 25:   -120 + 0.75 * (elevation - 5)
      25 < elevation <= 90:  -105
    examples:
      - {given: {elevation: 2}, expect: -120.00}
      - {given: {elevation: 15}, expect: -112.50}
      - {given: {elevation: 90}, expect: -105.00}

  s:
    title: Limit at 40-40.5 GHz
    ref: (s)
    kind: limit
    unit: dB(W/(m2*MHz))
    axis: elevation
    applies:
      - {when: 40.0 <= frequency <= 40.5, ref: (s)}
    segments:
      0 <= elevation <= 5:   -115
      5 < elevation <= 25:   -115 + 0.5 * (elevation - 5)
      25 < elevation <= 90:  -105
    examples:
      - {given: {elevation: 2}, expect: -115.00}
      - {given: {elevation: 15}, expect: -110.00}
      - {given: {elevation: 90}, expect: -105.00}

  t:
    title: Limit at 40.5-42 GHz for non-GSO satellites
    ref: (t)
    kind: limit
    unit: dB(W/(m2*MHz))
    axis: elevation
    applies:
      - {when: 40.5 <= frequency <= 42.0, ref: (t)}
      - {when: orbit == 'ngso', ref: (t)}
    segments:
      0 <= elevation <= 5:   -115
      5 < elevation <= 25:   -115 + 0.5 * (elevation - 5)
      25 < elevation <= 90:  -105
    examples:
      - {given: {elevation: 2}, expect: -115.00}
      - {given: {elevation: 15}, expect: -110.00}
      - {given: {elevation: 90}, expect: -105.00}

  u:
    title: Limit at 40.5-42 GHz for GSO satellites
    ref: (u)
    kind: limit
    unit: dB(W/(m2*MHz))
    axis: elevation
    applies:
      - {when: 40.5 <= frequency <= 42.0, ref: (u)}
      - {when: orbit == 'gso', ref: (u)}
    segments:
      0 <= elevation <= 5:   -120
      5 < elevation <= 15:   -120 + (elevation - 5)
      15 < elevation <= 25:  -110 + 0.5 * (elevation - 15)
      25 < elevation <= 90:  -105
    examples:
      - {given: {elevation: 2}, expect: -120.00}
      - {given: {elevation: 10}, expect: -115.00}
      - {given: {elevation: 20}, expect: -107.50}
      - {given: {elevation: 90}, expect: -105.00}

  v1:
    title: Limit at 2496-2500 MHz for non-GSO satellites, in 4 kHz
    ref: (v)(1)
    kind: limit
    unit: dB(W/(m2*4kHz))
    axis: elevation
    applies:
      - {when: 2.496 <= frequency <= 2.5, ref: (v)}
      - {when: orbit == 'ngso', ref: (v)}
    segments:
      0 <= elevation <= 5:   -144
      5 < elevation <= 25:   -144 + 0.65 * (elevation - 5)
      25 < elevation <= 90:  -131
    examples:
      - {given: {elevation: 2}, expect: -144.00}
      - {given: {elevation: 15}, expect: -137.50}
      - {given: {elevation: 90}, expect: -131.00}

  v2:
    title: Limit at 2496-2500 MHz for non-GSO satellites, in 1 MHz
    ref: (v)(2)
    kind: limit
    unit: dB(W/(m2*MHz))
    axis: elevation
    applies:
      - {when: 2.496 <= frequency <= 2.5, ref: (v)}
      - {when: orbit == 'ngso', ref: (v)}
    segments:
      0 <= elevation <= 5:   -126
      5 < elevation <= 25:   -126 + 0.65 * (elevation - 5)
      25 < elevation <= 90:  -113
    examples:
      - {given: {elevation: 2}, expect: -126.00}
      - {given: {elevation: 15}, expect: -119.50}
      - {given: {elevation: 90}, expect: -113.00}

departures:
  - printed: (b) sets the lower of two limits, which are in different bandwidths
    encoded: a rule for each, and both must be met
    reason: Which is the lower depends on the spectrum of the emission
  - printed: (b), (n), (o) and (p) name a radio service
    encoded: the band and the orbit alone choose the rule
    reason: The service is not an input

not_encoded:
  - {ref: "(d), last sentence", reason: "Allows 3 dB more for 5 % of the time. Levels by angle say nothing of time, so none is excused"}
  - {ref: (e) to (m), reason: Reserved}
  - {ref: Notes to (q) and (r), reason: Leave it to a later rulemaking when the limits for rain may be used}
  - {ref: (w), reason: "Limits the field strength of a whole constellation that serves mobile phones, in bands that it names without their edges"}
