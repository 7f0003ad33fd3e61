# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: RES156-2023
  title: "Resolution 156: off-axis e.i.r.p. density of earth stations in motion (ESIM) at 29.5-30 GHz"
  publisher: ITU
  year: 2023
  service: Fixed-satellite
  about: The Annex to Resolution 156 (Rev.WRC-23). By resolves 1.1, its levels bind where there is no coordination agreement.

inputs:
  phi:          {unit: deg, min: 0, max: 180, fold: true, about: "Angle from the direction of the satellite, which the beam may miss"}
  frequency:    {unit: GHz, above: 0, max: 1000, usual: [0.1, 110], about: Transmit frequency}
  arc_distance: {unit: deg, min: 0, max: 180, default: 0, about: Angle away from the GSO arc}
  elevation:    {unit: deg, min: 0, max: 90, default: 90, about: Elevation towards the GSO}
  stations:     {type: integer, min: 1, default: 1, ref: Note 3, about: "N, stations sending at once in 40 kHz"}
  rain_fade:    {type: boolean, default: false, ref: Note 1, about: Uplink power control is making up for rain}

rules:
  off-axis:
    title: Off-axis e.i.r.p. density
    ref: Annex
    kind: limit
    unit: dBW/40kHz
    axis: phi
    applies:
      - {when: 29.5 <= frequency <= 30.0, ref: Annex}
      - {when: arc_distance <= 3, ref: Annex}
      - {when: not rain_fade, ref: Note 1}
    where:
      uplift: {rule: elevation-uplift}
    segments:
      phi < 2:          {unspecified: Left to coordination, ref: Note 2}
      2 <= phi <= 7:    19 - 25 * log10(phi)
      7 < phi <= 9.2:   -2
      9.2 < phi <= 48:  22 - 25 * log10(phi)
      48 < phi <= 180:  -10
    adjustments:
      - {ref: Note 3, subtract: 10 * log10(stations)}
      - {ref: Note 5, add: uplift}
    examples:
      - {given: {phi: 1.9}, expect: null}
      - {given: {phi: 2, frequency: 29.5}, expect: 11.474}
      - {given: {phi: 7, frequency: 30}, expect: -2.127}
      - {given: {phi: 9.2, stations: 10, elevation: 10}, expect: -10.000}
      - {given: {phi: 48, arc_distance: 3}, expect: -20.031}
      - {given: {phi: 180}, expect: -10.000}
    departures:
      - printed: theta, the angle from the direction of the satellite; the figure keeps phi for the angle from the beam's axis
        encoded: phi stands for theta
        reason: It is the angle of a pattern when the beam is on the satellite. Allow for pointing error yourself

  elevation-uplift:
    title: Allowance for low elevation
    ref: Note 5
    kind: quantity
    unit: dB
    axis: elevation
    applies:
      - {when: 29.5 <= frequency <= 30.0, ref: Note 5}
    segments:
      elevation <= 5:       2.5
      5 < elevation <= 30:  3 - 0.1 * elevation
      elevation > 30:       0
    examples:
      - {given: {elevation: 5}, expect: 2.500}
      - {given: {elevation: 10}, expect: 2.000}
      - {given: {elevation: 31}, expect: 0.000}
    departures:
      - {printed: no row above 30 deg, encoded: 0 for elevation > 30, reason: The allowance has fallen to nothing}

not_encoded:
  - {ref: resolves 1 to 4, reason: "Conditions of operation, with nothing to compute"}
  - {ref: Note 4, reason: Asks that the sum over a satellite's spot beams be considered in coordination}
