"""MSI Planet files: keyword lines, then the loss below the peak gain in two cuts."""

import re

import numpy as np

from maskengine.errors import InputError, quote
from maskengine.patterns.formats import angle_and_level
from maskengine.patterns.model import RELATIVE, RawCut, RawPattern
from maskengine.tables.cells import cell_number
from maskengine.units import convert

_SECTION = re.compile(r"^[ \t]*(HORIZONTAL|VERTICAL)[ \t]+(\d{1,9})[ \t]*$", re.I | re.M)
_POINT = re.compile(r"\s*\W?\.?\d")
_GAIN = re.compile(r"(\S+?)\s*\(?(dBi|dBd)?\)?", re.I)


def recognises(text: str) -> bool:
    return _SECTION.search(text) is not None


def read(text: str, file: str) -> RawPattern:
    keywords: dict[str, tuple[int, str]] = {}
    sections: list[tuple[int, str, int, list[tuple[float, float]]]] = []
    for line, content in enumerate(text.split("\n"), start=1):
        if not (cells := content.split()):
            continue
        if section := _SECTION.fullmatch(content):
            sections.append((line, section[1].lower(), int(section[2]), []))
        elif sections and (_POINT.match(content) or len(sections[-1][3]) < sections[-1][2]):
            sections[-1][3].append(angle_and_level(cells, file, line))
        elif cells[0].upper() == "GAIN" and "GAIN" in keywords:
            raise InputError(
                f"{file}:{line}: GAIN is given twice", hint="keep one antenna in a file"
            )
        else:
            keywords[cells[0].upper()] = line, " ".join(cells[1:])
    gain_dbi, notes = _gain(keywords, file)
    megahertz = cell_number(keywords.get("FREQUENCY", (0, ""))[1].upper().removesuffix("MHZ"))
    frequency_hz = megahertz * 1e6 if megahertz else None
    cuts = []
    for line, name, count, points in sections:
        if len(points) < count:
            raise InputError(
                f"{file}:{line}: the {name} cut should have {count} points, but has {len(points)}",
                hint="the file may have been cut short",
            )
        if not points:
            continue
        angles, losses = np.array(points).T
        if losses.min() < -1:
            raise InputError(
                f"{file}:{line}: the {name} cut has a loss of {losses.min():g} dB",
                hint="an MSI file gives each level as a positive loss below GAIN",
            )
        cuts.append(RawCut(name, "co", angles, -losses, RELATIVE, "", gain_dbi, frequency_hz))
    return RawPattern("MSI Planet", cuts, notes)


def _gain(keywords: dict[str, tuple[int, str]], file: str) -> tuple[float | None, list[str]]:
    if "GAIN" not in keywords:
        return None, []
    line, text = keywords["GAIN"]
    parts = _GAIN.fullmatch(text)
    if not parts or (value := cell_number(parts[1])) is None:
        raise InputError(
            f"{file}:{line}: GAIN {quote(text)} is not a gain", hint="write it as 17.5 dBi"
        )
    notes = [] if parts[2] else ["GAIN has no unit, which in this format means dBd"]
    return convert(value, parts[2] or "dBd", "dBi"), notes
