"""The results of a workbook's formulas, which are stored for readers that calculate nothing.

It knows just the operators and functions that `formulas.py` writes, as a spreadsheet has them.
"""

import math
import operator
import re
from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from maskengine.expression.functions import FUNCTIONS

# A formula, as a function of the values of the lines before it.
Term = Callable[[list[Any]], Any]
_TOKEN = re.compile(r'"(?:[^"]|"")*"|\0\d+\0|[\d.]+(?:E[-+]?\d+)?|#[A-Z]+!|[\w.]+\(?|<[=>]|>=|\S')
_LEVELS = (("=", "<>", "<", "<=", ">", ">="), ("&",), ("+", "-"), ("*", "/"), ("^",))


class CellError(Exception):
    """An error value such as #N/A, which spreads to every formula that reads it."""


def _equal(x: Any, y: Any) -> bool:
    return bool(x.lower() == y.lower() if isinstance(x, str) and isinstance(y, str) else x == y)


def _numeric(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function of numbers, which goes through an array item by item."""

    def call(*values: Any) -> Any:
        if count := max((len(x) for x in values if isinstance(x, tuple)), default=0):
            columns = (x if isinstance(x, tuple) else (x,) * count for x in values)
            return tuple(map(call, *columns))
        try:
            result = float(function(*values))
        except ZeroDivisionError:
            raise CellError("#DIV/0!") from None
        except (ValueError, OverflowError):
            raise CellError("#NUM!") from None
        except TypeError:
            raise CellError("#VALUE!") from None
        if not math.isfinite(result):
            raise CellError("#NUM!")
        # A sheet has no -0.
        return result + 0.0

    return call


def _raise(code: str) -> Any:
    raise CellError(code)


def _flat(values: Sequence[Any]) -> list[float]:
    return [x for value in values for x in (value if isinstance(value, tuple) else [value])]


def _trim(x: Any) -> str:
    return " ".join(("" if x is None else f"{x:.15g}" if type(x) is float else str(x)).split())


_OPERATIONS: dict[str, Callable[..., Any]] = {
    **{name.upper(): _numeric(function.compute) for name, function in FUNCTIONS.items()},
    "+": _numeric(operator.add),
    "-": _numeric(operator.sub),
    "*": _numeric(operator.mul),
    "/": _numeric(operator.truediv),
    "^": _numeric(math.pow),
    "&": operator.add,
    "=": _equal,
    "<>": lambda x, y: not _equal(x, y),
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "AND": lambda *tests: all(tests),
    "ATAN2": _numeric(lambda x, y: math.atan2(y, x)),
    "INT": _numeric(math.floor),
    "LEFT": lambda text, count: text[: int(count)],
    "LOOKUP": lambda x, xs, ys: ys[bisect_right(xs, x) - 1],
    "MAX": lambda *values: max(_flat(values)),
    "MEDIAN": lambda *three: sorted(three)[1],
    "MIN": lambda *values: min(_flat(values)),
    "NA": lambda: _raise("#N/A"),
    "NOT": operator.not_,
    "OR": lambda *tests: any(tests),
    "PI": lambda: math.pi,
    "ROUND": _numeric(lambda x, _: math.copysign(math.floor(abs(x) + 0.5), x)),
    "SERIESSUM": lambda x, n, m, terms: sum(a * x ** (n + k * m) for k, a in enumerate(terms)),
    "SIGN": _numeric(lambda x: (x > 0) - (x < 0)),
    "SUMPRODUCT": math.fsum,
    "TRIM": _trim,
}
# The functions that look at a value, and so do not pass its error on.
_QUESTIONS: dict[str, Callable[[Any], bool]] = {
    "ISERR": lambda x: isinstance(x, CellError) and str(x) != "#N/A",
    "ISERROR": lambda x: isinstance(x, CellError),
    "ISLOGICAL": lambda x: isinstance(x, bool),
    "ISNUMBER": lambda x: isinstance(x, float),
    "ISTEXT": lambda x: isinstance(x, str),
}


def result(term: Term, values: list[Any]) -> Any:
    """What a cell with this formula holds: a number, a truth value, text or a CellError."""
    try:
        return term(values)
    except CellError as error:
        return error


def _call(name: str, terms: Sequence[Term]) -> Term:
    if name == "IF":
        test, then, otherwise = terms
        return lambda values: (then if test(values) else otherwise)(values)
    if name == "IFERROR":
        return lambda values: (
            terms[1](values) if isinstance(x := result(terms[0], values), CellError) else x
        )
    if name in _QUESTIONS:
        return lambda values: _QUESTIONS[name](result(terms[0], values))
    operation = _OPERATIONS[name]
    return lambda values: operation(*[term(values) for term in terms])


def _constant(value: Any) -> Term:
    return lambda _: value


def _line(index: int) -> Term:
    return lambda values: _raise(str(x)) if isinstance(x := values[index], CellError) else x


def parse(formula: str, names: Mapping[str, Any]) -> Term:
    """The formula of a line. `names` has the values of the named cells that are no lines."""
    tokens = ["", *reversed(_TOKEN.findall(formula))]

    def binary(level: int = 0) -> Term:
        if level == len(_LEVELS):
            return operand()
        term = binary(level + 1)
        while tokens[-1] in _LEVELS[level]:
            term = _call(tokens.pop(), [term, binary(level + 1)])
        return term

    def until(closing: str) -> list[Term]:
        terms = []
        while tokens[-1] != closing:
            terms.append(binary())
            if tokens[-1] == ",":
                tokens.pop()
        tokens.pop()
        return terms

    def operand() -> Term:
        match token := tokens.pop():
            case "-":
                return _call("-", [_constant(0.0), operand()])
            case "(":
                return until(")")[0]
            case "{":
                return _constant(tuple(term([]) for term in until("}")))
            case "#NUM!" | "#VALUE!":
                return lambda _: _raise(token)
            case "TRUE" | "FALSE":
                return _constant(token == "TRUE")
        if token[0] == '"':
            return _constant(token[1:-1].replace('""', '"'))
        if token[0] == "\0":
            return _line(int(token[1:-1]))
        if token[-1] == "(":
            return _call(token[:-1], until(")"))
        return _constant(names[token] if token in names else float(token))

    return binary()
