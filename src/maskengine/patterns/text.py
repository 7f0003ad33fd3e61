"""Tables in text files: CSV, TSV and columns separated by spaces."""

import io
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import count, islice
from typing import Any

import numpy as np

from maskengine.errors import InputError, quote
from maskengine.patterns import headings as headers
from maskengine.patterns.model import Floats
from maskengine.patterns.table import (
    HEAD_ROWS,
    MAX_COLUMNS,
    Layout,
    Row,
    Table,
    check_size,
    find_layout,
    first_steady,
    from_rows,
    numeric_places,
)
from maskengine.tables.delimited import split_rows
from maskengine.text.numbers import MINUS_SIGNS

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
# A spreadsheet's #N/A or #DIV/0! is a bad cell, and must not pass for a comment.
_COMMENT = re.compile(r"[ \t]*(?:#(?![A-Z/0]+[!?]|N/A|NV|#*[,;\t])|%|!|//)+")
_HEAD_CHARACTERS = 2_000_000
_BLOCK_LINES = 500


def read(text: str, file: str) -> tuple[Table, str]:
    """The table, and its format in words."""
    head = list(islice(_lines(text[:_HEAD_CHARACTERS]), HEAD_ROWS))
    plain = [(line, content) for line, content in head if not _COMMENT.match(content)]
    remarks = [
        (n, content[mark.end() :]) for n, content in head if (mark := _COMMENT.match(content))
    ]
    splits = {separator: _split(plain, separator) for separator in _SEPARATORS}
    separator = max(splits, key=lambda each: _score(splits[each]))
    rows, comments = splits[separator], _split(remarks, separator)
    if separator == " " and (steady := first_steady(rows)) is not None:
        width = len(rows[steady][1])
        rows[:steady] = [(n, _headings(content, width)) for n, content in plain[:steady]]
        comments = [(n, _headings(content, width)) for n, content in remarks]
    layout = find_layout(rows, comments)
    if layout is None:
        seen = f"line {head[-1][0]} is {quote(head[-1][1])}" if head else "the file is empty"
        raise InputError(
            f"{file}: no table of angles and levels starts in the first {HEAD_ROWS} rows ({seen}); "
            "give two or more rows such as -5.8,11.5 under the headings Angle (deg),Gain (dBi)"
        )
    body = text.split("\n", layout.first_line - 1)[-1]
    sample = dict(rows)[layout.first_line]
    table = _read_quickly(body, separator, layout, sample, file)
    table = table or _read_quickly(_tidied(body, separator), separator, layout, sample, file)
    table = table or _read_carefully(body, separator, layout, file)
    return table, f"text separated by {_SEPARATORS[separator]}"


def _lines(text: str, first: int = 1) -> Iterator[tuple[int, str]]:
    for line, content in enumerate(io.StringIO(text), start=first):
        if content.strip():
            yield line, content.rstrip("\n")


def _split(lines: Sequence[tuple[int, str]], separator: str) -> list[Row]:
    """Each line by itself, so that a quotation mark in a title cannot swallow the data."""
    rows = []
    for line, content in lines:
        if separator == " ":
            cells = content.split()
        else:
            cells = [cell.strip() for cell in _quoted_cells(content, separator)]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append((line, cells))
    return rows


def _quoted_cells(content: str, separator: str) -> list[str]:
    if '"' in content:
        try:
            return next(split_rows(content, separator, ""))[1]
        except (InputError, StopIteration):
            pass
    return content.split(separator)


def _score(rows: list[Row]) -> tuple[int, int]:
    """How many rows have numbers in the same places, and then how little text they hold."""
    places = [numeric_places(cells[: MAX_COLUMNS + 1]) for _, cells in rows]
    counts = Counter(each for each in places if len(each) >= 2)
    if not counts:
        return 0, 0
    usual, times = counts.most_common(1)[0]
    return times, len(usual) - len(rows[places.index(usual)][1])


