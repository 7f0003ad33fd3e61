"""The other direction: rows, points and Notes of the source that the file does not account for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from maskengine.audit.source.citations import cited, holds
from maskengine.audit.source.clauses import Clause
from maskengine.audit.source.declarations import Declarations
from maskengine.audit.source.points import PrintedPoint
from maskengine.audit.source.tables import PrintedRow, Table, printed_tables
from maskengine.audit.source.text import Text
from maskengine.audit.source.tokens import symbol_key
from maskengine.rulefile import tree
from maskengine.rulefile.linker import CheckedFile

# More words than this round a range and a number make a sentence, and not a row.
_ROW_WORDS = 8


@dataclass(frozen=True)
class Omission:
    """`rule` took the rest of the table, if any rule did. The file has a `repeated` one too."""

    what: str
    lines: tuple[int, ...]
    rule: tree.Definition | None = None
    repeated: bool = False


class Omissions:
    """`owners` gives the rule that each line of the source is evidence for."""

    def __init__(
        self,
        checked: CheckedFile,
        text: Text,
        taken: set[object],
        owners: dict[int, tree.Definition],
    ) -> None:
        self.checked, self.text, self.taken, self.owners = checked, text, taken, owners
        self.left_out = [
            place for each in checked.document.not_encoded for place in cited(each.ref)
        ]
        self.defined = {symbol_key(name) for rule in checked.rules.values() for name in rule.where}

    def rows(self) -> Iterator[Omission]:
        tables = printed_tables(self.text)
        known = [row.numbers for table in tables for row in table if row.range in self.taken]
        for table in tables:
            used = [row for row in table if row.range in self.taken]
            rule = self.owners.get(used[0].entry.index) if used else None
            rows = [row for row in table if self._is_unaccounted(row, used, rule)]
            if used:
                yield from (Omission("row", row.lines, rule) for row in rows)
            elif rows and not self._is_left_out(table[0].entry.clause):
                lines = tuple(line for row in rows for line in row.lines)
                repeated = all(row.numbers in known for row in rows)
                yield Omission("row" if len(rows) == 1 else "table", lines, None, repeated)

    def _is_unaccounted(self, row: PrintedRow, used: Table, rule: tree.Definition | None) -> bool:
        if row.range in self.taken or not row.values:
            return False
        if used:
            is_row = any(_looks_alike(row, other) for other in used)
        else:
            defines = {name for each in row.values for name in each.defines}
            is_shared = len(row.entry.statement.ranges) > 1
            is_row = _is_mask_row(row) and (is_shared or row.holder.index not in self.owners)
            is_row &= not defines & self.defined
        return is_row and self._declarations(rule).omission(row.numbers) is None

    def points(self, printed: Sequence[PrintedPoint], rule: tree.Definition) -> Iterator[Omission]:
        declarations = self._declarations(rule)
        for point in printed:
            if point.cell not in self.taken and not declarations.omission([point.x, point.y]):
                yield Omission(f"point {point.x:.12g}: {point.y:.12g}", point.lines, rule)

    def notes(self) -> Iterator[Omission]:
        named = [place for ref in _refs(self.checked) for place in cited(ref) if place.note]
        firsts: dict[Clause, int] = {}
        for entry in self.text.entries:
            if entry.clause.note:
                note = Clause(entry.clause.annex, entry.clause.appendix, note=entry.clause.note)
                firsts.setdefault(note, entry.index)
        for note, line in firsts.items():
            # "Note 2" alone names a Note of an annex when the main text has none of that number.
            short = Clause(note=note.note)
            is_named = note in named or (short in named and short not in firsts)
            if not is_named and not self._is_left_out(self.text.entries[line].clause):
                yield Omission(str(note), (line,))

    def _is_left_out(self, clause: Clause) -> bool:
        """The Notes of the main text are clauses of their own, whichever clause they follow."""
        own_clause = clause.note and not (clause.annex or clause.appendix)
        return any(
            holds(place, clause) and not (own_clause and place.path) for place in self.left_out
        )

    def _declarations(self, rule: tree.Definition | None) -> Declarations:
        rules = [rule] if rule else self.checked.rules.values()
        own = [departure for each in rules for departure in each.departures]
        return Declarations([*own, *self.checked.document.departures])


def _words_round(row: PrintedRow) -> int:
    """The words in the cell that holds the range."""
    tokens = row.entry.statement.tokens
    cells = [at for at, token in enumerate(tokens) if token.kind == "cell"]
    start = max((at for at in cells if at < row.range.start), default=0)
    end = min((at for at in cells if at >= row.range.end), default=len(tokens))
    return sum(token.kind == "word" for token in tokens[start:end])


def _looks_alike(row: PrintedRow, other: PrintedRow) -> bool:
    has_value = (
        any(each.shape.terms or each.equated for each in row.values) or "\t" in row.entry.plain
    )
    return (
        row.range.dashed == other.range.dashed
        and has_value
        and _words_round(row) <= _words_round(other) + _ROW_WORDS
    )


def _is_mask_row(row: PrintedRow) -> bool:
    bounds = row.range.bounds
    if row.range.dashed or not any(each.shape.terms for each in bounds):
        return False
    if any("log" in each.shape.functions and len(each.shape.terms) > 1 for each in row.values):
        return True
    levels = [each for each in row.values if each.shape.terms]
    is_level = any(each.unit.startswith("dB") or each.equated for each in levels)
    in_cell = bool(levels) and "\t" in row.entry.plain and len(bounds) == 2
    return (is_level or in_cell) and _words_round(row) <= _ROW_WORDS


def _refs(checked: CheckedFile) -> Iterator[str]:
    """Every clause that the file cites. An input counts only if some rule reads it."""
    document = checked.document
    citing: list[Any] = [*document.constants.values(), *document.departures, *document.not_encoded]
    formulas = [each for one in document.inputs.values() for each in one.defaults]
    for rule in checked.rules.values():
        citing += [rule, *rule.applies, *rule.requires, *rule.adjustments, *rule.tolerances]
        citing += [*rule.where.values(), *rule.checked_with, *rule.departures]
        formulas += tree.own_formulas(rule)
        for body in (rule.body, *(value.body for value in rule.where.values())):
            yield from tree.row_refs(body)
            formulas += tree.formulas_in(body)
    read = {name for formula in formulas for name in formula.names}
    citing += [each for each in document.inputs.values() if each.name in read]
    yield from (each.ref for each in citing)
