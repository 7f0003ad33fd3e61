"""A Python module that needs only `math`, and whose function compiles under Numba.

Numba cannot call a plain function of the module, so the helpers stand inside the function.
"""

import json
import keyword
import math
import re
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, takewhile

from maskengine.engine.outcomes import Outcome
from maskengine.export import steps as s
from maskengine.export.concise import concise, with_known_outcomes
from maskengine.export.plan import Plan, exactly
from maskengine.export.targets import code
from maskengine.export.targets.code import Names
from maskengine.export.targets.statements import Line, Statements
from maskengine.expression.boundary import RELATIVE
from maskengine.expression.functions import FUNCTIONS
from maskengine.text.visible import one_line

# Numba refuses a tuple of 1000 items.
_MOST_POINTS = 500
_MOST_LEVELS = 8
_IN_MATH = {name: f"math.{name}" for name in FUNCTIONS} | {"ln": "math.log"}
# Where a function of `math` raises, this gives what C's would.
_TOTAL = {
    "log10": "math.log10(x) if x > 0 else -math.inf if x == 0 else math.nan",
    "ln": "math.log(x) if x > 0 else -math.inf if x == 0 else math.nan",
    "exp": "math.inf if x > 709.782712893384 else math.exp(x)",
    "cosh": "math.inf if abs(x) > 710.4758600739439 else math.cosh(x)",
    **{
        name: f"math.{name}(x) if {exactly(low)} <= x{f' <= {exactly(high)}' * (high < math.inf)} "
        "else math.nan"
        for name, function in FUNCTIONS.items()
        for low, high in [function.domain]
        if math.isfinite(low) and math.isfinite(function.compute(low))
    },
    **{name: f"math.nan if math.isinf(x) else math.{name}(x)" for name in ("sin", "cos", "tan")},
}
# The functions that an export may need, each after those that it calls.
_SOURCES = (
    *(f"def _{name}(x):\n    return {formula}" for name, formula in _TOTAL.items()),
    "def _window_low(bound):\n    return bound * (DOWN if bound >= 0 else UP)",
    "def _window_high(bound):\n    return bound * (UP if bound >= 0 else DOWN)",
    "def _least(x, y):\n    return y if y < x or math.isnan(y) else x",
    "def _greatest(x, y):\n    return y if y > x or math.isnan(y) else x",
    "def _divide(x, y):\n    return x / y if y != 0 else x * math.copysign(math.inf, y)",
    "def _square(x):\n    return x * x",
    """\
def _power(x, y):
    if -math.inf < x < 0 and y % 1 > 0:
        return math.nan
    too_large = y < 0 if x == 0 else y * math.log(abs(x)) > 709.78271289338
    size = math.inf if too_large else abs(x) ** y
    return math.copysign(size, x) if y % 2 == 1 else size""",
    f"""\
def _round_down(x):  # a number that is a hair off a whole one counts as that
    if not abs(x) < 2.0**52:
        return x
    whole = float(round(x))
    near = abs(x - whole) <= {RELATIVE} * max(abs(whole), 1.0)
    return math.copysign(whole if near else float(math.floor(x)), x)""",
    "def _round_up(x):\n    return -_round_down(-x)",
    """\
def _interpolate(x, points):  # linear between the points, and level beyond the ends
    low, high = 0, len(points) - 1
    if x <= points[low][0]:
        return points[low][1]
    if x >= points[high][0]:
        return points[high][1]
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if x < points[middle][0] else (middle, high)
    (x0, y0), (x1, y1) = points[low], points[high]
    return y0 + (x - x0) * ((y1 - y0) / (x1 - x0))""",
    """\
def _bessel(order, x):  # Bessel's integral near 0, and Hankel's expansion beyond 25
    size, total = abs(x), 0.0
    if not size < math.inf:
        return math.nan
    if size < 25:
        for k in range(20):
            sine = math.sin((k + 0.5) * math.pi / 40)
            total += sine * math.sin(x * sine) if order else math.cos(x * sine)
        return total / 20
    p, q, term = 1.0, 0.0, 1.0
    for k in range(1, 20):
        term *= (4 * order - (2 * k - 1) ** 2) / (8 * k * size)
        signed = term if k % 4 < 2 else -term
        p, q = (p, q + signed) if k % 2 else (p + signed, q)
    plus, minus = math.sin(size) + math.cos(size), math.sin(size) - math.cos(size)
    total = p * minus + q * plus if order else p * plus - q * minus
    return (-total if order == 1 and x < 0 else total) / math.sqrt(math.pi * size)""",
    "def _bessel_j0(x):\n    return _bessel(0, x)",
    "def _bessel_j1(x):\n    return _bessel(1, x)",
    """\
def _choice(given, choices):  # its number; an unknown one becomes the invalid infinity
    for word, number in choices:
        if given == word or given == number:
            return number
    return NOT_GIVEN if given == NOT_GIVEN else math.inf if given == given else math.nan""",
)
_HELPERS = {re.findall(r"\w+", source)[1]: source for source in _SOURCES}
_SPELLING = {
    **_IN_MATH,
    **{op: f"_{name}" for op, name in code.HELPER_NAMES.items()},
    **{name: f"math.{name}" for name in ("pi", "nan", "inf", "isnan", "isinf")},
    **{name: f"_{name}" for name in ("window_low", "window_high")},
    **{word: word for word in ("True", "False", "abs")},
    "andthen": "and",
    "orelse": "or",
    "not": "not ",
}
_RESERVED = {*keyword.kwlist, *code.CONSTANTS, *code.STATUS_NUMBERS, "NOT_GIVEN", "math"}
_RESERVED |= {"abs", "float", "len", "max", "min", "range", "round"}
_RESERVED |= {"ValueError", "ArithmeticError"}
_OUTCOMES = (
    "It is NaN where the rule gives no value or does not apply, or an argument is NaN. Invalid or "
    "missing input raises ValueError, and a fault in the rule ArithmeticError."
)


