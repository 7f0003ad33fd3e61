"""What a check found, as data and in words for the terminal and for pages.

A margin is the limit less the level, and so is good when positive.
"""

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from maskengine.patterns.model import Floats, Pattern
from maskengine.text.layout import JsonResult, columns, json_ready
from maskengine.text.numbers import show_result
from maskengine.units import parse_unit

PASS, FAIL, INCONCLUSIVE = "pass", "fail", "inconclusive"
# Rounding in the last digits of a sum must not turn a margin of 0 into a failure.
ROUNDING_DB = 1e-9
LIMIT_HEADINGS = ("rule", "cut", "verdict", "worst margin", "at", "highest input")
SUMMARY_HEADINGS = ("file", "verdict", "limit that binds", "cut", "worst margin", "highest input")
_WIDTH = 100
_SPANS_SHOWN = 4


def verdict_of(headroom_db: float, complete: bool) -> str:
    return FAIL if headroom_db < -ROUNDING_DB else PASS if complete else INCONCLUSIVE


def worst_verdict(verdicts: Iterable[str]) -> str:
    """The verdict on several results together. With none at all, it is inconclusive."""
    found = set(verdicts)
    return FAIL if FAIL in found else PASS if found == {PASS} else INCONCLUSIVE


@dataclass(frozen=True)
class Span(JsonResult):
    """A run of neighbouring samples that all exceed the mask, and its largest excess."""

    from_deg: float
    to_deg: float
    excess_db: float
    at_deg: float


@dataclass(frozen=True)
class Share(JsonResult):
    """How much of one tolerance is used: a count of `peaks`, or degrees of `angles`.

    `side` is both, positive or negative. `max_excess_db` is None where there is no cap.
    """

    ref: str
    kind: str
    side: str
    used: float
    allowed: float
    total: float
    max_excess_db: float | None
    spillover_db: float | None


@dataclass(frozen=True, eq=False)
class Samples:
    """A cut's levels and limits in the rule's unit. The limit of a sample not judged is NaN."""

    angles_deg: Floats
    levels: Floats
    limits: Floats

    @property
    def margins_db(self) -> Floats:
        return self.limits - self.levels

    def to_dict(self) -> dict[str, Any]:
        """The arrays and the margins as lists for JSON. NaN becomes None."""
        return dict(json_ready({**vars(self), "margins_db": self.margins_db}))


@dataclass(frozen=True, eq=False)
class LimitResult(JsonResult):
    """The result for one cut against one rule. A figure that does not exist is None.

    `headroom_db` is how far every level may rise, with the tolerances in force. The worst margin
    and the spans are to the mask itself. `gaps` say why the result is not `complete`.
    """

    rule: str
    cut: str
    verdict: str
    complete: bool
    worst_margin_db: float | None
    worst_angle_deg: float | None
    headroom_db: float | None
    max_density: float | None
    density_unit: str | None
    max_power: float | None
    power_unit: str | None
    strict_verdict: str
    strict_max_density: float | None
    excused_db: float | None
    tolerances: tuple[Share, ...]
    peaks: int
    peaks_exceeding: int
    spans: tuple[Span, ...]
    gaps: tuple[str, ...]
    limited_deg: tuple[tuple[float, float], ...]
    samples_judged: int
    title: str
    ref: str
    unit: str
    fingerprint: str
    working: str
    samples: Samples = field(repr=False)
    mask: tuple[Floats, Floats] = field(repr=False)

    _NOT_IN_JSON = ("samples", "mask")


@dataclass(frozen=True)
class LeftOut(JsonResult):
    """A rule that judged no cut. With `needs_cut`, it is in force for a cut that is missing."""

    rule: str
    reason: str
    needs_cut: bool = False


