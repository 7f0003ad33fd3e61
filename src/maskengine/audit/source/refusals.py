"""Messages that name what a pattern refuses, such as "Gmax is less than G1", as comparisons."""

import re
from collections.abc import Iterator, Sequence

from maskengine.expression import tree as syntax
from maskengine.expression.tree import Node
from maskengine.sources.model import Source, Statement
from maskengine.sources.symbols import spelled

_NUMBER = r"-?\d+(?:\.\d+)?"
# A message may have a space before an index, and empty brackets where the value is filled in.
_OPERAND = rf"({_NUMBER}|[^\W\d][\w/]*(?: (?!is\b)[a-z\d]{{1,3}}(?= \(\)))?)(?: \(\))?"
_START = r"(?:^|(?<=\t)|(?<=\. ))"
_COMPARED = re.compile(
    rf"{_START}{_OPERAND} is (less|smaller|greater|larger|more) than( or equal to)? {_OPERAND}"
    r"(?:\.(?!\d)|$)"
)
_LIMITED = re.compile(rf"{_START}{_OPERAND} is out of limits \[{_OPERAND} ?: ?{_OPERAND}\]")


def refusals_in(source: Source, lines: Sequence[str]) -> Iterator[Statement]:
    """Each with the condition that must hold for the message not to be given."""
    for at, text in enumerate(lines):
        place = source.lines[at].place
        for found in _COMPARED.finditer(text) if " than " in text else ():
            sign = (">" if found[2] in ("less", "smaller") else "<") + "=" * (not found[3])
            test = syntax.Comparison((_operand(found[1]), _operand(found[4])), (sign,))
            yield Statement("range", found[0], place, (at,), condition=test)
        for found in _LIMITED.finditer(text) if " limits " in text else ():
            subject, low, high = map(_operand, found.groups())
            test = syntax.Comparison((low, subject, high), ("<=", "<="))
            yield Statement("range", found[0], place, (at,), condition=test)


def _operand(written: str) -> Node:
    if not re.fullmatch(_NUMBER, written):
        return syntax.Name("/".join(map(spelled, written.replace(" ", "_").split("/"))))
    size = syntax.Number(abs(float(written)), written.lstrip("-"))
    return syntax.Operation((size,), "neg") if written[0] == "-" else size
