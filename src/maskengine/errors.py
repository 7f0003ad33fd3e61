"""The exceptions and the warning that the package raises."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

_EXCERPT_WIDTH = 120


class MaskEngineError(Exception):
    """The base of every error that maskengine raises on purpose.

    The message is for people. It is made of `problem` and, where that is kept apart, the `hint`
    that says what to do. `name` is the input at fault, and `index` the place of the element at
    fault in an array; each is None where there is none. `options` are the options of a check or of
    a reader that are at fault or would settle it, as keywords such as `peak_gain`.
    """

    def __init__(
        self,
        *args: object,
        hint: str = "",
        name: str | None = None,
        index: tuple[int, ...] | None = None,
        options: Iterable[str] = (),
    ) -> None:
        self.problem = str(args[0]) if args else ""
        self.hint, self.name, self.index = hint, name, index
        # Messages spell an option as the command does, and so may whoever raises this.
        self.options = tuple(_keyword(option) for option in options)
        super().__init__(*([f"{self.problem}; {hint}"] if hint else args))

    def at(self, place: object) -> "MaskEngineError":
        """The same error, with its place in front: a file and line, an option or an input."""
        error = copy(self)
        error.problem, error.args = f"{place}: {self.problem}", (f"{place}: {self}",)
        return error

    def in_option(self, option: str) -> "MaskEngineError":
        """The same error, as one in the value of an option such as `--peak-gain`."""
        error = self.at(option)
        error.options = (_keyword(option),)
        return error


def _keyword(option: str) -> str:
    return option.removeprefix("--").replace("-", "_")


class InputError(MaskEngineError, ValueError):
    """An input is unknown, missing, unreadable or outside what the rule allows."""


class EvaluationError(MaskEngineError):
    """The inputs are valid, but the rule gives no single number for them."""


class UnknownRuleError(MaskEngineError, KeyError):
    """No loaded rule or document has this id."""

    def __str__(self) -> str:
        # KeyError would put the whole message in quotes.
        return str(self.args[0])


class NotApplicableWarning(UserWarning):
    """A value is not specified because the inputs are outside the rule's scope."""


class CautionWarning(UserWarning):
    """A value stands, but rests on a likely slip in the rule file or in the inputs."""


@dataclass(frozen=True)
class Fault:
    """One mistake in a file. Lines and columns count from 1.

    A likely slip, which does not stop the file from loading, has its kind in `warning`. `options`
    are the keys that would settle a fault in a file that this one names.
    """

    file: str
    line: int
    column: int
    message: str
    hint: str = ""
    excerpt: str = ""
    width: int = 1
    warning: str = ""
    options: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("file", "line", "column", "message", "hint")}

    def __str__(self) -> str:
        label = "warning: " if self.warning else ""
        heading = f"{self.file}:{self.line}:{self.column}: {label}{self.message}"
        if not self.excerpt.strip():
            return f"{heading}\n  {self.hint}".rstrip()
        first = self.column - _EXCERPT_WIDTH // 2 if self.column > _EXCERPT_WIDTH else 0
        shown = controls_as_spaces(self.excerpt[first : first + _EXCERPT_WIDTH])
        indent = self.column - 1 - first
        caret = "^" * max(1, min(self.width, len(shown) - indent))
        return f"{heading}\n{shown}\n{' ' * indent}{caret} {self.hint}".rstrip()


class RuleFileError(MaskEngineError):
    """One or more files are faulty. `errors` holds every fault."""

    def __init__(self, errors: Iterable[Fault]) -> None:
        self.errors = tuple(errors)
        super().__init__("\n".join(str(fault) for fault in self.errors))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.errors,)


def file_error(file: str, message: str, hint: str) -> RuleFileError:
    """The error for a fault of a file as a whole."""
    return RuleFileError([Fault(file, 1, 1, message, hint)])


def too_deep(rule_id: str) -> EvaluationError:
    message = f"{rule_id}: its defaults, values and references are nested too deeply to run"
    return EvaluationError(message)


@contextmanager
def depth_guard(rule_id: str) -> Iterator[None]:
    """Turn running out of stack, which only a contrived file can cause, into a plain error."""
    try:
        yield
    except RecursionError:
        raise too_deep(rule_id) from None


def nearest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known word that `word` most likely is a slip for."""
    by_lower = {str(name).lower(): str(name) for name in known}
    close = get_close_matches(word[:200].lower(), by_lower, n=1, cutoff=cutoff)
    return by_lower[close[0]] if close else None


def suggest(word: str, known: Iterable[str], what: str = "names") -> str:
    """A hint for an unknown word: the nearest known one, or else the list of them."""
    names = list(known)
    if close := nearest(word, names):
        return f"did you mean '{close}'?"
    if not names:
        return f"there are no {what} here"
    return f"the {what} here are {', '.join(names[:25])}{', ...' if len(names) > 25 else ''}"


def quote(text: object) -> str:
    """A user's text for a message: short, and with invisible characters spelled out."""
    plain = str(text)
    return repr(plain if len(plain) <= 60 else plain[:57] + "...")


def controls_as_spaces(text: str) -> str:
    """The text with a space for each character that cannot be printed, so no column moves."""
    return "".join(char if char.isprintable() else " " for char in text)
