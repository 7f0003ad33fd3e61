"""The steps that every source of a pattern shares: choosing cuts, the axis and the levels."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from maskengine.errors import InputError, quote
from maskengine.patterns import levels
from maskengine.patterns.angles import check_axis, ordered
from maskengine.patterns.model import (
    FLOOR_DB,
    GAIN_UNIT,
    MAX_CUTS,
    Cut,
    Pattern,
    RawCut,
    RawPattern,
    named,
)
from maskengine.units import read_quantity


@dataclass(frozen=True)
class Options:
    """What the user says of a pattern, as `read_pattern` takes it."""

    unit: str | None = None
    peak_gain: float | str | None = None
    boresight: float | str | None = None
    cuts: Sequence[str] = ()
    cross: Sequence[str] = ()


def listed(given: Any) -> list[Any]:
    """One name or several, as a list."""
    return [given] if isinstance(given, str | int) else list(given or ())


def option_value(given: object, unit: str, option: str, low: float, high: float) -> float:
    """A number or text with a unit, held to its bounds."""
    try:
        value = read_quantity(str(given), unit)
    except InputError as error:
        raise error.at(option) from None
    if not low <= value <= high:
        raise InputError(f"{option} {quote(given)} must be from {low:g} to {high:g} {unit}")
    return value


def prepare(raw: RawPattern, name: str, sha256: str, options: Options) -> Pattern:
    """The wanted cuts, with ascending angles off the axis and levels in dBi or as e.i.r.p."""
    notes = list(raw.notes)
    try:
        cuts = _cuts(raw.cuts, options, notes)
    except InputError as error:
        raise error.at(name) from None
    return Pattern(name, raw.format, sha256, cuts, tuple(dict.fromkeys(notes)))


def _cuts(raw: Sequence[RawCut], options: Options, notes: list[str]) -> tuple[Cut, ...]:
    raw = _with_unique_names(cut for cut in raw if len(cut.levels))
    if not 0 < len(raw) <= MAX_CUTS:
        raise InputError(f"there are {len(raw)} cuts with data", hint=f"give 1 to {MAX_CUTS}")
    for cut in raw:
        if abs(level := cut.levels[np.abs(cut.levels).argmax()]) > -FLOOR_DB:
            raise InputError(
                f"{quote(cut.name)} has the level {level:g}, which no antenna has",
                hint="if it marks a missing sample, delete that line",
            )
    names = [cut.name for cut in raw]
    cross = {name for text in options.cross for name in named(text, names, "--cross")}
    wanted = {name for text in options.cuts for name in named(text, names, "--cut")} or set(names)
    boresight_deg, peak_gain_dbi = 0.0, None
    if options.boresight is not None:
        boresight_deg = option_value(options.boresight, "deg", "--boresight", -360, 360)
        notes.append(f"the axis is at {boresight_deg:g} deg of the data's angles, as given")
    if options.peak_gain is not None:
        peak_gain_dbi = option_value(options.peak_gain, GAIN_UNIT, "--peak-gain", -50, 120)
    if unsaid := [cut.name for cut in raw if not cut.polarization and cut.name in wanted - cross]:
        notes.append(f"taken as co-polar, since nothing says otherwise: {', '.join(unsaid)}")
    if left := [name for name in names if name not in wanted]:
        notes.append(f"cuts left out on request: {', '.join(left)}")
    raw = [
        replace(cut, polarization="cross" if cut.name in cross else cut.polarization or "co")
        for cut in raw
    ]
    # A co-polar cut that is left out still calibrates the cross-polar cuts that are wanted.
    calibrates = any(cut.polarization == "cross" and cut.name in wanted for cut in raw)
    raw = [
        ordered(levels.in_unit(cut, options.unit, notes), boresight_deg, notes)
        for cut in raw
        if cut.name in wanted or (calibrates and cut.polarization == "co")
    ]
    cuts = []
    for cut in (cut for cut in raw if cut.name in wanted):
        values, unit = levels.calibrated(cut, raw, peak_gain_dbi, notes)
        values.flags.writeable = cut.angles_deg.flags.writeable = False
        cuts.append(Cut(cut.name, cut.polarization, cut.angles_deg, values, unit, cut.frequency_hz))
        if cut.polarization == "co":
            check_axis(cuts[-1], options.boresight is not None, notes)
    return tuple(cuts)


def _with_unique_names(cuts: Iterable[RawCut]) -> list[RawCut]:
    seen: Counter[str] = Counter()
    unique = []
    for cut in cuts:
        name = cut.name
        while name.casefold() in seen:
            seen[cut.name.casefold()] += 1
            name = f"{cut.name} #{seen[cut.name.casefold()]}"
        seen[name.casefold()] += 1
        unique.append(replace(cut, name=name))
    return unique
