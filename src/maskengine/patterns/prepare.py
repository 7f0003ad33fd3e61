"""From a file's raw cuts to a pattern: the wanted cuts, angles off the axis, and levels in dBi.

What the file does not tell is asked for.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from maskengine.errors import InputError, quote
from maskengine.patterns.model import (
    FLOOR_DB,
    GAIN_UNIT,
    HALF_POWER_DB,
    LINEAR,
    MAX_CUTS,
    NEAR_AXIS_DEG,
    RELATIVE,
    Cut,
    Floats,
    MissingReference,
    Pattern,
    RawCut,
    RawPattern,
    beamwidth_deg,
    has_axis,
    named,
)
from maskengine.units import convert, find_unit, read_quantity

# So that 354.2 - 360 is -5.8 itself, and -7.000000001 does not fall into the next row of a mask.
_DECIMALS = 8
# Outside the main beam, no side lobe of a working antenna is as strong or as far out as both.
_BEAM_DBI, _BEAM_DEG, _BEAM_OVER_MEDIAN_DB = 20.0, 5.0, 35.0
_RATIOS = {"field": 20, "power": 10}
# A peak this close to 0 is that of a pattern that has been normalised.
_NORMALISED_DB = 1.0
_BEAM_DB = 10.0
_HIGHEST_DBI = 70.0
# A round beam has a gain of about 30 000 over its width squared, in degrees. Levels far under
# that would pass too easily as gains; levels over it err on the safe side.
_ONE_DEGREE_DBI = 44.8
_UNDER_BEAM_DB = {"heading": 15.0, "beam": 6.0}

Boresight = float | str | Mapping[str, float | str]


@dataclass(frozen=True)
class Options:
    """What the user says of a pattern, as `read_pattern` takes it.

    `polarization` is that of the cuts whose own names do not give one. `offset_db` is what a
    co-polar cut in another file shows must be added to relative levels.
    """

    unit: str | None = None
    peak_gain: float | str | None = None
    boresight: Boresight | None = None
    cuts: Sequence[str] = ()
    cross: Sequence[str] = ()
    polarization: str = ""
    offset_db: float | None = None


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
    return Pattern(name, raw.format, sha256, cuts, tuple(dict.fromkeys(notes)), tuple(raw.cautions))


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
    axes, peak_gain_dbi = _axes(options.boresight, names, notes), None
    raw = [replace(cut, polarization=cut.polarization or options.polarization) for cut in raw]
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
        _ordered(_in_unit(cut, options.unit, notes), axes.get(cut.name, 0.0), notes)
        for cut in raw
        if cut.name in wanted or (calibrates and cut.polarization == "co")
    ]
    cuts = []
    for cut in (cut for cut in raw if cut.name in wanted):
        relative = cut.unit in ("", RELATIVE)
        if relative and options.offset_db is not None:
            values, unit = cut.levels + options.offset_db, GAIN_UNIT
        else:
            values, unit = _calibrated(cut, raw, peak_gain_dbi, notes)
        offset_db = round(float(values[0] - cut.levels[0]), 10) if relative else None
        values.flags.writeable = cut.angles_deg.flags.writeable = False
        stated = cut.frequency_hz, cut.port, cut.plane, cut.envelope, offset_db
        cuts.append(Cut(cut.name, cut.polarization, cut.angles_deg, values, unit, *stated))
        if cut.polarization == "co":
            _check_axis(cuts[-1], cut.name in axes, notes)
    return tuple(cuts)


def _axes(given: Boresight | None, names: list[str], notes: list[str]) -> dict[str, float]:
    """The angle of the axis in each cut that is given one. The empty name stands for the rest."""
    by_selector = given if isinstance(given, Mapping) else {} if given is None else {"": given}
    axes: dict[str, float] = {}
    for selector in sorted(by_selector, key=lambda name: not name):
        value = option_value(by_selector[selector], "deg", "--boresight", -360, 360)
        for name in named(selector, names, "--boresight") if selector else names:
            if axes.setdefault(name, value) != value and selector:
                raise InputError(f"--boresight gives {quote(name)} two angles", hint="give it one")
        whose = f"{selector}: " if selector else ""
        notes.append(f"{whose}the axis is at {value:g} deg of the data's angles, as given")
    return axes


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


def _ordered(cut: RawCut, boresight_deg: float, notes: list[str]) -> RawCut:
    """The cut with ascending angles within ±180. A repeated angle keeps its highest level."""
    written = cut.angles_deg
    if np.abs(written).max() > 360.001:
        widest = written[np.abs(written).argmax()]
        raise InputError(f"{quote(cut.name)} has the angle {widest:g}, outside -360 to 360 deg")
    angles = written - boresight_deg
    beyond = np.abs(angles) > 180.001
    if beyond.any():
        angles = np.where(beyond, angles - 360 * np.round(angles / 360), angles)
        if not boresight_deg:
            notes.append("angles beyond 180 deg are on the other side of the axis")
    angles = np.clip(np.round(angles, _DECIMALS), -180, 180) + 0.0
    order = np.argsort(angles, kind="stable")
    angles, levels = angles[order], cut.levels[order]
    starts = np.flatnonzero(np.diff(angles, prepend=-np.inf))
    if len(starts) < len(angles):
        highest = np.maximum.reduceat(levels, starts)
        spread = highest - np.minimum.reduceat(levels, starts)
        if np.count_nonzero(spread > HALF_POWER_DB) > max(len(starts) / 2, 5):
            raise InputError(
                f"most angles of {quote(cut.name)} come more than once with different levels, so "
                "it holds several cuts",
                hint="give each its own column, or add a column headed Cut",
            )
        if spread.any():
            notes.append(
                f"{cut.name}: {np.count_nonzero(spread)} of the angles came more than once, with "
                f"levels up to {spread.max():.2f} apart; the highest counts"
            )
        angles, levels = angles[starts], highest
    return replace(cut, angles_deg=angles, levels=levels)


def _check_axis(cut: Cut, boresight_given: bool, notes: list[str]) -> None:
    """Refuse a co-polar cut whose main beam is not at 0 deg, unless the user placed the axis."""
    distance, peak = np.abs(cut.angles_deg), cut.levels.max()
    highest = np.flatnonzero(cut.levels == peak)
    at_deg = cut.angles_deg[highest[distance[highest].argmin()]]
    drop = peak - cut.levels[distance.argmin()]
    if has_axis(cut.angles_deg):
        far = abs(at_deg) > NEAR_AXIS_DEG
    elif cut.unit == GAIN_UNIT:
        far = abs(at_deg) > _BEAM_DEG and peak >= _BEAM_DBI
    else:
        far = abs(at_deg) > _BEAM_DEG and peak - np.median(cut.levels) >= _BEAM_OVER_MEDIAN_DB
    if far and drop > HALF_POWER_DB and not boresight_given:
        raise InputError(
            f"{quote(cut.name)} peaks at {at_deg:g} deg, so its angles are not off the main-beam "
            "axis",
            hint=f"give --boresight {at_deg:g} to move the axis there, --boresight 0 to keep it, "
            "or --cross with the name of the cut if it is cross-polar",
        )
    if drop > 0.5 and (far or has_axis(cut.angles_deg)):
        notes.append(f"{cut.name}: the highest level is at {at_deg:g} deg, not on the axis")


def _in_unit(cut: RawCut, given: str | None, notes: list[str]) -> RawCut:
    """The cut in dB, with the user's unit where the file has none."""
    if given and given.lower() in _RATIOS and cut.unit in ("", LINEAR):
        if cut.levels.min() < 0:
            raise InputError(f"{quote(cut.name)} has negative values, which no {given} ratio has")
        decibels = _RATIOS[given.lower()] * np.log10(np.maximum(cut.levels, 1e-300))
        notes.append(f"the values are {given.lower()} ratios, as given")
        return replace(cut, levels=np.maximum(decibels, FLOOR_DB), unit=RELATIVE, gain_hint="")
    if cut.unit == LINEAR:
        raise InputError(
            f"{quote(cut.name)} is not in dB",
            hint="give --unit field if its values are ratios of field strength, or --unit power "
            "if they are ratios of power",
        )
    if not given:
        return cut
    unit = find_unit(given)
    kinds = ("gain", "ratio in dB", "power", "power density")
    if not unit or not unit.decibel or unit.kind not in kinds:
        raise InputError(
            f"--unit {quote(given)} is no unit for these levels",
            hint="write dBi, dBd, dB (relative), or an e.i.r.p. such as dBW/4kHz or dBW",
        )
    stated = find_unit(cut.unit) if cut.unit not in ("", RELATIVE) else None
    if cut.peak_gain_dbi is not None and cut.unit == RELATIVE:
        stated = find_unit(RELATIVE)
    if stated and replace(stated, text=given) != unit:
        raise InputError(
            f"the file gives {quote(cut.name)} in {cut.unit}, but --unit says {given}",
            hint="leave the option out, or correct the file",
        )
    if not stated:
        notes.append(f"the levels are in {given}, as given")
    return replace(cut, unit=RELATIVE if unit.kind == "ratio in dB" else given, gain_hint="")


