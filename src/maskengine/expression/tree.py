"""The syntax tree of a formula. Spans are offsets into the text, and do not count for equality."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

Span = tuple[int, int]


class ExpressionError(Exception):
    """A mistake at one place in a formula."""

    def __init__(self, message: str, span: Span, hint: str) -> None:
        super().__init__(message)
        self.message, self.span, self.hint = message, span, hint


@dataclass(frozen=True)
class Spanned:
    """What every node has: its place in the text, and the nodes below it."""

    span: Span = field(default=(0, 0), compare=False, kw_only=True)

    @property
    def children(self) -> tuple[Node, ...]:
        return ()


@dataclass(frozen=True)
class Number(Spanned):
    value: float
    text: str = field(default="", compare=False)


@dataclass(frozen=True)
class Boolean(Spanned):
    value: bool


@dataclass(frozen=True)
class String(Spanned):
    value: str


@dataclass(frozen=True)
class Name(Spanned):
    name: str


@dataclass(frozen=True)
class Compound(Spanned):
    operands: tuple[Node, ...]

    @property
    def children(self) -> tuple[Node, ...]:
        return self.operands


@dataclass(frozen=True)
class Operation(Compound):
    """`+ - * / ^` of two operands, `neg` and `not` of one, `and` and `or` of two or more."""

    operator: str


@dataclass(frozen=True)
class Comparison(Compound):
    """A chain such as `2 <= phi < 7`: one operator between each pair of operands."""

    operators: tuple[str, ...]


@dataclass(frozen=True)
class Membership(Compound):
    """The first operand `in` the others."""


@dataclass(frozen=True)
class Call(Compound):
    function: str


Node = Number | Boolean | String | Name | Operation | Comparison | Membership | Call


def is_condition(node: Node) -> bool:
    """Whether a formula is written as a test. A bare name may stand for one, and does not count."""
    if isinstance(node, Operation):
        return node.operator in ("and", "or", "not")
    return isinstance(node, Comparison | Membership)


def walk(node: Node) -> Iterator[Node]:
    """The node and all below it, in the order of the text."""
    pending = [node]
    while pending:
        current = pending.pop()
        yield current
        pending.extend(reversed(current.children))


def names(node: Node) -> tuple[str, ...]:
    """The names that a formula reads, once each. `pi` belongs to the language and is left out."""
    found = (part.name for part in walk(node) if isinstance(part, Name) and part.name != "pi")
    return tuple(dict.fromkeys(found))


def height(node: Node) -> int:
    """The number of levels in the tree."""
    level, count = [node], 0
    while level:
        level, count = [child for parent in level for child in parent.children], count + 1
    return count
