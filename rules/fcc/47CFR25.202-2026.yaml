# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: 47CFR25.202-2026
  title: Emission mask of earth stations and space stations in the United States
  publisher: FCC
  year: 2026
  service: Space services
  caution: >-
    Only paragraph (f) of 47 CFR 25.202 is encoded. Other paragraphs set other limits for some
    stations, such as (h) for terrestrial repeaters of satellite radio, and (i).
  about: 47 CFR 25.202(f) as it stood on 6 October 2026. An attenuation of 25 dB is a limit of -25.

inputs:
  offset:    {unit: MHz, usual: [-200000, 200000], about: Distance above or below the centre of the channel}
  bandwidth: {unit: MHz, above: 0, usual: [0.001, 3000], about: Authorized bandwidth}
  power:     {unit: dBW, min: -100, max: 100, usual: [-60, 40], about: Mean output power of the transmitter}

where:
  percent: {formula: 100 * abs(offset) / bandwidth, about: The offset as a percentage of the authorized bandwidth}
  watts:   {formula: 10^(power / 10), unit: W}

rules:
  f:
    title: Emission mask
    ref: (f)
    kind: limit
    unit: dBc/4kHz
    axis: offset
    measurement:
      ref: (f)
      resolution: 4 kHz
      detectors: [average]
      reference: mean
      about: The offset is that of the centre of the 4 kHz.
    segments:
      percent <= 50:         {unspecified: Inside the authorized bandwidth}
      50 < percent <= 100:   {formula: -25, ref: (f)(1)}
      100 < percent <= 250:  {formula: -35, ref: (f)(2)}
      percent > 250:         {formula: -(43 + 10 * log10(watts)), ref: (f)(3)}
    examples:
      - {given: {offset: 1, bandwidth: 2}, expect: null}
      - {given: {offset: -2, bandwidth: 2}, expect: -25.0}
      - {given: {offset: 5, bandwidth: 2}, expect: -35.0}
      - {given: {offset: 5.1, bandwidth: 2, power: 10}, expect: -53.0}
    departures:
      - printed: (f)(3) has no least attenuation, so under -8 dBW it is looser than (f)(2)
        encoded: as printed
        reason: It amounts to a fixed level of -13 dBm in 4 kHz

not_encoded:
  - {ref: (f)(4), reason: The Commission may ask for more where there is harmful interference}
