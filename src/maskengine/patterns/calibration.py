"""From a cut's levels as they are written to gains in dBi, or to an e.i.r.p."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from maskengine.errors import InputError, quote
from maskengine.patterns import labels
from maskengine.patterns.model import (
    BEAM_HEIGHT_DB,
    BELOW_PEAK,
    FIELD,
    FLOOR_DB,
    GAIN_UNIT,
    HALF_POWER_DB,
    LINEAR,
    NORMALISED_DB,
    RELATIVE,
    SAME_LEVEL_DB,
    Floats,
    MissingReference,
    RawCut,
    has_axis,
    off_axis_deg,
    shortfall_db,
    words,
)
from maskengine.units import convert, find_unit

_RATIOS = {"field": 20, "power": 10}
_HIGHEST_DBI = 70.0
# Levels far under the gain that their beam implies would pass too easily as gains; levels over it
# err on the safe side.
_UNDER_BEAM_DB = {"heading": 15.0, "beam": 6.0}


def in_unit(cut: RawCut, given: str | None, notes: list[str], cautions: list[str]) -> RawCut:
    """The cut in dB, with the user's unit where the file has none."""
    if not given:
        _refuse_doubtful(cut)
    why = "as given"
    if not given and (cut.unit, cut.meaning) == (LINEAR, FIELD):
        given, why = "field", "as their unit shows"
    if given and given.lower() in _RATIOS and cut.unit in ("", LINEAR):
        if cut.levels.min() < 0:
            raise InputError(f"{quote(cut.name)} has negative values, which no {given} ratio has")
        decibels = _RATIOS[given.lower()] * np.log10(np.maximum(cut.levels, 1e-300))
        notes.append(f"the values are {given.lower()} ratios, {why}")
        if given.lower() == "field" and _is_named_power(cut):
            cautions.append(
                f"{cut.name} is read as a ratio of field strength, as given, but is named like a "
                "ratio of power; that would put every side lobe twice as many dB down"
            )
        levels, meaning = np.maximum(decibels, FLOOR_DB), cut.meaning or BELOW_PEAK
        return replace(cut, levels=levels, unit=RELATIVE, gain_hint="", meaning=meaning)
    if cut.unit == LINEAR and _is_named_power(cut):
        raise InputError(
            f"{quote(cut.name)} is linear, not in dB",
            hint="a gain or a power is a ratio of power, so give --unit power and the peak gain",
            options=["unit", "peak_gain"],
        )
    if cut.unit == LINEAR:
        raise InputError(
            f"{quote(cut.name)} is linear, not in dB",
            hint="give --unit field if its values are ratios of field strength, or --unit power "
            "if they are ratios of power",
            options=["unit", "peak_gain"],
        )
    if not given:
        return cut
    unit = find_unit(given)
    kinds = ("gain", "ratio in dB", "power", "power density")
    if not unit or not unit.decibel or unit.kind not in kinds:
        raise InputError(
            f"--unit {quote(given)} is no unit for these levels",
            hint="write dBi, dBd, dB (relative), or an e.i.r.p. such as dBW/4kHz or dBW",
            options=["unit"],
        )
    if cut.meaning == FIELD and unit.kind != "ratio in dB":
        raise _no_gain(cut)
    stated = find_unit(cut.unit) if cut.unit not in ("", RELATIVE) else None
    if cut.peak_gain_dbi is not None and cut.unit == RELATIVE:
        stated = find_unit(RELATIVE)
    if stated and replace(stated, text=given) != unit:
        raise InputError(
            f"the file gives {quote(cut.name)} in {cut.unit}, but --unit says {given}",
            hint="leave the option out, or correct the file",
            options=["unit"],
        )
    if not stated:
        notes.append(f"the levels are in {given}, as given")
    if unit.kind == "ratio in dB":
        return replace(cut, unit=RELATIVE, gain_hint="", meaning=cut.meaning or BELOW_PEAK)
    return replace(cut, unit=given, gain_hint="")


def _is_named_power(cut: RawCut) -> bool:
    said = set(words(cut.name))
    is_power = said & {"gain", "directivity", "power", "w", "mw", "watts"}
    return bool(is_power) and not said & {"field", "voltage", "amplitude"}