class _Printer(Statements):
    """Writes Python's own operators and functions wherever they cannot raise."""

    comment = "# ", ""
    case = "{value} if {when} else"
    case_level = code.OR
    # The steps that may hold a number outside their interval, where a later check ends the call.
    unchecked: set[s.PlanStep]
    # The check that comes before the folding of an angle, and the step that folds it.
    folds: dict[s.PlanStep, s.PlanStep]

    def body(self, steps: Sequence[s.PlanStep]) -> list[str]:
        self.unchecked = set()
        for step in steps:
            if not all(self._is_checked(row.value) for row in step.branches):
                self.unchecked.add(step)
        self.folds = {
            check: fold
            for check, fold in pairwise(steps)
            if check.is_check and fold.replaces and fold.name.endswith("_folded")
        }
        return super().body(steps)

    def statement(self, step: s.PlanStep) -> list[Line]:
        lines = super().statement(step)
        if step in self.folds or step in self.folds.values():
            lines = [(self.indent + line, note) for line, note in lines]
        if step in self.folds:
            # Most angles need neither, and a compiled loop is the quicker for it.
            lines.insert(0, (f"if not 0 < {self.names[self.folds[step]]} <= 180:", ""))
        return lines

    def _is_checked(self, expr: s.Expr) -> bool:
        parts = list(expr.parts())
        return all(x.checked and not (x.op == "ref" and x.value in self.unchecked) for x in parts)

    def _call(self, name: str, *args: s.Expr) -> tuple[str, int]:
        return f"{name}({', '.join(map(self.text, args))})", code.ATOM

    def _cannot_raise(self, expr: s.Expr) -> bool:
        """Whether a function or a power is defined and finite for all that it can be given."""
        x = expr.args[0]
        if expr.op == "^":
            y = expr.args[1].interval
            defined = x.interval.low >= 0 or (y.exact and y.low % 1 == 0)
        else:
            low, high = FUNCTIONS[expr.op].domain
            wave = FUNCTIONS[expr.op].shape == "wave" and x.interval.has_infinity
            defined = low <= x.interval.low and x.interval.high <= high and not wave
        # These grow more slowly than their argument, so they cannot overflow.
        slow = expr.op in ("log10", "ln", "sqrt", "acosh") and expr.interval.low > -math.inf
        finite = slow or expr.op == "tan" or not expr.interval.has_infinity
        return defined and finite and not (expr.interval.nan and x.interval.exact)

    def written(self, expr: s.Expr) -> tuple[str, int]:
        match expr.op, expr.args:
            case "faulty", (x,):
                return f"not {self.text(x, code.SUM)} < math.inf", code.COMPARISON
            case (("min" | "max"), (x, y)) if not (x.interval.nan or y.interval.nan):
                return self._call(expr.op, x, y)
            case "/", (x, y) if y.interval.has_zero or not self._is_checked(y):
                return self._call("_divide", x, y)
            case "^", (x, y) if self._cannot_raise(expr) and self._is_checked(expr):
                return f"{self.text(x, code.ATOM)} ** {self.text(y, code.UNARY)}", code.UNARY
            case "^", (x, y):
                squared = y.op == "number" and y.value == 2
                return self._call("_square", x) if squared else self._call("_power", x, y)
            case op, (x,) if op in _TOTAL:
                if not (self._cannot_raise(expr) and self._is_checked(x)):
                    return self._call(f"_{op}", x)
            case "lookup", (x,):
                at, (*firsts, last) = self.text(x, code.SUM), _pieces(expr.value)
                calls = [
                    f"_interpolate({at}, {self.tables[piece]}) if {at} < {piece.xs[-1]!r} else "
                    for piece in firsts
                ]
                text = f"{''.join(calls)}_interpolate({at}, {self.tables[last]})"
                return f"({text})" if calls else text, code.ATOM
        text, level = super().written(expr)
        # `not` binds more loosely than a comparison, and more tightly than `and`.
        return text, code.COMPARISON if level == code.UNARY and text.startswith("not ") else level

    def declared(self, step: s.PlanStep) -> str:
        return ""

    def assignment(self, start: str, value: str) -> str:
        return _bracketed(f"{start} = ", value)

    def replacement(self, name: str, when: str, value: str) -> str:
        return self.assignment(name, f"{value} if {when} else {name}")

    def chain(self, start: Line, cases: list[Line], last: Line) -> list[Line]:
        return [(f"{start[0]} = (", start[1]), *cases, last, (")", "")]

    def check(self, step: s.PlanStep, when: str) -> list[Line]:
        outcome, test = step.branches[0].value.value[0], (_bracketed("if ", when) + ":", "")
        if outcome is Outcome.UNSPECIFIED:
            lines = self.remarked("return math.nan", one_line(step.note))
            return [test, *((self.indent + line, note) for line, note in lines)]
        error = "ArithmeticError" if outcome is Outcome.FAULT else "ValueError"
        return [test, (f"    raise {error}({_quoted(f'{outcome.value}: {step.note}')})", "")]


