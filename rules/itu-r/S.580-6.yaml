# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: S.580-6
  title: Design objective for the side lobes of earth-station antennas that work with GSO satellites
  publisher: ITU-R
  year: 2003
  service: Fixed-satellite

constants:
  c: {value: 299792458, unit: m/s, ref: SI, about: Speed of light}

inputs:
  phi:           {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  d_over_lambda: {above: 0, definition: diameter / wavelength, about: Diameter in wavelengths}
  diameter:      {unit: m, above: 0, usual: [0.05, 50], definition: sqrt(4 * aperture_area / pi), ref: Note 2, about: "Diameter of the antenna, or of a circle of the same area"}
  aperture_area: {unit: m2, above: 0, usual: [0.002, 2000], ref: Note 2, about: Area of an aperture that is not circular}
  frequency:     {unit: GHz, above: 0, max: 1000, usual: [0.1, 110], definition: c / wavelength / 1e9, about: Frequency}
  wavelength:    {unit: m, above: 0, usual: [0.0027, 3], definition: c / (frequency * 1e9), about: Wavelength}
  arc_distance:  {unit: deg, min: 0, max: 180, default: 0, about: Angle away from the GSO arc}

rules:
  objective:
    title: Design objective for side-lobe peaks
    ref: recommends 1
    kind: limit
    unit: dBi
    applies:
      - {when: d_over_lambda >= 50, ref: Note 3}
    where:
      phi_min:   max(1, 100 / d_over_lambda)
      reference: {rule: S.465-6/reference, with: {pre_1993: false, receiving: false}, ref: recommends 2}
    segments:
      arc_distance <= 3:
        segments:
          phi < phi_min:         {unspecified: The objective starts at phi_min, ref: Note 6}
          phi_min <= phi <= 20:  29 - 25 * log10(phi)
          20 < phi <= 26.3:      {formula: -3.5, ref: Note 5}
          phi > 26.3:            {formula: reference, ref: recommends 2}
      arc_distance > 3:          {formula: reference, ref: recommends 2}
    tolerances:
      - {ref: recommends 1 and Note 5, when: arc_distance <= 3, peak_share: 10, to: 26.3}
    examples:
      - {given: {d_over_lambda: 200, phi: 0.9}, expect: null}
      - {given: {d_over_lambda: 200, phi: 1}, expect: 29.000}
      - {given: {d_over_lambda: 50, phi: 1.9}, expect: null}
      - {given: {d_over_lambda: 50, phi: 2}, expect: 21.474}
      - {given: {d_over_lambda: 100, phi: 20}, expect: -3.526}
      - {given: {d_over_lambda: 100, phi: 26.3}, expect: -3.5000}
      - {given: {d_over_lambda: 100, phi: 30}, expect: -4.928}
      - {given: {d_over_lambda: 100, phi: 180}, expect: -10.000}
      - {given: {d_over_lambda: 100, phi: 10, arc_distance: 3}, expect: 4.000}
      - {given: {d_over_lambda: 100, phi: 10, arc_distance: 4}, expect: 7.000}
      - {given: {d_over_lambda: 49, phi: 10}, expect: null}
      - {given: {aperture_area: 2, wavelength: 0.02}, of: phi_min, expect: 1.253}
    departures:
      - printed: angles between phi_min and 20 deg
        encoded: both ends are included
        reason: Note 5 starts just beyond 20 deg, and Note 6 ends just short of phi_min
      - printed: S.465 with no edition
        encoded: S.465-6, without its Note 4, and so only within its band
        reason: It is the edition that we hold, and that Note is not for new antennas
      - printed: recommends 2 sends angles beyond the limits of recommends 1 to S.465
        encoded: directions more than 3 deg from the GSO arc go there too
        reason: That is one of those limits, and Note 2 uses S.465 across the arc
      - printed: 90 % of the peaks must meet recommends 1, and 90 % must meet Note 5
        encoded: 10 % of the peaks up to 26.3 deg may exceed, counted together, and none where S.465 holds
        reason: >-
          Note 5 continues the objective, and S.465 gives no share. Counting the far peaks too
          would excuse many more of the near ones

not_encoded:
  - {ref: recommends 3, reason: Makes the Notes part of the Recommendation}
  - {ref: Note 1, reason: Leaves coordination with terrestrial services to S.465}
  - ref: "Note 2, the two planes"
    reason: >-
      Its caps of 3 deg and 2 deg on the first angle change nothing for an antenna that Note 3 admits.
      The plane of the minor axis is held to S.465, which is a document of its own
  - {ref: Note 4, reason: Leaves the statistics of peaks to S.732}
  - {ref: "Note 6, the main beam", reason: Points to Appendix 7 of the Radio Regulations}
  - {ref: Note 7, reason: Expects better small antennas}
  - {ref: Note 8, reason: Reports smaller offset antennas that have met the objective}
  - {ref: Note 9, reason: Reports first results for microstrip arrays}
