# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: 47CFR15.407-2026
  title: Emission masks of U-NII devices (Wi-Fi at 5 and 6 GHz) in the United States
  publisher: FCC
  year: 2026
  service: Unlicensed
  caution: >-
    Only paragraph (b) of 47 CFR 15.407 is encoded. The limits of 15.205 in the restricted bands,
    and of 15.209 below 1 GHz, hold as well and may be stricter.
  about: 47 CFR 15.407(b) as it stood on 6 October 2026.

inputs:
  offset:    {unit: MHz, usual: [-40000, 40000], about: Distance above or below the centre of the channel}
  frequency: {unit: GHz, above: 0, max: 1000, usual: [0.1, 110], about: Centre of the channel}
  bandwidth: {unit: MHz, above: 0, usual: [1, 320], about: Bandwidth of the channel}
  device:    {type: choice, choices: [access-point, client], ref: (b)(5), about: "An indoor access point or subordinate device, or a client"}
  spans_bands:
    type: boolean
    definition: 5.725 <= frequency <= 5.850 and frequency + bandwidth / 2 / 1000 > 5.850
    default: false
    ref: (b)(5)
    about: The channel is centred in 5.725-5.850 GHz but reaches above it

where:
  ghz: {formula: frequency + offset / 1000, unit: GHz, about: Frequency of the emission}

