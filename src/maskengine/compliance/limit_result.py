"""The result of one cut or trace against one rule, as data and in words.

A margin is the limit less the level, and so is good when positive.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from maskengine.patterns.description.antenna import frequency_text
from maskengine.patterns.model import Floats
from maskengine.text.layout import JsonResult, json_ready
from maskengine.units import parse_unit

PASS, FAIL, INCONCLUSIVE = "pass", "fail", "inconclusive"
# Rounding in the last digits of a sum must not turn a margin of 0 into a failure.
ROUNDING_DB = 1e-9
OFF_AXIS, DEGREES = "phi", "deg"
LIMIT_HEADINGS = ("rule", "cut", "verdict", "worst margin", "at", "highest input")


def verdict_of(headroom_db: float, complete: bool) -> str:
    return FAIL if headroom_db < -ROUNDING_DB else PASS if complete else INCONCLUSIVE


def worst_verdict(verdicts: Iterable[str]) -> str:
    """The verdict on several results together. With none at all, it is inconclusive."""
    found = set(verdicts)
    return FAIL if FAIL in found else PASS if found == {PASS} else INCONCLUSIVE


@dataclass(frozen=True)
class Span(JsonResult):
    """A run of neighbouring samples that all exceed the mask, and its largest excess.

    `start`, `end` and `at` are in the unit of the axis. Where that is degrees, the fields in `_deg`
    repeat them. The excess is not `certain` if the way of measuring could explain all of it.
    """

    from_deg: float | None
    to_deg: float | None
    excess_db: float
    at_deg: float | None
    start: float = math.nan
    end: float = math.nan
    at: float = math.nan
    certain: bool = True


@dataclass(frozen=True)
class Side(JsonResult):
    """The worst margin on the `lower` or the `upper` side of a channel's centre."""

    side: str
    worst_margin_db: float
    worst_at: float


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
    """Levels and limits in a rule's unit, along its axis. The limit of one not judged is NaN."""

    positions: Floats
    levels: Floats
    limits: Floats
    axis: str = OFF_AXIS

    @property
    def angles_deg(self) -> Floats:
        """The `positions` of a cut's samples."""
        return self.positions

    @property
    def margins_db(self) -> Floats:
        return self.limits - self.levels

    def to_dict(self) -> dict[str, Any]:
        """The arrays and the margins as lists for JSON. NaN becomes None."""
        along = "angles_deg" if self.axis == OFF_AXIS else "positions"
        arrays = {"levels": self.levels, "limits": self.limits, "margins_db": self.margins_db}
        return dict(json_ready({along: self.positions, **arrays}))


