"""The syntax tree of one formula to program nodes."""

import math
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import assert_never

from maskengine.engine.program import nodes as p
from maskengine.expression import tree as syntax
from maskengine.expression.boundary import AT_ZERO, MIRRORED
from maskengine.expression.printer import to_text
from maskengine.rulefile import tree


class FormulaLowering:
    """Turns one formula into nodes.

    `read` gives the node of a name, and `is_number` tells whether the name is a number.
    """

    def __init__(
        self,
        read: Callable[[str], p.Node],
        is_number: Callable[[str], bool],
        inputs: Mapping[str, tree.Input],
        undefined: p.Halt,
    ) -> None:
        self.read, self.is_number, self.inputs, self.undefined = read, is_number, inputs, undefined

    def formula(self, formula: tree.Formula) -> p.Node:
        node = self.node(formula.node)
        return p.Defined((node,), self.undefined) if isinstance(node, p.Apply) else node

    def node(self, node: syntax.Node) -> p.Node:
        operands = tuple([self.node(child) for child in node.children])
        match node:
            case syntax.Number(value) | syntax.Boolean(value) | syntax.String(value):
                return p.Const(value)
            case syntax.Name(name):
                return p.Const(math.pi) if name == "pi" else self.read(name)
            case syntax.Operation(_, "and" | "or" as operator):
                return p.Logic(operands, operator == "or")
            case syntax.Operation(_, operation) | syntax.Call(_, operation):
                return p.Not(operands) if operation == "not" else p.Apply(operands, operation)
            case syntax.Membership():
                return p.Logic(tuple(p.Equal((operands[0], word)) for word in operands[1:]), True)
            case syntax.Comparison(written, operators):
                if not gives_number(written[0], self.is_number):
                    equal = p.Equal(operands)
                    return equal if operators == ("==",) else p.Not((equal,))
                pairs = zip(operators, pairwise(operands), pairwise(written), strict=True)
                tests = tuple(self.compare(*pair) for pair in pairs)
                return tests[0] if len(tests) == 1 else p.Logic(tests, False)
            case _:
                assert_never(node)

    def compare(
        self, operator: str, sides: tuple[p.Node, p.Node], written: tuple[syntax.Node, syntax.Node]
    ) -> p.Node:
        if self.rank(sides[0], written[0]) < self.rank(sides[1], written[1]):
            operator, sides = MIRRORED[operator], (sides[1], sides[0])
        zero = any(isinstance(side, p.Const) and side.value == 0 for side in sides)
        return p.Compare(sides, operator, AT_ZERO if zero else 0.0, self.undefined)

    def rank(self, side: p.Node, written: syntax.Node) -> tuple[bool | str, ...]:
        """The side of lower rank is the bound, and gets the window.

        The order of writing has no say. If it had, rounding could leave a float in both of the
        rows `x < a` and `a <= x`, or in neither.
        """
        names = syntax.names(written)
        angle = any(self.inputs[name].fold for name in names if name in self.inputs)
        bare = isinstance(written, syntax.Name) and written.name in self.inputs
        return not isinstance(side, p.Const), bool(names), angle, bare, to_text(written)


def gives_number(node: syntax.Node, is_number: Callable[[str], bool]) -> bool:
    """Whether a checked formula is a number, rather than a truth value or a choice."""
    if isinstance(node, syntax.Name):
        return node.name == "pi" or is_number(node.name)
    return not (syntax.is_condition(node) or isinstance(node, syntax.Boolean | syntax.String))
