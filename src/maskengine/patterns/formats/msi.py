"""MSI Planet files: keyword lines, then the loss below the peak gain in two cuts."""

import re
from dataclasses import replace

from maskengine.errors import InputError, quote
from maskengine.patterns import labels
from maskengine.patterns.formats.lines import CUT_SHORT, Lines, number, numbers_in, required_gain
from maskengine.patterns.model import RELATIVE, RawCut, RawPattern
from maskengine.units import convert

_SECTION = re.compile(r"(HORIZONTAL|VERTICAL)(?:[ \t,;:]+(\d{1,9})(?:[ \t,;]+(\D.*))?)?", re.I)
_KEYWORD = re.compile(r"(\w*)[ \t,;:=]*(.*)")
_POINT = re.compile(r"[^\w#]?\.?\d")
_GAIN_UNIT = re.compile(r"[(\[]?(dB[id])[)\]]?", re.I)
_PLANES = {"horizontal": "azimuth", "vertical": "elevation"}
# Below this, a number with no unit is more likely in GHz than in the format's MHz.
_LOWEST_MHZ = 30


def recognises(text: str) -> bool:
    lines = [line.strip(' \t,;"') for line in text.split("\n")]
    lines = [line for line in lines if line]
    has_keyword = any(line[:4].upper() in ("NAME", "GAIN") for line in lines[:50])
    for line, after in zip(lines, [*lines[1:], ""], strict=False):
        if section := _SECTION.fullmatch(line):
            is_plain = section[2] and not section[3] and not set(line) & set(",;:")
            if is_plain or (has_keyword and len(numbers_in(after)) == 2):
                return True
    return False


def read(text: str, file: str) -> RawPattern:
    lines = Lines(text, file)
    keywords: dict[str, tuple[str, str]] = {}
    cuts, notes, cautions, remarks = [], list[str](), list[str](), []
    while lines:
        content = lines.take("a cut")
        if section := _SECTION.fullmatch(content):
            cuts += _cut(lines, section, notes)
        elif len(numbers_in(content)) > 1 or (cuts and _POINT.match(content)):
            raise lines.error(
                f"the point {quote(content)} belongs to no cut",
                "head each cut with a line such as HORIZONTAL 360 or VERTICAL 360",
            )
        elif parts := _KEYWORD.fullmatch(content):
            keyword, value = parts[1].upper(), parts[2]
            if keyword in ("GAIN", "FREQUENCY") and keyword in keywords:
                raise lines.error(f"{keyword} is given twice", "keep one antenna in a file")
            keywords[keyword] = lines.place, value
            remarks.append(content)
    gain_dbi, hertz = _gain(keywords, notes), _frequency_hz(keywords, cautions)
    if unused := [name for name in keywords if name not in ("GAIN", "FREQUENCY", "")]:
        notes.append(f"not used: {', '.join(unused)}")
    cuts = [replace(cut, peak_gain_dbi=gain_dbi, frequency_hz=hertz) for cut in cuts]
    cuts = labels.with_polarization(cuts, "\n".join(remarks), "comments", cautions)
    return RawPattern("MSI Planet", cuts, notes, cautions)


def _cut(lines: Lines, section: re.Match[str], notes: list[str]) -> list[RawCut]:
    """The cut under a heading, unless it is empty."""
    plane, suffix, place = section[1].lower(), section[3] or "", lines.place
    name, stated = f"{plane} {suffix}".strip(), int(section[2] or 0)
    count = min(stated, lines.until(_SECTION.fullmatch))
    if count < stated:
        problem = f"the {plane} cut should have {stated} points, but has {count}"
        raise lines.error(problem, CUT_SHORT)
    while _POINT.match(lines.peek(count)):
        count += 1
    if section[2] and count > stated:
        notes.append(f"{name}: the file says {stated} points, and all {count} were read")
    if not count:
        notes.append(f"{name}: the cut has no points")
        return []
    angles, losses = lines.rows(count, 2, f"the {plane} cut").T
    if losses.min() < -1:
        raise InputError(
            f"{place}: the {plane} cut has a loss of {losses.min():g} dB",
            hint="an MSI file gives each level as a positive loss below GAIN",
        )
    polarization = labels.polarization(suffix)
    return [RawCut(name, polarization, angles, -losses, RELATIVE, plane=_PLANES[plane])]


def _gain(keywords: dict[str, tuple[str, str]], notes: list[str]) -> float | None:
    if "GAIN" not in keywords:
        return None
    place, text = keywords["GAIN"]
    units, value = _GAIN_UNIT.findall(text), _GAIN_UNIT.sub(" ", text).strip(" \t,;:=")
    if len(units) > 1 or number(value) is None:
        raise InputError(f"{place}: GAIN {quote(text)} is not a gain", hint="write it as 17.5 dBi")
    if not units:
        notes.append("GAIN has no unit, which in this format means dBd")
    return float(convert(required_gain(value, place, "GAIN"), units[0] if units else "dBd", "dBi"))


def _frequency_hz(keywords: dict[str, tuple[str, str]], cautions: list[str]) -> float | None:
    text = keywords.get("FREQUENCY", ("", ""))[1]
    megahertz = number(text)
    if megahertz is None:
        hertz = labels.frequency_hz(f"frequency {text}")
    else:
        hertz = megahertz * 1e6 if _LOWEST_MHZ <= megahertz < 1e7 else None
    if text and not hertz:
        cautions.append(f"FREQUENCY {quote(text)} is not one frequency in MHz, and is not used")
    return hertz
