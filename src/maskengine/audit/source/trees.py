"""What the comparison needs to know of a formula's tree: its inequalities and its numbers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from maskengine.analysis.formula_samples import same
from maskengine.expression import tree as syntax
from maskengine.expression.boundary import MIRRORED
from maskengine.expression.printer import to_text
from maskengine.expression.tree import Node

# What is left of λ in a formula that is put in wavelengths. It is not a printed number.
UNITY = syntax.Number(1.0, "1")

_DENIED = {"<": "<=", "<=": "<", "==": "!=", "!=": "=="}


@dataclass(frozen=True)
class Link:
    """One comparison of two things, with `a > b` as `b < a`."""

    low: Node
    sign: str
    high: Node

    @staticmethod
    def of(left: Node, sign: str, right: Node) -> "Link":
        return Link(right, MIRRORED[sign], left) if ">" in sign else Link(left, sign, right)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        # Trees are slow to hash, and links are the keys of the busiest caches.
        return hash((self.low, self.sign, self.high))

    def __str__(self) -> str:
        return to_text(self.node)

    @property
    def node(self) -> Node:
        return syntax.Comparison((self.low, self.high), (self.sign,))

    @property
    def opposite(self) -> "Link":
        if self.is_equality:
            return replace(self, sign=_DENIED[self.sign])
        return Link(self.high, _DENIED[self.sign], self.low)

    @property
    def is_equality(self) -> bool:
        return self.sign in ("==", "!=")

    @property
    def bound(self) -> tuple[Node, float, bool] | None:
        """What is compared with a plain number, that number, and whether it is the upper end."""
        if (number := literal(self.high)) is not None:
            return self.low, number, True
        return None if (number := literal(self.low)) is None else (self.high, number, False)


def links_in(node: Node | None, denied: bool = False) -> Iterator[Link]:
    """Each comparison of numbers in a condition, turned round where it stands under `not`."""
    match node:
        case syntax.Operation(operands, "and" | "or" | "not" as operator):
            for operand in operands:
                yield from links_in(operand, denied != (operator == "not"))
        case syntax.Comparison(operands, signs):
            for low, sign, high in zip(operands, signs, operands[1:], strict=False):
                link = Link.of(low, sign, high)
                if not {type(low), type(high)} & {syntax.String, syntax.Boolean}:
                    yield link.opposite if denied else link
        case syntax.Membership((subject, *choices)):
            numbers = (choice for choice in choices if literal(choice) is not None)
            yield from (Link(subject, "!=" if denied else "==", number) for number in numbers)


def literal(node: Node | None) -> float | None:
    """The value of a number, with its minus sign if it has one."""
    match node:
        case syntax.Number(value):
            return value
        case syntax.Operation((syntax.Number(value),), "neg"):
            return -value
    return None


def numbers_in(node: Node, negative: bool = False) -> list[float]:
    """The numbers of a formula in order, each negative if a minus sign stands before it."""
    match node:
        case syntax.Number(value) if node is not UNITY:
            return [-value if negative else value]
        case syntax.Operation((operand,), "neg"):
            return numbers_in(operand, not negative)
        case syntax.Operation((left, right), operator):
            return numbers_in(left, negative) + numbers_in(right, operator == "-")
    return [number for child in node.children for number in numbers_in(child)]


def functions_in(node: Node | None) -> set[str]:
    parts = syntax.walk(node) if node else ()
    return {part.function for part in parts if isinstance(part, syntax.Call)}


def without(numbers: Sequence[float], others: Sequence[float]) -> list[float]:
    """The numbers that are left when each of the others has cancelled one."""
    left = list(numbers)
    for other in others:
        if twins := [number for number in left if same(number, other)]:
            left.remove(twins[0])
    return left


def rewritten(node: Node, change: Callable[[Node], Node | None]) -> Node:
    """The tree with each part for which `change` gives another replaced, from the top down."""
    if (changed := change(node)) is not None:
        return changed
    if isinstance(node, syntax.Compound):
        return replace(node, operands=tuple(rewritten(part, change) for part in node.operands))
    return node
