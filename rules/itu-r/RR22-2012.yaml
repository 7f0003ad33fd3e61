# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: RR22-2012
  title: "Radio Regulations, Article 22: epfd of non-GSO systems, and off-axis e.i.r.p. of earth stations"
  publisher: ITU
  year: 2012
  service: Space services
  caution: >-
    This is Article 22 in the edition of 2012. Later conferences have amended it, so check the
    current Radio Regulations before relying on it.

inputs:
  percent:        {unit: "%", min: 0, max: 100, about: Percentage of time for which the level may not be exceeded}
  diameter:       {unit: m, above: 0, usual: [0.05, 50], about: Diameter of the reference antenna that receives}
  frequency:      {unit: GHz, above: 0, max: 1000, usual: [0.1, 110], about: Frequency of the emission}
  latitude:       {unit: deg, min: -90, max: 90, default: 0, about: Latitude of the station that receives}
  link:           {type: choice, choices: [down, up, inter-satellite], about: "Path of the epfd: to the Earth, from it, or between satellites"}
  phi:            {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  elevation:      {unit: deg, min: 0, max: 90, default: 90, about: Elevation towards the GSO}
  stations:       {type: integer, min: 1, default: 1, ref: "22.35", about: "N, stations sending at once in 40 kHz"}
  emission:
    type: choice
    choices: [other, scpc-fm, scpc-psk, fm-tv, fm-tv-unmodulated]
    default: other
    about: "Kind of carrier, as in S.524; only FM-TV has limits of its own here"
  energy_dispersal: {type: boolean, default: true, ref: "22.27", about: An FM-TV carrier has energy dispersal}
  telecommand:    {type: boolean, default: false, ref: "22.31", about: Telecommand or ranging carrier in normal operation}
  legacy_antenna: {type: boolean, default: false, ref: "22.30", about: "Antenna in service, or ready for it, before 2 June 2000"}
  legacy_network: {type: boolean, default: false, ref: "22.30", about: Network filed for coordination or notification before 2 June 2000}
  rain_fade:      {type: boolean, default: false, ref: "22.37", about: Uplink power control is making up for rain}
  peak_allowance: {type: boolean, default: false, ref: "22.36", about: The allowance for side-lobe peaks is claimed}
  peak_allowance_from: {unit: deg, min: 0, max: 180, default: 0, ref: "22.36", about: Angle from which that allowance counts}

where:
  bands_1a: {formula: 10.7 <= frequency <= 11.7 or 11.7 <= frequency <= 12.2 or 12.2 <= frequency <= 12.5 or 12.5 <= frequency <= 12.75, ref: Table 22-1A}
  bands_1d: {formula: 11.7 <= frequency <= 12.5 or 12.5 <= frequency <= 12.75 or 12.2 <= frequency <= 12.7, ref: Table 22-1D}
  ku_band:  {formula: 12.75 <= frequency <= 13.25 or 13.75 <= frequency <= 14 or 14 <= frequency <= 14.5, ref: "22.29"}
  fm_tv:    {formula: "emission in ('fm-tv', 'fm-tv-unmodulated')", ref: "22.27"}

rules:
  table-1a:
    title: Downlink epfd at 10.7-12.75 GHz, into FSS antennas
    ref: Table 22-1A
    about: For a dish over 60 cm the curve is capped by table-1a-latitude beyond 57.5 deg of latitude.
    kind: limit
    unit: dB(W/(m2*40kHz))
    axis: percent
    applies:
      - {when: link == 'down', ref: Table 22-1A}
      - {when: bands_1a, ref: Table 22-1A}
    segments:
      diameter > 0.6: {formula: "min(curve, highest)", ref: 22.5C.4}
      otherwise: curve
    where:
      highest: {rule: table-1a-latitude}
      curve:
        segments:
          diameter == 0.6:  dish_60cm
          diameter == 1.2:  dish_1_2m
          diameter == 3:    dish_3m
          diameter == 10:   dish_10m
          otherwise:        {unspecified: The table has no curve for this diameter}
      dish_60cm:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,      -175.4]
            - [90,     -174]
            - [99,     -170.8]
            - [99.73,  -165.3]
            - [99.991, -160.4]
            - [99.997, -160]
            - [100,    -160]
      dish_1_2m:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,       -181.9]
            - [99.5,    -178.4]
            - [99.74,   -173.4]
            - [99.857,  -173]
            - [99.954,  -164]
            - [99.984,  -161.6]
            - [99.991,  -161.4]
            - [99.997,  -160.8]
            - [99.997,  -160.5]
            - [99.9993, -160]
            - [100,     -160]
      dish_3m:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,      -190.45]
            - [90,     -189.45]
            - [99.5,   -187.45]
            - [99.7,   -182.4]
            - [99.855, -182]
            - [99.971, -168]
            - [99.988, -164]
            - [99.995, -162]
            - [99.999, -160]
            - [100,    -160]
      dish_10m:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,      -195.45]
            - [99,     -195.45]
            - [99.65,  -190]
            - [99.71,  -190]
            - [99.99,  -172.5]
            - [99.998, -160]
            - [100,    -160]
    examples:
      - {given: {diameter: 1.2, percent: 100, latitude: 70}, expect: -165.300}
      - {given: {diameter: 0.6, percent: 45}, expect: -175.037}
      - {given: {diameter: 1.2, percent: 50}, expect: -181.442}
      - {given: {diameter: 3, percent: 45}, expect: -190.190}
      - {given: {diameter: 10, percent: 99.325}, expect: -193.410}
      - {given: {diameter: 4, percent: 100}, expect: null}

  table-1a-latitude:
    title: Highest downlink epfd at 10.7-12.75 GHz by latitude, into FSS antennas
    ref: 22.5C.4
    kind: limit
    unit: dB(W/(m2*40kHz))
    axis: latitude
    applies:
      - {when: link == 'down', ref: Table 22-1A}
      - {when: bands_1a, ref: Table 22-1A}
      - {when: diameter > 0.6, ref: 22.5C.4}
    segments:
      abs(latitude) <= 57.5:          -160
      57.5 < abs(latitude) <= 63.75:  -160 + 3.4 * (57.5 - abs(latitude)) / 4
      63.75 < abs(latitude):          -165.3
    examples:
      - {given: {latitude: 0}, expect: -160.000}
      - {given: {latitude: -63.75}, expect: -165.3125}
      - {given: {latitude: 64}, expect: -165.300}
    departures:
      - printed: 0 < |Latitude| in the first row
        encoded: abs(latitude) <= 57.5
        reason: Nothing suggests that the equator is exempt

  table-1b-40khz:
    title: Downlink epfd at 17.8-18.6 GHz, in 40 kHz
    ref: Table 22-1B
    kind: limit
    unit: dB(W/(m2*40kHz))
    axis: percent
    applies:
      - {when: link == 'down', ref: Table 22-1B}
      - {when: 17.8 <= frequency <= 18.6, ref: Table 22-1B}
    segments:
      diameter == 1:  dish_1m
      diameter == 2:  dish_2m
      diameter == 5:  dish_5m
      otherwise:      {unspecified: The table has no curve for this diameter}
    where:
      dish_1m:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,      -175.4]
            - [90,     -175.4]
            - [99,     -172.5]
            - [99.714, -167]
            - [99.971, -164]
            - [100,    -164]
      dish_2m:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,      -178.4]
            - [99.4,   -178.4]
            - [99.9,   -171.4]
            - [99.913, -170.5]
            - [99.971, -166]
            - [99.977, -164]
            - [100,    -164]
      dish_5m:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,      -185.4]
            - [99.8,   -185.4]
            - [99.8,   -180]
            - [99.943, -180]
            - [99.943, -172]
            - [99.998, -164]
            - [100,    -164]
    examples:
      - {given: {diameter: 1, percent: 94.5}, expect: -174.647}
      - {given: {diameter: 2, percent: 99.65}, expect: -176.294}
      - {given: {diameter: 5, percent: 99.971}, expect: -170.386}
      - {given: {diameter: 4, percent: 100}, expect: null}

  table-1b-1mhz:
    title: Downlink epfd at 17.8-18.6 GHz, in 1 MHz
    ref: Table 22-1B
    kind: limit
    unit: dB(W/(m2*MHz))
    axis: percent
    applies:
      - {when: link == 'down', ref: Table 22-1B}
      - {when: 17.8 <= frequency <= 18.6, ref: Table 22-1B}
    segments:
      diameter == 1:  dish_1m
      diameter == 2:  dish_2m
      diameter == 5:  dish_5m
      otherwise:      {unspecified: The table has no curve for this diameter}
    where:
      dish_1m:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,      -161.4]
            - [90,     -161.4]
            - [99,     -158.5]
            - [99.714, -153]
            - [99.971, -150]
            - [100,    -150]
      dish_2m:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,      -164.4]
            - [99.4,   -164.4]
            - [99.9,   -157.4]
            - [99.913, -156.5]
            - [99.971, -152]
            - [99.977, -150]
            - [100,    -150]
      dish_5m:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,      -171.4]
            - [99.8,   -171.4]
            - [99.8,   -166]
            - [99.943, -166]
            - [99.943, -158]
            - [99.998, -150]
            - [100,    -150]
    examples:
      - {given: {diameter: 1, percent: 94.5}, expect: -160.647}
      - {given: {diameter: 2, percent: 99.65}, expect: -162.294}
      - {given: {diameter: 5, percent: 99.971}, expect: -156.386}
      - {given: {diameter: 4, percent: 100}, expect: null}

  table-1c-40khz:
    title: Downlink epfd at 19.7-20.2 GHz, in 40 kHz
    ref: Table 22-1C
    kind: limit
    unit: dB(W/(m2*40kHz))
    axis: percent
    applies:
      - {when: link == 'down', ref: Table 22-1C}
      - {when: 19.7 <= frequency <= 20.2, ref: Table 22-1C}
    segments:
      diameter == 0.7:  dish_70cm
      diameter == 0.9:  dish_90cm
      diameter == 2.5:  dish_2_5m
      diameter == 5:    dish_5m
      otherwise:        {unspecified: The table has no curve for this diameter}
    where:
      dish_70cm:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,      -187.4]
            - [71.429, -182]
            - [97.143, -172]
            - [99.983, -154]
            - [100,    -154]
      dish_90cm:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,      -190.4]
            - [91,     -181.4]
            - [99.8,   -170.4]
            - [99.8,   -168.6]
            - [99.943, -165]
            - [99.943, -160]
            - [99.997, -154]
            - [100,    -154]
      dish_2_5m:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,        -196.4]
            - [99.98,    -162]
            - [99.99943, -154]
            - [100,      -154]
      dish_5m:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,       -200.4]
            - [90,      -189.4]
            - [94,      -187.8]
            - [97.143,  -184]
            - [99.886,  -175]
            - [99.99,   -164.2]
            - [99.999,  -154.6]
            - [99.9992, -154]
            - [100,     -154]
    examples:
      - {given: {diameter: 0.7, percent: 36}, expect: -185.476}
      - {given: {diameter: 0.9, percent: 46}, expect: -188.097}
      - {given: {diameter: 2.5, percent: 50}, expect: -193.600}
      - {given: {diameter: 5, percent: 45}, expect: -197.544}
      - {given: {diameter: 4, percent: 100}, expect: null}

  table-1c-1mhz:
    title: Downlink epfd at 19.7-20.2 GHz, in 1 MHz
    ref: Table 22-1C
    kind: limit
    unit: dB(W/(m2*MHz))
    axis: percent
    applies:
      - {when: link == 'down', ref: Table 22-1C}
      - {when: 19.7 <= frequency <= 20.2, ref: Table 22-1C}
    segments:
      diameter == 0.7:  dish_70cm
      diameter == 0.9:  dish_90cm
      diameter == 2.5:  dish_2_5m
      diameter == 5:    dish_5m
      otherwise:        {unspecified: The table has no curve for this diameter}
    where:
      dish_70cm:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,      -173.4]
            - [71.429, -168]
            - [97.143, -158]
            - [99.983, -140]
            - [100,    -140]
      dish_90cm:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,      -176.4]
            - [91,     -167.4]
            - [99.8,   -156.4]
            - [99.8,   -154.6]
            - [99.943, -151]
            - [99.943, -146]
            - [99.997, -140]
            - [100,    -140]
      dish_2_5m:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,        -182.4]
            - [99.98,    -148]
            - [99.99943, -140]
            - [100,      -140]
      dish_5m:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,       -186.4]
            - [90,      -175.4]
            - [94,      -173.8]
            - [97.143,  -170]
            - [99.886,  -161]
            - [99.99,   -150.2]
            - [99.999,  -140.6]
            - [99.9992, -140]
            - [100,     -140]
    examples:
      - {given: {diameter: 0.7, percent: 36}, expect: -171.476}
      - {given: {diameter: 0.9, percent: 46}, expect: -174.097}
      - {given: {diameter: 2.5, percent: 50}, expect: -179.600}
      - {given: {diameter: 5, percent: 45}, expect: -183.544}
      - {given: {diameter: 4, percent: 100}, expect: null}

  table-1d:
    title: Downlink epfd at 11.7-12.75 GHz, into BSS antennas
    ref: Table 22-1D
    about: For a dish of 180, 240 or 300 cm the curve is capped by table-1d-latitude beyond 57.5 deg of latitude.
    kind: limit
    unit: dB(W/(m2*40kHz))
    axis: percent
    applies:
      - {when: link == 'down', ref: Table 22-1D}
      - {when: bands_1d, ref: Table 22-1D}
    segments:
      diameter in (1.8, 2.4, 3): {formula: "min(curve, highest)", ref: 22.5C.8}
      otherwise: curve
    where:
      highest: {rule: table-1d-latitude}
      curve:
        segments:
          diameter == 0.3:   dish_30cm
          diameter == 0.45:  dish_45cm
          diameter == 0.6:   dish_60cm
          diameter == 0.9:   dish_90cm
          diameter == 1.2:   dish_120cm
          diameter == 1.8:   dish_180cm
          diameter == 2.4:   dish_240cm
          diameter == 3:     dish_300cm
          otherwise:         {unspecified: The table has no curve for this diameter}
      dish_30cm:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,      -165.841]
            - [25,     -165.541]
            - [96,     -164.041]
            - [98.857, -158.6]
            - [99.429, -158.6]
            - [99.429, -158.33]
            - [100,    -158.33]
      dish_45cm:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,      -175.441]
            - [66,     -172.441]
            - [97.75,  -169.441]
            - [99.357, -164]
            - [99.809, -160.75]
            - [99.986, -160]
            - [100,    -160]
      dish_60cm:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,      -176.441]
            - [97.8,   -173.191]
            - [99.371, -167.75]
            - [99.886, -162]
            - [99.943, -161]
            - [99.971, -160.2]
            - [99.997, -160]
            - [100,    -160]
      dish_90cm:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,      -178.94]
            - [33,     -178.44]
            - [98,     -176.44]
            - [99.429, -171]
            - [99.714, -165.5]
            - [99.857, -163]
            - [99.943, -161]
            - [99.991, -160]
            - [100,    -160]
      dish_120cm:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,      -182.44]
            - [90,     -180.69]
            - [98.9,   -179.19]
            - [98.9,   -178.44]
            - [99.5,   -174.94]
            - [99.68,  -173.75]
            - [99.68,  -173]
            - [99.85,  -169.5]
            - [99.915, -167.8]
            - [99.94,  -164]
            - [99.97,  -161.9]
            - [99.99,  -161]
            - [99.998, -160.4]
            - [100,    -160]
      dish_180cm:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,      -184.941]
            - [33,     -184.101]
            - [98.5,   -181.691]
            - [99.571, -176.25]
            - [99.946, -163.25]
            - [99.974, -161.5]
            - [99.993, -160.35]
            - [99.999, -160]
            - [100,    -160]
      dish_240cm:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,      -187.441]
            - [33,     -186.341]
            - [99.25,  -183.441]
            - [99.786, -178]
            - [99.957, -164.4]
            - [99.983, -161.9]
            - [99.994, -160.5]
            - [99.999, -160]
            - [100,    -160]
      dish_300cm:
        table:
          over: percent
          interpolate: log
          towards: 100
          points:
            - [0,      -191.941]
            - [33,     -189.441]
            - [99.5,   -185.941]
            - [99.857, -180.5]
            - [99.914, -173]
            - [99.951, -167]
            - [99.983, -162]
            - [99.991, -160]
            - [100,    -160]
    examples:
      - {given: {diameter: 1.8, percent: 100, latitude: 70}, expect: -165.300}
      - {given: {diameter: 0.3, percent: 12}, expect: -165.708}
      - {given: {diameter: 0.45, percent: 33}, expect: -174.327}
      - {given: {diameter: 0.6, percent: 49}, expect: -175.868}
      - {given: {diameter: 0.9, percent: 16}, expect: -178.722}
      - {given: {diameter: 1.2, percent: 45}, expect: -181.986}
      - {given: {diameter: 1.8, percent: 16}, expect: -184.575}
      - {given: {diameter: 2.4, percent: 16}, expect: -186.962}
      - {given: {diameter: 3, percent: 16}, expect: -190.853}
      - {given: {diameter: 4, percent: 100}, expect: null}
    departures:
      - printed: the curve for 120 cm ends on a slope, from -160.4 at 99.998 % to -160 at 100 %
        encoded: the level at 99.998 % holds for every percentage short of 100
        reason: A logarithmic scale never reaches 100 %, and this is the stricter end

  table-1d-latitude:
    title: Highest downlink epfd at 11.7-12.75 GHz by latitude, into BSS antennas
    ref: 22.5C.8
    kind: limit
    unit: dB(W/(m2*40kHz))
    axis: latitude
    applies:
      - {when: link == 'down', ref: Table 22-1D}
      - {when: bands_1d, ref: Table 22-1D}
      - {when: "diameter in (1.8, 2.4, 3)", ref: 22.5C.8}
    segments:
      abs(latitude) <= 57.5:          -160
      57.5 < abs(latitude) <= 63.75:  -160 + 3.4 * (57.5 - abs(latitude)) / 4
      63.75 < abs(latitude):          -165.3
    examples:
      - {given: {latitude: 0}, expect: -160.000}
      - {given: {latitude: -63.75}, expect: -165.3125}
      - {given: {latitude: 64}, expect: -165.300}
    departures:
      - printed: 0 < |Latitude| in the first row
        encoded: abs(latitude) <= 57.5
        reason: Nothing suggests that the equator is exempt

  table-1e:
    title: Downlink epfd at 3700-4200 MHz
    ref: Table 22-1E
    kind: limit
    unit: dB(W/(m2*4kHz))
    axis: percent
    applies:
      - {when: link == 'down', ref: Table 22-1E}
      - {when: 3.7 <= frequency <= 4.2, ref: Table 22-1E}
      - {when: percent <= 100, ref: Table 22-1E}
    segments:
      diameter == 1.8:  -195.4
      diameter == 2.4:  -197.9
      diameter == 3.7:  -201.6
      diameter == 4.5:  -203.3
      diameter == 5.5:  -204.5
      diameter == 8:    -207.5
      diameter == 10:   -208.5
      diameter == 15:   -212.0
      otherwise:        {unspecified: The table has no row for this diameter}
    examples:
      - {given: {diameter: 1.8, percent: 100}, expect: -195.4}
      - {given: {diameter: 2.4}, expect: -197.9}
      - {given: {diameter: 3.7}, expect: -201.6}
      - {given: {diameter: 4.5}, expect: -203.3}
      - {given: {diameter: 5.5}, expect: -204.5}
      - {given: {diameter: 8}, expect: -207.5}
      - {given: {diameter: 10}, expect: -208.5}
      - {given: {diameter: 15, percent: 50}, expect: -212.0}
      - {given: {diameter: 3}, expect: null}

  table-2-4khz:
    title: Uplink epfd at 5925-6725 MHz
    ref: Table 22-2
    kind: limit
    unit: dB(W/(m2*4kHz))
    axis: percent
    applies:
      - {when: link == 'up', ref: Table 22-2}
      - {when: 5.925 <= frequency <= 6.725, ref: Table 22-2}
      - {when: percent <= 100, ref: Table 22-2}
    formula: -183.0
    examples:
      - {given: {frequency: 5.925}, expect: -183.0}

  table-2-40khz:
    title: Uplink epfd from 12.5 to 30 GHz
    ref: Table 22-2
    kind: limit
    unit: dB(W/(m2*40kHz))
    axis: percent
    applies:
      - {when: link == 'up', ref: Table 22-2}
      - {when: percent <= 100, ref: Table 22-2}
    segments:
      12.5 <= frequency <= 12.75:   -160
      12.75 < frequency <= 13.25:   -160
      13.75 <= frequency <= 14.5:   -160
      17.3 <= frequency <= 18.1:    -160
      27.5 <= frequency <= 28.6:    -162
      29.5 <= frequency <= 30:      -162
    examples:
      - {given: {frequency: 12.75}, expect: -160.0}
      - {given: {frequency: 13.25}, expect: -160.0}
      - {given: {frequency: 13.5}, expect: null}
      - {given: {frequency: 13.75}, expect: -160.0}
      - {given: {frequency: 17.3}, expect: -160.0}
      - {given: {frequency: 27.5}, expect: -162.0}
      - {given: {frequency: 30}, expect: -162.0}

  table-3:
    title: Epfd from satellite to satellite
    ref: Table 22-3
    kind: limit
    unit: dB(W/(m2*40kHz))
    axis: percent
    applies:
      - {when: link == 'inter-satellite', ref: Table 22-3}
      - {when: percent <= 100, ref: Table 22-3}
    segments:
      10.7 <= frequency <= 11.7:   -160
      12.5 <= frequency <= 12.75:  -160
      17.8 <= frequency <= 18.4:   -160
    examples:
      - {given: {frequency: 10.7}, expect: -160.0}
      - {given: {frequency: 12.75}, expect: -160.0}
      - {given: {frequency: 18.4}, expect: -160.0}

  14ghz:
    title: Off-axis e.i.r.p. density at 13 and 14 GHz
    ref: "22.26"
    kind: limit
    unit: dBW/40kHz
    axis: phi
    applies:
      - {when: ku_band, ref: "22.29"}
      - {when: not (legacy_antenna or legacy_network), ref: "22.30"}
      - {when: not rain_fade, ref: "22.37"}
    segments:
      phi < 3:          {unspecified: The limit starts at 3 deg}
      3 <= phi <= 7:    42 - 25 * log10(phi)
      7 < phi <= 9.2:   21
      9.2 < phi <= 48:  45 - 25 * log10(phi)
      48 < phi <= 180:  3
    adjustments:
      - {ref: "22.27", when: fm_tv and energy_dispersal, add: 3}
      - {ref: "22.31", when: telecommand, add: 16}
    checked_with:
      - {rule: 14ghz-fm-tv, when: fm_tv and energy_dispersal, ref: "22.27"}
    examples:
      - {given: {phi: 2.9}, expect: null}
      - {given: {phi: 7}, expect: 20.873}
      - {given: {phi: 9.2}, expect: 21.000}
      - {given: {phi: 48}, expect: 2.969}
      - {given: {phi: 180}, expect: 3.000}
      - {given: {phi: 8, emission: fm-tv}, expect: 24.000}
      - {given: {phi: 8, emission: fm-tv, energy_dispersal: false}, expect: 21.000}
      - {given: {phi: 8, telecommand: true}, expect: 37.000}
    departures:
      - printed: nothing on whether this limit binds the FM-TV carriers of 22.28
        encoded: it does, with no allowance
        reason: Only 22.27 grants one

  14ghz-fm-tv:
    title: Total off-axis e.i.r.p. of an FM-TV carrier with energy dispersal
    ref: "22.27"
    kind: limit
    unit: dBW
    axis: phi
    applies:
      - {when: ku_band, ref: "22.29"}
      - {when: fm_tv and energy_dispersal, ref: "22.27"}
      - {when: not (legacy_antenna or legacy_network), ref: "22.30"}
      - {when: not rain_fade, ref: "22.37"}
    segments:
      phi < 3:          {unspecified: The limit starts at 3 deg}
      3 <= phi <= 7:    56 - 25 * log10(phi)
      7 < phi <= 9.2:   35
      9.2 < phi <= 48:  59 - 25 * log10(phi)
      48 < phi <= 180:  17
    examples:
      - {given: {phi: 2.9}, expect: null}
      - {given: {phi: 7}, expect: 34.873}
      - {given: {phi: 9.2}, expect: 35.000}
      - {given: {phi: 48}, expect: 16.969}
      - {given: {phi: 180}, expect: 17.000}

  14ghz-fm-tv-no-dispersal:
    title: Total off-axis e.i.r.p. of an FM-TV carrier without energy dispersal
    ref: "22.28"
    kind: limit
    unit: dBW
    axis: phi
    applies:
      - {when: ku_band, ref: "22.29"}
      - {when: fm_tv and not energy_dispersal, ref: "22.28"}
      - {when: not (legacy_antenna or legacy_network), ref: "22.30"}
      - {when: not rain_fade, ref: "22.37"}
    segments:
      phi < 3:          {unspecified: The limit starts at 3 deg}
      3 <= phi <= 7:    56 - 25 * log10(phi)
      7 < phi <= 9.2:   35
      9.2 < phi <= 48:  59 - 25 * log10(phi)
      48 < phi <= 180:  17
    examples:
      - {given: {phi: 2.9}, expect: null}
      - {given: {phi: 7}, expect: 34.873}
      - {given: {phi: 9.2}, expect: 35.000}
      - {given: {phi: 48}, expect: 16.969}
      - {given: {phi: 180}, expect: 17.000}

  30ghz:
    title: Off-axis e.i.r.p. density at 29.5-30 GHz
    ref: "22.32"
    kind: limit
    unit: dBW/40kHz
    axis: phi
    applies:
      - {when: 29.5 <= frequency <= 30, ref: "22.32"}
      - {when: not (legacy_antenna or legacy_network), ref: "22.30"}
      - {when: not rain_fade, ref: "22.37"}
    where:
      uplift: {rule: elevation-uplift}
    segments:
      phi < 3:          {unspecified: The limit starts at 3 deg}
      3 <= phi <= 7:    28 - 25 * log10(phi)
      7 < phi <= 9.2:   7
      9.2 < phi <= 48:  31 - 25 * log10(phi)
      48 < phi <= 180:  -1
    adjustments:
      - {ref: "22.34", when: telecommand, add: 10}
      - {ref: "22.35", subtract: 10 * log10(stations)}
      - {ref: "22.38", add: uplift}
    tolerances:
      - {ref: "22.36", when: peak_allowance, peak_share: 10, from: peak_allowance_from}
    examples:
      - {given: {phi: 2.9}, expect: null}
      - {given: {phi: 7}, expect: 6.873}
      - {given: {phi: 9.2}, expect: 7.000}
      - {given: {phi: 48}, expect: -11.031}
      - {given: {phi: 180}, expect: -1.000}
      - {given: {phi: 8, telecommand: true, stations: 100, elevation: 10}, expect: -1.000}
    departures:
      - printed: 22.36 holds 90 % of the peaks to the limit, with no cap, and leaves the range of angles to further study
        encoded: 10 % of the peaks may exceed, only with peak_allowance and from peak_allowance_from
        reason: Taken freely, it would pass a lobe that is any amount over the limit

  elevation-uplift:
    title: Allowance for low elevation at 29.5-30 GHz
    ref: "22.38"
    kind: quantity
    unit: dB
    axis: elevation
    applies:
      - {when: 29.5 <= frequency <= 30, ref: "22.38"}
    segments:
      elevation <= 5:       2.5
      5 < elevation <= 30:  0.1 * (25 - elevation) + 0.5
      elevation > 30:       0
    examples:
      - {given: {elevation: 5}, expect: 2.500}
      - {given: {elevation: 10}, expect: 2.000}
      - {given: {elevation: 31}, expect: 0.000}
    departures:
      - {printed: no row above 30 deg, encoded: 0 for elevation > 30, reason: The allowance has fallen to nothing}

