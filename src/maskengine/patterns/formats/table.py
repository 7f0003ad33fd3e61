"""Patterns as tables, in text files and workbooks: where their headings and their data are."""

from collections.abc import Sequence
from itertools import chain, islice

from maskengine.errors import InputError, quote, suggest
from maskengine.patterns.columns import Column, cuts_of
from maskengine.patterns.headings import is_angle, is_level
from maskengine.patterns.model import RawPattern
from maskengine.tables.cells import TableRow, is_unit, numeric_places
from maskengine.tables.columns import TableShape, columns_of_rows, columns_of_text
from maskengine.tables.delimited import DELIMITERS, HEAD_ROWS, TextTable, find_table
from maskengine.tables.workbook import open_workbook


def read(text: str, file: str, angle: Column | None, levels: list[Column]) -> RawPattern:
    table = find_table(text, file)
    head = table.head()
    if not (found := _find_shape(head, table)):
        seen = "the file is empty"
        if head:
            seen = f"line {head[-1].line} is {quote(table.delimiter.join(head[-1].cells))}"
        raise InputError(
            f"{file}: no table of angles and levels starts in the first {HEAD_ROWS} rows ({seen})",
            hint="give two or more rows such as -5.8,11.5 under the headings "
            "Angle (deg),Gain (dBi)",
        )
    shape, titles = found
    headings = shape.headings
    needed = [n for n, h in enumerate(headings) if len(headings) == 2 or is_level(h) or is_angle(h)]
    cuts, notes = cuts_of(columns_of_text(table, shape, needed, 360), titles, angle, levels)
    return RawPattern(f"text separated by {DELIMITERS[table.delimiter]}", cuts, notes)


def read_workbook(
    data: bytes, file: str, angle: Column | None, levels: list[Column], sheet: str | None
) -> RawPattern:
    tables, cuts, notes = {}, [], []
    with open_workbook(data, file) as sheets:
        chosen = [title for title in sheets if not sheet or title.casefold() == sheet.casefold()]
        if sheet and not chosen:
            hint = suggest(sheet, sheets, "sheets")
            raise InputError(f"{file}: there is no sheet {quote(sheet)}", hint=hint)
        for title in chosen:
            head = list(islice(sheets[title], HEAD_ROWS))
            if found := _find_shape(head):
                rows = chain(head, sheets[title])
                tables[title] = columns_of_rows(f"{file}[{title}]", found[0], rows), found[1]
            elif head:
                notes.append(f"the sheet {quote(title)} holds no table of numbers")
    if not tables:
        raise InputError(
            f"{file}: no sheet holds a table of angles and levels",
            hint="if the cells are formulas, open and save the workbook, so that their values are "
            "stored",
        )
    for title, (columns, titles) in tables.items():
        try:
            more, remarks = cuts_of(columns, titles, angle, levels, title)
        except InputError as error:
            other = ", or choose another sheet with --sheet" if len(tables) > 1 else ""
            raise InputError(
                error.problem, hint=(error.hint + other).removeprefix(", or ")
            ) from None
        cuts += more
        notes += remarks
    return RawPattern("xlsx workbook", cuts, notes)


def _first_steady(rows: Sequence[TableRow]) -> TableRow | None:
    """The first of several rows that have numbers in the same two or more places."""
    places = [numeric_places(row.cells) for row in rows]
    for run in (5, 2):
        for index in range(len(rows) - run + 1):
            if len(places[index]) >= 2 and len(set(places[index : index + run])) == 1:
                return rows[index]
    return None


def _find_shape(
    head: list[TableRow], table: TextTable | None = None
) -> tuple[TableShape, str] | None:
    """A table's shape and all the text above it, from its first rows.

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
        return len(cells) >= 2 and any(is_angle(cells[i]) for i in places if i < len(cells))

    def is_text(cells: list[str]) -> bool:
        return not set(numeric_places(cells)) & set(places)

    def is_filler(cells: list[str]) -> bool:
        return is_text(cells) and all(is_unit(cell) or not cell.strip("-=_") for cell in cells)

    titles = " ".join(cell for row in above for cell in row.cells)
    full = [row for row in above if not is_filler(row.cells)]
    found = [row for row in full if names_angle(row.cells)]
    found = found or [row for row in full if len(row.cells) > places[1] and is_text(row.cells)]
    found = found or [row for row in above if len(row.cells) > places[1] and is_filler(row.cells)]
    headings, data = unheaded.headings, list[int]()
    if found:
        at = above.index(found[-1])
        headings = _under_spanning(above[at - 1].cells if at else [], list(above[at].cells))
        # Numbers beyond the last heading are left to be refused: they may be halves of decimals.
        headings += [""] * (width - len(headings) if places[-1] < len(headings) else 0)
        for row in above[at + 1 :]:
            if is_filler(row.cells) and not data:
                for index, unit in enumerate(row.cells[: len(headings)]):
                    if unit.strip("-=_"):
                        headings[index] += f" {unit}" if unit[0] in "([" else f" ({unit})"
            elif row.line in plain_lines:
                data.append(row.line)
    else:
        for row in (row for row in above if row.line in plain_lines):
            data = [] if is_text(row.cells) else [*data, row.line]
    return TableShape(headings, min(data, default=steady.line), places), titles


def _under_spanning(upper: list[str], headings: list[str]) -> list[str]:
    """Headings that repeat, each after the cell above that tells them apart."""
    levels = [heading for heading in headings if is_level(heading)]
    if len(set(levels)) == len(levels):
        return headings
    joined, spanning = [], ""
    for index, heading in enumerate(headings):
        spanning = (upper[index] if index < len(upper) else "") or spanning
        joined.append(f"{spanning} {heading}".strip() if heading in levels else heading)
    return joined
