"""A cut's levels as gain in dBi or as e.i.r.p. What cannot be told is asked for."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from maskengine.errors import InputError, quote
from maskengine.patterns.angles import beamwidth_deg, has_axis
from maskengine.patterns.model import FLOOR_DB, GAIN_UNIT, LINEAR, RELATIVE, Floats, RawCut
from maskengine.units import convert, find_unit

_RATIOS = {"field": 20, "power": 10}
# A peak this close to 0 is that of a pattern that has been normalised.
_NORMALISED_DB = 1.0
_BEAM_DB = 10.0
_HIGHEST_DBI = 70.0
# A round beam has a gain of about 30 000 over its width squared, in degrees. Levels far under
# that would pass too easily as gains; levels over it err on the safe side.
_ONE_DEGREE_DBI = 44.8
_UNDER_BEAM_DB = {"heading": 15.0, "beam": 6.0}


def in_unit(cut: RawCut, given: str | None, notes: list[str]) -> RawCut:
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


def calibrated(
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
    reference = min((_reference(beam) for beam in beams or [cut]), default=0.0)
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
        raise InputError(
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
