"""The syntax tree of one formula to program nodes."""

import math
from collections.abc import Callable
from itertools import pairwise

from maskengine.engine import program as p
from maskengine.expression import tree as syntax
from maskengine.expression.boundary import AT_ZERO, MIRRORED
from maskengine.rulefile import tree


class FormulaLowering:
    """`read` gives the node of a name, and `is_number` tells whether the name is a number."""

    def __init__(
        self, read: Callable[[str], p.Node], is_number: Callable[[str], bool], undefined: p.Halt
    ) -> None:
        self.read, self.is_number, self.undefined = read, is_number, undefined

    def formula(self, formula: tree.Formula) -> p.Node:
        node = self.node(formula.node)
        return p.Defined((node,), self.undefined) if isinstance(node, p.Apply) else node

    def node(self, node: syntax.Node) -> p.Node:
        match node:
            case syntax.Number(value) | syntax.Boolean(value) | syntax.String(value):
                return p.Const(value)
            case syntax.Name(name):
                return p.Const(math.pi) if name == "pi" else self.read(name)
        operands = tuple([self.node(child) for child in node.children])
        match node:
            case syntax.Operation(_, "and" | "or" as operator):
                return p.Logic(operands, operator == "or")
            case syntax.Operation(_, "not"):
                return p.Not(operands)
            case syntax.Operation(_, operation) | syntax.Call(_, operation):
                return p.Apply(operands, operation)
            case syntax.Membership():
                return p.Logic(tuple(p.Same((operands[0], word)) for word in operands[1:]), True)
            case syntax.Comparison(written, operators) if not gives_number(
                written[0], self.is_number
            ):
                return p.Same(operands) if operators == ("==",) else p.Not((p.Same(operands),))
            case syntax.Comparison(written, operators):
                pairs = zip(operators, pairwise(operands), pairwise(written), strict=True)
                tests = tuple(self.compare(*each) for each in pairs)
                return tests[0] if len(tests) == 1 else p.Logic(tests, False)
        raise TypeError(node)

    def compare(
        self, operator: str, sides: tuple[p.Node, p.Node], written: tuple[syntax.Node, syntax.Node]
    ) -> p.Node:
        # A side with no name in it is the bound, on whichever side it was written.
        if isinstance(sides[0], p.Const) or not syntax.names(written[0]):
            operator, sides = MIRRORED[operator], (sides[1], sides[0])
        zero = any(isinstance(side, p.Const) and side.value == 0 for side in sides)
        return p.Compare(sides, operator, AT_ZERO if zero else 0.0, self.undefined)


def gives_number(node: syntax.Node, is_number: Callable[[str], bool]) -> bool:
    """Whether a checked formula is a number, rather than a truth value or a choice."""
    match node:
        case syntax.Name(name):
            return name == "pi" or is_number(name)
        case syntax.Operation(_, operator):
            return operator not in ("and", "or", "not")
    return isinstance(node, syntax.Number | syntax.Call)
