"""How much of a signal falls into a 1 MHz window, by the window's centre."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maskengine.epfd.grid import Array, from_db
from maskengine.epfd.method import WINDOW_MHZ
from maskengine.errors import InputError, quote
from maskengine.text.numbers import UNSIGNED

# BPSK(n) and BOC(m,n) count their rates in multiples of this.
BASE_RATE_MHZ = 1.023
_STEPS_PER_MHZ = 100
_RATES = (0.05, 100.0)
_MODULATION = re.compile(
    rf"(?:[bq]psk(?:-?r)?\(|(?:sin-?boc|boc(?:sin|s)?)\(({UNSIGNED})[,;])({UNSIGNED})\)", re.I
)


@dataclass(frozen=True)
class Modulation:
    """A BPSK or BOC spectrum. A chip holds `halves` half-periods of a square wave: 1 for BPSK."""

    centre_mhz: float
    chip_rate_mhz: float
    halves: int

    def _density(self, offset_mhz: Array) -> Array:
        """The share of the power in each MHz, at an offset from the carrier."""
        cycles = offset_mhz / (self.chip_rate_mhz * self.halves)
        # The alternating pulses add to a Dirichlet kernel, which in this form has no 0/0.
        folded = cycles % 1 - 0.5
        pulses = np.sinc(self.halves * folded) / np.sinc(folded)
        return np.asarray((np.sinc(cycles) * pulses) ** 2 / self.chip_rate_mhz)

    def _share(self, offset_mhz: Array) -> Array:
        """The share of the power in windows at these offsets."""
        half, step = WINDOW_MHZ / 2, min(self.chip_rate_mhz / 200, 0.002)
        edges = np.arange(offset_mhz.min() - half, offset_mhz.max() + half + 2 * step, step)
        below = np.concatenate([[0], np.cumsum(self._density(edges[:-1] + step / 2) * step)])
        upper, lower = (np.interp(offset_mhz + side, edges, below) for side in (half, -half))
        return np.asarray(upper - lower)

    @cached_property
    def _strongest(self) -> tuple[float, float]:
        """The offset of the strongest window, and its share of the power."""
        offsets = np.arange(0, self.chip_rate_mhz * self.halves, 0.002)
        shares = self._share(offsets)
        best = int(np.argmax(shares >= shares.max() * (1 - 1e-9))) if self.halves > 1 else 0
        return float(offsets[best]), float(shares[best])

    @property
    def strongest_share(self) -> float:
        return self._strongest[1]

    @property
    def landmarks_mhz(self) -> Array:
        return np.add(self.centre_mhz, [-self._strongest[0], 0, self._strongest[0]])

    def factors(self, windows_mhz: Array) -> Array:
        """The power in each window, relative to that in the strongest."""
        shares = self._share(windows_mhz - self.centre_mhz) / self.strongest_share
        # The integration is good to a few parts in a million, which must not move the peak off 1.
        return np.where(np.abs(shares - 1) < 1e-9, 1.0, np.minimum(shares, 1))


@dataclass(frozen=True, eq=False)
class FactorTable:
    """A spectrum as factors by the window's centre, linear in dB. Beyond its ends is no power."""

    landmarks_mhz: Array
    factors_db: Array

    def factors(self, windows_mhz: Array) -> Array:
        points = np.round(self.landmarks_mhz, 6)
        levels = np.interp(windows_mhz, points, self.factors_db, left=-np.inf, right=-np.inf)
        return np.asarray(from_db(levels))


Spectrum = Modulation | FactorTable


@dataclass(frozen=True, eq=False)
class Signal:
    """A signal's spectrum, and its power in its strongest window."""

    shape: Spectrum
    power_w: float


def read_modulation(text: str, centre_mhz: float) -> Modulation:
    match = _MODULATION.fullmatch(text.replace(" ", ""))
    if not match:
        raise InputError(
            f"unknown modulation {quote(text)}",
            hint="write BPSK(n) or BOC(m,n), or give the signal as several of these or as a table",
        )
    chips = float(match[2])
    if not all(_RATES[0] <= float(rate) <= _RATES[1] for rate in match.groups() if rate):
        raise InputError(
            f"the rates in {quote(text)} must be from {_RATES[0]:g} to {_RATES[1]:g}",
            hint=f"they are multiples of {BASE_RATE_MHZ} MHz",
        )
    halves = 2 * float(match[1]) / chips if match[1] else 1.0
    if abs(halves - round(halves)) > 1e-9:
        raise InputError(f"{quote(text)} is no BOC signal", hint="2m/n must be a whole number")
    return Modulation(centre_mhz, chips * BASE_RATE_MHZ, round(halves))


def windows_in(band_mhz: tuple[float, float], signals: Iterable[Signal]) -> Array:
    """The centres of the windows to try: in fine steps, and wherever a signal has a corner."""
    low, high = band_mhz[0] + WINDOW_MHZ / 2, band_mhz[1] - WINDOW_MHZ / 2
    steps = np.arange(np.ceil(low * _STEPS_PER_MHZ), high * _STEPS_PER_MHZ) / _STEPS_PER_MHZ
    centres = np.concatenate(
        [[low, high], steps, *(signal.shape.landmarks_mhz for signal in signals)]
    )
    return np.unique(np.round(np.clip(centres, low, high), 6))
