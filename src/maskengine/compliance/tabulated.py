"""Judging a table of levels along a rule's own axis, such as a flux density by elevation."""

import re
from dataclasses import replace

import numpy as np

from maskengine.analysis.sampling import beside
from maskengine.compliance.conclusion import Findings
from maskengine.compliance.coverage import STEP_SLACK
from maskengine.compliance.extent import Extent, find_extent
from maskengine.compliance.levels import UnderMask, input_offset, judge_levels
from maskengine.compliance.limit_result import (
    ROUNDING_DB,
    LimitResult,
    Samples,
    position_text,
    ranges_text,
)
from maskengine.compliance.masks import Mask
from maskengine.compliance.options import Amount, Carrier
from maskengine.compliance.trace_options import TraceQuestion
from maskengine.errors import InputError, quote
from maskengine.patterns import Trace
from maskengine.patterns.headings import without_unit
from maskengine.patterns.model import FLOOR_DB, GAIN_UNIT, Floats, words
from maskengine.patterns.traces.wording import axis_named
from maskengine.units import convert, linear_map, parse_unit

# A step is wide beyond this share of the range, and a hole if it is so many usual steps as well.
_WIDE_SHARE, _HOLE_STEPS = 0.1, 20
_WORTH_SAYING_DB = 1.0
_RADIATED = ("gain", "power", "power density")


def judge_table(
    mask: Mask, trace: Trace, question: TraceQuestion, found: Findings
) -> LimitResult | str:
    """The result or, when the rule has no limit for these inputs, the reason."""
    if reason := mask.out_of_scope():
        return reason
    mask, x = replace(mask, signed=True), _positions(mask, trace, found)
    span = question.span_in(mask.axis_unit)
    extent = find_extent(mask, (x[0], x[-1]), span)
    if isinstance(extent, str):
        return extent
    levels, density = _levels(mask, trace, question.carrier, found)
    levels, is_distribution = levels + question.level_offset_db, _is_time_share(mask)
    if is_distribution:
        x, levels, is_distribution = _as_distribution(extent, trace, x, levels, found)
        extent = find_extent(mask, (x[0], x[-1]), span)
        assert isinstance(extent, Extent)
    samples = Samples(x, levels, extent.limits(x), mask.axis)
    if is_distribution:
        gaps = _distribution_gaps(extent, samples)
        found.cautions += [] if gaps else _distribution_cautions(extent, samples)
    else:
        gaps = extent.missing([(x[0], x[-1])], to_last_edge=True)
        gaps += _between_samples(extent, samples, question.max_step_in(mask.axis_unit), found)
        if extent.is_open:
            given = ranges_text(((x[0], x[-1]),), mask.axis_unit)
            found.scope.append(
                f"The verdict is only for the span given, {given}: the mask has no outer end."
            )
    if not gaps and np.isnan(samples.limits).all():
        gaps.append(f"no sample lies where {mask.rule.id} has a limit")
    if unjudged := int(np.isnan(samples.limits).sum()):
        found.notes.append(f"{mask.rule.id} has no limit at {unjudged} samples of {trace.name}")
    under = UnderMask(mask, trace.name, samples, tuple(gaps), extent.curve, extent.limited, density)
    tolerate = None if question.strict else extent.tolerate(x, not gaps)
    return judge_levels(under, tolerate, question.carrier, found.notes)


def _positions(mask: Mask, trace: Trace, found: Findings) -> Floats:
    """The trace's positions in the unit of the rule's axis."""
    said, wanted, unit = axis_named(trace.heading), axis_named(mask.axis), mask.axis_unit
    place = f"{trace.file}: the column {quote(trace.heading)}" if trace.heading else trace.file
    if said and wanted and said != wanted:
        raise InputError(
            f"{place} is not the {mask.axis} that {mask.rule.id} runs along",
            hint="give a table along that or, if this is one, name the column with --axis-column",
            options=["axis_column"],
        )
    own_words = set(words(without_unit(trace.heading))) - {"angle", *words(mask.axis), unit}
    if wanted and not said and own_words:
        found.cautions.append(f"The column {quote(trace.heading)} is taken as the {mask.axis}.")
    if not trace.axis_unit:
        if unit not in ("deg", "%", "") or (unit == "%" and trace.positions[-1] <= 1):
            hint = f"write it in the heading, or give it as in --axis-unit {unit}"
            raise InputError(
                f"{place}: the {mask.axis} has no unit", hint=hint, options=["axis_unit"]
            )
        if unit:
            found.notes.append(f"the {mask.axis} of {trace.name} is taken to be in {unit}")
        return trace.positions
    if not linear_map(trace.axis_unit, unit):
        problem = f"is in {trace.axis_unit}, but {mask.rule.id} runs along {mask.axis} in {unit}"
        raise InputError(f"{place} {problem}", hint="give a table along that")
    positions: Floats = np.round(convert(trace.positions, trace.axis_unit, unit), 12)
    return positions


