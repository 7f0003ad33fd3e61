"""The inputs of two editions of a rule, as one set."""

from dataclasses import replace

from maskengine.audit.diff.parts import input_part
from maskengine.rulefile.tree import Definition, Input
from maskengine.rulefile.usage import inputs_read
from maskengine.text.numbers import significant
from maskengine.units import linear_map


class Incomparable(Exception):
    """The two editions cannot be given the same inputs."""


def shared_inputs(old: Definition, new: Definition) -> dict[str, Input]:
    """Each input of either edition, in the new one's unit, and allowing what either allows."""
    before, after = ({n: r.inputs[n] for n in r.inputs if n in inputs_read(r)} for r in (old, new))
    inputs = after | {name: each for name, each in before.items() if name not in after}
    for name in before.keys() & after.keys():
        inputs[name] = either(before[name], after[name])
    return inputs


def allow_the_same(one: Input, other: Input) -> bool:
    return input_part(replace(one, defaults=other.defaults)).body == input_part(other).body


def either(old: Input, new: Input) -> Input:
    if {old.type, new.type} == {"choice"}:
        return replace(new, choices=tuple(dict.fromkeys(new.choices + old.choices)))
    if old.expression_type != new.expression_type:
        raise Incomparable(f"the input {new.name} is of another type")
    if allow_the_same(old, new):
        return new
    if old.unit and new.unit and not linear_map(old.unit, new.unit):
        raise Incomparable(
            f"the input {new.name} cannot be converted from {old.unit} to {new.unit}"
        )
    factor, offset = linear_map(old.unit, new.unit) or (1.0, 0.0)

    def ends(each: Input, scale: float, shift: float) -> list[float | None]:
        low = each.min if each.min is not None else each.above
        high = each.max if each.max is not None else each.below
        if each.fold and old.fold != new.fold:
            low, high = -180.0, 360.0
        return [None if x is None else significant(x * scale + shift, 15) for x in (low, high)]

    (a, b), (c, d) = ends(old, factor, offset), ends(new, 1.0, 0.0)
    low = None if a is None or c is None else min(a, c)
    high = None if b is None or d is None else max(b, d)
    positive = low == 0 and old.min is None and new.min is None
    return replace(
        new,
        type=new.type if old.type == new.type else "number",
        min=None if positive else low,
        above=0.0 if positive else None,
        max=high,
        below=None,
        fold=old.fold and new.fold,
    )
