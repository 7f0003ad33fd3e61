"""Checking traces: a spectrum, or tables of levels, against every limit asked for."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from maskengine.compliance.assumptions import about_inputs
from maskengine.compliance.axes import axis_of
from maskengine.compliance.conclusion import Findings, conclude
from maskengine.compliance.emissions import is_by_offset, is_emission_mask, judge_spectrum
from maskengine.compliance.limit_result import LimitResult, hertz_text, ranges_text
from maskengine.compliance.masks import FREQUENCY, Mask, why_not_along
from maskengine.compliance.options import refuse_options
from maskengine.compliance.results import CheckResult, LeftOut
from maskengine.compliance.selection import RuleSelection, rules_of
from maskengine.compliance.spectrum import as_spectrum, refuse_unless_spectra
from maskengine.compliance.tabulated import judge_table
from maskengine.compliance.trace_options import TraceQuestion
from maskengine.engine.rule import definition_of
from maskengine.errors import InputError
from maskengine.patterns import Traces
from maskengine.rulefile.input_domain import written_range
from maskengine.units import find_unit

_JudgeMask = Callable[[Mask], Sequence[LimitResult | str]]


def check_traces(
    traces: Traces, selection: RuleSelection, question: TraceQuestion, given: Mapping[str, str]
) -> CheckResult:
    """Judge the traces of a spectrum as one measurement, and those of a table each alone."""
    found, masks = Findings(), [selection.mask(rule_id) for rule_id in selection.rule_ids]
    if any(map(is_emission_mask, masks)):
        selection, traces, judge = _for_spectrum(traces, selection, masks, question, found)
    else:
        judge = _for_tables(traces, question, found)
    queue = selection.rule_ids
    for rule_id in queue:
        mask = selection.mask(rule_id)
        if not ((unit := find_unit(mask.rule.unit)) and unit.decibel):
            problem = f"{rule_id} is in {mask.rule.unit}, and a margin is in dB"
            raise InputError(problem, hint="write the limit in a unit such as dBW or dBW/m2")
        for outcome in judge(mask):
            if isinstance(outcome, str):
                found.reasons[rule_id] = outcome
                continue
            found.limits.append(outcome)
            _follow_up(selection, mask, outcome, queue, found)
    found.notes += about_inputs(selection, found.limits)
    if question.span is not None:
        unit_text = masks[0].axis_unit
        asked = ranges_text((question.span_in(unit_text),), unit_text)
        found.scope.insert(0, f"The verdict is only for {asked}, as asked.")
    for target in selection.targets:
        axes = dict.fromkeys(map(axis_of, rules_of(selection.library, target)))
        if others := [axis for axis in axes if axis not in ("", selection.axis)]:
            found.scope.append(f"Not judged: the limits of {target} along {' and '.join(others)}.")
    left_out = [LeftOut(rule_id, why) for rule_id, why in found.unjudged.items()]
    return conclude(traces, selection, found, left_out, {**given, **question.given})


def _follow_up(
    selection: RuleSelection, mask: Mask, result: LimitResult, queue: list[str], found: Findings
) -> None:
    """The cautions of a rule that has judged, and the rules that it is checked with."""
    grid, limits = result.mask
    positions = grid[~np.isnan(limits)]
    if written_range(mask.definition.inputs[mask.axis])[0] >= 0:
        positions = np.abs(positions)
    found.cautions += [*selection.cautions(result.rule), *mask.cautions_at(positions)]
    if any(tolerance.kind == "peaks" for tolerance in mask.definition.tolerances):
        found.notes.append(f"the share of side-lobe peaks of {result.rule} is only for antennas")
    for other, note in mask.companions(positions):
        if reason := why_not_along(definition_of(selection.library[other]), mask.axis):
            found.cautions.append(f"{note}, but is not judged here: {reason}.")
        elif other not in queue:
            queue.append(other)
            found.notes.append(note)


def _for_tables(traces: Traces, question: TraceQuestion, found: Findings) -> _JudgeMask:
    refuse_options(
        "a table that is no spectrum",
        centre=question.centre,
        rbw=question.rbw,
        detector=question.detector,
        carrier_level=question.carrier_level,
    )
    return lambda mask: [judge_table(mask, trace, question, found) for trace in traces.traces]


def _for_spectrum(
    traces: Traces,
    selection: RuleSelection,
    masks: Sequence[Mask],
    question: TraceQuestion,
    found: Findings,
) -> tuple[RuleSelection, Traces, _JudgeMask]:
    if question.carrier.amount:
        raise InputError(
            "--density and --power are what goes into an antenna, and do not suit a spectrum",
            hint="give power= for a mask that depends on it, or --carrier-level for 0 dBc",
            options=["density", "power"],
        )
    refuse_options("a spectrum, whose resolution sets the step", max_step=question.max_step)
    centre_hz = question.centre_hz
    given_hz = next(filter(None, (mask.given_in(FREQUENCY, "Hz") for mask in masks)), None)
    if centre_hz and given_hz and not math.isclose(centre_hz, given_hz):
        raise InputError(
            f"--centre is {hertz_text(centre_hz)}, but frequency is {hertz_text(given_hz)}",
            hint="in an emission mask they are the same, so give only --centre",
            options=["centre"],
        )
    centre_hz = centre_hz or given_hz
    # A file that is no spectrum is told so before it is asked for a resolution.
    refuse_unless_spectra(traces.traces)
    traces = replace(traces, traces=tuple(question.with_settings(traces.traces, found.cautions)))
    by_offset, offset_db = is_by_offset(selection.axis), question.level_offset_db
    spectrum = as_spectrum(traces.traces, centre_hz, by_offset, offset_db, found.notes)

    def judge(mask: Mask) -> list[LimitResult | str]:
        if is_emission_mask(mask):
            return [judge_spectrum(mask, spectrum, question, found)]
        if reason := mask.out_of_scope():
            return [reason]
        problem = f"{mask.rule.id} is in {mask.rule.unit}, and is no mask for a spectrum of power"
        raise InputError(problem, hint="name the rules to check one by one")

    return replace(selection, frequency_hz=centre_hz), traces, judge