def _calibrated(
    cut: RawCut, others: Sequence[RawCut], peak_gain_dbi: float | None, notes: list[str]
) -> tuple[Floats, str]:
    """The levels and their unit. `others` are all the cuts of the file."""
    unit = find_unit(cut.unit) if cut.unit not in ("", RELATIVE) else None
    if unit and unit.kind != "gain":
        if peak_gain_dbi is not None:
            raise InputError(
                f"{quote(cut.name)} is an e.i.r.p. already", hint="leave out --peak-gain"
            )
        return cut.levels, cut.unit
    if cut.unit == RELATIVE and cut.peak_gain_dbi is not None:
        gain_dbi = cut.peak_gain_dbi if peak_gain_dbi is None else peak_gain_dbi
        notes.append(f"the levels are relative to the file's peak gain, {cut.peak_gain_dbi:g} dBi")
        if gain_dbi != cut.peak_gain_dbi:
            notes[-1] += f", which the given {gain_dbi:g} dBi replaces"
        _refuse_unlike_relative(cut, gain_dbi, peak_gain_dbi is not None)
        return cut.levels + gain_dbi, GAIN_UNIT
    beams = [cut] if cut.polarization == "co" else _co_polar(cut, others)
    if unit and not any(map(_looks_relative, beams)):
        if unit.scale != 1:
            notes.append(f"{cut.unit} is converted to dBi")
        if peak_gain_dbi is not None:
            _compare_peaks(cut, others, peak_gain_dbi, notes)
        return convert(cut.levels, cut.unit, GAIN_UNIT), GAIN_UNIT
    if peak_gain_dbi is None:
        if unit or not cut.gain_hint or not all(map(_is_plainly_gain, beams or [cut])):
            raise _ask_for_gain(cut, beams)
        why = "its heading says gain" if cut.gain_hint == "heading" else "that fits the main beam"
        notes.append(f"{cut.name}: taken as dBi, since {why}; give --unit if it is not")
        return cut.levels, GAIN_UNIT
    reference = min(map(_reference, beams or [cut]))
    what = f"{cut.name}: its level of {reference:g} is" if reference else "0 dB is"
    notes.append(f"{what} taken as the given peak gain, {peak_gain_dbi:g} dBi")
    return cut.levels + (peak_gain_dbi - reference), GAIN_UNIT


