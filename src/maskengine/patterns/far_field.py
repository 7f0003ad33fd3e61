"""From a simulator's far field, by theta and phi, to co- and cross-polar cuts through the axis."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maskengine.errors import InputError
from maskengine.patterns.model import (
    FIELD,
    GAIN_UNIT,
    MAX_CUTS_IN_FILE,
    RELATIVE,
    Floats,
    RawCut,
    RawPattern,
    decibels,
    phi_of,
    phi_plane,
)
from maskengine.text.numbers import show_value

Complexes = NDArray[np.complex128]
SPHERICAL, LINEAR_PAIR, CIRCULAR_PAIR = "spherical", "linear", "circular"
# With less than this between their peaks, neither component is the antenna's own polarization.
DOMINANT_DB = 10.0
_FREE_SPACE_OHMS = 376.730313


@dataclass(frozen=True, eq=False)
class FarField:
    """One frequency of a far field, with an entry for each direction.

    `gain` is the total, as a ratio. `components` are two complex fields in any scale, along theta
    and phi (`basis` is spherical) or as a linear or a circular pair. `label` tells this field from
    the others of its file. Unless it `is_gain`, the total is a squared field in any scale.
    """

    theta_deg: Floats
    phi_deg: Floats
    gain: Floats
    components: Complexes | None = None
    basis: str = SPHERICAL
    frequency_hz: float | None = None
    label: str = ""
    is_gain: bool = True


def complex_pairs(rows: Floats) -> Complexes:
    """Columns of real and imaginary parts in turn, as complex columns."""
    return np.ascontiguousarray(rows).view(np.complex128)


def power_of(components: Complexes) -> Floats:
    power: Floats = (np.abs(components) ** 2).sum(axis=1)
    return power


def gain_of(volts: Complexes, watts: float) -> Floats:
    """The gain of a far field given as r E in peak volts, for this much power fed in."""
    return 4 * np.pi * power_of(volts) / (2 * _FREE_SPACE_OHMS * watts)


def pattern_of(
    form: str,
    fields: Sequence[FarField],
    file: str,
    notes: Sequence[str] = (),
    cautions: Sequence[str] = (),
    *,
    keep_total: bool = True,
) -> RawPattern:
    """The cuts of a file's far fields.

    Components along theta and phi do not say which polarization is meant. With `keep_total` their
    total is judged as co-polar, which can only err high.
    """
    cuts: list[RawCut] = []
    found = list(notes)
    for field, label in zip(fields, _labels(fields), strict=True):
        parts, note = _polarized(field, keep_total)
        found.append(note)
        for plane, angles, rows in _planes(field, file):
            for part, power in parts.items():
                cut = RawCut(
                    f"{label} {plane} {part}".strip(),
                    "cross" if part == "cross" else "co",
                    angles,
                    decibels(power[rows]),
                    GAIN_UNIT if field.is_gain else RELATIVE,
                    label,
                    frequency_hz=field.frequency_hz,
                    plane=plane,
                    meaning="" if field.is_gain else FIELD,
                )
                cuts.append(cut)
            if len(cuts) > 2 * MAX_CUTS_IN_FILE:
                problem = f"more than the limit of {MAX_CUTS_IN_FILE} cuts"
                raise InputError(f"{file}: {problem}", hint="export fewer planes or frequencies")
    return RawPattern(form, joined_halves(cuts, found), found, cautions)


def _labels(fields: Sequence[FarField]) -> list[str]:
    """What starts the names of each field's cuts: only as much as tells the fields apart."""
    frequencies, names = {f.frequency_hz for f in fields}, {f.label for f in fields}
    labels = []
    for field in fields:
        hertz = field.frequency_hz if len(frequencies) > 1 else None
        frequency = f"{show_value(hertz / 1e9, 10)} GHz" if hertz else ""
        labels.append(f"{field.label if len(names) > 1 else ''} {frequency}".strip())
    counts = Counter(labels)
    return [f"set {n} {x}".strip() if counts[x] > 1 else x for n, x in enumerate(labels, start=1)]


