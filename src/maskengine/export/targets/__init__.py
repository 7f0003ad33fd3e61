"""The languages and formats that a rule can be written in. A new one is a file and a line here."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from maskengine.export.plan import Plan
from maskengine.export.targets import c, javascript, matlab, python

Writer = Callable[[Plan, str], str | bytes]


class Target(NamedTuple):
    """A language or format, with the suffixes of its files, the usual one first.

    `write` takes a plan and a function's name, and gives source code or the bytes of a file.
    `check_name` refuses a name that the function cannot have; a target with no function has none.
    `by_suffix` has further suffixes, whose files are written in a way of their own.
    """

    suffixes: tuple[str, ...]
    write: Writer
    check_name: Callable[[str], None] | None = None
    named_after_file: bool = False
    by_suffix: Mapping[str, Writer] = {}


def _workbook(plan: Plan, _: str) -> bytes:
    # XlsxWriter and NumPy take longer to load than the other targets take to run.
    from maskengine.export.targets.xlsx.workbook import Book

    return Book(plan).with_chart()


TARGETS = {
    "c": Target(
        (".c", ".cc", ".cpp", ".cxx"),
        c.source,
        c.check_name,
        by_suffix=dict.fromkeys((".h", ".hpp"), c.header_file),
    ),
    "js": Target(
        (".mjs", ".js"),
        javascript.source,
        javascript.check_name,
        by_suffix=dict.fromkeys((".d.mts", ".d.ts"), javascript.declarations),
    ),
    "matlab": Target((".m",), matlab.source, matlab.check_name, named_after_file=True),
    "python": Target((".py",), python.source, python.check_name),
    "xlsx": Target((".xlsx",), _workbook),
}