def _co_polar(cut: RawCut, others: Sequence[RawCut]) -> list[RawCut]:
    wanted = ("co", cut.group, cut.unit)
    return [other for other in others if (other.polarization, other.group, other.unit) == wanted]


def _looks_relative(cut: RawCut) -> bool:
    """Whether a co-polar cut cannot be the gain that its heading calls it."""
    peak = float(cut.levels.max())
    if not has_axis(cut.angles_deg):
        return abs(peak) < 0.005
    has_beam = peak - np.median(cut.levels) > _BEAM_DB
    return abs(peak) <= _NORMALISED_DB or bool(peak < 0 and has_beam)


def _is_plainly_gain(cut: RawCut) -> bool:
    """Whether levels with no unit can hardly be anything but dBi."""
    levels, peak = cut.levels, float(cut.levels.max())
    is_ratio = levels.min() >= 0 and np.mean((levels > 0) & (levels < 1)) > 0.2
    if is_ratio or not cut.gain_hint or not _NORMALISED_DB < peak <= _HIGHEST_DBI:
        return False
    width_deg = beamwidth_deg(cut.angles_deg, levels)
    if cut.polarization != "co" or not has_axis(cut.angles_deg) or np.isinf(width_deg):
        return cut.gain_hint == "heading"
    return bool(_ONE_DEGREE_DBI - 20 * np.log10(width_deg) - peak <= _UNDER_BEAM_DB[cut.gain_hint])


