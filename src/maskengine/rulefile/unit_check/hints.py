"""The words of a warning about units: the name of a unit, and what to write instead."""

import re

from maskengine.expression import tree as syntax
from maskengine.expression.functions import OPERATIONS
from maskengine.rulefile.unit_check.dimensions import Inferred, can_add_up_to, same_kind
from maskengine.rulefile.unit_check.terms import Term, is_sum


def unit_text(unit: Inferred, other: Inferred | None = None) -> str:
    """A unit for a message. One with no name is told by its size against `other`."""
    unit = unit.converted() if unit.dimensions else unit
    if unit.name or other is None or not other.name:
        return unit.name or "another unit"
    if not same_kind(unit, other):
        return "a unit of another kind"
    return f"units of {_factor(unit.size - other.size)} {other.name}"


def _factor(decibels: float) -> str:
    text = f"{OPERATIONS['^'](10.0, decibels / 10):.6g}"
    return re.sub(r"e\+?(-?)0*", r"e\1", text)


def fix_text(term: Term, found: Inferred, wanted: Inferred, bracket: bool = False) -> str:
    """What to write to have a term in the unit wanted."""
    if not same_kind(found, wanted):
        if found.dimensions != wanted.dimensions:
            return "these are two kinds of quantity: check the formula and the declared units"
        return "write 10^(x / 10) for a level x, or 10 * log10(x) for its inverse"
    text = term.shown
    gap = found.size - wanted.converted().size
    if found.decibel:
        if abs(gap) < 1e-6:
            return "check the conversions on both sides"
        if found.numbers and can_add_up_to(found.numbers, -gap):
            return f"its conversion has the wrong sign: it must come to {gap:+.4g}"
        shifted = f"{text} {'-' if gap < 0 else '+'} {abs(gap):.4g}"
        return f"write ({shifted})" if bracket else f"write {shifted}"
    if abs(gap) < 1e-6:
        return "it is converted once too often: leave a conversion out"
    if found.converted() is not found or (found.numbers and can_add_up_to(found.numbers, -gap)):
        return f"its conversion must come to a factor of {_factor(gap)}"
    function = {("deg", "rad"): "radians", ("rad", "deg"): "degrees"}
    if name := function.get((found.usual_name, wanted.converted().usual_name)):
        return f"write {_angle_fix(term, name)}"
    if is_sum(term.node):
        text = f"({text})"
    return f"write {text} * {_factor(gap)}"


def _angle_fix(term: Term, function: str) -> str:
    """The term with `function` applied, but not to a number that is in the wanted unit already.

    The 90 of `90 - acos(x)` is in degrees, and the pi of `pi / 2 - phi` in radians.
    """
    node = term.node
    if isinstance(node, syntax.Operation) and node.operator in ("+", "-"):
        for fixed, angle in (node.operands, node.operands[::-1]):
            parts = list(syntax.walk(fixed))
            if syntax.names(fixed) or any(isinstance(part, syntax.Call) for part in parts):
                continue
            if (syntax.Name("pi") in parts) == (function == "radians"):
                texts = [term._replace(node=operand).shown for operand in node.operands]
                at = node.operands.index(angle)
                texts[at] = f"{function}({texts[at]})"
                if at == 1 or not is_sum(fixed):
                    return f" {node.operator} ".join(texts)
    return f"{function}({term.shown})"
