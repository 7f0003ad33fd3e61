"""The many ways of writing mathematics, brought to the one of `Line`: LaTeX, HTML and Unicode."""

import html
import re
import unicodedata

from maskengine.sources.symbols import GREEK, UNKNOWN, from_symbol_font

RIGHT_TO_LEFT = re.compile("[\u0590-\u065f\u066e-\u06ef\ufb1d-\ufefc]")

VULGAR_FRACTION = re.compile("[¼-¾⅐-⅞]")

_SIZES = [f"{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r")]
_LATEX = {
    **GREEK,
    **{name.capitalize(): letter.upper() for name, letter in GREEK.items()},
    **{f"var{name}": GREEK[name] for name in ("phi", "epsilon", "theta", "rho")},
    **dict.fromkeys(("le", "leq", "leqslant", "leqq"), "≤"),
    **dict.fromkeys(("ge", "geq", "geqslant", "geqq"), "≥"),
    **dict.fromkeys(("ne", "neq"), "≠"),
    **dict.fromkeys(("times", "cdot"), "*"),
    **dict.fromkeys(("approx", "cong", "simeq", "equiv"), "="),
    **dict.fromkeys(("quad", "qquad"), "\t"),
    **dict.fromkeys(("circ", "degree"), "°"),
    **dict.fromkeys(("vert", "lvert", "rvert", "mid", "|"), "¦"),
    **dict.fromkeys(("left", "right", "displaystyle", "rm", "it", "nonumber", "!", *_SIZES), ""),
    **dict.fromkeys(",;: []()", " "),
    **{sign: sign for sign in "%_*"},
    **dict(zip(("lt", "gt", "pm", "infty", "sqrt", "{", "}"), "<>±∞√()", strict=True)),
    **dict(zip(("sum", "prod", "int", "prime", "div"), "∑∏∫′/", strict=True)),
    **dict(zip(("lfloor", "rfloor", "lceil", "rceil"), "⌊⌋⌈⌉", strict=True)),
}
_CHARACTERS = str.maketrans(
    {
        **dict.fromkeys("‐‑‒–—―−﹣－", "-"),
        **dict.fromkeys("×·⋅∙∗", "*"),
        **dict.fromkeys("⩽≦", "≤"),
        **dict.fromkeys("⩾≧", "≥"),
        **dict.fromkeys("≈≅≃≡", "="),
        **dict.fromkeys("º˚◦∘", "°"),
        **dict.fromkeys("⁄∕÷", "/"),
        **dict.fromkeys("∣│", "|"),
        **dict.fromkeys("\u00ad\u0640\u061c\u200b\u200c\u200d\u200e\u200f\u2060\u2061\u2062"),
        **dict.fromkeys("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\ufeff"),
        **{chr(zero + digit): str(digit) for zero in (0x660, 0x6F0) for digit in range(10)},
        **dict(zip("٫٬٪،؛∆。", ". %,;Δ.", strict=True)),
    }
)
_TAGS = r"a|b|i|u|p|em|strong|span|div|br|math|table|thead|tbody|tr|h[1-6]|li|ul|ol"
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"<sup>(.{0,80}?)</sup>", r"^{\1}"),
        (r"<sub>(.{0,80}?)</sub>", r"_{\1}"),
        (r"<?https?://\S+|\[(?:\^|footnoteRef:)\w{1,9}\]", " "),
        (r"</?t[dh]\b[^<>]{0,200}>", "\t"),
        (rf"</?(?:{_TAGS})(?: +[\w-]+=[^<>]{{0,200}})? ?/?>", ""),
        (r"\\(?:begin|end|label|tag)\{[^{}]{0,40}\}(?:\{[lcr|]+\})?|\\(?:right|left)\.", " "),
        (r"\\(?:text\w{0,2}|math\w{2,3}|operatorname|mbox) ?\{([^{}]{0,200})\}", r"\1"),
        (r"\\(left|right) ?\|", "¦"),
        (r"(?<=\d)\{,\}(?=\d)", ","),
        (r"(?<=[\w)]) ?\*\* ?(?=[-(]?\d)", "^"),
        (r"\*\*|__|`", ""),
        (r"(?<![\w)*])\*([^\W\d][^\s*]{0,20})\*", r"\1"),
        (r"([⁰¹²³⁴-⁹]+)[⁄/]([₀-₉]+)", lambda parts: _stacked(parts[0].replace("/", "⁄"))),
        (r"(?<=\d) (\d+⁄\d+)(?![.,]?\d)", lambda parts: _stacked(parts[1])),
        (r"[⁺⁻]?[⁰¹²³⁴-⁹]+(?:[.·][⁰¹²³⁴-⁹]+)?", lambda up: f"^{{{up[0].replace('·', '.')}}}"),
        (r"[₀-₉ₐ-ₜᵢ-ᵥ]+", r"_{\g<0>}"),
    )
]
_FRACTION = re.compile(r"\\[dtc]?frac(?![A-Za-z])|\\sqrt ?\[([^\]]{1,20})\]")
_ARGUMENT = re.compile(r"\s*(\{|\\[A-Za-z]+|\S)")
_MAX_FRACTIONS = 200


