"""Curves with zoom and a read-out, as figures for `ui.plotly`."""

import html
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from maskengine.analysis.sampling import Approach, Curve
from maskengine.report import plot
from maskengine.text.visible import visible

Trace = dict[str, Any]

DASHES = ("solid", "dash", "dashdot", "dot")
RING = {"symbol": "circle-open", "size": 12, "line": {"width": 3}}
_CONFIG = {
    "displaylogo": False,
    "displayModeBar": True,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d", "toImage"],
}


def literal(text: str) -> str:
    """A user's text for a label, which Plotly must not read as HTML or as a template."""
    return html.escape(visible(text), quote=False).replace("%", "&#37;").replace("$", "&#36;")


def trace(
    name: str, x: ArrayLike, y: ArrayLike, colour: str, dash: str = "solid", dots: bool = False
) -> Trace:
    """One curve, with a gap wherever `y` is not finite. `dash` is one of `DASHES`."""
    return {
        "type": "scatter",
        "name": literal(name),
        "x": _listed(x),
        "y": _listed(y),
        "mode": "markers" if dots else "lines",
        "line": {"color": colour, "dash": dash, "width": 2},
        "marker": {"color": colour, "size": 7},
        "hovertemplate": "%{y:.6~g}<extra>%{fullData.name}</extra>",
    }


def _ring(x: float, y: float, colour: str) -> Trace:
    """A ring round one point, with no entry in the legend or the read-out."""
    ring = RING | {"color": colour}
    unlisted = {"showlegend": False, "hoverinfo": "skip", "cliponaxis": False}
    return {"type": "scatter", "mode": "markers", "x": [x], "y": [y], "marker": ring, **unlisted}


def figure(traces: list[Trace], x_label: str, y_label: str, log: bool = False) -> dict[str, Any]:
    """A chart of these traces. The user's zoom outlasts an update that keeps the axes."""

    def axis(label: str) -> dict[str, Any]:
        title = {"text": literal(label), "standoff": 8}
        return {"title": title, "automargin": True, "zeroline": False, "gridcolor": "#e4e8ec"}

    scale = {"type": "log", "minorloglabels": "complete"} if log else {"type": "linear"}
    layout = {
        "xaxis": axis(x_label) | scale | {"hoverformat": ".6~g"},
        "yaxis": axis(y_label),
        "margin": {"l": 60, "r": 16, "t": 32, "b": 48},
        "font": {"family": "Roboto, sans-serif", "size": 13},
        "hovermode": "x unified",
        "hoverlabel": {"namelength": -1},
        "showlegend": len(traces) > 1,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "uirevision": f"{x_label} {y_label} {log}",
    }
    return {"data": traces, "layout": layout, "config": dict(_CONFIG)}


def curves_figure(
    curves: Mapping[str, Curve],
    x_label: str,
    y_label: str,
    log: bool = False,
    points: Mapping[int, tuple[float, float]] | None = None,
) -> dict[str, Any]:
    """A chart of rules' curves, each under its label, as `report.plot.draw` would draw them.

    `points` are ringed, each in the colour of the curve with its index.
    """
    traces = []
    for index, (label, curve) in enumerate(curves.items()):
        colour = plot.COLOURS[index % len(plot.COLOURS)]
        dash = DASHES[index % len(DASHES)]
        traces.append(trace(label, curve.x, curve.y, colour, dash, plot.is_dotted(curve)))
        if not plot.is_dotted(curve) and (narrow := plot.narrow_runs(curve, log)).size:
            sizes = np.zeros(curve.x.size, int)
            sizes[narrow] = 7
            traces[-1]["mode"] = "lines+markers"
            traces[-1]["marker"] |= {"size": sizes.tolist(), "opacity": 1}
    chart = figure(traces, x_label, y_label, log)
    for index, (x, y) in (points or {}).items():
        traces.append(_ring(x, y, plot.COLOURS[index % len(plot.COLOURS)]))
    if not log and (approach := plot.shared_approach(curves.values())):
        _spread(chart, approach, plot.span_of(curves.values()))
    if curves and "db" in y_label.lower() and (shown := plot.levels_shown(curves.values(), log)):
        chart["layout"]["yaxis"]["range"] = list(shown)
    return chart


def _spread(chart: dict[str, Any], approach: Approach, span: tuple[float, float]) -> None:
    """Give 90, 99 and 99.9 equal room. Plotly has no such scale, so the points are moved.

    Each keeps its true x as its `customdata`.
    """
    knee, ticks = plot.spread_scale(approach, span)
    if len(ticks) < 3:
        return

    def placed(x: ArrayLike) -> list[float | None]:
        return _listed(np.arcsinh((np.asarray(x) - approach.towards) / knee))

    for line in chart["data"]:
        line["customdata"], line["x"] = line["x"], placed(line["x"])
        if "hovertemplate" in line:
            line["hovertemplate"] = "%{y:.6~g} at %{customdata:.8~g}<extra></extra>"
    chart["layout"]["hovermode"] = "closest"
    chart["layout"]["xaxis"] |= {
        "tickvals": placed(ticks),
        "ticktext": [f"{x:.12g}" for x in ticks],
    }


def _listed(values: ArrayLike) -> list[float | None]:
    return [x if math.isfinite(x) else None for x in np.asarray(values, float).tolist()]
