"""The other direction: rows, points and Notes of the source that the file does not account for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from maskengine.audit.source.citations import cited_clauses, holds
from maskengine.audit.source.clauses import Clause
from maskengine.audit.source.items import Item
from maskengine.audit.source.judging import Judged
from maskengine.audit.source.search import Search
from maskengine.audit.source.sentences import is_worded
from maskengine.audit.source.text import Table, Text
from maskengine.audit.source.trees import numbers_in
from maskengine.expression import tree as syntax
from maskengine.rulefile import tree
from maskengine.rulefile.linker import CheckedFile
from maskengine.sources.model import Statement

_UNSURE = "It could not be read for sure"


@dataclass(frozen=True)
class Omission:
    """`rule` took the rest of the table, if any did. One with an `excuse` is only worth a note."""

    what: str
    lines: tuple[int, ...]
    rule: tree.Definition | None = None
    excuse: str = ""
    statements: tuple[Statement, ...] = ()


class Omissions:
    """The last of `judged` is for the document's inputs and constants."""

    def __init__(self, checked: CheckedFile, text: Text, judged: Sequence[Judged]) -> None:
        self.checked, self.text, self.judged = checked, text, judged
        refs = [entry.ref for entry in checked.document.not_encoded]
        self.left_out = [place for ref in refs for place in cited_clauses(ref)]
        self.unnumbered = [ref for ref in refs if not cited_clauses(ref)]
        verdicts = [verdict for rule in judged for verdict in rule.verdicts.values()]
        self.taken = {statement for verdict in verdicts for statement in verdict.statements}
        # A condition that only repeats one end of a printed row does not account for that row.
        self.valued = {
            statement
            for rule in judged
            for item, verdict in rule.verdicts.items()
            for statement in verdict.statements
            if item.formula or item.kind != "row"
        }
        # Nor does a formula that was read through it, where the file has the rest of its table.
        self.read_through = {s for rule in judged for fit in rule.fits.values() for s in fit.used}
        self.read_through |= {
            s for v in verdicts if v.evidence == "formula" for s in v.statements[1:]
        }
        self.read_through -= {s for verdict in verdicts for s in verdict.statements[:1]}
        self.lines = {at for verdict in verdicts if verdict for at in verdict.lines}

    def rows(self) -> Iterator[Omission]:
        for table in self.text.tables:
            users = [j for j in self.judged if any(f.statement in table for f in j.fits.values())]
            rows = [row for row in table if not self._is_taken(row)]
            if users:
                rule = users[0].search.samples.rule
                for row in (x for x in table if x in rows or x in self.read_through):
                    if not any(self._is_covered(user, row, table) for user in users):
                        excuse = _UNSURE if row.doubts else ""
                        yield Omission("the row", row.lines, rule, excuse, (row,))
            elif any(row in self.valued for row in table):
                yield from self._other_cases(table)
            elif self._is_mask(table) and not self._is_left_out(table[0].lines[0]):
                departures = self.judged[-1].search.departures
                if rows := [row for row in rows if not departures.omission(_numbers(row))]:
                    lines = tuple(at for row in rows for at in row.lines)
                    what = "the row" if len(rows) == 1 else "the table"
                    yield Omission(what, lines, None, self._excuse(rows), tuple(rows))

    def _other_cases(self, table: Table) -> Iterator[Omission]:
        """The rows left when one formula of the file has the value of one case of a table.

        That another formula has a row is no help if this one is never used in its own case.
        """
        formulas = [
            (user.search, item, verdict.statements)
            for user in self.judged
            for item, verdict in user.verdicts.items()
            if item.formula and verdict.statements
        ]
        takers = [(search, item, read[0]) for search, item, read in formulas if read[0] in table]
        for row in (row for row in table if not self._is_left_out(row.lines[0])):
            is_taken = any(row in read for *_, read in formulas)
            is_taken |= _is_vague(row) and self._is_taken(row)
            for search, item, own in takers:
                if (
                    row is not own
                    and not (is_taken and _may_hold(search, item, own, table))
                    and _may_hold(search, item, row, table)
                    and not any(search.symbols.formula_trials(item, row))
                    and not search.departures.omission(_numbers(row))
                ):
                    excuse = _UNSURE if _is_vague(row) else ""
                    yield Omission("the case", row.lines, search.samples.rule, excuse, (row,))
                    break

    def _is_taken(self, row: Statement) -> bool:
        is_vague = _is_vague(row)
        return row in self.valued or bool(is_vague and self.lines.intersection(row.lines))

    def _is_covered(self, user: Judged, row: Statement, table: Table) -> bool:
        """One row of the file may serve several printed tables, or its scope may leave one out."""
        search, symbols = user.search, user.search.symbols
        takers = [(item, fit) for item, fit in user.fits.items() if fit.statement in table]
        cases = np.logical_or.reduce([symbols.context(item, fit.links) for item, fit in takers])
        for item in user.fits:
            fit = symbols.fit(item, row)
            if fit.is_whole and (symbols.context(item, fit.links) & cases).any():
                return True
        holds_in, in_use = symbols.holds(row), cases & search.samples.in_scope
        if (
            holds_in is not None
            and holds_in.any()
            and in_use.sum() > 200
            and not (holds_in & in_use).any()
        ):
            return True
        return search.departures.omission(_numbers(row)) is not None

    def _is_mask(self, table: Table) -> bool:
        """Whether it gives levels by a range, and not the cases of a symbol or of a sentence."""
        used_by_others = any(
            table[0].name in syntax.names(s.condition) for s in self.text.conditions if s.condition
        )
        if is_worded(table[0]) or used_by_others:
            return False
        ranges = sum(len(self.text.links[row]) == 2 and bool(row.formula) for row in table)
        first = table[0]
        is_case = bool(first.headings) and any(
            s.kind == "row" and (s.name, s.place.page) == (first.name, first.place.page)
            for s in self.valued
            if s.name and s.place.page
        )
        return ranges > 1 or (ranges == 1 and (first.unit.startswith("dB") or is_case))

    def _excuse(self, rows: Sequence[Statement]) -> str:
        known = [(row.formula, row.condition) for row in self.taken]
        if all((row.formula, row.condition) in known for row in rows):
            return "Another table, which the file has, is printed with the same numbers"
        places = {(row.lines, row.condition) for row in self.taken}
        if all((row.lines, row.condition) in places for row in rows):
            return "It is another column of a table that the file has"
        first, clauses = rows[0].lines[0], self.text.clauses
        if len(rows) == 1 and any(
            clauses[s.lines[0]] == clauses[first] for s in self.taken if s.lines
        ):
            return "It stands alone, and may only restate a row of the same clause"
        above = " ".join(self.text.lines[max(first - 12, 0) : first + 1]).lower()
        for ref in self.unnumbered:
            if ref.strip() and ref.lower().split()[0].strip(",") in above:
                return f"It may be what 'not_encoded' lists as {ref}"
        return _UNSURE if all(row.doubts for row in rows) else ""

    def caps(self) -> Iterator[Omission]:
        """A cap on a table is in the file if the rule's values keep to it, however that is done."""
        for cap, printed in self.text.caps.items():
            assert isinstance(cap.formula, syntax.Call) and printed.formula
            side = 1 if cap.formula.function == "min" else -1
            for user in self.judged:
                samples = user.search.samples
                fits = [f for item, f in user.fits.items() if not item.name]
                fits = fits or list(user.fits.values())
                printed_as = [fit.statement for fit in fits] or [
                    s
                    for item, verdict in user.verdicts.items()
                    if item.kind in ("formula", "definition")
                    for s in verdict.statements[:1]
                ]
                whole = (v for item, v in user.verdicts.items() if not item.cases)
                is_written = any(cap in verdict.statements for verdict in whole)
                if cap not in self.text.caps_on(printed_as) or is_written or not samples.rule:
                    continue
                limits = [values for values, _ in user.search.symbols.readings(printed.formula)]
                excess = [
                    np.nan_to_num((samples.result - x) * side) * samples.in_scope for x in limits
                ]
                if excess and (least := min(values.max() for values in excess)) > 1e-6:
                    what = f"the cap, which the rule passes by up to {least:.3g} dB,"
                    excuse = user.search.departures.mentioning(printed.name, "cap", "capped") or ""
                    yield Omission(what, cap.lines, samples.rule, excuse, (cap,))

    def points(self) -> Iterator[Omission]:
        taken = {figure for user in self.judged for pair in user.points for figure in pair}
        for user in self.judged:
            for x, y in user.other_points:
                if not {x, y} <= taken and not user.search.departures.omission([x.value, y.value]):
                    what = f"the point {x.value:.12g}: {y.value + 0:.12g}"
                    yield Omission(what, (x.line, y.line), user.search.samples.rule)

    def notes(self) -> Iterator[Omission]:
        named = [place for ref in _refs(self.checked) for place in cited_clauses(ref) if place.note]
        firsts: dict[Clause, int] = {}
        for at in self.text.everywhere:
            if (clause := self.text.clauses[at]).note:
                firsts.setdefault(Clause(clause.annex, clause.appendix, note=clause.note), at)
        for note, line in firsts.items():
            # "Note 2" alone names a Note of an annex when the main text has none of that number.
            short = Clause(note=note.note)
            is_named = note in named or (short in named and short not in firsts)
            if not is_named and not self._is_left_out(line):
                yield Omission(str(note), (line,))

    def unread(self) -> Iterator[Statement]:
        """Mathematics that could not be parsed, among the lines that the file was found in."""
        found = [at for statement in self.taken for at in statement.lines]
        clauses = {self.text.clauses[at] for at in found}
        for statement in self.text.unread:
            at = statement.lines[0]
            is_near = self.text.clauses[at] in clauses and min(abs(at - x) for x in found) < 6
            if statement.kind == "unreadable" and is_near and not self._is_taken(statement):
                yield statement

    def _is_left_out(self, line: int) -> bool:
        """The Notes of the main text are clauses of their own, whichever clause they follow."""
        clause = self.text.clauses[line]
        own_clause = clause.note and not (clause.annex or clause.appendix)
        return any(
            holds(place, clause) and not (own_clause and place.path) for place in self.left_out
        )


