"""Writes synthetic-dish.csv, a synthetic pattern of a 1.2 m Ku-band dish. No antenna was measured.

It needs SciPy. Run it as: python examples/make_dish.py [FILE]
"""

import sys
from pathlib import Path

import numpy as np
from scipy.special import j1, jv

DIAMETER_M, FREQUENCY_HZ, PEAK_DBI = 1.2, 14.25e9, 43.1
EDGE_TAPER = 0.3


def bump(angles_deg, centre_deg, width_deg, gain_dbi):
    """A field that is gain_dbi strong at its centre, and fades as a Gaussian."""
    return 10 ** (gain_dbi / 20) * np.exp(-(((angles_deg - centre_deg) / width_deg) ** 2))


def pattern(angles_deg, frequency_hz=FREQUENCY_HZ):
    """The co-polar and the cross-polar gain in dBi."""
    theta = np.radians(angles_deg)
    u = np.pi * DIAMETER_M * frequency_hz / 299_792_458 * np.sin(theta) + 1e-9
    # A circular aperture, lit by a parabola on a pedestal, that radiates only forwards.
    aperture = EDGE_TAPER * 2 * j1(u) / u + (1 - EDGE_TAPER) * 4 * jv(2, u) / u**2
    forwards = 10 ** (PEAK_DBI / 20) * np.clip(np.cos(theta), 0, 1) / ((1 + EDGE_TAPER) / 2)
    # Scatter from the feed arm, spillover past the rim, and diffraction round it.
    scatter = bump(angles_deg, -5.3, 1.2, 7) + bump(np.abs(angles_deg), 105, 12, -13)
    rim = 10 ** (-21 / 20) * (1 + 0.6 * np.cos(2 * np.pi * angles_deg / 4.5))
    co = (aperture * forwards) ** 2 + scatter**2 + rim**2
    cross = (0.05 * jv(2, u) / u * forwards) ** 2 + (scatter**2 + rim**2) / 100
    return 10 * np.log10(co), 10 * np.log10(cross)


def main(path):
    angles_deg = np.arange(-1800, 1801) / 10
    header = (
        "# Synthetic: a model of a 1.2 m dish at 14.25 GHz, made by make_dish.py. Not measured.\n"
        "Angle (deg),Co-polar (dBi),Cross-polar (dBi)"
    )
    table = np.column_stack([angles_deg, *pattern(angles_deg)])
    np.savetxt(path, table, fmt="%.1f,%.2f,%.2f", header=header, comments="")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).with_name("synthetic-dish.csv"))
