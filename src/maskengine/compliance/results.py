"""What a check found for one antenna or measurement, as data and in words."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from maskengine.compliance.limit_result import (
    FAIL,
    LIMIT_HEADINGS,
    ROUNDING_DB,
    LimitResult,
    at_frequency,
    detail_lines,
    excess_text,
    floored,
    hertz_text,
    highest_text,
    limit_cells,
    ranges_text,
    worst_of,
)
from maskengine.patterns import Antenna, Pattern, Trace, Traces
from maskengine.text.layout import JsonResult, columns, first_few
from maskengine.text.numbers import counted, show_result
from maskengine.text.visible import terminal_text

_WIDTH = 100
_MOST_NAMES, _MOST_GAPS, _MOST_SPANS = 3, 4, 200
_OF_THE_CAP = ("rule", "cut", "max_density", "density_unit", "max_power", "power_unit")


@dataclass(frozen=True)
class LeftOut(JsonResult):
    """A rule that judged no cut. With `needs_cut`, it is in force for a cut that is missing."""

    rule: str
    reason: str
    needs_cut: bool = False


@dataclass(frozen=True, eq=False)
class CheckResult(JsonResult):
    """The result for one pattern, or the traces of one measurement, against every limit in force.

    `binding` is the limit that fails by most or, if none fails, the one that caps the power.
    `max_density` and `max_power` pass every limit; they are None when no power would. `cap` is the
    limit that allows the least input, even when a limit on the gain fails. `scope` says what a
    verdict on traces does not reach.
    """

    verdict: str
    complete: bool
    gaps: tuple[str, ...]
    binding: LimitResult | None
    max_density: float | None
    density_unit: str | None
    max_power: float | None
    power_unit: str | None
    limits: tuple[LimitResult, ...]
    left_out: tuple[LeftOut, ...]
    cuts_without_rule: tuple[str, ...]
    against: tuple[str, ...]
    given: Mapping[str, str]
    assumptions: tuple[str, ...]
    cautions: tuple[str, ...]
    pattern: Pattern = field(repr=False)
    cap: LimitResult | None = None
    scope: tuple[str, ...] = ()

    _NOT_IN_JSON = ("pattern",)

    def to_dict(self) -> dict[str, Any]:
        """The result without its arrays, as data that `json.dumps` writes as strict JSON."""
        data = super().to_dict()
        return data | {
            "binding": self.binding and {"rule": self.binding.rule, "cut": self.binding.cut},
            "cap": self.cap and {name: data["cap"][name] for name in _OF_THE_CAP},
            "pattern": self.pattern.to_dict(),
        }

    def to_text(self, verbose: bool = False) -> str:
        """The text that the command prints: one screen or, with `verbose`, everything."""
        lines = [f"{self.verdict.upper()}: {self.pattern.name} against {', '.join(self.against)}"]
        lines += wrapped(headline(self))
        shown = self.limits if verbose else [worst_of(group) for group in _by_rule(self).values()]
        if shown:
            lines += ["", *_table(self, shown)]
        is_traces = isinstance(self.pattern, Traces)
        sections = {"Caution": list(self.cautions)}
        if is_traces and not verbose:
            sections = {limit.rule: detail_lines(limit) for limit in shown} | sections
        for title, section in (sections | (_details(self) if verbose else {})).items():
            if section:
                lines += ["", title, *wrapped(section, "  ")]
        if not verbose:
            assumed = counted(len(self.assumptions), "assumption")
            every = "span" if is_traces else "cut"
            lines += ["", f"--verbose adds every {every}, {assumed} and how the data was read."]
        return terminal_text(lines)

    def __str__(self) -> str:
        return self.to_text()


def in_order(result: CheckResult) -> list[LimitResult]:
    """The limits by rule, within the order in which their documents were asked for."""
    documents = [target.partition("/")[0] for target in result.against]
    return sorted(
        result.limits, key=lambda limit: (documents.index(limit.rule.partition("/")[0]), limit.rule)
    )


def _by_rule(result: CheckResult) -> dict[str, list[LimitResult]]:
    groups: dict[str, list[LimitResult]] = {}
    for limit in in_order(result):
        groups.setdefault(limit.rule, []).append(limit)
    return groups


def fitted(result: CheckResult, cells: Sequence[str]) -> list[str]:
    """LIMIT_HEADINGS or a row under them, without what a result for traces has no use for."""
    if not isinstance(result.pattern, Traces):
        return list(cells)
    kept = list(cells if result.cap else cells[:-1])
    return [kept[0], "trace", *kept[2:]] if cells is LIMIT_HEADINGS else kept


def _table(result: CheckResult, shown: Sequence[LimitResult]) -> list[str]:
    stated = {cut.name for cut in result.pattern.cuts if cut.frequency_hz}
    rows = [fitted(result, cells) for cells in (LIMIT_HEADINGS, *map(limit_cells, shown))]
    if len(shown) < len(result.limits):
        rows[0][1] = f"worst {rows[0][1]}"
    for row, limit in zip(rows[1:], shown, strict=True):
        row[1] = at_frequency(limit.cut, limit.frequency_hz if limit.cut in stated else None)
    return columns(rows, right={3, 4, 5})


def _details(result: CheckResult) -> dict[str, list[str]]:
    limited = (limit for limit in result.limits if limit.limited)
    extents = (f"{limit.rule}: {ranges_text(limit.limited, limit.axis_unit)}" for limit in limited)
    where, most = ("Ranges", _MOST_SPANS) if isinstance(result.pattern, Traces) else ("Angles", 4)
    return {
        "Incomplete": list(result.gaps[_MOST_GAPS:]),
        **{f"{limit.rule}, {limit.cut}": detail_lines(limit, most) for limit in result.limits},
        f"{where} with a limit": list(dict.fromkeys(extents)),
        "Left out": left_out_lines(result),
        "Assumed": list(result.assumptions),
        "Read as": reading_lines(result.pattern),
    }


def some_names(names: Iterable[str]) -> str:
    """The first few of many names, and how many more there are."""
    return first_few(list(names), _MOST_NAMES)


def headline(result: CheckResult) -> list[str]:
    """The sentences that follow the verdict."""
    return [*scope_lines(result), *_input_lines(result), *not_judged_lines(result)]


def scope_lines(result: CheckResult) -> list[str]:
    """Where the data falls short of the masks, and where the question was narrowed."""
    lines = [*result.scope, *(f"Incomplete: {gap}." for gap in result.gaps[:_MOST_GAPS])]
    if len(result.gaps) > _MOST_GAPS:
        lines.append(f"Incomplete in {counted(len(result.gaps) - _MOST_GAPS, 'more way')}.")
    if "angles" in result.given:
        lines.append(f"The verdict is only for {result.given['angles']} off the axis, as asked.")
    if isinstance(result.pattern, Antenna) and (narrowed := result.pattern.angles_deg):
        spans = ranges_text(tuple(dict.fromkeys(narrowed.values())))
        which = next(iter(narrowed)) if len(narrowed) == 1 else f"{len(narrowed)} cuts"
        lines.append(f"On {which}, the verdict is only for {spans} off the axis, as described.")
    return lines


def _input_lines(result: CheckResult) -> list[str]:
    lines = []
    if (binding := result.binding) and binding.headroom_db is not None:
        room = binding.headroom_db
        state = f"{excess_text(-room)} too high"
        if room >= -ROUNDING_DB:
            state = f"{floored(max(room, 0))} dB to spare"
        elif binding.verdict != FAIL:
            state = f"up to {state}"
        on = "" if isinstance(result.pattern, Traces) else f", on the cut {binding.cut}"
        lines.append(f"The limit that binds is {binding.rule}{on}: {state}.")
    if not (cap := result.cap):
        return lines
    what = "density" if cap.max_power is None else "power"
    if result.max_density is not None:
        passes = "passes" if result.complete else "the samples allow"
        return [*lines, f"The highest input {what} that {passes} is {highest_text(cap)}."]
    fixed = (limit for limit in result.limits if limit.max_density is None)
    failing = some_names(dict.fromkeys(limit.rule for limit in fixed if limit.verdict == FAIL))
    so_far = "" if result.complete else ", as far as the samples show"
    return [
        *lines,
        f"No input power mends {failing}.",
        f"The other limits allow an input {what} of {highest_text(cap)} ({cap.rule}){so_far}.",
    ]


def not_judged_lines(result: CheckResult) -> list[str]:
    """The rules that lack a cut, and the cuts that lack a rule."""
    unjudged = (skipped for skipped in result.left_out if skipped.needs_cut)
    lines = [f"Not judged: {skipped.rule} {skipped.reason}." for skipped in unjudged]
    if result.limits and result.cuts_without_rule:
        stated = {cut.name: cut.frequency_hz for cut in result.pattern.cuts}
        names = (at_frequency(name, stated[name]) for name in result.cuts_without_rule)
        lines.append(f"Not judged, since no rule applies: {some_names(names)}.")
    judged = {limit.rule.partition("/")[0] for limit in result.limits}
    idle = (skipped for skipped in result.left_out if skipped.rule.partition("/")[0] not in judged)
    reasons = _reason_lines(skipped for skipped in idle if not skipped.needs_cut)
    return lines + [f"{reason}." for reason in reasons if len(reasons) <= _MOST_NAMES]


def reading_lines(pattern: Pattern) -> list[str]:
    """How the pattern's file was read."""
    lines = [pattern.format, *pattern.notes]
    for cut in pattern.cuts:
        span = ranges_text(((cut.angles_deg[0], cut.angles_deg[-1]),))
        peak = f"peak {show_result(cut.levels.max())} {cut.unit}"
        lines.append(
            f"{at_frequency(cut.name, cut.frequency_hz)}: {cut.polarization}-polar, "
            f"{len(cut.levels)} samples from {span}, {peak}"
        )
    return [*lines, *map(trace_line, pattern.traces if isinstance(pattern, Traces) else ())]


