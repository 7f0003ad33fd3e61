"""Where each input of a rule comes from: the user, the calling rule or a default."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from maskengine.engine.program import nodes as p
from maskengine.expression.boundary import AT_ZERO
from maskengine.rulefile import tree
from maskengine.rulefile.input_domain import FOLD_RANGE, allowed, limits
from maskengine.units import linear_map


class Origin(NamedTuple):
    """`given` is false for a value that rests on constant defaults alone; `needs` are the inputs
    from which a default worked it out."""

    node: p.Node
    given: bool
    needs: frozenset[str] = frozenset()


Supply = Callable[[tree.Input], Origin | None]


def missing(frame: p.Frame, declared: tree.Input) -> p.Halt:
    """The halt for an input that is read, but is neither given nor has a default that works."""
    about = f" ({declared.about})" if declared.about else ""
    others = "".join(f", or {way}" for way in _other_ways(frame.rule.document, declared.name))
    message = f"{frame.rule.id} needs the input '{declared.name}'{about}: "
    return p.Halt(p.Outcome.MISSING, f"{message}give {allowed(declared)}{others}", frame)


def _other_ways(document: tree.Document, name: str, above: str = "") -> list[str]:
    """The inputs from which a default could work `name` out, in words, looking two steps deep."""
    ways = []
    for default in document.inputs[name].defaults if name in document.inputs else ():
        needs = [
            each
            for each in default.names
            if each in document.inputs and all(d.names for d in document.inputs[each].defaults)
        ]
        if needs and above not in needs:
            either = [
                [each, *([] if above else _other_ways(document, each, name))] for each in needs
            ]
            ways.append(" and ".join(e[0] + "".join(f" (or {x})" for x in e[1:]) for e in either))
    return ways


def converted(node: p.Node, ours: tree.Input, theirs: tree.Input) -> p.Node:
    """A value of the calling rule's input in the unit of the called rule's."""
    factor, offset = linear_map(ours.unit, theirs.unit) or (1.0, 0.0)
    if factor != 1:
        node = p.Apply((node, p.Const(factor)), "*")
    return p.Apply((node, p.Const(offset)), "+") if offset else node


def checked(node: p.Node, declared: tree.Input, frame: p.Frame, source: str) -> p.Node:
    """A value that is worked out, folded and held to the bounds as a given one would be."""
    if declared.type == "boolean":
        return node
    message = f"{declared.name}, {source}, must be {allowed(declared)}"
    refuse = p.Halt(p.Outcome.INVALID, message, frame, (declared.name,))
    if declared.type == "choice":
        fits = tuple(p.Equal((node, p.Const(choice))) for choice in declared.choices)
        return p.Select((p.Logic(fits, True), node, refuse))

    def test(subject: p.Node, operator: str, bound: float, slack: bool = True) -> p.Node:
        width = AT_ZERO if slack and bound == 0 else 0.0
        return p.Compare((subject, p.Const(bound)), operator, width, refuse)

    tests = []
    if declared.fold:
        tests += [test(node, ">=", FOLD_RANGE[0]), test(node, "<=", FOLD_RANGE[1])]
        turned = p.Apply((p.Const(360.0), node), "-")
        node = p.Apply((p.Apply((node,), "abs"), p.Apply((turned,), "abs")), "min")
    if declared.type == "integer":
        floor, ceiling = p.Apply((node,), "floor"), p.Apply((node,), "ceil")
        tests.append(p.Compare((floor, ceiling), "==", 0.0, refuse))
        node = floor
    bounds = {">=": declared.min, "<=": declared.max, ">": declared.above, "<": declared.below}
    for operator, bound in bounds.items():
        if bound is not None:
            tests.append(test(node, operator, bound, slack="=" in operator))
    for operator, end in zip((">=", "<="), limits(declared), strict=True):
        if abs(end) > 1e308:
            tests.append(test(node, operator, 1e308 if end > 0 else -1e308))
    for operation, bound in (("max", declared.min), ("min", declared.max)):
        if bound is not None:
            node = p.Apply((node, p.Const(bound)), operation)
    return p.Select((p.Logic(tuple(tests), False), node, refuse))
