# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: 47CFR96.41-2026
  title: Emission masks of the Citizens Broadband Radio Service (CBRS) in the United States
  publisher: FCC
  year: 2026
  service: Mobile
  caution: Only paragraph (e) of 47 CFR 96.41 is encoded, without the leakage ratio that it sets for end user devices.
  about: 47 CFR 96.41(e) as it stood on 6 October 2026.

inputs:
  offset:    {unit: MHz, usual: [-40000, 40000], about: Distance above or below the centre of the channel}
  bandwidth: {unit: MHz, above: 0, usual: [1, 150], about: "B, the width of the assigned channel, or of all that adjoin"}
  frequency: {unit: GHz, above: 0, max: 1000, usual: [0.1, 110], about: Centre of the channel}
  device:    {type: choice, choices: [cbsd, end-user], about: A base station (CBSD) or an end user device}

where:
  in_band: 3.55 <= frequency <= 3.7
  mhz:     {formula: 1000 * frequency + offset, unit: MHz, about: Frequency of the emission}
  edge:    {formula: bandwidth / 2, about: Offset of the edge of the channel}

rules:
  e1i:
    title: Base station (CBSD)
    ref: (e)(1)(i)
    kind: limit
    unit: dBm/MHz
    axis: offset
    measurement:
      ref: (e)(3)
      resolution: 1 MHz
      or_wider: true
      detectors: [average, peak]
      about: >-
        Conducted power. A narrower resolution may be integrated. In the first 1 MHz outside the
        channel, the resolution may be as little as 1 % of the 26 dB bandwidth.
    applies:
      - {when: in_band, ref: (e)}
      - {when: device == 'cbsd', ref: (e)(1)(i)}
    where:
      general:
        segments:
          abs(offset) <= edge:              {unspecified: Inside the channel}
          edge < abs(offset) <= edge + 10:  -13
          abs(offset) > edge + 10:          -25
      additional: {rule: e2}
    segments:
      3540 <= mhz <= 3710:  general
      otherwise:            {formula: "min(general, additional)", ref: (e)(2)}
    examples:
      - {given: {frequency: 3.6, bandwidth: 20, offset: 10}, expect: null}
      - {given: {frequency: 3.6, bandwidth: 20, offset: -20}, expect: -13.0}
      - {given: {frequency: 3.6, bandwidth: 20, offset: 21}, expect: -25.0}
      - {given: {frequency: 3.69, bandwidth: 20, offset: 21}, expect: -25.0}
      - {given: {frequency: 3.69, bandwidth: 20, offset: 31}, expect: -40.0}

  e1ii:
    title: End user device
    ref: (e)(1)(ii)
    kind: limit
    unit: dBm/MHz
    axis: offset
    measurement:
      ref: (e)(3)
      resolution: 1 MHz
      or_wider: true
      detectors: [average, peak]
      about: >-
        Conducted power. A narrower resolution may be integrated. In the first 1 MHz outside the
        channel, the resolution may be as little as 1 % of the 26 dB bandwidth.
    applies:
      - {when: in_band, ref: (e)}
      - {when: device == 'end-user', ref: (e)(1)(ii)}
    where:
      general:
        segments:
          abs(offset) <= edge:                     {unspecified: Inside the channel}
          edge < abs(offset) <= edge + bandwidth:  -13
          abs(offset) > edge + bandwidth:          -25
      additional: {rule: e2}
    segments:
      3540 <= mhz <= 3710:  general
      otherwise:            {formula: "min(general, additional)", ref: (e)(2)}
    examples:
      - {given: {frequency: 3.6, bandwidth: 20, offset: 10}, expect: null}
      - {given: {frequency: 3.6, bandwidth: 20, offset: -30}, expect: -13.0}
      - {given: {frequency: 3.6, bandwidth: 20, offset: 31}, expect: -25.0}
      - {given: {frequency: 3.69, bandwidth: 20, offset: 21}, expect: -25.0}
      - {given: {frequency: 3.69, bandwidth: 20, offset: 31}, expect: -40.0}

  e2:
    title: Any device, outside 3540-3710 MHz
    ref: (e)(2)
    kind: limit
    unit: dBm/MHz
    axis: offset
    measurement:
      ref: (e)(3)
      resolution: 1 MHz
      or_wider: true
      detectors: [average, peak]
      about: >-
        Conducted power. A narrower resolution may be integrated. In the first 1 MHz outside the
        channel, the resolution may be as little as 1 % of the 26 dB bandwidth.
    applies:
      - {when: in_band, ref: (e)}
    segments:
      3540 <= mhz <= 3710:                       {unspecified: Only (e)(1) sets a limit there}
      3530 <= mhz < 3540 or 3710 < mhz <= 3720:  -25
      mhz < 3530 or mhz > 3720:                  -40
    examples:
      - {given: {frequency: 3.6, offset: -60}, expect: null}
      - {given: {frequency: 3.6, offset: -70}, expect: -25.0}
      - {given: {frequency: 3.6, offset: -71}, expect: -40.0}
      - {given: {frequency: 3.7, offset: 10}, expect: null}
      - {given: {frequency: 3.7, offset: 20}, expect: -25.0}
      - {given: {frequency: 3.7, offset: 21}, expect: -40.0}

departures:
  - printed: paragraph (e) does not give the band
    encoded: 3.55 <= frequency <= 3.7
    reason: That is the band of the service
  - printed: the lower limit holds at less than 10 MHz, or B, below the lower edge
    encoded: it holds further below than that
    reason: The sentence before gives the nearer frequencies the higher limit
  - printed: the limits hold outside the fundamental emission, from the edge of the channel
    encoded: they start just beyond the edge
    reason: The edge itself belongs to the channel

not_encoded:
  - {ref: "(e)(1)(ii), last sentence", reason: "An adjacent channel leakage ratio of 30 dB compares two whole channels, and is no mask"}
  - {ref: (e)(4), reason: The Commission may ask for more where there is harmful interference}
