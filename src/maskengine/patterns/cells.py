"""Numbers in the cells and lines of a pattern file."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from maskengine.errors import InputError, quote
from maskengine.patterns.model import Floats
from maskengine.text.numbers import read_number

_BLOCK = 2000
# Of these characters, float() accepts just what read_number does.
_PLAIN = re.compile(r"[-+.0-9eE|]*")


def number(cell: str) -> float | None:
    """The number in a cell, with either decimal mark.

    No angle or level reaches 1000, so a comma in one cannot separate thousands.
    """
    return read_number(cell.replace(",", "."))


def numbers(cells: Sequence[str]) -> Floats:
    """The number in each cell, or NaN. Only a block with an odd cell is read one at a time."""
    values = np.full(len(cells), np.nan)
    for start in range(0, len(cells), _BLOCK):
        block = cells[start : start + _BLOCK]
        joined = "|".join(block).replace(",", ".")
        if _PLAIN.fullmatch(joined) and joined.count("|") < len(block):
            with suppress(ValueError):
                values[start : start + _BLOCK] = np.array(joined.split("|"), dtype=float)
                continue
        values[start : start + _BLOCK] = [number(cell) if cell else None for cell in block]
    return np.where(np.isfinite(values), values, np.nan)


def required_number(cell: str, file: str, line: int, what: str) -> float:
    value = number(cell)
    if value is None:
        raise InputError(f"{file}:{line}: {what} {quote(cell)} is not a number; correct it")
    return value


def angle_and_level(cells: list[str], file: str, line: int) -> tuple[float, float]:
    if len(cells) != 2:
        shown = quote(" ".join(cells))
        raise InputError(f"{file}:{line}: {shown} is not one angle and one level; correct the line")
    return (
        required_number(cells[0], file, line, "in column 1, the angle"),
        required_number(cells[1], file, line, "in column 2, the level"),
    )


def starts_with_number(line: str) -> bool:
    return re.match(r"\s*\W?\.?\d", line) is not None
