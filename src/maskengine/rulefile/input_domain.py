"""The domain of an input: which values it allows, and what formulas see of a given one."""

import math
from numbers import Real
from typing import Any

from maskengine.errors import InputError, nearest, quote
from maskengine.expression.boundary import snap_whole, written_window
from maskengine.rulefile.tree import Input, InputValue
from maskengine.text.numbers import read_truth, show_value
from maskengine.units import read_quantity

FOLD_RANGE = (-180.0, 360.0)
FOLD_LIMITS = written_window(FOLD_RANGE[0])[0], written_window(FOLD_RANGE[1])[1]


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
            hint = "; ".join(filter(None, (error.hint, f"it must be {allowed(declared)}")))
            problem = f"{declared.name} = {error.problem}"
            raise InputError(problem, hint=hint, name=declared.name) from None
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
        close = nearest(text, declared.choices)
        raise refusal(declared, given, hint=f"did you mean '{close}'?" if close else "")
    return matches[0]


def accept(declared: Input, given: Any) -> InputValue:
    """A given value as formulas see it; an InputError if the input does not allow it."""
    value = read_value(declared, given)
    if not isinstance(value, float) or value != value:
        return value
    if (held := hold(declared, value)) is None:
        raise refusal(declared, value)
    return held


def hold(declared: Input, number: float) -> float | None:
    """The number folded, and moved onto a bound that it is a hair off; None if not allowed."""
    if declared.fold:
        if not FOLD_LIMITS[0] <= number <= FOLD_LIMITS[1]:
            return None
        number = min(abs(number), abs(360 - number))
    if declared.numeric_choices:
        windows = ((choice, *written_window(choice)) for choice in declared.numeric_choices[::-1])
        return next((choice for choice, low, high in windows if low <= number <= high), None)
    if declared.type == "integer" and not (number := snap_whole(number)).is_integer():
        return None
    low, high = limits(declared)
    if not low <= number <= high:
        return None
    if declared.min is not None:
        number = max(number, declared.min)
    if declared.max is not None:
        number = min(number, declared.max)
    return number + 0.0


def bounds(declared: Input) -> dict[str, float]:
    """The written bounds, each under the comparison that an allowed number meets."""
    written = {">=": declared.min, ">": declared.above, "<=": declared.max, "<": declared.below}
    return {sign: bound for sign, bound in written.items() if bound is not None}


def edges(declared: Input) -> list[float]:
    """The ascending numbers at which `hold` turns round, or begins to refuse."""
    found = {*bounds(declared).values(), *declared.numeric_choices}
    if declared.fold:
        found = {x for end in (*found, 0.0, 180.0) for x in (end, 0.0 - end, 360 - end)}
    return sorted(found)


def plain_range(declared: Input) -> tuple[float, float]:
    """The lowest and highest numbers that formulas can see, and that `hold` leaves as they are.

    An input with `numeric_choices` allows only some of the numbers between them.
    """
    low, high = limits(declared)
    if declared.min is not None:
        low = max(low, declared.min)
    if declared.max is not None:
        high = min(high, declared.max)
    return (max(low, 0.0), min(high, 180.0)) if declared.fold else (low, high)


def written_range(declared: Input) -> tuple[float, float]:
    """The ends of the range as the file has them, open or not; infinite where it has none."""
    lows, highs = ([0.0], [180.0]) if declared.fold else ([-math.inf], [math.inf])
    for sign, bound in bounds(declared).items():
        (lows if sign[0] == ">" else highs).append(bound)
    return max(lows), min(highs)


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
    return max(low, -largest), min(high, largest)


def allowed(declared: Input) -> str:
    """What an input may be, in words."""
    if declared.type == "boolean":
        return "true or false"
    if declared.type == "choice":
        return "one of " + ", ".join(declared.choices)
    if declared.numeric_choices:
        return with_unit("one of " + ", ".join(map(show_value, declared.numeric_choices)), declared)
    words = {">=": "at least", ">": "above", "<=": "at most", "<": "below"}
    parts = [f"{words[sign]} {show_value(bound)}" for sign, bound in bounds(declared).items()]
    if len(parts) == 2 and declared.min is not None and declared.max is not None:
        parts = [f"from {show_value(declared.min)} to {show_value(declared.max)}"]
    text = "a whole number" if declared.type == "integer" else "a number"
    if parts:
        comma = "," if parts[0].startswith("at ") else ""
        text = with_unit(f"{text}{comma} {' and '.join(parts)}", declared)
    elif with_unit("", declared):
        text += f" in {declared.unit}"
    return text + (" (-180 to 360 is folded)" if declared.fold else "")


def with_unit(text: str, declared: Input) -> str:
    return f"{text} {declared.unit}" if declared.unit not in ("", "1") else text


def refusal(
    declared: Input, given: Any, index: tuple[int, ...] | None = None, hint: str = ""
) -> InputError:
    """The error for a value that the input does not allow."""
    shown = quote(given) if isinstance(given, str) else show_value(given)[:60]
    if isinstance(given, float):
        shown = with_unit(shown, declared)
    problem = f"{declared.name} = {shown} is not allowed: it must be {allowed(declared)}"
    return InputError(problem, hint=hint, name=declared.name, index=index)
