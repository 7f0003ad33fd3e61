"""The `antenna`, `power` and `signals` of a scenario's systems."""

import math

import numpy as np

from maskengine.engine.rule import bind_quietly, declared_input
from maskengine.epfd.grid import Array
from maskengine.epfd.link import MAX_GAIN_DB, Gain, trace_rule, traced_cautions
from maskengine.epfd.method import Method
from maskengine.epfd.scenario import models
from maskengine.epfd.scenario.reader import ScenarioReader
from maskengine.epfd.scenario.submissions import read_spectrum
from maskengine.epfd.simulation.spectra import (
    FactorTable,
    Signal,
    Spectrum,
    read_modulation,
    windows_in,
)
from maskengine.epfd.simulation.study import Antenna
from maskengine.errors import InputError, quote
from maskengine.rulefile.source import Scalar
from maskengine.units import find_unit, split_quantity

_GAINS = (-MAX_GAIN_DB, MAX_GAIN_DB)
_POWERS = (-200.0, 200.0)
_FREQUENCIES = (0.0, 1e7)
_PEAK_SLACK_DB, _ABRUPT_END_DB = 0.005, -20


def read_antenna(
    reader: ScenarioReader, model: models.Antenna, owner: Scalar, widest_deg: float | None
) -> Antenna | None:
    """The antenna, out to `widest_deg` off nadir, which is None when the orbits are faulty."""
    if model.rule is not None:
        with reader.faults_at(model.rule):
            return _rule_antenna(reader, model, model.rule, widest_deg)
        return None
    for stray in (model.over, model.peak_gain, next(iter(model.inputs or ()), None)):
        if stray is not None:
            reader.report(stray, "this belongs to an antenna that is a 'rule'", "remove it")
    if model.table is None:
        gain = reader.number(model.gain, "gain", "dBi", _GAINS)
        return None if math.isnan(gain) else Antenna(Gain(np.array([0.0, 90.0]), np.full(2, gain)))
    angle = ("the angle off nadir", "deg", (0.0, 180.0))
    points = reader.points(model.table, owner, angle, ("the gain", "dBi", _GAINS))
    if points is None:
        return None
    first, *_, last = sorted(model.table, key=lambda key: reader.number(key, *angle))
    if points[0][0] > 0:
        reader.report(first, "the antenna table does not start at nadir", "add the gain at 0")
    if widest_deg is not None and points[0][-1] < widest_deg:
        reader.report(
            last,
            f"the antenna table ends at {points[0][-1]:g} deg, "
            f"but an aircraft can be {widest_deg:.2f} deg off nadir",
            f"add points out to {math.ceil(widest_deg)} deg",
        )
    return Antenna(Gain(*points))


def _rule_antenna(
    reader: ScenarioReader, model: models.Antenna, rule_id: Scalar, widest_deg: float | None
) -> Antenna | None:
    peak = reader.number(model.peak_gain, "peak_gain", "dBi", _GAINS, 0.0)
    rule, faults = reader.library[str(rule_id)], len(reader.faults)
    over = str(model.over or "phi")
    for name, value in (model.inputs or {}).items():
        with reader.faults_at(name):
            declared_input(rule, str(name))
            if name == over:
                raise InputError(
                    f"the study supplies {over}, the angle off nadir", hint="remove it"
                )
            with reader.faults_at(value):
                rule = bind_quietly(rule, {str(name): str(value)})
                if value.lower() == "nan":
                    raise InputError(f"{name} has no value", hint="give it one")
    if len(reader.faults) > faults or not reader.well_formed:
        return None
    if over not in rule.inputs:
        hint = f"name its angle with 'over'; its inputs are {', '.join(rule.inputs) or 'none'}"
        reader.report(model.over or rule_id, f"{rule.id} does not depend on {quote(over)}", hint)
        return None
    unit = find_unit(rule.unit)
    kind = unit.kind if unit else ""
    if kind not in ("gain", "ratio in dB"):
        raise InputError(f"{rule.id} is in {rule.unit}, which is no gain", hint="use a rule in dBi")
    if kind == "gain" and model.peak_gain is not None:
        raise InputError(f"{rule.id} is in {rule.unit} already", hint="remove 'peak_gain'")
    if kind != "gain" and model.peak_gain is None:
        raise InputError(f"{rule.id} is in dB, relative to a peak", hint="add 'peak_gain' in dBi")
    if widest_deg is None:
        return None
    gain = trace_rule(rule, over, 0.0, widest_deg, "dBi" if kind == "gain" else "dB")
    reader.rules.append(rule)
    reader.cautions += traced_cautions(rule, over, 0.0, widest_deg)
    words = [f"{rule.id} with the angle as {over}"]
    words += [f"{name} = {value}" for name, value in (model.inputs or {}).items()]
    words += [] if model.peak_gain is None else [f"below a peak of {peak:.10g} dBi"]
    return Antenna(Gain(gain.angles_deg, gain.levels_db + peak), ", ".join(words))


