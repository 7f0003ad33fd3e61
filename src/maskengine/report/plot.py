"""Curves drawn with Matplotlib. No window opens and no global setting changes."""

import io
import math
import textwrap
import warnings
from collections.abc import Collection, Mapping

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter
from numpy.typing import NDArray

from maskengine.analysis.sampling import Approach, Curve
from maskengine.errors import InputError
from maskengine.rulefile.tree import Input
from maskengine.text.visible import visible

# The Okabe-Ito colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DASHES = ("-", "--", "-.", ":")
_DEEPEST_DB = 120
_MOST_DOTS = 100
# Past this, working out the ticks of an axis overflows.
_LARGEST = 1e300


def literal(text: str, width: int = 90) -> str:
    """A user's text for a label, which Matplotlib must not read as mathematics."""
    return textwrap.fill(visible(text), width).replace("$", r"\$")


def axis_labels(axis: Input, kind: str, unit: str) -> tuple[str, str]:
    """The labels for a chart of a rule of this kind, in this unit, along an input."""
    named = axis.name in axis.about.lower().split()
    label = axis.about if named else ", ".join(filter(None, (axis.about, axis.name)))
    quantity = {"pattern": "Gain", "limit": "Limit"}.get(kind, "Value")
    return label + (f" ({axis.unit})" if axis.unit else ""), f"{quantity} ({unit})"


def draw(
    curves: Mapping[str, Curve], title: str, x_label: str, y_label: str, log: bool = False
) -> Figure:
    """One chart of several curves, each under its label."""
    for label, curve in curves.items():
        if any((np.isfinite(v) & (np.abs(v) > _LARGEST)).any() for v in (curve.x, curve.y)):
            problem = f"{label} goes past {_LARGEST:g}, which is too large to draw"
            raise InputError(problem, hint="check its formulas and inputs")
    figure = Figure(figsize=(8, 4.8), layout="constrained")
    axes = figure.add_subplot()
    lines = []
    for index, curve in enumerate(curves.values()):
        colour, dash = COLOURS[index % len(COLOURS)], _DASHES[index % len(_DASHES)]
        if is_dotted(curve):
            lines += axes.plot(curve.x, curve.y, "o", color=colour, markersize=4, clip_on=False)
            continue
        lines += axes.plot(curve.x, curve.y, color=colour, linestyle=dash, linewidth=1.7)
        if (narrow := narrow_runs(curve, log)).size:
            axes.scatter(curve.x[narrow], curve.y[narrow], 9, color=colour, zorder=2)
    if log:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:g}"))
    elif approach := shared_approach(curves.values()):
        spread_towards(axes, approach, span_of(curves.values()))
    axes.set_xlim(*span_of(curves.values()))
    if "db" in y_label.lower() and (shown := levels_shown(curves.values(), log)):
        axes.set_ylim(*shown)
    axes.set_title(literal(title), fontsize=11)
    axes.set_xlabel(literal(x_label))
    axes.set_ylabel(literal(y_label, 50))
    axes.grid(which="major", alpha=0.4)
    axes.grid(which="minor", alpha=0.15)
    if len(curves) > 1:
        axes.legend(lines, [literal(label, 60) for label in curves], fontsize=9, loc="best")
    return figure


def shared_approach(curves: Collection[Curve]) -> Approach | None:
    """Where every curve comes from tables that near one number, as 90, 99 and 99.9 do 100."""
    approaches = [curve.approach for curve in curves if curve.approach]
    if len(approaches) < len(curves) or len({approach.towards for approach in approaches}) != 1:
        return None
    return min(approaches)


def span_of(curves: Collection[Curve]) -> tuple[float, float]:
    return float(min(c.x[0] for c in curves)), float(max(c.x[-1] for c in curves))


def spread_scale(approach: Approach, span: tuple[float, float]) -> tuple[float, list[float]]:
    """The knee and the ticks of the scale arcsinh((x - towards) / knee)."""
    (towards, nearest), (low, high) = approach, span
    # The scale turns linear this close to its end, which could not be shown otherwise.
    last = math.floor(math.log10(nearest) + 1e-6)
    decades = [towards - 10.0**power for power in range(last, last + 20)]
    return 10.0**last / 2, [x for x in (towards, *decades) if low <= x <= high]


def spread_towards(axes: Axes, approach: Approach, span: tuple[float, float]) -> None:
    """Give each tenfold step nearer to a number the same room on the horizontal axis."""
    towards, (knee, ticks) = approach.towards, spread_scale(approach, span)
    axes.set_xscale(
        "function",
        functions=(
            lambda x: np.arcsinh((x - towards) / knee),
            lambda place: towards + knee * np.sinh(place),
        ),
    )
    if len(ticks) > 2:
        axes.set_xticks(ticks, [f"{x:.12g}" for x in ticks])


def is_dotted(curve: Curve) -> bool:
    """Whether a curve is drawn as its points, with no line between them."""
    return curve.is_discrete and curve.x.size < _MOST_DOTS


def narrow_runs(curve: Curve, log: bool) -> NDArray[np.intp]:
    """The first point of each stretch of values that is too short to be seen as a line."""
    edges = np.flatnonzero(np.diff(np.r_[False, ~np.isnan(curve.y), False]))
    starts, ends = edges[::2], edges[1::2] - 1
    x = np.log(curve.x) if log else curve.x
    return np.extract(x[ends] - x[starts] <= (x[-1] - x[0]) / 150, starts)


def add_footnote(figure: Figure, text: str) -> None:
    if text:
        figure.supxlabel(literal(text, 130), fontsize=8, color="#57606a")


def levels_shown(curves: Collection[Curve], log: bool) -> tuple[float, float] | None:
    """The range of dB to show where a perfect null would flatten the rest of the chart."""
    levels = np.concatenate([curve.y[np.isfinite(curve.y)] for curve in curves])
    # A curve's points crowd into its nulls, so what is deep is judged at even steps.
    steps = np.geomspace if log else np.linspace
    even = np.concatenate([np.interp(steps(c.x[0], c.x[-1], 2000), c.x, c.y) for c in curves])
    if np.isfinite(even).any() and np.ptp(levels) > _DEEPEST_DB:
        low, high = np.percentile(even[np.isfinite(even)], 2), levels.max()
        return float(low - 0.1 * (high - low) - 1), float(high + 0.05 * (high - low) + 1)
    return None


def figure_bytes(figure: Figure, form: str) -> bytes:
    """The figure as a png, svg or pdf file. No date or random id goes into it."""
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(form)
    stream = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "maskengine"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(stream, format=form, dpi=130, metadata=undated)
    return stream.getvalue()
