"""Where a table's data starts, and which of the rows above it are its headings."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from maskengine.errors import InputError
from maskengine.patterns import headings, labels, quantities
from maskengine.tables.cells import TableRow, are_units, numeric_places
from maskengine.tables.columns import TableShape
from maskengine.tables.delimited import TextTable

MAX_HEADING = 500


@dataclass(frozen=True)
class Head:
    """A table's shape, and the rows above its headings, as lines with tabs between their cells."""

    shape: TableShape
    titles: str


def _first_steady(rows: Sequence[TableRow]) -> TableRow | None:
    """The first of several rows that have numbers in the same two or more places."""
    places = [numeric_places(row.cells) for row in rows]
    for run in (5, 2):
        for index in range(len(rows) - run + 1):
            if len(places[index]) >= 2 and len(set(places[index : index + run])) == 1:
                return rows[index]
    return None


def find_head(head: list[TableRow], place: str, table: TextTable | None = None) -> Head | None:
    """A table's shape and its titles, from its first rows.

    Every row below the headings counts as data, so a bad cell there cannot pass for a title.
    """
    if not (steady := _first_steady([row for row in head if not row.sign])):
        return None
    places, width = numeric_places(steady.cells), len(steady.cells)
    unheaded = TableShape([""] * width, steady.line, places)
    above = [row for row in head if row.line < steady.line]
    plain_lines = {row.line for row in above if unheaded.is_data(row)}
    above = table.headings(above, width) if table else [row.uncommented for row in above]
    if table and table.delimiter == " ":
        # Words that do not make a heading for each column are a title.
        for row in above:
            if len(row.cells) != width and not numeric_places(row.cells[:1]):
                row.cells[:] = [" ".join(row.cells)]

    def names_angle(cells: list[str]) -> bool:
        over_numbers = (cells[index] for index in places if index < len(cells))
        return len(cells) >= 2 and any(map(headings.is_angle, over_numbers))

    def is_text(cells: list[str]) -> bool:
        return not set(numeric_places(cells)) & set(places)

    def is_filler(cells: list[str]) -> bool:
        return are_units([cell for cell in cells if cell.strip("-=_")])

    def is_subheading(row: TableRow, upper: TableRow) -> bool:
        """Whether a row goes on with the headings above it, and so has nothing over the angles."""
        angles = [n for n, cell in enumerate(upper.cells) if headings.is_angle(cell)][:1]
        under = [cell for n in angles for cell in row.cells[n : n + 1]]
        is_next = row.line == upper.line + 1 and names_angle(upper.cells) and is_text(row.cells)
        return is_next and are_units(under) and not is_filler(row.cells) and len(row.cells) > 1

    full = [row for row in above if not is_filler(row.cells)]
    found = [row for row in full if names_angle(row.cells)]
    found = found or [row for row in full if len(row.cells) > places[1] and is_text(row.cells)]
    found = found or [row for row in above if len(row.cells) > places[1] and is_filler(row.cells)]
    names, data, at = unheaded.headings, list[int](), len(above)
    if found:
        at = above.index(found[-1])
        if at and is_subheading(above[at], above[at - 1]):
            at -= 1
        names = _under_spanning(above[at - 1].cells if at else [], list(above[at].cells))
        rest = above[at + 1 :]
        if rest and is_subheading(rest[0], above[at]):
            names = _over_and_under(names, rest.pop(0).cells)
        _check_titles([row for row in above[:at] if row.line in plain_lines], places, place)
        # Numbers beyond the last heading are left to be refused: they may be halves of decimals.
        names += [""] * (width - len(names) if places[-1] < len(names) else 0)
        for row in rest:
            if is_filler(row.cells) and not data:
                for index, unit in enumerate(row.cells[: len(names)]):
                    if unit.strip("-=_"):
                        names[index] += f" {unit}" if unit[0] in "([" else f" ({unit})"
            elif row.line in plain_lines:
                data.append(row.line)
    else:
        for row in (row for row in above if row.line in plain_lines):
            data = [] if is_text(row.cells) else [*data, row.line]
    if any(len(name) > MAX_HEADING for name in names):
        problem = f"a heading is longer than the limit of {MAX_HEADING} characters"
        raise InputError(f"{place}:{above[at].line}: {problem}", hint="shorten it")
    first_line = min(data, default=steady.line)
    titles = [row for row in above[:at] if row.line < first_line]
    titles += [row for row in above[at + 1 :] if row.line not in plain_lines]
    text = "\n".join("\t".join(row.cells) for row in titles)
    return Head(TableShape(list(map(labels.printable, names)), first_line, places), text)


def _check_titles(rows: list[TableRow], places: tuple[int, ...], place: str) -> None:
    """Refuse what looks like a row of data among the titles: it would not be judged."""
    is_headed = False
    for row in rows:
        numbers = numeric_places(row.cells)
        if set(places) <= set(numbers) and (is_headed or numbers == row.filled):
            raise InputError(
                f"{place}:{row.line}: this row of numbers is above the table's headings",
                hint="keep one table with its headings at the top, or start the line with #",
            )
        is_headed = is_headed or (not numbers and any(map(headings.is_angle, row.cells[:50])))


def _over_and_under(upper: list[str], lower: list[str]) -> list[str]:
    """Two rows of headings as one. An upper cell spans the empty ones to its right."""
    joined, spanning = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        spanning = above or (spanning if below else "")
        joined.append(f"{spanning} {below}".strip())
    return joined


def _under_spanning(upper: list[str], names: list[str]) -> list[str]:
    """Headings, each after the cell above it that tells it apart or gives its unit."""
    levels = [heading for heading in names if headings.is_level(heading)]
    first = next((n for n, name in enumerate(names) if headings.is_angle(name)), 0)
    over_levels = [cell for cell in upper if cell] if not "".join(upper[: first + 1]) else []
    tells = any(
        quantities.level_unit(cell) or labels.polarization(cell) or labels.frequency_hz(cell)
        for cell in over_levels
    )
    if len(set(levels)) == len(levels) and not tells:
        return names
    joined, spanning = [], ""
    for index, heading in enumerate(names):
        spanning = (upper[index] if index < len(upper) else "") or spanning
        is_under = heading in levels or (tells and heading and index > first)
        is_own = headings.is_other(heading) or (headings.is_angle(heading) and "(" in heading)
        joined.append(f"{spanning} {heading}".strip() if is_under and not is_own else heading)
    return joined
