# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: 47CFR90.210-2026
  title: Emission masks B to E of private land mobile radio in the United States
  publisher: FCC
  year: 2026
  service: Mobile
  caution: >-
    Only masks B to E of 47 CFR 90.210 are encoded; its Table 1 says which mask a radio must meet.
    The text refers to an amendment of 13 December 2024 (89 FR 100852) that may not be in it.
  about: 47 CFR 90.210 as it stood on 6 October 2026. An attenuation of 25 dB is a limit of -25.

inputs:
  offset:    {unit: MHz, usual: [-10000, 10000], about: Distance above or below the centre of the channel}
  bandwidth: {unit: MHz, above: 0, usual: [0.001, 1], about: "Authorized bandwidth, which is less than the channel spacing"}
  power:     {unit: dBW, min: -100, max: 100, usual: [-60, 40], about: "P, the unmodulated carrier; for masks D and E, the highest emission in the bandwidth"}
  mask:      {type: choice, choices: [B, C, D, E], ref: Table 1, about: The mask that the radio must meet}

where:
  fd:      {formula: 1000 * abs(offset), unit: kHz, about: Displacement from the centre}
  edge:    {formula: 1000 * bandwidth / 2, unit: kHz, about: Displacement of the edge of the authorized bandwidth}
  percent: {formula: 100 * abs(offset) / bandwidth, about: The offset as a percentage of the authorized bandwidth}
  watts:   {formula: 10^(power / 10), unit: W}

