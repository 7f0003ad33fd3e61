"""The rows of one `segments` against the printed table that fits them best."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from maskengine.audit.source.conditions import find_limit, judge_range, limit_in, stated
from maskengine.audit.source.differences import NOTHING
from maskengine.audit.source.encoded import Limit, shape_of_node
from maskengine.audit.source.evidence import MATCHED, Evidence, Search, best, excused, together
from maskengine.audit.source.formulas import find_keyed, judge_among, occurrences
from maskengine.audit.source.shapes import same
from maskengine.audit.source.statements import Bound
from maskengine.audit.source.tables import (
    PrintedRow,
    Table,
    columns,
    heading_units,
    printed_tables,
)
from maskengine.audit.source.text import Entry
from maskengine.expression.tree import Name
from maskengine.rulefile.tree import Formula, Reference, Row, Segments
from maskengine.units import find_unit

# How many lines from a displayed formula the sentence that gives its range may stand.
_IN_CLAUSE, _UNNUMBERED = 30, 6


@dataclass(frozen=True, eq=False)
class _Ours:
    """A row that gives a value. `implied` are the bounds of the rows that are tried before it."""

    row: Row
    value: Formula
    limits: list[Limit]
    implied: list[Bound]
    ref: str


@dataclass(frozen=True)
class _Pair:
    ours: _Ours
    printed: PrintedRow
    condition: Evidence
    value: Evidence

    @property
    def evidence(self) -> Evidence:
        return together([self.condition, self.value]).on(*self.printed.lines)

    @property
    def score(self) -> float:
        """Most for a whole row, some for half of one, and a little for each number in common."""
        halves = [each.status == "matched" for each in (self.condition, self.value)]
        shared = self.condition.shared + self.value.shared
        # A departure that replaces a whole formula says nothing of which printed row it is.
        placed = halves[0] and (self.condition.shared or len(self.printed.range.bounds) > 1)
        related = placed or halves[1] or self.value.shared or (shared and not self.printed.values)
        whole = bool(self.condition and self.value and related)
        return 4 * whole + halves[0] + 0.5 * halves[1] * (self.value.shared > 0) + 0.01 * shared


class RowSearch:
    """`unit` is that of the rows' values, and `name` the symbol that they define, if any."""

    def __init__(self, search: Search, segments: Segments, ref: str, unit: str) -> None:
        self.search, self.segments, self.ref, self.unit = search, segments, ref, unit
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
                found[ours.row] = self._with_other_limits(ours, pair)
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
                yield (
                    row,
                    together([find_limit(self.search, each, self._ref(row)) for each in limits]),
                )

    def _ref(self, row: Row) -> str:
        return row.ref if self.search.text.at(row.ref) else self.ref

    def _valued_rows(self) -> Iterator[_Ours]:
        earlier: list[Bound] = []
        for row in self.segments.rows:
            if isinstance(row.body, Formula) and not self._is_reference(row.body):
                falls_through = self.segments.first_match or row.condition is None
                implied = list(earlier) if falls_through else []
                limits = [replace(each, shared=self._other_ends(row)) for each in self.limits[row]]
                yield _Ours(row, row.body, limits, implied, self._ref(row))
            earlier += [bound for limit in self.limits[row] for bound in limit.bounds]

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

    def _best_table(self) -> dict[_Ours, _Pair]:
        """A table in the cited clause wins over a better fit elsewhere, which may be a twin."""
        text = self.search.text
        cited = {entry.index for entry in text.at(self.ref)}
        tables = [each for table in printed_tables(text) for each in columns(table)]
        inside = [table for table in tables if table[0].entry.index in cited]
        for candidates in (inside, tables):
            fits = [self._paired(self.rows, table) for table in candidates]
            fit = max(fits, key=self._merit, default={})
            if any(pair.score > 1 for pair in fit.values()):
                return fit
        return {}

    def _merit(self, fit: dict[_Ours, _Pair]) -> tuple[float, int]:
        fresh = sum(pair.printed.range not in self.search.taken for pair in fit.values())
        return round(sum(pair.score for pair in fit.values()), 2), fresh

    def _paired(self, rows: Sequence[_Ours], table: Table) -> dict[_Ours, _Pair]:
        pairs = [self._pair(ours, printed) for ours in rows for printed in _likely(ours, table)]
        chosen: dict[_Ours, _Pair] = {}
        used = set()
        for pair in sorted(pairs, key=lambda each: -each.score):
            if pair.score >= 0.5 and pair.ours not in chosen and pair.printed not in used:
                chosen[pair.ours] = pair
                used.add(pair.printed)
        return chosen

    def _pair(self, ours: _Ours, printed: PrintedRow) -> _Pair:
        search = self.search
        units = heading_units(search.text, printed.entry)
        limits = [each for each in ours.limits if not each.equality]
        if ours.row.condition is None:
            limits = [replace(each, bounds=()) for row in self.limits.values() for each in row][:1]
        condition = best(
            judge_range(search, limit, printed.range, _unit_for(limit, units), ours.implied)
            for limit in limits
        )
        value = judge_among(search, ours.value.node, printed.holder, printed.values)
        if not printed.values:
            value = search.judge(search.encoded.readings(ours.value.node), NOTHING)
        elif value:
            value = together([value, self._judge_unit([printed.values[-1].unit, *units])])
        return _Pair(ours, printed, condition, value)

    def _judge_unit(self, printed: list[str]) -> Evidence:
        """A level in 4 kHz is not the same level in 40 kHz."""
        ours = find_unit(self.unit)
        levels = [unit for each in printed if (unit := find_unit(each)) and "power" in unit.kind]
        if not ours or "power" not in ours.kind or not levels:
            return MATCHED
        theirs = levels[0]
        # The bandwidth is often in the heading, in words.
        if theirs.kind != ours.kind and theirs.bandwidth_hz is None:
            return MATCHED
        if theirs.kind == ours.kind and same(theirs.scale, ours.scale):
            return MATCHED
        problem = f"the source is in {theirs.text}, and the rule in {self.unit}"
        return excused(self.search.declarations.unit(theirs.text, self.unit), problem)

    def _with_other_limits(self, ours: _Ours, pair: _Pair) -> Evidence:
        """A condition may hold more than the printed row's range."""
        units = heading_units(self.search.text, pair.printed.entry)
        others = [
            limit
            for limit in ours.limits
            if len(ours.limits) > 1 and stated(limit)
            if limit.equality
            or not judge_range(
                self.search, limit, pair.printed.range, _unit_for(limit, units), ours.implied
            )
        ]
        found = [find_limit(self.search, limit, ours.ref) for limit in others]
        return together([pair.evidence, *found])

    def _elsewhere(self, ours: _Ours, near_miss: _Pair | None) -> Evidence | None:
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
            for table in printed_tables(search.text)
            if table[0].entry.index in inside
            for pair in self._paired([ours], table).values()
            if cited or pair.printed.range not in search.taken
        ]
        pair = max(pairs, key=lambda each: each.score, default=None)
        if pair and pair.score >= 4:
            search.taken.add(pair.printed.range)
            return self._with_other_limits(ours, pair)
        found = self._in_prose(ours, cited or search.text.entries)
        if found or not (near_miss or pair):
            return found
        return max(filter(None, (near_miss, pair)), key=lambda each: each.score).evidence

    def _in_prose(self, ours: _Ours, entries: Sequence[Entry]) -> Evidence:
        search, node = self.search, ours.value.node
        shape = shape_of_node(node)
        limits = [each for each in ours.limits if stated(each)]
        rows = {
            at
            for table in printed_tables(search.text)
            for row in table
            if row.values
            for at in row.lines
        }
        free = [entry for entry in entries if entry.index not in rows]
        found = []
        if keys := [each for each in limits if each.equality]:
            found.append(
                find_keyed(search, keys, node, [each for each in free if "\t" in each.plain])
            )
            free = [each for each in free if "\t" not in each.plain]
        for value in occurrences(search, node, free, unit=self.unit):
            if value.lines and (limits or shape.distinctive or search.text.at(ours.ref)):
                near = _around(search.text.entries, value.lines[0], shape.distinctive)
                ranges = [limit_in(search, each, near) for each in limits]
                # A short number is this row's value only beside the row's range.
                if shape.distinctive or all(each.lines for each in ranges):
                    found.append(together([value, *ranges]))
        if not best(found):
            # A row that is not printed at all needs a departure for its value and for its range.
            value = search.judge(search.encoded.readings(node), NOTHING)
            ranges = [limit_in(search, each, []) for each in limits or ours.limits]
            if value.status == "declared" or all(each.status == "declared" for each in ranges):
                found.append(together([value, *ranges]))
        evidence = best(found)
        return evidence if evidence or evidence.lines else replace(evidence, reason="")


