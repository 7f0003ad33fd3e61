"""The check of a rule's worked examples. Running them is the audit's job."""

import math
from collections.abc import Collection, Mapping
from decimal import Decimal

from maskengine.errors import InputError, quote, suggest
from maskengine.rulefile import models
from maskengine.rulefile.context import Context, text
from maskengine.rulefile.input_domain import accept
from maskengine.rulefile.source import Scalar
from maskengine.rulefile.tree import Example, Frozen, Input
from maskengine.text.numbers import ASCII_MINUS


def build_example(
    context: Context,
    entry: models.Example,
    inputs: Mapping[str, Input],
    values: Collection[str],
    unchecked: Collection[str],
) -> Example:
    """`unchecked` names the inputs whose declaration is itself at fault."""
    for key, value in entry.given.items():
        if key in unchecked:
            continue
        if key not in inputs:
            hint = suggest(key, inputs, "inputs")
            context.report(key, f"the example gives an unknown input {quote(key)}", hint)
            continue
        try:
            accept(inputs[key], str(value))
        except InputError as error:
            context.report(value, f"bad example: {error}", "give a value that the input allows")
    if entry.of is not None and entry.of not in values and entry.of not in inputs:
        hint = suggest(entry.of, [*values, *inputs])
        context.report(entry.of, f"the example is of an unknown name {quote(entry.of)}", hint)
    expect, tolerance = _expected(context, entry.expect)
    if entry.tolerance is not None:
        tolerance = entry.tolerance.number or 0.0
        if tolerance < 0:
            context.report(entry.tolerance, "a tolerance cannot be negative", "drop the sign")
    return Example(
        given=Frozen({key: str(value) for key, value in entry.given.items()}),
        expect=expect,
        text=str(entry.expect),
        tolerance=tolerance,
        of=text(entry.of),
        ref=text(entry.ref),
        place=context.place(entry.expect),
    )


def _expected(context: Context, written: Scalar) -> tuple[float | None, float]:
    """The figure, and half a unit of its last digit."""
    plain = written.translate(ASCII_MINUS)
    if plain in ("-inf", "-.inf"):
        return -math.inf, 0.0
    if written.number is None or len(plain) > 30:
        if not written.is_null:
            hint = "write a number with a decimal point and no unit, or null for not specified"
            context.report(written, f"'expect' must be a number, not {quote(written)}", hint)
        return None, 0.0
    try:
        last_digit = Decimal(plain).as_tuple().exponent
    except ArithmeticError:
        last_digit = 0
    return written.number, float(f"0.5e{last_digit}")
