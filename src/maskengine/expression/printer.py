"""A tree back to text, in one standard layout."""

from collections.abc import Mapping
from typing import assert_never

from maskengine.expression import tree
from maskengine.expression.parser import ATOM, PRECEDENCE
from maskengine.expression.tree import Node


def to_text(node: Node, values: Mapping[str, str] | None = None) -> str:
    """The formula with the fewest brackets that keep its tree, and `values` in place of names."""
    return _print(node, values or {})[0]


def _print(node: Node, values: Mapping[str, str]) -> tuple[str, int]:
    def at_least(level: int, child: Node) -> str:
        text, own = _print(child, values)
        return text if own >= level else f"({text})"

    match node:
        case tree.Number(value, text):
            return text or repr(value), ATOM
        case tree.Boolean(value):
            return str(value).lower(), ATOM
        case tree.String(value):
            return (f'"{value}"' if "'" in value else f"'{value}'"), ATOM
        case tree.Name(name):
            text = values.get(name, name)
            return text, PRECEDENCE["+"] if text.startswith("-") else ATOM
        case tree.Call(operands, function):
            return f"{function}({', '.join(at_least(0, part) for part in operands)})", ATOM
        case tree.Membership(operands):
            level = PRECEDENCE["in"]
            listed = ", ".join(at_least(0, word) for word in operands[1:])
            return f"{at_least(level + 1, operands[0])} in ({listed})", level
        case tree.Comparison(operands, operators):
            level = PRECEDENCE["<"]
            pairs = zip(operators, operands[1:], strict=True)
            tail = "".join(f" {sign} {at_least(level + 1, part)}" for sign, part in pairs)
            return at_least(level + 1, operands[0]) + tail, level
        case tree.Operation(operands, operator):
            level, (first, *rest) = PRECEDENCE[operator], operands
            if not rest:
                return ("-" if operator == "neg" else "not ") + at_least(level, first), level
            if operator == "^":
                return f"{at_least(ATOM, first)}^{at_least(PRECEDENCE['neg'], rest[0])}", ATOM - 1
            parts = [at_least(level + (operator in ("and", "or")), first)]
            parts += [at_least(level + 1, part) for part in rest]
            return f" {operator} ".join(parts), level
        case _:
            assert_never(node)
