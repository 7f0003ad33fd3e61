"""A cut or a trace under its masks, with the margins beneath."""

from typing import Any

import numpy as np

from maskengine.compliance.limit_result import ROUNDING_DB
from maskengine.patterns.model import Floats
from maskengine.report import plot
from maskengine.report.compliance import curves
from maskengine.report.compliance.content import Panel
from maskengine.workbench import chart

_MOST_POINTS = 8000
_NEAR_SHARE = 0.04


def figure_of(panel: Panel, near_worst: bool = False) -> dict[str, Any]:
    """The chart of a panel that has at least one limit."""
    cut, first, levels = panel.cut, panel.limits[0], curves.levels_of(panel)[0]
    x = first.samples.positions
    span = float(x[0]), float(x[-1])

    def shown(y: Floats) -> tuple[Floats, Floats]:
        return curves.thinned(x, y, span, _MOST_POINTS)

    measured = curves.with_holes(cut, *shown(levels)) if cut else shown(levels)
    traces = [chart.trace(first.cut, *measured, plot.COLOURS[0])]
    traces[0]["line"]["width"] = 1.2
    is_over = np.zeros(len(x), bool)
    for index, limit in enumerate(panel.limits):
        colour = curves.MASK_COLOURS[index % len(curves.MASK_COLOURS)]
        dash = chart.DASHES[index % len(chart.DASHES)]
        group, margins = {"legendgroup": str(index)}, limit.samples.margins_db
        mask = curves.mask_over(limit, levels)
        if cut:
            mask = curves.thinned(*mask, (mask[0][0], mask[0][-1]), _MOST_POINTS)
        traces.append(chart.trace(limit.rule, *mask, colour, dash) | group)
        margin = chart.trace(f"Margin to {limit.rule}", *shown(margins), colour)
        margin["line"]["width"] = 1
        traces.append(margin | group | {"yaxis": "y2", "showlegend": False})
        is_over |= margins < -ROUNDING_DB
    if is_over.any():
        over = shown(np.where(is_over, levels, np.nan))
        traces.append(chart.trace("Over a limit", *over, curves.EXCESS, dots=True))
        traces[-1]["marker"]["size"] = 5
    judged = (limit for limit in panel.limits if limit.worst_at is not None)
    worst = min(judged, key=lambda limit: limit.worst_margin_db or 0, default=None)
    if (at := worst.worst_at if worst else None) is not None:
        traces.append(chart.trace("Worst margin", [at], [levels[x == at].max()], "#000", dots=True))
        traces[-1]["marker"] |= chart.RING
        traces[-1] |= {"hoverinfo": "skip", "hovertemplate": None}
    along = curves.ANGLE_LABEL if cut else curves.axis_label(first)
    figure = chart.figure(traces, along, curves.level_label(panel))
    layout = figure["layout"]
    top, bottom = ([float(end) for end in ends] for ends in curves.heights(levels, panel.limits))
    layout["yaxis2"] = layout["yaxis"] | {
        "title": {"text": "Margin (dB)", "standoff": 8},
        "domain": [0, 0.26],
        "range": bottom,
        "zeroline": True,
        "zerolinecolor": curves.EXCESS,
    }
    layout["yaxis"] |= {"domain": [0.32, 1], "range": top}
    layout["xaxis"]["anchor"] = "y2"
    if near_worst and at is not None:
        reach = (span[1] - span[0]) * _NEAR_SHARE
        layout["xaxis"]["range"] = [max(at - reach, span[0]), min(at + reach, span[1])]
    elif all(limit.complete for limit in panel.limits):
        layout["xaxis"]["range"] = list(span)
    return figure
