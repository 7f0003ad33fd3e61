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
    Reading,
    named,
)
from maskengine.units import read_quantity


@dataclass(frozen=True)
class Options:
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
        raise InputError(f"{option}: {error}") from None
    if not low <= value <= high:
        raise InputError(f"{option} {quote(given)} must be from {low:g} to {high:g} {unit}")
    return value


def prepare(reading: Reading, name: str, sha256: str, options: Options) -> Pattern:
    notes = list(reading.notes)
    try:
        cuts = _cuts(reading.cuts, options, notes)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return Pattern(name, reading.format, sha256, cuts, tuple(dict.fromkeys(notes)))


def _cuts(raw: Sequence[RawCut], options: Options, notes: list[str]) -> tuple[Cut, ...]:
    raw = _with_unique_names(each for each in raw if len(each.levels))
    if not 0 < len(raw) <= MAX_CUTS:
        raise InputError(f"there are {len(raw)} cuts with data; give 1 to {MAX_CUTS}")
    for each in raw:
        if abs(level := each.levels[np.abs(each.levels).argmax()]) > -FLOOR_DB:
            raise InputError(
                f"{quote(each.name)} has the level {level:g}, which no antenna has; "
                "if it marks a missing sample, delete that line"
            )
    names = [each.name for each in raw]
    cross = {name for each in options.cross for name in named(each, names, "--cross")}
    wanted = {name for each in options.cuts for name in named(each, names, "--cut")} or set(names)
    boresight_deg, peak_gain_dbi = 0.0, None
    if options.boresight is not None:
        boresight_deg = option_value(options.boresight, "deg", "--boresight", -360, 360)
        notes.append(f"the axis is at {boresight_deg:g} deg of the data's angles, as given")
    if options.peak_gain is not None:
        peak_gain_dbi = option_value(options.peak_gain, GAIN_UNIT, "--peak-gain", -50, 120)
    if unsaid := [c.name for c in raw if not c.polarization and c.name in wanted - cross]:
        notes.append(f"taken as co-polar, since nothing says otherwise: {', '.join(unsaid)}")
    if left := [name for name in names if name not in wanted]:
        notes.append(f"cuts left out on request: {', '.join(left)}")
    raw = [
        replace(each, polarization="cross" if each.name in cross else each.polarization or "co")
        for each in raw
    ]
    # A co-polar cut that is left out still calibrates the cross-polar cuts that are wanted.
    calibrates = any(each.polarization == "cross" and each.name in wanted for each in raw)
    raw = [
        ordered(levels.in_unit(each, options.unit, notes), boresight_deg, notes)
        for each in raw
        if each.name in wanted or (calibrates and each.polarization == "co")
    ]
    cuts = []
    for each in (each for each in raw if each.name in wanted):
        values, unit = levels.calibrated(each, raw, peak_gain_dbi, notes)
        values.flags.writeable = each.angles_deg.flags.writeable = False
        cut = Cut(each.name, each.polarization, each.angles_deg, values, unit, each.frequency_hz)
        if cut.polarization == "co":
            check_axis(cut, options.boresight is not None, notes)
        cuts.append(cut)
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