rules:
  b1:
    title: Transmitter at 5.15-5.25 GHz
    ref: (b)(1)
    kind: limit
    unit: dBm/MHz
    axis: offset
    measurement:
      ref: (b)(8)
      resolution: 1 MHz
      or_wider: true
      about: E.i.r.p. Near the edge of the band, a narrower resolution may be integrated over 1 MHz.
    applies:
      - {when: 5.15 <= frequency <= 5.25, ref: (b)(1)}
    segments:
      5.15 <= ghz <= 5.35:  {unspecified: Inside the band}
      otherwise:            -27
    examples:
      - {given: {frequency: 5.25, offset: 100}, expect: null}
      - {given: {frequency: 5.25, offset: 101}, expect: -27.0}

  b2:
    title: Transmitter at 5.25-5.35 GHz
    ref: (b)(2)
    kind: limit
    unit: dBm/MHz
    axis: offset
    measurement:
      ref: (b)(8)
      resolution: 1 MHz
      or_wider: true
      about: E.i.r.p. Near the edge of the band, a narrower resolution may be integrated over 1 MHz.
    applies:
      - {when: 5.25 <= frequency <= 5.35, ref: (b)(2)}
    segments:
      5.15 <= ghz <= 5.35:  {unspecified: Inside the band}
      otherwise:            -27
    examples:
      - {given: {frequency: 5.35, offset: 0}, expect: null}
      - {given: {frequency: 5.35, offset: 1}, expect: -27.0}

  b3:
    title: Transmitter at 5.47-5.725 GHz
    ref: (b)(3)
    kind: limit
    unit: dBm/MHz
    axis: offset
    measurement:
      ref: (b)(8)
      resolution: 1 MHz
      or_wider: true
      about: E.i.r.p. Near the edge of the band, a narrower resolution may be integrated over 1 MHz.
    applies:
      - {when: 5.47 <= frequency <= 5.725, ref: (b)(3)}
    segments:
      5.47 <= ghz <= 5.725:  {unspecified: Inside the band}
      otherwise:             -27
    examples:
      - {given: {frequency: 5.725, offset: 0}, expect: null}
      - {given: {frequency: 5.725, offset: 1}, expect: -27.0}

  b4i:
    title: Transmitter wholly in 5.725-5.850 GHz
    ref: (b)(4)(i)
    kind: limit
    unit: dBm/MHz
    axis: offset
    measurement:
      ref: (b)(8)
      resolution: 1 MHz
      or_wider: true
      about: E.i.r.p. Near the edge of the band, a narrower resolution may be integrated over 1 MHz.
    applies:
      - {when: 5.725 <= frequency <= 5.850, ref: (b)(4)}
      - {when: not spans_bands, ref: (b)(4)}
    where:
      beyond_edge: {formula: "1000 * max(5.725 - ghz, ghz - 5.850, 0)", unit: MHz, ref: (b)(4)}
      slope: {table: {over: beyond_edge, interpolate: linear, points: {75: -27, 25: 10, 5: 15.6, 0: 27}}}
    segments:
      5.725 < ghz < 5.850:  {unspecified: Inside the band}
      beyond_edge >= 75:    -27
      otherwise:            slope
    examples:
      - {given: {frequency: 5.785, offset: 0}, expect: null}
      - {given: {frequency: 5.785, offset: -60}, expect: 27.0}
      - {given: {frequency: 5.785, offset: 80}, expect: 12.8}
      - {given: {frequency: 5.785, offset: -110}, expect: -8.5}
      - {given: {frequency: 5.785, offset: 150}, expect: -27.0}
      - {given: {frequency: 5.84, bandwidth: 20, offset: 15}, expect: 15.6}
      - {given: {frequency: 5.845, bandwidth: 20, offset: 10}, expect: null}

  b5i:
    title: Indoor access point that uses 5.850-5.895 GHz, above the band
    ref: (b)(5)(i)
    kind: limit
    unit: dBm/MHz
    axis: offset
    measurement:
      ref: (b)(8)
      resolution: 1 MHz
      or_wider: true
      about: E.i.r.p. Near the edge of the band, a narrower resolution may be integrated over 1 MHz.
    applies:
      - {when: 5.725 <= frequency <= 5.895, ref: (b)(5)}
      - {when: frequency > 5.850 or spans_bands, ref: (b)(5)}
      - {when: device == 'access-point', ref: (b)(5)(i)}
    where:
      slope: {table: {over: ghz, interpolate: linear, points: {5.895: 15, 5.925: -7}}}
    segments:
      ghz < 5.895:           {unspecified: The limit starts at 5.895 GHz}
      5.895 <= ghz < 5.925:  slope
      ghz >= 5.925:          -7
    examples:
      - {given: {frequency: 5.875, offset: 19}, expect: null}
      - {given: {frequency: 5.875, offset: 20}, expect: 15.0}
      - {given: {frequency: 5.875, offset: 35}, expect: 4.0}
      - {given: {frequency: 5.875, offset: 60}, expect: -7.0}

  b5ii:
    title: Client that uses 5.850-5.895 GHz, above the band
    ref: (b)(5)(ii)
    kind: limit
    unit: dBm/MHz
    axis: offset
    measurement:
      ref: (b)(8)
      resolution: 1 MHz
      or_wider: true
      about: E.i.r.p. Near the edge of the band, a narrower resolution may be integrated over 1 MHz.
    applies:
      - {when: 5.725 <= frequency <= 5.895, ref: (b)(5)}
      - {when: frequency > 5.850 or spans_bands, ref: (b)(5)}
      - {when: device == 'client', ref: (b)(5)(ii)}
    where:
      slope: {table: {over: ghz, interpolate: linear, points: {5.895: -5, 5.925: -27}}}
    segments:
      ghz < 5.895:           {unspecified: The limit starts at 5.895 GHz}
      5.895 <= ghz < 5.925:  slope
      ghz >= 5.925:          -27
    examples:
      - {given: {frequency: 5.875, offset: 19}, expect: null}
      - {given: {frequency: 5.875, offset: 20}, expect: -5.0}
      - {given: {frequency: 5.875, offset: 35}, expect: -16.0}
      - {given: {frequency: 5.875, offset: 60}, expect: -27.0}
      - {given: {frequency: 5.815, bandwidth: 160, offset: 80}, expect: -5.0}
      - {given: {frequency: 5.775, bandwidth: 80, offset: 120}, expect: null}

  b5iii:
    title: Any device that uses 5.850-5.895 GHz, below 5.725 GHz
    ref: (b)(5)(iii)
    kind: limit
    unit: dBm/MHz
    axis: offset
    measurement:
      ref: (b)(8)
      resolution: 1 MHz
      or_wider: true
      about: E.i.r.p. Near the edge of the band, a narrower resolution may be integrated over 1 MHz.
    applies:
      - {when: 5.725 <= frequency <= 5.895, ref: (b)(5)}
      - {when: frequency > 5.850 or spans_bands, ref: (b)(5)}
    where:
      slope: {table: {over: ghz, interpolate: linear, points: {5.65: -27, 5.7: 10, 5.72: 15.6, 5.725: 27}}}
    segments:
      ghz < 5.65:            -27
      5.65 <= ghz <= 5.725:  slope
      ghz > 5.725:           {unspecified: The limit ends at 5.725 GHz}
    examples:
      - {given: {frequency: 5.875, offset: -300}, expect: -27.0}
      - {given: {frequency: 5.875, offset: -200}, expect: -8.5}
      - {given: {frequency: 5.875, offset: -150}, expect: 27.0}
      - {given: {frequency: 5.875, offset: -149}, expect: null}
    departures:
      - printed: a limit for all emissions below 5.725 GHz, whose points run from 5.65 to 5.725 GHz
        encoded: -27 for ghz < 5.65, and the last point holds at 5.725 GHz itself
        reason: (b)(4)(i) has the same points, and says both

  b6:
    title: Transmitter at 5.925-7.125 GHz
    ref: (b)(6)
    kind: limit
    unit: dBm/MHz
    axis: offset
    measurement:
      ref: (b)(8)
      resolution: 1 MHz
      or_wider: true
      about: E.i.r.p. Near the edge of the band, a narrower resolution may be integrated over 1 MHz.
    applies:
      - {when: 5.925 <= frequency <= 7.125, ref: (b)(6)}
    segments:
      5.925 <= ghz <= 7.125:  {unspecified: Inside the band}
      otherwise:              -27
    examples:
      - {given: {frequency: 7.125, offset: 0}, expect: null}
      - {given: {frequency: 7.125, offset: 1}, expect: -27.0}

  b7:
    title: Channel mask at 5.925-7.125 GHz
    ref: (b)(7)
    kind: limit
    unit: dBr
    axis: offset
    measurement: {ref: (b)(8), resolution: 1 MHz, or_wider: true, reference: peak}
    applies:
      - {when: 5.925 <= frequency <= 7.125, ref: (b)(7)}
    requires:
      - {when: bandwidth > 2, ref: (b)(7), message: "In a channel so narrow, the points of the mask are out of order"}
    where:
      distance: abs(offset)
      first:    bandwidth / 2 + 1
      second:   bandwidth
      third:    1.5 * bandwidth
    segments:
      distance < first:             {unspecified: The mask starts 1 MHz outside the channel}
      first <= distance < second:   -(20 + (28 - 20) * (distance - first) / (second - first))
      second <= distance <= third:  -(28 + (40 - 28) * (distance - second) / (third - second))
      distance > third:             -40
    examples:
      - {given: {bandwidth: 20, offset: 10.5}, expect: null}
      - {given: {bandwidth: 20, offset: 11}, expect: -20.0}
      - {given: {bandwidth: 20, offset: -15.5}, expect: -24.0}
      - {given: {bandwidth: 20, offset: 25}, expect: -34.0}
      - {given: {bandwidth: 20, offset: 31}, expect: -40.0}
    departures:
      - printed: the density is suppressed, with no word of from what level
        encoded: from the highest density in the channel
        reason: A mask on the density is relative to a density
      - printed: no least bandwidth
        encoded: bandwidth > 2
        reason: In a narrower channel the second point would lie inside the first

departures:
  - printed: each paragraph is for transmitters that operate in a band
    encoded: it applies when the centre of the channel is in the band, ends included
    reason: The centre is what a measurement states. Give the bandwidth, or spans_bands, for a channel that crosses 5.850 GHz
  - printed: limits that rise or fall linearly
    encoded: straight lines in dB against frequency
    reason: The levels are given in dB

not_encoded:
  - {ref: (b)(4)(ii), reason: Reserved}
  - {ref: (b)(9) and (b)(10), reason: "Bring in the general limits of 15.205, 15.207 and 15.209"}
  - {ref: (b)(11), reason: Asks for the test to be made on the channels nearest the edges of the band}
