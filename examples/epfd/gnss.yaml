# yaml-language-server: $schema=../../schemas/scenario.schema.json
format: 1
method: M.1642-2
title: Five navigation systems in 1164-1215 MHz
about: >-
  The powers, the antennas and the places of satellites within their orbits are illustrative,
  and no operator's filing. The sizes of the orbits and the frequencies are public figures.
grid: 2 deg   # for a quick run; refinement finds the maximum between the points

# Each power is a signal's total at the antenna input, chosen to deliver about -155 dBW to an
# isotropic antenna on the ground.
systems:
  - name: GPS
    orbits:
      - walker: {satellites: 30, planes: 6, phasing: 1, semi_major_axis: 26559.8 km, inclination: 55}
    power: 16 dBW   # illustrative
    antenna: {table: {0: 13, 5: 14, 10: 15, 14: 13, 20: 5}}
    signals:
      - {name: L5, centre: 1176.45 MHz, modulation: BPSK(10)}

  - name: Galileo
    orbits:
      - walker: {satellites: 24, planes: 3, phasing: 1, semi_major_axis: 29599.8 km, inclination: 56}
    power: 16 dBW   # illustrative
    antenna: {table: {0: 13.5, 5: 14.5, 9: 15.5, 13: 14, 20: 5}}
    signals:
      - {name: E5a, centre: 1176.45 MHz, modulation: BPSK(10)}
      - {name: E5b, centre: 1207.14 MHz, modulation: BPSK(10)}

  - name: BeiDou
    orbits:
      - walker: {satellites: 24, planes: 3, phasing: 1, altitude: 21528 km, inclination: 55}
      - geostationary: {longitude: 80}
      - geostationary: {longitude: 110.5}
      - geostationary: {longitude: 140}
      # Three planes with one ground track, which crosses the equator at 118 deg E.
      - kepler: {semi_major_axis: 42164.2 km, inclination: 55, raan: 118, mean_anomaly: 0}
      - kepler: {semi_major_axis: 42164.2 km, inclination: 55, raan: 238, mean_anomaly: 240}
      - kepler: {semi_major_axis: 42164.2 km, inclination: 55, raan: 358, mean_anomaly: 120}
    power: 16 dBW   # illustrative
    antenna: {table: {0: 13, 5: 14, 9: 15, 13.5: 13, 20: 5}}
    signals:
      - {name: B2a, centre: 1176.45 MHz, modulation: BPSK(10)}
      - {name: B2b, centre: 1207.14 MHz, modulation: BPSK(10), power: 14 dBW}   # illustrative

  - name: GLONASS
    orbits:
      - walker: {satellites: 24, planes: 3, phasing: 1, altitude: 19100 km, inclination: 64.8}
    power: 16 dBW   # illustrative
    antenna: {table: {0: 11, 8: 13, 12: 13.5, 15: 12, 20: 7}}
    signals:
      - {name: L3, centre: 1202.025 MHz, modulation: BPSK(10)}

  - name: QZSS
    orbits:
      - geostationary: {longitude: 127}
      - kepler: {semi_major_axis: 42164.2 km, eccentricity: 0.075, inclination: 41,
                 raan: 225, perigee: 270, mean_anomaly: 0}
      - kepler: {semi_major_axis: 42164.2 km, eccentricity: 0.075, inclination: 41,
                 raan: 345, perigee: 270, mean_anomaly: 240}
      - kepler: {semi_major_axis: 42164.2 km, eccentricity: 0.075, inclination: 41,
                 raan: 105, perigee: 270, mean_anomaly: 120}
    power: 18 dBW   # illustrative
    antenna: {table: {0: 16, 5: 16.5, 9: 15.5, 12: 12}}
    signals:
      - {name: L5, centre: 1176.45 MHz, modulation: BPSK(10)}