def _levels(
    mask: Mask, trace: Trace, carrier: Carrier, found: Findings
) -> tuple[Floats, Amount | None]:
    """The trace's levels in the rule's unit, and the input density behind them."""
    rule, source, target = mask.rule, parse_unit(trace.unit), parse_unit(mask.rule.unit)
    levels, unit = trace.levels, trace.unit
    if carrier.amount and source.kind != "gain":
        problem = f"the levels are in {unit}, which includes the input"
        raise InputError(
            f"{trace.file}: {problem}",
            hint="leave out --density and --power",
            options=["density", "power"],
        )
    if source.kind in _RADIATED and target.kind in _RADIATED:
        if source.kind == "gain":
            levels, unit = convert(levels, unit, GAIN_UNIT), GAIN_UNIT
        elif not source.decibel:
            unit = f"dBW/{source.bandwidth_hz:g}Hz" if source.bandwidth_hz else "dBW"
            levels = np.maximum(convert(levels, trace.unit, unit), FLOOR_DB)
        offset_db, density = input_offset(rule, trace.name, unit, carrier, found.notes)
        return levels + offset_db, density
    if source.kind != target.kind:
        raise InputError(
            f"{trace.file}: {trace.name} is a {source.kind} ({unit}), but {rule.id} limits a "
            f"{target.kind} ({rule.unit})",
            hint=f"write the whole unit in the heading, as in ({rule.unit})",
        )
    levels = np.maximum(convert(levels, unit, rule.unit), FLOOR_DB)
    if source.bandwidth_hz and target.bandwidth_hz and source.bandwidth_hz != target.bandwidth_hz:
        if width := carrier.bandwidth_hz:
            held, counted = (
                min(width / size, 1) for size in (source.bandwidth_hz, target.bandwidth_hz)
            )
            return levels + 10 * np.log10(counted / held), None
        found.cautions.append(
            f"{unit} is converted to {rule.unit} as for a flat spectrum. Give --carrier-bandwidth "
            "if the carrier is narrower than either."
        )
    return levels, None


def _between_samples(
    extent: Extent, samples: Samples, max_step: float | None, found: Findings
) -> list[str]:
    """Why the samples do not show what lies between them: holes, wide steps and the mask's dips."""
    x, unit, gaps = samples.positions, extent.mask.axis_unit, []
    steps, limited = np.diff(x), extent.touches(x[:-1], x[1:])
    wide = limited & (steps > _WIDE_SHARE * (x[-1] - x[0]) * STEP_SLACK)
    coarse = wide & (steps > _HOLE_STEPS * np.median(steps[steps > 0]))
    if max_step:
        coarse = limited & (steps > max_step * STEP_SLACK)
    if coarse.any():
        where = ranges_text(list(zip(x[:-1][coarse], x[1:][coarse], strict=True)), unit)
        gaps.append(f"there are no samples from {where}; add some, or allow it with --max-step")
    elif wide.any() and not max_step:
        found.cautions.append(
            f"The samples are up to {position_text(steps[wide].max(), unit)} apart, and are taken "
            "to be joined by straight lines."
        )
    grid, limits = extent.curve
    inside = (grid > x[0]) & (grid < x[-1])
    grid, limits = grid[inside], limits[inside]
    after = np.searchsorted(x, grid)
    # Beside a sample, or beside one that exceeds, the line adds nothing to what that sample says.
    margins, (below, above) = samples.margins_db, beside(grid)
    is_new = (above + (above - grid) < x[after]) & (below - (grid - below) > x[after - 1])
    is_new &= ~((margins[after] < -ROUNDING_DB) | (margins[after - 1] < -ROUNDING_DB))
    excess = np.where(is_new, np.interp(grid, x, samples.levels) - limits, np.nan)
    # A table of a curve's own values, to two decimals, is not over it between its rows.
    if (excess > 0.01).any():
        at = position_text(grid[np.nanargmax(excess)], unit)
        gaps.append(
            f"a straight line between two samples is {np.nanmax(excess):.2f} dB over "
            f"{extent.mask.rule.id} at {at}; add a sample there"
        )
    return gaps


