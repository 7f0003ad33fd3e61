"""The functions of the formula language that a spreadsheet lacks, or computes in another way.

Only functions of Excel 2007 appear, since later ones need a prefix in the file.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from maskengine.export import code
from maskengine.export.infinities import ALWAYS, NEVER, both, either
from maskengine.export.steps import Expr

if TYPE_CHECKING:
    from maskengine.export.formulas import Formulas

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
    zero = x.span.has_zero and y.span.has_zero
    root = x.span.low < 0 and not (y.span.exact and y.span.low % 1 == 0)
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
