"""Which annex, numbered clause, Note and table each line belongs to."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from maskengine.sources.notation import RIGHT_TO_LEFT

ANNEX = r"annexe?|anexo|anhang|приложение|附件|الملحق"
APPENDIX = r"appendix|appendice|apéndice|attachment|дополнение|附录|التذييل"
NOTE = r"note|nota|anmerkung|примечание|注|الملاحظة|ملاحظة"
TABLE = r"table|tableau|cuadro|tabelle|таблица|表|الجدول"
TABLE_LABEL = r"(\d{1,3}(?:\.\d{1,2})*-\d{1,2}[A-Z]?|\d{1,3}|(?-i:[A-Z]))"

_FIGURE = r"figure|figura|abbildung|рисунок|图|الشكل"
_MARKUP = re.compile(r"^(?:#+|[-*•>] )?\s*")
_TIGHT_HEADING = re.compile(r"^(#+ *\d[\d.]*)(?=[A-Z][A-Za-z])")
_LABEL = r"(\d{1,3}|(?-i:[A-Z]))"
_TITLE = r"(?:\^\{.*\}|\*)?(?:$|\s*[-:(]|\t|\.\s+\w|\s+(?:to|of) (?:annex|rec)|\s+(?-i:[A-Z]))"
_NOTE = re.compile(rf"(?:{NOTE})\s*(\d{{1,3}})\s*(?:[-:)]|\.\s+\S|\t|\s(?-i:[A-Z]))", re.IGNORECASE)
_NUMBERED = re.compile(
    r"(?i:§|section|clause)?\s*(\d{1,2}(?:\.\d{1,2}){0,4})[.)]?\s+(?:§ ?\d+\s+)?"
    r"(?!dB|[kMG]?Hz|log|deg|to\b|and\b|or\b)(?=[^\W\d_]{2}|[Aa] )"
)
_CONTENTS = re.compile(r"(?:\.{3}|\t)\s*\d+$|:.*[A-Za-z]\d{2,3}$")
# In "3 for 7 < φ ≤ 9", the 3 is a level. A heading goes on, or ends in a colon.
_ROW = re.compile(r"(?:for|if|when)\s+(?=.*[<>≤≥])(?:\s?\band\b|(?![a-z]{4})[^:,=]){1,50}$")
_LETTERED = re.compile(r"(?:\((?:[a-z]|[ivx]{2,4}|\d{1,2})\) ?)+(?<![^ )])(?=\s*\S)")
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_MAX_HEADINGS = 1500

Path = tuple[str, ...]


@dataclass(frozen=True)
class Clause:
    """A place in a document. `path` is ("2", "1") for 2.1, and ("a", "1") for (a)(1)."""

    annex: str = ""
    appendix: str = ""
    path: Path = ()
    note: str = ""
    table: str = ""

    def __str__(self) -> str:
        lettered = bool(self.path) and self.path[0].isalpha()
        number = "".join(f"({each})" for each in self.path) if lettered else ".".join(self.path)
        parts = (
            self.annex and f"Annex {self.annex}",
            self.appendix and f"Appendix {self.appendix}",
            f"Note {self.note}" if self.note else number,
        )
        return ", ".join(filter(None, parts))


def outline(lines: Sequence[str]) -> list[Clause]:
    """The clause of each line, from the headings above it."""
    texts = [_MARKUP.sub("", _TIGHT_HEADING.sub(r"\1 ", line)) for line in lines]
    parts: list[tuple[Clause, list[str]]] = [(Clause(), [])]
    for text in texts:
        if annex := _heading(ANNEX, text):
            parts.append((Clause(annex), []))
        elif appendix := _heading(APPENDIX, text):
            parts.append((Clause(parts[-1][0].annex, appendix), []))
        parts[-1][1].append(text)
    return [clause for part, members in parts for clause in _within(part, members)]


def _heading(word: str, text: str, label: str = _LABEL) -> str:
    pattern = rf"\(?(?:{word})\s*{label}{_TITLE}|{_LABEL} (?:{word})$"
    found = re.match(pattern, text, re.IGNORECASE)
    is_heading = found and len(text) < 120 and not text.endswith((".", ";", ","))
    return (found[1] or found[2]) if found and is_heading and not _CONTENTS.search(text) else ""


def _within(part: Clause, texts: list[str]) -> list[Clause]:
    headings = max(_numbered(texts), _lettered(texts), key=len)
    clauses, clause = [], part
    for at, text in enumerate(texts):
        if at in headings:
            clause = replace(part, path=headings[at])
        elif note := _NOTE.match(text):
            clause = replace(clause, note=note[1], table="")
        elif table := _heading(TABLE, text, TABLE_LABEL):
            clause = replace(clause, table=table)
        elif _heading(_FIGURE, text):
            clause = replace(clause, table="")
        clauses.append(clause)
    return clauses


def _numbered(texts: list[str]) -> dict[int, Path]:
    """The longest run of numbers that count upwards; footnotes and wrapped lines do not fit it.

    Right-to-left layout prints 1.2 as 2.1, so both readings are tried.
    """
    found = [(at, _NUMBERED.match(text)) for at, text in enumerate(texts)]
    numbers = [
        (at, tuple(map(int, each[1].split("."))))
        for at, each in found
        if each and not _CONTENTS.search(texts[at]) and not _ROW.match(texts[at], each.end())
    ][:_MAX_HEADINGS]
    right_to_left = any(map(RIGHT_TO_LEFT.search, texts))
    backwards = [(at, number[::-1]) for at, number in numbers if right_to_left]
    run = max(_longest_run(numbers), _longest_run(backwards), key=len)
    return {at: tuple(map(str, number)) for at, number in run}


Numbered = tuple[int, tuple[int, ...]]


def _longest_run(numbers: list[Numbered]) -> list[Numbered]:
    runs: list[list[Numbered]] = []
    for entry in numbers:
        before = [run for run in runs if _follows(run[-1][1], entry[1])]
        runs.append([*max(before, key=len, default=[]), entry])
    return max(runs, key=len, default=[])


def _follows(first: tuple[int, ...], second: tuple[int, ...]) -> bool:
    for old, new in zip((*first, 0), second, strict=False):
        if old != new:
            return 0 < new - old <= 3
    return False


def _lettered(texts: list[str]) -> dict[int, Path]:
    """Paragraphs as laws number them: (a), then (1) or (a)(1), then (i)."""
    starts = [(at, _LETTERED.match(text)) for at, text in enumerate(texts)]
    labels = [(at, re.findall(r"\w+", found[0]), found.end()) for at, found in starts if found]
    headings: dict[int, Path] = {}
    path: Path = ()
    for index, (at, (first, *rest), end) in enumerate(labels):
        following = labels[index + 1][1][0] if index + 1 < len(labels) else ""
        last_numeral = _ROMAN.index(path[2]) if len(path) > 2 and path[2] in _ROMAN else -1
        is_letter = path and first == chr(ord(path[0]) + 1) and following != "ii"
        if first.isdigit():
            path = (path[0], first, *rest) if path else ()
        elif len(path) > 1 and first in _ROMAN[last_numeral + 1 :][:1] and not is_letter:
            path = (*path[:2], first)
        # In a list such as "(a) 31 dB for ...", the letters are no clauses.
        elif len(first) == 1 and (rest or not re.match(r"\s*[-+(]?\d+[^\d)]", texts[at][end:])):
            path = (first, *rest)
        else:
            continue
        headings |= {at: path} if path else {}
    return headings
