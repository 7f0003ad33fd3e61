# A file as a user saved it in format 1. It must keep opening, so never edit it.
format: 1
document: {id: DEMO-2, title: A made-up standard, publisher: Nobody, year: 2026}

constants:
  c: {value: 299792458, unit: m/s, ref: SI}

inputs:
  phi:           {unit: deg, min: 0, max: 180, fold: true}
  diameter:      {unit: m, above: 0}
  frequency:     {unit: GHz, above: 0}
  d_over_lambda: {above: 0, default: diameter * frequency * 1e9 / c}
  cover:         {type: choice, choices: [open, radome], default: open}

where:
  in_band: 10 <= frequency <= 15

rules:
  radome-scatter:
    ref: Table 1
    kind: quantity
    unit: dB
    table: {over: frequency, interpolate: linear, points: {10: 0.5, 15: 1.5}}

  envelope:
    ref: clause 2
    kind: pattern
    unit: dBi
    applies:
      - {when: in_band, ref: clause 1}
    requires:
      - {when: d_over_lambda >= 20, ref: clause 1, message: The dish is too small}
    where:
      phi_min: max(1, 100 / d_over_lambda)
      scatter: {rule: radome-scatter}
    segments:
      phi < phi_min:        {unspecified: The main beam is left open, ref: Note 1}
      phi_min <= phi < 40:  30 - 25 * log10(phi)
      otherwise:            -10
    adjustments:
      - {ref: Note 2, when: cover == 'radome', add: scatter}
    tolerances:
      - {ref: Note 4, angle_share: 10, excess: 3, from: 7, spillover: 6}
    examples:
      - {given: {d_over_lambda: 50, phi: 10}, expect: 5.0}
    departures:
      - {printed: both rows include 40 deg, encoded: the last does, reason: They differ by 0.05 dB}

not_encoded:
  - {ref: Note 3, reason: Advice only}