def read_signals(reader: ScenarioReader, system: models.System) -> list[Signal]:
    """The system's valid signals. Submitted results hold their power already, so theirs is 1."""
    signals, simulated = [], system.results is None
    if simulated and system.power is not None:
        _power_w(reader, system.power, None)
    for model in system.signals or ():
        shape = _shape(reader, model, system)
        text = model.power if model.power is not None else system.power
        if simulated and text is None and reader.well_formed:
            message = f"{quote(system.name)} needs the key 'power'"
            reader.report(system.name, message, "add it to the system, or to each signal")
        power_w = _power_w(reader, text, shape) if simulated and text is not None else 1.0
        if shape is None:
            continue
        wording = model.name, model.modulation or model.file, text
        signals.append(Signal(shape, power_w, *(str(words or "") for words in wording)))
        if signals[-1].looks_received:
            reader.cautions.append(
                f"{system.name}: a power of {text} looks like a level received on the ground. "
                "'power' is what the satellite feeds to its antenna, so the epfd is far too low."
            )
    return signals


def _power_w(reader: ScenarioReader, text: Scalar, shape: Spectrum | None) -> float:
    """The power in the strongest window, from a density or from a total."""
    unit = find_unit((split_quantity(text) or ("", ""))[1])
    if not unit or unit.kind != "power":
        return float(10 ** (reader.number(text, "power", "dBW/MHz", _POWERS) / 10))
    if isinstance(shape, FactorTable):
        hint = "give the power in the strongest 1 MHz, in dBW/MHz"
        reader.report(text, "a table of factors does not say how a total power is spread", hint)
        return math.nan
    share = shape.strongest_share if shape else 1.0
    return float(share * 10 ** (reader.number(text, "power", "dBW", _POWERS) / 10))


def _shape(reader: ScenarioReader, model: models.Signal, system: models.System) -> Spectrum | None:
    method = reader.method
    if model.modulation is not None:
        if model.centre is None:
            hint = "add 'centre', as in 1176.45 MHz"
            reader.report(model.modulation, "this signal has no centre frequency", hint)
        centre = reader.number(model.centre, "centre", "MHz", _FREQUENCIES)
        if method and model.centre and (centre < method.band_mhz[0] or centre > method.band_mhz[1]):
            reader.report(
                model.centre,
                f"a signal at {centre:g} MHz is outside the band of {_band(method)}",
                "leave it out, or give what falls into the band as a 'table'",
            )
        with reader.faults_at(model.modulation):
            return read_modulation(model.modulation, centre)
        return None
    if model.centre is not None:
        hint = "remove it; the table gives the frequencies themselves"
        reader.report(model.centre, "only a modulation has a 'centre'", hint)
    if model.file is not None:
        with reader.faults_at(model.file):
            return factor_table(reader, read_spectrum(reader.path(model.file)), model.file, system)
        return None
    table = model.table or {}
    frequency, factor = ("the frequency", "MHz", _FREQUENCIES), ("the factor", "dB", (-1e3, 1e2))
    points = reader.points(table, system.name, frequency, factor)
    return points and factor_table(reader, points, next(iter(table)), system)


def factor_table(
    reader: ScenarioReader, points: tuple[Array, Array], at: Scalar, system: models.System
) -> FactorTable:
    if (furthest := abs(points[0]).max()) > _FREQUENCIES[1]:
        problem = f"this spectrum has a row at {furthest:g} MHz"
        raise InputError(problem, hint="give the frequencies in MHz")
    table, peak = FactorTable(*points), points[1].max()
    if peak < -_PEAK_SLACK_DB and (between := table.peak_between_points()) is not None:
        table = table.with_peak_at(between)
        reader.notes.append(
            f"{system.name}: the highest factor of a spectrum is {peak:g} dB, so its peak of 0 dB "
            f"is taken to lie between two rows, at {between:.2f} MHz."
        )
    # Submitted results may be for any reference frequency, which others can then exceed.
    elif peak < -_PEAK_SLACK_DB or (peak > _PEAK_SLACK_DB and system.results is None):
        hint = "give each in dB relative to the strongest 1 MHz, which is then 0"
        reader.report(at, f"the highest factor of this spectrum is {peak:g} dB", hint)
    elif peak > 0 and points[1].min() >= 0:
        hint = "give them in dB, with 0 at the frequency of the results"
        reader.report(at, "these factors look like power ratios", hint)
    if method := reader.method:
        windows = windows_in(method.band_mhz, [Signal(table, 1.0)])
        if not table.factors(windows).any():
            message = f"this spectrum is outside the band of {_band(method)}"
            reader.report(at, message, "give the frequencies in MHz, not as offsets")
        for end in (0, -1):
            if windows[0] < points[0][end] < windows[-1] and points[1][end] > _ABRUPT_END_DB:
                reader.notes.append(
                    f"{system.name}: a spectrum ends at {points[0][end]:g} MHz, at "
                    f"{points[1][end]:g} dB. No power is counted beyond it."
                )
    return table


def _band(method: Method) -> str:
    return "{:g} to {:g} MHz".format(*method.band_mhz)