def _bracketed(start: str, text: str) -> str:
    """A line that can be broken if it is long."""
    return f"{start}({text})" if len(start + text) >= code.WIDTH - 9 else start + text


def _quoted(text: str) -> str:
    return json.dumps(one_line(text), ensure_ascii=False)


def _pieces(table: s.LookupTable) -> list[s.LookupTable]:
    starts = range(0, max(len(table.xs) - 1, 1), _MOST_POINTS)
    return [s.LookupTable(*(side[at : at + _MOST_POINTS + 1] for side in table)) for at in starts]


def _with_levels_first(plan: Plan) -> Plan:
    """The plan with a table's last rows, where they are plain numbers, chosen ahead of the rest.

    Numba makes jumps of a chain, which unsorted angles mispredict, but not of a choice of two.
    """
    steps = []
    for step in plan.steps:
        rows = step.branches[::-1][:_MOST_LEVELS] if step.kind == "number" else []
        levels = list(
            takewhile(lambda row: row.value.op == "number" or row.value.interval.exact, rows)
        )
        if 2 < len(levels) < len(step.branches):
            last, *others = levels
            steps.append(s.PlanStep("last_rows", "number", [last]))
            for row in others:
                branches = [row, s.Branch(s.TRUE, s.ref(steps[-1]))]
                steps.append(s.PlanStep("", "number", branches, row.note, replaces=steps[-1]))
            # The steps are `concise`'s own copies.
            step.branches[-len(levels) :] = [s.Branch(s.TRUE, s.ref(steps[-1]))]
        steps.append(step)
    return replace(plan, steps=steps)


