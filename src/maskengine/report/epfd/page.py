"""An epfd study as an HTML page with a map and two charts."""

from importlib.resources import files
from itertools import cycle, product
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from maskengine.epfd import Study, StudyResult, results
from maskengine.epfd.grid import Array
from maskengine.report.epfd.inputs import attachments, sections
from maskengine.report.html import image, render
from maskengine.report.plot import COLOURS, literal

_LIMIT_COLOUR = "#b3261e"
_DASHES = ("-", "--", ":")
_SYSTEM_COLOURS = COLOURS[:-1]
_MAP_ROWS = 361
_MAP_DEPTH_DB, _CHART_DEPTH_DB = 20, 40


def epfd_page(result: StudyResult) -> str:
    study = result._study if isinstance(result._study, Study) else None
    return render(
        "epfd.html",
        result=result,
        text=results,
        sections=sections(study) if study else [],
        attachments=attachments(study) if study else [],
        world=image(_world_map(result), "png"),
        latitudes=image(_latitude_chart(result)),
        frequencies=image(_frequency_chart(result)),
    )


def _world_map(result: StudyResult) -> Figure:
    figure = Figure(figsize=(9, 4.5), layout="constrained")
    axes = figure.add_subplot()
    half = result.grid_deg / 2
    levels = _shrunk(result.table)
    # The first column comes again at the right, since it is the cell at 180 deg too.
    levels = np.hstack([levels, levels[:, :1]])
    picture = axes.imshow(
        levels,
        origin="lower",
        extent=(-180 - half, 180 + half, -90 - half, 90 + half),
        interpolation="nearest",
        vmin=min(max(np.nanmin(levels), result.max_epfd - _MAP_DEPTH_DB), result.max_epfd - 0.1),
        vmax=result.max_epfd,
    )
    axes.set_facecolor("#d9dde3")
    axes.plot(*_coastlines(), color="white", linewidth=0.7)
    if result.max_epfd > result.limit > np.nanmin(levels):
        east = np.linspace(-180, 180, levels.shape[1])
        north = np.linspace(-90, 90, levels.shape[0])
        axes.contour(east, north, levels, [result.limit], colors=_LIMIT_COLOUR, linestyles="-")
    ring = {"markersize": 11, "markeredgewidth": 2, "fillstyle": "none", "clip_on": False}
    axes.plot(result.longitude, result.latitude, "o", color=_LIMIT_COLOUR, **ring)  # type: ignore[arg-type]
    axes.set(xlim=(-180, 180), ylim=(-90, 90), xlabel="Longitude (deg)", ylabel="Latitude (deg)")
    axes.set(xticks=range(-180, 181, 60), yticks=range(-90, 91, 30))
    axes.set_title(f"All systems at {result.frequency_mhz:.2f} MHz", fontsize=11)
    figure.colorbar(picture, label=f"epfd ({result.unit})", shrink=0.85)
    return figure


def _shrunk(table: Array) -> Array:
    """No more cells than a page can show, each the highest of those that it stands for."""
    step = -(-len(table) // _MAP_ROWS)
    for axis in (0, 1):
        table = np.fmax.reduceat(table, np.arange(0, table.shape[axis], step), axis=axis)
    return table


def _coastlines() -> Array:
    """Longitudes and latitudes, with NaN between one line and the next."""
    text = files("maskengine.report.epfd").joinpath("coastlines.txt").read_text(encoding="ascii")
    lines = (line for line in text.splitlines() if not line.startswith("#"))
    return np.array(" nan nan ".join(lines).split(), float).reshape(-1, 2).T


def _latitude_chart(result: StudyResult) -> Figure:
    curves = [system.by_latitude for system in result.systems]
    x_axis = {"xlabel": "Latitude (deg)", "xlim": (-90, 90), "xticks": range(-90, 91, 30)}
    return _chart(result, result.by_latitude, curves, result.latitude, x_axis)


def _frequency_chart(result: StudyResult) -> Figure:
    windows = result.frequencies_mhz
    curves = [np.c_[windows, system.max_epfd + system.spectrum_db] for system in result.systems]
    x_axis = {"xlabel": "Centre of the 1 MHz (MHz)", "xlim": (windows[0] - 0.5, windows[-1] + 0.5)}
    return _chart(result, result.by_frequency, curves, result.frequency_mhz, x_axis)


def _chart(
    result: StudyResult, total: Array, curves: list[Array], worst_x: float, x_axis: dict[str, Any]
) -> Figure:
    """The total and each system's curve against the limit, with a ring on the maximum."""
    figure = Figure(figsize=(9, 4.2), layout="constrained")
    axes = figure.add_subplot(**x_axis)
    lines: list[Line2D] = [axes.axhline(result.limit, color=_LIMIT_COLOUR, linestyle="--")]
    lines += axes.plot(total[:, 0], total[:, 1], color="black", linewidth=2.4)
    for curve, (dash, colour) in zip(curves, cycle(product(_DASHES, _SYSTEM_COLOURS))):
        lines += axes.plot(*curve.T, color=colour, linestyle=dash, linewidth=1.3)
    axes.plot(worst_x, result.max_epfd, "o", color=_LIMIT_COLOUR, fillstyle="none", markersize=9)
    lowest = min(np.nanmin(curve[:, 1], initial=result.limit) for curve in (total, *curves))
    top = max(result.limit, result.max_epfd)
    lowest = max(lowest, min(result.limit, result.max_epfd - _CHART_DEPTH_DB))
    room = 0.06 * (top - lowest) + 0.2
    axes.set(ylim=(lowest - room, top + room), ylabel=f"epfd ({result.unit})")
    axes.grid(alpha=0.4)
    names = ["Limit", "All systems", *(system.name for system in result.systems)]
    labels = [literal(name[:60], 24) for name in names]
    axes.legend(lines[:16], labels[:16], fontsize=9, loc="upper left", bbox_to_anchor=(1.01, 1))
    return figure
