"""Tables in xlsx workbooks."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

from maskengine.errors import InputError, quote, suggest
from maskengine.patterns.table import HEAD_ROWS, Row, Table, find_layout, from_rows

MAX_UNPACKED_BYTES = 400_000_000


def read(data: bytes, file: str, sheet: str | None) -> tuple[dict[str, Table], list[str]]:
    """The table of each sheet that has one, and notes on the other sheets."""
    from openpyxl import load_workbook

    try:
        unpacked = sum(each.file_size for each in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked > MAX_UNPACKED_BYTES:
            limit = f"{MAX_UNPACKED_BYTES / 1e6:g} MB"
            raise InputError(
                f"{file}: it unpacks to more than the limit of {limit}; save it as CSV"
            )
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions, on which no value depends.
            warnings.simplefilter("ignore")
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return _tables(book.worksheets, file, sheet)
    except InputError:
        raise
    except Exception as error:
        # A damaged archive can fail with any error of the zip, XML and openpyxl readers.
        raise InputError(
            f"{file}: this is no readable xlsx workbook ({quote(error)}); save it as xlsx or CSV"
        ) from None


def _tables(sheets: list[Any], file: str, wanted: str | None) -> tuple[dict[str, Table], list[str]]:
    chosen = [each for each in sheets if not wanted or each.title.casefold() == wanted.casefold()]
    if wanted and not chosen:
        hint = suggest(wanted, [each.title for each in sheets], "sheets")
        raise InputError(f"{file}: there is no sheet {quote(wanted)}; {hint}")
    tables, notes = {}, []
    for sheet in chosen:
        rows = _rows(sheet)
        head = list(islice(rows, HEAD_ROWS))
        if layout := find_layout(head):
            tables[sheet.title] = from_rows(f"{file}[{sheet.title}]", layout, chain(head, rows))
        elif head:
            notes.append(f"the sheet {quote(sheet.title)} holds no table of numbers")
    if not tables:
        raise InputError(
            f"{file}: no sheet holds a table of angles and levels; if the cells are formulas, "
            "open and save the workbook, so that their values are stored"
        )
    return tables, notes


def _rows(sheet: Any) -> Iterator[Row]:
    # Some programs record too small a size for the sheet, which would hide its last rows.
    sheet.reset_dimensions()
    for line, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        cells = ["" if value is None else " ".join(str(value).split()) for value in values]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield line, cells
