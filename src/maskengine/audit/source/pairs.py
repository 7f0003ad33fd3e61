"""One row of the file against one printed row."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from maskengine.audit.source.conditions import find_limit, judge_range, stated
from maskengine.audit.source.differences import NOTHING
from maskengine.audit.source.encoded import Limit, shape_of_node
from maskengine.audit.source.evidence import MATCHED, Evidence, Search, best, excused, together
from maskengine.audit.source.formulas import judge_among
from maskengine.audit.source.shapes import same
from maskengine.audit.source.statements import Bound
from maskengine.audit.source.tables import (
    PrintedRow,
    Table,
    heading_units,
)
from maskengine.rulefile.tree import Formula, Row
from maskengine.units import find_unit


@dataclass(frozen=True, eq=False)
class OurRow:
    """A row that gives a value. `earlier` are the limits tried before it, if it leans on them."""

    row: Row
    value: Formula
    limits: list[Limit]
    earlier: list[Limit]
    ref: str
    unit: str

    @property
    def implied(self) -> list[Bound]:
        return [bound for limit in self.earlier for bound in limit.bounds]


@dataclass(frozen=True)
class Pair:
    ours: OurRow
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
        placed = halves[0] and (self.condition.shared or len(self.printed.range.bounds) != 1)
        alike = self.value.shared and all(
            self.value.shared * 2 > len(v.shape.terms) for v in self.printed.values
        )
        related = placed or halves[1] or alike or (shared and not self.printed.values)
        whole = bool(self.condition and self.value and related)
        return 4 * whole + halves[0] + 0.5 * halves[1] * (self.value.shared > 0) + 0.01 * shared


def paired(search: Search, rows: Sequence[OurRow], table: Table) -> dict[OurRow, Pair]:
    """Each row with the printed row that fits it best, and no printed row twice."""
    pairs = [_pair(search, ours, printed) for ours in rows for printed in _likely(ours, table)]
    chosen: dict[OurRow, Pair] = {}
    used = set()
    for pair in sorted(pairs, key=lambda each: -each.score):
        if pair.score >= 0.5 and pair.ours not in chosen and pair.printed not in used:
            chosen[pair.ours] = pair
            used.add(pair.printed)
    return chosen


def _pair(search: Search, ours: OurRow, printed: PrintedRow) -> Pair:
    units = heading_units(search.text, printed.entry)
    limits = [each for each in ours.limits if not each.equality]
    if ours.row.condition is None:
        limits = [replace(each, bounds=()) for each in ours.earlier[:1]]
    condition = best(
        judge_range(search, limit, printed.range, _unit_for(limit, units), ours.implied)
        for limit in limits
    )
    value = judge_among(search, ours.value.node, printed.holder, printed.values)
    if not printed.values:
        value = search.judge(search.encoded.readings(ours.value.node), NOTHING)
    elif value:
        value = together([value, _judge_unit(search, ours.unit, [printed.values[-1].unit, *units])])
    return Pair(ours, printed, condition, value)


def _judge_unit(search: Search, unit: str, printed: list[str]) -> Evidence:
    """A level in 4 kHz is not the same level in 40 kHz."""
    ours = find_unit(unit)
    levels = [each for each in map(find_unit, printed) if each and "power" in each.kind]
    if not ours or "power" not in ours.kind or not levels:
        return MATCHED
    theirs = levels[0]
    # The bandwidth is often in the heading, in words.
    if theirs.kind != ours.kind and theirs.bandwidth_hz is None:
        return MATCHED
    if theirs.kind == ours.kind and same(theirs.scale, ours.scale):
        return MATCHED
    problem = f"the source is in {theirs.text}, and the rule in {unit}"
    return excused(search.declarations.unit(theirs.text, unit), problem)


def with_other_limits(search: Search, ours: OurRow, pair: Pair) -> Evidence:
    """A condition may hold more than the printed row's range."""
    units = heading_units(search.text, pair.printed.entry)
    others = [
        limit
        for limit in ours.limits
        if len(ours.limits) > 1 and stated(limit)
        if limit.equality
        or not judge_range(search, limit, pair.printed.range, _unit_for(limit, units), ours.implied)
    ]
    found = [find_limit(search, limit, ours.ref) for limit in others]
    return together([pair.evidence, *found])


def _likely(ours: OurRow, table: Table) -> Table:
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
