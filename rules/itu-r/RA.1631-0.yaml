# yaml-language-server: $schema=../../schemas/rules.schema.json
format: 1
document:
  id: RA.1631-0
  title: Reference antenna pattern of a radio astronomy station, for epfd studies
  publisher: ITU-R
  year: 2003
  service: Radio astronomy

constants:
  c: {value: 299792458, unit: m/s, ref: SI, about: Speed of light}

inputs:
  phi:           {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  d_over_lambda: {above: 0, definition: diameter / wavelength, about: Diameter in wavelengths}
  diameter:      {unit: m, above: 0, usual: [0.5, 600], about: Diameter of the telescope}
  frequency:     {unit: GHz, above: 0, max: 1000, usual: [0.03, 375], definition: c / wavelength / 1e9, about: Frequency}
  wavelength:    {unit: m, above: 0, usual: [0.0008, 10], definition: c / (frequency * 1e9), about: Wavelength}

rules:
  average:
    title: Average pattern
    ref: recommends 1
    kind: pattern
    unit: dBi
    applies:
      - {when: frequency > 0.150, ref: recommends 1}
    where:
      g_max: 20 * log10(d_over_lambda) + 20 * log10(pi)
      g_1:   -1 + 15 * log10(d_over_lambda)
      phi_m: 20 / d_over_lambda * sqrt(g_max - g_1)
      phi_r: 15.85 * d_over_lambda^-0.6
    requires:
      - {when: g_max >= g_1, ref: recommends 1, message: The dish is too small to have a main lobe}
    match: first
    segments:
      0 <= phi < phi_m:      g_max - 2.5e-3 * (d_over_lambda * phi)^2
      phi_m <= phi < phi_r:  g_1
      phi_r <= phi < 10:     29 - 25 * log10(phi)
      10 <= phi < 34.1:      34 - 30 * log10(phi)
      34.1 <= phi < 80:      -12
      80 <= phi < 120:       -7
      120 <= phi <= 180:     -12
    examples:
      - {given: {d_over_lambda: 1000, phi: 0}, expect: 69.943}
      - {given: {d_over_lambda: 1000, phi: 0.1}, expect: 44.943}
      - {given: {d_over_lambda: 1000, phi: 0.2}, expect: 44.000}
      - {given: {d_over_lambda: 1000, phi: 5}, expect: 11.526}
      - {given: {d_over_lambda: 1000, phi: 20}, expect: -5.031}
      - {given: {d_over_lambda: 1000, phi: 34.1}, expect: -12.000}
      - {given: {d_over_lambda: 1000, phi: 80}, expect: -7.000}
      - {given: {d_over_lambda: 1000, phi: 120}, expect: -12.000}
      - {given: {d_over_lambda: 1000, phi: 180, frequency: 151 MHz}, expect: -12.000}
      - {given: {d_over_lambda: 1000, phi: 180, frequency: 150 MHz}, expect: null}
      - {given: {diameter: 3, wavelength: 0.21, phi: 5}, expect: 20.29}
    departures:
      - printed: 0 < phi < phi_m
        encoded: 0 <= phi < phi_m
        reason: The axis would have no gain otherwise; the formula gives g_max there
      - printed: rows that overlap when d_over_lambda is under about 77.5, where phi_m passes phi_r
        encoded: the first row that holds wins, so the main lobe runs to phi_m
        reason: The text does not choose, and this keeps the main lobe whole
      - printed: no smallest dish
        encoded: g_max >= g_1 is required
        reason: phi_m takes the square root of their difference

  bessel:
    title: Main beam and near side lobes of an ideal aperture
    ref: recommends 2
    kind: pattern
    unit: dBi
    about: The aperture efficiency is taken as 100 %.
    applies:
      - {when: frequency > 0.150, ref: recommends 2}
    where:
      g_max:   4 * pi * a_eff     # a power ratio, as is b
      a_eff:   pi * (d_over_lambda / 2)^2
      x:       pi * d_over_lambda * phi / 360
      phi_0:   69.88 / d_over_lambda
      b:       10^3.2 * pi^2 * (pi * d_over_lambda / 2 / 180)^2
      average: {rule: average}
    segments:
      phi == 0:                 10 * log10(g_max)
      0 < phi < phi_0:          10 * log10(g_max * (j1(2 * pi * x) / (pi * x))^2)
      phi_0 <= phi <= 1:        10 * log10(b * (cos(2 * pi * x - 3 * pi / 4 + 0.0953) / (pi * x))^2)
      phi >= phi_0 and phi > 1: average
    examples:
      - {given: {diameter: 3, wavelength: 0.21, phi: 0}, expect: 33.04}
      - {given: {diameter: 100, wavelength: 0.5, phi: 0.25}, expect: 45.866}
      - {given: {diameter: 100, wavelength: 0.5, phi: 0.4}, expect: 34.39}
      - {given: {diameter: 100, wavelength: 0.5, phi: 0.6}, expect: 28.11}
      - {given: {diameter: 100, wavelength: 0.5, phi: 0.8}, expect: 33.71}
      - {given: {diameter: 100, wavelength: 0.5, phi: 1}, expect: 29.53}
      - {given: {diameter: 100, wavelength: 0.5, phi: 5}, expect: 11.526}
      - {given: {diameter: 100, frequency: 150 MHz, phi: 0}, expect: null}
    departures:
      - printed: both formulas as power ratios
        encoded: 10 * log10 of each
        reason: Every pattern here is in dBi
      - printed: g_max = 4 * pi * a_eff / wavelength^2, with the area in square metres
        encoded: 4 * pi * a_eff, with the area in square wavelengths
        reason: The pattern then needs only d_over_lambda
      - printed: the main-beam formula for 0 <= phi < phi_0, though it is 0/0 on the axis
        encoded: 0 < phi < phi_0, and a row of its own for phi == 0
        reason: The formula tends to g_max on the axis
      - printed: the near side lobes for 0 <= phi <= 1
        encoded: phi_0 <= phi <= 1
        reason: Inside the first null the main-beam formula holds
      - printed: nothing beyond both phi_0 and 1 deg
        encoded: the average pattern for phi >= phi_0 and phi > 1
        reason: This clause only refines the average pattern near the axis

  typical-gain:
    title: Typical peak gain in the radio astronomy bands
    ref: recommends 3
    kind: quantity
    unit: dBi
    where:
      mhz: frequency * 1000
    segments:
      150.05 <= mhz <= 153:          44
      322 <= mhz <= 328.6:           51
      406.1 <= mhz <= 410:           53
      608 <= mhz <= 614:             56
      1400 <= mhz <= 1427:           63
      1610.6 <= mhz <= 1613.8:       64
      1660 <= mhz <= 1670:           65
      2690 <= mhz <= 2700:           69
      4990 <= mhz <= 5000:           74
      10.6 <= frequency <= 10.7:     81
      14.47 <= frequency <= 14.5:    84
      15.35 <= frequency <= 15.4:    84
      22.21 <= frequency <= 22.5:    87
      23.6 <= frequency <= 24:       88
      31.3 <= frequency <= 31.7:     90
      42.5 <= frequency <= 43.5:     93
      otherwise:                     {unspecified: The table lists no band at this frequency}
    examples:
      - {given: {frequency: 150.05 MHz}, expect: 44, ref: recommends 3}
      - {given: {frequency: 325 MHz}, expect: 51, ref: recommends 3}
      - {given: {frequency: 408 MHz}, expect: 53, ref: recommends 3}
      - {given: {frequency: 611 MHz}, expect: 56, ref: recommends 3}
      - {given: {frequency: 1420 MHz}, expect: 63, ref: recommends 3}
      - {given: {frequency: 1612 MHz}, expect: 64, ref: recommends 3}
      - {given: {frequency: 1665 MHz}, expect: 65, ref: recommends 3}
      - {given: {frequency: 2695 MHz}, expect: 69, ref: recommends 3}
      - {given: {frequency: 4995 MHz}, expect: 74, ref: recommends 3}
      - {given: {frequency: 10.65}, expect: 81, ref: recommends 3}
      - {given: {frequency: 14.49}, expect: 84, ref: recommends 3}
      - {given: {frequency: 15.375}, expect: 84, ref: recommends 3}
      - {given: {frequency: 22.235}, expect: 87, ref: recommends 3}
      - {given: {frequency: 23.7}, expect: 88, ref: recommends 3}
      - {given: {frequency: 31.5}, expect: 90, ref: recommends 3}
      - {given: {frequency: 43.5}, expect: 93, ref: recommends 3}
      - {given: {frequency: 30}, expect: null}
    departures:
      - printed: the second table is headed MHz
        encoded: its bands are in GHz
        reason: They follow 5000 MHz, and are the radio astronomy bands in GHz
      - printed: bands as ranges
        encoded: both edges belong to a band, and between bands nothing is specified
        reason: The text says nothing of either

  typical-diameter:
    title: Diameter that has the typical peak gain
    ref: recommends 3
    kind: quantity
    unit: m
    where:
      gain: {rule: typical-gain}
    formula: wavelength / pi * sqrt(10^(gain / 10))
    examples:
      - {given: {frequency: 1400 MHz}, expect: 96.28}
      - {given: {frequency: 30}, expect: null}
    departures:
      - printed: the gain as a power ratio, from the diameter
        encoded: wavelength / pi * sqrt(10^(gain / 10))
        reason: The same equation, solved for the diameter with the gain in dBi
