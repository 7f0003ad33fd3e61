# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: S.465-6
  title: Reference pattern of FSS earth-station antennas for coordination, 2-31 GHz
  publisher: ITU-R
  year: 2010
  service: Fixed-satellite

constants:
  c: {value: 299792458, unit: m/s, ref: SI, about: Speed of light}

inputs:
  phi:           {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  d_over_lambda: {above: 0, definition: diameter / wavelength, about: Diameter in wavelengths}
  diameter:      {unit: m, above: 0, usual: [0.05, 50], about: Diameter of the antenna}
  frequency:     {unit: GHz, above: 0, max: 1000, usual: [0.1, 110], definition: c / wavelength / 1e9, about: Frequency}
  wavelength:    {unit: m, above: 0, usual: [0.0027, 3], definition: c / (frequency * 1e9), about: Wavelength}
  pre_1993:      {type: boolean, default: false, ref: Note 4, about: The network was coordinated before 1993}
  receiving:     {type: boolean, default: false, ref: Note 5, about: A receiving antenna is being coordinated}

rules:
  reference:
    title: Reference pattern
    ref: recommends 2
    kind: pattern
    unit: dBi
    applies:
      - {when: 2 <= frequency <= 31, ref: recommends 2}
      - {when: not (pre_1993 and d_over_lambda <= 100), ref: Note 4}
    where:
      phi_min:
        segments:
          receiving and d_over_lambda < 33.3: {formula: 2.5, ref: Note 5}
          otherwise:
            segments:
              d_over_lambda >= 50:  max(1, 100 / d_over_lambda)
              d_over_lambda < 50:   max(2, 114 * d_over_lambda^-1.09)
    segments:
      phi < phi_min and phi < 48:  {unspecified: The pattern starts at phi_min}
      phi_min <= phi < 48:         32 - 25 * log10(phi)
      48 <= phi <= 180:            -10
    examples:
      - {given: {d_over_lambda: 200, phi: 0.9}, expect: null}
      - {given: {d_over_lambda: 200, phi: 1}, expect: 32.000}
      - {given: {d_over_lambda: 200, phi: 47.9}, expect: -10.008}
      - {given: {d_over_lambda: 200, phi: 48}, expect: -10.000}
      - {given: {d_over_lambda: 200, phi: 180}, expect: -10.000}
      - {given: {d_over_lambda: 80}, of: phi_min, expect: 1.250}
      - {given: {d_over_lambda: 50, phi: 2}, expect: 24.474}
      - {given: {d_over_lambda: 45}, of: phi_min, expect: 2.000}
      - {given: {d_over_lambda: 20}, of: phi_min, expect: 4.353}
      - {given: {d_over_lambda: 20, receiving: true, phi: 2.5}, expect: 22.051}
      - {given: {d_over_lambda: 33.3, receiving: true}, of: phi_min, expect: 2.497}
      - {given: {d_over_lambda: 100, pre_1993: true, phi: 10}, expect: null}

  pre-1993:
    title: Pattern of smaller antennas in networks coordinated before 1993
    ref: Note 4
    kind: pattern
    unit: dBi
    applies:
      - {when: 2 <= frequency <= 31, ref: recommends 2}
      - {when: pre_1993, ref: Note 4}
      - {when: d_over_lambda <= 100, ref: Note 4}
    segments:
      phi < 100 / d_over_lambda and phi < 48:  {unspecified: The pattern starts at 100 / d_over_lambda}
      100 / d_over_lambda <= phi < 48:         52 - 10 * log10(d_over_lambda) - 25 * log10(phi)
      48 <= phi <= 180:                        10 - 10 * log10(d_over_lambda)
    examples:
      - {given: {d_over_lambda: 40, phi: 2.4}, expect: null}
      - {given: {d_over_lambda: 40, phi: 2.5}, expect: 26.031}
      - {given: {d_over_lambda: 40, phi: 48}, expect: -6.021}
      - {given: {d_over_lambda: 100, phi: 180}, expect: -10.000}
      - {given: {d_over_lambda: 101, phi: 10}, expect: null}
    departures:
      - printed: no band in Note 4
        encoded: the band of recommends 2
        reason: The Note is an exception to that clause

not_encoded:
  - {ref: recommends 1, reason: Says which studies the pattern is for}
  - {ref: recommends 3, reason: Makes the Notes part of the Recommendation}
  - {ref: Note 1, reason: Takes the pattern to be the same all round the axis}
  - {ref: Note 2, reason: Urges care at angles where the feed spills over}
  - {ref: Note 3, reason: Leaves the patterns for permissible interference to four other Recommendations}
