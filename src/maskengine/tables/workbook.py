"""The rows of the sheets of an xlsx workbook."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from maskengine.errors import InputError, MaskEngineError, quote
from maskengine.tables.cells import StoredNumber, TableRow, sign_in_cells, trimmed

MAX_UNPACKED_BYTES = 400_000_000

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
        parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
        if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            problem = f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB"
            raise InputError(f"{file}: {problem}", hint="save it as CSV")
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions, on which no value depends.
            warnings.simplefilter("ignore")
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            yield {sheet.title: _rows(sheet) for sheet in book.worksheets}
    except MaskEngineError:
        raise
    except Exception as error:
        # A damaged archive can fail with any error of the zip, XML and openpyxl readers.
        problem = f"this is no readable xlsx workbook ({quote(error)})"
        raise InputError(f"{file}: {problem}", hint=hint) from None


def _rows(sheet: Any) -> Iterator[TableRow]:
    # Some programs record too small a size for the sheet, which would hide its last rows.
    sheet.reset_dimensions()
    for line, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        if cells := trimmed([_text(value) for value in values]):
            yield TableRow(line, cells, sign_in_cells(cells))


def _text(value: object) -> str:
    if isinstance(value, float):
        return StoredNumber(value)
    return "" if value is None else " ".join(str(value).split())
