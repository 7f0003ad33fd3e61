"""Numbers and truth values as text."""

import math
import re
from collections.abc import Mapping

MINUS_SIGNS = "−–‐‑‒"
ASCII_MINUS = str.maketrans(dict.fromkeys(MINUS_SIGNS, "-"))

UNSIGNED = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
NUMBER = re.compile(rf"[-+]?{UNSIGNED}")
_TRUTH = {"true": True, "yes": True, "false": False, "no": False}


def read_number(text: str) -> float | None:
    """The finite number that `text` is, written with a decimal point; otherwise None."""
    text = text.strip().translate(ASCII_MINUS)
    if not NUMBER.fullmatch(text):
        return None
    value = float(text)
    return value if math.isfinite(value) else None


def read_truth(text: str) -> bool | None:
    """True, False, or None when `text` is neither."""
    return _TRUTH.get(text.strip().lower())


def significant(value: float, figures: int) -> float:
    """The number rounded to this many significant figures."""
    return float(f"{value:.{figures}g}")


def show_value(value: object, digits: int = 15) -> str:
    """A value as a person would type it: `7`, `9.2`, `true`."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return f"{value + 0.0:.{digits}g}"
    return str(value)


def show_result(value: float, sign: str = "") -> str:
    """A result to two decimals, or to three figures where decimals would hide it."""
    if 1e-12 < abs(value) < 0.1 or abs(value) >= 1e9:
        return f"{value:{sign}.3g}"
    return f"{value:{sign}z.2f}"


def counted(number: int, noun: str) -> str:
    """A count in words: `no errors`, `1 error`, `2 errors`."""
    return f"{number or 'no'} {noun}{'' if number == 1 else 's'}"


def inputs_text(inputs: Mapping[str, object]) -> str:
    """Inputs as they are typed on the command line."""
    return " ".join(f"{name}={show_value(value)}" for name, value in inputs.items())
