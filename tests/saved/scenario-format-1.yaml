# A scenario as a user saved it in format 1, with the result tables that it names.
# They must keep opening, so never edit them.
format: 1
method: M.1642-2
grid: 30 deg
systems:
  - name: Simulated
    orbits:
      - walker: {satellites: 4, planes: 2, phasing: 1, semi_major_axis: 29599.8 km, inclination: 56}
      - geostationary: {longitude: 10}
    power: 10 dBW/MHz
    antenna: {table: {0: 13, 5: 14, 10: 15, 14: 13, 20: 5}}
    signals: [{centre: 1176.45 MHz, modulation: BPSK(10)}]
  - {name: List, results: ring-epfd.csv, signals: [{file: ring-spectrum.csv}]}
  - {name: Table, results: fixed-epfd.csv, signals: [{file: fixed-spectrum.csv}]}
  - {name: Workbook, results: fixed.xlsx}