def _is_vague(row: Statement) -> bool:
    """Whether it was read with a doubt, or from a sentence."""
    return bool(row.doubts) or is_worded(row)


def _may_hold(search: Search, item: Item, row: Statement, table: Table) -> bool:
    """Whether the item is used in the case of this row, or nothing in the file rules that out."""
    in_use = item.where & search.samples.in_scope
    if row.condition == syntax.Boolean(True):
        others = (search.symbols.holds(other) for other in table if other is not row)
        masks = [~mask for mask in others if mask is not None]
    else:
        masks = [mask for mask in [search.symbols.holds(row)] if mask is not None]
    return bool(reduce(np.logical_and, masks, in_use).any())


def _numbers(row: Statement) -> list[float]:
    return [number for node in (row.condition, row.formula) if node for number in numbers_in(node)]


def _refs(checked: CheckedFile) -> Iterator[str]:
    """Every clause that the file cites. An input counts only if some rule reads it."""
    document = checked.document
    citing: list[Any] = [*document.constants.values(), *document.departures, *document.not_encoded]
    formulas = [default for x in document.inputs.values() for default in x.defaults]
    for rule in checked.rules.values():
        citing += [rule, *rule.applies, *rule.requires, *rule.adjustments, *rule.tolerances]
        citing += [*rule.where.values(), *rule.checked_with, *rule.departures]
        formulas += tree.own_formulas(rule)
        for body in (rule.body, *(value.body for value in rule.where.values())):
            yield from tree.row_refs(body)
            formulas += tree.formulas_in(body)
    read = {name for formula in formulas for name in formula.names}
    citing += [declared for name, declared in document.inputs.items() if name in read]
    yield from (part.ref for part in citing)
