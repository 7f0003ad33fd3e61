"""The grammar of printed formulas, in which a product needs no sign and `log` no brackets."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from maskengine.expression.functions import FUNCTIONS
from maskengine.expression.tree import Call, Name, Node, Number, Operation
from maskengine.sources.symbols import UNKNOWN
from maskengine.sources.tokens import Token

MAX_TOKENS = 300
MAX_DEPTH = 30

_END = Token("end", "", spaced=True)
_CLOSING = {"(": ")", "[": "]", "{": "}", "⌊": "⌋", "⌈": "⌉", "|": "|"}
_BRACKET_FUNCTIONS = {"⌊": "floor", "⌈": "ceil", "|": "abs"}
_FIGURE_FRACTION = re.compile(r"\{ \{ (\d+) \} / \{ (\d+) \} \}")
_FRACTION_TOKENS = 9


class Unreadable(Exception):
    """The tokens are no formula, or could be more than one."""


@dataclass
class Formula:
    """A parsed formula. `units` are those printed in or after it, in order.

    `calls` has each symbol that brackets follow, with the symbols in them, or with None if they
    hold more and were taken for a factor. `powers` are the whole numbers printed as exponents.
    """

    tree: Node = field(default_factory=lambda: Number(0))
    units: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    calls: list[tuple[str, tuple[str, ...] | None]] = field(default_factory=list)
    powers: list[str] = field(default_factory=list)


def parse_formula(tokens: Sequence[Token]) -> Formula:
    """The formula that these tokens make, all of them. Raises `Unreadable`."""
    if len(tokens) > MAX_TOKENS:
        raise Unreadable(f"it is longer than the limit of {MAX_TOKENS} symbols")
    parser = _Parser(tokens)
    parser.found.tree = parser.sum()
    if parser.next is not _END:
        raise parser.unexpected()
    return parser.found


class _Parser:
    def __init__(self, tokens: Sequence[Token]) -> None:
        self.tokens, self.at = tokens, 0
        self.found = Formula()
        self.open: list[str] = []
        self.depth = 0

    @property
    def next(self) -> Token:
        return self.peek(0)

    def peek(self, ahead: int) -> Token:
        return self.tokens[self.at + ahead] if self.at + ahead < len(self.tokens) else _END

    def take(self) -> Token:
        token = self.next
        self.at += 1
        return token

    def unexpected(self) -> Unreadable:
        if self.next is _END:
            return Unreadable("the formula stops short")
        if self.next.text == UNKNOWN:
            return Unreadable("it has a glyph or picture that could not be identified")
        return Unreadable(f"'{self.next.text}' is not understood here")

    def sum(self) -> Node:
        node = self.product()
        while self.next.kind == "sign":
            if self.tokens[self.at - 1].text == "%":
                self.found.doubts.append("what follows % may be a comment")
            sign = self.take()
            # The minus of a negative number is set close to it, and a repeated one is not.
            if self.next.text == sign.text and (self.peek(1).spaced or sign.text == "+"):
                self.take()
                self.found.doubts.append(f"the repeated {sign.text} was taken as one sign")
            first = self.next
            if (
                isinstance(node, Number)
                and sign.spaced
                and not first.spaced
                and self.next_is_last()
            ):
                self.found.doubts.append(f"{sign.text}{first.text} may belong to another column")
            node = Operation((node, self.product()), sign.text)
        return node

    def next_is_last(self) -> bool:
        return self.next.kind == "number" and self.peek(1).kind in ("end", "unit")

    def product(self) -> Node:
        node = self.signed()
        while True:
            if self.next.text in ("*", "/"):
                operator = self.take().text
                node = Operation((node, self.signed()), operator)
                if operator == "/" and self.starts_factor():
                    self.check_reach_of_slash()
            elif self.starts_factor():
                before = self.tokens[self.at - 1]
                if before.kind == "degree" and self.next.kind != "name":
                    raise Unreadable("no sign stands after the angle")
                if before.text == "10" and self.next.text == "(" and not self.next.spaced:
                    self.found.doubts.append("the bracket after 10 may have been an exponent")
                if self.next.kind == "number" and self.peek(1).text != "^":
                    self.check_number_as_factor()
                node = Operation((node, self.power()), "*")
            else:
                break
        if self.next.kind == "unit":
            unit = self.take()
            (self.found.doubts if unit.doubt else self.found.units).append(unit.doubt or unit.text)
        return node

    def starts_factor(self) -> bool:
        if self.next.kind == "bar":
            return self.open[-1:] != ["|"]
        return self.next.kind in ("number", "name", "function", "open")

    def check_reach_of_slash(self) -> None:
        if self.next.kind == "function":
            return
        if not self.next.spaced and self.next.kind != "open":
            raise Unreadable("it is not clear how far the slash reaches")
        if not self.next.spaced or self.tokens[self.at - 1].kind == "number":
            self.found.doubts.append("the slash was taken to divide by one factor only")

    def check_number_as_factor(self) -> None:
        if self.tokens[self.at - 1].kind != "close" or not self.next.spaced:
            raise Unreadable(f"no sign stands before {self.next.text}")
        self.found.doubts.append(f"{self.next.text} was taken as a factor")

    def signed(self) -> Node:
        if self.next.kind != "sign":
            return self.power()
        negative = self.take().text == "-"
        operand = self.power()
        return Operation((operand,), "neg") if negative else operand

    def power(self) -> Node:
        is_scale = self.at > 0 and self.tokens[self.at - 1].text == "*" and self.next.text == "10"
        node = self.mixed_number() or self.primary()
        sign, figure = self.next, self.peek(1)
        if is_scale and sign.text == "-" and figure.text.isdigit() and not figure.spaced:
            self.at += 2
            self.found.doubts.append(f"10-{figure.text} was taken for a power of ten")
            exponent: Node = Operation((Number(float(figure.text), figure.text),), "neg")
            node = Operation((node, exponent), "^")
        elif self.next.text == "^":
            exponent = self.exponent()
            whole = isinstance(exponent, Number) and exponent.text.isdigit()
            if whole and isinstance(node, Number) and node.value != 10:
                self.found.doubts.append(f"the raised digit after {node.text} may be a footnote")
            node = Operation((node, exponent), "^")
        if self.next.kind == "degree":
            self.take()
            self.found.units.append("deg")
        return node

    def mixed_number(self) -> Node | None:
        """A whole number and a proper fraction of figures are a sum, as in 2½."""
        whole, after = self.next, self.peek(_FRACTION_TOKENS + 1)
        if whole.kind != "number" or not whole.text.isdigit():
            return None
        parts = " ".join(self.peek(ahead + 1).text for ahead in range(_FRACTION_TOKENS))
        if not (found := _FIGURE_FRACTION.fullmatch(parts)):
            return None
        above, below = float(found[1]), float(found[2])
        printed = f"{whole.text} {found[1]}/{found[2]}"
        if above >= below:
            self.found.doubts.append(f"{printed} was taken as a product, not as a mixed number")
            return None
        in_function = self.at > 0 and self.tokens[self.at - 1].kind == "function"
        node = Operation((self.primary(), self.primary()), "+")
        if below > 10 or in_function or after.text == "^" or self.starts_factor():
            self.found.doubts.append(f"{printed} was taken as a mixed number, not as a product")
        return node

    def exponent(self) -> Node:
        self.take()
        negative = self.next.kind == "sign" and self.take().text == "-"
        node = self.primary()
        if negative:
            return Operation((node,), "neg")
        if isinstance(node, Number) and node.text.isdigit():
            self.found.powers.append(node.text)
            if node.value < 2:
                self.found.doubts.append(f"the raised {node.text} may be a footnote or a degree")
        return node

    def primary(self) -> Node:
        token = self.next
        if token.kind == "number":
            self.take()
            self.found.doubts += [token.doubt] if token.doubt else []
            return Number(float(token.text), token.text)
        if token.kind == "name":
            return self.name()
        if token.kind not in ("function", "open", "bar"):
            raise self.unexpected()
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise Unreadable(f"it is nested deeper than the limit of {MAX_DEPTH}")
        node = self.call() if token.kind == "function" else self.group()
        self.depth -= 1
        return node

    def name(self) -> Node:
        name = self.take().text
        if self.next.text not in ("(", "[") or name == "pi":
            return Name(name)
        ahead = 1
        while self.peek(ahead).kind == "name" and self.peek(ahead + 1).kind == "comma":
            ahead += 2
        if self.peek(ahead + 1).kind == "close" and self.peek(ahead).kind == "name":
            arguments = tuple(self.peek(at).text for at in range(1, ahead + 1, 2))
            self.found.calls.append((name, arguments))
            self.at += ahead + 2
        elif self.peek(1).kind == "number" and self.peek(2).kind in ("close", "degree"):
            raise Unreadable(f"it takes {name} at a given value")
        elif len(name) > 2 and name.isalpha() and name != "lambda" and not self.next.spaced:
            raise Unreadable(f"{name} is not a known function")
        else:
            self.found.calls.append((name, None))
        return Name(name)

    def listed(self) -> list[Node]:
        opening = self.take().text
        self.open.append(opening)
        parts = [self.sum()]
        while self.next.kind == "comma":
            self.take()
            parts.append(self.sum())
        if self.next.text != _CLOSING[opening]:
            raise Unreadable("a bracket is not closed") if self.next is _END else self.unexpected()
        self.take()
        self.open.pop()
        return parts

    def group(self) -> Node:
        function = _BRACKET_FUNCTIONS.get(self.next.text)
        parts = self.listed()
        if len(parts) > 1:
            raise Unreadable("a bracket holds a list")
        return Call((parts[0],), function) if function else parts[0]

    def call(self) -> Node:
        function = self.take().text
        exponent = self.exponent() if self.next.text == "^" else None
        if exponent == Operation((Number(1),), "neg") and function in ("sin", "cos", "tan", "cosh"):
            function, exponent = f"a{function}", None
        if FUNCTIONS[function].least > 1:
            if self.next.kind != "open" or len(operands := self.listed()) < 2:
                raise Unreadable(f"{function} needs two values or more in brackets")
        elif function == "sqrt" and self.next.kind == "open":
            operands = [self.group()]
        else:
            operands = [self.argument(function)]
        node = Call(tuple(operands), function)
        return node if exponent is None else Operation((node, exponent), "^")

    def argument(self, function: str) -> Node:
        """A bracket, or else one stacked fraction or one tightly set product."""
        first = self.next
        if first.kind in ("open", "bar") and first.text != "{":
            node = self.group()
            if self.next.text != "^":
                return node
            self.found.doubts.append(f"the power was taken to be inside {function}")
            return Operation((node, self.exponent()), "^")
        node = self.power()
        while first.text != "{" and not self.next.spaced and self.next.kind == "name":
            node = Operation((node, self.power()), "*")
        if self.next.text == "/" and first.text != "{":
            self.take()
            self.found.doubts.append(f"the whole ratio was taken to be inside {function}")
            node = Operation((node, self.power()), "/")
        if self.starts_factor() and self.next.kind != "function":
            raise Unreadable(f"it is not clear how far {function} reaches")
        return node