def _refuse_doubtful(cut: RawCut) -> None:
    """Refuse values that nothing marks as dB, if they may be something else."""
    name, levels = quote(cut.name), cut.levels
    ratios = "--unit field or " * (not _is_named_power(cut)) + "--unit power if they are ratios"
    if cut.doubt:
        hint = (
            f"give --unit dBi if the values are gains, --unit dB if they are relative, or {ratios}"
        )
        raise InputError(f"{name} cannot be read, since {cut.doubt}", hint=hint, options=["unit"])
    if cut.unit not in ("", RELATIVE) or cut.meaning == FIELD and cut.unit or levels.min() < 0:
        return
    distance = off_axis_deg(cut.angles_deg)
    if levels.max() > BEAM_HEIGHT_DB and distance.min() == 0 and levels[distance.argmin()] == 0:
        raise InputError(
            f"{name} is 0 on the axis and positive elsewhere, as losses below the peak are",
            hint="if they are, give the column the heading Loss (dB); otherwise give --unit",
            options=["unit"],
        )
    is_small = levels.max() <= 1.05 or np.median(levels) < levels.max() / 10
    if not cut.unit and np.ptp(levels) > 0 and (is_small or cut.meaning == FIELD):
        raise InputError(
            f"{name} has no unit and no negative value, so it may be linear and not in dB",
            hint=f"give {ratios}; if they are in dB, give --unit dBi or --unit dB",
            options=["unit"],
        )


def _no_gain(cut: RawCut) -> InputError:
    return InputError(
        f"{quote(cut.name)} is a field strength, which is no gain",
        hint='export the gain, or give that of the peak, as in --peak-gain "43.2 dBi"',
        options=["peak_gain"],
    )


def calibrated(
    cut: RawCut,
    others: Sequence[RawCut],
    peak_gain_dbi: float | None,
    notes: list[str],
    cautions: list[str],
) -> tuple[Floats, str]:
    """The levels and their unit. `others` are the cuts that were measured with it."""
    unit = find_unit(cut.unit) if cut.unit not in ("", RELATIVE) else None
    if unit and unit.kind != "gain":
        if peak_gain_dbi is not None:
            raise InputError(
                f"{quote(cut.name)} is an e.i.r.p. already",
                hint="leave out --peak-gain",
                options=["peak_gain"],
            )
        return cut.levels, cut.unit
    if cut.unit == RELATIVE and cut.peak_gain_dbi is not None:
        gain_dbi = cut.peak_gain_dbi if peak_gain_dbi is None else peak_gain_dbi
        notes.append(f"the levels are relative to the file's peak gain, {cut.peak_gain_dbi:g} dBi")
        if gain_dbi != cut.peak_gain_dbi:
            notes[-1] += f", which the given {gain_dbi:g} dBi replaces"
        _refuse_unlike_relative(cut, gain_dbi, peak_gain_dbi is not None)
        short = -float(cut.levels.max())
        if cut.polarization == "co" and has_axis(cut.angles_deg) and short > HALF_POWER_DB:
            cautions.append(
                f"{cut.name} peaks {short:.1f} dB under the file's gain, so it may miss the beam"
            )
        return cut.levels + gain_dbi, GAIN_UNIT
    beams = [cut] if cut.polarization == "co" else co_polar_of(cut, others)
    if unit and not any(map(_looks_relative, beams)):
        if unit.scale != 1:
            notes.append(f"{cut.unit} is converted to dBi")
        if peak_gain_dbi is not None:
            _compare_peaks(cut, others, peak_gain_dbi, notes)
        return convert(cut.levels, cut.unit, GAIN_UNIT), GAIN_UNIT
    if peak_gain_dbi is None:
        if cut.meaning == FIELD:
            raise _no_gain(cut)
        if unit or not cut.gain_hint or not all(map(_is_plainly_gain, beams or [cut])):
            raise _ask_for_gain(cut, beams)
        why = "its heading says gain" if cut.gain_hint == "heading" else "that fits the main beam"
        notes.append(f"{cut.name}: taken as dBi, since {why}; give --unit if it is not")
        return cut.levels, GAIN_UNIT
    if not beams and cut.meaning != BELOW_PEAK:
        raise MissingReference(
            f"{quote(cut.name)} is cross-polar and relative, and no co-polar cut beside it gives "
            "its reference",
            hint="list both files in an antenna description, or give --unit dB if 0 dB is the "
            "co-polar peak",
            options=["unit", "reference"],
        )
    shown = [beam for beam in beams if has_axis(beam.angles_deg)]
    reference = min(map(_reference, shown or beams or [cut]))
    if not shown and cut.meaning != BELOW_PEAK:
        cautions.append(f"{cut.name} does not show the main beam, so 0 dB is taken as its peak")
    what = f"{cut.name}: its level of {reference:g} is" if reference else "0 dB is"
    notes.append(f"{what} taken as the given peak gain, {peak_gain_dbi:g} dBi")
    return cut.levels + (peak_gain_dbi - reference), GAIN_UNIT