def folded(text: str) -> str:
    """The text with one character for each sign, digit and letter that has several."""
    text = re.sub("[\uf020-\uf0ff]+", lambda found: from_symbol_font(found[0]), text)
    # Folded to plain digits, a fraction or a circled mark would join the number before it.
    text = VULGAR_FRACTION.sub(lambda found: _stacked(found[0]), text)
    text = re.sub(r"(?<=\d)[①-⑳]", UNKNOWN, text)
    # Twice, since the first keeps º from becoming a letter, and the second reads a raised minus.
    return unicodedata.normalize("NFKC", text.translate(_CHARACTERS)).translate(_CHARACTERS)


def plain(text: str) -> str:
    """A line of plain text, Markdown or LaTeX in the notation of `Line`."""
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    text = re.sub(r"&#?\w{1,8};", lambda entity: html.unescape(entity[0]), text)
    text = re.sub(r"\$[^$]+\$", lambda formula: formula[0].replace("|", "¦"), text)
    text = folded(re.sub(r"\\([A-Za-z]+|.)", _command, _without_fractions(text)))
    text = re.sub(r"\^ ?(?:°|\{ ?[°o] ?\})", "°", text)
    text = re.sub(r"(?<=\w) +(?=_\{)", "", text)
    text = text.replace("<=", "≤").replace(">=", "≥").replace("$", " ").replace("&", "\t")
    if text.lstrip().startswith("|") or " | " in text:
        text = text.replace("|", "\t")
    return text.replace("¦", "|").strip()


def readable(text: str) -> str:
    """A line for people, with round brackets or none in place of the braces that group."""
    text = re.sub(r"_\{([^{}]*)\}", r"_\1", text)
    text = re.sub(r"(?<=\d) ?\{\{(\d+)\}/\{(\d+)\}\}", r" \1/\2", text)
    for _ in range(_MAX_FRACTIONS):
        before, text = text, re.sub(r"\{([^{}]*)\}", _ungrouped, text)
        if text == before:
            break
    return re.sub(r"\s+", " ", text).strip()


def _stacked(fraction: str) -> str:
    above, _, below = unicodedata.normalize("NFKC", fraction).partition("⁄")
    return "{{" + above + "}/{" + below + "}}"


def _ungrouped(group: re.Match[str]) -> str:
    inside = group[1].strip()
    if re.fullmatch(r"-?[\d.,]+|[^\W\d]\w*|\([^()]*\)", inside):
        return inside
    around = group.string[group.start() - 1 : group.start()] + group.string[group.end() :][:1]
    return inside if around == "()" else f"({inside})"


def _command(found: re.Match[str]) -> str:
    return _LATEX.get(found[1], f" {found[1]} ")


def _without_fractions(text: str) -> str:
    """LaTeX's fractions, and its roots of any order, as groups."""
    for _ in range(_MAX_FRACTIONS):
        if not (found := _FRACTION.search(text)):
            break
        above, middle = _argument(text, found.end())
        if found[1]:
            written, end = "{{" + above + "}^{1/{" + found[1] + "}}}", middle
        else:
            below, end = _argument(text, middle)
            written = "{{" + above + "}/{" + below + "}}"
        text = text[: found.start()] + written + text[end:]
    return text


def _argument(text: str, start: int) -> tuple[str, int]:
    """The argument of a LaTeX command, and where it ends."""
    if not (found := _ARGUMENT.match(text, start)):
        return "", start
    if found[1] != "{":
        return found[1], found.end()
    depth = 0
    for at in range(found.start(1), len(text)):
        depth += (text[at] == "{") - (text[at] == "}")
        if depth == 0:
            return text[found.end() : at], at + 1
    return "", len(text)
