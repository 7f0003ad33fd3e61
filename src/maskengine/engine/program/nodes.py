"""The program: a rule for one set of given inputs, with defaults and references put in place.

Every evaluator runs this graph. A node gives a value or halts. A node with several operands halts
as the first of them that halts does, except where its docstring says otherwise.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from maskengine.engine.outcomes import OUTCOMES, Outcome, Reason
from maskengine.rulefile import tree
from maskengine.rulefile.tree import InputValue

Role = Literal[
    "given", "default", "derived", "passed", "value", "row", "body", "adjustment", "applies"
]


@dataclass(frozen=True, eq=False)
class Frame:
    """One use of a rule. `path` holds the `where` names that lead to it from the rule asked for."""

    rule: tree.Definition
    path: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Leaf:
    @property
    def children(self) -> tuple[Node, ...]:
        return ()


@dataclass(frozen=True, eq=False)
class Const(Leaf):
    """A fixed value. `constant` is its declaration, if the file gives it a name."""

    value: InputValue
    constant: tree.Constant | None = None


@dataclass(frozen=True, eq=False)
class Arg(Leaf):
    """A given input, already converted, folded and checked."""

    name: str


@dataclass(frozen=True, eq=False)
class Halt(Leaf):
    """The end of a run without a value.

    `subject` is the input that is missing or out of bounds, the formula that is undefined, or the
    condition that failed. `hint` says how to mend an error.
    """

    message: Reason
    frame: Frame
    subject: tree.Input | tree.Formula | None = None
    hint: str = ""

    @cached_property
    def outcome(self) -> Outcome:
        return OUTCOMES[self.message.kind]


@dataclass(frozen=True, eq=False)
class Compound:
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
class CheckInput(Compound):
    """A number worked out for an input, as `input_domain.hold` gives it; or else `refused`."""

    declared: tree.Input
    refused: Halt


@dataclass(frozen=True, eq=False)
class Lookup(Compound):
    """Linear interpolation in ascending `xs`, level beyond the ends."""

    xs: tuple[float, ...]
    ys: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Select(Compound):
    """A choice among values. The operands are condition, value, ..., and the value when none holds.

    Only the chosen value counts. Without `overlap`, the first condition that holds wins and later
    ones do not count. With it, all count, and two that hold give that halt; `labels` names them.

    Its `purpose` is a table of `rows`, the parts of a table of `points`, an `adjustment` that is 0
    unless its condition holds, or to `require` something of the last value, in which case all the
    other values are halts.
    """

    purpose: Literal["rows", "points", "adjustment", "require"]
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
    """A quicker form of a Select that goes by the size of one number, the first operand.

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

    role: Role
    subject: object
    frame: Frame
    formula: tree.Formula | None = None


Node = (
    Const
    | Arg
    | Halt
    | Apply
    | Compare
    | Equal
    | Not
    | Logic
    | Assume
    | Defined
    | CheckInput
    | Lookup
    | Select
    | IntervalTable
    | Provenance
)


def walk(*roots: Node) -> Iterator[Node]:
    """Each node once, after the nodes that it reads."""
    seen: set[Node] = set()
    pending = [(root, False) for root in reversed(roots)]
    while pending:
        node, ready = pending.pop()
        if ready:
            yield node
        elif node not in seen:
            seen.add(node)
            pending.append((node, True))
            pending.extend((child, False) for child in reversed(node.children))


def halt_of(node: Node) -> Halt | None:
    """The halt that a node can end in of itself, and not through its operands."""
    if isinstance(node, Compare | Defined):
        return node.undefined
    if isinstance(node, CheckInput | Select):
        return node.refused if isinstance(node, CheckInput) else node.overlap
    return node if isinstance(node, Halt) else None


def inputs_of(nodes: list[Node]) -> dict[Node, frozenset[str]]:
    """The given inputs that each node reads. A node comes after those that it reads."""
    reads: dict[Node, frozenset[str]] = {}
    for node in nodes:
        own = [node.name] if isinstance(node, Arg) else []
        reads[node] = frozenset(own).union(*(reads[child] for child in node.children))
    return reads
