"""CSV and its relatives: rows with their line numbers, and the decimal mark of a file."""

import csv
import io
import re
from collections.abc import Iterable, Iterator

from maskengine.errors import InputError, quote
from maskengine.text.numbers import ASCII_MINUS

DELIMITERS = ",;\t|"

_FIGURE = re.compile(r"[-+]?[0-9]*([.,])([0-9]+)(?![0-9.,])")
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}(?![0-9.,eE])")


def is_comment(cells: list[str]) -> bool:
    # A spreadsheet's #N/A or #DIV/0! is a bad cell, and must not pass for a comment.
    return bool(re.match(r"#(?![A-Z/0]+[!?]|N/A|NV|#+$)", cells[0]))


def split_rows(
    text: str, delimiter: str, file: object, comments: bool = False
) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not empty or a # comment, with its line and without empty last cells."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if cells and (comments or not is_comment(cells)):
                yield reader.line_num, cells
    except csv.Error as error:
        hint = "check that every quotation mark is closed"
        raise InputError(f"{file}:{reader.line_num}: {error}; {hint}") from None


def decimal_mark(cells: Iterable[tuple[int, str]], delimiter: str, file: object) -> str:
    """'.' or ',', from a file's numeric cells and their lines. In doubt, an InputError."""
    sure: dict[str, tuple[int, str]] = {}
    unsure: dict[str, tuple[int, str]] = {}
    for line, cell in cells:
        plain = cell.translate(ASCII_MINUS)
        if figure := _FIGURE.match(plain):
            seen = unsure if _MAYBE_THOUSANDS.match(plain) else sure
            seen.setdefault(figure[1], (line, cell))
    found = unsure | sure
    if len(found) == 2:
        (line, cell), (other_line, other) = found[","], found["."]
        raise InputError(
            f"{file}:{line}: {quote(cell)} has a comma, but {quote(other)} on line {other_line} "
            "has a point; use one decimal mark, and no separator between thousands"
        )
    # Spreadsheets that write semicolons also write decimal commas.
    usual = "," if delimiter == ";" else "."
    for mark, (line, cell) in unsure.items():
        if mark not in sure and mark != usual:
            raise InputError(
                f"{file}:{line}: in {quote(cell)}, the '{mark}' may be a decimal mark or separate "
                "thousands; remove the separators, or add a 0 to the decimals"
            )
    return next(iter(found), ".")
