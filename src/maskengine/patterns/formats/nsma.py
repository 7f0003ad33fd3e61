"""NSMA WG16.99.050 files: `TAG:,value` lines, and `angle,value` lines for each cut."""

import re
from dataclasses import dataclass, field

import numpy as np

from maskengine.errors import InputError, quote
from maskengine.patterns.formats import angle_and_level, required_number
from maskengine.patterns.model import LINEAR, RELATIVE, RawCut, RawPattern
from maskengine.tables.cells import cell_number
from maskengine.units import convert

_TAG = re.compile(r"\s*([A-Za-z][A-Za-z0-9]{5})\s*:[\s,]*(.*)")
_UNITS = {"DBI": "dBi", "DBD": "dBd", "DBR": RELATIVE, "LIN": LINEAR}
_OF_ONE_CUT = ("POLARI", "NUPOIN")


@dataclass
class _Section:
    """One cut, with the tags that were in force for it and the line of each."""

    tags: dict[str, tuple[int, str]]
    points: list[tuple[float, float]] = field(default_factory=list)

    def text(self, tag: str) -> str:
        return self.tags.get(tag, (0, ""))[1]


def recognises(text: str) -> bool:
    return re.search(r"^[ \t]*(REVNUM|PATCUT|GUNITS)[ \t]*:", text, re.I | re.M) is not None


def read(text: str, file: str) -> RawPattern:
    sections, ended = _sections(text, file)
    several = len({section.text("PATFRE") for section in sections}) > 1
    cuts, notes = [], []
    for section in sections:
        line, plane = section.tags["PATCUT"]
        frequency = section.text("PATFRE")
        name = f"{frequency + ' MHz' if several else ''} {plane} {section.text('POLARI')}".strip()
        stated, count = cell_number(section.text("NUPOIN")), len(section.points)
        if not count or (not ended and section is sections[-1] and stated != count):
            raise InputError(
                f"{file}:{line}: the cut {quote(name)} ends after {count} points",
                hint="the file may have been cut short",
            )
        if stated not in (None, count):
            notes.append(f"{name}: NUPOIN says {stated:g}, and all {count} points were read")
        angles, levels = np.array(section.points).T
        unit, gain_dbi = _units(section, sections, file)
        megahertz = cell_number(frequency)
        hertz = megahertz * 1e6 if megahertz else None
        polarization = _polarization(section, file)
        cuts.append(RawCut(name, polarization, angles, levels, unit, frequency, gain_dbi, hertz))
    if not ended and sections:
        _refuse_missing_cuts(sections, file)
        notes.append("the file has no ENDFIL line")
    return RawPattern("NSMA", cuts, notes)


def _sections(text: str, file: str) -> tuple[list[_Section], bool]:
    tags: dict[str, tuple[int, str]] = {}
    sections: list[_Section] = []
    for line, content in enumerate(text.split("\n"), start=1):
        content = content.partition("!")[0].rstrip(", \t\x1a")
        if tag := _TAG.fullmatch(content):
            name, entry = tag[1].upper(), (line, tag[2])
            if name in _OF_ONE_CUT and sections and not sections[-1].points:
                sections[-1].tags[name] = entry
            elif name not in _OF_ONE_CUT:
                tags[name] = entry
            if name == "PATCUT":
                sections.append(_Section(dict(tags)))
        elif content and sections:
            cells = [cell.strip() for cell in content.split(",")]
            sections[-1].points.append(angle_and_level(cells, file, line))
    return sections, "ENDFIL" in tags


def _refuse_missing_cuts(sections: list[_Section], file: str) -> None:
    last = sections[-1]
    found = {
        "NUMCUT": sum(section.text("PATFRE") == last.text("PATFRE") for section in sections),
        "NOFREQ": len({section.text("PATFRE") for section in sections}),
    }
    for tag, count in found.items():
        if count < (cell_number(last.text(tag)) or 0):
            raise InputError(
                f"{file}:{last.tags[tag][0]}: {tag} is {last.text(tag)}, but the file ends after "
                f"{count}, with no ENDFIL",
                hint="it may have been cut short",
            )


def _polarization(section: _Section, file: str) -> str:
    port, _, source = (part.strip() for part in section.text("POLARI").upper().partition("/"))
    if not (port and source):
        raise InputError(
            f"{file}:{section.tags['PATCUT'][0]}: this cut needs a POLARI line with two "
            "polarizations, as in POLARI:,H/H for co-polar or POLARI:,H/V for cross-polar"
        )
    return "co" if port == source else "cross"


def _units(section: _Section, sections: list[_Section], file: str) -> tuple[str, float | None]:
    """The unit of a cut's values, and the peak gain in dBi where the file gives it."""
    line, text = section.tags.get("GUNITS", (1, ""))
    given = [part.strip() for part in text.upper().split("/")] if text else []
    if len(given) > 2 or any(part not in _UNITS for part in given):
        raise InputError(
            f"{file}:{line}: GUNITS {quote(text)} is not known", hint="write it as DBI/DBR"
        )
    if not given:
        return "", None
    of_peak, of_pattern = _UNITS[given[0]], _UNITS[given[-1]]
    if of_peak in (RELATIVE, LINEAR) or not section.text("MDGAIN"):
        return of_pattern, None
    peak = required_number(section.text("MDGAIN"), file, section.tags["MDGAIN"][0], "MDGAIN")
    if len(given) == 1:
        # One unit is that of the peak. The values show whether it is theirs too.
        highest = max(level for other in sections for _, level in other.points)
        if abs(highest) <= 1:
            of_pattern = RELATIVE
        elif abs(highest - peak) > 3:
            raise InputError(
                f"{file}:{line}: the values peak at {highest:g}, which is neither 0 nor MDGAIN",
                hint=f"write GUNITS as {given[0]}/DBR if they are relative, or {given[0]}/"
                f"{given[0]}",
            )
    return of_pattern, convert(peak, of_peak, "dBi")
