# yaml-language-server: $schema=../schemas/rules.schema.json
# A made-up operator's mask that builds on a built-in rule.
format: 1
document:
  id: ACME-1
  title: Uplink mask of a made-up satellite operator

inputs:
  phi: {unit: deg, min: 0, max: 180, fold: true, about: Angle off the main-beam axis}

rules:
  mask:
    title: 2 dB under S.524-9 near the axis
    ref: clause 4.2
    kind: limit
    unit: dBW/40kHz
    where:
      itu: {rule: S.524-9/30ghz}
    segments:
      phi <= 9.2:  itu - 2
      phi > 9.2:   itu
    examples:
      - {given: {phi: 8}, expect: -4.00}
      - {given: {phi: 90, stations: 10}, expect: -20.00}
