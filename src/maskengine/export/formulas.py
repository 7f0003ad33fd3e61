"""A plan as the lines of a spreadsheet, one formula to a line.

A formula refers to a line by a marker. The workbook puts a name or a cell in its place.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from maskengine.engine.outcomes import Outcome
from maskengine.engine.signature import Parameter
from maskengine.errors import InputError
from maskengine.export import code
from maskengine.export import steps as s
from maskengine.export.infinities import NEVER, Infinities, both
from maskengine.export.names import Names, one_line
from maskengine.export.plan import Plan
from maskengine.export.sheet_functions import special, when
from maskengine.expression.functions import FUNCTIONS
from maskengine.rulefile.input_domain import allowed

MAX_TEXT = 255
_LONG, _MOST_ROWS = 2000, 16
_MARKER = re.compile("\0([0-9]+)\0")
_SPELLING = {
    **{name: name.upper() for name in (*FUNCTIONS, "and", "or")},
    "neg": "-",
    "count": "+",
    "==": "=",
    "!=": "<>",
    "isinf": "ISERROR",
    "True": "TRUE",
    "False": "FALSE",
    "pi": "PI()",
    "nan": "NA()",
}
_SIGNS = {"below": "<", "at_most": "<=", "above": ">", "at_least": ">="}
# Cell references in either style, their letters in other languages, names that Excel acts on, and
# words of our own.
_RESERVED = re.compile(
    r"[a-z]{1,3}[0-9]+$|[a-z]{1,2}$|[rc][0-9]|auto_|print_|(true|false|hair|result|status"
    r"|criteria|database|extract|recorder|consolidate_area|data_form|sheet_title)$",
    re.IGNORECASE,
)


@dataclass
class Line:
    """An input cell has no formula."""

    name: str
    formula: str
    note: str = ""
    text: str = ""

    @property
    def reads(self) -> list[int]:
        return [int(index) for index in _MARKER.findall(self.formula)]

    def written(self, place: Callable[[int], str]) -> str:
        return "=" + _MARKER.sub(lambda found: place(int(found[1])), self.formula)


def quoted(text: str) -> str:
    """A string in a formula, cut to the length that Excel allows, which it counts in UTF-16."""
    short = one_line(text).encode("utf-16-le")[: 2 * MAX_TEXT].decode("utf-16-le", "ignore")
    return '"' + short.replace('"', '""') + '"'


class Formulas(code.Printer):
    """The lines start with the input cells and end with the status and the result."""

    def __init__(self, plan: Plan) -> None:
        self._cells: dict[s.Step, str] = {}
        super().__init__(_SPELLING, self._cells, {}, {})
        self.lines: list[Line] = []
        self.points: dict[s.Table, str] = {}
        self.infinite = Infinities(self)
        self._pool = Names(_RESERVED.match)
        self._helpers: dict[str, str] = {}
        self._blank: dict[s.Step, str] = {}
        self._status = '""'
        inputs = [self._add(self._pool.take(each.name), "") for each in plan.parameters]
        for parameter, step, cell in zip(plan.parameters, plan.received, inputs, strict=True):
            self._read(parameter, step, cell)
        for step, name in self._pool.of_steps(plan.steps, reuse=False).items():
            self._step(step, name)
        self._finish(plan.result)

    def _add(self, name: str, formula: str, note: str = "", text: str = "") -> str:
        self.lines.append(Line(name, formula, note, text))
        return f"\0{len(self.lines) - 1}\0"

    def helper(self, formula: str, note: str = "") -> str:
        if formula not in self._helpers:
            self._helpers[formula] = self._add(self._pool.take("term", True), formula, note)
        return self._helpers[formula]

    def short(self, formula: str) -> str:
        """The formula as something that can be repeated, and that needs no brackets."""
        plain = _MARKER.fullmatch(formula) or re.fullmatch(r"[0-9.]+", formula)
        return formula if plain else self.helper(formula)

    def cell(self, expr: s.Expr) -> str:
        return self.text(expr, code.ATOM) if expr.op == "number" else self.short(self.text(expr))

    def table(self, table: s.Table) -> tuple[str, str, str]:
        if table not in self.points:
            self.points[table] = f"table.{len(self.points) + 1}"
            for value in (*table.xs, *table.ys):
                self.number(abs(value))
        name = self.points[table]
        return f"{name}.x", f"{name}.y", f"{name}.slope"

    def comparable(self, expr: s.Expr) -> str:
        """The term, with a very large number standing for infinity."""
        plain = self.text(expr, code.SUM)
        tests = self.infinite.signed(expr, 1), self.infinite.signed(expr, -1)
        if tests == (NEVER, NEVER):
            return plain
        return self.short(when(tests[0], "1E+307", when(tests[1], "-1E+307", plain)))

    def first_of(self, rows: Sequence[tuple[s.Expr, str]]) -> str:
        formula, depth = rows[-1][1], 0
        for test, value in reversed(rows[:-1]):
            if depth >= _MOST_ROWS or len(formula) > _LONG:
                formula, depth = self.helper(formula, "the later rows"), 0
            formula, depth = f"IF({self.text(test)},{value},{formula})", depth + 1
        return formula

    def number(self, value: float) -> str:
        if value and not 2.3e-308 < abs(value) < 9.9e307:
            raise InputError(f"a workbook cannot hold the number {value:g}; export to C or MATLAB")
        return repr(value).removesuffix(".0").upper()

    def written(self, expr: s.Expr) -> tuple[str, int]:
        formula = special(self, expr) or self._own(expr)
        if formula is not None:
            compares = expr.op in (*_SIGNS, "<", "<=", ">", ">=", "stopped", "missing")
            text, level = formula, code.COMPARISON if compares else code.ATOM
        elif expr.op == "^":
            # In a sheet -2^2 is 4, so a power is bracketed under a minus sign, and its parts too.
            text, level = "^".join(self.text(arg, code.ATOM) for arg in expr.args), code.UNARY
        else:
            text, level = super().written(expr)
        return (self.helper(text), code.ATOM) if len(text) > _LONG else (text, level)

    def _own(self, expr: s.Expr) -> str | None:
        op, text = expr.op, self.text
        match op, expr.args:
            case "word", _:
                return quoted(expr.value)
            case "status", _:
                outcome, message = expr.value
                return quoted(f"{s.STATUSES[outcome][1]}: {message}" if outcome else "")
            case (("and" | "or" | "not"), args):
                return f"{op.upper()}({','.join(map(text, args))})"
            case (("andthen" | "orelse"), (*first, last)):
                # AND and OR would pass on an error from an operand that does not count.
                formula = text(last)
                for each in reversed(first):
                    ways = (formula, "FALSE") if op == "andthen" else ("TRUE", formula)
                    formula = when(text(each), *ways)
                return self._bracketed(formula)
            case "shield", (test, x, other):
                return self._bracketed(when(text(test), text(other), text(x)))
            case "absent", (x,):
                return self._blank[x.value]
            case "stopped", (x,):
                return f'{text(x)}<>""'
            case "missing", (x,):
                start = s.STATUSES[Outcome.MISSING][1]
                return f'LEFT({text(x)},{len(start)})="{start}"'
            case (("isnan" | "faulty"), (x,)):
                known = self.infinite.any(x) if op == "isnan" else self.infinite.signed(x, -1)
                return both(f"ISERROR({text(x)})", "TRUE" if known == NEVER else f"NOT({known})")
            case (("<" | "<=" | ">" | ">="), (x, y)):
                return f"{self.comparable(x)}{op}{text(y, code.SUM)}"
            case "equal", (x, y):
                return f"AND({self._compare(x, '>=', y)},{self._compare(x, '<=', y)})"
            case _, (x, y) if op in _SIGNS:
                return self._compare(x, _SIGNS[op], y)
        return None

    @staticmethod
    def _bracketed(formula: str) -> str:
        return formula if formula.startswith("IF(") and formula.endswith(")") else f"({formula})"

    def _compare(self, x: s.Expr, sign: str, bound: s.Expr) -> str:
        up = sign in ("<=", ">")
        edge = self.text(bound) if bound.op == "number" else self.short(self.comparable(bound))
        if bound.span.low >= 0 or bound.span.high <= 0:
            edge += (
                "" if edge == "0" else "*(1+hair)" if up == (bound.span.low >= 0) else "*(1-hair)"
            )
        else:
            edge += f"{'+' if up else '-'}hair*ABS({edge})"
        return f"{self.comparable(x)}{sign}{edge}"

    def _check(self, name: str, test: str, status: str, note: str) -> None:
        formula = f'IF({test},{status},"")'
        if self._status != '""':
            formula = f'IF({self._status}<>"",{self._status},{formula})'
        self._status = self._add(name, formula, note)

    def _read(self, parameter: Parameter, step: s.Step, cell: str) -> None:
        declared = parameter.declared
        blank = self._blank[step] = f'IFERROR(TRIM({cell})="",FALSE)'
        value, unreadable = f"IF(ISNUMBER({cell}),{cell},NA())", f"ISTEXT({cell}),ISLOGICAL({cell})"
        if declared.choices:
            value, unreadable = f"TRIM({cell})", "FALSE"
        elif declared.type == "boolean":
            value, unreadable = f"IF(ISLOGICAL({cell}),IF({cell},1,0),{value})", f"ISTEXT({cell})"
        name = self._pool.take(f"{parameter.name}_read")
        self._cells[step] = self._add(name, when(blank, "NA()", value), "from its input cell")
        needed, invalid = (
            self.text(s.guard(s.TRUE, outcome, message).status)
            for outcome, message in (
                (Outcome.MISSING, f"{declared.name} is empty"),
                (Outcome.INVALID, f"{declared.name} must be {allowed(declared)}"),
            )
        )
        test = when(
            blank, "FALSE" if parameter.optional else "TRUE", f"OR(ISERR({cell}),{unreadable})"
        )
        status = invalid if parameter.optional else when(blank, needed, invalid)
        self._check(self._pool.take("check", True), test, status, f"{declared.name} can be read")

    def _step(self, step: s.Step, name: str) -> None:
        if step.is_check:
            (row,) = step.rows
            self._check(name, self.text(row.when), self.text(row.value), step.note)
            return
        rows = [(row.when, self.text(row.value)) for row in step.rows]
        for at, row in enumerate(step.rows):
            if len(rows) > 1 and step.kind != "status" and row.text:
                # Each printed row has a line of its own, which is empty where it does not hold.
                formula = when(self.text(row.when), rows[at][1], '""')
                line = self._add(self._pool.take(f"{name}_row", True), formula, row.note, row.text)
                rows[at] = row.when, line
        note = step.note or ("the first row that holds" if len(rows) > 1 else "")
        note = "its default if not given" if step.replaces and len(rows) > 1 else note
        self._cells[step] = self._add(name, self.first_of(rows), note, step.text)

    def _finish(self, result: s.Expr) -> None:
        null = self.infinite.signed(result, -1)
        value = self.helper(when(null, '"-inf"', self.text(result)), "the result, if it has one")
        lost = quoted("beyond a spreadsheet: a step is infinite or too large; use maskengine eval")
        formula = when(f'{self._status}<>""', self._status, f'IF(ISERROR({value}),{lost},"ok")')
        formula = f"IFERROR({formula},{lost})"
        status = self._add("status", formula)
        errors = {
            Outcome.UNSPECIFIED: "NA()",
            Outcome.INVALID: "#VALUE!",
            Outcome.MISSING: "#VALUE!",
        }
        formula = "#NUM!"
        for outcome, error in reversed(errors.items()):
            start = s.STATUSES[outcome][1]
            formula = when(f'LEFT({status},{len(start)})="{start}"', error, formula)
        self._add("result", when(f'{status}="ok"', value, formula))
