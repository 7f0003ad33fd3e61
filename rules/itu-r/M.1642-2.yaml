# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: M.1642-2
  title: Aggregate epfd from navigation satellites at an aircraft, 1164-1215 MHz
  publisher: ITU-R
  year: 2007
  service: Radionavigation

constants:
  earth_radius:     {value: 6378.137, unit: km, ref: "Appendix 1, 2.1.1"}
  earth_mu:         {value: 3.986005e+5, unit: km3/s2, ref: "Appendix 1, 2.1.1", about: Gravitational constant of the Earth}
  earth_j2:         {value: 1082.63e-6, ref: "Appendix 1, 2.1.1", about: Second harmonic of the Earth's potential}
  earth_period:     {value: 86164.0989, unit: s, ref: "Appendix 1, 2.1.1", about: Time of one turn of the Earth}
  earth_rotation:   {value: 7.2921151467e-5, unit: rad/s, ref: "Appendix 1, 2.1.1"}
  aircraft_height:  {value: 12192, unit: m, ref: "Annex 2, 2"}
  lowest_elevation: {value: -3.54, unit: deg, ref: "Annex 1, 1.2", about: Satellites count down to here}
  grid_step:        {value: 1, unit: deg, ref: "Annex 1, 1.2", about: Step in latitude and longitude}
  orbit_step:       {value: 1, unit: deg, ref: "Appendix 1, 2.3.1", about: "Step in time, as an angle along the orbit"}
  band_start:       {value: 1164, unit: MHz, ref: Annex 1}
  band_end:         {value: 1215, unit: MHz, ref: Annex 1}
  arns_peak_gain:   {value: 3.4, unit: dBi, ref: "Annex 2, 1", about: The gain that Table 1 is relative to}

inputs:
  elevation:   {unit: deg, min: -90, max: 90, about: Elevation seen from the aircraft}
  frequency:   {unit: GHz, above: 0, max: 1000, usual: [0.1, 110], about: Frequency}
  planes:      {type: integer, min: 1, about: "Satellites in the main beam at once, usually one for each orbital plane"}
  single_epfd: {unit: dB(W/(m2*MHz)), usual: [-250, -50], about: Highest epfd from one satellite}

rules:
  arns-gain:
    title: Gain of the aircraft antenna, relative to its peak
    ref: Annex 2, Table 1
    kind: pattern
    unit: dB
    about: The polarization loss is included. Apply neither it nor the peak gain again.
    applies:
      - {when: 1.164 <= frequency <= 1.215, ref: title}
    table:
      over: elevation
      interpolate: linear
      points:
        -90: -17.22
        -80: -14.04
        -70: -10.51
        -60: -8.84
        -50: -5.40
        -40: -3.13
        -30: -0.57
        -20: -1.08
        -10: 0.00
        -5: -1.21
        -3: -1.71
        -2: -1.95
        -1: -2.19
        0: -2.43
        1: -2.85
        2: -3.26
        3: -3.66
        4: -4.18
        5: -4.69
        6: -5.20
        7: -5.71
        8: -6.21
        9: -6.72
        10: -7.22
        11: -7.58
        12: -7.94
        13: -8.29
        14: -8.63
        15: -8.97
        16: -9.29
        17: -9.61
        18: -9.93
        19: -10.23
        20: -10.52
        21: -10.62
        22: -10.72
        23: -10.81
        24: -10.90
        25: -10.98
        26: -11.06
        27: -11.14
        28: -11.22
        29: -11.29
        30: -11.36
        31: -11.45
        32: -11.53
        33: -11.6
        34: -11.66
        35: -11.71
        36: -11.75
        37: -11.78
        38: -11.79
        39: -11.80
        40: -11.79
        41: -12.01
        42: -12.21
        43: -12.39
        44: -12.55
        45: -12.70
        46: -12.83
        47: -12.95
        48: -13.05
        49: -13.14
        50: -13.21
        51: -13.56
        52: -13.90
        53: -14.22
        54: -14.51
        55: -14.79
        56: -15.05
        57: -15.28
        58: -15.49
        59: -15.67
        60: -15.82
        61: -16.29
        62: -16.74
        63: -17.19
        64: -17.63
        65: -18.06
        66: -18.48
        67: -18.89
        68: -19.29
        69: -19.69
        70: -20.08
        71: -20.55
        72: -20.99
        73: -21.41
        74: -21.8
        75: -22.15
        76: -22.48
        77: -22.78
        78: -23.06
        79: -23.30
        80: -23.53
        81: -23.44
        82: -23.35
        83: -23.24
        84: -23.13
        85: -23.01
        86: -22.88
        87: -22.73
        88: -22.57
        89: -22.40
        90: -22.21
    examples:
      - {given: {elevation: -10}, expect: 0.00, ref: "Annex 2, Table 1"}
      - {given: {elevation: 0.5}, expect: -2.640}
      - {given: {elevation: 90}, expect: -22.21, ref: "Annex 2, Table 1"}
    departures:
      - printed: linear interpolation, with no word on the scale
        encoded: linear in dB
        reason: The table is in dB

  epfd-limit:
    title: Limit on the epfd of all navigation systems together
    ref: recognizing b
    kind: limit
    unit: dB(W/(m2*MHz))
    applies:
      - {when: 1.164 <= frequency <= 1.215, ref: recognizing b}
    formula: -121.5
    examples:
      - {expect: -121.5, ref: recognizing b}

  analytic-epfd:
    title: Estimate of the highest epfd of one constellation
    ref: Appendix 2, 2
    kind: quantity
    unit: dB(W/(m2*MHz))
    about: An estimate and no upper bound. Its two examples are within 1.2 dB of simulation.
    applies:
      - {when: 1.164 <= frequency <= 1.215, ref: Appendix 2}
    formula: 10 * log10(planes) + single_epfd
    examples:
      - {given: {planes: 6, single_epfd: -136.9}, expect: -129.12, ref: "Appendix 2, 3"}
      - {given: {planes: 3, single_epfd: -130.24}, expect: -125.47, ref: "Appendix 2, 3"}

departures:
  - printed: the power of ten before the figure in two constants
    encoded: earth_mu = 3.986005e5 and earth_j2 = 1082.63e-6
    reason: The right-to-left layout of the edition that we hold reverses them
  - printed: a garbled definition of epfd in Annex 1, 1.1, with no receiving gain
    encoded: the sum of 10^(P/10) * Gt / (4 pi d^2) * Gr / Gr,max, in dB, with d in metres
    reason: The list of symbols under the formula has both gains, and gives P in dB

not_encoded:
  - {ref: recommends 1, reason: Prescribes the method of Annex 1 and the antenna of Annex 2}
  - {ref: "Annex 1, 1 and 2", reason: A method of simulating and adding systems; its figures are the constants}
  - {ref: "Annex 1, Note 1", reason: Assumes that every satellite is in the far field}
  - {ref: Appendix 1, reason: The geometry of orbits and the choice of time steps; its figures are the constants}
