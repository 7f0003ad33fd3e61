"""GRASP `.cut` files: complex far fields along polar cuts."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from maskengine.errors import InputError, quote
from maskengine.patterns.formats import required_number
from maskengine.patterns.model import FLOOR_DB, GAIN_UNIT, Floats, RawCut, RawPattern
from maskengine.text.numbers import NUMBER

_REAL = rf"({NUMBER.pattern})"
_HEADER = re.compile(rf"\s*{_REAL}\s+{_REAL}\s+(\d+)\s+{_REAL}\s+(-?\d)\s+([12])\s+([23])\s*")
_COMPONENTS = {
    1: ("x (Ludwig 3)", "y (Ludwig 3)"),
    2: ("right-hand circular", "left-hand circular"),
    3: ("first linear", "second linear"),
}
# With less than this between their peaks, neither component is the antenna's own polarization.
_DOMINANT_DB = 10.0


@dataclass(frozen=True)
class _PolarCut:
    """Both components of one cut. `kind` is ICOMP, and `power` is [angle, component]."""

    plane_deg: float
    kind: int
    angles_deg: Floats
    power: NDArray[np.float64]


def recognises(text: str) -> bool:
    # The first line is free text, and the values after the header are fewer than its seven.
    lines = [line for line in text[:4000].split("\n") if line.strip()][:4]
    return any(
        _HEADER.fullmatch(line) and len(after.split()) in (4, 6)
        for line, after in zip(lines, lines[1:], strict=False)
    )


def read(text: str, file: str) -> RawPattern:
    sets: list[list[_PolarCut]] = [[]]
    for sweep in _sweeps(text, file):
        if any(other.plane_deg == sweep.plane_deg for other in sets[-1]):
            sets.append([])
        sets[-1].append(sweep)
    cuts, notes = [], []
    if len(sets) > 1:
        notes.append(f"{len(sets)} sets of cuts, usually frequencies, which the file does not name")
    for count, sweeps in enumerate(sets, start=1):
        if len({sweep.kind for sweep in sweeps}) > 1:
            raise InputError(
                f"{file}: the cuts of set {count} differ in ICOMP", hint="export them alike"
            )
        group = f"set {count} " if len(sets) > 1 else ""
        peaks = _decibels(np.max([sweep.power.max(axis=0) for sweep in sweeps], axis=0))
        co, clear = int(peaks.argmax()), np.ptp(peaks) >= _DOMINANT_DB
        notes.append(
            f"the {_COMPONENTS[sweeps[0].kind][co]} component is the stronger, and so co-polar"
            if clear
            else "neither component is clearly co-polar, so their total is judged as co-polar"
        )
        for sweep in sweeps:
            power = sweep.power
            parts = {"co": power[:, co], "cross": power[:, 1 - co]}
            for polarization, part in (parts if clear else {"co": power.sum(axis=1)}).items():
                name = f"{group}phi {sweep.plane_deg:g} {polarization if clear else 'total'}"
                levels = _decibels(part)
                cuts.append(RawCut(name, polarization, sweep.angles_deg, levels, GAIN_UNIT, group))
    return RawPattern("GRASP cut", cuts, notes)


def _decibels(power: Floats) -> Floats:
    return 10 * np.log10(np.maximum(power, 10 ** (FLOOR_DB / 10)))


def _sweeps(text: str, file: str) -> list[_PolarCut]:
    lines = [(n, line) for n, line in enumerate(text.split("\n"), start=1) if line.strip()]
    sweeps, at = [], 0
    while at < len(lines):
        if not _HEADER.fullmatch(lines[at][1]):
            at = min(at + 1, len(lines) - 1)
        line, content = lines[at]
        if not (header := _HEADER.fullmatch(content)):
            raise InputError(
                f"{file}:{line}: {quote(content.strip())} is not the head of a cut, which is a "
                "line of text and then V_INI V_INC V_NUM C ICOMP ICUT NCOMP",
                hint="check V_NUM above",
            )
        first, step, count, plane, kind, shape, components = map(float, header.groups())
        _refuse_other_fields(f"{file}:{line}", int(kind), int(shape), int(components))
        rows = lines[at + 1 : at + 1 + int(min(count, len(lines)))]
        if not rows or len(rows) < count:
            raise InputError(
                f"{file}:{line}: this cut should have {count:g} points, but has {len(rows)}",
                hint="the file may have been cut short",
            )
        field = np.array([_values(row, file, n) for n, row in rows]).view(np.complex128)
        if kind == 1:
            cosine, sine = np.cos(np.radians(plane)), np.sin(np.radians(plane))
            field = field @ np.array([[cosine, sine], [-sine, cosine]])
        angles = first + step * np.arange(count)
        sweeps.append(_PolarCut(plane, abs(int(kind)), angles, np.abs(field) ** 2))
        at += 1 + len(rows)
    return sweeps


def _refuse_other_fields(place: str, kind: int, shape: int, components: int) -> None:
    if components == 3:
        problem = "this is a near field (NCOMP 3), which is no gain pattern; export the far field"
    elif shape == 2:
        problem = "a conical cut (ICUT 2) gives no off-axis angle; export polar cuts"
    elif kind not in (1, 2, 3, -2, -3):
        problem = f"ICOMP {kind} holds no pair of field components; export ICOMP 1, 2 or 3"
    else:
        return
    raise InputError(f"{place}: {problem}")


def _values(row: str, file: str, line: int) -> list[float]:
    # Fortran drops the E from an exponent of three digits.
    cells = re.sub(r"(?<=\d)(?=[-+]\d{3}\b(?!\.))", "E", row).split()
    if len(cells) != 4:
        raise InputError(
            f"{file}:{line}: {quote(row.strip())} is not four numbers", hint="correct it"
        )
    values = [required_number(x, file, line, f"in column {n},") for n, x in enumerate(cells, 1)]
    if max(map(abs, values)) > 1e15:
        raise InputError(
            f"{file}:{line}: no antenna has a field this strong", hint="correct the line"
        )
    return values