def _is_time_share(mask: Mask) -> bool:
    declared = mask.definition.inputs[mask.axis]
    about = f"{declared.name} {declared.about}".lower()
    is_time = "time" in about or "flux" in parse_unit(mask.rule.unit).kind
    return is_time and linear_map(declared.unit, "%") == (1, 0)


def _as_distribution(
    extent: Extent, trace: Trace, x: Floats, levels: Floats, found: Findings
) -> tuple[Floats, Floats, bool]:
    """The samples by the rule's own percentage, and whether they are a distribution that rises.

    Levels rise with the percentage of time for which they are not exceeded, and fall with that for
    which they are. So the slopes of the table and of the limit tell whether they mean the same.
    """
    if x[0] < 0 or x[-1] > 100:
        problem = f"a percentage of time cannot be {x[0] if x[0] < 0 else x[-1]:g}"
        raise InputError(f"{trace.file}: {problem}", hint="correct it")
    limits = extent.curve[1][~np.isnan(extent.curve[1])]
    limit_rises = bool(limits[-1] >= limits[0])
    rising, falling = np.lexsort((levels, x)), np.lexsort((-levels, x))
    rises = bool((np.diff(levels[rising]) >= 0).all())
    falls = bool((np.diff(levels[falling]) <= 0).all())
    is_sorted = rises or falls
    if rises == falls:
        heading = trace.heading.lower()
        is_exceeded = re.search("exceed|ccdf", heading) and not re.search(r"not|non", heading)
        rises = not is_exceeded if is_sorted or is_exceeded else bool(levels[-1] >= levels[0])
    if rises != limit_rises:
        x = np.round(100 - x, 12)
        found.cautions.append(
            f"The percentage of {trace.name} is read as the time for which a level is "
            f"{'not ' * bool(rises)}exceeded, and is taken from 100 to match the rule's."
        )
    if not is_sorted:
        found.cautions.append(
            f"The levels of {trace.name} both rise and fall with the percentage of time, which no "
            "distribution does."
        )
    order = np.lexsort((levels if limit_rises else -levels, x))
    return x[order], levels[order], bool(is_sorted and limit_rises)


def _distribution_gaps(extent: Extent, samples: Samples) -> list[str]:
    """What a rising distribution leaves open. Below a sample, no level is higher than it."""
    x, (low, high) = samples.positions, (extent.limited[0][0], extent.limited[-1][1])
    start, end = max(low, 0.0), min(high, 100.0)
    rule, gaps = extent.mask.rule.id, []
    if x[-1] < end:
        where = ranges_text(((max(x[-1], start), end),), "%")
        gaps.append(f"{rule} holds from {where}, where there is no data")
    points = np.setdiff1d([start, *extent.edges, end], x)
    points = points[points < x[-1]]
    following = np.searchsorted(x, points)
    is_open = samples.levels[following] > extent.limits(points) + ROUNDING_DB
    if (is_open := is_open & ~(samples.margins_db[following] < -ROUNDING_DB)).any():
        listed = ", ".join(f"{point:.10g}" for point in points[is_open][:6])
        gaps.append(
            f"{rule} has a point at {listed} %, where there is no sample and the next one is over "
            "it; add the level there"
        )
    return gaps


def _distribution_cautions(extent: Extent, samples: Samples) -> list[str]:
    """A caution where a level between two samples that pass may be well over a sloping limit."""
    x, (grid, limits) = samples.positions, extent.curve
    between = (grid < x[-1]) & ~np.isin(grid, x)
    grid, limits = grid[between], limits[between]
    following = np.searchsorted(x, grid)
    excess = np.nan_to_num(samples.levels[following] - limits)
    if (samples.margins_db < -ROUNDING_DB).any() or not (excess > _WORTH_SAYING_DB).any():
        return []
    return [
        f"Below the sample at {x[following[excess.argmax()]]:.10g} %, the level could be up to "
        f"{excess.max():.1f} dB over {extent.mask.rule.id}. Add samples there to rule that out."
    ]
