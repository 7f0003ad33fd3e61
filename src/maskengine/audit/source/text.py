"""A source text, read and taken apart once."""

import hashlib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from maskengine.audit.source.citations import cited, holds, introduces
from maskengine.audit.source.clauses import Clause, outline
from maskengine.audit.source.lines import Line
from maskengine.audit.source.notation import plain
from maskengine.audit.source.plain import read_plain
from maskengine.audit.source.quantities import Quantity, quantities_in
from maskengine.audit.source.statements import Statement
from maskengine.audit.source.tokens import symbol_key, tokenize
from maskengine.text.decoding import UnreadableFile, read_bytes

MAX_BYTES = 50_000_000
MAX_CHARACTERS = 2_000_000
MAX_LINE = 20_000
MAX_COMPARISONS = 4000

_COMPARISON = re.compile(r"<(?![a-z/]+[ >])|(?<![a-z\"])>|[≤≥⩽⩾]|\\[lg](?:eq?|t)|&[lg][te];")
_OLD_WORD = b"\xd0\xcf\x11\xe0"
_PASSAGE_LINES = 8
_OPENING_LINES = 30
_LONGEST_SENTENCE = 1000
# A dash that starts a line of prose is a bullet, and no minus.
_BULLET = re.compile(r"^(?:#+ *|[-*•>] +)(?=.*[^\W\d_]{4}|.*[<≤]|\D)")
_FROM_TO = re.compile(
    r"\b(?:from|start|lower|min\w*)\b[^\t]*\t[^\t]*\b(?:to|end|stop|upper|max\w*)\b[^\t]*\t", re.I
)
_ITEM_LABEL = re.compile(r"^\(?(?:[a-z]|[ivx]{2,4})\)\s+(?=[-+(]?\d)")
_UNFINISHED = re.compile(r"(?:\s(?:for|if|when|is|[-+=<>≤≥])|\blog)$")
_CONTINUED = re.compile(r"[<≤≥]\s")
_NOTE_LABEL = re.compile(r"^[^\W\d_]+ ?\d{1,3} ?- ")


@dataclass(frozen=True, eq=False)
class Entry:
    """One line that is not blank. Lines of one sentence or list item share a `paragraph`."""

    index: int
    line: Line
    plain: str
    statement: Statement
    quantities: tuple[Quantity, ...]
    clause: Clause
    paragraph: int


class Text:
    """`opening` is the start of the text, with its running headers, where it names itself."""

    def __init__(self, lines: Sequence[Line]) -> None:
        self.lines = lines
        written = [(line, plain(line.text)) for line in lines]
        self.opening = "\n".join([text for _, text in written if text][:_OPENING_LINES])[:3000]
        self.entries = _entries(_unwrapped([each for each in written if not each[0].margin]))
        statements = [entry.statement for entry in self.entries]
        tokens = (token for each in statements for token in each.tokens)
        self.symbols = frozenset(symbol_key(each.text) for each in tokens if each.kind == "symbol")
        spans = (span for each in statements for span in each.ranges)
        self.variables = frozenset(span.variable for span in spans if len(span.bounds) == 2)
        self._places: dict[str, list[Entry]] = {"title": self.entries[:_OPENING_LINES]}

    def at(self, ref: str) -> list[Entry]:
        """The lines of the clauses that `ref` names, then the words that lead into them."""
        if ref not in self._places:
            clauses = {entry.clause for entry in self.entries}
            places = [each for each in cited(ref) if any(holds(each, c) for c in clauses)]
            own = {each for each in clauses if any(holds(place, each) for place in places)}
            above = {each for each in clauses - own if any(introduces(p, each) for p in places)}
            self._places[ref] = [
                entry for group in (own, above) for entry in self.entries if entry.clause in group
            ]
        return self._places[ref]

    def quote(self, indexes: Iterable[int]) -> tuple[str, str]:
        """The location of the first of these lines, and the lines themselves."""
        lines = [self.entries[at].line for at in sorted(set(indexes))][:_PASSAGE_LINES]
        return (lines[0].location if lines else ""), "\n".join(line.text.strip() for line in lines)


def _unwrapped(written: list[tuple[Line, str]]) -> list[tuple[Line, str]]:
    """A sentence may wrap in the middle of a row, as between "for" and its range."""
    joined: list[tuple[Line, str]] = []
    for line, text in written:
        last, above = joined[-1] if joined else (line, "")
        both = f"{above} {text}"
        is_prose = above and text and "\t" not in both and len(both) < _LONGEST_SENTENCE
        is_cut = is_prose and (_UNFINISHED.search(above) or _CONTINUED.match(text))
        if is_cut and _COMPARISON.search(both) and not (last.stacked or line.stacked):
            joined[-1] = replace(last, text=f"{last.text} {line.text}"), both
        else:
            joined.append((line, text))
    return joined


