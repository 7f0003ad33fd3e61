"""A plan as the lines of a spreadsheet, one formula to a line.

A formula refers to a line by a marker. The workbook puts a name or a cell in its place.
"""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from maskengine.engine.outcomes import Outcome
from maskengine.engine.signature import Parameter
from maskengine.errors import InputError
from maskengine.export import steps as s
from maskengine.export.plan import Plan
from maskengine.export.steps import Expr
from maskengine.export.targets import code
from maskengine.export.targets.code import Names, one_line
from maskengine.export.targets.xlsx.infinities import ALWAYS, NEVER, Infinities, both, either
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
class SheetLine:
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
        self._cells: dict[s.PlanStep, str] = {}
        super().__init__(_SPELLING, self._cells, {}, {})
        self.lines: list[SheetLine] = []
        self.points: dict[s.LookupTable, str] = {}
        self.infinite = Infinities(self.text, self.helper, self.first_of)
        self._pool = Names(_RESERVED.match)
        self._helpers: dict[str, str] = {}
        self._blank: dict[s.PlanStep, str] = {}
        self._status = '""'
        inputs = [self._add(self._pool.take(each.name), "") for each in plan.parameters]
        for parameter, step, cell in zip(plan.parameters, plan.received, inputs, strict=True):
            self._read(parameter, step, cell)
        for step, name in self._pool.of_steps(plan.steps, reuse=False).items():
            self._step(step, name)
        self._finish(plan.result)

    def _add(self, name: str, formula: str, note: str = "", text: str = "") -> str:
        self.lines.append(SheetLine(name, formula, note, text))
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

    def table(self, table: s.LookupTable) -> tuple[str, str, str]:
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
            case "error_guard", (test, x, other):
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
        if bound.interval.low >= 0 or bound.interval.high <= 0:
            edge += (
                ""
                if edge == "0"
                else "*(1+hair)"
                if up == (bound.interval.low >= 0)
                else "*(1-hair)"
            )
        else:
            edge += f"{'+' if up else '-'}hair*ABS({edge})"
        return f"{self.comparable(x)}{sign}{edge}"

    def _check(self, name: str, test: str, status: str, note: str) -> None:
        formula = f'IF({test},{status},"")'
        if self._status != '""':
            formula = f'IF({self._status}<>"",{self._status},{formula})'
        self._status = self._add(name, formula, note)

    def _read(self, parameter: Parameter, step: s.PlanStep, cell: str) -> None:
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

    def _step(self, step: s.PlanStep, name: str) -> None:
        if step.is_check:
            (row,) = step.branches
            self._check(name, self.text(row.when), self.text(row.value), step.note)
            return
        rows = [(row.when, self.text(row.value)) for row in step.branches]
        for at, row in enumerate(step.branches):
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


_SINES = "{" + ",".join(f"{k + 0.5:g}" for k in range(20)) + "}"
_HANKEL_TERMS = 16


def when(test: str, then: str, otherwise: str) -> str:
    return (
        otherwise if test == NEVER else then if test == ALWAYS else f"IF({test},{then},{otherwise})"
    )