rules:
  b:
    title: Mask B, with an audio low-pass filter
    ref: (b)
    kind: limit
    unit: dBc
    axis: offset
    measurement:
      ref: (o)
      detectors: [peak, average]
      reference: unmodulated
      about: >-
        Use one detector for both the carrier and the emission. With no unmodulated carrier, take the
        power in the channel. A resolution is set only at 150-174 and 421-512 MHz, where it is at
        least 100 kHz from 50 kHz beyond the edge.
    applies:
      - {when: mask == 'B', ref: Table 1}
    segments:
      percent <= 50:         {unspecified: Inside the authorized bandwidth}
      50 < percent <= 100:   {formula: -25, ref: (b)(1)}
      100 < percent <= 250:  {formula: -35, ref: (b)(2)}
      percent > 250:         {formula: -(43 + 10 * log10(watts)), ref: (b)(3)}
    examples:
      - {given: {offset: 10 kHz, bandwidth: 20 kHz}, expect: null}
      - {given: {offset: -20 kHz, bandwidth: 20 kHz}, expect: -25.0}
      - {given: {offset: 50 kHz, bandwidth: 20 kHz}, expect: -35.0}
      - {given: {offset: 51 kHz, bandwidth: 20 kHz, power: 10}, expect: -53.0}

  c:
    title: Mask C, without an audio low-pass filter
    ref: (c)
    kind: limit
    unit: dBc
    axis: offset
    measurement:
      ref: (o)
      detectors: [peak, average]
      reference: unmodulated
      about: >-
        Use one detector for both the carrier and the emission. With no unmodulated carrier, take the
        power in the channel. A resolution is set only at 150-174 and 421-512 MHz, where it is at
        least 100 kHz from 50 kHz beyond the edge.
    applies:
      - {when: mask == 'C', ref: Table 1}
    segments:
      fd <= 5 and percent <= 250:       {unspecified: The mask starts beyond 5 kHz}
      5 < fd <= 10 and percent <= 250:  {formula: -83 * log10(fd / 5), ref: (c)(1)}
      fd > 10 and percent <= 250:       {formula: "-min(29 * log10(fd^2 / 11), 50)", ref: (c)(2)}
      percent > 250:                    {formula: -(43 + 10 * log10(watts)), ref: (c)(3)}
    examples:
      - {given: {offset: 5 kHz, bandwidth: 20 kHz}, expect: null}
      - {given: {offset: 10 kHz, bandwidth: 20 kHz}, expect: -24.99}
      - {given: {offset: -15 kHz, bandwidth: 20 kHz}, expect: -38.01}
      - {given: {offset: 50 kHz, bandwidth: 20 kHz}, expect: -50.00}
      - {given: {offset: 51 kHz, bandwidth: 20 kHz, power: 15}, expect: -58.00}
      - {given: {offset: 8 kHz, bandwidth: 3 kHz, power: 0}, expect: -43.00}
    departures:
      - printed: (c)(1) and (c)(3) overlap when the bandwidth is under 4 kHz
        encoded: (c)(1) holds only while percent <= 250
        reason: Beyond that, (c)(3) is the stricter at any power over 16 mW

  d-100hz:
    title: Mask D, for 12.5 kHz channels, out to 50 kHz from the edge
    ref: (d)
    kind: limit
    unit: dBc/100Hz
    axis: offset
    measurement:
      ref: (d)(4)
      resolution: 100 Hz
      detectors: [peak]
      reference: peak
      about: >-
        Hold the peaks over several sweeps, with a video bandwidth no narrower than the resolution.
        Read the reference at a resolution that takes in the whole signal, usually 2 or 3 channels.
    applies:
      - {when: mask == 'D', ref: Table 1}
    segments:
      fd <= 5.625:         {formula: 0, ref: (d)(1)}
      5.625 < fd <= 12.5:  {formula: -7.27 * (fd - 2.88), ref: (d)(2)}
      fd > 12.5:
        segments:
          fd <= edge + 50:  {formula: "-min(50 + 10 * log10(watts), 70)", ref: (d)(3)}
          otherwise:        {unspecified: The limit there is d-100khz, ref: (d)(4)}
    examples:
      - {given: {offset: 5.625 kHz}, expect: 0.00}
      - {given: {offset: -12.5 kHz}, expect: -69.94}
      - {given: {offset: 13 kHz, bandwidth: 11.25 kHz, power: 10}, expect: -60.00}
      - {given: {offset: 55.625 kHz, bandwidth: 11.25 kHz, power: 23}, expect: -70.00}
      - {given: {offset: 56 kHz, bandwidth: 11.25 kHz}, expect: null}

  d-100khz:
    title: Mask D, for 12.5 kHz channels, beyond 50 kHz from the edge
    ref: (d)
    kind: limit
    unit: dBc/100kHz
    axis: offset
    measurement:
      ref: (o)
      resolution: 100 kHz
      or_wider: true
      reference: peak
      about: Above 1 GHz the resolution is at least 1 MHz. The video bandwidth is no narrower than the resolution.
    applies:
      - {when: mask == 'D', ref: Table 1}
    segments:
      fd <= edge + 50:  {unspecified: The limit there is d-100hz, ref: (d)(4)}
      fd > edge + 50:   {formula: "-min(50 + 10 * log10(watts), 70)", ref: (d)(3)}
    examples:
      - {given: {offset: 55.625 kHz, bandwidth: 11.25 kHz}, expect: null}
      - {given: {offset: -56 kHz, bandwidth: 11.25 kHz, power: 10}, expect: -60.0}
      - {given: {offset: 56 kHz, bandwidth: 11.25 kHz, power: 23}, expect: -70.0}

  e-100hz:
    title: Mask E, for channels of 6.25 kHz or less, out to 50 kHz from the edge
    ref: (e)
    kind: limit
    unit: dBc/100Hz
    axis: offset
    measurement:
      ref: (e)(4)
      resolution: 100 Hz
      detectors: [peak]
      reference: peak
      about: >-
        Hold the peaks over several sweeps, with a video bandwidth no narrower than the resolution.
        Read the reference at a resolution that takes in the whole signal, usually 2 or 3 channels.
    applies:
      - {when: mask == 'E', ref: Table 1}
    segments:
      fd <= 3.0:        {formula: 0, ref: (e)(1)}
      3.0 < fd <= 4.6:  {formula: "-min(30 + 16.67 * (fd - 3), 55 + 10 * log10(watts), 65)", ref: (e)(2)}
      fd > 4.6:
        segments:
          fd <= edge + 50:  {formula: "-min(55 + 10 * log10(watts), 65)", ref: (e)(3)}
          otherwise:        {unspecified: The limit there is e-100khz, ref: (e)(4)}
    examples:
      - {given: {offset: 3 kHz}, expect: 0.00}
      - {given: {offset: -4.6 kHz, power: 7}, expect: -56.67}
      - {given: {offset: 4.6 kHz, power: -5}, expect: -50.00}
      - {given: {offset: 5 kHz, bandwidth: 6 kHz, power: 7}, expect: -62.00}
      - {given: {offset: 53 kHz, bandwidth: 6 kHz, power: 20}, expect: -65.00}
      - {given: {offset: 54 kHz, bandwidth: 6 kHz}, expect: null}

  e-100khz:
    title: Mask E, for channels of 6.25 kHz or less, beyond 50 kHz from the edge
    ref: (e)
    kind: limit
    unit: dBc/100kHz
    axis: offset
    measurement:
      ref: (o)
      resolution: 100 kHz
      or_wider: true
      reference: peak
      about: Above 1 GHz the resolution is at least 1 MHz. The video bandwidth is no narrower than the resolution.
    applies:
      - {when: mask == 'E', ref: Table 1}
    segments:
      fd <= edge + 50:  {unspecified: The limit there is e-100hz, ref: (e)(4)}
      fd > edge + 50:   {formula: "-min(55 + 10 * log10(watts), 65)", ref: (e)(3)}
    examples:
      - {given: {offset: 53 kHz, bandwidth: 6 kHz}, expect: null}
      - {given: {offset: -54 kHz, bandwidth: 6 kHz, power: 7}, expect: -62.0}
      - {given: {offset: 54 kHz, bandwidth: 6 kHz, power: 20}, expect: -65.0}

departures:
  - printed: masks D and E are each measured at two resolutions
    encoded: a rule for each, and both must be met
    reason: A limit has one reference bandwidth

not_encoded:
  - {ref: (a), reason: "Mask A, for single sideband"}
  - {ref: (c)(4), reason: Encourages low emissions into 1400-1427 MHz}
  - {ref: (f) to (m), reason: Masks F to M}
  - {ref: (n), reason: Gives mask B to the bands that are not listed}
  - {ref: Table 1, reason: "Assigns the masks by band and equipment. Give the mask, or name its rule"}
