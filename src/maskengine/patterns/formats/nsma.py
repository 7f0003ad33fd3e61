"""NSMA WG16.99.050 files: `TAG:,value` lines, and `angle,value` lines for each cut."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from maskengine.errors import InputError, quote
from maskengine.patterns.formats.lines import (
    CUT_SHORT,
    cells_of,
    number,
    numbers_in,
    required_gain,
    required_number,
)
from maskengine.patterns.model import LINEAR, RELATIVE, Floats, RawCut, RawPattern, phi_plane, words
from maskengine.units import convert

_TAG = re.compile(r'[\s"]*([A-Za-z][A-Za-z0-9]{5})\s*:"? *([,;\t]?)(.*)')
_UNITS = {"DBI": "dBi", "DBD": "dBd", "DBR": RELATIVE, "LIN": LINEAR}
_PLANES = {"AZ": "azimuth", "H": "azimuth", "EL": "elevation", "V": "elevation"}
_ORTHOGONAL = [
    set(pair.split("/"))
    for pair in ("H/V", "SLR/SLL", "RCP/LCP", "RHCP/LHCP", "RHC/LHC", "R/L", "ETH/EPH", "+45/-45")
]
_OF_ONE_CUT = ("POLARI", "NUPOIN", "FSTLST")
_USED = {
    *("REVNUM", "GUNITS", "LOWFRQ", "HGHFRQ", "LWGAIN", "MDGAIN", "HGGAIN", "PATTYP", "NOFREQ"),
    *("PATFRE", "NUMCUT", "PATCUT", "ENDFIL", *_OF_ONE_CUT),
}
_ENVELOPE_STEP_DEG = 0.02
_MAX_ENVELOPES = 1000


@dataclass
class _Section:
    """One cut: the tags in force for it, each with its line and its cells, and its rows."""

    file: str
    tags: dict[str, tuple[int, list[str]]]
    rows: list[tuple[int, list[str]]] = field(default_factory=list)

    def cells(self, tag: str) -> list[str]:
        return self.tags.get(tag, (0, []))[1]

    def text(self, tag: str) -> str:
        return ",".join(self.cells(tag))

    def place(self, tag: str) -> str:
        return f"{self.file}:{self.tags.get(tag, self.tags['PATCUT'])[0]}"

    def megahertz(self, tag: str) -> float | None:
        value = number(self.text(tag).upper().removesuffix("MHZ"))
        return value if value and 0.1 <= value < 1e7 else None


def recognises(text: str) -> bool:
    return re.search(r'^[ \t"]*(REVNUM|PATCUT|GUNITS)[ \t]*:', text, re.I | re.M) is not None


def read(text: str, file: str) -> RawPattern:
    sections, tags = _sections(text, file)
    several = len({section.text("PATFRE") for section in sections}) > 1
    cuts, notes, cautions = [], list[str](), list[str]()
    points = [_points(section, notes) for section in sections]
    highest = max((levels.max() for _, levels in points), default=0.0)
    for section, (angles, levels) in zip(sections, points, strict=True):
        frequency, plane = section.text("PATFRE"), section.text("PATCUT")
        name = f"{frequency + ' MHz' if several else ''} {plane} {section.text('POLARI')}".strip()
        is_last = "ENDFIL" not in tags and section is sections[-1]
        _check_extent(section, name, angles, is_last, notes, cautions)
        unit, gain_dbi = _units(section, highest, notes, cautions)
        polarization, port = _polarization(section, cautions)
        if (megahertz := section.megahertz("PATFRE")) is None and frequency:
            cautions.append(f"PATFRE {quote(frequency)} is not one frequency, and is not used")
        if envelope := "ENVELOPE" in section.text("PATTYP").upper():
            if len(sections) > _MAX_ENVELOPES:
                problem = f"more than the limit of {_MAX_ENVELOPES} envelopes"
                raise InputError(f"{file}: {problem}", hint="split the file")
            angles, levels = _joined(angles, levels)
            notes.append("the points are the corners of an envelope, and straight lines join them")
        phi = number(plane)
        cut = RawCut(
            name,
            polarization,
            angles,
            levels,
            unit,
            f"{frequency} {port}",
            gain_dbi,
            megahertz and megahertz * 1e6,
            port=port,
            plane=_PLANES.get("".join(words(plane)).upper(), "") if phi is None else phi_plane(phi),
            envelope=envelope,
        )
        cuts.append(cut)
    for place, problem in _missing_cuts(sections):
        if "ENDFIL" not in tags:
            raise InputError(f"{place}: {problem}, with no ENDFIL", hint=CUT_SHORT)
        cautions.append(problem)
    if "ENDFIL" not in tags:
        notes.append("the file has no ENDFIL line")
    if unused := [tag for tag in tags if tag not in _USED]:
        notes.append(f"not used: {', '.join(unused)}")
    return RawPattern("NSMA", cuts, notes, cautions)


def _sections(text: str, file: str) -> tuple[list[_Section], list[str]]:
    """The cuts, and the names of all the tags."""
    tags: dict[str, tuple[int, list[str]]] = {}
    sections: list[_Section] = []
    separator, closed_by = ",", ""
    for line, written in enumerate(text.split("\n"), start=1):
        content = written.partition("!")[0].rstrip(",; \t\x1a")
        if tag := _TAG.fullmatch(content):
            name = tag[1].upper()
            # A spreadsheet saves the file again with its own delimiter.
            separator = tag[2] or separator
            cells = [cell for cell in cells_of(tag[3], separator) if cell]
            if name == "PATCUT" or (name == "POLARI" and sections and sections[-1].rows):
                carried = {key: entry for key, entry in tags.items() if key not in _OF_ONE_CUT}
                sections.append(_Section(file, carried))
            tags[name] = line, cells
            if sections and not sections[-1].rows:
                sections[-1].tags[name], closed_by = tags[name], ""
            elif name in _USED:
                closed_by = name
        elif content and sections and not closed_by:
            sections[-1].rows.append((line, cells_of(content, separator)))
        elif len(numbers_in(content)) > 1:
            problem = f"this point comes {f'after {closed_by}' if sections else 'before any cut'}"
            raise InputError(f"{file}:{line}: {problem}", hint="start each cut with PATCUT")
    return sections, list(tags)


def _points(section: _Section, notes: list[str]) -> tuple[Floats, Floats]:
    if not section.rows:
        raise InputError(f"{section.place('PATCUT')}: this cut has no points", hint=CUT_SHORT)
    # In -10,-35,5 the 5 could be a phase or a decimal, unless a decimal point shows elsewhere.
    has_phase = all(len(cells) == 3 for _, cells in section.rows) and any(
        "." in "".join(cells) or not cells[2].isdigit() for _, cells in section.rows
    )
    has_phase = has_phase or all(cells[2:] == ["0"] for _, cells in section.rows)
    if has_phase:
        notes.append("not used: the phases")
    points = []
    for line, cells in section.rows:
        place = f"{section.file}:{line}"
        if len(cells) != 2 + has_phase:
            raise InputError(
                f"{place}: {quote(','.join(cells))} is not one angle and one level",
                hint="write decimal points, and a phase on every line or on none",
            )
        angle = required_number(cells[0], place, "in column 1, the angle")
        if abs(angle) > 360.001:
            raise InputError(f"{place}: the angle {angle:g} is beyond 360", hint="correct it")
        points.append((angle, required_number(cells[1], place, "in column 2, the level")))
    angles, levels = np.array(points).T
    return angles, levels


def _check_extent(
    section: _Section,
    name: str,
    angles: Floats,
    is_last: bool,
    notes: list[str],
    cautions: list[str],
) -> None:
    """Hold a cut against its own count and ends. Real files get those wrong, so they only warn."""
    stated, count = number(section.text("NUPOIN")), len(angles)
    if is_last and stated != count:
        problem = f"the cut {quote(name)} ends after {count} points"
        raise InputError(f"{section.place('PATCUT')}: {problem}", hint=CUT_SHORT)
    if stated is not None and stated != count:
        remark = f"{name}: NUPOIN says {stated:g}, and all {count} points were read"
        (cautions if stated > count else notes).append(remark)
    ends = [end for end in map(number, section.cells("FSTLST")) if end is not None]
    if len(ends) == 2 and abs(ends[1] - ends[0]) > np.ptp(angles) + 1:
        cautions.append(
            f"{name}: FSTLST says {ends[0]:g} to {ends[1]:g} deg, but the points run from "
            f"{angles.min():g} to {angles.max():g}"
        )


def _missing_cuts(sections: list[_Section]) -> Iterator[tuple[str, str]]:
    by_frequency: dict[str, list[_Section]] = {}
    for section in sections:
        by_frequency.setdefault(section.text("PATFRE"), []).append(section)
    counts = [("NUMCUT", cuts[-1], len(cuts)) for cuts in by_frequency.values()]
    for tag, section, count in counts + [("NOFREQ", x, len(by_frequency)) for x in sections[-1:]]:
        if count < (stated := number(section.text(tag)) or 0):
            yield section.place(tag), f"{tag} is {stated:g}, but the file has {count}"


def _joined(angles: Floats, levels: Floats) -> tuple[Floats, Floats]:
    """An envelope's corners, and close samples of the straight lines between them."""
    if angles[0] > angles[-1]:
        angles, levels = angles[::-1], levels[::-1]
    order = np.argsort(angles, kind="stable")
    angles, levels = angles[order], levels[order]
    steps = np.arange(math.ceil(angles[0] / _ENVELOPE_STEP_DEG), angles[-1] / _ENVELOPE_STEP_DEG)
    between = np.setdiff1d(np.round(steps * _ENVELOPE_STEP_DEG, 8), angles)
    return np.append(angles, between), np.append(levels, np.interp(between, angles, levels))


