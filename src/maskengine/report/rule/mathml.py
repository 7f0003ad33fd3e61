"""Formulas typeset as MathML Core, from the tree that is evaluated."""

import re
import unicodedata
from typing import assert_never

from markupsafe import Markup, escape

from maskengine.expression import tree
from maskengine.expression.functions import CALLABLE
from maskengine.expression.parser import ATOM, PRECEDENCE
from maskengine.expression.tree import Node

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega"
)
_LETTERS = {
    word: unicodedata.lookup(f"GREEK {case} LETTER {name.replace('lambda', 'lamda')}")
    for name in _GREEK.split()
    for word, case in ((name, "SMALL"), (name.title(), "CAPITAL"))
}
_SIGNS = {"-": "−", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}
_FENCES = {"abs": "||", "floor": "⌊⌋", "ceil": "⌈⌉"}
_THIN = '<mspace width="0.17em"></mspace>'


def typeset(node: Node) -> Markup:
    """A formula as HTML."""
    # Browsers never break a line inside `math`, so a sum or a list of conditions is several.
    parts = (f'<math displaystyle="true">{piece}</math>' for piece in _pieces(node))
    return Markup("<wbr>".join(parts))


def _pieces(node: Node) -> list[str]:
    match node:
        case tree.Operation((first, *rest), "+" | "-" | "and" | "or" as operator):
            level = PRECEDENCE[operator]
            if operator in "+-":
                start = _pieces(first) if _level(first) >= level else [_operand(first, level)]
                return [*start, _sign(operator) + _unsigned(rest[0], level + 1)]
            # Few readers know whether `and` or `or` binds more tightly.
            word, level = _word(operator), PRECEDENCE["not"]
            return [_operand(first, level), *(word + _operand(other, level) for other in rest)]
    return [_set(node)]


def _level(node: Node) -> int:
    match node:
        case tree.Operation(_, "/"):
            return PRECEDENCE["^"]
        case tree.Operation(_, operator):
            return PRECEDENCE[operator]
        case tree.Comparison() | tree.Membership():
            return PRECEDENCE["<"]
        case tree.Number(value, text) if "e" in (text or repr(value)).lower():
            return PRECEDENCE["*"]
        case tree.Name(name) if _ratio(name):
            return PRECEDENCE["+"]
    return ATOM


def _operand(node: Node, level: int) -> str:
    return _set(node) if _level(node) >= level else _fenced(_set(node))


def _unsigned(node: Node, level: int) -> str:
    """An operand that follows a sign, where a leading minus needs brackets."""
    return _fenced(_set(node)) if _starts_with(node) == "neg" else _operand(node, level)


def _starts_with(node: Node) -> str:
    while isinstance(node, tree.Operation) and node.operator in ("*", "^"):
        node = node.operands[0]
    if isinstance(node, tree.Operation):
        return node.operator
    return "number" if isinstance(node, tree.Number) else ""


def _set(node: Node) -> str:
    """A formula as one MathML element."""
    match node:
        case tree.Number(value, text):
            return _number(text or repr(value))
        case tree.Boolean(value):
            return f"<mtext>{str(value).lower()}</mtext>"
        case tree.String(value):
            return f"<mtext>‘{escape(value)}’</mtext>"
        case tree.Name(name):
            return _name(name)
        case tree.Call((argument,), "sqrt"):
            return f"<msqrt>{_set(argument)}</msqrt>"
        case tree.Call((argument,), function) if function in _FENCES:
            return _fenced(_set(argument), _FENCES[function])
        case tree.Call(arguments, function):
            return _row(_function(function), _listed(arguments))
        case tree.Membership():
            subject, *words = node.operands
            return _row(_set(subject), _sign("∈"), _listed(tuple(words), "{}"))
        case tree.Comparison(operators=operators):
            first, *rest = node.operands
            level = PRECEDENCE["<"] + 1
            tail = (_sign(s) + _operand(x, level) for s, x in zip(operators, rest, strict=True))
            return _row(_operand(first, level), *tail)
        case tree.Operation((tree.Membership((subject, *words)),), "not"):
            return _row(_set(subject), _sign("∉"), _listed(tuple(words), "{}"))
        case tree.Operation((operand,), "not"):
            return _row("<mtext>not\u00a0</mtext>", _operand(operand, ATOM))
        case tree.Operation((operand,), "neg"):
            return _row('<mo form="prefix">−</mo>', _unsigned(operand, PRECEDENCE["*"]))
        case tree.Operation((top, bottom), "/"):
            return f"<mfrac>{_set(top)}{_set(bottom)}</mfrac>"
        case tree.Operation((base, exponent), "^"):
            return f"<msup>{_operand(base, ATOM)}{_set(exponent)}</msup>"
        case tree.Operation((left, right), "*"):
            level = PRECEDENCE["*"]
            # 25 log(x) needs no sign, but 2 beside 3 would read as 23, and 2 beside 1/2 as 2.5.
            plain = isinstance(left, tree.Number) and not _starts_with(right)
            between = _THIN if plain else _sign("·")
            return _row(_operand(left, level), between, _unsigned(right, level))
        case tree.Operation():
            return _row(*_pieces(node))
        case _:
            assert_never(node)


def _function(name: str) -> str:
    base, _, subscript = CALLABLE[name].printed.partition("_")
    if subscript:
        return f"<msub><mi>{base}</mi><mn>{subscript}</mn></msub>"
    return f"<mi>{base or name}</mi>"


def _row(*parts: str) -> str:
    return f"<mrow>{''.join(parts)}</mrow>"


def _sign(sign: str) -> str:
    return f'<mo form="infix">{escape(_SIGNS.get(sign, sign))}</mo>'


def _word(word: str) -> str:
    return f"<mtext>\u00a0\u00a0{word}\u00a0\u00a0</mtext>"


def _fenced(inside: str, fences: str = "()") -> str:
    tall = "true" if "<mfrac>" in inside or "<msqrt>" in inside else "false"
    left, right = (f'<mo stretchy="{tall}" lspace="0" rspace="0">{fence}</mo>' for fence in fences)
    return _row(left, inside, right)


def _listed(nodes: tuple[Node, ...], fences: str = "()") -> str:
    return _fenced("<mo>,</mo>".join(map(_set, nodes)), fences)


def _number(text: str) -> str:
    digits, _, exponent = text.lower().partition("e")
    if not exponent:
        return f"<mn>{escape(digits)}</mn>"
    power = f"<msup><mn>10</mn><mn>{escape(exponent.replace('-', '−'))}</mn></msup>"
    return _row(f"<mn>{escape(digits)}</mn>", _sign("×"), power)


def _letter(word: str) -> str:
    return word if len(word) == 1 and word.isalpha() else _LETTERS.get(word, "")


def _ratio(name: str) -> list[str]:
    letters = [_letter(word) for word in name.split("_over_")]
    return letters if len(letters) == 2 and all(letters) else []


def _name(name: str) -> str:
    """A name as a symbol: `phi_m` has a subscript, `d_over_lambda` a stroke, a word neither."""
    if ratio := _ratio(name):
        stroke = '<mo lspace="0" rspace="0">/</mo>'
        return _row(stroke.join(f"<mi>{letter}</mi>" for letter in ratio))
    parts = re.fullmatch(r"([^_]+)(?:_([^_]+))?", name)
    if not parts or not (letter := _letter(parts[1])):
        return f"<mi>{escape(name)}</mi>"
    base = f"<mi>{letter}</mi>"
    return f"<msub>{base}<mi>{escape(parts[2])}</mi></msub>" if parts[2] else base
