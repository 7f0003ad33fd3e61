"""A pattern from a file. The content tells the format, whatever the file is called."""

import hashlib
import os
from collections.abc import Sequence
from pathlib import Path

from maskengine.errors import InputError
from maskengine.patterns import grasp, msi, nsma, text, workbook
from maskengine.patterns.columns import Column, cuts_of
from maskengine.patterns.model import Pattern, Reading
from maskengine.patterns.prepare import Options, listed, prepare
from maskengine.text.decoding import read_bytes, read_text

MAX_BYTES = 100_000_000
_HEAD_CHARACTERS = 50_000


def read_pattern(
    path: str | os.PathLike[str],
    *,
    unit: str | None = None,
    peak_gain: float | str | None = None,
    boresight: float | str | None = None,
    cuts: str | Sequence[str] = (),
    cross: str | Sequence[str] = (),
    angle_column: Column | None = None,
    level_columns: Column | Sequence[Column] = (),
    sheet: str | None = None,
) -> Pattern:
    """Read a CSV, TSV, text, xlsx, MSI Planet, NSMA or GRASP file.

    The options say what the file does not: the `unit` of its levels, the `peak_gain` of a relative
    pattern, the angle of the main beam (`boresight`), which `cuts` to keep, which are
    `cross`-polar, and where a table has its data. A column is its heading or its number from 1.
    """
    data = read_bytes(Path(path), MAX_BYTES)
    reading = _read(data, Path(path), angle_column, listed(level_columns), sheet)
    options = Options(unit, peak_gain, boresight, listed(cuts), listed(cross))
    return prepare(reading, str(path), hashlib.sha256(data).hexdigest(), options)


def _read(
    data: bytes, path: Path, angle: Column | None, levels: list[Column], sheet: str | None
) -> Reading:
    file = str(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{file}: this is an old or encrypted workbook; save it as xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        return _read_workbook(data, file, angle, levels, sheet)
    if sheet is not None:
        raise InputError(f"{file}: this is no workbook, so it has no sheets; leave out --sheet")
    content = read_text(path, MAX_BYTES, fallback="cp1252")
    for form in (nsma, msi, grasp):
        if form.recognises(content[:_HEAD_CHARACTERS]):
            reading: Reading = form.read(content, file)
            if angle is not None or levels:
                raise InputError(f"{file}: {reading.format} has no columns to name; use --cut")
            return reading
    table, description = text.read(content, file)
    return Reading(description, *cuts_of(table, angle, levels))


def _read_workbook(
    data: bytes, file: str, angle: Column | None, levels: list[Column], sheet: str | None
) -> Reading:
    tables, notes = workbook.read(data, file, sheet)
    cuts = []
    for title, table in tables.items():
        try:
            found, remarks = cuts_of(table, angle, levels, title)
        except InputError as error:
            hint = ", or choose another sheet with --sheet" if len(tables) > 1 else ""
            raise InputError(f"{error}{hint}") from None
        cuts += found
        notes += remarks
    return Reading("xlsx workbook", cuts, notes)