@dataclass(frozen=True, eq=False)
class CheckResult(JsonResult):
    """The result for one pattern against every limit in force.

    `binding` is the limit that fails by most or, if none fails, the one that caps the power.
    `max_density` and `max_power` pass every limit; they are None when no power would.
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

    _NOT_IN_JSON = ("pattern",)

    def to_dict(self) -> dict[str, Any]:
        """The result without its arrays, as data that `json.dumps` writes as strict JSON."""
        binding = self.binding and {"rule": self.binding.rule, "cut": self.binding.cut}
        return super().to_dict() | {"binding": binding, "pattern": self.pattern.to_dict()}

    def __str__(self) -> str:
        """The text that the command prints."""
        lines = [f"{self.verdict.upper()}: {self.pattern.name} against {', '.join(self.against)}"]
        lines += _wrapped(headline(self))
        if self.limits:
            table = [LIMIT_HEADINGS, *map(limit_cells, self.limits)]
            lines += ["", *columns(table, right={3, 4, 5})]
        sections = {f"{limit.rule}, {limit.cut}": _details(limit) for limit in self.limits}
        limited = (limit for limit in self.limits if limit.limited_deg)
        extents = (f"{limit.rule}: {ranges_text(limit.limited_deg)}" for limit in limited)
        sections |= {
            "Caution": list(self.cautions),
            "Angles with a limit": list(dict.fromkeys(extents)),
            "Left out": left_out_lines(self),
            "Assumed": list(self.assumptions),
            "Read as": reading_lines(self),
        }
        for title, section in sections.items():
            if section:
                lines += ["", title, *_wrapped(section, "  ")]
        return "\n".join(lines)


def summary_data(results: Sequence[CheckResult]) -> dict[str, Any]:
    """Several results as one, with every limit in one list and each result in full."""
    files = [result.to_dict() for result in results]
    return {
        "verdict": worst_verdict(result.verdict for result in results),
        "complete": all(result.complete for result in results),
        "limits": [
            {"file": file["pattern"]["name"], **limit} for file in files for limit in file["limits"]
        ],
        "files": files,
    }


def _floored(value: float) -> str:
    """Rounded down, so that a density that is shown passes, and a failure never shows as 0.00."""
    if math.isfinite(value):
        value = math.floor((value + ROUNDING_DB / 2) * 100) / 100
    return f"{value:z.2f}"


def _margin_text(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{min(value, -0.01) if value < -ROUNDING_DB else value:+z.2f} dB"


def amount_text(value: float | None, unit: str | None) -> str:
    if value is None or unit is None:
        return "-"
    if not math.isfinite(value):
        return "any" if value > 0 else "none"
    if parse_unit(unit).decibel or value <= 0:
        return f"{_floored(value)} {unit}"
    step = 10.0 ** (math.floor(math.log10(value)) - 3)
    return f"{math.floor(value / step * (1 + 1e-12)) * step:.4g} {unit}"


def _highest_text(result: CheckResult | LimitResult) -> str:
    if result.max_power is not None:
        return amount_text(result.max_power, result.power_unit)
    return amount_text(result.max_density, result.density_unit)


def limit_cells(limit: LimitResult) -> list[str]:
    """A row under LIMIT_HEADINGS."""
    angle = "-" if limit.worst_angle_deg is None else f"{limit.worst_angle_deg:.5g} deg"
    verdict = limit.verdict + (" by tolerance" if limit.excused_db and limit.complete else "")
    margin = _margin_text(limit.worst_margin_db)
    return [limit.rule, limit.cut, verdict, margin, angle, _highest_text(limit)]


def headline(result: CheckResult) -> list[str]:
    """The sentences that follow the verdict."""
    lines = [f"Incomplete: {gap}." for gap in result.gaps[:6]]
    if len(result.gaps) > 6:
        lines.append(f"Incomplete in {len(result.gaps) - 6} more ways.")
    if "angles" in result.given:
        lines.append(f"The verdict is only for {result.given['angles']} off the axis, as asked.")
    if (binding := result.binding) and binding.headroom_db is not None:
        room = binding.headroom_db
        state = f"{_floored(room).lstrip('-')} dB too high"
        state = state if binding.verdict == FAIL else f"{_floored(max(room, 0))} dB to spare"
        lines.append(f"The limit that binds is {binding.rule}, on the cut {binding.cut}: {state}.")
    if result.max_density is not None:
        what = "density" if result.max_power is None else "power"
        passes = "passes" if result.complete else "the samples allow"
        lines.append(f"The highest input {what} that {passes} is {_highest_text(result)}.")
    elif result.verdict == FAIL and any(limit.density_unit for limit in result.limits):
        lines.append("No input power passes, since a limit fails that does not depend on it.")
    unjudged = (skipped for skipped in result.left_out if skipped.needs_cut)
    return lines + [f"Not judged: {skipped.rule} {skipped.reason}." for skipped in unjudged]


def _share_text(share: Share) -> str:
    side = "" if share.side == "both" else f" on the {share.side} side"
    what = "side-lobe peaks" if share.kind == "peaks" else "deg"
    text = f"{share.used:.6g} of {share.total:.6g} {what}{side} exceed, and {share.allowed:.6g} may"
    if share.max_excess_db is not None:
        text += f", by up to {share.max_excess_db:g} dB"
    if share.spillover_db is not None:
        text += f"; spillover by up to {share.spillover_db:g} dB"
    return f"{share.ref}: {text}"


def tolerance_lines(limit: LimitResult) -> list[str]:
    lines = [_share_text(share) for share in limit.tolerances]
    if lines:
        if limit.verdict == FAIL and all(share.used <= share.allowed for share in limit.tolerances):
            lines.append("it fails on an excess that no tolerance covers, by its angle or its size")
        strict = f"with no tolerance: {limit.strict_verdict}"
        if limit.strict_max_density is not None:
            highest = amount_text(limit.strict_max_density, limit.density_unit)
            strict += f", and at most {highest}"
        if limit.excused_db:
            strict += f"; the largest excess excused is {show_result(limit.excused_db)} dB"
        lines.append(strict)
    return lines


def _details(limit: LimitResult) -> list[str]:
    lines = tolerance_lines(limit)
    worst = sorted(limit.spans, key=lambda span: -span.excess_db)[:_SPANS_SHOWN]
    lines += [
        f"over the mask from {span.from_deg:.5g} to {span.to_deg:.5g} deg, "
        f"by up to {show_result(span.excess_db)} dB"
        for span in worst
    ]
    if len(limit.spans) > len(worst):
        lines.append(f"and by less in {len(limit.spans) - len(worst)} more spans")
    return lines


def reading_lines(result: CheckResult) -> list[str]:
    """How the pattern's file was read."""
    pattern = result.pattern
    lines = [pattern.format, *pattern.notes]
    for cut in pattern.cuts:
        span = ranges_text(((cut.angles_deg[0], cut.angles_deg[-1]),))
        lines.append(
            f"{cut.name}: {cut.polarization}-polar, {len(cut.levels)} samples from {span}, "
            f"peak {show_result(cut.levels.max())} {cut.unit}"
        )
    return lines


