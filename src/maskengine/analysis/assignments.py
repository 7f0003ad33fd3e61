"""Inputs as people type them, `name=value`: single values, lists and ranges."""

import math
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from maskengine.engine.rule import Rule, declared_input, definition_of
from maskengine.errors import InputError, quote
from maskengine.rulefile.input_domain import read_value
from maskengine.rulefile.tree import Input, InputValue
from maskengine.units import find_unit, linear_map, split_quantity

MAX_ROWS = 10_000_000
_RANGE_HINT = "write first:last:step, as in 2:180:0.5"


def split_assignments(words: Iterable[str] | None) -> dict[str, str]:
    """The text given for each name."""
    given: dict[str, str] = {}
    for word in words or ():
        name, equals, text = (part.strip() for part in word.partition("="))
        if not (name and equals and text):
            hint = "write name=value, with no space round the ="
            if given and not equals and find_unit(word):
                last = next(reversed(given))
                hint = f'put a value and its unit in quotes: {last}="{given[last]} {word}"'
            raise InputError(f"{quote(word)} is not an input", hint=hint)
        if name in given:
            raise InputError(f"{name} is given twice; for several values write {name}=1,2,3")
        given[name] = text
    return given


def declared_in_any(rules: list[Rule], name: str) -> Input:
    """An input goes to the rules that have it, and must be known to at least one."""
    having = (rule for rule in rules if name in definition_of(rule).inputs)
    return declared_input(next(having, rules[0]), name)


def is_range(declared: Input, text: str) -> bool:
    return ":" in text and declared.expression_type == "number"


def single_values(rule: Rule, given: dict[str, str]) -> dict[str, InputValue]:
    """One value for each input, in its own unit."""
    values = {}
    for name, text in given.items():
        declared = declared_input(rule, name)
        if is_range(declared, text) or ("," in text and text not in declared.choices):
            raise InputError(
                f"{name}={text} is a list or a range, but one value is needed here "
                "(a decimal is written with a point)"
            )
        values[name] = read_value(declared, text)
    return values


def single_texts(rule: Rule, given: dict[str, str]) -> dict[str, str]:
    """The same, checked but left as text, by which a rule can tell that a unit was written."""
    single_values(rule, given)
    return given


def sweeps(
    rule: Rule, given: dict[str, str], most: int = MAX_ROWS
) -> dict[str, Sequence[InputValue]]:
    """The values of each input, in its own unit. Too many combinations are refused."""
    declared = {name: declared_input(rule, name) for name in given}
    values = {name: read_values(declared[name], text) for name, text in given.items()}
    if math.prod(map(len, values.values())) > most:
        raise _too_many(" ".join(f"{name}={text}" for name, text in given.items()), most)
    return values


def read_values(declared: Input, text: str) -> Sequence[InputValue]:
    if is_range(declared, text):
        return SteppedRange(declared, text)
    parts = [text] if text in declared.choices else text.split(",")
    _refuse_mixed_units(declared, text, parts)
    return [read_value(declared, part) for part in parts]


def _refuse_mixed_units(declared: Input, text: str, parts: list[str]) -> None:
    # In 1400,1420MHz the first would be 1400 GHz, which nobody means.
    units = {quantity[1] for part in parts if (quantity := split_quantity(part))}
    foreign = [unit for unit in units if unit and linear_map(unit, declared.unit) != (1, 0)]
    # And 1,2m is more likely a decimal comma than a list.
    if re.fullmatch(r"[^,:]*[0-9],[0-9][^,:]*", text):
        foreign = list(units - {""})
    if declared.expression_type == "number" and "" in units and any(map(find_unit, foreign)):
        raise InputError(
            f"{declared.name}={text}: give the unit with every number or with none "
            "(a comma separates values, and a decimal is written with a point)"
        )


def _too_many(what: str, most: int = MAX_ROWS) -> InputError:
    return InputError(f"{what} is more than the limit of {most} rows; take a larger step")


class SteppedRange(Sequence[float]):
    """`first:last:step`, counted in exact decimals so that 2:180:0.1 holds 9.2 itself."""

    def __init__(self, declared: Input, text: str) -> None:
        parts, what = text.split(":"), f"{declared.name}={text}"
        if len(parts) != 3:
            raise InputError(f"{what} is not a range", hint=_RANGE_HINT)
        _refuse_mixed_units(declared, text, parts)
        numbers = [float(read_value(declared, part)) for part in parts]
        quantity = split_quantity(parts[2])
        if mapping := linear_map(quantity[1] if quantity else "", declared.unit):
            # A step is a difference, to which the offset between two dB scales does not apply.
            numbers[2] -= mapping[1]
        if not all(map(math.isfinite, numbers)):
            raise InputError(f"{what} is not a range of numbers")
        first, last, step = (Fraction(f"{number:.15g}") for number in numbers)
        if step == 0 or (last - first) / step < 0:
            raise InputError(f"{what} never reaches its end", hint=_RANGE_HINT)
        steps = (last - first) / step
        if steps >= MAX_ROWS:
            raise _too_many(what)
        self.ends = float(first), float(last)
        self._count = math.floor(steps * (1 + Fraction(1, 10**12))) + 1
        self._scale = math.lcm(first.denominator, step.denominator)
        self._first, self._step = int(first * self._scale), int(step * self._scale)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: Any) -> Any:
        return (self._first + range(self._count)[index] * self._step) / self._scale
