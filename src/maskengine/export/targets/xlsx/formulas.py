"""A plan as the lines of a spreadsheet, one formula to a line.

A formula refers to a line by a marker. The workbook puts a name or a cell in its place. Only
functions of Excel 2007 appear, since later ones need a prefix in the file.
"""

import math
import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from maskengine.engine.outcomes import Outcome
from maskengine.engine.signature import Parameter
from maskengine.errors import InputError
from maskengine.export import steps as s
from maskengine.export.plan import Plan
from maskengine.export.steps import Expr
from maskengine.export.targets import code
from maskengine.export.targets.code import Names
from maskengine.export.targets.xlsx.infinities import ALWAYS, NEVER, Infinities, both, either
from maskengine.expression.functions import FUNCTIONS
from maskengine.rulefile.input_domain import allowed
from maskengine.text.visible import one_line

MAX_TEXT = 255
_LONG, _MOST_ROWS = 2000, 16
_SINES = "{" + ",".join(f"{k + 0.5:g}" for k in range(20)) + "}"
_HANKEL_TERMS = 16
# The largest number that can be typed, and the one that stands for infinity in a comparison.
_LARGEST, _HUGE = 9.9e307, 1e307
_MARKER = re.compile("\0([0-9]+)\0")
_SPELLING = {
    **{name: name.upper() for name in FUNCTIONS},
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
    """A named cell, with its clause and its wording in the rule file. An input has no formula."""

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
    # XlsxWriter rewrites what looks like a newer function or range, even inside a string.
    parts = re.split(r"(?<=[A-Z]{3})(?=\()|(?<=\.)(?=:)|(?<=:)(?=\.)", short)
    joined = "&".join('"' + part.replace('"', '""') + '"' for part in parts)
    return f"({joined})" if len(parts) > 1 else joined


def when(test: str, then: str, otherwise: str) -> str:
    return {NEVER: otherwise, ALWAYS: then}.get(test, f"IF({test},{then},{otherwise})")


def _has_status(cell: str, outcome: Outcome) -> str:
    return f'LEFT({cell},{len(outcome.value)})="{outcome.value}"'


class Formulas(code.Printer):
    """The `lines` of a plan. They start with the inputs, and end with the status and the result."""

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
        inputs = [self._add(self._pool.take(step.name), "") for step in plan.received]
        for (step, parameter), cell in zip(plan.received.items(), inputs, strict=True):
            self._read(parameter, step, cell)
        for step, name in self._pool.of_steps(plan.steps, reuse=False).items():
            self._step(step, name)
        self._finish(plan.result)

    def _add(self, name: str, formula: str, note: str = "", text: str = "") -> str:
        self.lines.append(SheetLine(name, formula, note, text))
        return f"\0{len(self.lines) - 1}\0"

    def helper(self, formula: str, note: str = "") -> str:
        """The marker of a line of its own for a part of a formula."""
        if formula not in self._helpers:
            self._helpers[formula] = self._add(self._pool.take("term", True), formula, note)
        return self._helpers[formula]

    def short(self, formula: str) -> str:
        """The formula as something that can be repeated, and that needs no brackets."""
        plain = _MARKER.fullmatch(formula) or re.fullmatch(r"[0-9.]+", formula)
        return formula if plain else self.helper(formula)

    def cell(self, expr: Expr) -> str:
        return self.text(expr, code.ATOM) if expr.op == "number" else self.short(self.text(expr))

    def table(self, table: s.LookupTable) -> tuple[str, str, str]:
        if table not in self.points:
            self.points[table] = f"table.{len(self.points) + 1}"
            for value in (*table.xs, *table.ys):
                _check_size(value)
        name = self.points[table]
        return f"{name}.x", f"{name}.y", f"{name}.slope"

    def comparable(self, expr: Expr, infinity: float = _HUGE) -> str:
        """The term, with a very large number standing for infinity."""
        plain = self.text(expr, code.SUM)
        tests = self.infinite.signed(expr, 1), self.infinite.signed(expr, -1)
        if tests == (NEVER, NEVER):
            return plain
        large = self.number(infinity)
        return self.short(when(tests[0], large, when(tests[1], f"-{large}", plain)))

    def first_of(self, rows: Sequence[tuple[Expr, str]]) -> str:
        formula, depth = rows[-1][1], 0
        for test, value in reversed(rows[:-1]):
            if depth >= _MOST_ROWS or len(formula) > _LONG:
                formula, depth = self.helper(formula, "the later rows"), 0
            formula, depth = f"IF({self.text(test)},{value},{formula})", depth + 1
        return formula

    def number(self, value: float) -> str:
        if abs(value) >= _LARGEST:
            # A formula can give a number that is too large to type. Halving loses no digit.
            return f"({self.number(value / 2)}*2)"
        _check_size(value)
        return repr(value).removesuffix(".0").upper()

    def written(self, expr: Expr) -> tuple[str, int]:
        formula = self._arithmetic(expr) or self._logic(expr)
        if formula is not None:
            compares = expr.op in (*_SIGNS, "<", "<=", ">", ">=", "stopped", "missing")
            text, level = formula, code.COMPARISON if compares else code.ATOM
        elif expr.op == "^":
            # In a sheet -2^2 is 4, so a power is bracketed under a minus sign, and its parts too.
            text, level = "^".join(self.text(arg, code.ATOM) for arg in expr.args), code.UNARY
        else:
            text, level = super().written(expr)
        return (self.helper(text), code.ATOM) if len(text) > _LONG else (text, level)

    def _logic(self, expr: Expr) -> str | None:
        """The formula of a test or a text; None where the shared printer's will do."""
        op, text = expr.op, self.text
        match op, expr.args:
            case "word", _:
                return quoted(expr.value)
            case "status", _:
                outcome, message = expr.value
                return quoted(f"{outcome.value}: {message}" if outcome else "")
            case (("and" | "or" | "not"), args):
                return f"{op.upper()}({','.join(map(text, args))})"
            case (("andthen" | "orelse"), (*first, last)):
                # AND and OR would pass on an error from an operand that does not count.
                formula = text(last)
                for operand in reversed(first):
                    ways = (formula, "FALSE") if op == "andthen" else ("TRUE", formula)
                    formula = when(text(operand), *ways)
                return _bracketed(formula)
            case "error_guard", (test, x, other):
                return _bracketed(when(text(test), text(other), text(x)))
            case "absent", (x,):
                return self._blank[x.value]
            case "stopped", (x,):
                return f'{text(x)}<>""'
            case "missing", (x,):
                return _has_status(text(x), Outcome.MISSING)
            case (("isnan" | "faulty"), (x,)):
                known = self.infinite.any(x) if op == "isnan" else self.infinite.signed(x, -1)
                return both(f"ISERROR({text(x)})", "TRUE" if known == NEVER else f"NOT({known})")
            case (("<" | "<=" | ">" | ">="), (x, y)):
                return f"{self.comparable(x)}{op}{self.comparable(y)}"
            case "equal", (x, y):
                return f"AND({self._compare(x, '>=', y)},{self._compare(x, '<=', y)})"
            case _, (x, y) if op in _SIGNS:
                return self._compare(x, _SIGNS[op], y)
        return None

    def _arithmetic(self, expr: Expr) -> str | None:
        """The formula of a function that a sheet lacks or computes in another way; else None."""
        infinite = self.infinite
        match expr.op, expr.args:
            case (("min" | "max"), (x, y)):
                loser = 1 if expr.op == "min" else -1
                tests = infinite.signed(x, loser), infinite.signed(y, loser)
                if tests != (NEVER, NEVER):
                    a, b = self.cell(x), self.cell(y)
                    return when(tests[0], b, when(tests[1], a, f"{expr.op.upper()}({a},{b})"))
            case "atan2", (y, x):
                # Excel takes x first, and has no angle for the origin.
                a, b = (self.short(self.comparable(side)) for side in (x, y))
                return f"IF(AND({a}=0,{b}=0),0,ATAN2({a},{b}))"
            case "/", (x, y) if infinite.any(y) != NEVER:
                quotient = f"{self.text(x, code.PRODUCT)}/{self.text(y, code.UNARY)}"
                return f"IF({both(infinite.any(y), infinite.finite(x))},0,{quotient})"
            case "^", (x, y):
                return self._power(x, y)
            case (("floor" | "ceil"), (x,)):
                a = self.cell(x)
                whole, rounded = (
                    f"ROUND({a},0)",
                    f"INT({a})" if expr.op == "floor" else f"-INT(-{a})",
                )
                return f"IF(ABS({a}-{whole})<=hair*MAX(1,ABS({whole})),{whole},{rounded})"
            case (("j0" | "j1"), (x,)):
                return self._bessel(int(expr.op[1]), self.cell(x))
            case "lookup", (x,):
                xs, ys, slopes = self.table(expr.value)
                at = self.short(f"MEDIAN({self.comparable(x)},MIN({xs}),MAX({xs}))")
                start, level, slope = (f"LOOKUP({at},{xs},{column})" for column in (xs, ys, slopes))
                return f"({level}+({at}-{start})*{slope})"
            case op, (x,) if op in FUNCTIONS:
                # A function that levels off, as exp does towards -infinity, has a value there.
                formula = super().written(expr)[0]
                for end in filter(math.isinf, FUNCTIONS[op].domain):
                    if math.isfinite(limit := FUNCTIONS[op].compute(end)):
                        formula = when(infinite.at(x, end), self.cell(s.number(limit)), formula)
                return formula
        return None

    def _power(self, x: Expr, y: Expr) -> str | None:
        signed, is_ = self.infinite.signed, self.infinite.is_
        ways = (signed(y, -1), (x, ">", 1)), (signed(x, 1), (y, "<", 0))
        vanishes = either(*(both(test, is_(*other)) for test, other in ways if test != NEVER))
        # Excel refuses 0^0, and gives (-8)^(1/3) a real root.
        zero = x.interval.has_zero and y.interval.has_zero
        root = x.interval.low < 0 and not (y.interval.exact and y.interval.low % 1 == 0)
        if vanishes == NEVER and not zero and not root:
            return None
        a, b = self.cell(x), self.cell(y)
        formula = when(f"AND({a}<0,{b}<>INT({b}))" if root else NEVER, "#NUM!", f"{a}^{b}")
        return when(vanishes, "0", when(f"{b}=0" if zero else NEVER, "1", formula))

    def _bessel(self, order: int, x: str) -> str:
        """The engine's own two methods, so that no spreadsheet's BESSELJ limits the accuracy."""
        sines = f"SIN({_SINES}*PI()/40)"
        near = f"{sines}*SIN({x}*{sines})" if order else f"COS({x}*{sines})"
        terms = [1.0]
        for k in range(1, _HANKEL_TERMS):
            terms.append(terms[-1] * (4 * order - (2 * k - 1) ** 2) / (8 * k))
        signed = [self.number(term if k % 4 < 2 else -term) for k, term in enumerate(terms)]
        size = self.helper(f"MAX(ABS({x}),25)", "the argument of Hankel's expansion")
        p, q = (f"SERIESSUM(1/{size},{k},2,{{{','.join(signed[k::2])}}})" for k in (0, 1))
        plus, minus = f"(SIN({size})+COS({size}))", f"(SIN({size})-COS({size}))"
        far = f"SIGN({x})*({p}*{minus}+{q}*{plus})" if order else f"({p}*{plus}-{q}*{minus})"
        formula = f"IF(ABS({x})<25,SUMPRODUCT({near})/20,{far}/SQRT(PI()*{size}))"
        return self.helper(formula, f"the Bessel function J{order}")

    def _compare(self, x: Expr, sign: str, bound: Expr) -> str:
        """A comparison under the boundary rule, whose relative width is the cell `hair`."""
        up, (low, high, _, exact) = sign in ("<=", ">"), bound.interval
        edge = self.text(bound) if bound.op == "number" else self.short(self.comparable(bound))
        if low < 0 < high:
            edge += f"{'+' if up else '-'}hair*ABS({edge})"
        elif edge != "0":
            edge += "*(1+hair)" if up == (low >= 0) else "*(1-hair)"
        infinity = sys.float_info.max if exact and _HUGE / 2 < abs(low) < math.inf else _HUGE
        return f"{self.comparable(x, infinity)}{sign}{edge}"

    def _check(self, name: str, test: str, status: str, note: str) -> None:
        formula = f'IF({test},{status},"")'
        if self._status != '""':
            formula = f'IF({self._status}<>"",{self._status},{formula})'
        self._status = self._add(name, formula, note)

    def _read(self, parameter: Parameter, step: s.PlanStep, cell: str) -> None:
        declared, name = parameter.declared, parameter.name
        blank = self._blank[step] = f'IFERROR(TRIM({cell})="",FALSE)'
        value, other = f"IF(ISNUMBER({cell}),{cell},NA())", f"ISTEXT({cell}),ISLOGICAL({cell})"
        if declared.choices:
            value, other = f"TRIM({cell})", "FALSE"
        elif declared.type == "boolean":
            value, other = f"IF(ISLOGICAL({cell}),IF({cell},1,0),{value})", f"ISTEXT({cell})"
        read = self._pool.take(f"{name}_read")
        self._cells[step] = self._add(read, when(blank, "NA()", value), "from its input cell")
        needed = self.text(s.status(Outcome.MISSING, f"{name} is empty"))
        invalid = self.text(s.status(Outcome.INVALID, f"{name} must be {allowed(declared)}"))
        test = when(blank, NEVER if parameter.optional else ALWAYS, f"OR(ISERR({cell}),{other})")
        status = invalid if parameter.optional else when(blank, needed, invalid)
        self._check(self._pool.take("check", True), test, status, f"{name} can be read")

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

    def _finish(self, result: Expr) -> None:
        null = self.infinite.signed(result, -1)
        value = self.helper(when(null, '"-inf"', self.text(result)), "the result, if it has one")
        lost = quoted("beyond a spreadsheet: a step is infinite or too large; use maskengine eval")
        formula = when(f'{self._status}<>""', self._status, f'IF(ISERROR({value}),{lost},"ok")')
        formula = f"IFERROR({formula},{lost})"
        status = self._add("status", formula)
        error = when(_has_status(status, Outcome.MISSING), "#VALUE!", "#NUM!")
        error = when(_has_status(status, Outcome.INVALID), "#VALUE!", error)
        error = when(_has_status(status, Outcome.UNSPECIFIED), "NA()", error)
        self._add("result", when(f'{status}="ok"', value, error))


def _bracketed(formula: str) -> str:
    return formula if formula.startswith("IF(") and formula.endswith(")") else f"({formula})"


def _check_size(value: float) -> None:
    if value and not 2.3e-308 < abs(value) < _LARGEST:
        problem = f"a workbook cannot hold the number {value:g}"
        raise InputError(problem, hint="export it as source code")
