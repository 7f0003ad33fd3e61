"""A Word document as lines: paragraphs, table rows and equations, in the order of the page."""

import io
import zipfile
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any

import docx

from maskengine.sources.model import Line, Place
from maskengine.sources.notation import plain
from maskengine.sources.symbols import UNKNOWN, from_symbol_font
from maskengine.text.decoding import UnreadableFile

MAX_UNPACKED_BYTES = 200_000_000

_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_M = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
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
        body = docx.Document(io.BytesIO(data)).element.body if size <= MAX_UNPACKED_BYTES else None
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
            text = _text(block)
            paragraphs += bool(text.strip())
            place = Place(f"paragraph {paragraphs}")
            lines += [Line(plain(part), place) for part in (*text.split("\n"), "")]
        else:
            tables += 1
            for number, row in enumerate(_children(block, "tr"), 1):
                place = Place(f"table {tables}, row {number}")
                lines += [Line(plain(text), place) for text in _row(row)]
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


def _row(row: Any) -> list[str]:
    """Cells of several lines are read across, as the eye does."""
    cells = [_cell(cell) for cell in _children(row, "tc")]
    return ["\t".join(parts) for parts in zip_longest(*cells, fillvalue="")]


def _cell(cell: Any) -> list[str]:
    return [
        line
        for block in _children(cell, "p", "tr")
        for line in (_row(block) if _name(block) == "tr" else _text(block).split("\n"))
        if line.strip()
    ]


def _text(element: Any) -> str:
    name = _name(element)
    if name in _UNSEEN:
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
    if str(element.tag).startswith(_M) and (written := _equation(name, element)) is not None:
        return written
    # Word cuts raised text into runs wherever it was edited.
    text = "".join(map(_text, element)).replace("}\0^{", "").replace("}\1_{", "")
    if element.tag == f"{_W}r":
        return _run(element, text)
    return text.replace("\0", "").replace("\1", "") if name == "p" else text


def _symbol(element: Any) -> str:
    try:
        character = chr(int(element.get(f"{_W}char", ""), 16))
    except (ValueError, OverflowError):
        return ""
    return from_symbol_font(character) if element.get(f"{_W}font") == "Symbol" else UNKNOWN


def _run(run: Any, text: str) -> str:
    if _setting(run, f"{_W}rPr/{_W}rFonts", f"{_W}ascii") == "Symbol":
        text = from_symbol_font(text)
    position = _setting(run, f"{_W}rPr/{_W}vertAlign", f"{_W}val")
    if not text.strip() or position not in ("superscript", "subscript"):
        return text
    return f"^{{{text}}}\0" if position == "superscript" else f"_{{{text}}}\1"


def _setting(element: Any, path: str, attribute: str) -> str | None:
    found = element.find(path)
    return None if found is None else found.get(attribute)


def _equation(name: str, element: Any) -> str | None:
    if name in _EQUATIONS:
        parts = dict.fromkeys(("num", "den", "e", "sup", "sub", "fName", "deg"), "")
        parts.update((_name(child), _text(child)) for child in element)
        if name == "func" and parts["e"].startswith(("(", "[")):
            return f" {parts['fName']}{parts['e']}"
        if parts["deg"].strip():
            return f"{{{parts['e']}}}^{{1/{{{parts['deg']}}}}}"
        return _EQUATIONS[name].format_map(parts)
    if name == "d":
        return _bracketed(element)
    if name in ("nary", "acc", "bar", "sPre", "limLow", "limUpp"):
        return f" {UNKNOWN} " + " ".join(map(_text, element))
    if name in ("eqArr", "m", "oMathPara"):
        return "\n".join(filter(None, map(_text, element))).replace("&", "\t")
    return "\t".join(map(_text, element)) if name == "mr" else None


def _bracketed(element: Any) -> str:
    inside = ", ".join(map(_text, element.findall(f"{_M}e")))
    opening = _setting(element, f"{_M}dPr/{_M}begChr", f"{_M}val")
    if _setting(element, f"{_M}dPr/{_M}endChr", f"{_M}val") == "":
        # A brace with nothing to close it holds cases, each of them a row.
        return inside.replace("\n", "\n= ")
    pair = {"|": "¦¦", "∣": "¦¦", "⌊": "⌊⌋", "⌈": "⌈⌉"}.get(opening or "", "()")
    return f"{pair[0]}{inside}{pair[1]}"
