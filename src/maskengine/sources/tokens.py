"""A line cut into numbers, symbols, signs, units and words."""

import math
import re
from dataclasses import dataclass, replace

from maskengine.sources import words
from maskengine.sources.notation import RIGHT_TO_LEFT
from maskengine.sources.symbols import GREEK, is_indexed, spelled


@dataclass(frozen=True)
class Token:
    """One piece of a line, from `start` to `end`. `spaced` says that a gap stands before it.

    `text` is its standard form: a symbol's spelling, a function's name or a keyword's meaning.
    """

    kind: str
    text: str
    start: int = 0
    end: int = 0
    spaced: bool = False
    doubt: str = ""

    @property
    def is_unit(self) -> bool:
        return self.kind in ("unit", "degree")


FUNCTIONS = {
    **{name: name for name in ("ln", "exp", "sqrt", "sin", "cos", "tan", "max", "min", "abs")},
    **{name: name for name in ("cosh", "floor", "ceil")},
    **dict.fromkeys(("acosh", "arccosh", "arcosh"), "acosh"),
    **dict.fromkeys(("log", "lg"), "log10"),
    **{f"{arc}{name}": f"a{name}" for arc in ("a", "arc") for name in ("sin", "cos", "tan")},
    "sen": "sin",
    "tg": "tan",
    "arctg": "atan",
    "máx": "max",
    "mín": "min",
}
_MEANINGS = {
    word: (kind, meaning)
    for kind, table in (("keyword", words.KEYWORDS), ("unit", words.UNITS))
    for meaning, row in table.items()
    for word in words.spellings(row)
}
_FILLERS = frozenset(words.spellings(words.FILLERS))
_CHINESE = "\u3400-\u9fff"
_LATIN = "A-Za-zÀ-ÖØ-öø-ɏ"
_PHRASES = "|".join(
    word
    if re.match(f"[{_CHINESE}]", word)
    else rf"{word.replace(' ', ',? +')}(?![^\W\dΑ-ω{_CHINESE}])"
    for word in sorted(_MEANINGS, key=len, reverse=True)
    # Alone, the Spanish y and o are more often symbols.
    if word not in ("y", "o")
)
_DIGITS = r"\d{1,3}(?: \d{3})+(?!\d)(?:[.,]\d+)?|\d{1,3}(?:,\d{3})+\.\d+|\d+(?:,\d{3}){2,}"
_INDEX = r"′?(?:_\{[^{}]{0,30}\}|_[A-Za-z0-9Α-ω]+)*′?"
_DECIBEL = "(?:dB|дБ)"
_TOKEN = re.compile(
    "|".join(
        f"(?P<{kind}>{pattern})"
        for kind, pattern in (
            ("cell", r" *\t\s*"),
            ("space", r"\s+"),
            ("document", r"\b[A-Z]{1,3}\.\d+(?:-\d+)?|\d+(?:\.\d+){2,}"
                         r"|\b(?:[A-Z]{3,}\d*|[A-Z]{2}\d+|[A-Z]{2}(?=-\d{4}))-\d+(?![\d.,]*\d)"),
            ("number", rf"(?:{_DIGITS}|\d+(?:[.,]\d+)?|(?<![\w.)}}])\.\d+)(?:[eE][-+]?\d{{1,3}})?"),
            ("ratio", r"\((?:[A-Za-z] ?/ ?λ|λ ?/ ?[A-Za-z])\) ?_\{[^{}]{1,30}\}"),
            ("times", r"(?<=[\d)])x(?= ?\d)|(?<=\d )x(?= ?\d)"),
            ("unit", rf"{_DECIBEL} ?\((?=[^()]{{0,3}}(?:[WKV]|Вт|Hz|i\)))"
                     r"(?:[^()]|\((?:[^()]|\([^()]{0,20}\)){0,30}\)){1,40}\)"
                     rf"|{_DECIBEL}[A-Za-zА-я]{{0,3}}"
                     r"(?:/ ?(?:m(?:\^\{2\}|\^?2)|K\b|(?:\d+ ?)?(?:[kMG]?Hz|[кМГ]?Гц)))*"
                     r"|(?:[kMGT]?Hz|[кМГ]?Гц)(?![A-Za-z])|%"
                     r"|(?<=\d )[cm]?m(?![\w(^]| ?[-+*/=])"),
            ("degree", r"°|\^\{ ?[°oο] ?\}|(?<=\d)(?<!\b10)\^\{0\}"),
            ("phrase", rf"(?i:{_PHRASES})"),
            ("function", r"[Ll]og ?(?:_\{ ?10 ?\}|_10|10(?![\d.,]))|J_\{[01]\}(?= ?\()"
                         r"|J_?[01](?=\()|(?:arc)?cos ?h\b|√"),
            ("name", rf"π|(?:Δ[A-Za-zα-ω]|[Α-Ωα-ω])(?:(?!log|sin|cos|tan|for)[a-z]+(?!_)|\d+)?"
                     rf"{_INDEX}|(?:log|sin|cos|tan)(?=[A-Z]\b|\d)|[{_LATIN}]+\d*{_INDEX}"),
            ("word", rf"[{_CHINESE}]|[^\W\d_Α-ω{_LATIN}{_CHINESE}]+[\u064b-\u0652]?"),
            ("sign", r"[-+]"),
            ("operator", r"[*/^]"),
            ("open", r"[(\[{⌊⌈]"),
            ("close", r"[)\]}⌋⌉]"),
            ("bar", r"\|"),
            ("comparison", r"[<>≤≥≠]"),
            ("equals", r"==?"),
            ("comma", r"[,;]"),
            ("stop", r"\.\.+|[.?\"“”«»’•§#]|(?<!\d):|:(?!\d)"),
            ("unknown", r"."),
        )
    )
)  # fmt: skip
# Where the comma is the decimal mark, points may part the thousands.
_POINTED = re.compile(r"[1-9]\d{0,2}(?:(?:\.\d{3})+,\d+|(?:\.\d{3}){2,}(?!\.?\d))")
_LABEL = re.compile(r"\( ?(?:[A-Z][-.]?)?\d{1,3}(?:[-.]\d{1,2})?(?:[a-z]\d?|bis)? ?\)")
_PRIME = re.compile(r"(?<=\b[A-Zα-ω])['’](?=[(_]| ?[=<>≤≥])")
_ARITHMETIC = ("sign", "operator", "comparison", "equals")
_COMPARISONS = {"≤": "<=", "≥": ">=", "≠": "!="}
EDGE = Token("cell", "", spaced=True)


