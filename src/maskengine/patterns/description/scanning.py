"""Drafting an antenna description from the names and headers of the files in a folder."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from maskengine.errors import InputError
from maskengine.patterns import labels
from maskengine.patterns.description.antenna import frequency_text
from maskengine.patterns.description.entries import as_keys
from maskengine.patterns.description.models import UNKNOWN
from maskengine.patterns.description.writing import scalar_text
from maskengine.patterns.model import (
    BEAM_HEIGHT_DB,
    GAIN_UNIT,
    MAX_CUTS,
    RawCut,
    RawPattern,
    has_axis,
    is_main_beam,
    off_axis_deg,
    words,
)
from maskengine.patterns.prepare import Options, prepare, with_unique_names
from maskengine.patterns.reader import read_raw
from maskengine.text.paths import files_under

NO_PATTERNS = (".yaml", ".yml", ".html", ".htm", ".pdf", ".png", ".svg", ".jpg", ".jpeg", ".docx")
_PLANES = {
    "azimuth": "tangent",
    "elevation": "perpendicular",
    "tangent": "tangent",
    "perpendicular": "perpendicular",
}
_PORTS = {"h", "v", "hpol", "vpol", "lhcp", "rhcp", "tx", "rx"}
_ON_AXIS_DB, _ANY_GAIN_DBI = 1.0, 40.0
_HEAD = f"""\
# An antenna description, drafted from the names and headers of the files. Check every line.
# {UNKNOWN} marks what they do not tell. Fill it in, or remove the key if it is not needed.
# Entries that agree in frequency, port, plane and polarization are spliced into one cut.
# An azimuth cut is written as tangent to the GSO arc, and an elevation cut as perpendicular.
# For a cut that covers only part of the mask on purpose, add angles: "0:30".
format: 1
# antenna: {{maker: ..., model: ..., serial: ...}}
# band: 14.0 to 14.5 GHz
# inputs: {{diameter: 1.2 m}}
cuts:
"""


@dataclass(frozen=True)
class Draft:
    """The text of a description. `unknown` counts the values still to be filled in, by key.

    `skipped` holds why each file that has no entry was left out.
    """

    text: str
    entries: int
    unknown: dict[str, int]
    skipped: dict[str, str]


@dataclass
class DraftEntry:
    """The keys of one entry, and remarks on them. `span_deg` is the range of the cut's angles."""

    keys: dict[str, str]
    span_deg: tuple[float, float]
    remarks: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        keys = ", ".join(f"{key}: {scalar_text(text)}" for key, text in self.keys.items() if text)
        return f"  - {{{keys}}}" + (
            f"  {_comment('; '.join(self.remarks))}" if self.remarks else ""
        )


def _comment(text: str) -> str:
    return f"# {labels.printable(text)}"


def draft_description(folder: Path, destination: Path) -> Draft:
    """A description of the files in and below `folder`, to be saved as `destination`."""
    if not folder.is_dir():
        raise InputError(f"--scan {folder}: this is no folder", hint="name that of the patterns")
    paths = [Path(name) for name in files_under(folder, ("",))]
    if len(paths) > MAX_CUTS:
        raise InputError(
            f"{folder} holds {len(paths)} files, more than the limit of {MAX_CUTS}",
            hint="scan the folder of one antenna",
        )
    lines: list[DraftEntry] = []
    skipped: dict[str, str] = {}
    for path in paths:
        file = Path(os.path.relpath(path, destination.parent)).as_posix()
        try:
            refuse_by_name(file)
            lines += draft_entries(file, path.relative_to(folder), read_raw(path)[0])
        except InputError as error:
            cause = str(as_keys(error)).removeprefix(str(path)).lstrip(": ")
            skipped[labels.printable(file)] = labels.printable(cause)
    if not lines:
        first = next((f"{file}: {why}" for file, why in skipped.items()), "it has no files")
        raise InputError(f"{folder} holds no pattern that can be read ({first})")
    mark_duplicates(lines)
    unknown = dict(Counter(key for x in lines for key, text in x.keys.items() if text == UNKNOWN))
    left = [_comment(f"Left out: {file}: {why}") for file, why in skipped.items()]
    return Draft(_HEAD + "\n".join([*map(str, lines), *left]) + "\n", len(lines), unknown, skipped)


def refuse_by_name(file: str) -> None:
    """Refuse a file whose name alone shows that it can have no entry."""
    if Path(file).suffix.lower() in NO_PATTERNS:
        raise InputError("not a pattern")
    if not file.isprintable():
        raise InputError("its name holds a control character", hint="rename it")


