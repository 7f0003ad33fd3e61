"""YAML values that remember where they were written, and the faults found in one file."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass, replace
from itertools import accumulate

from maskengine.errors import Fault, RuleFileError
from maskengine.text.numbers import read_number, read_truth

MAX_FAULTS = 500


@dataclass(frozen=True)
class Place:
    file: str
    line: int
    column: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


class Scalar(str):
    """A YAML scalar, kept as text. A `broken` one stands in for a value already reported."""

    start: int
    end: int
    quoted: bool
    broken: bool

    def __new__(
        cls, text: str, start: int = 0, end: int = 0, quoted: bool = False, broken: bool = False
    ) -> Scalar:
        self = super().__new__(cls, text)
        self.start, self.end, self.quoted, self.broken = start, end, quoted, broken
        return self

    @property
    def number(self) -> float | None:
        return read_number(self)

    @property
    def truth(self) -> bool | None:
        return read_truth(self)

    @property
    def is_null(self) -> bool:
        return not self.quoted and self.lower() in ("null", "~")


class Mapping(dict[Scalar, "Node"]):
    start = 0
    end = 0


class Sequence(list["Node"]):
    start = 0
    end = 0


Node = Scalar | Mapping | Sequence


class Source:
    """The text of one file, which turns offsets into places and collects faults and warnings."""

    def __init__(self, file: str, text: str) -> None:
        self.file, self.text = file, text
        self._lines = text.split("\n")
        self._starts = [0, *accumulate(len(line) + 1 for line in self._lines[:-1])]
        self._faults: dict[tuple[int, int, str], Fault] = {}
        self._warnings: dict[tuple[int, int, str], Fault] = {}

    @property
    def faults(self) -> list[Fault]:
        return [self._faults[key] for key in sorted(self._faults)]

    @property
    def warnings(self) -> list[Fault]:
        return [self._warnings[key] for key in sorted(self._warnings)]

    def place(self, at: Node | int) -> Place:
        offset = at if isinstance(at, int) else at.start
        line = bisect_right(self._starts, offset)
        return Place(self.file, line, offset - self._starts[line - 1] + 1)

    def line_at(self, offset: int) -> str:
        return self._lines[self.place(offset).line - 1]

    def report(
        self,
        at: Node | int,
        message: str,
        hint: str,
        span: tuple[int, int] | None = None,
        options: tuple[str, ...] = (),
    ) -> None:
        """Record a fault at a node, at an offset, or at `span` within a scalar's value."""
        if isinstance(at, Scalar) and at.broken:
            return
        if len(self._faults) >= MAX_FAULTS:
            message, hint = f"more than {MAX_FAULTS} faults", "mend these first, then run again"
        fault = replace(self._fault(at, message, hint, span), options=options)
        self._faults.setdefault((fault.line, fault.column, message), fault)
        if len(self._faults) > MAX_FAULTS:
            raise RuleFileError(self.faults)

    def warn(self, at: Scalar, kind: str, message: str, hint: str, span: tuple[int, int]) -> Fault:
        """Record a likely slip, which does not stop the file from loading, and return it."""
        fault = replace(self._fault(at, message, hint, span), warning=kind)
        return self._warnings.setdefault((fault.line, fault.column, kind), fault)

    def _fault(
        self, at: Node | int, message: str, hint: str, span: tuple[int, int] | None
    ) -> Fault:
        start, end = (at, at + 1) if isinstance(at, int) else (at.start, at.end)
        if span and isinstance(at, Scalar):
            start, end = self.offset(at, span[0]), self.offset(at, span[1] - 1) + 1
        place = self.place(start)
        excerpt = self._lines[place.line - 1]
        return Fault(self.file, place.line, place.column, message, hint, excerpt, end - start)

    def refuse(self, at: Node | int, message: str, hint: str) -> RuleFileError:
        """The error for a fault past which nothing can be read; it is reported alone."""
        # A broken scalar has its fault already, and gets no second one.
        if not (isinstance(at, Scalar) and at.broken):
            self._faults.clear()
        self.report(at, message, hint)
        return RuleFileError(self.faults)

    def offset(self, scalar: Scalar, index: int) -> int:
        """Where character `index` of a scalar's value stands, despite quotes and folded lines."""
        at = scalar.start + scalar.quoted
        for position, char in enumerate(scalar[: index + 1]):
            found = -1 if char.isspace() else self.text.find(char, at, scalar.end)
            if position == index:
                return max(found, at)
            at = max(found + 1, at)
        return at
