"""One value for one input: reading it from a number or text, and holding it to its bounds."""

import math
from numbers import Real
from typing import Any

from maskengine.errors import InputError, quote, suggest
from maskengine.expression.boundary import snap_whole, written_window
from maskengine.rulefile.tree import Input, InputValue
from maskengine.text.numbers import read_truth, show_value
from maskengine.units import read_quantity

FOLD_RANGE = (-180.0, 360.0)


def read_value(declared: Input, given: Any) -> InputValue:
    """A given number, truth value or text as the input's own type, converted but not checked."""
    if isinstance(given, float) and given != given:
        return math.nan
    if declared.type == "choice":
        return _read_choice(declared, given)
    if declared.type == "boolean":
        truth = read_truth(given) if isinstance(given, str) else None
        if truth is None and given in (0, 1, "0", "1"):
            truth = bool(int(given))
        if truth is None:
            raise refusal(declared, given)
        return truth
    if isinstance(given, str):
        if given.strip().lower() == "nan":
            return math.nan
        try:
            return read_quantity(given, declared.unit)
        except InputError as error:
            said = str(error) if str(error).startswith(quote(given)) else f"{quote(given)}: {error}"
            message = f"{declared.name} = {said}; it must be {allowed(declared)}"
            raise InputError(message) from None
    if isinstance(given, bool) or not (isinstance(given, Real) or hasattr(given, "as_tuple")):
        raise refusal(declared, given)
    try:
        return float(given)
    except (OverflowError, ValueError):
        raise refusal(declared, math.inf) from None


def _read_choice(declared: Input, given: Any) -> str:
    text = given.strip() if isinstance(given, str) else show_value(given)
    matches = [choice for choice in declared.choices if choice.lower() == text.lower()]
    if not matches:
        hint = suggest(text, declared.choices, "choices")
        raise InputError(f"{refusal(declared, given)}{'; ' + hint if hint[-1] == '?' else ''}")
    return matches[0]


def accept(declared: Input, given: Any) -> InputValue:
    """The value as formulas see it: read, folded, and moved onto a bound that it is a hair off."""
    value = read_value(declared, given)
    if not isinstance(value, float) or value != value:
        return value
    number = value
    if declared.fold:
        if not written_window(FOLD_RANGE[0])[0] <= number <= written_window(FOLD_RANGE[1])[1]:
            raise refusal(declared, value)
        number = min(abs(number), abs(360 - number))
    if declared.type == "integer":
        number = snap_whole(number)
    low, high = limits(declared)
    if not low <= number <= high or (declared.type == "integer" and not number.is_integer()):
        raise refusal(declared, value)
    if declared.min is not None:
        number = max(number, declared.min)
    if declared.max is not None:
        number = min(number, declared.max)
    return number + 0.0


def limits(declared: Input) -> tuple[float, float]:
    """The lowest and highest floats that the bounds let through, after folding."""
    largest = math.nextafter(math.inf, 0)
    low, high = -largest, largest
    if declared.min is not None:
        low = written_window(declared.min)[0]
    if declared.max is not None:
        high = written_window(declared.max)[1]
    # An open bound at 0 gets no width: a power of 1e-15 W is above 0.
    if declared.above is not None:
        edge = declared.above and written_window(declared.above)[1]
        low = max(low, math.nextafter(edge, math.inf))
    if declared.below is not None:
        edge = declared.below and written_window(declared.below)[0]
        high = min(high, math.nextafter(edge, -math.inf))
    return low, high


def allowed(declared: Input) -> str:
    """What an input may be, in words."""
    if declared.type == "boolean":
        return "true or false"
    if declared.type == "choice":
        return "one of " + ", ".join(declared.choices)
    bounds = {
        "at least": declared.min,
        "above": declared.above,
        "at most": declared.max,
        "below": declared.below,
    }
    parts = [f"{word} {show_value(x)}" for word, x in bounds.items() if x is not None]
    if len(parts) == 2 and declared.min is not None and declared.max is not None:
        parts = [f"from {show_value(declared.min)} to {show_value(declared.max)}"]
    text = "a whole number" if declared.type == "integer" else "a number"
    if parts:
        text = with_unit(
            f"{text}{',' if parts[0][:3] == 'at ' else ''} {' and '.join(parts)}", declared
        )
    elif with_unit("", declared):
        text += f" in {declared.unit}"
    return text + (" (-180 to 360 is folded)" if declared.fold else "")


def with_unit(text: str, declared: Input) -> str:
    return f"{text} {declared.unit}" if declared.unit not in ("", "1") else text


def refusal(declared: Input, given: Any) -> InputError:
    """The error for a value that the input does not allow."""
    shown = quote(given) if isinstance(given, str) else show_value(given)[:60]
    if isinstance(given, float):
        shown = with_unit(shown, declared)
    return InputError(f"{declared.name} = {shown} is not allowed: it must be {allowed(declared)}")