def _headings(content: str, width: int) -> list[str]:
    """Headings over columns that spaces separate. They may hold spaces themselves."""
    joined: list[str] = []
    for word in re.findall(r'"[^"]*"|\([^)]*\)|\[[^\]]*\]|\S+', content):
        if joined and (word[0] in "([" or headers.is_unit(word)) and not word[0].isdigit():
            joined[-1] += f" {word}"
        else:
            joined.append(word.strip('"'))
    ways = (re.split(r"\s{2,}|\t", content.strip()), joined, content.split())
    fitting = next((way for way in ways if len(way) == width), None)
    return fitting or (content.split() if numeric_places(content.split()[:1]) else [content])


def _rows(body: str, separator: str, first_line: int) -> Iterator[Row]:
    for line, content in _lines(body, first_line):
        if not _COMMENT.match(content):
            yield from _split([(line, content.rstrip("\x1a"))], separator)


def _read_carefully(body: str, separator: str, layout: Layout, file: str) -> Table:
    """The cells as text, with the line of each row, so that a bad one can be named."""
    width, source = len(layout.headings), io.StringIO(body)
    columns: list[list[str]] = [[] for _ in range(width)]
    lines: list[int] = []
    for first in count(layout.first_line, _BLOCK_LINES):
        if not (block := list(islice(source, _BLOCK_LINES))):
            break
        cells: Sequence[Any] = _plain_columns(block, separator, width)
        if cells:
            lines += range(first, first + len(block))
        else:
            part = from_rows(file, layout, _rows("".join(block), separator, first))
            cells = part.columns
            lines += part.lines
        check_size(file, len(lines), width)
        for column, more in zip(columns, cells, strict=True):
            column += more
    return Table(file, layout.headings, list(columns), lines, layout.titles)


def _plain_columns(lines: list[str], separator: str, width: int) -> list[list[str]]:
    """The columns of full rows with no quotes and no comments. Otherwise none."""
    joined = "".join(lines)
    rows = [line.split(None if separator == " " else separator) for line in lines]
    if any(mark in joined for mark in '"#%!/\x1a') or set(map(len, rows)) != {width}:
        return []
    columns = [list(map(str.strip, column)) for column in zip(*rows, strict=True)]
    return columns if any(map(all, columns)) else []


def _tidied(body: str, separator: str) -> str:
    """The rows without comments, empty rows and the empty cells that end them."""
    filler = f" \t{separator}"
    kept = (line.rstrip(filler) for line in body.split("\n"))
    return "\n".join(x for x in kept if x and not (x[0] in "#%!/ \t" and _COMMENT.match(x)))


def _read_quickly(
    body: str, separator: str, layout: Layout, sample: list[str], file: str
) -> Table | None:
    """The table by NumPy's reader. None when any row is odd: the careful reader then says how."""
    width, numeric = len(layout.headings), numeric_places(sample)
    judged = [
        index
        for index, heading in enumerate(layout.headings)
        if width == 2 or headers.is_level(heading) or headers.is_angle(heading)
    ]
    if width > MAX_COLUMNS or not set(judged) <= set(numeric):
        return None
    if not body.isascii():
        for sign in MINUS_SIGNS:
            body = body.replace(sign, "-")
    if separator != ",":
        body = body.replace(",", ".")
    labels: dict[str, int] = {}

    def code(cell: str) -> int:
        return labels.setdefault(cell.strip(), len(labels))

    converters: dict[int | str, Callable[[str], float]] = {
        index: code for index in range(width) if index not in numeric
    }
    if 0 in converters and re.search(f"^{_COMMENT.pattern}", body, re.M):
        return None
    try:
        values = np.loadtxt(
            io.BytesIO(body.rstrip(f"\n \t{separator}").encode()),
            delimiter=None if separator == " " else separator,
            comments=None,
            quotechar='"',
            converters=converters,
            encoding="utf-8",
            ndmin=2,
        )
    except (ValueError, IndexError):
        return None
    if values.shape[1] != width or not np.isfinite(values).all():
        return None
    if any(np.abs(values[:, index]).max() > 360 for index in judged):
        return None
    names = np.array(list(labels), dtype=object)
    columns: list[Floats | Sequence[str]] = [
        names[column.astype(int)].tolist() if index in converters else column
        for index, column in enumerate(values.T)
    ]
    return Table(file, layout.headings, columns, (), layout.titles)
