"""Tables of results as CSV or xlsx. Text stays text, and NaN is an empty cell."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, BinaryIO

from maskengine.errors import InputError
from maskengine.text.output import atomic_path, inert_cell

Rows = Iterable[Sequence[Any]]

MAX_SHEET_ROWS = 1_048_576
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_csv(path: Path, rows: Rows, inputs: Iterable[str | Path] = ()) -> None:
    with atomic_path(path, inputs) as scratch, open(scratch, "wb") as stream:
        _csv_to(stream, rows)


def csv_bytes(rows: Rows) -> bytes:
    """What `write_csv` would write."""
    stream = io.BytesIO()
    _csv_to(stream, rows)
    return stream.getvalue()


def _csv_to(stream: BinaryIO, rows: Rows) -> None:
    def cell(value: Any) -> Any:
        return inert_cell(value) if isinstance(value, str) else "" if value != value else value

    text = io.TextIOWrapper(stream, encoding="utf-8", errors="replace", newline="")
    csv.writer(text, lineterminator="\n").writerows(map(cell, row) for row in rows)
    text.detach()


def workbook_bytes(sheets: Mapping[str, Rows]) -> bytes:
    """An xlsx file with each sheet under its name, which is changed as far as a workbook needs."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    def cell(sheet: Any, value: Any) -> Any:
        if isinstance(value, float) and not math.isfinite(value):
            value = None if value != value else str(value)
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, _NOT_IN_XML.sub(" ", value))
        text.data_type = "s"
        return text

    book = Workbook(write_only=True)
    for name, rows in sheets.items():
        title = re.sub(r"[\[\]:*?/\\']", "-", _NOT_IN_XML.sub(" ", name))[:28] or "Sheet"
        sheet = book.create_sheet(title)
        for count, row in enumerate(rows, start=1):
            if count > MAX_SHEET_ROWS:
                for started in book.worksheets:
                    started.close()
                raise InputError(f"a sheet holds {MAX_SHEET_ROWS} rows", hint="write CSV")
            sheet.append([cell(sheet, value) for value in row])
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
