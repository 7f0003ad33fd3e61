# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: S.524-9
  title: Off-axis e.i.r.p. density of earth stations in GSO FSS networks
  publisher: ITU-R
  year: 2006
  service: Fixed-satellite

inputs:
  phi:            {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  frequency:      {unit: GHz, above: 0, max: 1000, usual: [0.1, 110], about: Transmit frequency}
  diameter:       {unit: m, above: 0, usual: [0.05, 50], about: Diameter of the antenna}
  arc_distance:   {unit: deg, min: 0, max: 180, default: 0, about: Angle away from the GSO arc}
  elevation:      {unit: deg, min: 0, max: 90, default: 90, about: Elevation towards the GSO}
  stations:       {type: integer, min: 1, default: 1, ref: Note 6, about: "N, stations sending at once in 40 kHz"}
  stations_2mhz:  {type: integer, min: 1, default: stations, ref: Note 12, about: "M, stations sending at once in 2 MHz and one polarization"}
  emission:
    type: choice
    choices: [other, scpc-fm, scpc-psk, fm-tv, fm-tv-unmodulated]
    default: other
    about: Kind of carrier
  new_antenna:    {type: boolean, default: true, ref: recommends 2, about: Installed after 1988}
  rain_fade:      {type: boolean, default: false, ref: Note 3, about: Uplink power control is making up for rain}
  legacy_antenna: {type: boolean, default: false, ref: Note 5, about: "Antenna ready, or network filed, before 2 June 2000"}
  peak_allowance: {type: boolean, default: false, ref: Note 7, about: The allowance for side-lobe peaks is claimed}
  peak_allowance_from: {unit: deg, min: 0, max: 180, default: 0, ref: Note 7, about: Angle from which that allowance counts}
  legacy_network: {type: boolean, default: false, ref: Note 8, about: Network in service before 2 June 2000}
  telecommand:    {type: boolean, default: false, ref: Note 11, about: Telecommand or ranging carrier in normal operation}
  small_antenna:  {type: boolean, default: false, ref: Note 12, about: The allowance for small antennas is claimed}
  generic_level:  {unit: dBW/4kHz, min: 32.0, max: 38.5, ref: "Annex 1, 2", about: "E, the level of the generic mask"}

rules:
  6ghz:
    title: Limit at 6 GHz
    ref: recommends 1.1
    kind: limit
    unit: dBW/4kHz
    applies:
      - {when: 5.725 <= frequency <= 7.075, ref: recommends 1}
      - {when: "not emission in ('scpc-fm', 'scpc-psk')", ref: recommends 1.1}
      - {when: arc_distance <= 3, ref: recommends 1}
    segments:
      phi < 2.5:          {unspecified: Left to coordination, ref: Note 4}
      2.5 <= phi < 48:    35 - 25 * log10(phi)
      48 <= phi <= 180:   -7
    adjustments:
      - {ref: Note 6, subtract: 10 * log10(stations)}
    examples:
      - {given: {phi: 2.4}, expect: null}
      - {given: {phi: 2.5, frequency: 5.725}, expect: 25.051}
      - {given: {phi: 48, frequency: 7.075, arc_distance: 3, stations: 10}, expect: -17.000}

  6ghz-scpc-fm:
    title: Limit at 6 GHz for voice-activated SCPC-FM telephony
    ref: recommends 1.2
    kind: limit
    unit: dBW/40kHz
    applies:
      - {when: 5.725 <= frequency <= 7.075, ref: recommends 1}
      - {when: emission == 'scpc-fm', ref: recommends 1.2}
      - {when: arc_distance <= 3, ref: recommends 1}
    segments:
      phi < 2.5:          {unspecified: Left to coordination, ref: Note 4}
      2.5 <= phi < 48:    42 - 25 * log10(phi)
      48 <= phi <= 180:   0
    adjustments:
      - {ref: Note 6, subtract: 10 * log10(stations)}
    examples:
      - {given: {phi: 2.4}, expect: null}
      - {given: {phi: 2.5, frequency: 5.725}, expect: 32.051}
      - {given: {phi: 48, frequency: 7.075, arc_distance: 3, stations: 10}, expect: -10.000}

  6ghz-scpc-psk:
    title: Limit at 6 GHz for voice-activated SCPC-PSK telephony
    ref: recommends 1.3
    kind: limit
    unit: dBW/40kHz
    applies:
      - {when: 5.725 <= frequency <= 7.075, ref: recommends 1}
      - {when: emission == 'scpc-psk', ref: recommends 1.3}
      - {when: arc_distance <= 3, ref: recommends 1}
    segments:
      phi < 2.5:          {unspecified: Left to coordination, ref: Note 4}
      2.5 <= phi < 48:    45 - 25 * log10(phi)
      48 <= phi <= 180:   3
    adjustments:
      - {ref: Note 6, subtract: 10 * log10(stations)}
    examples:
      - {given: {phi: 2.4}, expect: null}
      - {given: {phi: 2.5, frequency: 5.725}, expect: 35.051}
      - {given: {phi: 48, frequency: 7.075, arc_distance: 3, stations: 10}, expect: -7.000}

  6ghz-new-antenna:
    title: Limit at 6 GHz for antennas installed after 1988
    ref: recommends 2
    kind: limit
    unit: dBW/4kHz
    applies:
      - {when: 5.725 <= frequency <= 7.075, ref: recommends 2}
      - {when: new_antenna, ref: recommends 2}
      - {when: "not emission in ('scpc-fm', 'scpc-psk')", ref: recommends 2}
      - {when: arc_distance <= 3, ref: recommends 1}
    segments:
      phi < 2.5:        {unspecified: Left to coordination, ref: Note 4}
      2.5 <= phi <= 7:  32 - 25 * log10(phi)
      7 < phi <= 9.2:   11
      9.2 < phi <= 48:  35 - 25 * log10(phi)
      48 < phi <= 180:  -7
    adjustments:
      - {ref: Note 6, subtract: 10 * log10(stations)}
    examples:
      - {given: {phi: 2.4}, expect: null}
      - {given: {phi: 7, frequency: 5.725}, expect: 10.873}
      - {given: {phi: 9.2, frequency: 7.075}, expect: 11.000}
      - {given: {phi: 48, arc_distance: 3}, expect: -7.031}
      - {given: {phi: 180, stations: 10}, expect: -17.000}
    departures:
      - printed: no angle from the GSO arc in recommends 2
        encoded: arc_distance <= 3, as in recommends 1
        reason: It tightens recommends 1.1, and both apply to a new antenna

  14ghz:
    title: Limit at 13 and 14 GHz
    ref: recommends 3.1
    kind: limit
    unit: dBW/40kHz
    applies:
      - {when: 12.75 <= frequency <= 13.25 or 13.75 <= frequency <= 14.5, ref: recommends 3}
      - {when: "not emission in ('fm-tv', 'fm-tv-unmodulated')", ref: recommends 3.1}
      - {when: not rain_fade, ref: Note 3}
      - {when: not (legacy_antenna and arc_distance > 3), ref: Note 5}
    segments:
      phi < 2.5:        {unspecified: Left to coordination, ref: Note 4}
      2.5 <= phi <= 7:  39 - 25 * log10(phi)
      7 < phi <= 9.2:   18
      9.2 < phi <= 48:  42 - 25 * log10(phi)
      48 < phi <= 180:  0
    adjustments:
      - {ref: recommends 3.3, when: arc_distance > 3, add: 3}
      - {ref: Note 11, when: telecommand, add: 16}
      - {ref: Note 6, subtract: 10 * log10(stations)}
    examples:
      - {given: {phi: 2.4}, expect: null}
      - {given: {phi: 7, frequency: 12.75}, expect: 17.873}
      - {given: {phi: 9.2, frequency: 13.25, arc_distance: 4}, expect: 21.000}
      - {given: {phi: 48, frequency: 13.75, arc_distance: 3, legacy_antenna: true}, expect: -0.031}
      - {given: {phi: 180, frequency: 14.5, telecommand: true, stations: 10}, expect: 6.000}

  14ghz-fm-tv:
    title: Limit at 13 and 14 GHz on the total e.i.r.p. of an FM-TV carrier
    ref: recommends 3.2
    kind: limit
    unit: dBW
    applies:
      - {when: 12.75 <= frequency <= 13.25 or 13.75 <= frequency <= 14.5, ref: recommends 3}
      - {when: "emission in ('fm-tv', 'fm-tv-unmodulated')", ref: recommends 3.2}
      - {when: not rain_fade, ref: Note 3}
      - {when: not (legacy_antenna and arc_distance > 3), ref: Note 5}
    segments:
      phi < 2.5:        {unspecified: Left to coordination, ref: Note 4}
      2.5 <= phi <= 7:  53 - 25 * log10(phi)
      7 < phi <= 9.2:   32
      9.2 < phi <= 48:  56 - 25 * log10(phi)
      48 < phi <= 180:  14
    adjustments:
      - {ref: recommends 3.3, when: arc_distance > 3, add: 3}
      - {ref: Note 11, when: telecommand, add: 16}
    examples:
      - {given: {phi: 2.4}, expect: null}
      - {given: {phi: 7, frequency: 12.75}, expect: 31.873}
      - {given: {phi: 9.2, frequency: 13.25, arc_distance: 4}, expect: 35.000}
      - {given: {phi: 48, frequency: 13.75, arc_distance: 3, legacy_antenna: true}, expect: 13.969}
      - {given: {phi: 180, frequency: 14.5, telecommand: true, stations: 10}, expect: 30.000}
    departures:
      - printed: a total e.i.r.p. density, in dB
        encoded: total e.i.r.p. in dBW
        reason: The table has no reference bandwidth
      - printed: nothing on the total of an unmodulated carrier
        encoded: this limit binds it too
        reason: The clause covers FM-TV with or without energy dispersal

  14ghz-fm-tv-unmodulated:
    title: Limit at 13 and 14 GHz for an unmodulated FM-TV carrier with energy dispersal
    ref: recommends 3.2
    kind: limit
    unit: dBW/40kHz
    applies:
      - {when: 12.75 <= frequency <= 13.25 or 13.75 <= frequency <= 14.5, ref: recommends 3}
      - {when: emission == 'fm-tv-unmodulated', ref: recommends 3.2}
      - {when: not rain_fade, ref: Note 3}
      - {when: not (legacy_antenna and arc_distance > 3), ref: Note 5}
    where:
      ordinary: {rule: 14ghz, with: {emission: other}}
    formula: ordinary
    adjustments:
      - {ref: recommends 3.2, add: 3}
    examples:
      - {given: {phi: 8, frequency: 12.75}, expect: 21.000}
      - {given: {phi: 8, frequency: 13.25, arc_distance: 4, stations: 10}, expect: 14.000}
      - {given: {phi: 8, frequency: 13.75, arc_distance: 3, legacy_antenna: true}, expect: 21.000}
      - {given: {phi: 180, frequency: 14.5}, expect: 3.000}

  30ghz:
    title: Limit at 27.5-30 GHz
    ref: recommends 4
    kind: limit
    unit: dBW/40kHz
    applies:
      - {when: 27.5 <= frequency <= 30, ref: recommends 4}
      - {when: not rain_fade, ref: Note 3}
      - {when: not (legacy_antenna and arc_distance > 3), ref: Note 5}
      - {when: not legacy_network, ref: Note 8}
    requires:
      - when: not small_antenna or (27.5 <= frequency <= 29 and diameter < 0.65)
        ref: Note 12
        message: The allowance for small antennas is for 27.5-29 GHz and dishes under 65 cm
    where:
      uplift: {rule: elevation-uplift}
    segments:
      phi < 2:          {unspecified: Left to coordination, ref: Note 4}
      2 <= phi <= 7:    19 - 25 * log10(phi)
      7 < phi <= 9.2:   -2
      9.2 < phi <= 48:  22 - 25 * log10(phi)
      48 < phi <= 180:  {formula: -10, ref: recommends 4 and Note 13}
    adjustments:
      - {ref: recommends 4, when: arc_distance > 3, add: 3}
      - {ref: Note 12, when: small_antenna, add: 3}
      - {ref: Note 10, add: uplift}
      - {ref: Note 6, subtract: 10 * log10(stations)}
    tolerances:
      - {ref: Note 7, when: peak_allowance, peak_share: 10, from: peak_allowance_from}
    checked_with:
      - {rule: 30ghz-small-antenna, when: small_antenna, ref: Note 12}
    examples:
      - {given: {phi: 2}, expect: 11.47, ref: "Annex 1, 4.1"}
      - {given: {phi: 1.9}, expect: null}
      - {given: {phi: 3, elevation: 10, stations: 4}, expect: 3.05}
      - {given: {phi: 9.2, frequency: 30, arc_distance: 4}, expect: 1.000}
      - {given: {phi: 48, arc_distance: 3, legacy_antenna: true}, expect: -20.031}
      - {given: {phi: 180, small_antenna: true, diameter: 0.6, frequency: 27.5}, expect: -7.000}
    departures:
      - printed: a step up of 10 dB at 48 deg
        encoded: as printed
        reason: Note 13 shows that it is meant
      - printed: Note 7 holds 90 % of the peaks to the limit, with no cap and no range of angles
        encoded: 10 % of the peaks may exceed, only with peak_allowance and from peak_allowance_from
        reason: Taken freely, it would pass a lobe that is any amount over the limit

  30ghz-small-antenna:
    title: Limit in 2 MHz for a small antenna at 27.5-29 GHz
    ref: Note 12
    kind: limit
    unit: dBW/2MHz
    applies:
      - {when: small_antenna, ref: Note 12}
      - {when: 27.5 <= frequency <= 29, ref: Note 12}
      - {when: diameter < 0.65, ref: Note 12}
      - {when: not rain_fade, ref: Note 3}
      - {when: not (legacy_antenna and arc_distance > 3), ref: Note 5}
      - {when: not legacy_network, ref: Note 8}
    segments:
      phi < 2:          {unspecified: Left to coordination, ref: Note 4}
      2 <= phi <= 7:    37 - 25 * log10(phi) - 10 * log10(stations_2mhz)
      7 < phi <= 9.2:   16 - 10 * log10(stations_2mhz)
      9.2 < phi <= 48:  40 - 25 * log10(phi) - 10 * log10(stations_2mhz)
      48 < phi <= 180:  7 - 10 * log10(stations_2mhz)
    checked_with:
      - {rule: 30ghz, when: small_antenna, ref: Note 12}
    examples:
      - {given: {phi: 1.9}, expect: null}
      - {given: {phi: 7, frequency: 27.5, stations: 10}, expect: 5.873}
      - {given: {phi: 9.2, frequency: 29, stations: 10}, expect: 6.000}
      - {given: {phi: 9.2, diameter: 0.65}, expect: null}
      - {given: {phi: 48, arc_distance: 3, legacy_antenna: true, stations: 10}, expect: -12.031}
      - {given: {phi: 180, stations: 4, stations_2mhz: 10}, expect: -3.000}
    departures:
      - printed: 7 in the last row, 1 dB under what the other rows suggest
        encoded: as printed
        reason: Nothing in the text shows it to be a misprint
      - printed: nothing on whether Notes 3, 5 and 8 reach this table
        encoded: whatever suspends recommends 4 suspends it too
        reason: The table is a condition on exceeding recommends 4
      - printed: M, the stations in the same 2 MHz and polarization
        encoded: stations_2mhz, which is stations unless given
        reason: Stations that share 40 kHz also share the 2 MHz round it

  elevation-uplift:
    title: Allowance for low elevation at 27.5-30 GHz
    ref: Note 10
    kind: quantity
    unit: dB
    applies:
      - {when: 27.5 <= frequency <= 30, ref: Note 10}
    segments:
      elevation <= 5:       2.5
      5 < elevation <= 30:  3 - 0.1 * elevation
      elevation > 30:       0
    examples:
      - {given: {elevation: 5}, expect: 2.500}
      - {given: {elevation: 10}, expect: 2.000}
      - {given: {elevation: 31}, expect: 0.000}
    departures:
      - {printed: both rows include 5 deg, encoded: 5 < elevation, reason: Both give 2.5 dB there}
      - {printed: no row above 30 deg, encoded: 0 for elevation > 30, reason: The allowance has fallen to nothing}

  generic-6ghz:
    title: The form of mask studied for 6 GHz; background, not a limit
    ref: Annex 1, 2
    kind: quantity
    unit: dBW/4kHz
    segments:
      phi < 2.5:         {unspecified: The mask starts at 2.5 deg}
      2.5 <= phi < 25:   generic_level - 25 * log10(phi)
      25 <= phi <= 180:  generic_level - 35
    examples:
      - {given: {generic_level: 38.5, phi: 5}, expect: 21.0, ref: "Annex 1, 2"}
      - {given: {generic_level: 32, phi: 5}, expect: 14.5, ref: "Annex 1, Table 1"}
      - {given: {generic_level: 38.5, phi: 180}, expect: 3.500}
      - {given: {generic_level: 32, phi: 25}, expect: -3.000}
      - {given: {generic_level: 32, phi: 2.4}, expect: null}
    departures:
      - printed: 25 <= phi < 2.5 and 180 <= phi <= 25
        encoded: 2.5 <= phi < 25 and 25 <= phi <= 180
        reason: The right-to-left layout of the edition that we hold reverses the ends

departures:
  - printed: 7 075-5 MHz in recommends 1 and 2
    encoded: 5.725 to 7.075 GHz
    reason: The edition that we hold has lost three digits of the lower edge
  - printed: nothing in recommends 1 and 2 on directions more than 3 deg from the GSO arc
    encoded: not specified there
    reason: Only recommends 3 and 4 give a figure for them
  - printed: Note 3 lets recommends 3 and 4 be exceeded while power control makes up for rain
    encoded: with rain_fade, they specify nothing
    reason: No figure is given. At other times the limits include any margin for power control
  - printed: Note 6 names no recommends
    encoded: 10 * log10(stations) comes off every density of recommends 1 to 4
    reason: It is not taken off 3.2, which is no density, nor off the table of Note 12, which has its own M
  - printed: nothing on how the allowances combine
    encoded: they add up, and none of them raises the table of Note 12
    reason: Each is granted for a reason of its own
  - printed: 16 in the second row of the clear-sky table of Annex 1, 4.2.3
    encoded: not used
    reason: The rows beside it show that 6 is meant
  - printed: a column headed 5- in Table 3 of Annex 1, and a half for -3 that does not add up
    encoded: not used for examples
    reason: The heading means +5, and the other half cannot be reproduced

not_encoded:
  - {ref: recommends 5, reason: Makes the Notes part of the Recommendation}
  - {ref: Note 1, reason: Says what traffic recommends 1.2 assumes}
  - {ref: Note 2, reason: Encourages lower levels}
  - {ref: "Note 5, second paragraph", reason: "Advice to the network that suffers interference, and no allowance"}
  - {ref: footnote 1, reason: Says when an antenna counts as ready for service in Note 5}
  - {ref: Note 9, reason: Asks that networks up to 1 July 2003 be taken into account}
  - {ref: "Note 11, emergencies", reason: "No figure is given for them, nor for 27.5-30 GHz"}
  - {ref: "Annex 1, 1, 3 and 4", reason: "Background to the limits, with the masks that existing systems would need"}
  - {ref: "Annex 1, Table 1", reason: The four carriers that the generic mask was weighed against}
  - {ref: Annex 2, reason: Background to Note 10}