def tokenize(text: str, decimal_comma: bool = False) -> list[Token]:
    """The tokens of a line. `decimal_comma` says that the text writes 2,5 for two and a half."""
    tokens: list[Token] = []
    text = _PRIME.sub("′", text)
    at, spaced = 0, True
    while found := _TOKEN.match(text, at):
        kind = found.lastgroup or ""
        if kind == "open" and spaced and (label := _label(text, at, tokens)):
            kind, found = "label", label
        if decimal_comma and (pointed := _pointed(text, at, tokens)):
            found = pointed
            figures = Token("number", found[0].replace(".", ""), at, found.end(), spaced)
            tokens.append(_number(figures, decimal_comma))
        elif kind == "ratio":
            tokens += _indexed_ratio(Token("name", found[0], at, found.end(), spaced))
        elif kind != "space":
            token = Token(kind, found[0], at, found.end(), spaced)
            tokens.append(_standard(token, decimal_comma))
        at, spaced = found.end(), kind in ("space", "cell")
    tokens = _with_symbols(tokens)
    return _with_leading_signs(tokens) if RIGHT_TO_LEFT.search(text) else tokens


def _pointed(text: str, at: int, before: list[Token]) -> re.Match[str] | None:
    """A number such as 1.000,5, unless its comma may part the values of `max` or `min`."""
    found = _POINTED.match(text, at)
    if found and "," in found[0] and any(token.text in ("max", "min") for token in before):
        return None
    return found


def _indexed_ratio(token: Token) -> list[Token]:
    """`(D/λ)` with an index is one symbol, and `(λ/D)` with that index is one over it."""
    ratio, _, index = token.text.replace(" ", "").partition(")")
    above, below = ratio[1:].split("/")
    length = below if above == "λ" else above
    name = replace(token, text=f"{length}/{spelled(f'λ{index}')}")
    if length == above:
        return [name]
    parts = (("open", "("), ("number", "1"), ("operator", "/"), ("name", name.text), ("close", ")"))
    return [replace(token, kind=kind, text=text) for kind, text in parts]


def _label(text: str, at: int, before: list[Token]) -> re.Match[str] | None:
    """The number of an equation, at either end of its line or cell."""
    found, last = _LABEL.match(text, at), before[-1] if before else EDGE
    if not found or last.kind in (*_ARITHMETIC, "function"):
        return None
    rest = text[found.end() :].strip(" .,;")
    return found if not rest or rest[0] == "\t" or (not before and rest[0].isalpha()) else None


