format: 1
document:
  id: STARTER             # The first half of every rule id. Name the edition, as in ACME-1.
  title: My masks

# What the user gives. A bare number is in the unit stated here, and so are the formulas.
inputs:
  phi:       {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}
  frequency: {unit: GHz, above: 0, usual: [0.1, 110], about: Transmit frequency}
  stations:  {type: integer, min: 1, default: 1, about: Stations sending at once}

# The figures below are made up. Replace them with those of your document.
rules:
  mask:
    title: Off-axis limit
    ref: clause 1         # Where the document gives this rule.
    kind: limit           # Or pattern, for a reference gain; or quantity.
    unit: dBW/4kHz

    # The scope. Outside it, the value is "not specified".
    applies:
      - {when: 10 <= frequency <= 15, ref: clause 1}

    # One line for each printed row, as "condition: formula".
    # Write a decimal point, * for every product and log10 for log.
    segments:
      phi < 2:          {unspecified: No limit in the main beam}
      2 <= phi <= 20:   30 - 25 * log10(phi)
      20 < phi <= 180:  -2.5

    # The Notes that raise or lower the value. Inside { }, text with a comma needs "quotes".
    adjustments:
      - {ref: Note 1, subtract: 10 * log10(stations)}

    # Worked figures. Each must match to half a unit of its last digit; null is "not specified".
    examples:
      - {given: {phi: 1}, expect: null}
      - {given: {phi: 10}, expect: 5.00}
      - {given: {phi: 90, stations: 10}, expect: -12.50}

    # Each place where this file differs from the print, or decides what the text leaves open:
    # departures:
    #   - {printed: both rows include 20 deg, encoded: the first row does, reason: It is stricter}

# Clauses that give nothing to compute:
# not_encoded:
#   - {ref: Note 2, reason: Advice only}
