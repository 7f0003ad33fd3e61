"""`check`: what the levels are, which rules judge them, and along which axis."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from maskengine.compliance.antennas import check_each
from maskengine.compliance.axes import axes_named, choose_axis, common_axes, is_cut
from maskengine.compliance.below_peak import read_for
from maskengine.compliance.limit_result import OFF_AXIS
from maskengine.compliance.options import (
    Question,
    Range,
    Skew,
    read_carrier,
    read_question,
    refuse_options,
)
from maskengine.compliance.reference import check_reference
from maskengine.compliance.results import CheckResult
from maskengine.compliance.selection import RuleSelection, select
from maskengine.compliance.trace_checking import check_traces
from maskengine.compliance.trace_options import PerTrace, TraceQuestion
from maskengine.engine.library import Library, load
from maskengine.engine.rule import Rule
from maskengine.errors import InputError, quote
from maskengine.patterns import Pattern, Traces, read_antenna, read_pattern
from maskengine.patterns.description.loading import is_description
from maskengine.patterns.traces.reader import File, read_chosen
from maskengine.patterns.traces.table import Choice

_built_in = cache(load)
_PROMINENCE_DB = 2.0


def check(
    pattern: Pattern | Rule | File | Sequence[File],
    against: str | Sequence[str],
    inputs: Mapping[str, Any] | None = None,
    *,
    density: str | None = None,
    power: str | None = None,
    carrier_bandwidth: str | None = None,
    angles: Range | None = None,
    skew: Skew | None = None,
    spillover: Range | Sequence[Range] = (),
    strict: bool = False,
    prominence: float | str = 2.0,
    max_step: float | str | None = None,
    library: Library | None = None,
    axis: str | None = None,
    span: Range | None = None,
    level_offset: float | str | None = None,
    centre: str | None = None,
    rbw: PerTrace | None = None,
    detector: PerTrace | None = None,
    carrier_level: str | None = None,
    peak_gain: float | str | None = None,
) -> CheckResult:
    """Judge levels against these rules or documents, along the rules' own axis.

    `pattern` is a `Pattern`, `Traces`, the file of either, the files of one spectrum, or a rule
    that stands for an antenna. `inputs` go to the documents that declare them. The keywords are the
    options of the command, and a quantity is text with its unit. `skew`, `rbw` and `detector` may
    map the names of cuts or traces to their values.
    """
    request = Request(
        _built_in() if library is None else library,
        list(against) if isinstance(against, list | tuple) else [against],  # type: ignore[list-item]
        dict(inputs or {}),
        *(density, power, carrier_bandwidth, angles, spillover, strict, prominence, max_step),
        *(axis, span, level_offset, centre, rbw, detector, carrier_level),
    )
    if isinstance(pattern, Rule):
        return request.of_reference(pattern, skew, peak_gain)
    files = _files(pattern)
    traces = pattern if isinstance(pattern, Traces) else None
    if files:
        traces = request.traces_in(files, lambda axes: read_chosen(files, Choice(axes=axes)))
    if traces:
        return request.of_traces(traces, skew=skew, peak_gain=peak_gain)
    selection = request.for_antennas()
    if len(files) == 1 and not is_description(files[0]):
        pattern = read_for(
            selection, lambda gain: read_pattern(files[0], peak_gain=gain), peak_gain
        )
    else:
        refuse_options("a pattern that has been read, or a description", peak_gain=peak_gain)
        pattern = read_antenna(files[0]) if len(files) == 1 else pattern
    if not isinstance(pattern, Pattern) or not pattern.cuts:
        raise InputError(
            f"{quote(pattern)} is no pattern",
            hint="give a path, or what read_pattern, read_antenna or pattern_from_arrays returns",
        )
    return request.of_patterns([pattern], [skew], selection)[0]


def _files(given: object) -> list[File]:
    items: list[Any] = list(given) if isinstance(given, list | tuple) else [given]
    return items if all(isinstance(item, str | os.PathLike) for item in items) else []


@dataclass(frozen=True)
class Request:
    """What a user asks of a check, from Python or from the command, as it was given."""

    library: Library
    against: Sequence[str]
    inputs: Mapping[str, Any]
    density: str | None = None
    power: str | None = None
    carrier_bandwidth: str | None = None
    angles: Range | None = None
    spillover: Range | Sequence[Range] = ()
    strict: bool = False
    prominence: float | str = _PROMINENCE_DB
    max_step: float | str | None = None
    axis: str | None = None
    span: Range | None = None
    level_offset: float | str | None = None
    centre: str | None = None
    rbw: PerTrace | None = None
    detector: PerTrace | None = None
    carrier_level: str | None = None

    @property
    def axes(self) -> list[str]:
        """The inputs that the levels may run along."""
        return [self.axis] if self.axis else common_axes(self.library, self.against)

    def traces_in(
        self, files: Sequence[File], read: Callable[[Sequence[str]], Traces]
    ) -> Traces | None:
        """What `read` finds in the files, given the axes; or None if they are to be patterns.

        Where a document has masks over phi and others too, the files' headings tell.
        """
        axes = self.axes
        if axes == [OFF_AXIS] or any(map(is_description, files)):
            return None
        if OFF_AXIS not in axes:
            return read(axes)
        try:
            traces = read(axes)
        except InputError:
            return None
        return traces if axes_named(traces, axes) and not is_cut(traces) else None

    def of_traces(self, traces: Traces, **for_antennas: object) -> CheckResult:
        """The result for traces. The options `for_antennas` are refused if they were given."""
        axis = choose_axis(traces, self.axes)
        carrier = read_carrier(self.density, self.power, self.carrier_bandwidth)
        selection = select(self.library, self.against, self.inputs, carrier.bandwidth_hz, axis)
        span, angles = self.span, self.angles
        if span is None and selection.mask(selection.rule_ids[0]).axis_unit == "deg":
            span, angles = angles, None
        refuse_options(
            f"levels by {axis}",
            angles=angles,
            spillover=self.spillover,
            prominence=str(self.prominence) not in ("2", str(_PROMINENCE_DB)) or None,
            **for_antennas,
        )
        question = TraceQuestion(
            carrier,
            bool(self.strict),
            span,
            self.max_step,
            self.level_offset,
            self.centre,
            self.rbw,
            self.detector,
            self.carrier_level,
        )
        given = {"density": self.density, "power": self.power}
        given["carrier bandwidth"] = self.carrier_bandwidth
        return check_traces(traces, selection, question, {k: x for k, x in given.items() if x})

    def _antenna_question(self) -> Question:
        refuse_options(
            "masks over an antenna's off-axis angle",
            axis=None if self.axis == OFF_AXIS else self.axis,
            span=self.span,
            level_offset=self.level_offset,
            centre=self.centre,
            rbw=self.rbw,
            detector=self.detector,
            carrier_level=self.carrier_level,
        )
        return read_question(
            *(self.density, self.power, self.carrier_bandwidth, self.angles, self.spillover),
            *(self.strict, self.prominence, self.max_step),
        )

    def for_antennas(self) -> RuleSelection:
        """The rules over the off-axis angle. It is asked first, since reading may take long."""
        bandwidth_hz = self._antenna_question().carrier.bandwidth_hz
        return select(self.library, self.against, self.inputs, bandwidth_hz)

    def of_patterns(
        self, patterns: Sequence[Pattern], skews: Sequence[Skew | None], selection: RuleSelection
    ) -> list[CheckResult]:
        return check_each(patterns, skews, selection, self._antenna_question())

    def of_reference(
        self, rule: Rule, skew: Skew | None, peak_gain: float | str | None
    ) -> CheckResult:
        question = self._antenna_question()
        return check_reference(
            rule, self.library, self.against, self.inputs, skew, question, peak_gain
        )
