"""A line in plain notation, cut into numbers, symbols, signs, units and words."""

import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Literal

from maskengine.audit.source.notation import GREEK, RIGHT_TO_LEFT

Kind = Literal[
    "number", "symbol", "function", "sign", "operator", "open", "close",
    "comparison", "equals", "unit", "word", "comma", "cell", "stop",
]  # fmt: skip


@dataclass(frozen=True)
class Token:
    """A number has no sign of its own. `spaced` says that a space stands before the token."""

    kind: Kind
    text: str
    spaced: bool = False
    value: float = 0.0
    degrees: bool = False


_FUNCTIONS = {
    **{name: name for name in ("ln", "exp", "sqrt", "sin", "cos", "tan", "max", "min")},
    "sinc": "sinc",
    "sgn": "sign",
    "cosh": "cosh",
    "acosh": "acosh",
    "arccosh": "acosh",
    "arcosh": "acosh",
    "log": "log",
    "lg": "log",
    "abs": "",
    "radians": "",
    "degrees": "",
    **{f"{arc}{name}": f"a{name}" for arc in ("a", "arc") for name in ("sin", "cos", "tan")},
}
_SPELLED_UNITS = {
    **dict.fromkeys(("deg", "degree", "degrees", "degrés", "grados", "درجة", "درجات"), "deg"),
    **dict.fromkeys(("metre", "metres", "meter", "meters", "mètres", "متراً", "أمتار"), "m"),
    **dict.fromkeys(("%", "percent", "per cent"), "%"),
    "°": "deg",
}
# The words that stand between formulas, and so next to signs, without being symbols.
_JOINTS = {"for", "if", "when", "where", "with", "and", "or", "not", "to", "from", "of", "by", "is",
           "at", "in", "pour", "para", "si", "et", "otherwise", "between", "than"}  # fmt: skip
_CITED = (
    r"notes?|nota|recommends?|recommande|recomienda|considering|annexe?|anexo|appendix|tables?"
    r"|figures?|figs?\.|sections?|clauses?|paragraphs?|equations?|footnotes?|regions?|§§?|nos?\."
    r"|توصي|\w{0,2}(?:الفقر|الملاحظ|لملحق|الجدول|الشكل|التذييل)\w{0,3}"
)
_LABEL = r"\d+(?:\.\d+)*(?![\d,.]*\d| ?(?:°|%|dB|[kMG]Hz))"
_DIGITS = r"\d{1,3}(?: \d{3})+(?!\d)(?:[.,]\d+)?|\d{1,3}(?:,\d{3})+(?!\d)(?:\.\d+)?|\d+(?:[.,]\d+)?"
_POWER = r"10(?:\^[{(] ?[-+]? ?\d{1,3} ?[})]|\^-?\d{1,3}| ?-\d{1,2})(?![\d.,]?\d)"
_INDEX = r"(?:_\{[^{}]{0,30}\}|_[A-Za-z0-9]+)*"
_SQUARED = r"(?:\^\{?-?\d\}?|[23]\b)?"
_TOKEN = re.compile(
    "|".join(
        f"(?P<{kind}>{pattern})"
        for kind, pattern in (
            ("cell", r"\t"),
            ("space", r"\s"),
            ("cited", rf"(?i:(?<!\w)(?:{_CITED}) ?{_LABEL}(?:(?:,| and| or| to| ?و) ?{_LABEL})*)"),
            ("document", r"\b[A-Z]{1,3}\.\d+(?:-\d+)?|(?:\([a-z]\))+\(\d\)|\(\d{1,2}[a-z]\)"),
            ("power_first", rf"(?=10\^){_POWER} ?\* ?(?:{_DIGITS})"),
            ("number", rf"(?:{_DIGITS}|(?<![\w.)])\.\d+)(?:[eE][-+]?\d{{1,3}}| ?[*x] ?{_POWER})?"),
            ("decibel", r"dB ?\((?:[^()]|\((?:[^()]|\([^()]{0,20}\)){0,30}\)){1,40}\)"
                        r"|dB[A-Za-z]{0,3}(?:/ ?(?:\d+ ?)?[kMG]?Hz)?"),
            ("unit", r"(?:[kMGT]?Hz|rad/s|per cent|percent)(?![A-Za-z])|[°%]"),
            ("logarithm", r"(?<![A-Za-z])log ?(?:_\{ ?10 ?\}|_?10(?![\d.,]))"),
            ("name", rf"π|(?:[Α-Ωα-ορ-ω][A-Za-z]*|[A-Za-zÀ-ÖØ-öø-ɏ]+)\d*{_INDEX}"),
            ("word", r"[^\W\d_][^\W\d_A-Za-zΑ-ω]*[\u064b-\u0652]?"),
            ("sign", r"[-+±]"),
            ("operator", r"[*/^]"),
            ("open", r"[(\[{]"),
            ("close", r"[)\]}]"),
            ("comparison", r"[<>≤≥]"),
            ("equals", r"==?"),
            ("comma", r","),
            ("stop", r"."),
        )
    )
)  # fmt: skip
# These letters are units only after a number.
_SHORT_UNIT = re.compile(rf"(?:km|cm|mm|m|s|K|W|ft|rad){_SQUARED}(?:/s{_SQUARED})?(?![\w(/*]| ?=)")
_ARITHMETIC = ("sign", "operator", "comparison", "equals")