departures:
  - ref: 22.5C.5
    printed: straight lines on a plot that is logarithmic in the percentage of time
    encoded: straight lines in the logarithm of 100 less the percentage, which is the time for which the level is exceeded
    reason: Every curve starts at 0 %, most of them on a slope, and the logarithm of the printed percentage cannot draw that
  - printed: two levels at one percentage, where a curve steps
    encoded: the lower holds at exactly that percentage
    reason: Each point is a limit
  - printed: Tables 22-1E, 22-2 and 22-3, and the limits by latitude, give a level for 100 % of the time only
    encoded: it holds at every percentage
    reason: A level that is never exceeded bounds the whole distribution
  - printed: some bands of Tables 22-1A, 22-1D, 22-2 and 22-3 are for one or two Regions
    encoded: the bands of all Regions together
    reason: The Region is not an input, so see the table for where a limit is in force
  - printed: nothing on how the allowances of 22.27, 22.31, 22.34 and 22.38 combine
    encoded: they add up
    reason: Each is granted for a reason of its own

not_encoded:
  - {ref: 22.1 to 22.4, reason: "General duties, with nothing to compute"}
  - {ref: 22.5 and 22.5A, reason: Single limits on the pfd at the GSO near 7 and 8 GHz}
  - {ref: 22.5C.1, reason: Defines the epfd as a sum over a system's stations}
  - {ref: 22.5CA, reason: A country may agree to more on its own territory}
  - {ref: "22.5C.12, under Table 22-1E", reason: The reference pattern with which that epfd is computed}
  - {ref: 22.5H to 22.5K, reason: "Dates of entry into force, force majeure, and the sum of several systems"}
  - {ref: "Tables 22-4A, 22-4A1, 22-4B and 22-4C", reason: "Operational limits, which bind a system in service at working earth stations"}
  - {ref: 22.6 to 22.25, reason: "Station keeping, the pointing of satellite antennas, and the far side of the Moon"}
  - {ref: "22.31 and 22.34, last sentences", reason: Telecommand and ranging outside normal operation have no limit}
  - {ref: "22.39", reason: Explains the last row of 22.32}
