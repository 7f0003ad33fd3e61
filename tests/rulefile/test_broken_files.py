"""Each file in broken/ holds a mistake that an author can make.

A comment under the line points at it with `^`, or `<` for the first column, and gives a part of
the message and a part of the hint.
"""

import re
from pathlib import Path

import pytest

import maskengine

FILES = sorted(Path(__file__).with_name("broken").glob("*.yaml"))
POINTER = re.compile(r"#(?: *\^|<) (.*) \| (.*)")


def expected_faults(path):
    at_fault = 0
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), start=1):
        if pointer := POINTER.fullmatch(line):
            yield at_fault, 1 if line[1] == "<" else line.index("^") + 1, pointer[1], pointer[2]
        else:
            at_fault = number


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_each_fault_is_reported_once_where_it_is(path):
    with pytest.raises(maskengine.RuleFileError) as caught:
        maskengine.load(path)
    found, expected = caught.value.errors, list(expected_faults(path))
    assert [(f.line, f.column) for f in found] == [each[:2] for each in expected], caught.value
    for fault, (line, column, message, hint) in zip(found, expected, strict=True):
        heading, _, caret = str(fault).split("\n")
        assert heading.startswith(f"{path}:{line}:{column}: ")
        assert message in heading
        assert caret.index("^") == column - 1
        assert hint in caret
