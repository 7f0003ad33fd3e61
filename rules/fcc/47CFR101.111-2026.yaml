# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: 47CFR101.111-2026
  title: Emission masks of fixed microwave links in the United States
  publisher: FCC
  year: 2026
  service: Fixed
  caution: >-
    Only (a)(1) and (a)(2) of 47 CFR 101.111 are encoded. DEMS and the multiple address systems at
    900 MHz have other masks. MVDDS, LMDS and the 24 GHz Service use a fixed bandwidth in these.
  about: 47 CFR 101.111 as it stood on 6 October 2026. An attenuation of 25 dB is a limit of -25.

inputs:
  offset:    {unit: MHz, usual: [-200000, 200000], about: Distance above or below the centre of the channel}
  bandwidth: {unit: MHz, above: 0, usual: [0.005, 5000], about: "B, the authorized bandwidth"}
  power:     {unit: dBW, min: -100, max: 100, usual: [-60, 40], about: Mean output power of the transmitter}
  frequency: {unit: GHz, above: 0, max: 1000, usual: [0.1, 110], about: Centre of the channel}
  carrier:   {type: choice, choices: [digital, analog], default: digital, about: Type of modulation}

where:
  percent: {formula: 100 * abs(offset) / bandwidth, about: The offset as a percentage of the authorized bandwidth}
  watts:   {formula: 10^(power / 10), unit: W}

cautions:
  - when: (71 <= frequency <= 76 or 81 <= frequency <= 86 or 92 <= frequency <= 95) and bandwidth != 500
    message: By (a)(2)(v), the equation takes a bandwidth of 500 MHz in this band, whatever the channel

