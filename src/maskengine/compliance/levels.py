"""The core of a check: levels against a rule's limits, along whatever axis the rule has."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from maskengine.compliance.coverage import Flags, runs
from maskengine.compliance.limit_result import (
    DEGREES,
    ROUNDING_DB,
    LimitResult,
    Samples,
    Share,
    Span,
    verdict_of,
)
from maskengine.compliance.masks import Mask
from maskengine.compliance.options import Amount, Carrier
from maskengine.engine.rule import Rule
from maskengine.errors import InputError, quote
from maskengine.patterns.model import GAIN_UNIT, Floats
from maskengine.units import convert, parse_unit

# From margins to the rise in dB that still passes, and the use of each tolerance.
Tolerate = Callable[[Floats], tuple[float, tuple[Share, ...]]]


@dataclass(frozen=True, eq=False)
class UnderMask:
    """The samples of the cut or trace `name` under a mask, and the `gaps` in what they show.

    `curve` is the mask on a fine grid, and `limited` the ranges where it has values. `density` is
    the input behind the levels. Where the way of measuring may overstate a level, `best_margins_db`
    are the most that the true margins can be, and `doubt` says why.
    """

    mask: Mask
    name: str
    samples: Samples
    gaps: tuple[str, ...]
    curve: tuple[Floats, Floats]
    limited: tuple[tuple[float, float], ...]
    density: Amount | None = None
    best_margins_db: Floats | None = None
    doubt: str = ""


def judge_levels(
    found: UnderMask, tolerate: Tolerate | None, carrier: Carrier, notes: list[str]
) -> LimitResult:
    """The margins, the spans in excess and the verdict. With no `tolerate`, it is strict."""
    mask, rule, samples, density = found.mask, found.mask.rule, found.samples, found.density
    margins, gaps = samples.margins_db, found.gaps
    best = margins if found.best_margins_db is None else found.best_margins_db
    judged = int(np.count_nonzero(~np.isnan(margins)))
    worst = worst_at = room = None
    best_worst = best_room = 0.0
    shares: tuple[Share, ...] = ()
    if judged:
        worst, worst_at = worst_margin(samples.positions, margins)
        room, best_worst = worst, float(np.nanmin(best))
        best_room = best_worst
        if tolerate and mask.definition.tolerances:
            room, shares = tolerate(margins)
            best_room = room if best is margins else tolerate(best)[0]
        if room < -ROUNDING_DB <= best_room:
            gaps = *gaps, found.doubt
    amount, in_degrees = carrier.amount, mask.axis_unit == DEGREES
    power = amount if density and amount and amount.unit.kind == "power" else None
    is_over = worst is not None and worst < -ROUNDING_DB
    return LimitResult(
        rule=rule.id,
        cut=found.name,
        verdict=verdict_of(best_room, not gaps),
        complete=not gaps,
        worst_margin_db=worst,
        worst_angle_deg=worst_at if in_degrees else None,
        headroom_db=room,
        max_density=_raised(density, room),
        density_unit=density.unit.text if density else None,
        max_power=_raised(power, room),
        power_unit=power.unit.text if power else None,
        strict_verdict=verdict_of(best_worst, not (gaps or is_over)),
        strict_max_density=_raised(density, worst),
        excused_db=-worst if worst and is_over and (room or 0) >= -ROUNDING_DB else None,
        tolerances=shares,
        peaks=0,
        peaks_exceeding=0,
        spans=_spans(samples.positions, margins, best < -ROUNDING_DB, in_degrees),
        gaps=gaps,
        limited_deg=found.limited if in_degrees else (),
        samples_judged=judged,
        title=rule.title,
        ref=rule.ref,
        unit=rule.unit,
        fingerprint=rule.fingerprint,
        working="" if worst_at is None else _working(mask, worst_at, notes),
        samples=samples,
        mask=found.curve,
        axis=mask.axis,
        axis_unit=mask.axis_unit,
        worst_at=worst_at,
        limited=found.limited,
    )


def worst_margin(positions: Floats, margins_db: Floats) -> tuple[float, float]:
    """The least margin, and where it is. Of several alike, that is the one nearest to 0."""
    worst = float(np.nanmin(margins_db))
    tied = positions[margins_db <= worst + ROUNDING_DB]
    return worst, float(tied[np.abs(tied).argmin()])


def input_offset(
    rule: Rule, name: str, unit: str, carrier: Carrier, notes: list[str]
) -> tuple[float, Amount | None]:
    """What turns gains or e.i.r.p.s into the rule's unit, and the input density behind it."""
    target, amount = parse_unit(rule.unit), carrier.amount
    if target.kind == "gain":
        if unit != GAIN_UNIT:
            raise InputError(
                f"{rule.id} limits the gain, but {quote(name)} is e.i.r.p. in {unit}",
                hint="check a pattern of gains against it",
            )
        return convert(0.0, GAIN_UNIT, rule.unit), None
    if unit != GAIN_UNIT:
        source = Amount(0.0, parse_unit(unit))
    elif amount:
        source = amount
    else:
        raise InputError(
            f"{rule.id} limits the e.i.r.p.",
            hint='say what goes into the antenna: --density "-14 dBW/4kHz", '
            'or --power "10 dBW" --carrier-bandwidth "2 MHz"',
            options=["density", "power"],
        )
    level = carrier.level(source.value, source.unit, target, rule.id)
    widths = source.unit.bandwidth_hz or 0, target.bandwidth_hz or 0
    if carrier.bandwidth_hz is None and widths[0] != widths[1]:
        notes.append(
            f"{source.unit.text} is converted to {rule.unit} as for a flat carrier at least "
            f"{max(widths) / 1e3:g} kHz wide; give --carrier-bandwidth if it is narrower"
        )
    elif (carrier.bandwidth_hz or np.inf) < widths[1]:
        notes.append(f"the carrier is narrower than the bandwidth of {rule.unit}: all of it counts")
    if source is not amount:
        return level, None
    return level, source if source.unit.kind == "power density" else Amount(level, target)


def _raised(amount: Amount | None, decibels: float | None) -> float | None:
    return None if amount is None or decibels is None else amount.raised(decibels)


def _working(mask: Mask, position: float, notes: list[str]) -> str:
    """How the limit comes about at one position, clause by clause."""
    explanation = mask.rule.explain(**mask.inputs(position if mask.signed else abs(position)))
    if mask.asserted and explanation.assumed:
        conditions = "; ".join(explanation.assumed)
        notes.append(f"{mask.rule.id} is taken to apply, which assumes {conditions}")
    return str(explanation)


def _spans(
    positions: Floats, margins_db: Floats, certain: Flags, in_degrees: bool
) -> tuple[Span, ...]:
    over = margins_db < -ROUNDING_DB
    first, last = runs(over)
    if not first.size:
        return ()
    least = np.minimum.reduceat(np.where(over, margins_db, 0), first)
    members = np.flatnonzero(over)
    at_least = members[margins_db[members] == np.repeat(least, last - first + 1)]
    at = at_least[np.searchsorted(at_least, first)]
    places = [positions[index].tolist() for index in (first, last, at)]
    start, end, peak = places if in_degrees else [[None] * first.size] * 3
    sure = np.logical_or.reduceat(certain & over, first).tolist()
    return tuple(map(Span, start, end, (-least).tolist(), peak, *places, sure))
