"""The lines of a file in a fixed format, taken in order so that none is passed over."""

import re
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from maskengine.errors import InputError, quote
from maskengine.patterns.model import Floats
from maskengine.tables.cells import COMMENT, cell_number

CUT_SHORT = "the file may have been cut short"
_LARGEST = 1e15
# Fortran writes D for E in double precision, and drops the E from an exponent of three digits.
_FORTRAN_EXPONENT = re.compile(r"(?<=[\d.])[dD](?=[-+]?\d)|(?<=\d)(?=[-+]\d{3}$)")
_PADDING = ' \t,;"\x1a'


def number(cell: str) -> float | None:
    return cell_number(_FORTRAN_EXPONENT.sub("E", cell))


def separator_of(content: str) -> str | None:
    """What stands between the numbers of a line. None stands for spaces or tabs."""
    if ";" in content:
        return ";"
    return "," if ", " in content or len(content.split()) == 1 else None


def cells_of(content: str, separator: str | None) -> list[str]:
    return [cell.strip(' \t"') for cell in content.split(separator)]


def numbers_in(content: str) -> list[float]:
    """The numbers of a line that holds nothing else. Otherwise none."""
    content = content.strip(_PADDING)
    values = [number(cell) for cell in cells_of(content[:1000], separator_of(content))]
    return [] if None in values else [value for value in values if value is not None]


def first_lines(text: str, count: int) -> list[str]:
    """The first lines that are neither empty nor comments, to recognise a format by."""
    lines = (line.strip(_PADDING) for line in text.split("\n", 200)[:200])
    return [line for line in lines if line and not is_comment(line)][:count]


def required_gain(cell: str, place: str, what: str) -> float:
    """A peak gain in dB that an antenna can have."""
    value = required_number(cell, place, what)
    if not -50 <= value <= 100:
        problem = f"{what} is {value:g} dB, which no antenna has"
        raise InputError(f"{place}: {problem}", hint="correct it")
    return value


def is_comment(content: str) -> bool:
    return COMMENT.match(content) is not None


def required_number(cell: str, place: str, what: str) -> float:
    value = number(cell)
    if value is None:
        raise InputError(f"{place}: {what} {quote(cell)} is not a number", hint="correct it")
    if abs(value) > _LARGEST:
        raise InputError(f"{place}: {what} {quote(cell)} is too large", hint="correct it")
    return value


class Lines:
    """A file's lines that are not empty, and how many of them have been taken."""

    def __init__(self, text: str, file: str, skip: Callable[[str], bool] = is_comment) -> None:
        stripped = enumerate((line.strip(_PADDING) for line in text.split("\n")), start=1)
        kept = [(n, line) for n, line in stripped if line and (line[0].isdigit() or not skip(line))]
        self.file, self._at = file, 0
        self._numbers = [n for n, _ in kept]
        self._contents = [line for _, line in kept]

    def __len__(self) -> int:
        return len(self._contents) - self._at

    @property
    def line(self) -> int:
        """The number of the line that was taken last."""
        return self._numbers[self._at - 1] if self._at else 1

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}"

    def error(self, problem: str, hint: str = "correct the line") -> InputError:
        return InputError(f"{self.place}: {problem}", hint=hint)

    def peek(self, ahead: int = 0) -> str:
        return self._contents[self._at + ahead] if ahead < len(self) else ""

    def take(self, what: str) -> str:
        if not self:
            raise self.error(f"the file ends here, before {what}", CUT_SHORT)
        self._at += 1
        return self._contents[self._at - 1]

    def numbers(self, what: str, *widths: int) -> list[float]:
        """The next line, which must have one of these counts of numbers."""
        content = self.take(what)
        values = numbers_in(content)
        if len(values) not in widths and (alone := number(content)) is not None:
            values = [alone]
        if len(values) not in widths or max(map(abs, values)) > _LARGEST:
            raise self.error(f"{quote(content)} is not {what}")
        return values

    def count(self, value: float, what: str, least: int = 1) -> int:
        """A number of the last line as a count."""
        if value < least or value != int(value):
            raise self.error(f"{what} cannot be {value:g}")
        return int(value)

    def until(self, ends: Callable[[str], object]) -> int:
        """How many lines come before the next one that `ends` a block."""
        return next((n for n in range(len(self)) if ends(self.peek(n))), len(self))

    def skip_to(self, starts: Callable[[str], object]) -> None:
        """Pass over the free text before the next line that `starts` the data."""
        self._at += self.until(starts)

    def rows(self, count: int, width: int, what: str) -> Floats:
        """Exactly `count` rows of `width` numbers, for the block that the last line heads."""
        if not 0 < count <= len(self):
            problem = f"{what} should have {count or 'some'} rows, but has {min(count, len(self))}"
            raise self.error(problem, CUT_SHORT)
        block = self._contents[self._at : self._at + count]
        separator = separator_of(block[0])
        with suppress(ValueError):
            values = np.loadtxt(block, delimiter=separator, comments=None, ndmin=2)
            if values.shape == (count, width) and (np.abs(values) <= _LARGEST).all():
                self._at += count
                return values
        return np.array([self._row(width, separator, what) for _ in block])

    def _row(self, width: int, separator: str | None, what: str) -> list[float]:
        content = self.take(what)
        cells = cells_of(content, separator)
        if len(cells) != width:
            raise self.error(
                f"{quote(content)} is not a row of {width} numbers, which {what} needs here",
                "correct the line, or the count of rows above it",
            )
        return [required_number(x, self.place, f"in column {n},") for n, x in enumerate(cells, 1)]

    def finish(self) -> None:
        """Refuse lines that the file's own counts leave over."""
        if self:
            raise self.error(
                f"{quote(self.take('its end'))} comes after all the rows that the file announces",
                "correct the counts above it, or delete it",
            )
