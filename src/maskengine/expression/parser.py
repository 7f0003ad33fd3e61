"""A formula's text to its tree. The signs that people paste from a PDF are read as ASCII."""

import math
import re
import unicodedata
from dataclasses import replace
from typing import NamedTuple

from maskengine.expression import tree
from maskengine.expression.functions import CALLABLE
from maskengine.expression.tree import ExpressionError, Node, Span
from maskengine.text.numbers import MINUS_SIGNS, UNSIGNED

MAX_LENGTH = 2000
MAX_NESTING = 50
MAX_HEIGHT = 100

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
PRECEDENCE = {
    "or": 1,
    "and": 2,
    "not": 3,
    "in": 4,
    **dict.fromkeys(COMPARISONS, 4),
    "+": 5,
    "-": 5,
    "*": 6,
    "/": 6,
    "neg": 7,
    "^": 8,
}
# The precedence of what never needs brackets: a number, a name or a call.
ATOM = max(PRECEDENCE.values()) + 1
_SPLIT = "move a part of it into a named value under 'where'"
KEYWORDS = frozenset({"and", "or", "not", "in", "true", "false"})

# One character for one, so that offsets stay those of the author's text.
_PASTED = str.maketrans(
    dict.fromkeys(MINUS_SIGNS, "-")
    | dict.fromkeys("×·⋅∙∗", "*")
    | dict.fromkeys("‘’", "'")
    | dict.fromkeys("“”", '"')
    | {"÷": "/", "⩽": "≤", "⩾": "≥"}
)
_SAME = {"≤": "<=", "≥": ">=", "≠": "!=", "**": "^"}
_TOKEN = re.compile(
    rf"(?P<number>{UNSIGNED})|(?P<name>[A-Za-z_][A-Za-z0-9_]*)|(?P<string>'[^']*'|\"[^\"]*\")"
    r"|(?P<sign><=|>=|==|!=|\*\*|[-+*/^<>(),≤≥≠])"
)
# Pasting from a PDF puts a raised exponent on the line, and 2.5 × 10–3 would come to 22.
_FLAT_POWER = re.compile(rf"[*×·⋅∙∗] *(10[{MINUS_SIGNS}]([0-9]{{1,2}}))(?![0-9.])")
_HINTS = {
    "=": "write == to compare, or <= and >=; a row holds only the right-hand side of its formula",
    "&": "write 'and'",
    "|": "write 'or', or abs(x) for an absolute value",
    "!": "write 'not'",
    "°": "leave it out: formulas carry no units",
    "º": "leave it out: formulas carry no units",
    "%": "leave it out after a number; for a remainder write mod(x, y)",
    "²": "write ^2",
    "³": "write ^3",
    "√": "write sqrt(x)",
    "π": "write pi",
    "—": "write - for a minus",
    ";": "separate arguments with a comma",
    **dict.fromkeys("[]{}", "use round brackets"),
    **dict.fromkeys("'\"", "close the quotation"),
}


class Token(NamedTuple):
    """`kind` is number, name, string, end, or the sign or keyword itself."""

    kind: str
    text: str
    span: Span


def tokenize(text: str) -> list[Token]:
    if power := _FLAT_POWER.search(text):
        hint = f"write 10^-{power[2]}, or put spaces round the minus to subtract"
        raise ExpressionError(f"'{power[1]}' may be a power of ten", power.span(1), hint)
    plain = text.translate(_PASTED)
    tokens: list[Token] = []
    at = 0
    while at < len(plain):
        if plain[at].isspace():
            at += 1
            continue
        match = _TOKEN.match(plain, at)
        if not match:
            raise _stray(text[at], at)
        kind, word = match.lastgroup or "", match[0]
        if kind == "sign":
            kind = _SAME.get(word, word)
        elif kind == "name" and word.lower() in KEYWORDS:
            kind = word.lower()
        elif kind == "string":
            word = text[at + 1 : match.end() - 1]
        tokens.append(Token(kind, word, match.span()))
        at = match.end()
    return [*tokens, Token("end", "", (len(text), len(text) + 1))]


def _stray(char: str, at: int) -> ExpressionError:
    name = unicodedata.name(char, f"U+{ord(char):04X}").lower()
    hint = _HINTS.get(char, "retype this part with plain letters, digits and signs")
    if char not in _HINTS and name.startswith("greek") and char.isalpha():
        letter = name.removesuffix(" symbol").split()[-1].replace("lamda", "lambda")
        hint = f"names are in Latin letters: write {letter}, or the name of the input"
    return ExpressionError(f"unexpected character {char!r} ({name})", (at, at + 1), hint)


def parse(text: str) -> Node:
    """The tree of a formula; an ExpressionError at its first mistake."""
    if len(text) > MAX_LENGTH:
        message = f"the formula is longer than the limit of {MAX_LENGTH} characters"
        raise ExpressionError(message, (0, 1), _SPLIT)
    parser = _Parser(text)
    node = parser.expression(0)
    parser.expect("end")
    if tree.height(node) > MAX_HEIGHT:
        message = f"the formula has more than the limit of {MAX_HEIGHT} operations in a row"
        raise ExpressionError(message, node.span, _SPLIT)
    return node