def tokenize(text: str, decimal_comma: bool = False) -> list[Token]:
    """`decimal_comma` settles whether 1,427 is a little over one, or over a thousand."""
    tokens: list[Token] = []
    at, spaced = 0, False
    while found := _TOKEN.match(text, at):
        kind, after_number = found.lastgroup or "", bool(tokens) and tokens[-1].kind == "number"
        if kind == "name" and after_number and (unit := _SHORT_UNIT.match(text, at)):
            kind, found = "unit", unit
        at = found.end()
        if kind != "space":
            _append(tokens, kind, found[0], spaced, decimal_comma)
        spaced = kind in ("space", "cell")
    tokens = _with_named_variables(_with_symbols(_without_idle_brackets(tokens)))
    return _with_leading_signs(tokens, bool(RIGHT_TO_LEFT.search(text)))


@lru_cache(maxsize=4096)
def symbol_key(name: str) -> str:
    """One spelling for `phi_m`, `φm` and `\\varphi_{m}`."""
    spelled = re.sub(r"[\W_]", "", name.lower())
    for word, letter in GREEK.items():
        spelled = spelled.replace(letter, word)
    return spelled


def is_short_name(word: str) -> bool:
    """Whether it may be a letter with its index, such as rw."""
    return len(word) == 2 and word.isascii() and word.isalpha() and word.lower() not in _JOINTS


def _append(tokens: list[Token], kind: str, text: str, spaced: bool, decimal_comma: bool) -> None:
    if kind in ("number", "power_first"):
        value = _value(text, kind == "power_first", decimal_comma)
        tokens.append(Token("number" if math.isfinite(value) else "word", text, spaced, value))
    elif text == "°" and tokens and tokens[-1].kind in ("number", "close"):
        # A degree sign does not end a formula, as other units do.
        tokens[-1] = replace(tokens[-1], degrees=True)
    elif kind == "logarithm":
        tokens.append(Token("function", "log", spaced))
    elif kind in ("unit", "decibel") or text in _SPELLED_UNITS:
        tokens.append(Token("unit", _SPELLED_UNITS.get(text, re.sub("[{}]", "", text)), spaced))
    elif kind == "name":
        tokens += _named(text, spaced)
    elif kind in ("cited", "document"):
        tokens.append(Token("word", text, spaced))
    elif not (kind == "cell" and tokens and tokens[-1].kind == "cell"):
        tokens.append(Token(kind, text, spaced))  # type: ignore[arg-type]


def _named(text: str, spaced: bool) -> list[Token]:
    name, power = re.fullmatch(r"(.*?)([23]?)", text).groups()  # type: ignore[union-attr]
    if name.lower() in _FUNCTIONS and name not in ("LN", "Ln", "Lg"):
        function = Token("function", _FUNCTIONS[name.lower()], spaced)
        return [function, Token("number", power, value=float(power))] if power else [function]
    is_symbol = len(text) == 1 or re.search(r"[\d_Α-ω]", text) or text in GREEK
    return [Token("symbol" if is_symbol else "word", text, spaced)]


def _value(text: str, power_first: bool, decimal_comma: bool) -> float:
    figure, *others = re.split(r" ?[*x] ?", text)
    exponent = ""
    if others:
        figure, power = (others[0], figure) if power_first else (figure, others[0])
        exponent = "e" + re.sub(r"[^-\d]", "", power[2:])
    figure = figure.replace(" ", "")
    in_thousands = re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", figure)
    if in_thousands and (not decimal_comma or "." in figure or figure.count(",") > 1):
        figure = figure.replace(",", "")
    try:
        return float(figure.replace(",", ".") + exponent)
    except ValueError:
        return math.nan


