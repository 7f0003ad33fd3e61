"""A workbook with input cells, live formulas and a chart."""

import math
from collections.abc import Mapping, Sequence
from io import BytesIO
from typing import Any

from openpyxl import Workbook
from openpyxl.chart import Reference, ScatterChart
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.marker import Marker
from openpyxl.chart.series_factory import SeriesFactory
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from maskengine.errors import InputError
from maskengine.export.plan import Plan, exactly
from maskengine.export.targets import code
from maskengine.export.targets.code import one_line
from maskengine.export.targets.xlsx import samples
from maskengine.export.targets.xlsx.formulas import MAX_TEXT, Formulas
from maskengine.export.targets.xlsx.samples import ChartPoints
from maskengine.expression.boundary import RELATIVE
from maskengine.rulefile.tree import Input, InputValue

MAX_LINES, MAX_FORMULA, MAX_CELL = 2000, 8192, 16_000
_BOLD, _HEAD = Font(name="Calibri", size=11, bold=True), PatternFill("solid", fgColor="E7ECF2")
_ENTRY, _EDGE = PatternFill("solid", fgColor="FFF9DB"), Side(style="thin", color="999999")
_GREY = Font(name="Calibri", size=11, color="6B7280")
_TOP = Alignment(horizontal="left", vertical="top", wrap_text=True)
_BLUE, _GRID = "1F5FA8", "D9D9D9"
_DRAWN_COLUMN = 4
_KEY = (
    "Fill in the yellow cells. #N/A is not specified, #VALUE! is invalid or missing input, and "
    "#NUM! is a fault; the status gives the reason."
)


