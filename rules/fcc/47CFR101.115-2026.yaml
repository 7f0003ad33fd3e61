# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: 47CFR101.115-2026
  title: Standards for the antennas of fixed microwave links in the United States
  publisher: FCC
  year: 2026
  service: Fixed
  caution: >-
    Only the suppression of side lobes is encoded; an antenna must also meet the table's gain or its
    beamwidth. The text refers to an amendment of 29 April 2024 (89 FR 33259) that may not be in it.
  about: 47 CFR 101.115 as it stood on 6 October 2026. A limit is in dB relative to the co-polar peak, so 25 dB of suppression is -25.

inputs:
  phi:          {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  frequency:    {unit: GHz, above: 0, max: 1000, usual: [0.1, 110], about: Frequency of the link}
  category:     {type: choice, choices: [A, B, B1, B2], ref: (b), about: "Performance standard; where a band has B1 and B2, either meets B"}
  polarization: {type: choice, choices: [co, cross], default: co, about: Polarization of the cut}
  legacy_dems:  {type: boolean, default: false, ref: note 8, about: "A DEMS user station at 10.63-10.68 GHz from before 15 July 1993"}

where:
  mhz: {formula: 1000 * frequency, unit: MHz}

rules:
  b:
    title: Co-polar radiation suppression
    ref: (b)
    kind: limit
    unit: dB
    axis: phi
    measurement: {reference: peak, ref: (b)}
    applies:
      - {when: polarization == 'co', ref: (c)}
      - {when: not legacy_dems, ref: note 8}
    segments:
      phi < 5:          {unspecified: The table starts at 5 deg}
      5 <= phi <= 180:  -suppression
    where:
      suppression:
        unit: dB
        columns: [5 <= phi < 10, 10 <= phi < 15, 15 <= phi < 20, 20 <= phi < 30, 30 <= phi < 100, 100 <= phi < 140, 140 <= phi <= 180]
        segments:
          932.5 <= mhz <= 935 and category == 'A':     [n/a,   6, 11, 14, 17, 20, 24]
          932.5 <= mhz <= 935 and category == 'B':     [n/a, n/a,  6, 10, 13, 15, 20]
          941.5 <= mhz <= 944 and category == 'A':     [n/a,   6, 11, 14, 17, 20, 24]
          941.5 <= mhz <= 944 and category == 'B':     [n/a, n/a,  6, 10, 13, 15, 20]
          952 <= mhz <= 960 and category == 'A':       [n/a,   6, 11, 14, 17, 20, 24]
          952 <= mhz <= 960 and category == 'B':       [n/a, n/a,  6, 10, 13, 15, 20]
          1850 <= mhz <= 2500 and category == 'A':     [ 12,  18, 22, 25, 29, 33, 39]
          1850 <= mhz <= 2500 and category == 'B':     [  5,  18, 20, 20, 25, 28, 36]
          3700 <= mhz <= 4200 and category == 'A':     [ 23,  29, 33, 36, 42, 55, 55]
          3700 <= mhz <= 4200 and category == 'B':     [ 20,  24, 28, 32, 32, 32, 32]
          5925 <= mhz <= 6425 and category == 'A':     [ 25,  29, 33, 36, 42, 55, 55]
          5925 <= mhz <= 6425 and category == 'B1':    [ 21,  25, 29, 32, 35, 39, 45]
          5925 <= mhz <= 6425 and category == 'B2':    [ 15,  20, 23, 28, 29, 60, 60]
          6525 <= mhz <= 6875 and category == 'A':     [ 25,  29, 33, 36, 42, 55, 55]
          6525 <= mhz <= 6875 and category == 'B1':    [ 21,  25, 29, 32, 35, 39, 45]
          6525 <= mhz <= 6875 and category == 'B2':    [ 15,  20, 23, 28, 29, 60, 60]
          6875 < mhz <= 7125 and category == 'A':      [ 25,  29, 33, 36, 42, 55, 55]
          6875 < mhz <= 7125 and category == 'B1':     [ 21,  25, 29, 32, 35, 39, 45]
          6875 < mhz <= 7125 and category == 'B2':     [ 15,  20, 23, 28, 29, 60, 60]
          10550 <= mhz <= 10680 and category == 'A':   [ 18,  24, 28, 32, 35, 55, 55]
          10550 <= mhz <= 10680 and category == 'B':   [ 17,  24, 28, 32, 35, 40, 45]
          10700 <= mhz <= 11700 and category == 'A':   [ 25,  29, 33, 36, 42, 55, 55]
          10700 <= mhz <= 11700 and category == 'B':   [ 17,  24, 28, 32, 35, 40, 45]
          12200 <= mhz <= 13250 and category == 'A':   [ 23,  28, 35, 39, 41, 42, 50]
          12200 <= mhz <= 13250 and category == 'B':   [ 20,  25, 28, 30, 32, 37, 47]
          17700 <= mhz <= 18820 and category == 'A':   [ 25,  29, 33, 36, 42, 55, 55]
          17700 <= mhz <= 18820 and category == 'B1':  [ 20,  24, 28, 32, 35, 36, 36]
          17700 <= mhz <= 18820 and category == 'B2':  [ 18,  22, 29, 31, 35, 55, 55]
          18920 <= mhz <= 19700 and category == 'A':   [ 25,  29, 33, 36, 42, 55, 55]
          18920 <= mhz <= 19700 and category == 'B1':  [ 20,  24, 28, 32, 35, 36, 36]
          18920 <= mhz <= 19700 and category == 'B2':  [ 18,  22, 29, 31, 35, 55, 55]
          21200 <= mhz <= 23600 and category == 'A':   [ 18,  26, 26, 33, 33, 55, 55]
          21200 <= mhz <= 23600 and category == 'B1':  [ 17,  24, 24, 29, 29, 40, 50]
          21200 <= mhz <= 23600 and category == 'B2':  [ 14,  19, 22, 24, 29, 52, 52]
          24250 <= mhz <= 25250 and category == 'A':   [ 25,  29, 33, 36, 42, 55, 60]
          24250 <= mhz <= 25250 and category == 'B':   [ 20,  24, 28, 32, 35, 36, 45]
          31000 <= mhz <= 31300:                       [n/a, n/a, n/a, n/a, n/a, n/a, n/a]
          71000 <= mhz <= 76000:                       [ 22,  28, 32, 35, 37, 55, 55]
          81000 <= mhz <= 86000:                       [ 22,  28, 32, 35, 37, 55, 55]
          92000 <= mhz <= 95000:                       [ 36,  40, 45, 50, 55, 55, 55]
          otherwise:                                   {unspecified: "The table has no row for this band and category. Some bands have B1 and B2 in place of B"}
    examples:
      - {given: {frequency: 6.2, category: A, phi: 4.9}, expect: null}
      - {given: {frequency: 6.2, category: A, phi: 5}, expect: -25.0}
      - {given: {frequency: 6.2, category: B2, phi: 100}, expect: -60.0}
      - {given: {frequency: 6.2, category: B, phi: 100}, expect: null}
      - {given: {frequency: 0.935, category: B, phi: 12}, expect: null}
      - {given: {frequency: 4, category: B, phi: 180}, expect: -32.0}
      - {given: {frequency: 73, phi: 25}, expect: -35.0}
    departures:
      - printed: a second row B for 3,700 to 4,200 MHz, with 21, 25, 29, 32, 35, 39 and 45 dB
        encoded: the first row B only
        reason: The second repeats row B1 of the next band, with its gain and beamwidth
      - printed: a row B under 31,000 to 31,300 MHz, with 20, 24, 28, 32, 35, 36 and 36 dB
        encoded: left out, so that nothing is specified in that band
        reason: The band has no categories. The row is that of 38,600 to 40,000 MHz, a band that is now in 30.406
      - printed: two bands include 6,875 MHz
        encoded: the lower band has it
        reason: Their rows are the same
      - printed: a row with no suppression for 10,565 to 10,615 MHz
        encoded: the rows of 10,550 to 10,680 MHz hold there
        reason: The band lies inside the other, and the table does not say which stations it is for

  b-cross:
    title: Cross-polar radiation suppression at 71-76 and 81-86 GHz
    ref: (b)
    kind: limit
    unit: dB
    axis: phi
    measurement: {reference: peak, ref: (b)}
    applies:
      - {when: 71000 <= mhz <= 76000 or 81000 <= mhz <= 86000, ref: (b)}
      - {when: polarization == 'cross', ref: (b)}
    segments:
      phi < 5:          {formula: -21, ref: note 14}
      5 <= phi <= 180:  -suppression
    where:
      suppression:
        unit: dB
        columns: [5 <= phi < 10, 10 <= phi < 15, 15 <= phi < 20, 20 <= phi < 30, 30 <= phi < 100, 100 <= phi < 140, 140 <= phi <= 180]
        segments:
          71000 <= mhz <= 76000:  [ 35,  35, 40, 42, 47, 55, 55]
          81000 <= mhz <= 86000:  [ 35,  35, 40, 42, 47, 55, 55]
    examples:
      - {given: {frequency: 71, phi: 0}, expect: -21.0}
      - {given: {frequency: 76, phi: 5}, expect: -35.0}
      - {given: {frequency: 86, phi: 30}, expect: -47.0}
    departures:
      - printed: a cross-polar discrimination of 21 dB within 5 deg
        encoded: 21 dB below the co-polar peak
        reason: Note 14 calls it a standard of suppression, as the table is. It does not say from what level

  b-dems:
    title: Radiation suppression of older DEMS user stations at 10.63-10.68 GHz
    ref: (b)
    kind: limit
    unit: dB
    axis: phi
    measurement: {reference: peak, ref: (b)}
    applies:
      - {when: 10630 <= mhz <= 10680, ref: (b)}
      - {when: polarization == 'co', ref: (c)}
      - {when: legacy_dems, ref: note 8}
    segments:
      phi < 5:          {unspecified: The table starts at 5 deg}
      5 <= phi <= 180:  -suppression
    where:
      suppression:
        unit: dB
        columns: [5 <= phi < 10, 10 <= phi < 15, 15 <= phi < 20, 20 <= phi < 30, 30 <= phi < 100, 100 <= phi < 140, 140 <= phi <= 180]
        segments:
          10630 <= mhz <= 10680:  [ 20,  24, 28, 32, 35, 36, 36]
    examples:
      - {given: {frequency: 10.63, phi: 4.9}, expect: null}
      - {given: {frequency: 10.68, phi: 100}, expect: -36.0}

departures:
  - printed: columns that share their ends, such as 5 to 10 and 10 to 15 deg
    encoded: a shared angle belongs to the later column
    reason: That is never the looser one

not_encoded:
  - {ref: (a), reason: Asks for a directional antenna}
  - {ref: "(b)(1), note 1 and note 12", reason: "The gain, the beamwidth and a front-to-back ratio are single figures, and no mask"}
  - {ref: "notes 2, 3, 4, 9, 10, 11 and 13", reason: "Exempt some kinds of station, or give them other terms"}
  - {ref: "notes 5, 6 and 7", reason: "Spare stations authorized by 1997, and ease category B beyond 100 deg for those of 2003"}
  - {ref: "note 14, first sentence", reason: "Lowers the e.i.r.p. allowed to an antenna of under 50 dBi"}
  - {ref: (d) to (g), reason: "Passive reflectors, periscope antennas and the remedies for interference"}