rules:
  a1:
    title: Analog modulation
    ref: (a)(1)
    kind: limit
    unit: dBc
    axis: offset
    measurement:
      ref: (a)
      detectors: [average]
      reference: mean
      about: The text gives no resolution bandwidth.
    applies:
      - {when: carrier == 'analog', ref: (a)(1)}
    segments:
      percent <= 50:         {unspecified: Inside the authorized bandwidth}
      50 < percent <= 100:   {formula: -25, ref: (a)(1)(i)}
      100 < percent <= 250:  {formula: -35, ref: (a)(1)(ii)}
      percent > 250:         {formula: "-min(43 + 10 * log10(watts), 80)", ref: (a)(1)(iii)}
    examples:
      - {given: {offset: 5, bandwidth: 10}, expect: null}
      - {given: {offset: -10, bandwidth: 10}, expect: -25.0}
      - {given: {offset: 25, bandwidth: 10}, expect: -35.0}
      - {given: {offset: 26, bandwidth: 10, power: 10}, expect: -53.0}
      - {given: {offset: 26, bandwidth: 10, power: 40}, expect: -80.0}

  a2i:
    title: Digital modulation below 15 GHz, out to 250 % of the bandwidth
    ref: (a)(2)(i)
    kind: limit
    unit: dBc/4kHz
    axis: offset
    measurement: {ref: (a)(2)(i), resolution: 4 kHz, detectors: [average], reference: mean}
    applies:
      - {when: carrier == 'digital', ref: (a)(2)}
      - {when: frequency < 15, ref: (a)(2)(i)}
    where:
      a: 35 + 0.8 * (percent - 50) + 10 * log10(bandwidth)
      floor_dbm: {formula: -13 + 10 * log10(4 / 1000), about: "The level that is low enough, in dBm in 4 kHz"}
      to_floor: power + 30 - floor_dbm
    segments:
      percent <= 50:        {unspecified: Inside the authorized bandwidth}
      50 < percent <= 250:  -max(50, min(a, 80, to_floor))
      percent > 250:        {unspecified: The limit there is a2iii, ref: (a)(2)(iii)}
    examples:
      - {given: {offset: 15, bandwidth: 30}, expect: null}
      - {given: {offset: 15.01, bandwidth: 30, power: 15}, expect: -50.00}
      - {given: {offset: -18, bandwidth: 30, power: 15}, expect: -57.77}
      - {given: {offset: 75, bandwidth: 30, power: 15}, expect: -80.00}
      - {given: {offset: 75, bandwidth: 30, power: 0}, expect: -66.98}
      - {given: {offset: 75, bandwidth: 30, power: -20}, expect: -50.00}
      - {given: {offset: 76, bandwidth: 30}, expect: null}
    departures:
      - printed: no attenuation is needed below -13 dBm in 1 MHz, though the mask is in 4 kHz
        encoded: -13 + 10 * log10(4 / 1000)
        reason: That is the same density, for a flat spectrum

  a2ii:
    title: Digital modulation above 15 GHz, out to 250 % of the bandwidth
    ref: (a)(2)(ii)
    kind: limit
    unit: dBc/MHz
    axis: offset
    measurement: {ref: (a)(2)(ii), resolution: 1 MHz, detectors: [average], reference: mean}
    applies:
      - {when: carrier == 'digital', ref: (a)(2)}
      - {when: frequency > 15, ref: (a)(2)(ii)}
    where:
      a: 11 + 0.4 * (percent - 50) + 10 * log10(bandwidth)
      floor_dbm: {formula: -13, about: "The level that is low enough, in dBm in 1 MHz"}
      to_floor: power + 30 - floor_dbm
    segments:
      percent <= 50:        {unspecified: Inside the authorized bandwidth}
      50 < percent <= 250:  -max(11, min(a, 56, to_floor))
      percent > 250:        {unspecified: The limit there is a2iii, ref: (a)(2)(iii)}
    examples:
      - {given: {offset: 25, bandwidth: 50}, expect: null}
      - {given: {offset: -40, bandwidth: 50, power: 15}, expect: -39.99}
      - {given: {offset: 125, bandwidth: 50, power: 15}, expect: -56.00}
      - {given: {offset: 125, bandwidth: 50, power: 0}, expect: -43.00}
      - {given: {offset: 125, bandwidth: 50, power: -40}, expect: -11.00}
      - {given: {offset: 126, bandwidth: 50}, expect: null}

  a2iii:
    title: Digital modulation, beyond 250 % of the bandwidth
    ref: (a)(2)(iii)
    kind: limit
    unit: dBc/MHz
    axis: offset
    measurement:
      ref: (a)(2)(iii)
      resolution: 1 MHz
      detectors: [average]
      reference: mean
      about: Equipment licensed before 1 April 2005 need meet the same figure only in 4 kHz.
    applies:
      - {when: carrier == 'digital', ref: (a)(2)}
    segments:
      percent <= 250:  {unspecified: The limit there is a2i or a2ii}
      percent > 250:   -min(43 + 10 * log10(watts), 80)
    examples:
      - {given: {offset: 75, bandwidth: 30}, expect: null}
      - {given: {offset: -76, bandwidth: 30, power: 0}, expect: -43.0}
      - {given: {offset: 76, bandwidth: 30, power: 40}, expect: -80.0}

departures:
  - printed: (a)(2)(i) and (ii) give a least attenuation, and a level below which none is needed
    encoded: at low power, where the two conflict, the least attenuation holds
    reason: The text allows less in no event
  - printed: (a)(2)(i) is for below 15 GHz, and (ii) for above it
    encoded: neither applies at exactly 15 GHz
    reason: The text gives that frequency to neither

not_encoded:
  - {ref: "Note to (a)(2)(i)", reason: "MVDDS takes 24 MHz for B, at the edges of its band only. Give that as the bandwidth"}
  - {ref: (a)(2)(iv), reason: "LMDS and the 24 GHz Service take 40 MHz for B, at the edges of a block only"}
  - {ref: (a)(2)(v), reason: "From 71 to 95 GHz, B is 500 MHz. Any other bandwidth there gets a caution"}
  - {ref: (a)(2)(vi), reason: Limits what stations on aircraft and ships put into 86-92 GHz}
  - {ref: (a)(3) and (a)(4), reason: The masks of DEMS}
  - {ref: (a)(5) and (a)(6), reason: The masks of multiple address systems at 900 MHz}
  - {ref: (b) and (c), reason: "The Commission may ask for more, and bars an unmodulated carrier"}
  - {ref: (d), reason: Protects passive sensors near 10.6 and 31.3 GHz}
