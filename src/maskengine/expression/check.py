"""The check of names and types in a formula."""

from collections.abc import Mapping
from typing import Literal, assert_never

from maskengine.errors import suggest
from maskengine.expression import tree
from maskengine.expression.functions import CALLABLE
from maskengine.expression.tree import ExpressionError, Node

# A tuple is a choice among its words. None is unknown after an earlier fault, and fits anywhere.
Type = Literal["number", "boolean"] | tuple[str, ...] | None

_LOG = "write log10(x) for the common logarithm, which masks print as log, or ln(x)"
_MEANT = {"yes": "true", "no": "false", "else": "otherwise", "elsewhere": "otherwise"}
_WORDS = {"number": "a number", "boolean": "true or false"}


def check(
    node: Node, types: Mapping[str, Type], wanted: Type = None
) -> tuple[Type, list[ExpressionError]]:
    """The formula's type and every mistake in it."""
    checker = _Checker(types)
    return checker.expect(node, wanted), checker.errors


def _in_words(kind: Type) -> str:
    return _WORDS[kind] if isinstance(kind, str) else "a choice"


class _Checker:
    def __init__(self, types: Mapping[str, Type]) -> None:
        self.types = types
        self.errors: list[ExpressionError] = []

    def fail(self, node: Node, message: str, hint: str) -> None:
        self.errors.append(ExpressionError(message, node.span, hint))

    def expect(self, node: Node, wanted: Type) -> Type:
        found = self.type_of(node)
        self.match(node, found, wanted)
        return found

    def match(self, node: Node, found: Type, wanted: Type) -> None:
        if found is None or wanted is None:
            return
        if isinstance(found, tuple) and isinstance(wanted, tuple):
            if isinstance(node, tree.String) and node.value not in wanted:
                hint = suggest(node.value, wanted, "choices")
                self.fail(node, f"'{node.value}' is not one of the choices", hint)
        elif found != wanted:
            hint = "use segments or an adjustment with 'when' to turn a condition into a number"
            if isinstance(found, tuple) or isinstance(wanted, tuple):
                hint = "compare a choice with a quoted word, as in mode == 'wide'"
            elif wanted == "boolean":
                hint = "write a comparison, such as x > 0"
            self.fail(
                node, f"this is {_in_words(found)}, where {_in_words(wanted)} is needed", hint
            )

    def type_of(self, node: Node) -> Type:
        match node:
            case tree.Number() | tree.Name("pi"):
                return "number"
            case tree.String(value):
                return (value,)
            case tree.Name(name):
                return self.name(node, name)
            case tree.Operation(operands, operator):
                kind: Type = "boolean" if operator in ("and", "or", "not") else "number"
                for operand in operands:
                    self.expect(operand, kind)
                return kind
            case tree.Call():
                self.call(node)
                return "number"
            case tree.Boolean():
                return "boolean"
            case tree.Comparison():
                self.comparison(node)
                return "boolean"
            case tree.Membership():
                self.membership(*node.operands)
                return "boolean"
            case _:
                assert_never(node)

    def membership(self, subject: Node, *words: Node) -> None:
        choices = self.type_of(subject)
        if isinstance(choices, str):
            message = "'in' takes a choice and its words, or a name and plain numbers"
            self.fail(subject, message, "compare anything else with ==")
            return
        for word in words:
            self.expect(word, choices)

    def name(self, node: Node, name: str) -> Type:
        if name in self.types:
            return self.types[name]
        hint = suggest(name, self.types)
        if any(isinstance(kind, tuple) and name in kind for kind in self.types.values()):
            hint = f"a choice is written in quotes: '{name}'"
        elif name.lower() in _MEANT:
            hint = f"write {_MEANT[name.lower()]}"
        elif name in CALLABLE or name == "log":
            hint = _LOG if name == "log" else f"write {name}(x)"
        self.fail(node, f"unknown name '{name}'", hint)
        return None

    def call(self, node: tree.Call) -> None:
        name, count = node.function, len(node.operands)
        word = tree.Name(name, span=(node.span[0], node.span[0] + len(name)))
        function = CALLABLE.get(name)
        if name.lower() in ("log", "lg"):
            self.fail(word, f"'{name}' does not say which logarithm", _LOG)
        elif function is None and (name in self.types or name == "pi"):
            self.fail(word, f"'{name}' is a value, not a function", f"write {name} * (...)")
        elif function is None:
            self.fail(word, f"unknown function '{name}'", suggest(name, CALLABLE, "functions"))
        elif not function.least <= count <= function.most:
            more = " or more" if function.most > function.least else ""
            hint = f"give it {function.least}{more}"
            self.fail(node, f"wrong number of arguments ({count}) for {name}", hint)
        for operand in node.operands:
            self.expect(operand, "number")

    def comparison(self, node: tree.Comparison) -> None:
        if node.operators in (("==",), ("!=",)):
            left, right = node.operands
            if isinstance(left, tree.String):
                left, right = right, left
            self.expect(right, self.type_of(left))
            return
        for operand in node.operands:
            self.expect(operand, "number")
        if {"<", ">"} <= {operator[0] for operator in node.operators}:
            hint = "write a range in one direction, as in 2 <= x <= 7"
            self.fail(node, "this chain of comparisons points both ways", hint)
