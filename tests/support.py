"""Small rule files written inside tests."""

import textwrap
from pathlib import Path

import pytest

from maskengine.engine.library import load_with_faults
from maskengine.errors import RuleFileError
from maskengine.rulefile.reader import text_source

ROOT = Path(__file__).resolve().parent.parent


def rule_file(body, inputs="x: {}", *, unit="dB", kind="quantity", top="", document="T-1"):
    """The text of a file whose one rule, `r`, has these keys."""
    return (
        f"format: 1\ndocument: {{id: {document}}}\n{textwrap.dedent(top)}\n"
        f"inputs:\n{_indented(inputs, 2)}\n"
        f"rules:\n  r:\n    ref: clause 1\n    kind: {kind}\n    unit: {unit}\n"
        f"{_indented(body, 4)}\n"
    )


def _indented(text, spaces):
    return textwrap.indent(textwrap.dedent(text).strip("\n"), " " * spaces)


def library_of(*texts):
    library, faults = load_with_faults(
        text_source(f"file{n}.yaml", text) for n, text in enumerate(texts)
    )
    if faults:
        raise RuleFileError(faults)
    return library


def make_rule(body, inputs="x: {}", **options):
    return library_of(rule_file(body, inputs, **options))["T-1/r"]


def seeds(count, quick):
    """Seeds for a random test, of which only the first few run in the quick tier."""
    return [pytest.param(n, marks=() if n < quick else pytest.mark.slow) for n in range(count)]
