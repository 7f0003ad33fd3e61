"""Printed symbols: the codes of the Symbol font, and one ASCII spelling for each name."""

import re

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "sigma tau upsilon phi chi psi omega"
)
GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξοπρστυφχψω", strict=True))
UNKNOWN = "\ufffd"

_SPELLED = {
    **{letter: name for name, letter in GREEK.items()},
    **{letter.upper(): name.capitalize() for name, letter in GREEK.items()},
}
_SYMBOL_FONT = {
    **{code: chr(code) for code in b" !#%&()+,./0123456789:;<=>?[]_{|}"},
    **dict(zip(b"abcdefghijklmnopqrstuwxyz", "αβχδεφγηιφκλμνοπθρστυωξψζ", strict=True)),
    **dict(zip(b"ABCDEFGHIJKLMNOPQRSTUWXYZ", "ABXΔEΦΓHIθKΛMNOΠΘPΣTYΩΞΨZ", strict=True)),
    **dict(zip(b"*-@~\xa2\xa3\xa4\xa5\xb0\xb1\xb3\xb4\xb7\xb8", "*−≅~′≤/∞°±≥×•÷", strict=True)),
    **dict(zip(b"\xb9\xba\xbb\xbc\xbd\xbe\xae\xad\xaf\xb2", "≠≡≈…|—→↑↓″", strict=True)),
    **dict(zip(b"\xce\xd3\xd5\xd6\xd7\xe3\xe5\xf2", "∈©∏√⋅©∑∫", strict=True)),
    **dict(zip(range(0xE6, 0xF0), "⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪", strict=True)),
    **dict(zip(range(0xF6, 0xFF), "⎞⎟⎠⎤⎥⎦⎫⎬⎭", strict=True)),
}
_INDEX = r"\d+|[a-z]|max|min|eff|eq|co|cross|ref|iso|peak"


def from_symbol_font(text: str) -> str:
    """Characters of the Symbol font, by their own codes or moved up to U+F000, as Unicode."""
    return "".join(
        _SYMBOL_FONT.get(code, UNKNOWN) if 0x20 <= code <= 0xFF else chr(code)
        for code in (ord(char) - 0xF000 * ("\uf020" <= char <= "\uf0ff") for char in text)
    )


def is_indexed(word: str) -> bool:
    """Whether letters set on one baseline look like a symbol with its index: Gmax, CoefA, Phi1."""
    if word[-1:].isdigit() and word.rstrip("0123456789").lower() in GREEK:
        return True
    return bool(re.fullmatch(rf"[A-Z](?:{_INDEX})|[A-Z][a-z]+[A-Z]|[A-Z]{{2}}|[a-z]\d+", word))


def spelled(printed: str) -> str:
    """One spelling for `φm`, `φ_{m}` and `phi_m`, and likewise for `Gmax` and `G_{max}`."""
    base, _, index = printed.replace("′", "_prime").partition("_")
    parts = re.findall(r"[Α-Ωα-ω]|[^Α-Ωα-ω]+", base)
    if parts and (
        found := re.fullmatch(rf"([A-Za-z])({_INDEX}|[A-Z])", parts[-1])
        or re.fullmatch(r"([A-Za-z]+?)(\d+|(?<=[a-z])[A-Z])", parts[-1])
    ):
        parts[-1:] = [parts[-1]] if parts[-1] in GREEK else found.groups()
    parts += re.findall(r"[Α-Ωα-ω]|[^\WΑ-Ωα-ω_]+", index.replace(" ", ""))
    # A lowered o is how many authors type a zero.
    parts[1:] = ["0" if part in ("o", "ο") else part for part in parts[1:]]
    return "_".join(_SPELLED.get(part, part) for part in parts)


def snake_case(name: str) -> str:
    """A symbol as a name in a rule file: `Coef_A` is `coef_a`, and `D/lambda` `d_over_lambda`."""
    plain = re.sub(r"[^a-z0-9]+", "_", name.replace("/", "_over_").lower()).strip("_")
    return plain if plain[:1].isalpha() else f"x_{plain}".rstrip("_")