def _without_idle_brackets(tokens: list[Token]) -> list[Token]:
    """`{3}/{2}` is 3/2. In round brackets and alone, a number is the label of an equation."""
    kept: list[Token] = []
    for token in tokens:
        kept.append(token)
        if [each.kind for each in kept[-3:]] == ["open", "number", "close"]:
            kept[-3:] = [replace(kept[-2], spaced=kept[-3].spaced, text=kept[-2].text)]
            if token.text == ")" and kept[-1].text.isdigit():
                kept[-1] = replace(kept[-1], text=f"({kept[-1].text})")
    for at, token in enumerate(kept):
        if token.kind == "number" and token.text.startswith("("):
            beside = [each.kind for each in kept[max(at - 1, 0) : at + 2]]
            in_formula = "operator" in beside or beside[0] in ("function", "sign")
            kept[at] = replace(token, text=token.text[1:-1]) if in_formula else Token("word", "")
    return kept


def _with_symbols(tokens: list[Token]) -> list[Token]:
    """A word such as Gmax or elevation is a symbol where arithmetic touches it."""
    blank = Token("stop", "")
    padded = [blank, blank, *tokens, blank, blank]
    for at, token in enumerate(tokens):
        earlier, before, _, after, later = padded[at : at + 5]
        if token.kind != "word" or not token.text.isalpha() or not token.text.isascii():
            continue
        # A hyphen, or the minus of the next number, is no arithmetic on this word.
        hyphen_before = before.text == "-" and not token.spaced and earlier.kind == "word"
        hyphen_after = after.text == "-" and not later.spaced
        hyphen_after &= after.spaced or later.kind == "word"
        if token.text.lower() not in _JOINTS and (
            (before.kind in (*_ARITHMETIC, "function") and not hyphen_before)
            or (after.kind in _ARITHMETIC and not hyphen_after)
            or (before.kind in ("open", "comma") and after.kind in ("close", "comma"))
            or (after.kind == "open" and later.kind == "symbol" and not after.spaced)
        ):
            tokens[at] = replace(token, kind="symbol")
    short = {each.text for each in tokens if each.kind == "symbol" and is_short_name(each.text)}
    return [replace(each, kind="symbol") if each.text in short else each for each in tokens]


def _with_named_variables(tokens: list[Token]) -> list[Token]:
    """In `2 < off-axis angle < 7`, the words are one symbol."""
    signs = [at for at, each in enumerate(tokens) if each.kind == "comparison"]
    for first, second in reversed(list(pairwise(signs))):
        between = tokens[first + 1 : second]
        words = [each.text for each in between if each.text != "-"]
        is_name = all(each.isalpha() and each.lower() not in _JOINTS for each in words)
        if is_name and 1 < len(words) < 6 and max(map(len, words)) > 3:
            tokens[first + 1 : second] = [Token("symbol", "_".join(words), True)]
    return tokens


def _with_leading_signs(tokens: list[Token], right_to_left: bool) -> list[Token]:
    """Right-to-left layout prints -17 as 17-. Elsewhere it is read so only in a row or a cell.

    The hyphen of "3-dB" is no minus.
    """
    edge = Token("cell", "", True)
    is_figures = all(each.kind in ("number", "sign") for each in tokens) and len(tokens) > 2
    is_row = any(each.kind == "comparison" for each in tokens)
    for at in range(1, len(tokens)):
        number, sign = tokens[at - 1 : at + 1]
        before = tokens[at - 2] if at > 1 else edge
        after = tokens[at + 1] if at + 1 < len(tokens) else edge
        if number.kind == "number" and sign.text == "-" and not sign.spaced:
            if is_figures:
                is_minus = after.spaced
            elif right_to_left:
                is_minus = after.kind in ("cell", "unit", "word")
            elif after.kind == "cell":
                is_minus = is_row or before.kind == "cell"
            else:
                is_minus = after.spaced and (
                    after.kind == "unit" or (is_row and after.kind == "word")
                )
            if is_minus:
                tokens[at - 1] = replace(sign, spaced=True)
                tokens[at] = replace(number, spaced=False)
    return tokens
