"""Which character a glyph is, given that many PDFs number the glyphs of mathematics wrongly."""

import re
from functools import lru_cache
from string import ascii_lowercase, ascii_uppercase, digits

from maskengine.sources.notation import VULGAR_FRACTION, folded
from maskengine.sources.symbols import UNKNOWN, from_symbol_font

OVERLINE = "‾"

# These fonts hold only large brackets and signs, under the codes of other characters.
_EXTENSION = re.compile(r"CMEX|MathExtension|MT.?Extra|Fences|txex|pxex", re.IGNORECASE)
_SYMBOL = re.compile(r"(?:^|\+)Symbol(?:MT)?(?:$|[,-])")
_DINGBATS = re.compile(r"Wingdings|Dingbats")
_CAMBRIA = re.compile(r"Cambria.?Math")
_LATIN = ascii_uppercase + ascii_lowercase
_GREEK = "αβγδεζηθικλμνξοπρςστυφχψω"
# Word's equations are set in Cambria Math, and some exports give its glyph numbers as characters.
_CAMBRIA_GLYPHS = {
    start + offset: character
    for start, characters in {
        0x01E1: ",;:.",
        0x0372: digits,
        0x0723: _LATIN,
        0x07D9: _GREEK,
        0x0B34: digits + "+-",
        0x0BBA: _LATIN,
        0x0C08: _GREEK,
        0x0D45: "+-",
        0x0D48: "*",
        0x0D4C: "=",
        0x0D4F: "<>≤≥",
        0x123A: "()",
        0x123E: "[]",
    }.items()
    for offset, character in enumerate(characters)
}
# Braces are the notation's own, so printed ones are kept apart until they have been paired.
_BRACES = str.maketrans("{}", "❴❵")


@lru_cache(maxsize=4096)
def character_of(code: int, font: str, is_mapped: bool) -> str:
    """A glyph in the notation of a line. If it is not mapped, `code` is its number in the font."""
    if _CAMBRIA.search(font) and (not is_mapped or 0x0700 <= code < 0x1D00):
        return _CAMBRIA_GLYPHS.get(code, UNKNOWN)
    if _DINGBATS.search(font):
        return "•"
    if not is_mapped or code > 0x10FFFF or _EXTENSION.search(font):
        return UNKNOWN
    character = chr(code)
    if character in "¯‾\uf060\uf8e5":
        return OVERLINE
    if _SYMBOL.search(font) and re.match("[A-Za-z£³´¹»Öæ-ïö-þ]", character):
        character = from_symbol_font(character)
    elif re.match("[\0-\x08\x0b\x0c\x0e-\x1f\ue000-\uf01f\uf100-\uf8ff]", character):
        return UNKNOWN
    if VULGAR_FRACTION.fullmatch(character):
        return folded(character)
    text = folded(character).strip().translate(_BRACES)
    return f"^{{{text}}}" if character in "¹²³⁰⁴⁵⁶⁷⁸⁹" else text
