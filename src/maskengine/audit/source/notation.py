"""The many ways of writing mathematics, brought to one: LaTeX, HTML, Unicode, the Symbol font."""

import html
import re
import unicodedata

RIGHT_TO_LEFT = re.compile("[\u0590-\u065f\u066e-\u06ef\ufb1d-\ufefc]")

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "sigma tau upsilon phi chi psi omega"
)
GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξοπρστυφχψω", strict=True))
_SYMBOL_FONT = {
    **dict(zip(b"abcdefghijklmnopqrstuwxyz", "αβχδεφγηιφκλμνοπθρστυωξψζ", strict=True)),
    **dict(zip(b"DFGJLPQSWY", "ΔΦΓθΛΠΘΣΩΨ", strict=True)),
    **dict(zip(b"-@\xa3\xb0\xb1\xb3\xb4\xb9\xbb\xd6\xd7", "−≅≤°±≥×≠≈√⋅", strict=True)),
}
_LATEX = {
    **GREEK,
    **{name.capitalize(): letter.upper() for name, letter in GREEK.items()},
    **{f"var{name}": GREEK[name] for name in ("phi", "epsilon", "theta")},
    **dict.fromkeys(("le", "leq", "leqslant", "leqq"), "≤"),
    **dict.fromkeys(("ge", "geq", "geqslant", "geqq"), "≥"),
    **dict.fromkeys(("times", "cdot"), "*"),
    **dict.fromkeys(("approx", "cong", "simeq"), "="),
    **dict.fromkeys(("quad", "qquad"), "\t"),
    **dict.fromkeys(("circ", "degree"), "°"),
    **dict.fromkeys(("left", "right", "big", "Big", "bigg", "Bigg", "displaystyle"), ""),
    "lt": "<",
    "gt": ">",
    "pm": "±",
    "%": "%",
    "!": "",
    ",": " ",
    ";": " ",
    " ": " ",
    "{": "(",
    "}": ")",
    "[": " ",
    "]": " ",
    "(": " ",
    ")": " ",
    "_": "_",
    "*": "*",
}
_CHARACTERS = str.maketrans(
    {
        **dict.fromkeys("‐‑‒–—―−﹣－", "-"),
        **dict.fromkeys("×·⋅∙∗", "*"),
        **dict.fromkeys("⩽≦", "≤"),
        **dict.fromkeys("⩾≧", "≥"),
        **dict.fromkeys("≈≅≃", "="),
        **dict.fromkeys("º˚", "°"),
        **dict.fromkeys("\u00ad\u0640\u061c\u200b\u200c\u200d\u200e\u200f\u2060\u2061\u2062"),
        **dict.fromkeys("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\ufeff"),
        **{chr(zero + digit): str(digit) for zero in (0x660, 0x6F0) for digit in range(10)},
        "٫": ".",
        "٬": " ",
        "٪": "%",
        "،": ",",
        "؛": ";",
        "⁄": "/",
        "∕": "/",
        "√": " sqrt ",
    }
)
_TAGS = r"a|b|i|u|p|em|strong|span|div|br|math|table|thead|tbody|tr|h[1-6]|li|ul|ol"
# A cell of a table that holds only "above 48°".
_WORDED_CELL = r"(?i)(^(?=.*\t)|\t|\| )(?:{}) (?=[\d.,]+ ?(?:°|deg\w*)(?:\t| \||$))"
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"<sup>(.{0,80}?)</sup>", r"^{\1}"),
        (r"<sub>(.{0,80}?)</sub>", r"_{\1}"),
        (r"<?https?://\S+|\[(?:\^|footnoteRef:)\w{1,9}\]", " "),
        (r"</?t[dh]\b[^<>]{0,200}>", "\t"),
        (rf"</?(?:{_TAGS})(?: +[\w-]+=[^<>]{{0,200}})? ?/?>", ""),
        (r"\\(?:begin|end|label|tag)\{[^{}]{0,40}\}(?:\{[lcr|]+\})?|\\right\.", " "),
        (r"\\(?:text\w{0,2}|math\w{2,3}|operatorname|mbox) ?\{([^{}]{0,200})\}", r"\1"),
        (r"(?<=\d)\{,\}(?=\d)", ","),
        (r"(?<=[\w)]) ?\*\* ?(?=[-(]?\d)", "^"),
        (r"\*\*|__|`", ""),
        (r"cos h\b", "cosh"),
        (_WORDED_CELL.format("above|over|beyond|(?:greater|more) than"), r"\1> "),
        (_WORDED_CELL.format("below|under|less than"), r"\1< "),
        (r"(?<![\w)*])\*([^\W\d][^\s*]{0,20})\*", r"\1"),
        (r"[⁺⁻]?[⁰¹²³⁴-⁹]+(?:[.·][⁰¹²³⁴-⁹]+)?", r"^{\g<0>}"),
        (r"[₀-₉]+", r"_{\g<0>}"),
    )
]
_FRACTION = re.compile(r"\\[dt]?frac\s*(?=\{)")
_MAX_FRACTIONS = 200


def from_symbol_font(text: str) -> str:
    """Characters of the Symbol font, by their own codes or moved up to U+F000, as Unicode."""
    codes = (ord(each) - 0xF000 if "\uf020" <= each <= "\uf0ff" else ord(each) for each in text)
    return "".join(_SYMBOL_FONT.get(code, chr(code)) for code in codes)


def plain(text: str) -> str:
    """The line in one notation: ASCII digits and signs, Greek letters, `^{}`, `_{}` and tabs."""
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    text = re.sub(r"&#?\w{1,8};", lambda entity: html.unescape(entity[0]), text)
    text = re.sub("[\uf020-\uf0ff]+", lambda found: from_symbol_font(found[0]), text)
    text = re.sub(r"\\([A-Za-z]+|.)", _command, _without_fractions(text))
    # Twice, since the first keeps º from becoming a letter, and the second reads a raised minus.
    text = unicodedata.normalize("NFKC", text.translate(_CHARACTERS)).translate(_CHARACTERS)
    text = re.sub(r"\^ ?(?:°|\{ ?[°o] ?\})", "°", text)
    text = re.sub(r"(?<=\w) +(?=_\{)", "", text)
    text = text.replace("<=", "≤").replace(">=", "≥").replace("$", " ").replace("&", "\t")
    if text.lstrip().startswith("|") or " | " in text:
        text = text.replace("|", "\t")
    return text.replace("|", "").strip()


def _command(found: re.Match[str]) -> str:
    return _LATEX.get(found[1], f" {found[1]} ")


def _without_fractions(text: str) -> str:
    for _ in range(_MAX_FRACTIONS):
        if not (found := _FRACTION.search(text)):
            break
        middle = _group_end(text, found.end())
        rest = text[middle:].lstrip()
        text = f"{text[: found.start()]} {text[found.end() : middle]}/{rest}"
    return text


def _group_end(text: str, start: int) -> int:
    depth = 0
    for at in range(start, len(text)):
        depth += (text[at] == "{") - (text[at] == "}")
        if depth == 0:
            return at + 1
    return len(text)
