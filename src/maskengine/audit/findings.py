"""What an audit reports."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from maskengine.rulefile.source import Place
from maskengine.rulefile.tree import Definition, Frozen, InputValue
from maskengine.text.layout import JsonResult
from maskengine.text.numbers import inputs_text
from maskengine.units import find_unit

Severity = Literal["error", "note"]


@dataclass(frozen=True)
class Finding(JsonResult):
    """One remark on a rule file. Only an `error` counts against the file.

    `rule` is the full id of the rule, or None for a remark on the document as a whole.
    `inputs` show the fault when they are given to the rule. `size` is the height of a step.
    """

    severity: Severity
    kind: str
    rule: str | None
    file: str
    line: int
    message: str
    inputs: Mapping[str, InputValue] = field(default_factory=Frozen, compare=False)
    size: float | None = field(default=None, compare=False)

    def __str__(self) -> str:
        rule = f" in {self.rule}" if self.rule else ""
        return f"{self.file}:{self.line}: {self.severity}: {self.kind}{rule}: {self.message}"


def finding(
    severity: Severity,
    kind: str,
    rule: Definition | None,
    place: Place,
    message: str,
    inputs: Mapping[str, InputValue] | None = None,
) -> Finding:
    rule_id = rule.id if rule else None
    return Finding(severity, kind, rule_id, place.file, place.line, message, Frozen(inputs))


def typed(inputs: Mapping[str, InputValue]) -> str:
    """The inputs of a case, for a message."""
    return inputs_text(inputs) or "the defaults"


def difference_unit(unit: str) -> str:
    """The unit of the difference between two values: dB for any level."""
    found = find_unit(unit)
    return "dB" if found and found.decibel else "" if unit == "1" else unit
