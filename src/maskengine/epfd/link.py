"""The link from a satellite to an aircraft: the two antennas, and the flux for each watt sent.

A satellite points at nadir, so the flux depends only on its radius and on the central angle.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from maskengine.analysis.sampling import fit
from maskengine.engine.rule import Rule, cautions_along, declared_input
from maskengine.epfd.grid import Array, from_db
from maskengine.errors import InputError
from maskengine.units import convert

MAX_GAIN_DB = 200.0
# Below this, the slope between two points could overflow.
FINEST_STEP = 1e-100

_FIRST_STEPS_PER_DEG = 200
_FIT_DB = 2e-4
_CELLS = 16384
_SPHERE_M2_PER_KM2 = 4e6 * np.pi
_BOXES, _ROUNDS, _CLOSE = 4096, 32, 1.0005


@dataclass(frozen=True, eq=False)
class Gain:
    """An antenna's gain by one angle, as straight lines in dB between points."""

    angles_deg: Array
    levels_db: Array

    def __call__(self, angle_deg: Array) -> Array:
        levels: Array = np.interp(angle_deg, self.angles_deg, self.levels_db)
        return levels


def _first_points(rule: Rule, over: str, low_deg: float, high_deg: float) -> Array:
    """Even steps between two angles, in the unit of the rule's input."""
    first, last = (round(end * _FIRST_STEPS_PER_DEG) for end in (low_deg, high_deg))
    grid = np.r_[low_deg, np.arange(first + 1, last) / _FIRST_STEPS_PER_DEG, high_deg]
    return np.asarray(convert(grid, "deg", declared_input(rule, over).unit or "deg"))


def traced_cautions(rule: Rule, over: str, low_deg: float, high_deg: float) -> list[str]:
    """The cautions of a rule's document that hold somewhere between two angles."""
    return cautions_along(rule, over, _first_points(rule, over, low_deg, high_deg), {})


def trace_rule(rule: Rule, over: str, low_deg: float, high_deg: float, unit: str) -> Gain:
    """A rule as straight lines, with points added wherever it bends or steps."""
    angle_unit = declared_input(rule, over).unit or "deg"

    def in_unit(values: Array) -> Array:
        return np.asarray(np.maximum(convert(values, rule.unit, unit), -MAX_GAIN_DB))

    curve = fit(
        rule, over, _first_points(rule, over, low_deg, high_deg), {}, _FIT_DB, scale=in_unit
    )
    angles, levels = convert(curve.x, angle_unit, "deg"), curve.y
    if np.isnan(levels).any():
        missing = np.isnan(levels).argmax()
        reason = rule.explain(**{over: curve.x[missing]}).reason
        raise InputError(
            f"{rule.id} is not specified at {angles[missing]:.4g} deg ({reason}), "
            f"but the study needs it from {low_deg:.4g} to {high_deg:.4g} deg"
        )
    if levels.max() > MAX_GAIN_DB:
        raise InputError(f"{rule.id} gives {levels.max():.4g} {unit}, which is no real gain")
    if np.diff(angles).min() < FINEST_STEP:
        raise InputError(f"{rule.id} has a beam too narrow for any antenna; check its inputs")
    slopes = np.diff(levels) / np.diff(angles)
    # Dropping the points inside a straight stretch gives a printed table back as it was.
    corners = np.concatenate([[True], np.abs(np.diff(slopes)) > 1e-9, [True]])
    return Gain(angles[corners], levels[corners])


class RangeMaximum:
    """A power ratio that straight lines in dB do not exceed between two values of x.

    `level_db` must rise or fall steadily between its `corners`.
    """

    def __init__(
        self, level_db: Callable[[Array], Array], corners: Array, low: float, high: float
    ) -> None:
        self._low, self._scale = low, _CELLS / (high - low)
        at_edges = level_db(np.linspace(low, high, _CELLS + 1))
        cells = np.maximum(at_edges[:-1], at_edges[1:])
        inside = corners[(corners > low) & (corners < high)]
        np.maximum.at(cells, self._cell(inside), level_db(inside))
        # Row k holds the maximum of 2^k cells, so any range is two overlapping look-ups.
        rows = [from_db(cells)]
        for power in range(_CELLS.bit_length() - 1):
            rows.append(rows[-1].copy())
            np.maximum(rows[-2][: -(2**power)], rows[-2][2**power :], out=rows[-1][: -(2**power)])
        self._table = np.concatenate(rows)
        power_of_span = np.frexp(np.arange(1, _CELLS + 1))[1].astype(np.intp) - 1
        self._from_start = power_of_span * _CELLS
        self._from_end = self._from_start + 1 - 2**power_of_span

    def _cell(self, x: Array) -> Array:
        cells: Array = np.clip((x - self._low) * self._scale, 0, _CELLS - 1).astype(np.intp)
        return cells

    def __call__(self, low: Array, high: Array) -> Array:
        first = self._cell(low)
        last = np.maximum(self._cell(high), first)
        span = last - first
        highest: Array = np.maximum(
            self._table[self._from_start[span] + first], self._table[self._from_end[span] + last]
        )
        return highest


