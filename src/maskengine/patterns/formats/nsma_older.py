"""The older NSMA form: ten lines without tags, then a block such as `HH 41` for each cut."""

import re

from maskengine.errors import InputError, quote
from maskengine.patterns.formats.lines import Lines, number, numbers_in, required_gain
from maskengine.patterns.model import RELATIVE, RawCut, RawPattern

_BLOCK = re.compile(r"(EL)?([HV])([HV])[ \t,;]+(\d{1,9})", re.I)
_BAND = re.compile(r"[\d.,]{1,12}(-| - )[\d.,]{1,12}( *MHz)?", re.I)
_GAIN = re.compile(r"(\S+?) *(dBi?)?", re.I)


def recognises(text: str) -> bool:
    lines = Lines(text[:3000], "")
    at = lines.until(_BLOCK.fullmatch)
    return 3 <= at < len(lines) and bool(numbers_in(lines.peek(at + 1))) and _has_head(lines, at)


def _has_head(lines: Lines, at: int) -> bool:
    return any(_BAND.fullmatch(lines.peek(n)) for n in range(at))


def read(text: str, file: str) -> RawPattern:
    lines = Lines(text, file)
    for _ in range(lines.until(_BLOCK.fullmatch) - 3):
        lines.take("the band")
    if not _BAND.fullmatch(band := lines.take("the band")):
        raise lines.error(
            f"{quote(band)} is not a band such as 14000-14500",
            "the three lines above the first cut give the band, the gain and the beamwidth",
        )
    written = lines.take("the gain")
    gain = _GAIN.fullmatch(written)
    gain_dbi = required_gain(gain[1] if gain else written, lines.place, "the mid-band gain")
    lines.take("the beamwidth")
    cuts = []
    while lines:
        content = lines.take("a cut")
        if not (block := _BLOCK.fullmatch(content.upper())):
            problem = f"{quote(content)} is not the head of a cut, such as HH 41"
            raise lines.error(problem, "check the count of the cut above")
        elevation, port, source, count = block.groups("")
        name = elevation + port + source
        if not number(count):
            continue
        angles, levels = lines.rows(int(count), 2, f"the cut {name}").T
        polarization = "co" if port == source else "cross"
        plane = "elevation" if elevation else "azimuth"
        cuts.append(
            RawCut(
                name, polarization, angles, levels, RELATIVE, port, gain_dbi, port=port, plane=plane
            )
        )
    if not cuts:
        raise InputError(f"{file}: every cut has 0 points", hint="export the pattern again")
    notes = [f"the file gives the band {quote(band)} in MHz, and no frequency for its cuts"]
    return RawPattern("NSMA, older form", cuts, notes)
