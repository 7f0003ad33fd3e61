"""The plots of a check, alone or in a page: each cut over its masks, with the margins beneath."""

import io
import math
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure, FigureBase
from matplotlib.ticker import MaxNLocator

from maskengine.compliance import CheckResult, LimitResult
from maskengine.compliance import results as wording
from maskengine.patterns.model import Cut, Floats
from maskengine.report import html, plot
from maskengine.text.layout import cited

Panel = tuple[CheckResult, Cut]

SIZE_INCHES = (10.0, 5.8)
_MOST_IN_ONE_PICTURE, _MOST_IN_HTML, _MOST_IN_PDF = 6, 24, 100
_MOST_POINTS = 4000
_NEAR_DEG, _WIDE_DEG, _STRETCH_DEG = 12.0, 90.0, 3.0
_DEPTH_DB, _HIGHEST_MARGIN_DB = 40.0, 30.0
_EXCESS = "#b3261e"
_MASK_COLOURS = ("#000000", "#009E73", "#E69F00", "#CC79A7", "#56B4E9")
_MASK_DASHES = ("-", "--", "-.", ":")


def panels(results: Sequence[CheckResult], most: int) -> tuple[list[Panel], int]:
    """The cuts to draw, and how many more there are. Those with the least to spare are kept."""

    def rooms(panel: Panel) -> list[float]:
        found = (limit.headroom_db for limit in _limits(*panel))
        return [math.inf if room is None else room for room in found]

    every = [(result, cut) for result in results for cut in result.pattern.cuts]
    judged = [panel for panel in every if rooms(panel) or not panel[0].limits]
    kept = sorted(judged, key=lambda panel: min(rooms(panel), default=math.inf))[:most]
    return [panel for panel in judged if panel in kept], len(judged) - len(kept)


def _limits(result: CheckResult, cut: Cut) -> list[LimitResult]:
    return [limit for limit in result.limits if limit.cut == cut.name]


def figure_of(drawn: Sequence[Panel], footnote: str = "") -> Figure:
    width, height = SIZE_INCHES
    figure = Figure(figsize=(width, height * len(drawn)), layout="constrained")
    parts = figure.subfigures(len(drawn), 1, squeeze=False)[:, 0]
    for part, (result, cut) in zip(parts, drawn, strict=True):
        _draw(part, result, cut, footnote if part is parts[-1] else "")
    return figure


def plots(results: Sequence[CheckResult], form: str) -> bytes:
    """A png or svg file with the cuts one above another, or a pdf with a page for each."""
    drawn, more = panels(results, _MOST_IN_PDF if form == "pdf" else _MOST_IN_ONE_PICTURE)
    footnote = f"{more} more cuts, with more to spare, are not drawn." if more else ""
    if form != "pdf":
        return plot.figure_bytes(figure_of(drawn, footnote), form)
    stream = io.BytesIO()
    with PdfPages(stream, metadata={"CreationDate": None}) as pages, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        for panel in drawn:
            pages.savefig(figure_of([panel], footnote))
    return stream.getvalue()


def page(results: Sequence[CheckResult]) -> str:
    """The HTML page to attach to a filing."""
    drawn, undrawn = panels(results, _MOST_IN_HTML)
    return html.render(
        "check.html",
        results=results,
        figures=[(result, cut, html.image(figure_of([(result, cut)]))) for result, cut in drawn],
        undrawn=undrawn,
        wording=wording,
        cited=cited,
    )


def _draw(figure: FigureBase, result: CheckResult, cut: Cut, footnote: str) -> None:
    limits = _limits(result, cut)
    # Masks in different units share one chart as the gains that they allow.
    alike = len({limit.unit for limit in limits}) == 1
    levels, unit = (limits[0].samples.levels, limits[0].unit) if alike else (cut.levels, cut.unit)
    angles = cut.angles_deg
    grid = figure.subplots(2, 2, sharex="col", sharey="row", height_ratios=(5, 2))
    whole = float(min(angles[0], 0)), float(max(angles[-1], angles[0] + 1, 0))
    reach = min(_NEAR_DEG + np.abs(angles).min(), max(map(abs, whole)))
    near = max(whole[0], -reach), min(whole[1], reach)
    if not result.complete:
        widest = max((end for limit in limits for _, end in limit.limited_deg), default=0)
        whole = min(whole[0], -widest) if whole[0] else 0, max(whole[1], widest)
    for (top, bottom), span, title in zip(
        grid.T, (near, whole), ("Near the axis", "Whole range"), strict=True
    ):
        top.plot(*_thinned(angles, levels, span), color=plot.COLOURS[0], linewidth=0.8)
        for index, limit in enumerate(limits):
            _draw_limit(top, bottom, limit, levels, span, index)
        bottom.axhline(0, color=_EXCESS, linewidth=0.8)
        bottom.set_xlim(span)
        bottom.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 3, 4, 6, 10]))
        bottom.set_xlabel("Angle off the axis (deg)")
        top.set_title(title, fontsize=10)
        for axes in (top, bottom):
            axes.grid(alpha=0.3)
    if limits and whole[1] - whole[0] >= _WIDE_DEG:
        grid[1, 1].set_title(f"The worst margin in each {_STRETCH_DEG:g} deg", fontsize=8, pad=3)
    _set_heights(grid[0, 0], grid[1, 0], levels, limits)
    quantity = "Gain" if unit.lower() in ("dbi", "dbd") else "E.i.r.p."
    grid[0, 0].set_ylabel(plot.literal(f"{quantity} ({unit})"))
    grid[1, 0].set_ylabel("Margin (dB)")
    kind = f"{cut.polarization}-polar"
    labels = [
        cut.name if kind in cut.name.lower() else f"{cut.name} ({kind})",
        *map(_label, limits),
    ]
    lines = [grid[0, 0].lines[0], *(line for line in grid[0, 0].lines if line.get_gid())]
    legend = [plot.literal(label, 75) for label in labels]
    notes = [f"Incomplete: {gap}." for gap in result.gaps[:2]]
    if unjudged := [skipped.rule for skipped in result.left_out if skipped.needs_cut]:
        notes.append(f"Not judged, for want of a cut: {', '.join(unjudged)}.")
    notes += [*result.cautions, footnote]
    figure.legend(
        lines,
        legend,
        loc="outside lower center",
        ncols=2,
        fontsize=8.5,
        frameon=False,
        title="\n".join(plot.literal(note, 150) for note in notes if note) or None,
        title_fontsize=8,
    )
    given = ", ".join(f"{name} = {value}" for name, value in result.given.items())
    title = plot.literal(f"{Path(result.pattern.name).name}: {result.verdict}")
    figure.suptitle(f"{title}\n{plot.literal(given, 110)}".strip(), fontsize=11)


