"""A pattern from a table in a text file, or from the tables of a workbook."""

import re
from dataclasses import replace
from itertools import chain, islice

from maskengine.errors import InputError, quote, suggest
from maskengine.patterns import headings, labels
from maskengine.patterns.model import RawCut, RawPattern
from maskengine.patterns.table.cuts import cuts_of
from maskengine.patterns.table.roles import Column
from maskengine.patterns.table.shape import find_head
from maskengine.tables.cells import numeric_places
from maskengine.tables.columns import columns_of_rows, columns_of_text
from maskengine.tables.delimited import DELIMITERS, HEAD_ROWS, find_table
from maskengine.tables.workbook import open_workbook

_COMMENT = re.compile(r"\n(?:[#%!]|//)(.{0,1000})")
_WORD = re.compile(r"[^\W\d_]{2}")
# Of the comments among the rows, so many are read from the start, and as many from the end.
_REMARKS = 100


def read_text(text: str, file: str, angle: Column | None, levels: list[Column]) -> RawPattern:
    table = find_table(text, file)
    head = table.head()
    if not (found := find_head(head, file, table)):
        seen = "the file is empty"
        if head:
            seen = f"line {head[-1].line} is {quote(table.delimiter.join(head[-1].cells))}"
        raise InputError(
            f"{file}: no table of angles and levels starts in the first {HEAD_ROWS} rows ({seen})",
            hint="give two or more rows such as -5.8,11.5 under the headings "
            "Angle (deg),Gain (dBi)",
        )
    shape = found.shape
    needed = [
        index
        for index, name in enumerate(shape.headings)
        if len(shape.headings) == 2 or headings.is_level(name) or headings.is_angle(name)
    ]
    columns = columns_of_text(table, shape, needed, 360)
    comments = _COMMENT.findall(table.text_from(shape.first_line)) if columns.comments else []
    remarks = [comment for comment in dict.fromkeys(comments) if _WORD.search(comment)]
    remarks[_REMARKS:-_REMARKS] = []
    raw = cuts_of(columns, "\n".join([found.titles, *remarks]), angle, levels)
    return replace(raw, format=f"text separated by {DELIMITERS[table.delimiter]}")


def read_workbook(
    data: bytes, file: str, angle: Column | None, levels: list[Column], sheet: str | None
) -> RawPattern:
    tables, notes, cautions = {}, list[str](), list[str]()
    with open_workbook(data, file) as sheets:
        chosen = [title for title in sheets if not sheet or title.casefold() == sheet.casefold()]
        if sheet and not chosen:
            hint = suggest(sheet, sheets, "sheets")
            raise InputError(f"{file}: there is no sheet {quote(sheet)}", hint=hint)
        for title in chosen:
            head = list(islice(sheets[title], HEAD_ROWS))
            if found := find_head(head, f"{file}[{title}]"):
                rows = chain(head, sheets[title])
                tables[title] = columns_of_rows(f"{file}[{title}]", found.shape, rows), found.titles
            elif head:
                numbers = sum(len(numeric_places(row.cells)) for row in head)
                is_large = numbers > HEAD_ROWS / 10 or len(head) == HEAD_ROWS
                remark = f"not used: the sheet {quote(title)}, in which no table was found"
                (cautions if is_large else notes).append(remark)
        if left := [quote(title) for title in sheets if title not in chosen]:
            notes.append(f"sheets left out on request: {', '.join(left)}")
    if not tables:
        raise InputError(
            f"{file}: no sheet holds a table of angles and levels",
            hint="give two or more rows under the headings Angle (deg) and Gain (dBi)",
        )
    cuts: list[RawCut] = []
    for title, (columns, titles) in tables.items():
        try:
            raw = cuts_of(columns, titles, angle, levels, labels.printable(title))
        except InputError as error:
            other = ", or choose another sheet with --sheet" if len(tables) > 1 else ""
            hint = (error.hint + other).removeprefix(", or ")
            options = [*error.options, "sheet"] if other else error.options
            raise InputError(error.problem, hint=hint, options=options) from None
        cuts += raw.cuts
        notes += raw.notes
        cautions += raw.cautions
    return RawPattern("xlsx workbook", cuts, notes, cautions)
