"""Writes the files that a range would deliver for the synthetic dish of make_dish.py.

They are a receiver's readings at three frequencies. No antenna was measured.
Run it as: python examples/make_range.py FOLDER
"""

import runpy
import sys
from pathlib import Path

import numpy as np

DISH = runpy.run_path(str(Path(__file__).with_name("make_dish.py")))
# What the receiver reads at the peak, by frequency in GHz.
PEAK_READINGS_DB = {14.0: -20.0, 14.25: -22.5, 14.5: -27.7}
# The angles of each sweep, and whether it is cross-polar.
SWEEPS = {
    "az-narrow": (np.arange(-100, 101) / 10, False),
    "az-wide": (np.arange(-360, 361) / 2, False),
    "az-cross": (np.arange(-100, 101) / 10, True),
    "el": (np.arange(0, 301) / 10, False),
}


def main(folder):
    folder.mkdir(parents=True, exist_ok=True)
    for ghz, reading_db in PEAK_READINGS_DB.items():
        for name, (angles_deg, is_cross) in SWEEPS.items():
            gains = DISH["pattern"](angles_deg, ghz * 1e9)[is_cross]
            table = np.column_stack([angles_deg, gains - DISH["PEAK_DBI"] + reading_db])
            header = "# Synthetic, not measured\nAngle (deg),Amplitude (dB)"
            path = folder / f"{ghz:.2f}GHz-{name}.csv"
            np.savetxt(path, table, fmt="%.1f,%.2f", header=header, comments="")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
