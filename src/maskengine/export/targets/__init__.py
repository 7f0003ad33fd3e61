"""The languages and formats that a rule can be written in. A new one is a file and a line here."""

from collections.abc import Callable
from typing import NamedTuple

from maskengine.export.plan import Plan
from maskengine.export.targets import c, matlab


class Target(NamedTuple):
    """A language or format, with the suffixes of its files, the usual one first.

    `write` takes a plan and a function's name, and gives source code or the bytes of a file.
    `check_name` refuses a name that the function cannot have; a target with no function has none.
    """

    suffixes: tuple[str, ...]
    write: Callable[[Plan, str], str | bytes]
    check_name: Callable[[str], None] | None = None
    named_after_file: bool = False


def _workbook(plan: Plan, _: str) -> bytes:
    # openpyxl and NumPy take longer to load than the other targets take to run.
    from maskengine.export.targets.xlsx.workbook import Book

    return Book(plan).with_chart()


TARGETS = {
    "c": Target((".c", ".h", ".cc", ".cpp", ".cxx", ".hpp"), c.source, c.check_name),
    "matlab": Target((".m",), matlab.source, matlab.check_name, named_after_file=True),
    "xlsx": Target((".xlsx",), _workbook),
}
