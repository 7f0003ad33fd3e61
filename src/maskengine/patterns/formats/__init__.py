"""The formats of pattern files, one in each module, and what their readers share.

A format of its own has `recognises(text)` and `read(text, file)`, and is listed in `reader.py`.
What none of them recognises is read as a table.
"""

from maskengine.errors import InputError, quote
from maskengine.tables.cells import cell_number


def required_number(cell: str, file: str, line: int, what: str) -> float:
    value = cell_number(cell)
    if value is None:
        raise InputError(f"{file}:{line}: {what} {quote(cell)} is not a number", hint="correct it")
    return value


def angle_and_level(cells: list[str], file: str, line: int) -> tuple[float, float]:
    if len(cells) != 2:
        problem = f"{quote(' '.join(cells))} is not one angle and one level"
        raise InputError(f"{file}:{line}: {problem}", hint="correct the line")
    return (
        required_number(cells[0], file, line, "in column 1, the angle"),
        required_number(cells[1], file, line, "in column 2, the level"),
    )
