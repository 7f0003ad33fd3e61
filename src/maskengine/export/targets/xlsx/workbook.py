"""A workbook with input cells, live formulas with their results, and a chart."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from io import BytesIO
from itertools import pairwise
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from maskengine.errors import InputError
from maskengine.export.plan import Plan, exactly
from maskengine.export.steps import LookupTable
from maskengine.export.targets import code
from maskengine.export.targets.xlsx import calculation, samples
from maskengine.export.targets.xlsx.calculation import CellError
from maskengine.export.targets.xlsx.formulas import MAX_TEXT, Formulas
from maskengine.export.targets.xlsx.samples import ChartPoints
from maskengine.expression.boundary import RELATIVE
from maskengine.rulefile.tree import Input
from maskengine.text.visible import one_line

MAX_LINES, MAX_FORMULA, MAX_CELL = 2000, 8192, 16_000
Style = Mapping[str, Any]
_TOP: Style = {"align": "left", "valign": "top", "text_wrap": True}
_BOLD: Style = {**_TOP, "bold": True}
_HEAD: Style = {**_BOLD, "bg_color": "#E7ECF2"}
_ENTRY: Style = {**_TOP, "bg_color": "#FFF9DB", "border": 1, "border_color": "#999999"}
_GREY: Style = {**_TOP, "font_color": "#6B7280"}
_BLUE, _GRID = "#1F5FA8", "#D9D9D9"
_DRAWN_COLUMN = 3
_KEY = (
    "Fill in the yellow cells. #N/A is not specified, #VALUE! is invalid or missing input, and "
    "#NUM! is a fault; the status gives the reason."
)


class Book:
    """The sheets of one rule: its inputs and result, its steps, and the points of its tables.

    Rows and columns count from 0.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan, self.formulas = plan, Formulas(plan)
        self.lines = self.formulas.lines
        if len(self.lines) > MAX_LINES:
            raise InputError(
                f"{plan.rule.id} takes more than the limit of {MAX_LINES} lines in a workbook",
                hint="fix more of its inputs, or export it as source code",
            )
        self._file, self._formats = BytesIO(), dict[object, Any]()
        self.workbook = Workbook(self._file, {"in_memory": True})
        self.workbook.set_properties({"author": "maskengine"})
        self._start = samples.starting_values(plan)
        count = len(plan.parameters)
        self._values = [self._start.get(parameter.name) for parameter in plan.parameters]
        self._values += [None] * (len(self.lines) - count)
        self._values = self.results({}, range(count, len(self.lines)))
        self._rule = self.workbook.add_worksheet("Rule")
        self._free_row = self._front(self._rule)
        self._steps(self.workbook.add_worksheet("Steps"))
        if self.formulas.points:
            self._tables(self.workbook.add_worksheet("Tables"))

    def with_chart(self) -> bytes:
        """The bytes of the file, once a curve and its chart are added."""
        if curve := samples.chart_points(self.plan, self._start):
            self.add_cases("Curve", [curve.parameter.name], [[x] for x in curve.points])
            chart = self.workbook.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
            _draw(chart, self.plan, curve)
            self._rule.insert_chart(self._free_row + 1, 0, chart)
        return self.content()

    def content(self) -> bytes:
        self.workbook.close()
        return self._file.getvalue()

    @cached_property
    def _terms(self) -> dict[int, calculation.Term]:
        names: dict[str, Any] = {"hair": RELATIVE}
        for table, name in self.formulas.points.items():
            names |= {f"{name}.{part}": column for part, column in _columns(table).items()}
        lines = enumerate(self.lines)
        return {at: calculation.parse(line.formula, names) for at, line in lines if line.formula}

    def results(self, inputs: Mapping[int, Any], changed: Iterable[int]) -> list[Any]:
        """The value of each line with other inputs, which bear on the `changed` lines alone."""
        values: list[Any] = [inputs.get(at, value) for at, value in enumerate(self._values)]
        values = [float(value) if type(value) is int else value for value in values]
        for at in changed:
            values[at] = calculation.result(self._terms[at], values)
        return values

    def _format(self, style: Style) -> Any:
        if (key := tuple(style.items())) not in self._formats:
            self._formats[key] = self.workbook.add_format(dict(style))
        return self._formats[key]

    def _name(self, name: str, sheet: Worksheet, row: int) -> None:
        self.workbook.define_name(name, f"={sheet.name}!$B${row + 1}")

    def _formula(self, index: int, cells: Mapping[int, str]) -> str:
        formula = self.lines[index].written(lambda at: cells.get(at) or self.lines[at].name)
        if len(formula) > MAX_FORMULA:
            raise InputError(
                f"{self.plan.rule.id} has a formula past a workbook's limit of {MAX_FORMULA} "
                "characters",
                hint="give parts of it names under 'where'",
            )
        return formula

    def _line(self, sheet: Worksheet, row: int, index: int, style: Style) -> None:
        """The named cell of a line."""
        stored = _stored(self._values[index])
        sheet.write_formula(row, 1, self._formula(index, {}), self._format(style), stored)
        self._name(self.lines[index].name, sheet, row)

    def _row(
        self, sheet: Worksheet, row: int, values: Sequence[Any], style: Style = _TOP, first: int = 0
    ) -> None:
        """Cells that hold values, and never formulas."""
        for column, value in enumerate(values, first):
            if isinstance(value, str) and value:
                text = one_line(value)[:MAX_CELL]
                own = {**style, "quote_prefix": text.startswith(tuple("=+-@"))}
                # XlsxWriter takes text between these tags for its own markup.
                text += " " * (text.startswith("<r>") and text.endswith("</r>"))
                sheet.write_string(row, column, text, self._format(own))
            else:
                sheet.write(row, column, value, self._format(style))

    def _wide(self, sheet: Worksheet, row: int) -> None:
        sheet.merge_range(row, 1, row, 3, "", self._format(_TOP))

    def _front(self, sheet: Worksheet) -> int:
        """Fill the first sheet, and give the first row that is left free."""
        sheet.hide_gridlines(2)
        _widths(sheet, 22, 18, 16, 96)
        for row, (label, text) in enumerate([*self.plan.heading(), ("Use", _KEY)]):
            self._wide(sheet, row)
            self._row(sheet, row, [label], _BOLD)
            self._row(sheet, row, [text], _TOP if row else _BOLD, first=1)
            _fit(sheet, row, text, 136)
        row += 2
        self._row(sheet, row, ["Input", "Value", "Unit", "Meaning"], _HEAD)
        for line, parameter in zip(self.lines, self.plan.parameters, strict=False):
            row += 1
            name, declared, meaning = parameter.name, parameter.declared, code.describe(parameter)
            if declared.unit == "%":
                meaning += ". Type no % sign, which would divide the number by 100"
            self._row(sheet, row, [name, None, _unit(declared.unit), meaning])
            self._row(sheet, row, [self._start.get(name)], _ENTRY, first=1)
            _fit(sheet, row, meaning, 104)
            _offer_choices(sheet, declared, row)
            self._name(line.name, sheet, row)
        result, status = row + 2, row + 3
        self._row(sheet, result, ["Result", None, _unit(self.plan.rule.unit), None], _HEAD)
        self._line(sheet, result, -1, {**_HEAD, "num_format": "0.000"})
        self._row(sheet, status, ["Status"])
        self._wide(sheet, status)
        self._line(sheet, status, -2, _TOP)
        sheet.set_row(status, 31)
        return status + 1

    def _steps(self, sheet: Worksheet) -> None:
        _widths(sheet, 26, 24, 72, 72)
        self._row(sheet, 0, ["Name", "Value", "Clause", "In the rule file"], _HEAD)
        about = "a number counts as on a bound within this share of it"
        self._row(sheet, 1, ["hair", RELATIVE, about])
        self._name("hair", sheet, 1)
        for row, index in enumerate(range(len(self.plan.parameters), len(self.lines) - 2), start=2):
            line = self.lines[index]
            style = _TOP if line.text else _GREY
            self._row(sheet, row, [line.name, None, line.note, line.text], style)
            self._line(sheet, row, index, {**style, "text_wrap": False})
            _fit(sheet, row, max(line.note, line.text, key=len), 72)
        sheet.freeze_panes(1, 0)
        # Rows and checks that the fixed inputs rule out are not here, so those must not be edited.
        sheet.protect(options={"format_columns": True, "format_rows": True})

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
        cells = {at: f"{xl_col_to_name(n)}\1" for n, at in enumerate(columns) if at is not None}
        drawn = f"=IF(ISNUMBER({cells[result]}),{cells[result]},NA())"
        formulas = [
            (column, at, drawn if at is None else self._formula(at, cells))
            for column, at in list(enumerate(columns))[len(names) :]
        ]
        sheet = self.workbook.add_worksheet(title)
        headings = ["drawn" if at is None else self.lines[at].name for at in columns]
        self._row(sheet, 0, headings, _HEAD)
        for row, case in enumerate(cases, start=1):
            self._row(sheet, row, case, {})
            values = self.results(dict(zip(inputs, case, strict=True)), [*working, status, result])
            number = values[result] if isinstance(values[result], float) else CellError("#N/A")
            for column, at, formula in formulas:
                stored = _stored(number if at is None else values[at])
                sheet.write_formula(row, column, formula.replace("\1", str(row + 1)), None, stored)
        _widths(sheet, *(48 if at == status else 18 for at in columns))
        sheet.freeze_panes(1, 1)
        return sheet

    def _tables(self, sheet: Worksheet) -> None:
        for count, (table, name) in enumerate(self.formulas.points.items()):
            first, last, columns = 4 * count, len(table.xs), _columns(table)
            x, y, _ = letters = [xl_col_to_name(first + n) for n in range(3)]
            self._row(sheet, 0, [f"{name}.{part}" for part in columns], _HEAD, first)
            sheet.set_column(first, first + 2, 16)
            for part, letter in zip(columns, letters, strict=True):
                cells = f"={sheet.name}!${letter}$2:${letter}${last + 1}"
                self.workbook.define_name(f"{name}.{part}", cells)
            for row, point in enumerate(zip(*columns.values(), strict=True), start=1):
                sheet.write_row(row, first, point)
                if row < last:
                    rise = f"=({y}{row + 2}-{y}{row + 1})/({x}{row + 2}-{x}{row + 1})"
                    sheet.write_formula(row, first + 2, rise, None, point[2])
        sheet.protect()


