"""Formula text to tokens, with the signs that people paste from a PDF read as ASCII."""

import re
import unicodedata
from typing import NamedTuple

from maskengine.expression.tree import ExpressionError, Span
from maskengine.text.numbers import MINUS_SIGNS, UNSIGNED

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
    "%": "leave it out: formulas carry no units, and there is no remainder operator",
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
