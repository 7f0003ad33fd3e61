"""A printed formula in the terms of a rule file: its ratio D/λ, its names and its radians."""

from collections.abc import Callable
from dataclasses import replace

from maskengine.audit.source.naming import ANGLE_SYMBOLS
from maskengine.expression.tree import Call, Compound, Name, Node, Number, Operation, names, walk

RATIO = "D/lambda"

Factor = tuple[Node, int]


def is_angle(name: str) -> bool:
    return name.lower().split("_")[0] in ANGLE_SYMBOLS


def with_ratio(node: Node) -> Node:
    """The tree with one name wherever a product has D over λ, or λ over D."""
    if isinstance(node, Operation) and node.operator in ("*", "/"):
        factors = _factors(node, 1)
        for side in (1, -1):
            pair = (Name("D"), side), (Name("lambda"), -side)
            if all(factor in factors for factor in pair):
                first, second = sorted(factors.index(factor) for factor in pair)
                factors[first] = Name(RATIO), side
                del factors[second]
                return with_ratio(_product(factors))
    return _mapped(node, with_ratio)


def _factors(node: Node, power: int) -> list[Factor]:
    if isinstance(node, Operation) and node.operator in ("*", "/"):
        left, right = node.operands
        return _factors(left, power) + _factors(right, power if node.operator == "*" else -power)
    return [(node, power)]


def _product(factors: list[Factor]) -> Node:
    node = factors.pop(0)[0] if factors[0][1] > 0 else Number(1, "1")
    for factor, power in factors:
        node = Operation((node, factor), "*" if power > 0 else "/")
    return node


def _mapped(node: Node, change: Callable[[Node], Node]) -> Node:
    if isinstance(node, Compound):
        return replace(node, operands=tuple(map(change, node.operands)))
    return node


def renamed(node: Node, name_of: Callable[[str], str]) -> Node:
    """The tree with each symbol under its name in the file."""
    if isinstance(node, Name):
        return node if node.name == "pi" else Name(name_of(node.name))
    return _mapped(node, lambda child: renamed(child, name_of))


def with_radians(node: Node, doubts: list[str]) -> Node:
    """The tree with `radians` round each angle in degrees in a sine, cosine or tangent."""
    node = _mapped(node, lambda child: with_radians(child, doubts))
    if not isinstance(node, Call):
        return node
    if node.function in ("asin", "acos", "atan"):
        doubts.append(f"{node.function} gives radians; put degrees() round it if degrees are meant")
    elif node.function in ("sin", "cos", "tan") and Name("pi") not in walk(node):
        (argument,) = node.operands
        if any(map(is_angle, names(argument))):
            doubts.append(f"the angle in {node.function} was taken to be in degrees")
            return Call((Call((argument,), "radians"),), node.function)
        doubts.append(f"the angle in {node.function} was taken to be in radians")
    return node