def left_out_lines(result: CheckResult) -> list[str]:
    """The rules and cuts that were not judged. Rules with the same reason share a line."""
    by_reason: dict[tuple[str, str], list[str]] = {}
    for skipped in result.left_out:
        document, _, name = skipped.rule.partition("/")
        by_reason.setdefault((document, skipped.reason), []).append(name)
    lines = [f"{doc}/{', '.join(names)}: {why}" for (doc, why), names in by_reason.items()]
    if result.cuts_without_rule:
        lines.append(f"no rule for these cuts: {', '.join(result.cuts_without_rule)}")
    return lines


def _wrapped(lines: Iterable[str], indent: str = "") -> list[str]:
    return [
        textwrap.fill(
            line,
            _WIDTH,
            initial_indent=indent,
            subsequent_indent=indent + "  ",
            break_on_hyphens=False,
            break_long_words=False,
        )
        for line in lines
    ]


def summary_cells(result: CheckResult) -> list[str]:
    """A row under SUMMARY_HEADINGS."""
    binding = result.binding
    cells = [binding.rule, binding.cut] if binding else ["-", "-"]
    margin = _margin_text(binding.worst_margin_db if binding else None)
    return [result.pattern.name, result.verdict, *cells, margin, _highest_text(result)]


def summary_text(results: Sequence[CheckResult]) -> str:
    verdict = worst_verdict(result.verdict for result in results)
    table = columns([SUMMARY_HEADINGS, *map(summary_cells, results)], right={4, 5})
    return "\n".join([f"{verdict.upper()}: {len(results)} files", *table])


def ranges_text(spans: tuple[tuple[float, float], ...]) -> str:
    shown = ", ".join(f"{first:g} to {last:g}" for first, last in spans[:4])
    return f"{shown} deg" + (f" and {len(spans) - 4} more ranges" if len(spans) > 4 else "")
