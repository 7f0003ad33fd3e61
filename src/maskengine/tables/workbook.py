"""The rows of the sheets of an xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from maskengine.errors import InputError, MaskEngineError, quote
from maskengine.tables.cells import StoredNumber, TableRow, sign_in_cells, trimmed
from maskengine.tables.write import MAX_SHEET_ROWS

MAX_UNPACKED_BYTES = 400_000_000

_CALCULATE = "open the workbook in a spreadsheet and save it, so that the values are stored"
_OLD_OR_ENCRYPTED = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", _OLD_OR_ENCRYPTED))


@contextmanager
def open_workbook(data: bytes, file: str) -> Iterator[dict[str, Iterator[TableRow]]]:
    """The rows of each sheet, by its title. They are read on demand, so only inside the block."""
    from openpyxl import load_workbook

    hint = "save it as xlsx or CSV"
    if data.startswith(_OLD_OR_ENCRYPTED):
        raise InputError(f"{file}: this is an old or encrypted workbook", hint=hint)
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            problem = f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB"
            raise InputError(f"{file}: {problem}", hint="save it as CSV")
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions, on which no value depends.
            warnings.simplefilter("ignore")
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            is_stale = _awaits_calculation(archive)
            yield {x.title: _rows(x, f"{file}[{x.title}]", is_stale) for x in book.worksheets}
    except MaskEngineError:
        raise
    except Exception as error:
        # A damaged archive can fail with any error of the zip, XML and openpyxl readers.
        problem = f"this is no readable xlsx workbook ({quote(error)})"
        raise InputError(f"{file}: {problem}", hint=hint) from None


def _awaits_calculation(archive: zipfile.ZipFile) -> bool:
    """Whether the workbook's writer left its formulas for a spreadsheet to work out."""
    part = "xl/workbook.xml"
    settings = archive.read(part) if part in archive.namelist() else b""
    return re.search(rb'fullCalcOnLoad="(1|true)"', settings) is not None


def _rows(sheet: Any, place: str, is_stale: bool) -> Iterator[TableRow]:
    """Every row that the sheet stores.

    openpyxl's own rows would hide those out of order or beyond the recorded size, and give a
    formula with no stored value as an empty cell. So this takes them from its parser.
    """
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    results: list[tuple[str, object]] = []

    class Parser(WorkSheetParser):
        def parse_cell(self, element: Any) -> Any:
            cell = super().parse_cell(element)
            if element.find(FORMULA_TAG) is not None:
                where = f"{place}:{cell['row']}: column {cell['column']}"
                # A formula that gives empty text has the type str.
                if cell["value"] is None and element.get("t") != "str":
                    raise InputError(f"{where} is a formula with no stored value", hint=_CALCULATE)
                results.append((where, cell["value"]))
            return cell

    book, last = sheet.parent, 0
    with sheet._get_source() as source:
        dates = {"date_formats": book._date_formats, "epoch": book.epoch}
        for line, stored in Parser(source, sheet._shared_strings, data_only=True, **dates).parse():
            if not last < line <= MAX_SHEET_ROWS:
                problem = f"the row number {line} is out of order, or beyond the last of a sheet"
                raise InputError(f"{place}: {problem}", hint="open the workbook and save it again")
            last = line
            texts = {x["column"]: _text(x["value"]) for x in stored if x["value"] is not None}
            if cells := trimmed([texts.get(n + 1, "") for n in range(max(texts, default=0))]):
                yield TableRow(line, cells, sign_in_cells(cells))
    # XlsxWriter and others store 0 for every formula.
    if is_stale and results and all(value == 0 for _, value in results):
        raise InputError(f"{results[0][0]} is a formula that was never worked out", hint=_CALCULATE)


def _text(value: object) -> str:
    if isinstance(value, float):
        return StoredNumber(value)
    return "" if value is None else " ".join(str(value).split())
