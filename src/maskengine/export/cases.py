"""Which of some conditions can hold together, so that an export tests only what can happen."""

import math
from bisect import bisect_left
from collections.abc import Iterable
from functools import reduce
from operator import and_, or_

from maskengine.export.steps import WINDOWED_SIGNS, Expr
from maskengine.expression.boundary import window

_MOST_CASES = 1 << 16
_JOINS = {"and": and_, "andthen": and_, "or": or_, "orelse": or_}
# What a simple condition tests, and the range [start, end) of it in which the condition holds.
_Test = tuple[object, float, float]


class Cases:
    """Every way for the simple conditions inside some conditions to turn out, one bit for each.

    Comparisons of one number with constants are known to depend on each other, and so are those of
    the same two numbers. All else is taken as free, so a case may be impossible, but none is
    missed. With too many cases nothing is `known`.
    """

    def __init__(self, conditions: Iterable[Expr]) -> None:
        self._starts: dict[object, list[float]] = {}
        edges: dict[object, set[float]] = {}
        for subject, *ends in (test for x in conditions for test in _tests(x)):
            edges.setdefault(subject, set()).update(ends)
        for subject, own in edges.items():
            low, high = subject.interval[:2] if isinstance(subject, Expr) else (0, 2)
            self._starts[subject] = [low, *sorted(x for x in own if low < x <= high)]
        count = math.prod(map(len, self._starts.values()))
        self.known = count <= _MOST_CASES
        self.all = (1 << count) - 1 if self.known else 0
        # A subject moves to its next range every `stride` bits, and starts again at each `repeat`.
        self._places: dict[object, tuple[int, int]] = {}
        stride = 1
        for subject, starts in self._starts.items() if self.known else ():
            self._places[subject] = stride, self.all // ((1 << stride * len(starts)) - 1)
            stride *= len(starts)

    def where(self, condition: Expr) -> int:
        """The cases in which one of the conditions, or a part of one, holds."""
        x = _unwrapped(condition)
        if x.interval.exact:
            return self.all if x.interval.low else 0
        if x.op == "not":
            return self.all ^ self.where(x.args[0])
        if x.op in _JOINS:
            return int(reduce(_JOINS[x.op], map(self.where, x.args)))
        subject, start, end = _test(x)
        starts, (stride, repeat) = self._starts[subject], self._places[subject]
        first = bisect_left(starts, start)
        last = len(starts) if end == math.inf else bisect_left(starts, end)
        return ((1 << last * stride) - (1 << first * stride)) * repeat


def overlap_and_gap(conditions: list[Expr]) -> tuple[bool, bool]:
    """Whether two of the conditions may hold at once, and whether it may be that none holds."""
    cases, covered, twice = Cases(conditions), 0, 0
    if not cases.known:
        return True, True
    for holds in map(cases.where, conditions):
        covered, twice = covered | holds, twice | covered & holds
    return bool(twice), covered != cases.all


def _unwrapped(x: Expr) -> Expr:
    """The condition itself, where it stands in a step of its own or behind an error guard."""
    if x.op == "error_guard":
        # Where the guard holds, another operand settles the row, or else the row halts.
        return _unwrapped(x.args[1])
    if x.op == "ref" and x.value.name in ("row", "part") and len(x.value.branches) == 1:
        return _unwrapped(x.value.branches[0].value)
    return x


def _tests(condition: Expr) -> list[_Test]:
    x = _unwrapped(condition)
    if x.interval.exact:
        return []
    if x.op == "not" or x.op in _JOINS:
        return [test for part in x.args for test in _tests(part)]
    return [_test(x)]


def _test(x: Expr) -> _Test:
    sign = WINDOWED_SIGNS.get(x.op, x.op if x.op in ("<", "<=", ">", ">=") else "")
    if not sign or any(side.interval.nan for side in x.args):
        return (x,), 1, math.inf
    left, bound = x.args
    subject: object = left
    if bound.interval.exact and abs(bound.interval.low) < 1e300:
        low, high = window(bound.interval.low) if x.op in WINDOWED_SIGNS else bound.interval[:2]
        past = math.nextafter(high, math.inf)
    else:
        # Under the bound, on it, or over it.
        subject, low, past = (left, bound, x.op in WINDOWED_SIGNS), 1, 2
    start = {">": past, ">=": low, "==": low}.get(sign, -math.inf)
    return subject, start, {"<": low, "<=": past, "==": past}.get(sign, math.inf)
