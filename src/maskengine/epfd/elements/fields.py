"""The named fields of one satellite in an OMM or YUMA file."""

import math
from dataclasses import dataclass, field

from maskengine.errors import quote
from maskengine.rulefile.source import Source
from maskengine.text.numbers import read_number


@dataclass
class Fields:
    """`values` holds each field's offset and text; `at` is where the satellite starts."""

    source: Source
    at: int
    values: dict[str, tuple[int, str]] = field(default_factory=dict)

    def text(self, name: str) -> str:
        return self.values.get(name, (0, ""))[1]

    def report(self, name: str, message: str, hint: str) -> None:
        self.source.report(self.values.get(name, (self.at, ""))[0], message, hint)

    def number(self, name: str, low: float, high: float, default: float | None = None) -> float:
        """The field's value, or NaN once its fault is reported."""
        text = self.text(name)
        value = read_number(text.replace(",", ".")) if text else default
        if value is not None and low <= value <= high:
            return value
        if text:
            hint = f"it must be a number from {low:g} to {high:g}"
            self.report(name, f"{name} cannot be {quote(text)}", hint)
        else:
            self.report(name, f"this satellite has no {name}", "fetch the file again, whole")
        return math.nan
