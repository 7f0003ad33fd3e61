"""A Word document as lines: paragraphs, table rows and equations, in the order of the page."""

import io
import zipfile
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any

import docx

from maskengine.sources.model import Line, Place
from maskengine.sources.notation import plain
from maskengine.sources.symbols import UNKNOWN, from_symbol_font
from maskengine.sources.word_styles import Look, M, W, looks_of, setting
from maskengine.text.decoding import UnreadableFile

MAX_UNPACKED_BYTES = 200_000_000

_CHARACTERS = {"tab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
# Deleted text of tracked changes, the second copy of a text box, and settings.
_UNSEEN = ("del", "moveFrom", "Fallback", "instrText", "pPr", "rPr")
_EQUATIONS = {
    "f": "{{{{{num}}}/{{{den}}}}}",
    "sSup": "{e}^{{{sup}}}",
    "sSub": "{e}_{{{sub}}}",
    "sSubSup": "{e}_{{{sub}}}^{{{sup}}}",
    "rad": "√{{{e}}}",
    "func": " {fName}{{{e}}}",
}


def read_word(path: Path, data: bytes) -> list[Line]:
    """The lines of a Word document."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(entry.file_size for entry in archive.infolist())
        document = docx.Document(io.BytesIO(data)) if size <= MAX_UNPACKED_BYTES else None
        body = document.element.body if document else None
        looks = looks_of(body, document.styles.element) if document else {}
    except Exception:
        # A damaged archive fails in zipfile, zlib, lxml or docx, each in its own way.
        problem = "this is not a Word document that can be read"
        raise UnreadableFile(path, problem, "save it again as .docx, or as PDF") from None
    if body is None:
        problem = f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB"
        raise UnreadableFile(path, problem, "save it without its pictures")
    lines: list[Line] = []
    paragraphs = tables = 0
    for block in _children(body, "p", "tbl"):
        if _name(block) == "p":
            text = _text(block, looks)
            paragraphs += bool(text.strip())
            place = Place(f"paragraph {paragraphs}")
            lines += [Line(plain(part), place) for part in (*text.split("\n"), "")]
        else:
            tables += 1
            for number, row in enumerate(_children(block, "tr"), 1):
                place = Place(f"table {tables}, row {number}")
                lines += [Line(plain(text), place) for text in _row(row, looks)]
            lines.append(Line("", Place(f"table {tables}")))
    return lines


def _name(element: Any) -> str:
    return str(element.tag).rpartition("}")[2]


def _children(element: Any, *names: str) -> Iterator[Any]:
    """The nearest descendants with these names, through content controls and the like."""
    for child in element:
        if _name(child) in names:
            yield child
        elif _name(child) not in _UNSEEN:
            yield from _children(child, *names)


def _row(row: Any, looks: dict[Any, Look]) -> list[str]:
    """Cells of several lines are read across, as the eye does."""
    cells = [_cell(cell, looks) for cell in _children(row, "tc")]
    return ["\t".join(parts) for parts in zip_longest(*cells, fillvalue="")]


def _cell(cell: Any, looks: dict[Any, Look]) -> list[str]:
    return [
        line
        for block in _children(cell, "p", "tr")
        for line in (
            _row(block, looks) if _name(block) == "tr" else _text(block, looks).split("\n")
        )
        if line.strip()
    ]


def _text(element: Any, looks: dict[Any, Look]) -> str:
    name = _name(element)
    look = looks.get(element, Look())
    if name in _UNSEEN or look.is_left_out:
        return ""
    if name == "t":
        return str(element.text or "")
    if name == "object":
        # An equation of the old editor is a picture.
        return UNKNOWN
    if name == "sym":
        return _symbol(element)
    if name in _CHARACTERS:
        return _CHARACTERS[name]
    if str(element.tag).startswith(M) and (written := _equation(name, element, looks)) is not None:
        return written
    # Word cuts raised text into runs wherever it was edited.
    text = "".join(_texts(element, looks)).replace("}\0^{", "").replace("}\1_{", "")
    if element.tag == f"{W}r":
        return _run(look, text)
    return text.replace("\0", "").replace("\1", "") if name == "p" else text


def _texts(elements: Iterable[Any], looks: dict[Any, Look]) -> list[str]:
    return [_text(element, looks) for element in elements]


def _symbol(element: Any) -> str:
    try:
        character = chr(int(element.get(f"{W}char", ""), 16))
    except (ValueError, OverflowError):
        return ""
    return from_symbol_font(character) if element.get(f"{W}font") == "Symbol" else UNKNOWN


def _run(look: Look, text: str) -> str:
    if look.is_symbol_font:
        text = from_symbol_font(text)
    if not text.strip() or not look.script:
        return text
    if look.script == "?":
        return UNKNOWN + text if any(map(str.isalnum, text)) else text
    return f"^{{{text}}}\0" if look.script == "^" else f"_{{{text}}}\1"


def _equation(name: str, element: Any, looks: dict[Any, Look]) -> str | None:
    if name in _EQUATIONS:
        parts = dict.fromkeys(("num", "den", "e", "sup", "sub", "fName", "deg"), "")
        parts.update((_name(child), _text(child, looks)) for child in element)
        if name == "func" and parts["e"].startswith(("(", "[")):
            return f" {parts['fName']}{parts['e']}"
        if parts["deg"].strip():
            return f"{{{parts['e']}}}^{{1/{{{parts['deg']}}}}}"
        return _EQUATIONS[name].format_map(parts)
    if name == "d":
        return _bracketed(element, looks)
    if name in ("nary", "acc", "bar", "sPre", "limLow", "limUpp") or _is_struck_or_phantom(element):
        return f" {UNKNOWN} " + " ".join(_texts(element, looks))
    if name in ("eqArr", "m", "oMathPara"):
        return "\n".join(filter(None, _texts(element, looks))).replace("&", "\t")
    return "\t".join(_texts(element, looks)) if name == "mr" else None


def _is_struck_or_phantom(element: Any) -> bool:
    """Whether part of an equation may be crossed out, or only keep room for what it holds."""
    strokes = [_name(one) for one in element.findall(f"{M}borderBoxPr/*")]
    return _name(element) == "phant" or any(name.startswith("strike") for name in strokes)


def _bracketed(element: Any, looks: dict[Any, Look]) -> str:
    inside = ", ".join(_texts(element.findall(f"{M}e"), looks))
    opening = setting(element, f"{M}dPr/{M}begChr", f"{M}val")
    if setting(element, f"{M}dPr/{M}endChr", f"{M}val") == "":
        # A brace with nothing to close it holds cases, each of them a row.
        return inside.replace("\n", "\n= ")
    pair = {"|": "¦¦", "∣": "¦¦", "⌊": "⌊⌋", "⌈": "⌈⌉"}.get(opening or "", "()")
    return f"{pair[0]}{inside}{pair[1]}"