def draft_entries(file: str, within: Path, raw: RawPattern) -> Iterator[DraftEntry]:
    """An entry for each cut of a file. `within` is the part of its path that may describe it."""
    name = " ".join(within.with_suffix("").parts)
    cuts = with_unique_names(cut for cut in raw.cuts if len(cut.levels))
    if not 0 < len(cuts) <= MAX_CUTS:
        raise InputError(f"it has {len(cuts)} cuts with data")
    for cut in cuts:
        keys = {"file": file, "cut": cut.name if len(cuts) > 1 else ""}
        line = DraftEntry(keys, (float(cut.angles_deg.min()), float(cut.angles_deg.max())))
        keys["frequency"] = _frequency(cut, name, line.remarks)
        keys["port"] = cut.port or labels.port(name) or _port(name)
        plane = cut.plane or labels.plane(name)
        keys["plane"] = _PLANES.get(plane, UNKNOWN)
        if plane and plane not in _PLANES:
            line.remarks.append(f"the file calls the plane {plane}")
        keys["polarization"] = _polarization(cut, name, line.remarks)
        if keys["polarization"] == "co":
            _ask_for_levels(file, replace(raw, cuts=[replace(cut, polarization="co")]), line)
        yield line


def entry_by_name(file: str, within: Path) -> DraftEntry:
    """The entry of a file that cannot be read yet, from its name alone."""
    unknown = RawCut("", "", np.array([90.0, 180.0]), np.zeros(2), GAIN_UNIT)
    return next(draft_entries(file, within, RawPattern("", [unknown])))


def _frequency(cut: RawCut, name: str, remarks: list[str]) -> str:
    # File names often write 14.25 GHz as 14p25GHz, 14_25GHz or 14-25GHz.
    text = re.sub(r"(?<=\d)p(?=\d)", ".", name.lower())
    unsure = re.search(r"\d[_-]\d+[ _]?ghz", text) and not re.search(r"\.\d+[ _]?ghz", text)
    named = None if unsure else labels.frequency_hz(text)
    if cut.frequency_hz and named and abs(named / cut.frequency_hz - 1) > 1e-3:
        stated = frequency_text(cut.frequency_hz)
        remarks.append(f"the name says {frequency_text(named)}, and the file {stated}")
        return UNKNOWN
    hertz = cut.frequency_hz or named
    return frequency_text(hertz) if hertz else UNKNOWN


def _port(name: str) -> str:
    # As in a table, the first of two letters is the port.
    found = _PORTS.intersection(re.sub(r"^([hv])[hv]$", r"\1", word) for word in words(name))
    return found.pop().upper() if len(found) == 1 else ""


def _polarization(cut: RawCut, name: str, remarks: list[str]) -> str:
    named = labels.polarization(name)
    if cut.polarization and named not in ("", cut.polarization) and not _has_both(name):
        remarks.append(f"the name says {named}-polar, and the file {cut.polarization}-polar")
        return UNKNOWN
    if said := cut.polarization or ("" if _has_both(name) else named):
        return said
    distance = off_axis_deg(cut.angles_deg)
    peak, on_axis = cut.levels.max(), cut.levels[distance.argmin()]
    # A cross-polar cut can peak on the axis too, but far under the gain that its width implies.
    is_weak = "x" in words(name) or (cut.unit == GAIN_UNIT and not is_main_beam(cut))
    has_beam = peak - np.median(cut.levels) >= BEAM_HEIGHT_DB and not is_weak
    if has_axis(distance) and has_beam and on_axis >= peak - _ON_AXIS_DB:
        remarks.append("co, since it peaks on the axis")
        return "co"
    return UNKNOWN


def _has_both(name: str) -> bool:
    return {"co", "cross"} <= set(map(labels.polarization, words(name)))


def _ask_for_levels(file: str, raw: RawPattern, line: DraftEntry) -> None:
    """Mark the key that a co-polar cut cannot be read without."""
    attempts = {
        "": Options(),
        "peak_gain": Options(peak_gain=_ANY_GAIN_DBI),
        "boresight": Options(boresight=0),
        "peak_gain boresight": Options(peak_gain=_ANY_GAIN_DBI, boresight=0),
    }
    errors = []
    for keys, options in attempts.items():
        try:
            cut = prepare(raw, file, "", options).cuts[0]
        except InputError as error:
            errors.append(error)
            continue
        # Beyond the main beam, a relative cut takes its reference from one that shows it.
        if has_axis(cut.angles_deg) or "boresight" in keys:
            line.keys |= dict.fromkeys(keys.split(), UNKNOWN)
        if keys and not raw.cuts[0].unit:
            line.remarks.append("the levels have no unit: give unit for peak_gain if absolute")
        return
    if has_axis(raw.cuts[0].angles_deg):
        line.keys["unit"] = UNKNOWN
        line.remarks.append(str(as_keys(errors[0])).removeprefix(f"{file}: "))


def mark_duplicates(lines: list[DraftEntry]) -> None:
    """Ask for the port of like entries with the same angles: they are no narrow and wide sweep."""
    alike: dict[tuple[object, ...], list[DraftEntry]] = {}
    for line in lines:
        key = [line.keys[name] for name in ("frequency", "port", "plane", "polarization")]
        if UNKNOWN not in key:
            alike.setdefault((*key, *map(round, line.span_deg)), []).append(line)
    for duplicates in (group for group in alike.values() if len(group) > 1):
        for line in duplicates:
            other = duplicates[line is duplicates[0]].keys["file"]
            line.keys["port"] = UNKNOWN
            line.remarks.append(f"nothing tells it from {other}, which has the same angles")