def _polarization(section: _Section, cautions: list[str]) -> tuple[str, str]:
    """Whether the cut is co- or cross-polar, and the antenna's port."""
    written = section.text("POLARI").upper().replace(" ", "")
    port, _, source = written.partition("/")
    if port and (port == source or {port, source} in _ORTHOGONAL):
        return "co" if port == source else "cross", port
    if written in ("SLR-SLL", "SLL-SLR"):
        cautions.append(f"POLARI {written} is taken to name two slant ports, and a co-polar cut")
        return "co", written
    if any(written in pair for pair in _ORTHOGONAL):
        return "", written
    raise InputError(
        f"{section.place('POLARI')}: this cut needs a POLARI line with two polarizations, the "
        "same or orthogonal",
        hint="write POLARI:,H/H for co-polar or POLARI:,H/V for cross-polar",
    )


def _units(
    section: _Section, highest: float, notes: list[str], cautions: list[str]
) -> tuple[str, float | None]:
    """The unit of a cut's values, and the peak gain in dBi where the file gives it."""
    text, place = section.text("GUNITS"), section.place("GUNITS")
    given = [part.strip() for part in text.upper().split("/")] if text else []
    if len(given) > 2 or any(part not in _UNITS for part in given):
        raise InputError(f"{place}: GUNITS {quote(text)} is not known", hint="write it as DBI/DBR")
    if not given:
        return "", None
    of_peak, of_pattern = _UNITS[given[0]], _UNITS[given[-1]]
    if of_peak in (RELATIVE, LINEAR) or not section.text("MDGAIN"):
        return of_pattern, None
    middle = _gain(section, "MDGAIN", notes, cautions)
    if len(given) == 1:
        # One unit is that of the peak. The values show whether it is theirs too.
        if abs(highest) <= 1:
            of_pattern = RELATIVE
        elif abs(highest - middle) > 3:
            raise InputError(
                f"{place}: the values peak at {highest:g}, which is neither 0 nor MDGAIN",
                hint=f"write GUNITS as {given[0]}/DBR if they are relative, or {given[0]}/"
                f"{given[0]}",
            )
    if of_pattern in (RELATIVE, LINEAR):
        middle = _gain_at_frequency(section, middle, notes, cautions)
    return of_pattern, convert(middle, of_peak, "dBi")