def co_polar_of(cut: RawCut, others: Sequence[RawCut]) -> list[RawCut]:
    """The co-polar cuts that a cross-polar cut belongs to: by name, or else by plane, or all."""
    wanted = ("co", cut.group, cut.unit)
    alike = [other for other in others if (other.polarization, other.group, other.unit) == wanted]
    in_plane = [other for other in alike if other.plane == cut.plane] or alike
    own = labels.without_polarization(cut.name)
    return [x for x in in_plane if labels.without_polarization(x.name) == own] or in_plane


def _looks_relative(cut: RawCut) -> bool:
    """Whether a co-polar cut cannot be the gain that its heading calls it."""
    peak = float(cut.levels.max())
    if not has_axis(cut.angles_deg):
        return abs(peak) < SAME_LEVEL_DB
    has_beam = peak - np.median(cut.levels) > BEAM_HEIGHT_DB
    return abs(peak) <= NORMALISED_DB or bool(peak < 0 and has_beam)


def _is_plainly_gain(cut: RawCut) -> bool:
    """Whether levels with no unit can hardly be anything but dBi."""
    levels, peak = cut.levels, float(cut.levels.max())
    is_ratio = levels.min() >= 0 and np.mean((levels > 0) & (levels < 1)) > 0.2
    if is_ratio or not cut.gain_hint or not NORMALISED_DB < peak <= _HIGHEST_DBI:
        return False
    short_db = shortfall_db(cut.angles_deg, levels)
    if cut.polarization != "co" or not has_axis(cut.angles_deg) or np.isinf(short_db):
        return cut.gain_hint == "heading"
    return short_db <= _UNDER_BEAM_DB[cut.gain_hint]


def _reference(cut: RawCut) -> float:
    """The written level that stands for the peak gain."""
    peak = float(cut.levels.max())
    if cut.polarization == "co" and has_axis(cut.angles_deg):
        return 0.0 if -0.1 <= peak <= NORMALISED_DB else peak
    if peak > NORMALISED_DB or (not cut.unit and peak < -NORMALISED_DB):
        raise MissingReference(
            f"{quote(cut.name)} does not show the main beam and rises to {peak:g}, so its levels "
            "may not be relative to the peak",
            hint="give --unit dBi if they are gains, or --unit dB if 0 dB is the peak; join a "
            "receiver's readings to a sweep with the beam in an antenna description",
            options=["unit", "reference"],
        )
    return 0.0


def _refuse_unlike_relative(cut: RawCut, gain_dbi: float, given: bool) -> None:
    if cut.levels.max() > NORMALISED_DB:
        raise InputError(
            f"the file calls {quote(cut.name)} relative to the peak, but it rises to "
            f"{cut.levels.max():g} dB",
            hint="correct the file's units",
        )
    if not given and gain_dbi in (0, convert(0, "dBd", GAIN_UNIT)):
        raise InputError(
            "the file gives a peak gain of 0, as files do when the gain is not known",
            hint='give it with --peak-gain, as in --peak-gain "43.2 dBi"',
            options=["peak_gain"],
        )


def _compare_peaks(
    cut: RawCut, others: Sequence[RawCut], peak_gain_dbi: float, notes: list[str]
) -> None:
    alike = [other for other in others if (other.polarization, other.unit) == ("co", cut.unit)]
    beams = [beam for beam in alike if has_axis(beam.angles_deg)]
    if beams:
        peak = convert(float(max(beam.levels.max() for beam in beams)), cut.unit, GAIN_UNIT)
        if abs(peak - peak_gain_dbi) > 0.5:
            raise InputError(
                f"the levels are gains that peak at {peak:.2f} dBi, but --peak-gain is "
                f"{peak_gain_dbi:g} dBi",
                hint="it is for relative patterns, so leave it out",
                options=["peak_gain"],
            )
    notes.append("the levels are gains already, so the given peak gain is not used")


def _ask_for_gain(cut: RawCut, beams: Sequence[RawCut]) -> InputError:
    peak = max(beam.levels.max() for beam in beams or [cut]) + 0.0
    ask = 'give the peak gain, as in --peak-gain "43.2 dBi"'
    if peak <= NORMALISED_DB and (cut.unit or any(map(_looks_relative, beams))):
        problem = f"{quote(cut.name)} peaks at {peak:g} dB, so its levels are relative"
        return InputError(
            problem,
            hint=ask if beams else f"{ask}, or --unit dBi if they are gains",
            options=["peak_gain"],
        )
    return InputError(
        f"the file does not say whether {quote(cut.name)}, which peaks at {peak:g}, is in dBi",
        hint="give its unit, as in --unit dBi, --unit dBd or --unit dBW/4kHz, or, if it is "
        f"relative, {ask}",
        options=["unit", "peak_gain"],
    )