def _columns(table: LookupTable) -> dict[str, tuple[float, ...]]:
    rises = pairwise(zip(*table, strict=True))
    slopes = [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in rises]
    if not all(map(math.isfinite, slopes)):
        raise InputError("a table is too steep for a workbook", hint="export it as source code")
    return {"x": table.xs, "y": table.ys, "slope": (*slopes, 0.0)}


def _stored(value: Any) -> Any:
    return str(value) if isinstance(value, CellError) else value


def _unit(unit: str) -> str:
    return "" if unit == "1" else unit


def _widths(sheet: Worksheet, *widths: int) -> None:
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    if len(widths) < 5:
        sheet.fit_to_pages(1, 0)


def _fit(sheet: Worksheet, row: int, text: str, width: int) -> None:
    sheet.set_row(row, min(15 * math.ceil((len(text) or 1) / width) + 1, 400))


def _offer_choices(sheet: Worksheet, declared: Input, row: int) -> None:
    words = ("TRUE", "FALSE") if declared.type == "boolean" else declared.choices
    words = words or tuple(map(exactly, declared.numeric_choices))
    listed = ",".join(words)
    plain = all(word[:1].isalnum() and word.isprintable() and "," not in word for word in words)
    if words and plain and '"' not in listed and len(listed) < MAX_TEXT:
        offer = {"validate": "list", "source": list(words), "show_error": False}
        sheet.data_validation(row, 1, row, 1, offer)


