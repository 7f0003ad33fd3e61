"""The cells under `columns`, each against the one cell that is printed in its row and column."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from maskengine.analysis.formula_samples import same
from maskengine.audit.source.figures import Figure
from maskengine.audit.source.items import Case, Item
from maskengine.audit.source.results import Verdict, mismatch
from maskengine.audit.source.search import Search, declared
from maskengine.audit.source.symbols import is_attenuation
from maskengine.audit.source.trees import literal
from maskengine.expression.tree import Number
from maskengine.rulefile import tree


@dataclass(frozen=True)
class _Line:
    """A printed row. `labels` are its figures, with those of the cells that span it from above."""

    at: int
    words: tuple[str, ...]
    cells: tuple[tuple[Figure, ...], ...]
    labels: tuple[Figure, ...]


def judge_cells(search: Search, items: Sequence[Item]) -> dict[Item, Verdict]:
    """A verdict on the value of each cell whose row is printed. `items` are cells of one grid."""
    grid = [list(row) for _, row in groupby(items, lambda item: id(item.part))]
    lines = list(_lines(search, sorted(search.text.at(items[0].ref) or search.text.everywhere)))
    found = [(row, [x for x in lines if _is_headed(search, row[0].cases[-2], x)]) for row in grid]
    # Rows end alike even where their first cells are spanned, so columns count from the end.
    votes = Counter(
        after
        for row, candidates in found
        for line in candidates
        for after in range(len(line.cells))
        for item in row
        if _agrees(search, item, line, after)
    )
    if not votes or 2 * (best := votes.most_common(1)[0])[1] < len(items):
        return {}
    verdicts: dict[Item, Verdict] = {}
    for row, candidates in found:
        if candidates:
            line = max(candidates, key=lambda x: sum(_agrees(search, i, x, best[0]) for i in row))
            verdicts |= {item: _verdict(search, item, line, best[0]) for item in row}
    return verdicts


def _lines(search: Search, numbers: Sequence[int]) -> Iterator[_Line]:
    above: tuple[tuple[Figure, ...], ...] = ()
    for at in numbers:
        text = search.text.lines[at]
        if "\t" not in text:
            continue
        # Several tabs may part two cells, and only one that opens a line is an empty cell.
        parts = list(re.finditer(r"^(?=\t)|[^\t]+", text))
        words, figures = tuple(part[0].strip() for part in parts), search.text.figures[at]
        cells = tuple(tuple(f for f in figures if x.start() <= f.start < x.end()) for x in parts)
        spanned = max(len(above) - len(cells), 0)
        blank = next((column for column, word in enumerate(words) if word), 0)
        above = (*above[: spanned + blank], *cells[blank:])
        yield _Line(at, words, cells, tuple(figure for cell in above for figure in cell))


def _is_headed(search: Search, case: Case, line: _Line) -> bool:
    """Whether the line has each number of a row's condition, and any choice that is a cell."""
    bounds = [link.bound for link in case.links if link.bound]
    has_numbers = all(
        any(
            f.equals(number, search.samples.unit(name)) or same(f.value, number)
            for f in line.labels
        )
        for name, number, _ in bounds
    )
    words = {word.split()[0].lower() for word in line.words if word}
    choices = [choice.lower() for choice in re.findall(r"== *'([^']+)'", case.label)]
    return bool(bounds or choices) and has_numbers and words.issuperset(choices)


def _printed(item: Item, line: _Line, after: int) -> Figure | None:
    """The figure in the item's column, given how many printed columns follow the file's last."""
    assert isinstance(item.part, tree.Segments)
    column = next(at for at, row in enumerate(item.part.rows) if row.place == item.place)
    at = len(line.cells) - after - len(item.part.rows) + column
    return next(iter(line.cells[at]), None) if at >= 0 else None


def _agrees(search: Search, item: Item, line: _Line, after: int) -> bool:
    figure, ours = _printed(item, line, after), literal(item.formula)
    if figure is None or ours is None:
        return False
    return (
        figure.equals(ours, item.unit)
        or same(figure.value, ours)
        or (same(figure.value, -ours) and ours < 0 and is_attenuation(search.text, [line.at]))
    )


def _verdict(search: Search, item: Item, line: _Line, after: int) -> Verdict:
    if _agrees(search, item, line, after):
        return Verdict("matched", "numbers", lines=(line.at,))
    ours, figure = literal(item.formula), _printed(item, line, after)
    assert ours is not None
    theirs = [figure.value] if figure else []
    said = f"{figure.value:.12g}" if figure else "no number"
    reason = f"the file has {ours:.12g} where the source has {said} in this row and column"
    other = mismatch(reason, lines=(line.at,))
    return declared(search.departures.formula(Number(ours), theirs, item.unit), other)
