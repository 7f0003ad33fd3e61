"""Where a term is infinite, as a test that a spreadsheet can run.

A sheet has no infinity: LOG10(0) and 1/0 are errors, as undefined results are. These tests tell
the two apart. They never raise an error themselves, and they hold only where the term truly is
infinite. They do not follow an overflow, which so stays an error that the reader sees.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

from maskengine.export.plan import exactly
from maskengine.export.steps import Expr
from maskengine.expression.functions import FUNCTIONS

NEVER, ALWAYS = "FALSE", "TRUE"
_LONG = 120


def _joined(function: str, settling: str, neutral: str, *tests: str) -> str:
    kept = [test for test in dict.fromkeys(tests) if test != neutral] or [neutral]
    if settling in kept:
        return settling
    return kept[0] if len(kept) == 1 else f"{function}({','.join(kept)})"


either, both = partial(_joined, "OR", ALWAYS, NEVER), partial(_joined, "AND", NEVER, ALWAYS)


@dataclass
class Infinities:
    """Writes the tests for one sheet, given its methods `text`, `helper` and `first_of`."""

    text: Callable[[Expr], str]
    helper: Callable[[str, str], str]
    first_of: Callable[[Sequence[tuple[Expr, str]]], str]
    _known: dict[tuple[Expr, int], str] = field(default_factory=dict)

    def signed(self, x: Expr, sign: int) -> str:
        """Whether x is the infinity of this sign."""
        if (x.interval.high if sign > 0 else -x.interval.low) != math.inf:
            return NEVER
        if (x, sign) not in self._known:
            test = ALWAYS if x.interval.exact else self._test(x, sign)
            if len(test) > _LONG:
                test = self.helper(test, f"whether a term is {sign * math.inf:+}")
            self._known[x, sign] = test
        return self._known[x, sign]

    def any(self, x: Expr) -> str:
        return either(self.signed(x, 1), self.signed(x, -1))

    def finite(self, x: Expr) -> str:
        return ALWAYS if x.op == "number" else f"ISNUMBER({self.text(x)})"

    def is_(self, x: Expr, sign: str, bound: float = 0) -> str:
        """Whether x is `<`, `=` or `>` a bound, with no error where x has one."""
        low, high = x.interval.low, x.interval.high
        if not {"<": low < bound, "=": low <= bound <= high, ">": high > bound}[sign]:
            return NEVER
        if x.interval.exact:
            return ALWAYS
        otherwise = NEVER if sign == "=" else self.signed(x, 1 if sign == ">" else -1)
        return f"IFERROR({self.text(x)}{sign}{exactly(bound)},{otherwise})"

    def at(self, x: Expr, end: float) -> str:
        """Whether x is this number, which may be an infinity."""
        return self.is_(x, "=", end) if math.isfinite(end) else self.signed(x, 1 if end > 0 else -1)

    def _side(self, x: Expr, sign: int) -> str:
        return self.is_(x, ">" if sign > 0 else "<")

    def _test(self, term: Expr, sign: int) -> str:
        signed = self.signed
        match term.op, term.args:
            case "ref", _:
                rows = [(row.when, signed(row.value, sign)) for row in term.value.branches]
                if len(rows) < 2 or all(test == NEVER for _, test in rows):
                    return rows[0][1] if rows else NEVER
                return f"IFERROR({self.first_of(rows)},FALSE)"
            case "neg", (x,):
                return signed(x, -sign)
            case op, (x,) if op in FUNCTIONS:
                # Overflow aside, a function is infinite only at an end of its domain.
                compute, ends = FUNCTIONS[op].compute, reversed(FUNCTIONS[op].domain)
                return either(*(self.at(x, end) for end in ends if compute(end) == sign * math.inf))
            case (("+" | "-"), (x, y)):
                left, right = signed(x, sign), signed(y, sign if term.op == "+" else -sign)
                return either(
                    both(left, either(self.finite(y), right)), both(right, self.finite(x))
                )
            case "*", (x, y):
                pairs = [(a, b, side) for a, b in ((x, y), (y, x)) for side in (1, -1)]
                return either(*(self._scaled(a, side, b, side * sign) for a, b, side in pairs))
            case "/", (x, y):
                tests = [self._scaled(x, side, y, side * sign) for side in (1, -1)]
                by_zero = both(self._plain_zero(y), self._side(x, sign))
                return either(both(either(*tests), self.finite(y)), by_zero)
            case "^", (x, y) if sign > 0:
                return either(
                    both(self._plain_zero(x), self.is_(y, "<")),
                    self._scaled(x, 1, y, 1),
                    both(signed(y, 1), self.is_(x, ">", 1)),
                )
            case (("min" | "max"), (x, y)):
                if (sign > 0) != (term.op == "max"):
                    return both(signed(x, sign), signed(y, sign))
                wins = (
                    both(signed(a, sign), either(self.finite(b), self.any(b)))
                    for a, b in ((x, y), (y, x))
                )
                return either(*wins)
            case (("number" | "word" | "lookup" | "^"), _):
                return NEVER
        raise AssertionError(f"no test for an infinite result of {term.op}")

    def _scaled(self, x: Expr, x_sign: int, factor: Expr, factor_sign: int) -> str:
        infinite = self.signed(x, x_sign)
        return NEVER if infinite == NEVER else both(infinite, self._side(factor, factor_sign))

    def _plain_zero(self, x: Expr) -> str:
        """A sheet has no -0, so a zero gives a known sign only in a term that is never -0."""
        unsigned = math.copysign(1, x.interval.low) > 0 or not x.can_be_minus_zero
        return self.is_(x, "=") if unsigned else NEVER