def trace_line(trace: Trace) -> str:
    span = ranges_text(((trace.positions[0], trace.positions[-1]),), trace.axis_unit)
    parts = (
        f"{trace.name}: {len(trace.levels)} samples from {span}",
        f"peak {show_result(trace.levels.max())} {trace.unit}",
        trace.rbw_hz and f"resolution {hertz_text(trace.rbw_hz)}",
        trace.detector and f"{trace.detector} detector",
    )
    return ", ".join(part for part in parts if part)


def _reason_lines(left_out: Iterable[LeftOut]) -> list[str]:
    by_reason: dict[tuple[str, str], list[str]] = {}
    for skipped in left_out:
        document, _, name = skipped.rule.partition("/")
        by_reason.setdefault((document, skipped.reason), []).append(name)
    return [f"{doc}/{', '.join(names)}: {why}" for (doc, why), names in by_reason.items()]


def left_out_lines(result: CheckResult) -> list[str]:
    """The rules and cuts that were not judged. Rules with the same reason share a line."""
    lines = _reason_lines(result.left_out)
    if result.cuts_without_rule:
        lines.append(f"no rule for these cuts: {', '.join(result.cuts_without_rule)}")
    return lines


def wrapped(lines: Iterable[str], indent: str = "") -> list[str]:
    return [
        part
        for line in lines
        for part in textwrap.wrap(
            line,
            _WIDTH,
            initial_indent=indent,
            subsequent_indent=indent + "  ",
            break_on_hyphens=False,
            break_long_words=False,
        )
    ]
