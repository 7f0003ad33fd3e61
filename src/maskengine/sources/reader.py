"""Opening a source of any kind, within limits of size."""

import hashlib
import re
from functools import lru_cache
from pathlib import Path

from maskengine.errors import InputError, quote
from maskengine.expression.tree import Node
from maskengine.sources import grammar
from maskengine.sources.model import MAX_BYTES, Line, Source, Statement
from maskengine.sources.plain import read_plain
from maskengine.sources.statements import statements_of
from maskengine.sources.tokens import tokenize
from maskengine.text.decoding import UnreadableFile, decode, read_bytes

MAX_CHARACTERS = 2_000_000
MAX_LINE = 20_000
MAX_COMPARISONS = 4000
MAX_EQUALS_SIGNS = 10_000

_OLD_WORD = b"\xd0\xcf\x11\xe0"
_PART = "save the part that holds the document, or give the pages of a PDF"


def parse_pages(text: str) -> tuple[int, int]:
    """The first and last page of `4-6`, or of `4`."""
    found = re.fullmatch(r"\s*(\d{1,6})\s*(?:[-–]\s*(\d{1,6})\s*)?", text)
    first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
    if not 1 <= first <= last:
        hint = "write the first and last, counted from 1, as in 4-6"
        raise InputError(f"{quote(text)} is not a range of pages", hint=hint)
    return first, last


def read_source(path: str | Path, pages: tuple[int, int] | None = None) -> Source:
    """A PDF, Word, Markdown or text file as lines and statements.

    `pages` are the first and last to read of a PDF, counted from 1. Raises `UnreadableFile`.
    """
    path = Path(path)
    return _read(path, hashlib.sha256(read_bytes(path, MAX_BYTES)).hexdigest(), pages)


def parse_text(text: str) -> tuple[Statement, ...]:
    """The statements of a short text that is not in a file."""
    return statements_of(read_plain(text))


def parse_formula(text: str, decimal_comma: bool = False) -> Node | None:
    """The tree of a formula in the notation of `Line`, or None if any of it is left over."""
    try:
        return grammar.parse_formula(tokenize(text.strip(), decimal_comma)).tree
    except grammar.Unreadable:
        return None


@lru_cache(maxsize=16)
def _read(path: Path, digest: str, pages: tuple[int, int] | None) -> Source:
    """The kind of file is told from its content. Each reader's library is slow to import."""
    data, count = read_bytes(path, MAX_BYTES), None
    if b"%PDF-" in data[:1024]:
        from maskengine.sources.pdf.document import read_pdf

        lines, count = read_pdf(path, data, pages)
        pages = pages or (1, count)
    else:
        lines = _unpaged_lines(path, data)
        if pages:
            raise UnreadableFile(path, "only a PDF has pages", "leave the pages out")
    _check_size(path, [line.text for line in lines])
    for signs, limit, name in (
        ("[<>≤≥]", MAX_COMPARISONS, "signs of comparison"),
        ("=", MAX_EQUALS_SIGNS, "equals signs"),
    ):
        if sum(len(re.findall(signs, line.text)) for line in lines) > limit:
            raise UnreadableFile(path, f"the text has more than the limit of {limit} {name}", _PART)
    return Source(path, digest, tuple(lines), statements_of(lines), pages, count)


def _unpaged_lines(path: Path, data: bytes) -> list[Line]:
    if data.startswith(b"PK\x03\x04"):
        from maskengine.sources.word import read_word

        return read_word(path, data)
    if data.startswith((_OLD_WORD, b"{\\rtf")):
        raise UnreadableFile(path, "this is an old or locked Word file", "save it as .docx or PDF")
    if path.suffix.lower() in (".pdf", ".docx"):
        problem = f"despite its name, this is no {path.suffix[1:].upper()} file"
        raise UnreadableFile(path, problem, "download it again, or correct its name")
    text = decode(data, path, fallback="cp1252")
    _check_size(path, text.split("\n"))
    return read_plain(text)


def _check_size(path: Path, lines: list[str]) -> None:
    if sum(len(line) + 1 for line in lines) > MAX_CHARACTERS:
        problem = f"the text is longer than the limit of {MAX_CHARACTERS} characters"
        raise UnreadableFile(path, problem, _PART)
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_LINE:
            problem = f"line {number} is longer than the limit of {MAX_LINE} characters"
            raise UnreadableFile(path, problem, "save the text with its line ends")