class Book:
    """The sheets of one rule: its inputs and result, its steps, and the points of its tables."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.formulas = plan, Formulas(plan)
        self.lines = self.formulas.lines
        if len(self.lines) > MAX_LINES:
            raise InputError(
                f"{plan.rule.id} takes more than the limit of {MAX_LINES} lines in a workbook",
                hint="fix more of its inputs, or export to C or MATLAB",
            )
        self.workbook = Workbook()
        self.workbook.properties.creator = "maskengine"
        self.workbook.calculation.fullCalcOnLoad = True
        self._start = samples.starting_values(plan)
        self._front(self.workbook.worksheets[0], self._start)
        self._steps(self.workbook.create_sheet("Steps"))
        if self.formulas.points:
            self._tables(self.workbook.create_sheet("Tables"))

    def with_chart(self) -> bytes:
        """The bytes of the file, once a curve and its chart are added."""
        if sweep := samples.sweep(self.plan, self._start):
            front = self.workbook.worksheets[0]
            curve = self.add_cases("Curve", [sweep.parameter.name], [[x] for x in sweep.points])
            front.add_chart(_chart(self.plan, sweep, curve), f"A{front.max_row + 2}")
        self.workbook.save(file := BytesIO())
        return file.getvalue()

    def _name(self, name: str, sheet: Worksheet, cells: str) -> None:
        self.workbook.defined_names[name] = DefinedName(name, attr_text=f"{sheet.title}!{cells}")

    def _formula(self, index: int, cells: Mapping[int, str]) -> str:
        formula = self.lines[index].written(lambda at: cells.get(at) or self.lines[at].name)
        if len(formula) > MAX_FORMULA:
            raise InputError(
                f"{self.plan.rule.id} has a formula past a workbook's limit of {MAX_FORMULA} "
                "characters",
                hint="give parts of it names under 'where'",
            )
        return formula

    def _front(self, sheet: Worksheet, start: Mapping[str, InputValue]) -> None:
        sheet.title, sheet.sheet_view.showGridLines = "Rule", False
        _widths(sheet, 22, 18, 16, 96)
        for row, (label, text) in enumerate([*self.plan.heading(), ("Use", _KEY)], start=1):
            _row(sheet, row, [label, text])
            sheet.cell(row, 1).font = _BOLD
            sheet.merge_cells(f"B{row}:D{row}")
            _fit(sheet, row, text, 136)
        sheet["B1"].font = _BOLD
        row += 2
        _row(sheet, row, ["Input", "Value", "Unit", "Meaning"], head=True)
        for line, parameter in zip(self.lines, self.plan.parameters, strict=False):
            row += 1
            name, declared, meaning = parameter.name, parameter.declared, code.describe(parameter)
            if declared.unit == "%":
                meaning += ". Type no % sign, which would divide the number by 100"
            _row(sheet, row, [name, start.get(name), _unit(declared.unit), meaning])
            _fit(sheet, row, meaning, 104)
            cell = sheet.cell(row, 2)
            cell.fill, cell.border = _ENTRY, Border(_EDGE, _EDGE, _EDGE, _EDGE)
            _offer_choices(sheet, declared, f"B{row}")
            self._name(line.name, sheet, f"$B${row}")
        result, status = row + 2, row + 3
        _row(sheet, result, ["Result", None, _unit(self.plan.rule.unit), None], head=True)
        _row(sheet, status, ["Status", None])
        sheet.merge_cells(f"B{status}:D{status}")
        sheet.row_dimensions[status].height = 31
        for row, index in ((result, -1), (status, -2)):
            sheet[f"B{row}"] = self._formula(index, {})
            self._name(self.lines[index].name, sheet, f"$B${row}")
        sheet[f"B{result}"].number_format = "0.000"

    def _steps(self, sheet: Worksheet) -> None:
        _widths(sheet, 26, 24, 72, 72)
        _row(sheet, 1, ["Name", "Value", "Clause", "In the rule file"], head=True)
        _row(sheet, 2, ["hair", RELATIVE, "a number counts as on a bound within this share of it"])
        self._name("hair", sheet, "$B$2")
        for row, index in enumerate(range(len(self.plan.parameters), len(self.lines) - 2), start=3):
            line = self.lines[index]
            _row(sheet, row, [line.name, None, line.note, line.text])
            sheet[f"B{row}"] = self._formula(index, {})
            sheet[f"B{row}"].alignment = Alignment(horizontal="left", vertical="top")
            _fit(sheet, row, max(line.note, line.text, key=len), 72)
            for cell in sheet[row] if not line.text else ():
                cell.font = _GREY
            self._name(line.name, sheet, f"$B${row}")
        sheet.freeze_panes = "A2"
        # Rows and checks that the fixed inputs rule out are not here, so those must not be edited.
        sheet.protection.sheet = True
        sheet.protection.formatColumns = sheet.protection.formatRows = False

    def add_cases(
        self, title: str, names: Sequence[str], cases: Sequence[Sequence[Any]]
    ) -> Worksheet:
        """A sheet that works the rule out on each row, with its own values for these inputs."""
        order = [parameter.name for parameter in self.plan.parameters]
        inputs = [order.index(name) for name in names]
        result, status = len(self.lines) - 1, len(self.lines) - 2
        varying = set(inputs)
        for index, line in enumerate(self.lines):
            if not varying.isdisjoint(line.reads):
                varying.add(index)
        working = sorted(varying - {*inputs, result, status})
        # A chart would draw the text "-inf" as 0, so it gets a column of its own.
        columns = [*inputs, result, status, None, *working]
        letters = {at: get_column_letter(n) for n, at in enumerate(columns, 1) if at is not None}
        cells = {at: f"{letter}\1" for at, letter in letters.items()}
        drawn = f"=IF(ISNUMBER({cells[result]}),{cells[result]},NA())"
        formulas = [
            drawn if at is None else self._formula(at, cells) for at in columns[len(names) :]
        ]
        sheet: Worksheet = self.workbook.create_sheet(title)
        headings = ["drawn" if at is None else self.lines[at].name for at in columns]
        _row(sheet, 1, headings, head=True)
        for row, case in enumerate(cases, start=2):
            sheet.append([*case, *(formula.replace("\1", str(row)) for formula in formulas)])
        _widths(sheet, *(48 if at == status else 18 for at in columns))
        sheet.freeze_panes = "B2"
        return sheet

    def _tables(self, sheet: Worksheet) -> None:
        for count, (table, name) in enumerate(self.formulas.points.items()):
            x, y, slope = (get_column_letter(4 * count + n) for n in (1, 2, 3))
            last = len(table.xs) + 1
            for column, part in ((x, "x"), (y, "y"), (slope, "slope")):
                sheet[f"{column}1"] = f"{name}.{part}"
                sheet[f"{column}1"].font, sheet[f"{column}1"].fill = _BOLD, _HEAD
                sheet.column_dimensions[column].width = 16
                self._name(f"{name}.{part}", sheet, f"${column}$2:${column}${last}")
            for row, point in enumerate(zip(*table, strict=True), start=2):
                sheet[f"{x}{row}"], sheet[f"{y}{row}"] = point
                rise = f"=({y}{row + 1}-{y}{row})/({x}{row + 1}-{x}{row})"
                sheet[f"{slope}{row}"] = rise if row < last else 0
        sheet.protection.sheet = True


def _unit(unit: str) -> str:
    return "" if unit == "1" else unit


def _row(sheet: Worksheet, row: int, values: Sequence[Any], head: bool = False) -> None:
    """Cells that hold values, and never formulas."""
    for column, value in enumerate(values, start=1):
        cell = sheet.cell(row, column)
        cell.alignment = _TOP
        if isinstance(value, str) and value:
            cell.value = one_line(value)[:MAX_CELL]
            cell.data_type, cell.quotePrefix = "s", value.lstrip().startswith(tuple("=+-@"))
        elif value != "":
            cell.value = value
        if head:
            cell.font, cell.fill = _BOLD, _HEAD


def _widths(sheet: Worksheet, *widths: int) -> None:
    for column, width in enumerate(widths, start=1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = len(widths) < 5  # type: ignore[union-attr]


def _fit(sheet: Worksheet, row: int, text: str, width: int) -> None:
    sheet.row_dimensions[row].height = min(15 * math.ceil((len(text) or 1) / width) + 1, 400)


def _offer_choices(sheet: Worksheet, declared: Input, cell: str) -> None:
    words = ("TRUE", "FALSE") if declared.type == "boolean" else declared.choices
    words = words or tuple(map(exactly, declared.numeric_choices))
    listed = ",".join(words)
    plain = all(word[:1].isalnum() and word.isprintable() and "," not in word for word in words)
    if words and plain and '"' not in listed and len(listed) < MAX_TEXT:
        choices = DataValidation(type="list", formula1=f'"{listed}"', allow_blank=True)
        choices.add(cell)
        sheet.add_data_validation(choices)


def _chart(plan: Plan, sweep: ChartPoints, sheet: Worksheet) -> ScatterChart:
    x, y = (Reference(sheet, n, 2, n, len(sweep.points) + 1) for n in (1, _DRAWN_COLUMN))
    series = SeriesFactory(y, x)
    series.smooth = False
    if sweep.broken or sweep.parameter.declared.numeric_choices:
        # Excel draws a line across #N/A, which would show a value where the rule gives none.
        line = LineProperties(noFill=True)
        series.marker = Marker("circle", size=4, spPr=GraphicalProperties(solidFill=_BLUE, ln=line))
    else:
        line, series.marker = LineProperties(solidFill=_BLUE, w=19050), Marker("none")
    series.graphicalProperties = GraphicalProperties(ln=line)
    chart = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    chart.series.append(series)
    chart.legend, chart.width, chart.height, chart.roundedCorners = None, 24, 10, False
    declared, rule = sweep.parameter.declared, plan.rule
    for axis, label, unit in (
        (chart.x_axis, declared.name, declared.unit),
        (chart.y_axis, plan.noun.capitalize(), rule.unit),
    ):
        axis.title = one_line(f"{label} ({unit})" if _unit(unit) else label)
        axis.title.overlay = False  # type: ignore[union-attr]
        axis.delete, axis.crosses, axis.number_format = False, "min", "General"
        axis.majorGridlines = ChartLines(GraphicalProperties(ln=LineProperties(solidFill=_GRID)))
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