def _standard(token: Token, decimal_comma: bool) -> Token:
    kind, text = token.kind, token.text
    if kind == "number":
        return _number(token, decimal_comma)
    if kind == "phrase":
        kind, text = _MEANINGS.get(re.sub(",? +", " ", text.lower()), ("word", text))
    elif kind == "times":
        kind, text = "operator", "*"
    elif kind == "document":
        kind = "word"
    elif kind == "comparison":
        text = _COMPARISONS.get(text, text)
    elif kind == "unit":
        for russian, symbol in words.UNIT_SYMBOLS.items():
            text = text.replace(russian, symbol)
        text = re.sub(r"[{}^]", "", text).replace("м", "m")
    elif kind == "function":
        bessel = "j" + re.sub(r"\D", "", text)
        text = {"√": "sqrt", "J": bessel, "a": "acosh", "c": "cosh"}.get(text[0], "log10")
    elif kind == "name":
        if text.lower() in FUNCTIONS and text not in ("LN", "Ln", "Lg", "LG", "Tg", "TG"):
            kind, text = "function", FUNCTIONS[text.lower()]
        elif text.lower().startswith("log_"):
            kind = "unknown"
        elif text.lower() in _FILLERS and text[1:].islower():
            kind = "filler"
        elif len(text) == 1 or re.search(r"[_Α-ω′]", text) or text in GREEK or is_indexed(text):
            text = spelled(text)
        else:
            kind = "word"
    return replace(token, kind=kind, text=text)


def _number(token: Token, decimal_comma: bool) -> Token:
    text, doubt = token.text.replace(" ", ""), ""
    if "," in text and ("." in text or text.count(",") > 1):
        text = text.replace(",", "")
    elif re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        doubt = f"{text} may be {text.replace(',', '')} or {text.replace(',', '.')}"
        text = text.replace(",", "." if decimal_comma else "")
    elif decimal_comma and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text):
        doubt = f"{text} may be {text.replace('.', '')} or {text.replace('.', ',')}"
        text = text.replace(".", "")
    text = re.sub(r"^0+(?=\d)", "", re.sub(r"^\.", "0.", text.replace(",", ".")))
    if not text.isascii() or not math.isfinite(float(text)):
        return replace(token, kind="unknown")
    return replace(token, text=text, doubt=doubt)


def _with_symbols(tokens: list[Token]) -> list[Token]:
    """A word such as elevation is a symbol where arithmetic touches it, and `a` may be a word."""
    padded = [EDGE, EDGE, *tokens, EDGE, EDGE]
    for at, token in enumerate(tokens):
        earlier, before, _, after, later = padded[at : at + 5]
        # A hyphen, or the minus of the next number, is no arithmetic on this word.
        hyphen_before = before.text == "-" and not token.spaced and earlier.kind == "word"
        hyphen_after = after.text == "-" and not later.spaced
        hyphen_after &= after.spaced or later.kind == "word"
        touched = (before.kind in (*_ARITHMETIC, "function") and not hyphen_before) or (
            after.kind in _ARITHMETIC and not hyphen_after
        )
        if token.text == "-" and before.kind == "word" and not token.spaced and not after.spaced:
            if after.kind in ("word", "filler", "keyword"):
                tokens[at] = replace(token, kind="word")
        elif token.kind == "word" and token.text.isalnum() and token.text.isascii():
            ahead = [part.kind for part in padded[at + 3 : at + 7]]
            touched |= ahead[::2] == ["open", "close"] and ahead[3:] == ["equals"]
            touched |= before.text + after.text in ("{}", "||")
            # In `B = bandwidth in MHz`, words define the symbol.
            is_wording = after.kind in ("word", "filler") or (
                after.spaced and later.kind == "filler"
            )
            touched &= not (before.kind == "equals" and is_wording)
            touched &= not hyphen_before
            listed = before.kind in ("open", "comma") and after.kind in ("close", "comma")
            if touched or (listed and (earlier.kind == "function" or before.kind == "comma")):
                tokens[at] = replace(token, kind="name", text=spelled(token.text))
        elif token.kind == "filler":
            tokens[at] = replace(token, kind="word")
        elif token.kind == "name" and token.text in ("y", "o") and not touched:
            sides = tokens[max(at - 12, 0) : at], tokens[at : at + 12]
            joins = all(any(one.kind == "comparison" for one in side) for side in sides)
            follows_figure = before.kind in ("number", "degree", "unit")
            if token.spaced and after.kind in ("name", "number") and (joins or follows_figure):
                tokens[at] = replace(token, kind="keyword", text=_MEANINGS[token.text][1])
        elif token.kind == "function" and after.kind in ("word", "stop", "cell", "filler"):
            is_word = token.text in ("max", "min") and before.kind not in _ARITHMETIC
            tokens[at] = replace(token, kind="word") if is_word else token
    return tokens


def _with_leading_signs(tokens: list[Token]) -> list[Token]:
    """Right-to-left layout prints -17 as 17-."""
    padded = [EDGE, *tokens, EDGE]
    for at in range(len(tokens) - 1):
        before, number, sign, after = padded[at : at + 4]
        alone = before.kind in ("cell", "word") and after.kind in ("cell", "unit", "word")
        if alone and number.kind == "number" and sign.text == "-" and not sign.spaced:
            tokens[at] = replace(sign, start=number.start, spaced=True)
            tokens[at + 1] = replace(number, end=sign.end, spaced=False)
    return tokens