def _reference(cut: RawCut) -> float:
    """The written level that stands for the peak gain."""
    peak = float(cut.levels.max())
    if cut.polarization == "co" and has_axis(cut.angles_deg):
        return 0.0 if -0.1 <= peak <= _NORMALISED_DB else peak
    if peak > _NORMALISED_DB or (not cut.unit and peak < -_NORMALISED_DB):
        raise MissingReference(
            f"{quote(cut.name)} does not show the main beam and rises to {peak:g}, so its levels "
            "may not be relative to the peak",
            hint="give their unit, as in --unit dBi or --unit dB",
        )
    return 0.0


def _refuse_unlike_relative(cut: RawCut, gain_dbi: float, given: bool) -> None:
    if cut.levels.max() > _NORMALISED_DB:
        raise InputError(
            f"the file calls {quote(cut.name)} relative to the peak, but it rises to "
            f"{cut.levels.max():g} dB",
            hint="correct the file's units",
        )
    if not given and gain_dbi in (0, convert(0, "dBd", GAIN_UNIT)):
        raise InputError(
            "the file gives a peak gain of 0, as files do when the gain is not known",
            hint='give it with --peak-gain, as in --peak-gain "43.2 dBi"',
        )


def _compare_peaks(
    cut: RawCut, others: Sequence[RawCut], peak_gain_dbi: float, notes: list[str]
) -> None:
    beams = [beam for beam in _co_polar(cut, others) if has_axis(beam.angles_deg)]
    if beams:
        peak = convert(float(max(beam.levels.max() for beam in beams)), cut.unit, GAIN_UNIT)
        if abs(peak - peak_gain_dbi) > 0.5:
            raise InputError(
                f"the levels are gains that peak at {peak:.2f} dBi, but --peak-gain is "
                f"{peak_gain_dbi:g} dBi",
                hint="it is for relative patterns, so leave it out",
            )
    notes.append("the levels are gains already, so the given peak gain is not used")


def _ask_for_gain(cut: RawCut, beams: Sequence[RawCut]) -> InputError:
    peak = max(beam.levels.max() for beam in beams or [cut]) + 0.0
    ask = 'give the peak gain, as in --peak-gain "43.2 dBi"'
    if peak <= _NORMALISED_DB and (cut.unit or any(map(_looks_relative, beams))):
        problem = f"{quote(cut.name)} peaks at {peak:g} dB, so its levels are relative"
        return InputError(problem, hint=ask if beams else f"{ask}, or --unit dBi if they are gains")
    return InputError(
        f"the file does not say whether {quote(cut.name)}, which peaks at {peak:g}, is in dBi",
        hint=f"give its unit, as in --unit dBi or --unit dBW/4kHz, or, if it is relative, {ask}",
    )
