"""What is compared of a formula: each number with its sign and its part, functions and symbols.

Print leaves out multiplication signs and names things in its own way, so formulas are not
compared as trees. The same reading is made of the printed formula and of the file's.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from maskengine.audit.source.tokens import Token, symbol_key

_EDGE = Token("stop", "")
_APPLIED = ["symbol", "open", "symbol", "close"]


@dataclass(frozen=True)
class Term:
    """One number. `value` has the sign that it takes once brackets are multiplied out.

    `written` has the sign that stands right before it. `role` says whether it is added, multiplies,
    divides, is an exponent or multiplies a logarithm; it is empty where the print does not show.
    `at` is its position among the formula's tokens.
    """

    value: float
    written: float
    role: str
    at: int = 0

    def __str__(self) -> str:
        return f"{self.written + 0:.12g}"


@dataclass(frozen=True, eq=False)
class Shape:
    """Each symbol comes with its sign if it is a term on its own, and otherwise with 0."""

    tokens: tuple[Token, ...]
    terms: tuple[Term, ...]
    functions: tuple[str, ...]
    symbols: tuple[tuple[str, int], ...]
    scrambled: bool = False

    @cached_property
    def number(self) -> float | None:
        """The value of a formula that is one number."""
        rest = [each for each in self.tokens if each.kind not in ("sign", "open", "close")]
        return self.terms[0].value if len(rest) == len(self.terms) == 1 else None

    @cached_property
    def spelling(self) -> tuple[float | str, ...]:
        """The tokens, without regard to how numbers and symbols are spelled."""
        return tuple(
            each.value if each.kind == "number" else symbol_key(each.text) or each.text
            for each in self.tokens
        )

    @property
    def distinctive(self) -> bool:
        """Whether it is unlikely to turn up by chance."""
        if len(self.terms) == 1 and not self.functions:
            return is_distinctive(self.terms[0].value)
        return bool(self.terms)

    def scaled(self, factor: float) -> "Shape":
        if factor == 1:
            return self
        terms = (replace(t, value=t.value * factor, written=t.written * factor) for t in self.terms)
        return replace(self, terms=tuple(terms))


def same(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=1e-13)


def is_distinctive(value: float) -> bool:
    return len(f"{abs(value):.12e}".partition("e")[0].replace(".", "").rstrip("0")) >= 3


@dataclass
class _Level:
    """Inside one pair of brackets. The first number of a term takes up `pending`, its sign."""

    sign: int = 1
    raised: bool = False
    divides: bool = False
    pending: int = field(init=False)

    def __post_init__(self) -> None:
        self.pending = self.sign


def shape_of(tokens: Sequence[Token], scrambled: bool = False) -> Shape:
    tokens = _simplified(tokens)
    padded = [_EDGE, _EDGE, *tokens, _EDGE, _EDGE]
    levels = [_Level()]
    terms, symbols = [], []
    for at, token in enumerate(tokens):
        earlier, before, _, after, later = padded[at : at + 5]
        level = levels[-1]
        minus = -1 if before.text == "-" else 1
        # What the token follows, looking through the sign of 10^-3.
        lead = earlier if before.kind == "sign" and earlier.kind == "operator" else before
        own_sign = lead.text in ("^", "/") or (lead is earlier and lead.kind == "operator")
        raised = level.raised or lead.text == "^"
        divides = lead.text != "^" and level.divides != (lead.text == "/")
        alone = lead.kind in ("sign", "open", "comma", "stop")
        alone &= after.kind in ("sign", "close", "comma", "stop")
        if token.kind in ("sign", "comma") and before.kind != "operator":
            level.pending = level.sign * (-1 if token.text == "-" else 1)
        elif token.kind == "open":
            is_argument = before.kind == "function" or (
                before.kind == "symbol" and not token.spaced
            )
            inner = _Level(minus if own_sign else level.pending, raised, divides)
            levels.append(_Level(raised=level.raised) if is_argument else inner)
            level.pending = level.pending if own_sign or is_argument else 1
        elif token.kind == "close" and len(levels) > 1:
            levels.pop()
        elif token.kind == "symbol":
            symbols.append((symbol_key(token.text), level.pending if alone else 0))
        elif token.kind == "number":
            role = _role(raised, divides, alone, later if after.text == "*" else after)
            if _may_be_exponent(earlier, before, token):
                role, own_sign = "", True
            sign = minus if own_sign else level.pending
            terms.append(Term(sign * token.value, minus * token.value, role, at))
            level.pending = level.pending if own_sign else 1
            # 10(34/25) is a power of ten whose exponent has lost its height.
            scrambled |= token.text == "10" and after.text == "(" and not after.spaced
    functions = sorted(each.text for each in tokens if each.kind == "function" and each.text)
    return Shape(tuple(tokens), tuple(terms), tuple(functions), tuple(symbols), scrambled)


def _role(raised: bool, divides: bool, alone: bool, following: Token) -> str:
    if raised:
        return "a divisor in an exponent" if divides else "an exponent"
    if following.text == "^":
        return "the base of a power"
    if divides:
        return "a divisor"
    if following.kind == "function" and following.text in ("log", "ln"):
        return "the factor of a logarithm"
    return "a term" if alone else "a factor"


def _may_be_exponent(earlier: Token, before: Token, number: Token) -> bool:
    """Plain text writes (D/λ)2 and (D/λ)-0.6 for powers, and sin2θ for sin²θ or for sin 2θ."""
    if before.kind == "function":
        return not number.spaced and number.text in ("2", "3")
    if before.text == "-" and not before.spaced:
        before = earlier
    return before.text == ")" and not number.spaced


def _simplified(tokens: Sequence[Token]) -> list[Token]:
    """The exponent 1/2 is a square root, and F(φ) is just F."""
    kept: list[Token] = []
    for token in tokens:
        kept.append(token)
        if [each.kind for each in kept[-4:]] == _APPLIED and not kept[-3].spaced:
            del kept[-3:]
        texts = [each.text if each.kind not in ("open", "close") else "|" for each in kept[-6:]]
        for half in (["^", "|", "1", "/", "2", "|"], ["^", "0.5"]):
            if texts[-len(half) :] == half:
                kept[-len(half) :] = [Token("function", "sqrt")]
    return kept
