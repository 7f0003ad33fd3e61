"""A rule for one set of given inputs, with defaults chosen and references put in place.

Every evaluator runs this graph. A node gives a value or halts. A node with several operands halts
as the first of them that halts does, except where its docstring says otherwise.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum

from maskengine.rulefile import tree
from maskengine.rulefile.tree import InputValue

NAN_INPUT = "an input is NaN"


class Outcome(Enum):
    UNSPECIFIED = "not specified"
    NOT_APPLICABLE = "not applicable"
    MISSING = "missing input"
    INVALID = "invalid input"
    FAULT = "faulty rule"

    @property
    def is_error(self) -> bool:
        return self not in (Outcome.UNSPECIFIED, Outcome.NOT_APPLICABLE)


@dataclass(frozen=True, eq=False)
class Frame:
    """One use of a rule. `path` holds the `where` names that lead to it from the rule asked for."""

    rule: tree.Definition
    path: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Node:
    @property
    def children(self) -> tuple[Node, ...]:
        return ()


@dataclass(frozen=True, eq=False)
class Const(Node):
    value: InputValue


@dataclass(frozen=True, eq=False)
class Arg(Node):
    """A given input, already converted, folded and checked."""

    name: str


@dataclass(frozen=True, eq=False)
class Halt(Node):
    """No value. An error's message goes on to show the values of the names in `shows`."""

    outcome: Outcome
    message: str
    frame: Frame
    shows: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Compound(Node):
    operands: tuple[Node, ...]

    @property
    def children(self) -> tuple[Node, ...]:
        return self.operands


@dataclass(frozen=True, eq=False)
class Apply(Compound):
    """An operator or function of `expression.functions.OPERATIONS`."""

    operation: str


@dataclass(frozen=True, eq=False)
class Compare(Compound):
    """A number against the `boundary.window` of a bound; `undefined` when either is NaN."""

    operator: str
    slack: float
    undefined: Halt


@dataclass(frozen=True, eq=False)
class Equal(Compound):
    """Whether two truth values, or two choices, are equal."""


@dataclass(frozen=True, eq=False)
class Not(Compound):
    pass


@dataclass(frozen=True, eq=False)
class Logic(Compound):
    """`or` when `is_or` is true, `and` when false. An operand that settles it hides any halt."""

    is_or: bool


@dataclass(frozen=True, eq=False)
class Assume(Compound):
    """Its operand, or true where that halts for a missing input."""


@dataclass(frozen=True, eq=False)
class Defined(Compound):
    """Its operand, or `undefined` where that is NaN or, for a `final` result, +inf."""

    undefined: Halt
    final: bool = False


@dataclass(frozen=True, eq=False)
class Lookup(Compound):
    """Linear interpolation in ascending `xs`, level beyond the ends."""

    xs: tuple[float, ...]
    ys: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Select(Compound):
    """The operands are condition, value, condition, value, ..., and the value when none holds.

    Only the chosen value counts. Without `overlap`, the first condition that holds wins and later
    ones do not count. With it, all count, and two that hold give that halt; `labels` names them.
    """

    overlap: Halt | None = None
    labels: tuple[str, ...] = ()

    @property
    def cases(self) -> list[tuple[Node, Node]]:
        return list(zip(self.operands[:-1:2], self.operands[1::2], strict=True))

    @property
    def otherwise(self) -> Node:
        return self.operands[-1]


@dataclass(frozen=True, eq=False)
class IntervalTable(Compound):
    """A Select by the size of one number, the first operand.

    The ascending `edges` cut the numbers into pieces, each edge being the lowest float of the piece
    above it. `picks` holds for each piece the place among the operands of its value.
    """

    edges: tuple[float, ...]
    picks: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Provenance(Compound):
    """Its operand, labelled with the part of the rule file that it came from.

    `role` and `subject`: given, default, derived (an Input); passed (an Input set by the calling
    rule); value (a Value); row (a Row); body (a Formula or Table); adjustment (an Adjustment);
    applies (a Condition). `formula` is the default that was used.
    """

    role: str
    subject: object
    frame: Frame
    formula: tree.Formula | None = None


def walk(root: Node) -> Iterator[Node]:
    """Each node once, after the nodes that it reads."""
    seen: set[Node] = set()
    pending = [(root, False)]
    while pending:
        node, ready = pending.pop()
        if ready:
            yield node
        elif node not in seen:
            seen.add(node)
            pending.append((node, True))
            pending.extend((child, False) for child in reversed(node.children))