def _membership(subject: Node, items: tuple[Node, ...], span: Span) -> Node:
    """`x in (1, 2)` is short for `x == 1 or x == 2`, and so keeps to the rule for boundaries."""
    unsigned = [
        item.operands[0] if isinstance(item, tree.Operation) and item.operator == "neg" else item
        for item in items
    ]
    if not isinstance(subject, tree.Name) or any(type(i) is not tree.Number for i in unsigned):
        return tree.Membership((subject, *items), span=span)
    tests = tuple(tree.Comparison((subject, item), ("==",), span=span) for item in items)
    return tree.Operation(tests, "or", span=span) if len(tests) > 1 else tests[0]


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = tokenize(text)
        self.at = 0
        self.depth = -1

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    def take(self) -> Token:
        self.at += 1
        return self.tokens[self.at - 1]

    def since(self, start: int) -> Span:
        return start, self.tokens[self.at - 1].span[1]

    def expression(self, above: int) -> Node:
        """Everything from here that binds tighter than precedence `above`."""
        self.depth += 1
        if self.depth > MAX_NESTING:
            message = f"the formula is nested deeper than the limit of {MAX_NESTING}"
            raise ExpressionError(message, self.next.span, _SPLIT)
        start = self.next.span[0]
        node = self.operand()
        while True:
            sign = self.next.kind
            if sign == "not":
                sign = "in" if self.tokens[self.at + 1].kind == "in" else ""
            if PRECEDENCE.get(sign, 0) <= above:
                break
            node = replace(self.infix(node, sign), span=self.since(start))
        self.depth -= 1
        return node

    def infix(self, left: Node, sign: str) -> Node:
        level = PRECEDENCE[sign]
        operands, signs = [left], []
        if sign == "in":
            negated = self.take().kind == "not" and self.take()
            self.expect("(")
            member = _membership(left, self.arguments(), self.since(left.span[0]))
            return tree.Operation((member,), "not") if negated else member
        if sign in COMPARISONS or sign in ("and", "or"):
            while self.next.kind in (COMPARISONS if sign in COMPARISONS else (sign,)):
                signs.append(self.take().kind)
                operands.append(self.expression(level))
            if sign in COMPARISONS:
                return tree.Comparison(tuple(operands), tuple(signs))
            return tree.Operation(tuple(operands), sign)
        self.take()
        # A power groups to the right.
        return tree.Operation((left, self.expression(level - (sign == "^"))), sign)

    def operand(self) -> Node:
        token = self.take()
        start = token.span[0]
        match token.kind:
            case "number":
                if not math.isfinite(value := float(token.text)):
                    raise ExpressionError("the number is too large", token.span, "check it")
                return tree.Number(value, token.text, span=token.span)
            case "string":
                return tree.String(token.text, span=token.span)
            case "true" | "false":
                return tree.Boolean(token.kind == "true", span=token.span)
            case "name" if self.next.kind == "(":
                self.take()
                arguments = self.arguments(token.text)
                return tree.Call(arguments, token.text, span=self.since(start))
            case "name":
                return tree.Name(token.text, span=token.span)
            case "(":
                inner = self.expression(0)
                self.expect(")")
                return inner
            case "+":
                return self.expression(PRECEDENCE["neg"])
            case "-" | "not":
                operator = "neg" if token.kind == "-" else "not"
                inner = self.expression(PRECEDENCE[operator])
                return tree.Operation((inner,), operator, span=self.since(start))
        found = "the end of the formula" if token.kind == "end" else f"'{token.text}'"
        hint = "write a number, a name or a bracket here"
        raise ExpressionError(f"a value is missing before {found}", token.span, hint)

    def arguments(self, function: str = "") -> tuple[Node, ...]:
        items, commas = [self.expression(0)], []
        while self.next.kind == ",":
            commas.append(self.at)
            self.take()
            if self.next.kind == ")" and not function:
                break
            items.append(self.expression(0))
        self.expect(")")
        # max(2,5) can only be two values, but max(x, 2,5) may well mean 2.5.
        errors = [error for comma in commas if (error := self.decimal_comma(comma))]
        only_numbers = len(errors) == len(commas) and all(type(i) is tree.Number for i in items)
        takes_one = function in CALLABLE and CALLABLE[function].most == 1
        if errors and (takes_one or not function or (len(items) > 2 and not only_numbers)):
            raise errors[0]
        return tuple(items)

    def decimal_comma(self, index: int) -> ExpressionError | None:
        before, comma, after = self.tokens[index - 1 : index + 2]
        touching = before.span[1] == comma.span[0] and comma.span[1] == after.span[0]
        if not (touching and before.kind == after.kind == "number"):
            return None
        return ExpressionError(
            f"decimal comma in '{before.text},{after.text}'",
            (before.span[0], after.span[1]),
            f"write {before.text}.{after.text}, or put a space after a comma between two values",
        )

    def expect(self, kind: str) -> None:
        if self.next.kind != kind:
            raise self.unexpected(kind)
        self.take()

    def unexpected(self, wanted: str) -> ExpressionError:
        before, token = self.tokens[self.at - 1], self.next
        if wanted == "(":
            return ExpressionError("'in' needs a list", token.span, "write in ('a', 'b')")
        if token.kind == "end":
            return ExpressionError("a bracket is not closed", token.span, "add ')'")
        if token.kind == ")":
            return ExpressionError("this bracket was never opened", token.span, "remove it")
        if token.kind == ",":
            stray = ExpressionError("unexpected comma", token.span, "join conditions with 'and'")
            return self.decimal_comma(self.at) or stray
        if before.text in CALLABLE or before.text == "log":
            function = "log10" if before.text == "log" else before.text
            message = f"'{before.text}' needs brackets round its argument"
            return ExpressionError(message, before.span, f"write {function}({token.text})")
        word = "log10" if token.text == "log" else token.text
        hint = f"write {before.text} * {word}"
        if before.kind == token.kind == "number":
            hint += ", or a number with no space in it"
        elif token.text.lower().startswith(("db", "deg")) or token.text.endswith("Hz"):
            hint = "leave the unit out: formulas carry no units"
        message = f"an operator is missing between '{before.text}' and '{token.text}'"
        return ExpressionError(message, token.span, hint)
