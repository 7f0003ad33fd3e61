"""Whether a limit became stricter or looser. Where that cannot be told, it is not guessed."""

import math
from collections.abc import Iterable, Iterator
from typing import Literal

from maskengine.analysis.search.effects import Effect
from maskengine.engine.rule import formula_alone
from maskengine.expression.tree import Number
from maskengine.rulefile import tree
from maskengine.rulefile.fingerprint import fingerprint
from maskengine.rulefile.usage import reached

Direction = Literal["stricter", "looser", "higher", "lower", "mixed", "undetermined"]

# Where a limit no longer gives a value, anything is allowed.
_FOR_A_LIMIT: dict[str, Direction] = {
    "higher": "looser",
    "lower": "stricter",
    "unspecified": "looser",
    "specified": "stricter",
}


def direction(
    old: tree.Definition, new: tree.Definition, effects: Iterable[Effect]
) -> Direction | None:
    """The direction of an edit, or None when no value and no tolerance changed."""
    kinds = {effect.kind for effect in effects}
    found: set[Direction]
    if old.kind == new.kind == "limit":
        found = {_FOR_A_LIMIT[kind] for kind in kinds if kind in _FOR_A_LIMIT}
        found |= {*_tolerances(old, new), *_companions(old, new), *_selection(old, new)}
        before, after = (rule.measurement and rule.measurement.settings for rule in (old, new))
        if before != after:
            found.add("undetermined")
        # A requirement may guard an allowance or a formula, so refusing inputs can mean either.
        if kinds & {"refused", "accepted"}:
            found.add("undetermined")
    else:
        found = {kind for kind in ("higher", "lower") if kind in kinds}
    if len(found - {"undetermined"}) > 1:
        return "mixed"
    return "undetermined" if "undetermined" in found else next(iter(found), None)


def _meaning(rule: tree.Definition, formula: tree.Formula | None) -> object:
    """What is equal for two formulas only when they, and all that they read, are the same."""
    return None if formula is None else fingerprint(formula_alone(rule, formula))


def _number(rule: tree.Definition, formula: tree.Formula | None, absent: float) -> float | None:
    if formula is None:
        return absent
    if isinstance(formula.node, Number):
        return formula.node.value
    constant = rule.document.constants.get(formula.text.strip())
    return constant.value if constant and constant.name not in rule.where else None


def _terms(rule: tree.Definition, tolerance: tree.Tolerance, *sizes: tree.Formula | None) -> object:
    """What is equal for two tolerances that count the same things, and have the same `sizes`."""
    formulas = tolerance.when, tolerance.start, tolerance.end, *sizes
    kind = tolerance.kind, tolerance.each_side, tolerance.excludes_spillover
    return *kind, *(_meaning(rule, formula) for formula in formulas)


def _tolerances(old: tree.Definition, new: tree.Definition) -> Iterator[Direction]:
    before, after = (
        {_terms(r, t, t.share, t.excess, t.spillover): t for t in r.tolerances} for r in (old, new)
    )
    gone = [tolerance for key, tolerance in before.items() if key not in after]
    come = [tolerance for key, tolerance in after.items() if key not in before]
    # An angle falls under the first tolerance that holds, so one in front can hide another.
    if any(a != b for a, b in zip(before, after, strict=False) if a in after or b in before):
        yield "undetermined"
    if not (gone and come):
        if gone or come:
            yield "stricter" if gone else "looser"
        return
    if len(gone) != len(come):
        yield "undetermined"
    for one, other in zip(gone, come, strict=False):
        # A wider range takes in more angles but changes what the share is a share of.
        if _terms(old, one) != _terms(new, other):
            yield "undetermined"
            continue
        for part, absent in (("share", 0.0), ("excess", math.inf), ("spillover", math.nan)):
            a, b = getattr(one, part), getattr(other, part)
            if _meaning(old, a) != _meaning(new, b):
                x, y = _number(old, a, absent), _number(new, b, absent)
                if x is None or y is None or math.isnan(x + y):
                    yield "undetermined"
                elif x != y:
                    yield "looser" if y > x else "stricter"


def _companions(old: tree.Definition, new: tree.Definition) -> Iterator[Direction]:
    before, after = ({c.rule: _meaning(r, c.when) for c in r.checked_with} for r in (old, new))
    for name in before.keys() | after.keys():
        if name not in before or name not in after:
            yield "stricter" if name in after else "looser"
        elif before[name] != after[name]:
            yield "undetermined"


def _selection(old: tree.Definition, new: tree.Definition) -> Iterator[Direction]:
    """Changed defaults in the scope, which change no value, but which limits a check chooses."""
    read = [reached(r, [scope.when for scope in r.applies])[1] for r in (old, new)]
    for name in read[0] & read[1]:
        before, after = ([d.node for d in r.inputs[name].defaults] for r in (old, new))
        if before != after:
            yield "undetermined"
