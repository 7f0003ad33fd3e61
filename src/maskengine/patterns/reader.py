"""A pattern from a file or from arrays. A file's content tells its format, whatever its name."""

import hashlib
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from maskengine.errors import InputError, quote
from maskengine.patterns import labels
from maskengine.patterns.formats import (
    cst,
    cst_source,
    feko,
    grasp,
    grasp_grid,
    hfss,
    msi,
    nsma,
    nsma_older,
    s1717,
    unread,
)
from maskengine.patterns.model import FLOOR_DB, Floats, Pattern, RawCut, RawPattern
from maskengine.patterns.prepare import Boresight, Options, listed, prepare
from maskengine.patterns.table import reading as table
from maskengine.patterns.table.roles import Column
from maskengine.tables.workbook import is_workbook
from maskengine.text.decoding import decode, read_bytes

MAX_BYTES = 100_000_000

_FORMATS = (nsma, msi, feko, cst_source, cst, grasp_grid, grasp, hfss, s1717, nsma_older)
# These are tables too, and are read as such when the user names their columns.
_WITH_HEADINGS = (feko, cst)
_HEAD_CHARACTERS = 50_000


def read_pattern(
    path: str | os.PathLike[str],
    *,
    unit: str | None = None,
    peak_gain: float | str | None = None,
    boresight: Boresight | None = None,
    cuts: str | Sequence[str] = (),
    cross: str | Sequence[str] = (),
    angle_column: Column | None = None,
    level_columns: Column | Sequence[Column] = (),
    sheet: str | None = None,
) -> Pattern:
    """Read a table, a workbook, or an MSI, NSMA, S.1717, GRASP, CST, FEKO or HFSS file.

    The options say what the file does not: the `unit` of its levels, the `peak_gain` of a relative
    pattern, the angle of the main beam (`boresight`, one angle or angles by cut), which `cuts` to
    keep, which are `cross`-polar, and where a table has its data. A column is its heading or its
    number from 1.
    """
    raw, sha256 = read_raw(path, angle_column, level_columns, sheet)
    options = Options(unit, peak_gain, boresight, listed(cuts), listed(cross))
    return prepare(raw, str(path), sha256, options)


def read_raw(
    path: str | os.PathLike[str],
    angle_column: Column | None = None,
    level_columns: Column | Sequence[Column] = (),
    sheet: str | None = None,
) -> tuple[RawPattern, str]:
    """A file's cuts as it gives them, and its SHA-256."""
    data = read_bytes(Path(path), MAX_BYTES)
    raw = _read(data, str(Path(path)), angle_column, listed(level_columns), sheet)
    return raw, hashlib.sha256(data).hexdigest()


def _read(
    data: bytes, file: str, angle: Column | None, levels: list[Column], sheet: str | None
) -> RawPattern:
    if is_workbook(data):
        return table.read_workbook(data, file, angle, levels, sheet)
    if sheet is not None:
        raise InputError(
            f"{file}: this is no workbook, so it has no sheets",
            hint="leave out --sheet",
            options=["sheet"],
        )
    text = decode(data, file, fallback="cp1252")
    head, names_columns = text[:_HEAD_CHARACTERS], angle is not None or bool(levels)
    for form in _FORMATS:
        if form.recognises(head) and not (names_columns and form in _WITH_HEADINGS):
            raw: RawPattern = form.read(text, file)
            if names_columns:
                raise InputError(f"{file}: {raw.format} has no columns to name", hint="use --cut")
            return raw
    unread.refuse(head, file)
    return table.read_text(text, file, angle, levels)


def pattern_from_arrays(
    angles_deg: Any,
    levels: Any,
    *,
    unit: str,
    peak_gain: float | str | None = None,
    boresight: Boresight | None = None,
    cross: str | Sequence[str] = (),
    name: str = "pattern",
) -> Pattern:
    """A pattern of one cut or, when `levels` maps names to arrays, of several.

    `unit` is dBi, dBd, dB (relative to `peak_gain`) or an e.i.r.p. such as dBW/4kHz. A cut is
    cross-polar when its name says so, or `cross` names it. A level of -inf is a perfect null.
    """
    angles = checked_numbers(angles_deg, "angles_deg")
    digest = hashlib.sha256(angles.astype("<f8").tobytes())
    cuts = []
    for title, given in (levels if isinstance(levels, Mapping) else {"co-polar": levels}).items():
        values = np.maximum(checked_numbers(given, quote(title)), FLOOR_DB)
        if len(values) != len(angles):
            raise InputError(f"{quote(title)} has {len(values)} levels for {len(angles)} angles")
        digest.update(values.astype("<f8").tobytes())
        cuts.append(RawCut(str(title), labels.polarization(str(title)), angles, values, ""))
    options = Options(unit, peak_gain, boresight, (), listed(cross))
    return prepare(RawPattern("arrays", cuts), name, digest.hexdigest(), options)


def checked_numbers(given: Any, what: str, largest: float = -FLOOR_DB) -> Floats:
    """A user's array as plain numbers in one dimension, none of them NaN or over `largest`."""
    # NumPy would drop the unit, and read radians as degrees.
    if hasattr(given, "to_value") or hasattr(given, "m_as"):
        raise InputError(
            f"{what} carries a unit", hint="give plain numbers, with the angles in degrees"
        )
    try:
        if np.iscomplexobj(given):
            raise TypeError
        values: Floats = np.ma.filled(np.ma.array(given, dtype=np.float64), np.nan)
    except (TypeError, ValueError):
        raise InputError(f"{what} is not an array of real numbers") from None
    if values.ndim != 1:
        raise InputError(f"{what} has the shape {values.shape}", hint="give one dimension")
    if (bad := np.flatnonzero(~(values <= largest))).size:
        raise InputError(
            f"{what} is {values[bad[0]]} at index {bad[0]}", hint="correct or remove it"
        )
    return np.array(values)
