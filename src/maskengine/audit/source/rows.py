"""The rows of one `segments` against the printed table that fits them best."""

from collections.abc import Iterator
from dataclasses import replace

from maskengine.audit.source.conditions import find_limit, stated
from maskengine.audit.source.encoded import Limit, shape_of_node
from maskengine.audit.source.evidence import Evidence, Search, together
from maskengine.audit.source.pairs import OurRow, Pair, paired, with_other_limits
from maskengine.audit.source.sentences import find_in_sentences
from maskengine.audit.source.tables import (
    Table,
    columns,
    printed_tables,
)
from maskengine.audit.source.tokens import symbol_key
from maskengine.expression.tree import Name
from maskengine.rulefile.tree import Formula, Reference, Row, Segments


class RowSearch:
    """`unit` is that of the rows' values, and `name` the symbol that they define, if any."""

    def __init__(self, search: Search, segments: Segments, ref: str, name: str, unit: str) -> None:
        self.search, self.segments, self.ref, self.unit = search, segments, ref, unit
        self.tables = list(_tables_for(search, name))
        self.limits = {
            row: search.encoded.limits(row.condition.node) if row.condition else []
            for row in segments.rows
        }
        self.rows = list(self._valued_rows())

    def run(self) -> Iterator[tuple[Row, Evidence]]:
        """Each row that has something to compare."""
        pairs = self._best_table()
        found = {}
        for ours in self.rows:
            pair = pairs.get(ours)
            if pair and pair.score >= 4:
                found[ours.row] = with_other_limits(self.search, ours, pair)
            elif (evidence := self._elsewhere(ours, pair)) is not None:
                found[ours.row] = evidence
            if pair and ours.row in found and pair.printed.entry.index in found[ours.row].lines:
                self.search.taken.add(pair.printed.range)
        self.search.home.update(line for each in found.values() if each for line in each.lines)
        valued = {ours.row for ours in self.rows}
        for row in self.segments.rows:
            if row in found:
                yield row, found[row]
            elif row not in valued and (limits := self._unshared_limits(row)):
                ref = self._ref(row)
                yield row, together([find_limit(self.search, each, ref) for each in limits])

    def _ref(self, row: Row) -> str:
        return row.ref if self.search.text.at(row.ref) else self.ref

    def _valued_rows(self) -> Iterator[OurRow]:
        earlier: list[Limit] = []
        for row in self.segments.rows:
            if isinstance(row.body, Formula) and not self._is_reference(row.body):
                falls_through = self.segments.first_match or row.condition is None
                leaned_on = list(earlier) if falls_through else []
                limits = [replace(each, shared=self._other_ends(row)) for each in self.limits[row]]
                yield OurRow(row, row.body, limits, leaned_on, self._ref(row), self.unit)
            earlier += self.limits[row]

    def _other_ends(self, row: Row) -> tuple[float, ...]:
        others = (limits for other, limits in self.limits.items() if other is not row)
        return tuple(value for limits in others for limit in limits for value in _sizes(limit))

    def _is_reference(self, formula: Formula) -> bool:
        where = self.search.encoded.where
        value = where.get(formula.node.name) if isinstance(formula.node, Name) else None
        return value is not None and isinstance(value.body, Reference)

    def _unshared_limits(self, row: Row) -> list[Limit]:
        """A row with no value of its own is checked unless it only starts where another ends."""
        others = [each.row for each in self.rows]
        if not isinstance(row.body, Segments):
            others += [each for each in self.segments.rows if isinstance(each.body, Segments)]
        shared = {
            value for other in others for limit in self.limits[other] for value in _sizes(limit)
        }
        return [limit for limit in self.limits[row] if _sizes(limit) - shared]

    def _best_table(self) -> dict[OurRow, Pair]:
        """A table in the cited clause wins over a better fit elsewhere, which may be a twin."""
        text = self.search.text
        cited = {entry.index for entry in text.at(self.ref)}
        tables = [each for table in self.tables for each in columns(table)]
        inside = [table for table in tables if table[0].entry.index in cited]
        for candidates in (inside, tables):
            fits = [paired(self.search, self.rows, table) for table in candidates]
            fit = max(fits, key=self._merit, default={})
            if candidates is inside or not cited:
                is_it = any(pair.score > 1 for pair in fit.values())
            else:
                is_it = any(pair.evidence.status == "matched" for pair in fit.values())
            if is_it:
                return fit
        return {}

    def _merit(self, fit: dict[OurRow, Pair]) -> tuple[float, int]:
        fresh = sum(pair.printed.range not in self.search.taken for pair in fit.values())
        return round(sum(pair.score for pair in fit.values()), 2), fresh

    def _elsewhere(self, ours: OurRow, near_miss: Pair | None) -> Evidence | None:
        """A row that the table lacks may be in a Note, over the page, or in a sentence."""
        search = self.search
        if near_miss and ours.ref == self.ref and not near_miss.evidence:
            return near_miss.evidence
        if not ours.limits and not shape_of_node(ours.value.node).terms:
            return None
        cited = search.text.at(ours.ref)
        inside = {entry.index for entry in cited or search.text.entries}
        pairs = [
            pair
            for table in self.tables
            if table[0].entry.index in inside
            for pair in paired(self.search, [ours], table).values()
            if cited or pair.printed.range not in search.taken
        ]
        pair = max(pairs, key=lambda each: each.score, default=None)
        if pair and pair.score >= 4:
            search.taken.add(pair.printed.range)
            return with_other_limits(self.search, ours, pair)
        rows = {at for table in self.tables for row in table if row.values for at in row.lines}
        free = [entry for entry in cited or search.text.entries if entry.index not in rows]
        found = find_in_sentences(search, ours, free)
        if found or not (near_miss or pair):
            return found
        return max(filter(None, (near_miss, pair)), key=lambda each: each.score).evidence


def _tables_for(search: Search, name: str) -> Iterator[Table]:
    """A line such as "x = 2 φ for 0 < φ < 1" is no row, if x is another of the rule's values."""
    others = search.encoded.words.names - {symbol_key(name)}
    for table in printed_tables(search.text):
        defining = [r for r in table if r.values and all(v.defines & others for v in r.values)]
        if len(defining) < len(table):
            yield [row for row in table if row not in defining]


def _sizes(limit: Limit) -> set[float]:
    return {term.value for bound in stated(limit) for term in bound.shape.terms}