def _polarized(field: FarField, keep_total: bool) -> tuple[dict[str, Floats], str]:
    """The gain of each part that is judged, and how the parts were chosen."""
    if field.components is None:
        return {"total": field.gain}, "the total gain is judged as co-polar"
    pairs = {field.basis: field.components}
    if field.basis == SPHERICAL:
        along_theta, along_phi = field.components.T
        cosine, sine = np.cos(np.radians(field.phi_deg)), np.sin(np.radians(field.phi_deg))
        x, y = along_theta * cosine - along_phi * sine, along_theta * sine + along_phi * cosine
        pairs = {
            "linear (Ludwig 3)": np.column_stack([x, y]),
            CIRCULAR_PAIR: np.column_stack([x + 1j * y, x - 1j * y]),
        }
    for basis, pair in pairs.items():
        shares = np.abs(pair) ** 2 / np.maximum(power_of(pair), 1e-300)[:, None]
        gains = shares * field.gain[:, None]
        peaks = decibels(gains.max(axis=0))
        if np.ptp(peaks) >= DOMINANT_DB:
            co, cross = gains[:, peaks.argmax()], gains[:, peaks.argmin()]
            if keep_total and field.basis == SPHERICAL:
                note = f"the total is judged as co-polar, and the weaker {basis} component as cross"
                return {"total": field.gain, "cross": cross}, note
            which = ("first", "second")[int(peaks.argmax())]
            note = f"the {which} {basis} component is the stronger, and so co-polar"
            return {"co": co, "cross": cross}, note
    note = "neither component is clearly co-polar, so their total is judged as co-polar"
    return {"total": field.gain}, note


def _planes(field: FarField, file: str) -> Iterator[tuple[str, Floats, Any]]:
    """The name, the angles and the rows of each plane."""
    theta, phi = field.theta_deg, np.round(field.phi_deg, 6)
    if np.ptp(theta) == 0 and np.ptp(phi) > 0:
        if abs(theta[0]) != 90:
            raise InputError(
                f"{file}: a conical cut, at theta {theta[0]:g}, gives no off-axis angle",
                hint="export cuts along theta",
            )
        yield "theta 90", phi, slice(None)
        return
    order = np.argsort(phi, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(phi[order])) + 1):
        yield phi_plane(float(phi[rows[0]])), theta[rows], rows


def joined_halves(cuts: Sequence[RawCut], notes: list[str]) -> list[RawCut]:
    """The cuts, with the half planes at phi and phi + 180 as the two sides of one."""
    planes: dict[object, list[tuple[float, RawCut]]] = {}
    for index, cut in enumerate(cuts):
        phi, angles = phi_of(cut.plane), cut.angles_deg
        if phi is None or not len(angles) or angles.min() < 0 or angles.max() > 180:
            planes[index] = [(0.0, cut)]
            continue
        rest = re.sub(r"(?i)(phi|φ)\W*[\d.]+", "", cut.name)
        key = rest, round(phi % 180, 4), cut.polarization, cut.group, cut.unit
        is_repeat = any(other == phi for other, _ in planes.get(key, ()))
        planes.setdefault(index if is_repeat else key, []).append((phi, cut))
    joined = []
    for halves in planes.values():
        first_phi, first = min(halves, key=lambda half: (half[0] % 360, abs(half[0])))
        if len(halves) > 1:
            sides = [(-1) ** round((phi - first_phi) / 180) * c.angles_deg for phi, c in halves]
            levels = np.concatenate([cut.levels for _, cut in halves])
            first = replace(first, angles_deg=np.concatenate(sides), levels=levels)
            notes.append("each half plane at phi + 180 gives the negative angles of the cut at phi")
        joined.append(first)
    return joined
