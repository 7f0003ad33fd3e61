"""Writes synthetic-spectrum.csv: a computed digital carrier, with regrowth and one spur."""

from pathlib import Path

import numpy as np

CENTRE_MHZ, SYMBOLS_KHZ, ROLL_OFF, RBW_KHZ = 14250, 320, 0.25, 1
CARRIER_DBM, SPUR_DBM, SPUR_KHZ, FLOOR_DBM = 40, -9.5, 1130, -32

offsets = np.arange(-1400, 1401) * RBW_KHZ
into_skirt = (np.abs(offsets) / SYMBOLS_KHZ - (1 - ROLL_OFF) / 2) / ROLL_OFF
raised_cosine = np.cos(np.pi / 2 * np.clip(into_skirt, 0, 1)) ** 2
# An amplifier's third-order products have the shape of the signal convolved with itself twice.
regrowth = np.convolve(np.convolve(raised_cosine, raised_cosine, "same"), raised_cosine, "same")
shape = raised_cosine + 10**-2.2 * regrowth / regrowth.max()
milliwatts = 10 ** (CARRIER_DBM / 10) * shape / shape.sum() + 10 ** (FLOOR_DBM / 10)
milliwatts *= np.random.default_rng(1).gamma(40, 1 / 40, len(offsets))
milliwatts[offsets == SPUR_KHZ] += 10 ** (SPUR_DBM / 10)

head = f"# Synthetic, from make_spectrum.py\n# RBW: {RBW_KHZ} kHz\n# Detector: RMS\n"
np.savetxt(
    Path(__file__).with_name("synthetic-spectrum.csv"),
    np.column_stack([CENTRE_MHZ + offsets / 1000, 10 * np.log10(milliwatts)]),
    ("%.3f", "%.2f"),
    ",",
    header=f"{head}Frequency (MHz),Level (dBm)",
    comments="",
)
