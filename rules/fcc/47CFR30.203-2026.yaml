# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: 47CFR30.203-2026
  title: Emission mask of the Upper Microwave Flexible Use Service (5G millimetre wave) in the United States
  publisher: FCC
  year: 2026
  service: Mobile
  caution: >-
    Only paragraph (a) of 47 CFR 30.203 is encoded. Mobile equipment at 24.25-25.25 GHz must also
    meet (d), and fixed links come under 30.404.
  about: 47 CFR 30.203 as it stood on 6 October 2026.

inputs:
  offset:    {unit: MHz, usual: [-200000, 200000], about: Distance above or below the centre of the channel}
  bandwidth: {unit: MHz, above: 0, usual: [1, 3000], about: Bandwidth of the channel}

where:
  beyond_edge: {formula: 100 * (abs(offset) - bandwidth / 2) / bandwidth, about: Distance outside the block as a percentage of the bandwidth}

rules:
  a:
    title: Emission mask
    ref: (a)
    kind: limit
    unit: dBm/MHz
    axis: offset
    measurement:
      ref: (b)
      resolution: 1 MHz
      or_wider: true
      detectors: [peak, average]
      about: Conducted or total radiated power, with the carrier as near the edge of the block as it can go.
    segments:
      beyond_edge <= 0:       {unspecified: Inside the licensed block}
      0 < beyond_edge <= 10:  -5
      beyond_edge > 10:       -13
    examples:
      - {given: {offset: 50, bandwidth: 100}, expect: null}
      - {given: {offset: -60, bandwidth: 100}, expect: -5.0}
      - {given: {offset: 61, bandwidth: 100}, expect: -13.0}
    departures:
      - printed: the limits hold outside the licensee's block
        encoded: the edges of the channel are taken for those of the block
        reason: The test of (b)(2) puts the channel at the edge. On a side where the block goes on, this is stricter than the text

not_encoded:
  - {ref: (c), reason: Sends fixed links to 30.404}
  - {ref: (d), reason: "Limits the power in any 200 MHz of 23.6-24.0 GHz, by the kind and the date of the equipment"}