def check_name(name: str) -> None:
    code.check_name(name, "Python", name in _RESERVED)


def source(plan: Plan, function: str) -> str:
    plan = _with_levels_first(with_known_outcomes(concise(plan)))
    pool = Names(_RESERVED.__contains__, any_case=False)
    names = pool.of_steps([*plan.received, *plan.steps], reuse=True)
    pool.take(function)
    words = {word: pool.take(word.upper()) for word in plan.codes}
    pieces = dict.fromkeys(piece for table in plan.values_of("lookup") for piece in _pieces(table))
    tables = {piece: pool.take("TABLE", numbered=True) for piece in pieces}
    printer = _Printer(_SPELLING, names, words, tables)

    data = [f"{words[word]} = {float(number)}" for word, number in plan.codes.items()]
    for table, name in tables.items():
        data += code.listed(f"{name} = (", [f"{point}" for point in zip(*table, strict=True)], ",)")
    signature: list[str] = []
    reading: list[str] = []
    for step, parameter in reversed(list(plan.received.items())):
        name, declared = names[step], parameter.declared
        # Python allows no default before an argument that has none.
        trailing = parameter.optional and all("=" in later for later in signature)
        signature.insert(0, f"{name}=NOT_GIVEN" if trailing else name)
        if declared.choices:
            pairs = [f"({word!r}, {words[word]})" for word in declared.choices]
            choices = pool.take(f"{name}_choices".upper())
            data += code.listed(f"{choices} = (", pairs, ",)")
            reading.insert(0, f"    {name} = _choice({name}, {choices})")
        elif declared.type != "boolean":
            reading.insert(0, f"    {name} = float({name})")
    lines = [*reading, *printer.body(plan.steps), f"    return {printer.text(plan.result)}"]
    helpers = code.helpers_used("\n".join(lines), _HELPERS)
    nested = [textwrap.indent(helper, "    ") + "\n" for helper in helpers]
    start = code.listed(f"def {function}(", signature, "):", " " * 8)
    body = "\n".join([*start, *nested, *lines])

    usage = [f"{function}() takes single values, by position or by name."]
    usage += ["It compiles under numba.njit and numba.vectorize."]
    if plan.has_optional:
        usage += ["To leave out an argument that allows it, omit it or pass NOT_GIVEN."]
    if plan.has_choices:
        usage += ["A choice is its word or its number; numba.vectorize takes only numbers."]
    about = "\n".join(code.top_comment(plan, printer, usage, _OUTCOMES))
    about = about.replace("\\", "\\\\").replace('"', '\\"')
    values = {"NOT_GIVEN": "-1.7976931348623157e308", **code.STATUS_NUMBERS, **code.CONSTANTS}
    constants = [
        f"{name} = {value}{f'  # {note}' if note else ''}"
        for name, value, note in code.constants_used(body, values)
    ]
    top = "\n".join([f'"""\n{about}\n"""', "", "import math", "", *constants, *data])
    return f"{top.rstrip()}\n\n\n{body}\n"