@dataclass(frozen=True, eq=False)
class LimitResult(JsonResult):
    """The result for one cut or trace against one rule. A figure that does not exist is None.

    `headroom_db` is how far every level may rise, with the tolerances in force. The worst margin
    and the spans are to the mask itself. `gaps` say why the result is not `complete`.
    `frequency_hz` is the frequency at which the cut was judged. `worst_at` and `limited` are
    along the rule's `axis`, in `axis_unit`; where that is degrees, `worst_angle_deg` and
    `limited_deg` repeat them. An end of `limited` is infinite where the mask has none.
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
    frequency_hz: float | None = None
    axis: str = OFF_AXIS
    axis_unit: str = DEGREES
    worst_at: float | None = None
    limited: tuple[tuple[float, float], ...] = ()
    sides: tuple[Side, ...] = ()
    reference_bandwidth_hz: float | None = None

    _NOT_IN_JSON = ("samples", "mask")


def worst_of(limits: Iterable[LimitResult]) -> LimitResult:
    """The result with the worst verdict and, among those, the least to spare."""

    def rank(limit: LimitResult) -> tuple[int, float]:
        room = math.inf if limit.headroom_db is None else limit.headroom_db
        return (FAIL, INCONCLUSIVE, PASS).index(limit.verdict), room

    return min(limits, key=rank)


def floored(value: float) -> str:
    """Rounded down, so that a density that is shown passes, and a failure never shows as 0.00."""
    if math.isfinite(value):
        value = math.floor((value + ROUNDING_DB / 2) * 100) / 100
    return f"{value:z.2f}"


def margin_text(value: float | None) -> str:
    """Rounded down, like the room to spare and the highest input that stand beside it."""
    if value is None:
        return "-"
    shown = floored(value if value < -ROUNDING_DB else max(value, 0))
    return f"{'' if shown.startswith('-') else '+'}{shown} dB"


def excess_text(excess_db: float) -> str:
    """Rounded up, so that a level lowered by this much passes."""
    return f"{floored(-excess_db).lstrip('-')} dB"


def amount_text(value: float | None, unit: str | None) -> str:
    if value is None or unit is None:
        return "-"
    if not math.isfinite(value):
        return "any" if value > 0 else "none"
    if parse_unit(unit).decibel or value <= 0:
        return f"{floored(value)} {unit}"
    step = 10.0 ** (math.floor(math.log10(value)) - 3)
    return f"{math.floor(value / step * (1 + 1e-12)) * step:.4g} {unit}"


def highest_text(limit: LimitResult) -> str:
    """The highest input, as the power or the density that the user gave."""
    if limit.max_power is not None:
        return amount_text(limit.max_power, limit.power_unit)
    return amount_text(limit.max_density, limit.density_unit)


def verdict_text(limit: LimitResult) -> str:
    return limit.verdict + (" by tolerance" if limit.excused_db and limit.complete else "")


def at_frequency(name: str, hertz: float | None) -> str:
    """The name of a cut, with the frequency at which it was judged unless the name has it."""
    frequency = frequency_text(hertz) if hertz else ""
    return name if f" {frequency}" in f" {name}" else f"{name} at {frequency}"


def position_text(position: float, unit: str, with_unit: bool = True) -> str:
    """A place on an axis. A frequency or a percentage needs more digits than an angle."""
    number = f"{position:z.{5 if unit == DEGREES else 10}g}"
    return f"{number} {unit}".strip() if with_unit else number


def hertz_text(hertz: float) -> str:
    power = min(max(int(math.log10(hertz) // 3), 0), 3) if hertz > 0 else 0
    return f"{hertz / 1000**power:.10g} {('', 'k', 'M', 'G')[power]}Hz"


def side_lines(limit: LimitResult) -> list[str]:
    return [
        f"{side.side} side: {margin_text(side.worst_margin_db)} at "
        f"{position_text(side.worst_at, limit.axis_unit)}"
        for side in limit.sides
    ]


def limit_cells(limit: LimitResult) -> list[str]:
    """A row under LIMIT_HEADINGS."""
    at = "-" if limit.worst_at is None else position_text(limit.worst_at, limit.axis_unit)
    margin = margin_text(limit.worst_margin_db)
    return [limit.rule, limit.cut, verdict_text(limit), margin, at, highest_text(limit)]


def _share_text(share: Share, unit: str) -> str:
    side = "" if share.side == "both" else f" on the {share.side} side"
    what = "side-lobe peaks" if share.kind == "peaks" else unit
    text = f"{share.used:.6g} of {share.total:.6g} {what}{side} exceed, and {share.allowed:.6g} may"
    if share.max_excess_db is not None:
        text += f", by up to {share.max_excess_db:g} dB"
    if share.spillover_db is not None:
        text += f"; spillover by up to {share.spillover_db:g} dB"
    return f"{share.ref}: {text}"


def tolerance_lines(limit: LimitResult) -> list[str]:
    lines = [_share_text(share, limit.axis_unit) for share in limit.tolerances]
    if lines:
        if limit.verdict == FAIL and all(share.used <= share.allowed for share in limit.tolerances):
            lines.append("it fails on an excess that no tolerance covers, by its angle or its size")
        strict = f"with no tolerance: {limit.strict_verdict}"
        if limit.strict_max_density is not None:
            highest = amount_text(limit.strict_max_density, limit.density_unit)
            strict += f", and at most {highest}"
        if limit.excused_db:
            strict += f"; the largest excess excused is {excess_text(limit.excused_db)}"
        lines.append(strict)
    return lines


def detail_lines(limit: LimitResult, most_spans: int = 4) -> list[str]:
    """The margin on each side, the use of each tolerance, and the worst spans in excess."""
    lines, unit = [*side_lines(limit), *tolerance_lines(limit)], limit.axis_unit
    worst = sorted(limit.spans, key=lambda span: -span.excess_db)[:most_spans]
    lines += [
        f"over the mask from {position_text(span.start, unit, False)} to "
        f"{position_text(span.end, unit)}, by up to {excess_text(span.excess_db)}"
        + ("" if span.certain else ", which the measurement leaves in doubt")
        for span in worst
    ]
    if len(limit.spans) > len(worst):
        lines.append(f"and by less in {len(limit.spans) - len(worst)} more spans")
    return lines


def ranges_text(spans: Sequence[tuple[float, float]], unit: str = DEGREES) -> str:
    def number(end: float) -> str:
        return f"{end:z.{6 if unit == DEGREES else 10}g}"

    def one(first: float, last: float, unit: str) -> str:
        if math.isinf(first) and math.isinf(last):
            return "one end of the axis to the other"
        if math.isinf(first):
            return f"{number(last)}{unit} downwards"
        if math.isinf(last):
            return f"{number(first)}{unit} upwards"
        return f"{number(first)} to {number(last)}{unit}"

    *others, final = spans[:4]
    suffix = f" {unit}".rstrip()
    shown = ", ".join(
        [*(one(a, b, suffix * math.isinf(b - a)) for a, b in others), one(*final, suffix)]
    )
    return shown + (f" and {len(spans) - 4} more ranges" if len(spans) > 4 else "")