def _gain(section: _Section, tag: str, notes: list[str], cautions: list[str]) -> float:
    """A gain, which a tolerance may follow."""
    value, *tolerance = section.cells(tag)
    gain = required_gain(value, section.place(tag), tag)
    if tolerance:
        remark = f"{tag} {quote(section.text(tag))} is {gain:g} and a tolerance, which is not used"
        (cautions if (value + tolerance[0]).isdigit() else notes).append(remark)
    return gain


def _gain_at_frequency(
    section: _Section, middle: float, notes: list[str], cautions: list[str]
) -> float:
    """The peak gain at the cut's frequency, between those at the band's middle and its edges."""
    low, high, own = (section.megahertz(tag) for tag in ("LOWFRQ", "HGHFRQ", "PATFRE"))
    edges = {
        tag: gain
        for tag in ("LWGAIN", "HGGAIN")
        if section.text(tag) and (gain := _gain(section, tag, notes, cautions))
    }
    if not (low and high and own and low < high):
        if max(edges.values(), default=middle) > middle:
            cautions.append("the cut has no place in a band, so MDGAIN is used and not the edges'")
        return middle
    centre = (low + high) / 2
    tag, edge = ("LWGAIN", low) if own < centre else ("HGGAIN", high)
    if tag not in edges:
        # The gain of an aperture goes with the square of the frequency.
        if 20 * math.log10(own / centre) > 0.5:
            cautions.append(f"there is no {tag}, so MDGAIN stands for the gain at {own:g} MHz")
        return middle
    if not low <= own <= high:
        cautions.append(f"{own:g} MHz is outside the file's band, so {tag} stands for its gain")
    gain = middle + (edges[tag] - middle) * min((own - centre) / (edge - centre), 1)
    if own != centre:
        notes.append(f"the peak gain at {own:g} MHz is {gain:.2f}, from MDGAIN and {tag}")
    return gain
