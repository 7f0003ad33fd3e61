"""The block files of Recommendation ITU-R S.1717: co- and cross-polar levels in half planes.

Annex 1 has them in dBi. Annex 2 has two half planes, relative to a gain in the comments.
"""

import re
from dataclasses import replace

from maskengine.patterns.far_field import joined_halves
from maskengine.patterns.formats.lines import Lines, first_lines, number, numbers_in
from maskengine.patterns.model import (
    GAIN_UNIT,
    NORMALISED_DB,
    RELATIVE,
    Floats,
    RawCut,
    RawPattern,
    phi_plane,
)

_FILE_TYPE, _COLUMNS = 200, 5
# The Recommendation's examples print these beside the values.
_CAPTION = re.compile(r"^(id\s+pol\s+orientation\s+freq|number of blocks)[\s:]*", re.I)
_GAIN = re.compile(r"(?<![\w.,])(\d{1,2}(?:[.,]\d+)?) ?dBi\b", re.I)
_PORTS = {(1.0, 0.0): "H", (1.0, 90.0): "V", (2.0, 1.0): "LHCP", (2.0, 2.0): "RHCP"}
_PLANES = {"phi 0": "azimuth", "phi 90": "elevation"}


def recognises(text: str) -> bool:
    lines = first_lines(text, 10)
    return any(
        _is_identification(line) and number(_CAPTION.sub("", after)) is not None
        for line, after in zip(lines, lines[1:], strict=False)
    )


def _is_identification(content: str) -> bool:
    values = numbers_in(_CAPTION.sub("", content))
    return len(values) in (3, 4) and values[0] == _FILE_TYPE and values[1] in (0, 1, 2)


def read(text: str, file: str) -> RawPattern:
    lines = Lines(text, file)
    lines.skip_to(_is_identification)
    _, kind, orientation, *gigahertz = numbers_in(_CAPTION.sub("", lines.take("the file's type")))
    comments = "\n".join(text.split("\n", lines.line)[: lines.line - 1])
    if gigahertz and not 0 <= gigahertz[0] < 1000:
        raise lines.error(f"the frequency {gigahertz[0]:g} is not in GHz")
    hertz = gigahertz[0] * 1e9 if any(gigahertz) else None
    count = number(_CAPTION.sub("", lines.take("the count of blocks"))) or 0
    notes, cautions = ["not used: the phases"], list[str]()
    blocks = [_block(lines, cautions) for _ in range(lines.count(count, "the count of blocks"))]
    lines.finish()
    unit, gain_dbi = _unit(max(rows[:, 1].max() for _, rows in blocks), comments, cautions)
    port, cuts = _PORTS.get((kind, orientation), ""), []
    for plane, rows in blocks:
        for polarization, levels in (("co", rows[:, 1]), ("cross", rows[:, 3])):
            name = f"{plane} {polarization}"
            if polarization == "cross" and not levels.any():
                cautions.append(f"{name} is 0 throughout, and so taken as not measured")
                continue
            cut = RawCut(name, polarization, rows[:, 0], levels, unit, "", gain_dbi, hertz)
            cuts.append(replace(cut, port=port, plane=plane))
    cuts = [replace(c, plane=_PLANES.get(c.plane, c.plane)) for c in joined_halves(cuts, notes)]
    return RawPattern("ITU-R S.1717", cuts, notes, cautions)


def _block(lines: Lines, cautions: list[str]) -> tuple[str, Floats]:
    alone = number(lines.peek())
    phi, *distance = lines.numbers("the plane of a block", *((1, 2) if alone is None else (1,)))
    if any(distance):
        cautions.append(f"the levels were taken at {distance[0]:g} m, and are judged as far field")
    count, width = lines.numbers("the counts of rows and columns of a block", 2)
    if width != _COLUMNS:
        raise lines.error(f"a block has {_COLUMNS} columns, not {width:g}")
    rows = lines.rows(lines.count(count, "the count of rows"), _COLUMNS, "this block")
    return phi_plane(phi), rows


def _unit(peak: float, comments: str, cautions: list[str]) -> tuple[str, float | None]:
    """The unit of levels that peak so, and the gain that the comments give for 0 dB."""
    gains = {number(written) for written in _GAIN.findall(comments)}
    gain_dbi = gains.pop() if len(gains) == 1 else None
    if peak <= NORMALISED_DB:
        return RELATIVE, gain_dbi if peak >= -NORMALISED_DB else None
    if gain_dbi is not None and abs(gain_dbi - peak) > NORMALISED_DB:
        cautions.append(f"the comments say {gain_dbi:g} dBi, but the peak is {peak:g}")
        return "", None
    return GAIN_UNIT, None
