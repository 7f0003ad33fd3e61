"""The plots of a check: each cut or trace with its masks, with the margins beneath."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase
from matplotlib.ticker import MaxNLocator

from maskengine.analysis.sampling import Approach
from maskengine.compliance import CheckResult, LimitResult
from maskengine.compliance.limit_result import OFF_AXIS, ROUNDING_DB
from maskengine.patterns import Traces
from maskengine.patterns.model import Floats
from maskengine.report import plot
from maskengine.report.compliance.content import Panel, panels
from maskengine.report.compliance.curves import (
    ANGLE_LABEL,
    EXCESS,
    MASK_COLOURS,
    axis_label,
    heights,
    level_label,
    levels_of,
    limit_label,
    mask_over,
    thinned,
    with_holes,
)

SIZE_INCHES = (10.0, 5.8)
_MOST_IN_ONE_PICTURE = 6
_NEAR_DEG, _WIDE_DEG, _STRETCH_DEG = 12.0, 90.0, 3.0
INKS = (*MASK_COLOURS, EXCESS, plot.COLOURS[0])
_MASK_DASHES = ("-", "--", "-.", ":")


def picture(results: Sequence[CheckResult], form: str) -> bytes:
    """A png or svg file with the cuts one above another."""
    drawn, undrawn = panels(results, _MOST_IN_ONE_PICTURE)
    footnote = f"{len(undrawn)} more cuts, with more to spare, are not drawn." if undrawn else ""
    return plot.figure_bytes(figure_of(drawn, footnote), form)


def figure_of(drawn: Sequence[Panel], footnote: str = "") -> Figure:
    """Plots that stand alone, and so carry their verdicts and cautions."""
    width, height = SIZE_INCHES
    figure = Figure(figsize=(width, height * len(drawn)), layout="constrained")
    parts = figure.subfigures(len(drawn), 1, squeeze=False)[:, 0]
    for part, panel in zip(parts, drawn, strict=True):
        result = panel.result
        notes = [*result.scope, *(f"Incomplete: {gap}." for gap in result.gaps[:2])]
        if unjudged := [skipped.rule for skipped in result.left_out if skipped.needs_cut]:
            notes.append(f"Not judged, for want of a cut: {', '.join(unjudged)}.")
        notes += [*result.cautions, footnote if part is parts[-1] else ""]
        part.legend(
            *_draw(part, panel, {}),
            loc="outside lower center",
            ncols=2,
            fontsize=8.5,
            frameon=False,
            title="\n".join(plot.literal(note, 150) for note in notes if note) or None,
            title_fontsize=8,
        )
        given = ", ".join(f"{name} = {value}" for name, value in result.given.items())
        names = (Path(name).name for name in result.pattern.name.split(", "))
        title = f"{panel.name}: {panel.verdict}"
        if not panel.name.startswith((result.pattern.name, Path(result.pattern.name).name)):
            title = f"{', '.join(names)}, {title}"
        if panel.verdict != result.verdict:
            title += f" (all together: {result.verdict})"
        part.suptitle(f"{plot.literal(title)}\n{plot.literal(given, 110)}".strip(), fontsize=11)
    return figure


def height_inches(panel: Panel) -> float:
    """The height that `draw_in` takes."""
    return 4.0 + 0.17 * (len(panel.limits) // 2 + 1)


def draw_in(figure: Figure, panel: Panel, top_inches: float, side_inches: float) -> None:
    """A cut's plots, this far from the top and the sides of a page.

    Their places are fixed, since working out a layout takes longer than drawing.
    """
    width, height = figure.get_size_inches()
    box = {
        "left": (side_inches + 0.6) / width,
        "right": 1 - (side_inches + 0.15) / width,
        "top": 1 - (top_inches + 0.25) / height,
        "bottom": 1 - (top_inches + 3.4) / height,
        "wspace": 0.9 / (width - 2 * side_inches),
        "hspace": 0.17,
    }
    entries = _draw(figure, panel, box)
    for axes in figure.axes:
        plotted = axes.get_position()
        axes.xaxis.set_label_coords(0.5, -0.26 / height / plotted.height)
        axes.yaxis.set_label_coords(-0.4 / width / plotted.width, 0.5)
    figure.legend(
        *entries,
        loc="upper center",
        bbox_to_anchor=(0.5, 1 - (top_inches + 3.82) / height),
        ncols=2,
        fontsize=7.5,
        frameon=False,
    )


def _draw(figure: FigureBase, panel: Panel, box: dict[str, float]) -> tuple[list[Any], list[str]]:
    """Draws a cut near the axis and over its whole range, and gives the entries of the legend."""
    cut, limits = panel.cut, panel.limits
    if not cut:
        return _draw_traces(figure, panel, box)
    levels = levels_of(panel)[0]
    angles = cut.angles_deg
    grid = figure.subplots(2, 2, sharex="col", sharey="row", height_ratios=(5, 2), gridspec_kw=box)
    for axes in grid.flat:
        axes.tick_params(labelsize=8.5, gridOn=True, grid_alpha=0.3)
    grid[0, 0].yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    whole = float(min(angles[0], 0)), float(max(angles[-1], angles[0] + 1, 0))
    reach = min(_NEAR_DEG + np.abs(angles).min(), max(map(abs, whole)))
    near = max(whole[0], -reach), min(whole[1], reach)
    uncovered = [span for limit in limits if not limit.complete for span in limit.limited_deg]
    if ends := [end for span in uncovered for end in span]:
        whole = min(whole[0], *ends, -max(ends) if whole[0] else 0), max(whole[1], *ends)
    for (top, bottom), span, title in zip(
        grid.T, (near, whole), ("Near the axis", "Whole range"), strict=True
    ):
        x, y = with_holes(cut, *thinned(angles, levels, span))
        top.plot(x, y, color=plot.COLOURS[0], linewidth=0.8)
        for index, limit in enumerate(limits):
            _draw_limit(top, bottom, limit, levels, span, index)
        bottom.axhline(0, color=EXCESS, linewidth=0.8)
        bottom.set_xlim(span)
        bottom.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 3, 4, 6, 10]))
        bottom.set_xlabel(ANGLE_LABEL)
        top.set_title(title, fontsize=10, y=1)
    if limits and whole[1] - whole[0] >= _WIDE_DEG:
        grid[1, 1].set_title(
            f"The worst margin in each {_STRETCH_DEG:g} deg", fontsize=8, pad=3, y=1
        )
    _set_heights(grid[0, 0], grid[1, 0], levels, limits)
    grid[0, 0].set_ylabel(plot.literal(level_label(panel)))
    grid[1, 0].set_ylabel("Margin (dB)")
    kind = f"{cut.polarization}-polar"
    labels = [
        cut.name if kind in cut.name.lower() else f"{cut.name} ({kind})",
        *map(limit_label, limits),
    ]
    lines = [grid[0, 0].lines[0], *(line for line in grid[0, 0].lines if line.get_gid())]
    return lines, [plot.literal(label, 75) for label in labels]


def _draw_traces(
    figure: FigureBase, panel: Panel, box: dict[str, float]
) -> tuple[list[Any], list[str]]:
    """Draws levels under one mask along its axis or, if no rule judged them, as they were read."""
    if not panel.limits:
        assert isinstance(panel.result.pattern, Traces)
        axes, traces = figure.subplots(gridspec_kw=box), panel.result.pattern.traces
        # Only traces in the units of the first can share its axes.
        units = traces[0].axis_unit, traces[0].unit
        shown = [trace for trace in traces if (trace.axis_unit, trace.unit) == units]
        for trace in shown:
            ends = trace.positions[0], trace.positions[-1]
            axes.plot(*thinned(trace.positions, trace.levels, ends), linewidth=0.8)
        axes.set(xlabel=plot.literal(units[0]), ylabel=plot.literal(units[1]))
        return list(axes.lines), [plot.literal(trace.name, 75) for trace in shown]
    (limit,) = panel.limits
    x, levels = limit.samples.positions, limit.samples.levels
    top, bottom = figure.subplots(2, 1, sharex=True, height_ratios=(5, 2), gridspec_kw=box)
    span = float(x[0]), float(x[-1])
    top.plot(*_shown(limit, levels, span), color=plot.COLOURS[0], linewidth=0.9)
    _draw_limit(top, bottom, limit, levels, span, 0)
    bottom.axhline(0, color=EXCESS, linewidth=0.8)
    short = 100 - x[x < 100] if limit.axis_unit == "%" else x[:0]
    if short.size and short.min() < 0.5 and span[1] <= 100:
        plot.spread_towards(bottom, Approach(100.0, float(short.min())), span)
    else:
        bottom.ticklabel_format(axis="x", useOffset=False)
    bottom.set_xlim(span)
    _set_heights(top, bottom, levels, panel.limits)
    for axes in (top, bottom):
        axes.tick_params(labelsize=8.5, gridOn=True, grid_alpha=0.3)
    bottom.set_xlabel(plot.literal(axis_label(limit)))
    top.set_ylabel(plot.literal(level_label(panel)))
    bottom.set_ylabel("Margin (dB)")
    return list(top.lines[:2]), [plot.literal(text, 75) for text in (limit.cut, limit_label(limit))]


def _draw_limit(
    top: Axes, bottom: Axes, limit: LimitResult, levels: Floats, span: tuple[float, float], n: int
) -> None:
    colour, dash = MASK_COLOURS[n % len(MASK_COLOURS)], _MASK_DASHES[n % len(_MASK_DASHES)]
    angles, margins = limit.samples.positions, limit.samples.margins_db
    phi, mask = mask_over(limit, levels)
    is_cut = limit.axis == OFF_AXIS
    curve = thinned(phi, mask, span) if is_cut else (phi, mask)
    top.plot(*curve, color=colour, linestyle=dash, linewidth=1.4, gid=f"mask{n}")
    least = _least(angles, margins, span) if is_cut else _shown(limit, margins, span)
    bottom.plot(*least, color=colour, linestyle=dash, linewidth=1)
    over = np.where(margins < -ROUNDING_DB, levels, np.nan)
    top.plot(*_shown(limit, over, span), color=EXCESS, linewidth=1.2, marker=".", markersize=2)
    if limit.worst_at is not None:
        at = np.nanargmin(np.where(angles == limit.worst_at, margins, np.nan))
        for axes, values in ((top, levels), (bottom, margins)):
            axes.plot(angles[at], values[at], "o", color=colour, fillstyle="none", markersize=7)


def _set_heights(top: Axes, bottom: Axes, levels: Floats, limits: Sequence[LimitResult]) -> None:
    for axes, ends in zip((top, bottom), heights(levels, limits), strict=True):
        axes.set_ylim(ends)


def _shown(limit: LimitResult, y: Floats, span: tuple[float, float]) -> tuple[Floats, Floats]:
    """The points to draw of values at a limit's samples. Of percentages, that is all of them."""
    x = limit.samples.positions
    return (x, y) if limit.axis_unit == "%" else thinned(x, y, span)


def _least(x: Floats, y: Floats, span: tuple[float, float]) -> tuple[Floats, Floats]:
    """Over a wide span, the lowest of each few degrees: every lobe and null would be a blur."""
    if span[1] - span[0] < _WIDE_DEG:
        return thinned(x, y, span)
    starts = np.flatnonzero(np.diff(x // _STRETCH_DEG, prepend=-np.inf))
    ends = np.append(starts[1:], len(x)) - 1
    return np.column_stack([x[starts], x[ends]]).ravel(), np.repeat(np.fmin.reduceat(y, starts), 2)
