"""From a file's raw cuts to a pattern: the wanted cuts, angles off the axis, and levels in dBi.

What the file does not tell is asked for.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from maskengine.errors import InputError, quote, suggest
from maskengine.patterns import labels
from maskengine.patterns.axis import check_axes, ordered
from maskengine.patterns.calibration import calibrated, co_polar_of, in_unit
from maskengine.patterns.model import (
    FLOOR_DB,
    GAIN_UNIT,
    LINEAR,
    MAX_CUTS,
    MAX_CUTS_IN_FILE,
    PEAK_GAINS_DBI,
    RELATIVE,
    Cut,
    Pattern,
    RawCut,
    RawPattern,
    all_named,
    matching,
    named,
)
from maskengine.text.layout import first_few
from maskengine.units import read_quantity

_LISTED_NAMES = 12
_DBD = re.compile(r"(?i)(?<![a-z])dbd(?![a-z])")

Boresight = float | str | Mapping[str, float | str]


@dataclass(frozen=True)
class Options:
    """What the user says of a pattern, as `read_pattern` takes it.

    `offset_db` is what a co-polar cut in another file shows must be added to relative levels.
    """

    unit: str | None = None
    peak_gain: float | str | None = None
    boresight: Boresight | None = None
    cuts: Sequence[str] = ()
    cross: Sequence[str] = ()
    offset_db: float | None = None


def listed(given: Any) -> list[Any]:
    """One name or several, as a list."""
    return [given] if isinstance(given, str | int) else list(given or ())


def option_value(given: object, unit: str, option: str, low: float, high: float) -> float:
    """A number or text with a unit, held to its bounds."""
    try:
        value = read_quantity(str(given), unit)
    except InputError as error:
        raise error.in_option(option) from None
    if not low <= value <= high:
        raise InputError(
            f"{option} {quote(given)} must be from {low:g} to {high:g} {unit}", options=[option]
        )
    return value


def prepare(raw: RawPattern, name: str, sha256: str, options: Options) -> Pattern:
    """The wanted cuts, with ascending angles off the axis and levels in dBi or as e.i.r.p."""
    notes, cautions = list(raw.notes), list(raw.cautions)
    try:
        cuts, wanted = _chosen(raw.cuts, Path(name).stem, options, notes, cautions)
        ready = _ready(cuts, wanted, options, notes, cautions)
    except InputError as error:
        raise error.at(name) from None
    said = (tuple(dict.fromkeys(map(labels.printable, texts))) for texts in (notes, cautions))
    return Pattern(name, raw.format, sha256, ready, *said)


def _chosen(
    raw: Sequence[RawCut], file_name: str, options: Options, notes: list[str], cautions: list[str]
) -> tuple[list[RawCut], set[str]]:
    """Every cut with its polarization, and the names of those that are wanted."""
    cuts = with_unique_names(cut for cut in raw if len(cut.levels))
    if not 0 < len(cuts) <= MAX_CUTS_IN_FILE:
        hint = f"give 1 to {MAX_CUTS_IN_FILE}"
        raise InputError(f"there are {len(cuts)} cuts with data", hint=hint)
    for cut in cuts:
        level = cut.levels[np.abs(cut.levels).argmax()]
        if abs(level) > -FLOOR_DB and cut.unit != LINEAR:
            raise InputError(
                f"{quote(cut.name)} has the level {level:g}, which no antenna has",
                hint="if it marks a missing sample, delete that line",
            )
    names = [cut.name for cut in cuts]
    cross = all_named(options.cross, names, "--cross")
    wanted = all_named(options.cuts, names, "--cut") or set(names)
    _refuse_missing_half(options.cuts, cuts)
    if len(wanted) > MAX_CUTS:
        raise InputError(
            f"there are {len(wanted)} cuts, more than the limit of {MAX_CUTS}",
            hint=f"choose some with --cut; the first is {quote(names[0])}",
            options=["cut"],
        )
    cuts = [replace(cut, polarization="cross") if cut.name in cross else cut for cut in cuts]
    if _DBD.search(file_name):
        cuts = [replace(cut, gain_hint="") for cut in cuts]
    cuts = labels.with_polarization(cuts, file_name, "name", cautions)
    if unsaid := [cut.name for cut in cuts if not cut.polarization and cut.name in wanted]:
        shown = first_few(unsaid, _LISTED_NAMES)
        notes.append(f"taken as co-polar, since the file does not say: {shown}")
    if left := [name for name in names if name not in wanted]:
        notes.append(f"cuts left out on request: {first_few(left, _LISTED_NAMES)}")
    return [replace(cut, polarization=cut.polarization or "co") for cut in cuts], wanted


def _refuse_missing_half(selectors: Sequence[str], cuts: list[RawCut]) -> None:
    """A cut answers to phi + 180 only if it has that side."""
    names = [cut.name for cut in cuts]
    two_sided = {cut.name for cut in cuts if cut.angles_deg.min() < 0}
    for text in selectors:
        if not matching(text, names) and two_sided.isdisjoint(named(text, names, "--cut")):
            raise InputError(f"--cut {quote(text)} names no cut", hint=suggest(text, names, "cuts"))


def _ready(
    raw: list[RawCut], wanted: set[str], options: Options, notes: list[str], cautions: list[str]
) -> tuple[Cut, ...]:
    peak_gain_dbi = None
    if options.peak_gain is not None:
        peak_gain_dbi = option_value(options.peak_gain, GAIN_UNIT, "--peak-gain", *PEAK_GAINS_DBI)
    axes, shared = _axes(options.boresight, raw, wanted, notes)
    # A co-polar cut that is left out still calibrates the cross-polar cuts that are wanted.
    calibrating = {cut.group for cut in raw if cut.polarization == "cross" and cut.name in wanted}
    raw = [
        ordered(in_unit(cut, options.unit, notes, cautions), axes.get(cut.name, 0.0), notes)
        for cut in raw
        if cut.name in wanted or (cut.group in calibrating and cut.polarization == "co")
    ]
    groups: dict[str, list[RawCut]] = {}
    for cut in raw:
        groups.setdefault(cut.group, []).append(cut)
    cuts = []
    for cut in (cut for cut in raw if cut.name in wanted):
        relative = cut.unit in ("", RELATIVE)
        if relative and options.offset_db is not None:
            values, unit = cut.levels + options.offset_db, GAIN_UNIT
        else:
            values, unit = calibrated(cut, groups[cut.group], peak_gain_dbi, notes, cautions)
        offset_db = round(float(values[0] - cut.levels[0]), 10) if relative else None
        values.flags.writeable = cut.angles_deg.flags.writeable = False
        stated = cut.frequency_hz, cut.port, cut.plane, cut.envelope, offset_db
        cuts.append(Cut(cut.name, cut.polarization, cut.angles_deg, values, unit, *stated))
    check_axes(cuts, axes, shared, notes, cautions)
    return tuple(cuts)


def _axes(
    given: Boresight | None, cuts: list[RawCut], wanted: set[str], notes: list[str]
) -> tuple[dict[str, float], set[str]]:
    """The angle of the axis in each cut that is given one, and the cuts that share theirs.

    The empty name stands for all the other cuts. A cross-polar cut follows its co-polar one.
    """
    by_selector = given if isinstance(given, Mapping) else {} if given is None else {"": given}
    names, axes, rest = [cut.name for cut in cuts], dict[str, float](), None
    for selector, angle in by_selector.items():
        value = option_value(angle, "deg", "--boresight", -360, 360)
        rest = rest if selector else value
        for name in named(selector, names, "--boresight") if selector else ():
            if axes.setdefault(name, value) != value:
                raise InputError(f"--boresight gives {quote(name)} two angles", hint="give it one")
        whose = f"{selector}: " if selector else ""
        notes.append(f"{whose}the axis is at {value:g} deg of the data's angles, as given")
    for cut in cuts if axes else ():
        if cut.polarization == "cross" and cut.name in wanted and cut.name not in axes:
            found = {axes.get(beam.name, rest or 0.0) for beam in co_polar_of(cut, cuts)}
            if len(found) > 1:
                raise InputError(
                    f"cannot tell which co-polar cut has the axis of {quote(cut.name)}",
                    hint="give it its own --boresight CUT=ANGLE",
                    options=["boresight"],
                )
            if found:
                axes[cut.name] = found.pop()
    if rest is None:
        return axes, set()
    return dict.fromkeys(names, rest) | axes, set(names) - set(axes)


def with_unique_names(cuts: Iterable[RawCut]) -> list[RawCut]:
    """The cuts, each with a name of its own that is safe to print."""
    seen: Counter[str] = Counter()
    unique = []
    for cut in cuts:
        name = base = labels.printable(cut.name) or "cut"
        while name.casefold() in seen:
            seen[base.casefold()] += 1
            name = f"{base} #{seen[base.casefold()]}"
        seen[name.casefold()] += 1
        unique.append(replace(cut, name=name))
    return unique