def _entries(written: list[tuple[Line, str]]) -> list[Entry]:
    whole = "\n".join(text for _, text in written)
    commas, points = (len(re.findall(rf"\d{mark}\d{{1,2}}\b", whole)) for mark in (",", r"\."))
    decimal_comma = commas > points / 4
    clauses = outline([text for _, text in written])
    entries: list[Entry] = []
    paragraph, above, from_to = 0, "", False
    for at, ((line, text), clause) in enumerate(zip(written, clauses, strict=True)):
        body = _BULLET.sub("", text) if line.text.lstrip()[:1] in "#-*•>" else text
        opens = clause != clauses[at - 1] if at else bool(clause.path or clause.note)
        if opens and clause.note:
            body = _NOTE_LABEL.sub("", body)
        elif opens and clause.path:
            body = re.sub(r"^\d[\d.]*\s", "", body)
        body = _ITEM_LABEL.sub("", body)
        paragraph += opens or body != text or "\t" in text + above or above[-1:] in ".:;"
        if text:
            statement = Statement(tokenize(body, decimal_comma), line.stacked, from_to)
            if statement.words and not statement.ranges:
                from_to = bool(_FROM_TO.search(text))
            found = tuple(quantities_in(statement, len(entries), above[-30:]))
            entries.append(Entry(len(entries), line, text, statement, found, clause, paragraph))
        above = text
    return [_with_wrapped_unit(entry, entries) for entry in entries]


def _with_wrapped_unit(entry: Entry, entries: list[Entry]) -> Entry:
    """A line may end between a number and its unit."""
    if not entry.quantities or entry.index + 1 == len(entries):
        return entry
    *others, last = entry.quantities
    first = entries[entry.index + 1].statement.token(0)
    if last.unit or last.at + 1 < len(entry.statement.tokens) or first.kind != "unit":
        return entry
    return replace(entry, quantities=(*others, replace(last, unit=first.text)))


@lru_cache(maxsize=16)
def own_section(text: Text, document_id: str) -> Text:
    """The text without the other sections of a code, where it holds 25.209 as well as 25.218."""
    if not (number := re.search(r"(\d+)\.(\d{3,})", document_id)):
        return text
    heading = re.compile(rf"\s*(?:#+ *|§ *)+{number[1]}\.(\d{{3,}})\b[^(]")
    kept, section, seen = [], number[2], set()
    for line in text.lines:
        if found := heading.match(line.text):
            section = found[1]
            seen.add(section)
        if section == number[2]:
            kept.append(line)
    return Text(kept) if number[2] in seen and len(seen) > 1 else text


def open_text(path: Path) -> tuple[Text, str]:
    """The text of a file, and the file's SHA-256."""
    digest = hashlib.sha256(read_bytes(path, MAX_BYTES)).hexdigest()
    return _text(path, digest), digest


@lru_cache(maxsize=16)
def _text(path: Path, _digest: str) -> Text:
    lines = _lines(path, read_bytes(path, MAX_BYTES))
    if sum(len(line.text) + 1 for line in lines) > MAX_CHARACTERS:
        problem = f"the text is longer than the limit of {MAX_CHARACTERS} characters"
        raise UnreadableFile(path, problem, "save the part that holds the document")
    if sum(len(_COMPARISON.findall(line.text)) for line in lines) > MAX_COMPARISONS:
        problem = f"the text has more than the limit of {MAX_COMPARISONS} signs of comparison"
        raise UnreadableFile(path, problem, "save the part that holds the document")
    for line in lines:
        if len(line.text) > MAX_LINE:
            problem = f"{line.location} is longer than the limit of {MAX_LINE} characters"
            raise UnreadableFile(path, problem, "save the text with its line ends")
    return Text(lines)


def _lines(path: Path, data: bytes) -> list[Line]:
    """The kind of file is told from its content. Each reader's library is slow to import."""
    if b"%PDF-" in data[:1024]:
        from maskengine.audit.source.pdf import read_pdf

        return read_pdf(path, data)
    if data.startswith(b"PK\x03\x04"):
        from maskengine.audit.source.word import read_word

        return read_word(path, data)
    if data.startswith((_OLD_WORD, b"{\\rtf")):
        raise UnreadableFile(path, "this is an old or locked Word file", "save it as .docx or PDF")
    if path.suffix.lower() in (".pdf", ".docx"):
        problem = f"despite its name, this is no {path.suffix[1:].upper()} file"
        raise UnreadableFile(path, problem, "download it again, or correct its name")
    return read_plain(path, MAX_BYTES)