def widest_off_nadir_deg(aircraft_km: float, lowest_elevation_deg: float, orbit_km: float) -> float:
    """The largest angle off nadir at which a satellite at this radius sees an aircraft."""
    sine = aircraft_km / orbit_km * np.cos(np.radians(max(lowest_elevation_deg, 0)))
    return float(np.degrees(np.arcsin(sine)))


@dataclass(frozen=True, eq=False)
class Link:
    """The path from a satellite to an aircraft. `widest_deg` is the most it is off nadir."""

    aircraft_km: float
    lowest_elevation_deg: float
    receiver: Gain
    transmitter: Gain
    widest_deg: float

    def __getstate__(self) -> dict[str, Any]:
        # The tables are quicker to rebuild than to send to another process.
        return {name: value for name, value in vars(self).items() if name != "_maxima"}

    def central_angle(self, radius_km: Any, elevation_deg: Any) -> Any:
        elevation = np.radians(elevation_deg)
        return np.arccos(self.aircraft_km / radius_km * np.cos(elevation)) - elevation

    def horizon(self, radius_km: Any) -> Any:
        """The central angle beyond which a satellite does not count."""
        return self.central_angle(radius_km, self.lowest_elevation_deg)

    def _look(self, radius_km: Array, cosine: Array) -> tuple[Array, Array]:
        """The sine of the elevation, and the square of the distance."""
        here = self.aircraft_km
        # Rounding can push the cosine past 1 for a satellite straight overhead.
        square = (radius_km - here) ** 2 + 2 * here * radius_km * np.maximum(1 - cosine, 0)
        return np.clip((radius_km * cosine - here) / np.sqrt(square), -1, 1), square

    def flux(self, radius_km: Array, cosine: Array, received: bool = True) -> Array:
        """Power per square metre, by default weighted by the aircraft's antenna."""
        sine, square = self._look(radius_km, cosine)
        off_nadir = np.arcsin(self.aircraft_km / radius_km * np.sqrt(1 - sine * sine))
        level_db = self.transmitter(np.degrees(off_nadir))
        if received:
            level_db += self.receiver(np.degrees(np.arcsin(sine)))
        seen = sine >= np.sin(np.radians(self.lowest_elevation_deg))
        return np.asarray(from_db(level_db) * seen / (_SPHERE_M2_PER_KM2 * square))

    def ceiling(self, low_km: Array, high_km: Array, far: Array, near: Array) -> Array:
        """A flux that is not exceeded between two radii and two cosines of the central angle."""
        receiver, transmitter = self._maxima
        floor = np.sin(np.radians(self.lowest_elevation_deg))
        # The elevation rises with the radius and falls with the central angle.
        top, _ = self._look(high_km, near)
        bottom = np.maximum(self._look(low_km, far)[0], floor)
        here = self.aircraft_km
        square = (low_km - here) ** 2 + 2 * here * low_km * np.maximum(1 - near, 0)
        steepest = np.maximum(top * top, bottom * bottom)
        flattest = np.maximum(bottom, np.minimum(top, 0)) ** 2
        gain = receiver(np.arcsin(bottom), np.arcsin(top)) * transmitter(
            here / high_km * np.sqrt(1 - steepest), here / low_km * np.sqrt(1 - flattest)
        )
        return np.asarray(gain * (top >= floor - 1e-12) / (_SPHERE_M2_PER_KM2 * square))

    def peak_flux(self, low_km: float, high_km: float) -> float:
        """A flux that is not exceeded between two radii, and is close to the highest there."""
        angles = np.linspace(self.horizon(high_km) + 1e-9, 0, _BOXES + 1)
        boxes = np.stack(np.broadcast_arrays(low_km, high_km, angles[:-1], angles[1:]))
        reached = bound = 0.0
        for _ in range(_ROUNDS):
            low, high, far, near = boxes
            ceilings = self.ceiling(low, high, np.cos(far), np.cos(near))
            reached = max(reached, self.flux(low, np.cos(near)).max())
            order = np.argsort(-ceilings)
            kept = order[ceilings[order] > reached * _CLOSE][:_BOXES]
            bound = max(bound, np.delete(ceilings, kept).max(initial=0.0))
            if not kept.size:
                return float(bound)
            boxes = _halves(boxes[:, kept])
        return float(max(bound, ceilings.max()))

    @cached_property
    def _maxima(self) -> tuple[RangeMaximum, RangeMaximum]:
        """The receiver's by elevation in radians; the transmitter's by the sine off nadir."""
        sent = self.transmitter.angles_deg
        return (
            RangeMaximum(
                lambda elevation: self.receiver(np.degrees(elevation)),
                np.radians(self.receiver.angles_deg),
                np.radians(self.lowest_elevation_deg),
                np.pi / 2,
            ),
            RangeMaximum(
                lambda sine: self.transmitter(np.degrees(np.arcsin(sine))),
                np.sin(np.radians(sent[sent <= self.widest_deg])),
                0.0,
                np.sin(np.radians(self.widest_deg)),
            ),
        )


def _halves(boxes: Array) -> Array:
    """Ranges of radius and of central angle, each cut across the longer of the two."""
    low, high, far, near = boxes
    side, box = 2 * (far - near > (high - low) / high), np.arange(low.size)
    first, second = boxes.copy(), boxes.copy()
    first[side, box] = second[side + 1, box] = (boxes[side, box] + boxes[side + 1, box]) / 2
    return np.concatenate([first, second], axis=1)