def _sizes(limit: Limit) -> set[float]:
    return {term.value for bound in stated(limit) for term in bound.shape.terms}


def _likely(ours: _Ours, table: Table) -> Table:
    """In a long table, only the rows that share a number are worth comparing."""
    if len(table) < 12:
        return table
    shapes = [
        shape_of_node(ours.value.node),
        *(b.shape for each in ours.limits for b in each.bounds),
    ]
    digits = {_digits(term.value) for shape in shapes for term in shape.terms}
    return [row for row in table if not digits or digits & set(map(_digits, row.numbers))]


def _digits(value: float) -> str:
    return f"{abs(value):.9e}".partition("e")[0]


def _unit_for(limit: Limit, units: list[str]) -> str:
    return next((unit for unit in units if limit.unit and limit.scale(unit)), "")


def _around(entries: list[Entry], at: int, distinctive: bool) -> list[Entry]:
    """The lines where the range of the value on line `at` may be."""
    entry = entries[at]
    numbered = bool(entry.clause.path or entry.clause.note)
    reach = _IN_CLAUSE if numbered else _UNNUMBERED
    near = [
        each for each in entries[max(0, at - reach) : at + reach] if each.clause == entry.clause
    ]
    return near if distinctive else [each for each in near if each.paragraph == entry.paragraph]
