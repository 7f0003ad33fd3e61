"""Lines to statements: joins what wraps, and finds the headings and tables that rows belong to."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from maskengine.expression.tree import Boolean, names
from maskengine.sources.calls import (
    PointCall,
    calls_at_points,
    definitions_at_points,
    with_point_names,
)
from maskengine.sources.claims import Claim, claims_of, symbol_of
from maskengine.sources.model import Box, Line, Place, Statement, enclosing
from maskengine.sources.notation import readable
from maskengine.sources.phrases import Phrase, phrases_of
from maskengine.sources.symbols import UNKNOWN
from maskengine.sources.tokens import tokenize

MAX_WRAPPED_LINES = 6

# A hyphen is a bullet, and no minus, before words or before a symbol that is being defined.
_DEFINED = r"[^\W\d_]\w*′?(?:\{[^{}]*\})?(?:/λ| ?\([^()]*\))?\s*[=:]"
_BULLET = re.compile(rf"#+ *|[*•>] +|[-+]\s+(?={_DEFINED})|- +(?=[^\W\d_]{{2}}|.*[^\W\d_]{{5}})")
_ITEM_LABEL = re.compile(r"\(?(?:[a-z]|[ivx]{2,4})\)\s+")
_FOOTNOTE = re.compile(r"\^\{(\d{1,2})\}\s*\w")
_CLAUSE = re.compile(r"(?:#+ *)?(\d{1,2}(?:\.\d{1,2})*)\s+(?!dB|for \S+ ?[<≤>≥])[^\W\d_]{2}")
_WORDS = ("word", "for", "if", "where", "and", "or", "then")


@dataclass
class _Passage:
    """A line, with those that it wraps onto."""

    text: str
    indexes: list[int]
    starts: list[int]
    phrases: list[Phrase]
    claims: list[Claim]
    doubts: list[str] = field(default_factory=list)

    @property
    def is_wordless(self) -> bool:
        return not any(phrase.kind in _WORDS for phrase in self.phrases)


def statements_of(lines: Sequence[Line]) -> tuple[Statement, ...]:
    """What the lines say, in their order."""
    passages = _passages(lines)
    if calls := calls_at_points([claim for passage in passages for claim in passage.claims]):
        passages = _passages(lines, calls)
        _define_at_points(passages, calls)
    _doubt_calls([claim for passage in passages for claim in passage.claims])
    builder = _Builder(lines)
    for passage in passages:
        builder.add(passage)
    return tuple(builder.statements)


def _passages(lines: Sequence[Line], calls: Collection[PointCall] = ()) -> list[_Passage]:
    whole = "\n".join(line.text for line in lines)
    commas, points = (len(re.findall(rf"\d{mark}\d{{1,2}}\b", whole)) for mark in (",", r"\."))

    def read(text: str, indexes: list[int], starts: list[int]) -> _Passage:
        label = _BULLET.match(text) or _ITEM_LABEL.match(text)
        body = " " * label.end() + text[label.end() :] if label else text
        phrases = phrases_of(with_point_names(tokenize(body, commas > points / 4), calls))
        return _Passage(text, indexes, starts, phrases, claims_of(phrases))

    passages: list[_Passage] = []
    for index, line in enumerate(lines):
        if line.margin or not line.text.strip():
            continue
        passage = read(line.text, [index], [0])
        last = passages[-1] if passages else None
        if last and last.phrases and passage.phrases and len(last.indexes) < MAX_WRAPPED_LINES:
            upper, lower = lines[last.indexes[0]].place.box, line.place.box
            is_indented = not upper or not lower or lower.left > upper.left + 3
            if (doubt := _wraps(last, passage, is_indented)) is not None:
                below = "".join(one.text for one in lines[index + 1 : index + 2])
                if not upper and passage.phrases[0].kind == "for" and re.search("=.*[<≤]", below):
                    doubt = "the range may be a heading for the rows below it"
                starts = [*last.starts, len(last.text) + 1]
                passages[-1] = read(f"{last.text} {line.text}", [*last.indexes, index], starts)
                passages[-1].doubts = last.doubts + ([doubt] if doubt else [])
                continue
            if last.claims and _is_fragment(passage):
                last.claims[-1].doubts.append("it may go on in the next line")
                passage.doubts.append("it may be the rest of the line above")
        passages.append(passage)
    return passages


def _wraps(above: _Passage, below: _Passage, is_indented: bool) -> str | None:
    """None if the lower line stands alone. Otherwise, any doubt that it continues the upper."""
    last, first = above.phrases[-1], below.phrases[0]
    end, start = last.tokens[-1], first.tokens[0]
    claim = above.claims[-1] if above.claims else None
    is_hyphen = end.text == "-" and not end.spaced and not above.is_wordless
    if start.text == "^" or is_hyphen:
        return None
    is_mathematics = first.kind in ("value", "condition")
    if last.kind in ("equation", "condition") or (last.kind == "value" and claim):
        depth = sum((token.kind == "open") - (token.kind == "close") for token in last.tokens)
        if end.kind in ("sign", "operator", "equals", "comparison", "function") or depth > 0:
            if start.kind == "sign" and end.kind == "sign":
                return (
                    "a sign is printed on both sides of the line break" if is_mathematics else None
                )
            return "" if is_mathematics else None
    if last.kind == "value" and start.kind in ("comparison", "equals") and not claim:
        return "" if start.kind == "comparison" or len(above.phrases) == 1 else None
    if claim and last.kind in ("for", "if", "and", "or") and first.kind == "condition":
        return ""
    if claim and last.kind == "condition" and start.kind == "comparison":
        return "" if len(last.signs) == len(first.signs) == 1 and "\t" not in below.text else None
    if claim and claim.condition is not None and first.kind in ("and", "or"):
        kinds = [phrase.kind for phrase in below.phrases if phrase.kind != "cell"]
        return "" if kinds[1:2] == ["condition"] and "equation" not in kinds else None
    if not claim or claim.kind != "definition" or last.kind in ("stop", "word"):
        return None
    if first.kind == "value" and start.kind in ("sign", "operator") and last.kind == "equation":
        if claim.unit or any(phrase.kind == "equation" for phrase in below.phrases):
            return None
        if start.text == "-" and len(first.tokens) == len(below.phrases) + 1 == 2:
            # More often a figure on the axis of a chart.
            claim.doubts.append("it may go on in the next line")
            return None
        return "the next line was taken to continue it" if start.text == "-" else ""
    kinds = [phrase.kind for phrase in below.phrases if phrase.kind not in ("cell", "unit")]
    is_range = kinds[:2] in (["for", "condition"], ["if", "condition"]) and first.text != "if"
    is_heading = below.text.endswith(":") or below.text[0].isupper() or "equation" in kinds
    is_heading |= not is_indented and kinds != ["greater"]
    return "" if (is_range or kinds in (["condition"], ["greater"])) and not is_heading else None


def _is_fragment(passage: _Passage) -> bool:
    """Whether a line is mathematics that says nothing by itself."""
    values = [phrase for phrase in passage.phrases if phrase.kind == "value"]
    if (
        passage.claims
        or not passage.is_wordless
        or passage.text.startswith("^")
        or len(values) != 1
    ):
        return False
    kinds = [token.kind for token in values[0].tokens]
    has_terms = len(kinds) > 1 and not {"name", "function", "operator"}.isdisjoint(kinds)
    return has_terms or values[0].text == "+"


def _define_at_points(passages: list[_Passage], calls: set[PointCall]) -> None:
    """A value at a point that the text does not define is that of the row which includes it."""
    defined = {claim.name for passage in passages for claim in passage.claims}
    wanted = {call for call in calls if "_".join(call) not in defined}
    for passage in passages:
        passage.claims += [
            found for row in passage.claims for found in definitions_at_points(row, wanted)
        ]
    claims = [claim for passage in passages for claim in passage.claims]
    known = {claim.name for claim in claims}
    lacking = {"_".join(call): call[0] for call in wanted if call[0] in defined}
    for claim in claims:
        for name in names(claim.formula) if claim.formula else ():
            if name in lacking and name not in known:
                claim.refuse(f"it takes {lacking[name]} at another value than its definition does")
                claim.formula = None


def _doubt_calls(claims: list[Claim]) -> None:
    """`F(φ)` stands for the name F only if that is how F is defined."""
    defined: dict[str, set[tuple[str, ...]]] = {}
    for claim in claims:
        if claim.arguments:
            defined.setdefault(claim.name, set()).add(claim.arguments)
    for claim in claims:
        for name, given in (call for formula in claim.formulas for call in formula.calls):
            if name in defined and given not in defined[name]:
                claim.refuse(f"it takes {name} at another value than its definition does")
                claim.formula = None


class _Builder:
    def __init__(self, lines: Sequence[Line]) -> None:
        self.lines = lines
        self.statements: list[Statement] = []
        self.headings: list[Statement] = []
        self.governed = False
        self.clause = self.heading_clause = ""
        self.above: tuple[str, tuple[str, ...]] = ("", ())
        self.tables: dict[tuple[str, int], tuple[int, list[Claim]]] = {}
        self.table_count = self.lines_since_heading = 0
        self.footnotes = _unplaced_footnotes(lines)

    def add(self, passage: _Passage) -> None:
        if self.lines[passage.indexes[0]].starts_column:
            self.headings, self.tables = [], {}
        if number := _CLAUSE.match(passage.text):
            self.clause = number[1] + "."
            if not self.is_in_subclause:
                self.headings = []
        if not passage.claims:
            self.add_prose(passage)
        if passage.phrases and passage.phrases[0].kind == "where":
            self.headings = []
        count = len(self.statements)
        for claim in passage.claims:
            self.add_claim(claim, passage)
        covered = {index for one in self.statements[count:] for index in one.lines}
        for index in passage.indexes if passage.claims else ():
            if index not in covered:
                line = self.lines[index]
                self.statements.append(
                    Statement("prose", readable(line.text), line.place, (index,))
                )

    @property
    def is_in_subclause(self) -> bool:
        """A condition in clause 2.1 governs all of 2.1.1 and 2.1.2."""
        outer = self.heading_clause
        return bool(outer) and self.clause != outer and self.clause.startswith(outer)

    def add_prose(self, passage: _Passage) -> None:
        statement = Statement("prose", readable(passage.text), *self.locate(passage, None))
        if UNKNOWN in passage.text:
            reason = "it has a glyph or picture that could not be identified"
            statement = replace(statement, kind="unreadable", doubts=(reason,))
        elif passage.doubts:
            statement = replace(statement, kind="unreadable", doubts=tuple(passage.doubts))
        self.statements.append(statement)
        first = passage.phrases[:2]
        if len(first) == 2 and first[0].kind == "value" and first[1].text == ":":
            self.above = symbol_of(first[0].sides[0]) or ("", ())
        if any(phrase.kind == "word" for phrase in passage.phrases):
            self.tables = {}
            self.lines_since_heading += 1
            is_over = self.governed or self.lines_since_heading > MAX_WRAPPED_LINES
            if is_over and not self.is_in_subclause:
                self.headings = []

    def add_claim(self, claim: Claim, passage: _Passage) -> None:
        if claim.inherits:
            claim.name, claim.arguments = self.above
        elif claim.name and (claim is passage.claims[0] or claim.kind == "row"):
            self.above = claim.name, claim.arguments
        place, indexes = self.locate(passage, claim.span)
        doubts = [*claim.doubts, *passage.doubts]
        for power in (power for formula in claim.formulas for power in formula.powers):
            if (place.page, power) in self.footnotes:
                doubts.append(f"the raised {power} may be the mark of footnote {power}")
        if self.is_crowded(place, indexes):
            doubts.append("glyphs that were not read with it stand in it or touch it")
        if claim.kind == "heading":
            self.close_headings(claim, place)
        elif claim is passage.claims[0] and claim.kind == "row":
            self.close_outdented(place)
        statement = Statement(
            claim.kind,
            readable(passage.text[slice(*claim.span)]),
            place,
            indexes,
            claim.name,
            claim.arguments,
            claim.formula,
            claim.condition,
            claim.unit,
            tuple(dict.fromkeys(claim.condition_units)),
            tuple(self.headings),
            self.table_of(claim),
            tuple(dict.fromkeys(doubts)),
        )
        self.statements.append(statement)
        if claim.kind == "heading":
            self.headings.append(statement)
            self.heading_clause = self.clause
        self.governed = claim.kind != "heading" and (self.governed or claim.kind != "range")

    def is_crowded(self, place: Place, indexes: tuple[int, ...]) -> bool:
        """Whether part of a formula may have been set as a line of its own."""
        first = self.lines[indexes[0]].place.box
        if not place.box or not first:
            return False
        for index in range(max(indexes[0] - 3, 0), min(indexes[-1] + 4, len(self.lines))):
            line = self.lines[index]
            # The box of a first case has the name before the brace, and so covers the others.
            if index == indexes[0] or line.place.page != place.page or line.text[:2] == "= ":
                continue
            is_scrap = not re.search(r"[=<>≤≥:]|[^\W\d_]{3}", line.text)
            box = first if index in indexes or len(indexes) > 1 else place.box
            if any(_intrudes(glyph, box, is_scrap) for glyph in line.boxes):
                return True
        return False

    def close_headings(self, claim: Claim, place: Place) -> None:
        """A heading ends one on the same symbols, and any that it is not indented under."""
        self.tables, self.lines_since_heading = {}, 0
        if claim.condition == Boolean(True):
            del self.headings[-1:]
            return
        symbols = set(names(claim.condition)) if claim.condition else set()
        for depth, heading in enumerate(self.headings):
            if heading.condition and symbols == set(names(heading.condition)):
                del self.headings[depth:]
                return
        while self.headings and self.governed:
            outer = self.headings[-1].place.box
            if outer and place.box and place.box.left > outer.left + 8:
                break
            self.headings.pop()

    def close_outdented(self, place: Place) -> None:
        """A heading whose rows are indented does not govern one that is back at its own margin."""
        while self.headings and place.box:
            margin = self.lines[self.headings[-1].lines[0]].place.box or place.box
            under = (s.place.box for s in self.statements[-20:] if self.headings[-1] in s.headings)
            first = next(filter(None, under), None)
            if not first or first.left < margin.left + 8 or abs(place.box.left - margin.left) > 2:
                return
            self.headings.pop()
            self.tables = {}

    def table_of(self, claim: Claim) -> int | None:
        if claim.kind != "row" and not (
            claim.kind == "unreadable" and (claim.name or claim.condition or claim.formula)
        ):
            return None
        key = (claim.name, claim.column)
        number, rows = self.tables.get(key, (0, []))
        repeats = claim.condition and any(row.condition == claim.condition for row in rows[:50])
        if not rows or repeats:
            self.table_count += 1
            number, rows = self.tables[key] = self.table_count, []
        rows.append(claim)
        return number

    def locate(
        self, passage: _Passage, span: tuple[int, int] | None
    ) -> tuple[Place, tuple[int, ...]]:
        start, end = span or (0, len(passage.text))
        indexes: list[int] = []
        boxes: list[Box] = []
        for index, offset in zip(passage.indexes, passage.starts, strict=True):
            line = self.lines[index]
            if offset < end and start < offset + len(line.text):
                indexes.append(index)
                if line.place.page == self.lines[indexes[0]].place.page:
                    boxes += line.boxes[max(start - offset, 0) : end - offset]
        place = self.lines[indexes[0]].place
        return replace(place, box=enclosing(boxes)) if boxes else place, tuple(indexes)


def _intrudes(glyph: Box, box: Box, is_scrap: bool) -> bool:
    if is_scrap:
        level = glyph.bottom < box.top + 0.5 and glyph.top > box.bottom - 0.5
        return level and glyph.left < box.right + 4 and glyph.right > box.left
    x, y = (glyph.left + glyph.right) / 2, (glyph.bottom + glyph.top) / 2
    return box.left < x < box.right and box.bottom < y < box.top


def _unplaced_footnotes(lines: Sequence[Line]) -> set[tuple[int | None, str]]:
    """The footnotes of each page whose mark follows no word, and so may be in a formula."""
    notes, marks = set(), set()
    for line in lines:
        if found := _FOOTNOTE.match(line.text):
            notes.add((line.place.page, found[1]))
        for mark in re.findall(r"(?<!sin|cos|tan)(?<=[^\W\d_]{3})[.,:]?\^\{(\d+)\}", line.text):
            marks.add((line.place.page, mark))
    return notes - marks
