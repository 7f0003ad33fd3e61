"""The keywords of a call that are no inputs: `out`, `threads` and `unspecified`."""

import math
from numbers import Integral, Real
from typing import Any, Literal, NamedTuple

from maskengine.errors import InputError, quote


class Options(NamedTuple):
    """The options of one call. `unspecified` stands in for a value that is not specified."""

    out: Any = None
    threads: int | None = None
    unspecified: float | Literal["raise"] = math.nan


NO_OPTIONS = Options()


def take_options(keywords: dict[str, Any], names: tuple[str, ...]) -> Options:
    """The options, which have these names, checked and removed from the keywords."""
    if keywords.keys().isdisjoint(names):
        return NO_OPTIONS
    out, threads = keywords.pop(names[0], None), keywords.pop(names[1], None)
    if threads is not None and not (isinstance(threads, Integral) and int(threads) >= 1):
        raise InputError(f"{names[1]} must be a whole number from 1 up, not {quote(threads)}")
    threads, choice = int(threads) if threads else None, keywords.pop(names[2], "nan")
    if isinstance(choice, str) and choice in ("nan", "raise"):
        return Options(out, threads, "raise" if choice == "raise" else math.nan)
    if isinstance(choice, bool) or not isinstance(choice, Real):
        raise InputError(f'{names[2]} must be "nan", "raise" or a number, not {quote(choice)}')
    return Options(out, threads, float(choice))
