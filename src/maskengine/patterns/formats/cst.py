"""CST's far-field text export: theta, phi, the total, and two components with their phases."""

import re

import numpy as np

from maskengine.errors import quote
from maskengine.patterns import far_field
from maskengine.patterns.far_field import FarField
from maskengine.patterns.formats.lines import CUT_SHORT, Lines, first_lines
from maskengine.patterns.model import FLOOR_DB, Floats, RawPattern, decibels

_HEADING = re.compile(r"([^\[\]]{1,60})\[([^\[\]]{0,30})\]")
_GAINS = {
    "dir.": "directivity",
    "dir": "directivity",
    "directivity": "directivity",
    "gain": "gain",
    "grlz": "realized gain",
    "realizedgain": "realized gain",
}
_BASES = {
    ("theta", "phi"): far_field.SPHERICAL,
    ("left", "right"): far_field.CIRCULAR_PAIR,
    ("cross", "copol"): far_field.LINEAR_PAIR,
    ("horiz", "verti"): far_field.LINEAR_PAIR,
}


def recognises(text: str) -> bool:
    return any(map(_is_heading, first_lines(text, 5)))


def _is_heading(content: str) -> bool:
    names = [name[:4] for name, _ in _columns(content[:1000])]
    return names[2:5] == ["abs(", "abs(", "phas"]


def _columns(content: str) -> list[tuple[str, str]]:
    """The name and the unit of each column, without the padding inside them."""
    found = _HEADING.findall(content.lower())
    return [(re.sub(r'[\s,;"]', "", name), unit.strip()) for name, unit in found]


def read(text: str, file: str) -> RawPattern:
    lines = Lines(text, file)
    lines.skip_to(_is_heading)
    columns = _columns(lines.take("the headings"))
    if [name for name, _ in columns[:2]] != ["theta", "phi"] or len(columns) < 7:
        raise lines.error(
            "this CST far field is not by theta and phi, and the rows of another grid are not "
            "cuts through the axis",
            "export it with spherical angles",
        )
    if not all(columns[index][1].startswith("deg") for index in (0, 1, 4, 6)):
        raise lines.error("the angles of this CST far field are not in degrees", "export them so")
    total, first, second = (columns[index][0][4:].rstrip(")") for index in (2, 3, 5))
    written = columns[2][1]
    if total not in (*_GAINS, "e") or (total != "e" and written not in ("dbi", "db", "")):
        problem = f"{quote(total)} in {quote(written)} is no gain"
        raise lines.error(problem, "export the gain, the realized gain or the directivity")
    if not lines.peek().strip("-"):
        lines.take("the rows")
    rows = lines.rows(len(lines), len(columns), "the far field")
    if _ends_early(rows):
        raise lines.error("the last plane has fewer rows than the one before it", CUT_SHORT)
    gain, *powers = (_power(rows[:, n], columns[n][1], total == "e", lines) for n in (2, 3, 5))
    pair = np.sqrt(np.column_stack(powers)) * np.exp(1j * np.radians(rows[:, [4, 6]]))
    basis = _BASES.get((first, second))
    notes = [f"the levels are CST's {_GAINS.get(total, 'field strength')}"]
    notes += [f"not used: the column {quote(name)}" for name, _ in columns[7:]]
    peaks_db = decibels(np.array([gain.max(), far_field.power_of(pair).max()]))
    if not basis or np.ptp(peaks_db) > 1:
        notes.append(f"not used: the components {quote(first)} and {quote(second)}")
        basis = None
    field = FarField(
        rows[:, 0], rows[:, 1], gain, pair if basis else None, basis or "", is_gain=total != "e"
    )
    return far_field.pattern_of("CST far field", [field], file, notes)


def _ends_early(rows: Floats) -> bool:
    """Whether the last plane lacks more than the poles, which CST may write only once."""
    planes = np.split(rows[:, 1], np.flatnonzero(np.diff(rows[:, 1])) + 1)
    return len(planes) > 2 and len(planes[-1]) < len(planes[-2]) - 2


def _power(values: Floats, unit: str, is_field: bool, lines: Lines) -> Floats:
    if unit.startswith("db"):
        if values.max() > -FLOOR_DB:
            raise lines.error(f"a row above has {values.max():g} dB", "no antenna has that level")
        return 10 ** (values / 10)
    if values.min() < 0:
        raise lines.error("a row above has a negative magnitude", "correct the row, or the unit")
    return values**2 if is_field else values