def _label(limit: LimitResult) -> str:
    rule, _, verdict, margin, angle, _ = wording.limit_cells(limit)
    return f"{rule}: {verdict}" + (f", {margin} at {angle}" if limit.samples_judged else "")


def _draw_limit(
    top: Axes, bottom: Axes, limit: LimitResult, levels: Floats, span: tuple[float, float], n: int
) -> None:
    colour, dash = _MASK_COLOURS[n % len(_MASK_COLOURS)], _MASK_DASHES[n % len(_MASK_DASHES)]
    angles, margins = limit.samples.angles_deg, limit.samples.margins_db
    phi, mask = limit.mask
    mask = mask + (levels[0] - limit.samples.levels[0])
    both = np.concatenate([-phi[::-1], [0], phi]), np.concatenate([mask[::-1], [np.nan], mask])
    top.plot(*_thinned(*both, span), color=colour, linestyle=dash, linewidth=1.4, gid=f"mask{n}")
    bottom.plot(*_least(angles, margins, span), color=colour, linestyle=dash, linewidth=1)
    over = np.where(margins < -wording.ROUNDING_DB, levels, np.nan)
    top.plot(*_thinned(angles, over, span), color=_EXCESS, linewidth=1.2, marker=".", markersize=2)
    if limit.worst_angle_deg is not None:
        at = np.searchsorted(angles, limit.worst_angle_deg)
        for axes, values in ((top, levels), (bottom, margins)):
            axes.plot(angles[at], values[at], "o", color=colour, fillstyle="none", markersize=7)


def _set_heights(top: Axes, bottom: Axes, levels: Floats, limits: Sequence[LimitResult]) -> None:
    """Deep nulls and wide margins are cut off, since they decide nothing."""
    masks = [limit.mask[1] + (levels[0] - limit.samples.levels[0]) for limit in limits]
    shown = np.concatenate([[levels.max()], *masks])
    shown = shown[np.isfinite(shown)]
    floor = shown.min() - _DEPTH_DB if len(shown) > 1 else levels.max() - 2 * _DEPTH_DB
    top.set_ylim(min(max(levels.min(), floor), shown.min()) - 3, shown.max() + 3)
    worst = [limit.worst_margin_db or 0.0 for limit in limits]
    least, most = max(min([0.0, *worst]), -200), max([0.0, *worst])
    bottom.set_ylim(least - 3, max(_HIGHEST_MARGIN_DB, most + 10))


def _least(x: Floats, y: Floats, span: tuple[float, float]) -> tuple[Floats, Floats]:
    """Over a wide span, the lowest of each few degrees: every lobe and null would be a blur."""
    if span[1] - span[0] < _WIDE_DEG:
        return _thinned(x, y, span)
    starts = np.flatnonzero(np.diff(x // _STRETCH_DEG, prepend=-np.inf))
    ends = np.append(starts[1:], len(x)) - 1
    return np.column_stack([x[starts], x[ends]]).ravel(), np.repeat(np.fmin.reduceat(y, starts), 2)


def _thinned(x: Floats, y: Floats, span: tuple[float, float]) -> tuple[Floats, Floats]:
    """The points in the span. Of very many, the extremes of each stretch, so no peak is lost."""
    first, last = np.searchsorted(x, span)
    x, y = x[max(first - 1, 0) : last + 1], y[max(first - 1, 0) : last + 1]
    if len(x) <= _MOST_POINTS:
        return x, y
    starts = np.unique(np.searchsorted(x, np.linspace(x[0], x[-1], _MOST_POINTS // 2)))
    extremes = np.column_stack([np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)])
    return np.repeat(x[starts], 2), extremes.ravel()
