"""The points of a `table` against the source's columns of figures."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from maskengine.audit.source.differences import NOTHING, difference
from maskengine.audit.source.encoded import Limit, shape_of_text
from maskengine.audit.source.evidence import MISSING, Evidence, Search, excused
from maskengine.audit.source.shapes import same
from maskengine.audit.source.tables import heading_units
from maskengine.audit.source.text import Entry, Text
from maskengine.rulefile.tree import Point, Table

# A cell is a line and the position of a number in it; a step leads from an x to its y.
Cell = tuple[int, int]
_STEPS = [(0, side * far) for far in range(1, 7) for side in (1, -1)] + [
    (n, 0) for n in (1, 2, 3, -1)
]
_NEIGHBOUR = 4


@dataclass(frozen=True)
class PrintedPoint:
    cell: Cell
    x: float
    y: float
    lines: tuple[int, int]


def find_points(
    search: Search, table: Table, ref: str
) -> tuple[list[tuple[Point, Evidence]], list[PrintedPoint]]:
    """Each point, and every pair of the printed table. All must have one layout."""
    text = search.text
    unit, factor = search.encoded.unit_of(table.over.node)
    measure = Limit("", (), unit, factor)
    printed: list[PrintedPoint] = []
    for entries in (text.at(ref), text.entries):
        printed = printed or _printed_table(text, entries, table.points, measure)
    by_x, by_y = defaultdict(list), defaultdict(list)
    for each in printed:
        by_x[_key(each.x)].append(each)
        by_y[_key(each.y)].append(each)
    wanted = {_key(point.x) for point in table.points}
    found = []
    for point in table.points:
        rivals = by_x[_key(point.x)] or [p for p in by_y[_key(point.y)] if _key(p.x) not in wanted]
        twin = next(
            (each for each in rivals if same(each.y, point.y)), rivals[0] if rivals else None
        )
        found.append((point, MISSING if point.formula else _judge(search, point, twin)))
        if twin:
            search.taken.add(twin.cell)
            search.home.update(twin.lines)
    return found, printed


def _judge(search: Search, point: Point, printed: PrintedPoint | None) -> Evidence:
    if printed and same(printed.x, point.x) and same(printed.y, point.y):
        return Evidence("matched", printed.lines, shared=2)
    reasons = []
    for ours, theirs in ((point.x, printed and printed.x), (point.y, printed and printed.y)):
        shape = shape_of_text(f"{ours:.15g}")
        other = NOTHING if theirs is None else shape_of_text(f"{theirs:.15g}")
        if found := difference(shape, other, search.encoded.words):
            reasons.append(search.declarations.formula(shape, found))
    reason = None if None in reasons or not reasons else reasons[0]
    if not printed:
        return excused(reason, "")
    return excused(reason, f"the source has {printed.x:.12g}: {printed.y:.12g}").on(*printed.lines)


def _key(value: float) -> float:
    return float(f"{value:.12g}")


def _printed_table(
    text: Text, entries: Sequence[Entry], points: Sequence[Point], measure: Limit
) -> list[PrintedPoint]:
    wanted = {_key(point.x): point.y for point in points}
    hits: dict[Cell, list[Cell]] = defaultdict(list)
    for entry in entries:
        for at, x in enumerate(_abscissae(text, entry, measure)):
            if (y := wanted.get(_key(x))) is not None:
                for step in _STEPS:
                    if (found := _value(text, (entry.index, at), step)) is not None and same(
                        found, y
                    ):
                        hits[step].append((entry.index, at))
    # A pair on its own, far from all the others, is chance.
    grouped = {
        step: _with_neighbours(cells) if len(points) > 1 else cells for step, cells in hits.items()
    }
    step = max(_STEPS, key=lambda each: len(grouped.get(each, ())))
    if not grouped.get(step):
        return []
    return [
        PrintedPoint(
            cell,
            _abscissae(text, text.entries[cell[0]], measure)[cell[1]],
            y,
            (cell[0], cell[0] + step[0]),
        )
        for cell in _cells(text, grouped[step], step)
        if (y := _value(text, cell, step)) is not None
    ]


def _abscissae(text: Text, entry: Entry, measure: Limit) -> list[float]:
    """The line's numbers, each as it would be in the file's unit if it were an x."""
    if not measure.unit or measure.unit == "deg" or not entry.quantities:
        return [each.value for each in entry.quantities]
    own = [each.text for each in entry.statement.tokens if each.kind == "unit"]
    scales = (measure.scale(unit) for unit in (*own, *heading_units(text, entry)))
    usual = next(filter(None, scales), 1.0)
    return [
        each.value * ((each.unit and measure.scale(each.unit)) or usual)
        for each in entry.quantities
    ]


def _value(text: Text, cell: Cell, step: Cell) -> float | None:
    line, at = cell[0] + step[0], cell[1] + step[1]
    if not 0 <= line < len(text.entries) or not 0 <= at < len(text.entries[line].quantities):
        return None
    return text.entries[line].quantities[at].value


def _with_neighbours(cells: list[Cell]) -> list[Cell]:
    count = Counter(line for line, _ in cells)
    reach = range(-_NEIGHBOUR, _NEIGHBOUR + 1)
    return [cell for cell in cells if sum(count[cell[0] + step] for step in reach) > 1]


def _cells(text: Text, hits: list[Cell], step: Cell) -> Iterator[Cell]:
    """Every cell that holds an x: the whole of each column, or line, in which some were found."""
    lines = sorted({line for line, _ in hits})
    if step[0]:
        lines = _with_alternate_lines(text, lines, step[0])
        yield from (
            (line, at) for line in lines for at in range(len(text.entries[line].quantities))
        )
        return
    across = Counter(at for _, at in hits)
    positions = sorted(at for at, count in across.items() if count > 1 or len(lines) < 3)
    if len(lines) < 3 and abs(step[1]) == 1:
        hits = [*hits, *_along_lines(text, hits, step[1])]
    words = max(text.entries[line].statement.words for line in lines)
    longest = max(len(text.entries[line].quantities) for line in lines)

    def is_alike(line: int) -> bool:
        entry = text.entries[line] if 0 <= line < len(text.entries) else None
        return bool(
            entry and entry.statement.words <= words and 2 <= len(entry.quantities) <= longest
        )

    members = set(lines)
    for line in lines:
        for direction in (1, -1):
            other = line + direction
            while other not in members and is_alike(other):
                members.add(other)
                other += direction
    cells = {
        (line, at)
        for line in members
        for at in positions
        if at < len(text.entries[line].quantities)
    }
    yield from sorted(cells | set(hits))


def _along_lines(text: Text, hits: list[Cell], side: int) -> Iterator[Cell]:
    """Pairs may follow each other in a sentence, each with the same units."""

    def units(line: int, at: int) -> list[str]:
        numbers = text.entries[line].quantities
        return [numbers[each].unit for each in (at, at + side) if 0 <= each < len(numbers)]

    for line, first in dict(hits).items():
        for stride in (2, -2):
            at = first + stride
            while units(line, at) == units(line, first):
                yield line, at
                at += stride


def _with_alternate_lines(text: Text, lines: list[int], down: int) -> list[int]:
    """Text copied from a table may have each cell on a line of its own."""

    def is_cell(line: int) -> bool:
        entry = text.entries[line] if 0 <= line < len(text.entries) else None
        return bool(entry and len(entry.quantities) == 1 and not entry.statement.words)

    found = set(lines)
    for line in filter(is_cell, lines if abs(down) == 1 else ()):
        for stride in (2, -2):
            other = line + stride
            while other not in found and is_cell(other) and is_cell(other + down):
                found.add(other)
                other += stride
    return sorted(found)
