"""The chart of a workbook."""

import math

from openpyxl.chart import Reference, ScatterChart
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.marker import Marker
from openpyxl.chart.series_factory import SeriesFactory
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.worksheet.worksheet import Worksheet

from maskengine.export.names import one_line
from maskengine.export.plan import Plan
from maskengine.export.samples import Sweep

_BLUE, _GREY = "1F5FA8", "D9D9D9"
_DRAWN_COLUMN = 4


def curve_chart(plan: Plan, sweep: Sweep, sheet: Worksheet) -> ScatterChart:
    x, y = (Reference(sheet, n, 2, n, len(sweep.points) + 1) for n in (1, _DRAWN_COLUMN))
    series = SeriesFactory(y, x)
    series.smooth = False
    if sweep.broken:
        # Excel draws a line across #N/A, which would show a value where the rule gives none.
        series.graphicalProperties = GraphicalProperties(ln=LineProperties(noFill=True))
        dot = GraphicalProperties(solidFill=_BLUE, ln=LineProperties(noFill=True))
        series.marker = Marker("circle", size=4, spPr=dot)
    else:
        series.graphicalProperties = GraphicalProperties(
            ln=LineProperties(solidFill=_BLUE, w=19050)
        )
        series.marker = Marker("none")
    chart = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    chart.series.append(series)
    chart.legend, chart.width, chart.height, chart.roundedCorners = None, 24, 10, False
    declared, rule = sweep.parameter.declared, plan.rule
    for axis, label, unit in (
        (chart.x_axis, declared.name, declared.unit),
        (chart.y_axis, plan.noun.capitalize(), rule.unit),
    ):
        axis.title = one_line(label if unit in ("", "1") else f"{label} ({unit})")
        axis.title.overlay = False  # type: ignore[union-attr]
        axis.delete, axis.crosses, axis.number_format = False, "min", "General"
        axis.majorGridlines = ChartLines(GraphicalProperties(ln=LineProperties(solidFill=_GREY)))
    chart.title = rule.id
    chart.title.overlay = False  # type: ignore[union-attr]
    chart.x_axis.axPos = "b"
    low, high = sweep.points[0], sweep.points[-1]
    if sweep.log:
        chart.x_axis.scaling.logBase = 10
        low = 10.0 ** math.floor(math.log10(low))
    if low < high and (sweep.log or (low, high) == (declared.min, declared.max)):
        chart.x_axis.scaling.min, chart.x_axis.scaling.max = low, high
    return chart
