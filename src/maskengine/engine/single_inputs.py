"""Single values as inputs, at the least cost for those that need no converting."""

import math
from collections.abc import Callable
from typing import Any

from maskengine.rulefile.input_domain import accept, plain_range
from maskengine.rulefile.tree import Input, InputValue

SINGLE = (float, int, str, bool)
Reader = Callable[[Any], InputValue | None]


def quick_reader(declared: Input) -> Reader:
    """A function that does as `accept` does, or gives None for NaN, a quantity or an array."""
    low, high = plain_range(declared)
    fold, choices = declared.fold, declared.choices

    def anything(value: Any) -> InputValue | None:
        if type(value) not in SINGLE and not isinstance(value, float):
            return None
        accepted = accept(declared, value if type(value) in SINGLE else float(value))
        return None if isinstance(accepted, float) and math.isnan(accepted) else accepted

    def number(value: Any) -> InputValue | None:
        if isinstance(value, float) or type(value) is int:
            if low <= value <= high:
                return float(value) + 0.0
            if fold and low <= -value <= high:
                return -float(value)
        return anything(value)

    readers: dict[str, Reader] = {
        "number": number,
        "integer": lambda value: number(value) if type(value) is int else anything(value),
        "boolean": lambda value: value if type(value) is bool else anything(value),
        "choice": lambda value: (
            value if type(value) is str and value in choices else anything(value)
        ),
    }
    return readers[declared.type]