def special(sheet: Formulas, expr: Expr) -> str | None:
    """The formula of a function; None where the plain spelling will do."""
    infinite = sheet.infinite
    match expr.op, expr.args:
        case (("min" | "max"), (x, y)):
            loser = 1 if expr.op == "min" else -1
            tests = infinite.signed(x, loser), infinite.signed(y, loser)
            if tests != (NEVER, NEVER):
                a, b = sheet.cell(x), sheet.cell(y)
                return when(tests[0], b, when(tests[1], a, f"{expr.op.upper()}({a},{b})"))
        case "exp", (x,):
            return when(infinite.signed(x, -1), "0", f"EXP({sheet.text(x)})")
        case "atan", (x,):
            return f"ATAN({sheet.comparable(x)})"
        case "atan2", (y, x):
            # Excel takes x first, and has no angle for the origin.
            a, b = (sheet.short(sheet.comparable(each)) for each in (x, y))
            return f"IF(AND({a}=0,{b}=0),0,ATAN2({a},{b}))"
        case "/", (x, y) if infinite.any(y) != NEVER:
            quotient = f"{sheet.text(x, code.PRODUCT)}/{sheet.text(y, code.UNARY)}"
            return f"IF({both(infinite.any(y), infinite.finite(x))},0,{quotient})"
        case "^", (x, y):
            return _power(sheet, x, y)
        case "floor", (x,):
            return _whole(sheet.cell(x), "INT({})")
        case "ceil", (x,):
            return _whole(sheet.cell(x), "-INT(-{})")
        case (("j0" | "j1"), (x,)):
            return _bessel(sheet, int(expr.op[1]), sheet.cell(x))
        case "lookup", (x,):
            xs, ys, slopes = sheet.table(expr.value)
            at = sheet.short(f"MEDIAN({sheet.comparable(x)},MIN({xs}),MAX({xs}))")
            start, level, slope = (f"LOOKUP({at},{xs},{column})" for column in (xs, ys, slopes))
            return f"({level}+({at}-{start})*{slope})"
    return None


def _power(sheet: Formulas, x: Expr, y: Expr) -> str | None:
    infinite = sheet.infinite
    vanishes = either(
        *(
            both(test, infinite.is_(*other))
            for test, other in (
                (infinite.signed(y, -1), (x, ">", 1)),
                (infinite.signed(x, 1), (y, "<", 0)),
            )
            if test != NEVER
        )
    )
    # Excel refuses 0^0, and gives (-8)^(1/3) a real root.
    zero = x.interval.has_zero and y.interval.has_zero
    root = x.interval.low < 0 and not (y.interval.exact and y.interval.low % 1 == 0)
    if vanishes == NEVER and not zero and not root:
        return None
    a, b = sheet.cell(x), sheet.cell(y)
    formula = when(f"AND({a}<0,{b}<>INT({b}))" if root else NEVER, "#NUM!", f"{a}^{b}")
    return when(vanishes, "0", when(f"{b}=0" if zero else NEVER, "1", formula))


def _whole(x: str, rounded: str) -> str:
    whole = f"ROUND({x},0)"
    return f"IF(ABS({x}-{whole})<=hair*MAX(1,ABS({whole})),{whole},{rounded.format(x)})"


def _bessel(sheet: Formulas, order: int, x: str) -> str:
    """The engine's own two methods, so that no spreadsheet's BESSELJ limits the accuracy."""
    sines = f"SIN({_SINES}*PI()/40)"
    near = f"SUMPRODUCT({sines}*SIN({x}*{sines}))" if order else f"SUMPRODUCT(COS({x}*{sines}))"
    terms = [1.0]
    for k in range(1, _HANKEL_TERMS):
        terms.append(terms[-1] * (4 * order - (2 * k - 1) ** 2) / (8 * k))
    size = sheet.helper(f"MAX(ABS({x}),25)", "the argument of Hankel's expansion")

    def series(first: int) -> str:
        signed = (math.copysign(1, 1.5 - k % 4) * terms[k] for k in range(first, _HANKEL_TERMS, 2))
        return f"SERIESSUM(1/{size},{first},2,{{{','.join(map(sheet.number, signed))}}})"

    plus, minus = f"(SIN({size})+COS({size}))", f"(SIN({size})-COS({size}))"
    far = (
        f"{series(0)}*{minus}+{series(1)}*{plus}"
        if order
        else f"{series(0)}*{plus}-{series(1)}*{minus}"
    )
    far = f"{f'SIGN({x})*' if order else ''}({far})/SQRT(PI()*{size})"
    return sheet.helper(f"IF(ABS({x})<25,{near}/20,{far})", f"the Bessel function J{order}")