def _draw(chart: Any, plan: Plan, curve: ChartPoints) -> None:
    x, y = (["Curve", 1, n, len(curve.points), n] for n in (0, _DRAWN_COLUMN))
    style: Style = {"line": {"color": _BLUE, "width": 1.5}, "marker": {"type": "none"}}
    if curve.broken or curve.parameter.declared.numeric_choices:
        # Excel draws a line across #N/A, which would show a value where the rule gives none.
        dot = {"type": "circle", "size": 4, "fill": {"color": _BLUE}, "border": {"none": True}}
        style = {"line": {"none": True}, "marker": dot}
    chart.add_series({"categories": x, "values": y, **style})
    chart.set_title({"name": plan.rule.id})
    chart.set_legend({"none": True})
    chart.set_size({"width": 900, "height": 380})

    def axis(label: str, unit: str) -> dict[str, Any]:
        # XlsxWriter takes a title with an exclamation mark for a reference to a cell.
        name = one_line(f"{label} ({unit})" if _unit(unit) else label).replace("!", "")
        grid = {"visible": True, "line": {"color": _GRID}}
        return {"name": name, "crossing": "min", "major_gridlines": grid}

    declared, (low, *_), high = curve.parameter.declared, curve.points, curve.points[-1]
    across = axis(declared.name, declared.unit)
    if curve.log:
        across["log_base"], low = 10, 10.0 ** math.floor(math.log10(low))
    if low < high and (curve.log or (low, high) == (declared.min, declared.max)):
        across |= {"min": low, "max": high}
    chart.set_x_axis(across)
    chart.set_y_axis(axis(plan.noun.capitalize(), plan.rule.unit))
