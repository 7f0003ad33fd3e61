"""GRASP `.cut` files: complex far fields along polar cuts."""

from dataclasses import dataclass

import numpy as np

from maskengine.errors import InputError, quote
from maskengine.patterns import far_field, labels
from maskengine.patterns.far_field import FarField
from maskengine.patterns.formats.lines import Lines, first_lines, numbers_in
from maskengine.patterns.model import Floats, RawPattern

_BASES = {1: far_field.SPHERICAL, 2: far_field.CIRCULAR_PAIR, 3: far_field.LINEAR_PAIR}
_ELLIPSE, _TOTAL = 4, 9
# A far field has no radial component, but for rounding.
_RADIAL_SHARE = 1e-6


@dataclass(frozen=True, eq=False)
class _PolarCut:
    """One cut as it is written. `kind` is ICOMP."""

    plane_deg: float
    kind: int
    angles_deg: Floats
    rows: Floats
    frequency_hz: float | None


def recognises(text: str) -> bool:
    # The first line is free text, and the values after the header are fewer than its seven.
    lines = first_lines(text, 5)
    return any(
        _is_header(line) and len(numbers_in(after.replace("NaN", "0"))) in (4, 6)
        for line, after in zip(lines, lines[1:], strict=False)
    )


def _is_header(content: str) -> bool:
    values = numbers_in(content)
    return len(values) == 7 and values[5] in (1, 2) and values[6] in (2, 3)


def read(text: str, file: str) -> RawPattern:
    lines = Lines(text, file)
    sets: list[dict[float, _PolarCut]] = []
    hertz = None
    while lines:
        cut = _cut(lines)
        if not sets or cut.plane_deg in sets[-1] or cut.frequency_hz not in (None, hertz):
            sets.append({})
            hertz = cut.frequency_hz
        sets[-1][cut.plane_deg] = cut
    fields = [_field(list(cuts.values()), file) for cuts in sets]
    notes = []
    if len(sets) > 1 and not all(field.frequency_hz for field in fields):
        notes.append(f"{len(sets)} sets of cuts, usually frequencies, which the file does not name")
    return far_field.pattern_of("GRASP cut", fields, file, notes, keep_total=False)


def _cut(lines: Lines) -> _PolarCut:
    titles: list[str] = []
    while len(titles) < 3 and lines.peek(1) and not numbers_in(lines.peek())[3:]:
        titles.append(lines.take("a cut"))
    header = lines.take("a cut")
    if not _is_header(header):
        raise lines.error(
            f"{quote(header)} is not the head of a cut, which is a line of text and then "
            "V_INI V_INC V_NUM C ICOMP ICUT NCOMP",
            "check V_NUM above",
        )
    first, step, count, plane, kind, shape, components = numbers_in(header)
    if shape == 2:
        raise lines.error("a conical cut (ICUT 2) gives no off-axis angle", "export polar cuts")
    if max(abs(first), abs(step), abs(plane)) > 720:
        raise lines.error("the angles of this cut are not in degrees", "export a spherical cut")
    check_kind(lines, kind)
    place = lines.place
    rows = lines.rows(lines.count(count, "V_NUM"), 2 * int(components), "this cut")
    angles = first + step * np.arange(len(rows))
    hertz = labels.frequency_hz("\n".join(titles))
    return _PolarCut(plane, abs(int(kind)), angles, without_radial(rows, place), hertz)


def check_kind(lines: Lines, kind: float) -> None:
    if kind == -1 or abs(kind) not in (*_BASES, _ELLIPSE, _TOTAL):
        raise lines.error(f"ICOMP {kind:g} holds no gain", "export ICOMP 1, 2, 3, 4 or 9")


def without_radial(rows: Floats, place: str) -> Floats:
    """The first two components, if the third is empty."""
    if np.abs(rows[:, 4:]).max(initial=0) > _RADIAL_SHARE * np.abs(rows[:, :2]).max():
        problem = "this is a near field (NCOMP 3), which is no gain pattern"
        raise InputError(f"{place}: {problem}", hint="export the far field")
    return rows[:, :4]


def field_of(theta: Floats, phi: Floats, rows: Floats, kind: int, hertz: float | None) -> FarField:
    """The far field of rows in the form that ICOMP `kind` names."""
    pair = far_field.complex_pairs(rows)
    # The axes of the ellipse share the power between them; beside the total stands a ratio.
    gain = far_field.power_of(pair[:, :1] if kind == _TOTAL else pair)
    if kind in _BASES:
        return FarField(theta, phi, gain, pair, _BASES[kind], hertz)
    return FarField(theta, phi, gain, frequency_hz=hertz)


def _field(cuts: list[_PolarCut], file: str) -> FarField:
    if len({cut.kind for cut in cuts}) > 1:
        raise InputError(f"{file}: the cuts of one set differ in ICOMP", hint="export them alike")
    theta = np.concatenate([cut.angles_deg for cut in cuts])
    phi = np.concatenate([np.full(len(cut.rows), cut.plane_deg) for cut in cuts])
    rows = np.concatenate([cut.rows for cut in cuts])
    return field_of(theta, phi, rows, cuts[0].kind, cuts[0].frequency_hz)
