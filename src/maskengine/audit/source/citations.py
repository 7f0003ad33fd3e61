"""The places that a `ref` names, such as "Annex 1, 2.1" or "recommends 4 and Notes 5 to 7"."""

import re
from dataclasses import replace
from functools import lru_cache

from maskengine.audit.source.clauses import ANNEX, APPENDIX, NOTE, TABLE, Clause

_WORDS = {
    "annex": ANNEX,
    "appendix": APPENDIX,
    "note": NOTE,
    "table": TABLE,
    "path": "recommends?|recommande|recomienda|clause|section|paragraph|article|§+|nos?\\.",
}
_PIECE = re.compile(
    r"\([a-z]\)(?:\(\d+\)(?:\([ivx]+\))?)?|\(\w+\)|(?<=[Tt]able )\d[\d.]*-\d+[A-Z]?"
    r"|\d+(?:\.\d+)*(?![\w.]*\()|[^\W\d_][\w.]*|§+|-"
)
_MAX_RUN = 200


@lru_cache(maxsize=4096)
def cited_clauses(ref: str) -> tuple[Clause, ...]:
    """Each place, with only those fields filled that the ref names."""
    places: list[Clause] = []
    part, field, last, through = Clause(), "path", "", False
    for piece in _PIECE.findall(ref.replace("–", "-")):
        if re.match(r"\([a-z]\)", piece):
            path = tuple(re.findall(r"\w+", piece))
            if through and places and (start := places[-1].path)[:1] and start[0].isalpha():
                places += [Clause(path=(*path[:-1], label)) for label in _between(start, path)]
            places.append(Clause(path=path))
            through = False
        elif field in ("annex", "appendix") and re.fullmatch(r"\d+|[A-Z]", piece):
            part = replace(part, appendix=piece) if field == "appendix" else Clause(piece)
            places.append(part)
            field = field if re.search("(?i)annexes|appendices", ref) else "path"
        elif piece[0].isdigit():
            for label in _numbers_up_to(last, piece) if through else [piece]:
                places += _place(part, field, label)
            last, through = piece, False
        elif piece in ("to", "-"):
            through = True
        elif piece.lower() not in ("and", "or", "of"):
            field = _field(piece)
    # "Annex 1, 2" names the clause, and not the whole annex as well.
    parts = {Clause(place.annex, place.appendix) for place in places if _is_detailed(place)}
    parts |= {Clause(place.annex) for place in places if place.appendix}
    return tuple(place for place in dict.fromkeys(places) if place not in parts)


def _is_detailed(place: Clause) -> bool:
    return bool(place.path or place.note or place.table)


def _field(word: str) -> str:
    for field, pattern in _WORDS.items():
        if re.fullmatch(f"(?:{pattern})(?:e?s)?", word, re.IGNORECASE):
            return field
    return ""


def _numbers_up_to(first: str, last: str) -> list[str]:
    stem, dot, end = last.rpartition(".")
    start = first.removeprefix(stem + dot)
    if not start.isdigit() or len(start + end) > 8 or not 0 < int(end) - int(start) < _MAX_RUN:
        return [last]
    return [f"{stem}{dot}{number}" for number in range(int(start) + 1, int(end) + 1)]


def _between(first: tuple[str, ...], last: tuple[str, ...]) -> list[str]:
    """The last labels of the paragraphs between (a) and (d), or between (a)(1) and (a)(4)."""
    if len(first) == len(last) == 1:
        return [chr(code) for code in range(ord(first[0][0]) + 1, ord(last[0]))]
    are_siblings = first[:-1] == last[:-1] and last[-1].isdigit()
    return _numbers_up_to(first[-1], last[-1])[:-1] if are_siblings else []


def _place(part: Clause, field: str, label: str) -> list[Clause]:
    if field == "path":
        return [replace(part, path=tuple(label.split(".")))]
    if field == "note":
        return [replace(part, note=label)]
    return [replace(part, table=label)] if field == "table" else []


def holds(place: Clause, clause: Clause) -> bool:
    """Whether a line of `clause` lies in the cited place."""
    if place.appendix and place.appendix != clause.appendix:
        return False
    if place.annex != clause.annex and (place.annex or not (place.appendix or place.table)):
        return False
    if place.table:
        return place.table == clause.table
    if not _is_detailed(place):
        return True
    if place.appendix != clause.appendix:
        return False
    if place.note:
        return place.note == clause.note
    return clause.path[: len(place.path)] == place.path


def introduces(place: Clause, clause: Clause) -> bool:
    """Whether a line of `clause` is the opening of a clause that the cited one is part of."""
    same_part = (place.annex, place.appendix) == (clause.annex, clause.appendix)
    opens = bool(clause.path) and place.path[: len(clause.path)] == clause.path
    return same_part and opens and not clause.note
