"""Users' names and text, made safe for a target."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from maskengine.export.steps import Step
from maskengine.text.numbers import show_value

# MATLAB reads 63 characters of a name, and C99 promises as many.
MAX_NAME = 50
_NUMBERED = ("row", "part", "check")


def one_line(text: str) -> str:
    return " ".join("".join(char if char.isprintable() else " " for char in text).split())


def exactly(value: object) -> str:
    """A value as a person would type it, with every digit that it needs."""
    return repr(value).removesuffix(".0") if isinstance(value, float) else show_value(value)


def identifier(text: str) -> str:
    return re.sub("[^A-Za-z0-9]+", "_", text).strip("_")[:MAX_NAME].rstrip("_")


class Names:
    """Hands out names that differ in more than letter case, and that the target does not own."""

    def __init__(self, is_reserved: Callable[[str], object]) -> None:
        self._is_reserved = is_reserved
        self._taken: set[str] = set()
        self._counts: Counter[str] = Counter()

    def take(self, wanted: str, numbered: bool = False) -> str:
        stem = identifier(wanted)
        if not stem[:1].isalpha() or self._is_reserved(stem):
            stem = f"v_{stem}".rstrip("_") if stem else "unnamed"
        while True:
            self._counts[stem] += 1
            count = self._counts[stem]
            name = f"{stem}_{count}" if numbered or count > 1 else stem
            if name.lower() not in self._taken and not self._is_reserved(name):
                self._taken.add(name.lower())
                return name

    def of_steps(self, steps: Sequence[Step], reuse: bool) -> dict[Step, str]:
        """With `reuse`, a step keeps the name of the one that it replaces."""
        uses = Counter(step.name for step in steps)
        names: dict[Step, str] = {}
        for step in steps:
            if reuse and step.replaces:
                names[step] = names[step.replaces]
            elif step.status_of and step.status_of in names:
                names[step] = self.take(f"{names[step.status_of]}_status")
            elif not (reuse and step.is_check):
                several = uses[step.name] > 1 and step.name in ("segments", "adjustment", "formula")
                numbered = bool(step.rows) and (step.name in _NUMBERED or several)
                names[step] = self.take(step.name, numbered)
        return names
