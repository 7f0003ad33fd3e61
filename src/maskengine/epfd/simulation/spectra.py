"""How much of a signal falls into a 1 MHz window, by the window's centre."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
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
_MODULATION = re.compile(rf"([a-z]+)\((?:({UNSIGNED})[,;])?({UNSIGNED})\)")
_PSK = ("bpsk", "qpsk", "bpskr", "qpskr")
_HIGH, _LOW = (np.sqrt(2) + 1) / 2, (np.sqrt(2) - 1) / 2
# Half a period of each subcarrier, in equal slices. Each carries chips of its own, so powers add.
_SUBCARRIERS = {
    "sine": [[1.0]],
    "cosine": [[1.0, -1.0]],
    # Those of the signals and of the products that keep the envelope constant, each in two phases.
    "alternative": [
        [_HIGH, 0.5, -0.5, -_HIGH],
        [0.5, _HIGH, _HIGH, 0.5],
        [-_LOW, 0.5, -0.5, _LOW],
        [0.5, -_LOW, -_LOW, 0.5],
    ],
}
_BOC = {
    **dict.fromkeys(("boc", "bocs", "bocsin", "sinboc"), "sine"),
    **dict.fromkeys(("bocc", "boccos", "cosboc"), "cosine"),
    "altboc": "alternative",
}
# What rounding to one decimal can hide of a spectrum's peak.
_ROUNDING_DB = 0.05
# No transmitter is this weak, in dBW/MHz, and no signal from orbit arrives this strong.
_FAINTEST_SENT_DB = -100


@dataclass(frozen=True)
class Modulation:
    """A BPSK or BOC spectrum. A chip holds `halves` half-periods of the subcarrier: 1 for BPSK."""

    centre_mhz: float
    chip_rate_mhz: float
    halves: int
    subcarrier: str = "sine"

    def _density(self, offset_mhz: Array) -> Array:
        """The share of the power in each MHz, at an offset from the carrier."""
        cycles = offset_mhz / (self.chip_rate_mhz * self.halves)
        # The alternating pulses add to a Dirichlet kernel, which in this form has no 0/0.
        folded = cycles % 1 - 0.5
        pulses = np.sinc(self.halves * folded) / np.sinc(folded)
        levels = np.array(_SUBCARRIERS[self.subcarrier])
        slices = levels.shape[1]
        density = (np.sinc(cycles / slices) * pulses) ** 2 / self.chip_rate_mhz
        if slices > 1:
            delay = np.exp(-2j * np.pi * cycles / slices)
            power = sum(np.abs(np.polyval(wave, delay)) ** 2 for wave in levels)
            density *= power / (slices * (levels**2).sum())
        return np.asarray(density)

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
        is_psk = self.halves == 1 and self.subcarrier == "sine"
        best = 0 if is_psk else int(np.argmax(shares >= shares.max() * (1 - 1e-9)))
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

    def peak_between_points(self) -> float | None:
        """Where a peak of 0 dB lies that the points step over, or None if they leave it no room."""
        x, y = self.landmarks_mhz, self.factors_db
        top = int(y.argmax())
        sides = sorted((n for n in (top - 1, top + 1) if 0 <= n < y.size), key=lambda n: y[n])
        lower, higher = sides[0], sides[-1]
        # Two adjacent windows hold all the power of one between them, and a peak is rounded, so
        # it rises over the highest point by less than that point does over its neighbour.
        shared = from_db(y[top]) + from_db(y[higher]) >= from_db(-_ROUNDING_DB)
        if not shared or -y[top] > y[top] - y[lower] + _ROUNDING_DB:
            return None
        fraction = 0.5
        if lower != higher:
            # The vertex of a parabola through three even steps. The first highest is the top, so
            # the point before it is lower.
            fraction = (y[higher] - y[lower]) / (2 * (2 * y[top] - y[higher] - y[lower]))
        return round(float(x[top] + max(fraction, 0.01) * (x[higher] - x[top])), 6)

    def with_peak_at(self, frequency_mhz: float) -> "FactorTable":
        at = int(np.searchsorted(self.landmarks_mhz, frequency_mhz))
        return FactorTable(
            np.insert(self.landmarks_mhz, at, frequency_mhz), np.insert(self.factors_db, at, 0.0)
        )


Spectrum = Modulation | FactorTable


@dataclass(frozen=True, eq=False)
class Signal:
    """A signal's spectrum, and its power in its strongest window.

    The rest is the scenario's wording, for the report: `form` is a modulation or a file's name.
    """

    shape: Spectrum
    power_w: float
    name: str = ""
    form: str = ""
    power_text: str = ""

    @property
    def looks_received(self) -> bool:
        """Whether the power is a level on the ground, rather than one that a satellite sends."""
        return self.power_w < 10 ** (_FAINTEST_SENT_DB / 10)


def read_modulation(text: str, centre_mhz: float) -> Modulation:
    match = _MODULATION.fullmatch(re.sub(r" |(?<=[a-z])[-_](?=[a-z])", "", text.lower()))
    if not match or match[1] not in (_BOC if match[2] else _PSK):
        raise InputError(
            f"unknown modulation {quote(text)}",
            hint="write BPSK(n), BOC(m,n), BOCcos(m,n) or AltBOC(m,n), or give a table",
        )
    chips = float(match[3])
    if not all(_RATES[0] <= float(rate) <= _RATES[1] for rate in match.groups()[1:] if rate):
        raise InputError(
            f"the rates in {quote(text)} must be from {_RATES[0]:g} to {_RATES[1]:g}",
            hint=f"they are multiples of {BASE_RATE_MHZ} MHz",
        )
    halves = 2 * float(match[2]) / chips if match[2] else 1.0
    if abs(halves - round(halves)) > 1e-9:
        raise InputError(f"{quote(text)} is no BOC signal", hint="2m/n must be a whole number")
    return Modulation(centre_mhz, chips * BASE_RATE_MHZ, round(halves), _BOC.get(match[1], "sine"))


def windows_in(band_mhz: tuple[float, float], signals: Iterable[Signal]) -> Array:
    """The centres of the windows to try: in fine steps, and wherever a signal has a corner."""
    low, high = band_mhz[0] + WINDOW_MHZ / 2, band_mhz[1] - WINDOW_MHZ / 2
    steps = np.arange(np.ceil(low * _STEPS_PER_MHZ), high * _STEPS_PER_MHZ) / _STEPS_PER_MHZ
    centres = np.concatenate(
        [[low, high], steps, *(signal.shape.landmarks_mhz for signal in signals)]
    )
    return np.unique(np.round(np.clip(centres, low, high), 6))


def as_one_spectrum(signals: Sequence[Signal], band_mhz: tuple[float, float]) -> list[Signal]:
    """The signals of submitted results, scaled so that their sum peaks where those levels hold.

    The results count all signals already, so the sum may peak no higher than one of them does.
    """
    if len(signals) < 2:
        return list(signals)
    windows = windows_in((band_mhz[0] - WINDOW_MHZ / 2, band_mhz[1] + WINDOW_MHZ / 2), signals)
    shapes = [signal.shape for signal in signals]
    together = np.max(sum(shape.factors(windows) for shape in shapes))
    alone = max(from_db(s.factors_db.max()) if isinstance(s, FactorTable) else 1 for s in shapes)
    return [replace(signal, power_w=float(alone / max(together, alone))) for signal in signals]
