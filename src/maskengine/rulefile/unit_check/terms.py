"""The parts of a formula, as the check of units takes it apart."""

from typing import NamedTuple

from maskengine.expression import tree as syntax
from maskengine.expression.parser import PRECEDENCE
from maskengine.rulefile.tree import Formula
from maskengine.rulefile.unit_check.dimensions import Inferred


class Term(NamedTuple):
    """A part of a formula with its unit. `sign` is -1 for a term that is subtracted."""

    formula: Formula
    node: syntax.Node
    unit: Inferred | None
    sign: int = 1

    @property
    def text(self) -> str:
        """The part as written, or "this" if it is too long for a message."""
        text = " ".join(self.formula.text[slice(*self.node.span)].split())
        return text if len(text) <= 50 else "this"

    @property
    def shown(self) -> str:
        """The part as it stands in a fix."""
        return "(...)" if self.text == "this" else self.text


def is_sum(node: syntax.Node) -> bool:
    return isinstance(node, syntax.Operation) and PRECEDENCE[node.operator] < PRECEDENCE["*"]


def summands(node: syntax.Node) -> list[tuple[syntax.Node, int]]:
    """The terms of a sum, each with its sign."""
    parts = []
    while isinstance(node, syntax.Operation) and node.operator in ("+", "-"):
        parts.append((node.operands[1], -1 if node.operator == "-" else 1))
        node = node.operands[0]
    return [(node, 1), *reversed(parts)]


def tenth_of(node: syntax.Node) -> syntax.Node | None:
    """The x of `x / 10` or `0.1 * x`."""
    match node:
        case syntax.Operation((part, syntax.Number(10)), "/") | syntax.Operation(
            (syntax.Number(0.1), part) | (part, syntax.Number(0.1)), "*"
        ):
            return part
    return None


def is_written_out(node: syntax.Node) -> bool:
    """Whether a node is one number or name, with or without a minus."""
    if isinstance(node, syntax.Operation) and node.operator == "neg":
        node = node.operands[0]
    return isinstance(node, syntax.Number | syntax.Name)
