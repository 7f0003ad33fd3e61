"""GRASP `.grd` files: complex far fields on a grid of phi and theta."""

import re

import numpy as np

from maskengine.patterns import far_field, labels
from maskengine.patterns.formats import grasp
from maskengine.patterns.formats.lines import CUT_SHORT, Lines, numbers_in
from maskengine.patterns.model import Floats, RawPattern
from maskengine.units import convert

_THETA_PHI = 7
_OTHER_GRIDS = {1: "a u-v grid"} | dict.fromkeys((4, 5, 6, 9, 10), "an azimuth-elevation grid")
_LISTED = re.compile(r"FREQUENCIES *\[([kMG]?Hz)\] *:([-+.,;\deE\s]*)$", re.I | re.M)


def recognises(text: str) -> bool:
    return re.search(r"^ *\+{4}.*\n\s{0,200}1[ \t,;]*\n", text, re.M) is not None


def read(text: str, file: str) -> RawPattern:
    lines = Lines(text, file)
    head = [lines.take("++++") for _ in range(lines.until(lambda x: x.startswith("++++")) + 1)]
    lines.numbers("KTYPE", 1)
    sets, kind, components, grid = lines.numbers("NSET ICOMP NCOMP IGRID", 4)
    if grid != _THETA_PHI:
        name = _OTHER_GRIDS.get(int(grid), "no far field by theta and phi")
        raise lines.error(
            f"this GRASP grid (IGRID {grid:g}) is {name}, whose rows are not cuts through the axis",
            "export a theta-phi grid, or polar cuts",
        )
    grasp.check_kind(lines, kind)
    if components not in (2, 3):
        raise lines.error(f"NCOMP cannot be {components:g}")
    centres = [lines.numbers("the centre of a set", 2) for _ in range(lines.count(sets, "NSET"))]
    frequencies, cautions = _frequencies("\n".join(head)), []
    if len(frequencies) not in (0, 1, len(centres)):
        cautions.append(
            f"{len(frequencies)} frequencies are listed for {len(centres)} sets, so none is used"
        )
        frequencies = []
    fields = []
    for index, centre in enumerate(centres):
        theta, phi, rows = _set(lines, centre, 2 * int(components))
        hertz = frequencies[index % len(frequencies)] if frequencies else None
        fields.append(grasp.field_of(theta, phi, rows, abs(int(kind)), hertz))
    lines.finish()
    return far_field.pattern_of("GRASP grid", fields, file, (), cautions, keep_total=False)


def _frequencies(head: str) -> list[float]:
    if listed := _LISTED.search(head):
        values = [value for line in listed[2].split("\n") for value in numbers_in(line)]
        return [convert(value, listed[1].upper(), "Hz") for value in values if value > 0]
    hertz = labels.frequency_hz(head)
    return [hertz] if hertz else []


def _set(lines: Lines, centre: list[float], width: int) -> tuple[Floats, Floats, Floats]:
    """The theta, the phi and the components of each point of one set."""
    x_first, y_first, x_last, y_last = lines.numbers("XS YS XE YE", 4)
    across, down, limited = lines.numbers("NX NY KLIMIT", 3)
    columns, count, place = lines.count(across, "NX"), lines.count(down, "NY"), lines.place
    if limited not in (0, 1):
        raise lines.error(f"KLIMIT cannot be {limited:g}")
    x_step = (x_last - x_first) / max(columns - 1, 1)
    y_step = (y_last - y_first) / max(count - 1, 1)
    theta, phi, rows = [], [], []
    for row in range(count):
        start, length = (
            lines.numbers("the start and length of a row", 2) if limited else (1, across)
        )
        if start < 1 or start + length - 1 > columns:
            raise lines.error(f"this row does not fit the {columns} columns of the grid")
        if points := lines.count(length, "the length of a row", least=0):
            rows.append(lines.rows(points, width, "a row of the grid"))
            phi.append(x_first + x_step * (centre[0] + start - 1 + np.arange(points)))
            theta.append(np.full(points, y_first + y_step * (centre[1] + row)))
    if not rows:
        raise lines.error("this set has no points", CUT_SHORT)
    values = grasp.without_radial(np.concatenate(rows), place)
    return np.concatenate(theta), np.concatenate(phi), values
