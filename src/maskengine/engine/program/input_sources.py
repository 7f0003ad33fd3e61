"""Where each input of a rule comes from: the user, the calling rule or a default."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from maskengine.engine.outcomes import Reason
from maskengine.engine.program import nodes as p
from maskengine.rulefile import tree
from maskengine.rulefile.input_domain import allowed
from maskengine.units import linear_map


class Origin(NamedTuple):
    """The source of an input's value.

    `given` is false for a value that rests on constant defaults alone. `needs` are the inputs from
    which a default worked it out.
    """

    node: p.Node
    given: bool
    needs: frozenset[str] = frozenset()


Supply = Callable[[tree.Input], Origin | None]


def missing(frame: p.Frame, declared: tree.Input) -> p.Halt:
    """The halt for an input that is read, but is neither given nor has a default that works."""
    about = f" ({declared.about})" if declared.about else ""
    others = "".join(f", or {way}" for way in _other_ways(frame.rule.document, declared.name))
    message = f"{frame.rule.id} needs the input '{declared.name}'{about}"
    reason = Reason(message, "missing", frame.rule.id, declared.ref)
    return p.Halt(reason, frame, declared, f"give {allowed(declared)}{others}")


def _other_ways(document: tree.Document, name: str, above: str = "") -> list[str]:
    """The inputs from which a default could work `name` out, in words, looking two steps deep."""
    ways = []
    for default in document.inputs[name].defaults if name in document.inputs else ():
        needs = [
            source
            for source in default.names
            if source in document.inputs and all(d.names for d in document.inputs[source].defaults)
        ]
        if needs and above not in needs:
            others = {n: [] if above else _other_ways(document, n, name) for n in needs}
            ways.append(" and ".join(n + "".join(f" (or {x})" for x in others[n]) for n in needs))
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
    refused = p.Halt(Reason(message, "bounds", frame.rule.id, declared.ref), frame, declared)
    if declared.type != "choice":
        return p.CheckInput((node,), declared, refused)
    fits = p.Logic(tuple(p.Equal((node, p.Const(word))) for word in declared.choices), True)
    return p.Select((p.Not((fits,)), refused, node), "require")
