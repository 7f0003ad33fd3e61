"""What a rule gives besides a number: why there is none, and values together with those reasons."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from maskengine.errors import EvaluationError
from maskengine.text.layout import json_ready

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Outcome(Enum):
    """How a run of a rule ends when it gives no value."""

    UNSPECIFIED = "not specified"
    NOT_APPLICABLE = "not applicable"
    MISSING = "missing input"
    INVALID = "invalid input"
    FAULT = "faulty rule"

    @property
    def is_error(self) -> bool:
        return self not in (Outcome.UNSPECIFIED, Outcome.NOT_APPLICABLE)


Kind = Literal[
    "unspecified",
    "gap",
    "off-table",
    "nan-input",
    "scope",
    "missing",
    "requirement",
    "bounds",
    "overlap",
    "undefined",
    "infinite",
]
OUTCOMES: dict[Kind, Outcome] = {
    "unspecified": Outcome.UNSPECIFIED,
    "gap": Outcome.UNSPECIFIED,
    "off-table": Outcome.UNSPECIFIED,
    "nan-input": Outcome.UNSPECIFIED,
    "scope": Outcome.NOT_APPLICABLE,
    "missing": Outcome.MISSING,
    "requirement": Outcome.INVALID,
    "bounds": Outcome.INVALID,
    "overlap": Outcome.FAULT,
    "undefined": Outcome.FAULT,
    "infinite": Outcome.FAULT,
}


class Reason(str):
    """Why there is no value: a sentence for people, with fields for programs.

    `rule` is the id of the rule that gave none, which may be one used by reference. `ref` is the
    clause, and `condition` the row or the condition concerned; each may be empty.
    """

    kind: Kind
    rule: str
    ref: str
    condition: str

    def __new__(
        cls, text: str, kind: Kind, rule: str = "", ref: str = "", condition: str = ""
    ) -> Reason:
        self = super().__new__(cls, text)
        self.kind, self.rule, self.ref, self.condition = kind, rule, ref, condition
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Reason, (str(self), self.kind, self.rule, self.ref, self.condition)


NAN_INPUT = Reason("an input is NaN", "nan-input")


class NotSpecifiedError(EvaluationError):
    """The rule gives no value, and the caller asked for an error then. `reason` says why."""

    reason: Reason


def not_specified(rule: str, reason: Reason, index: tuple[int, ...] | None) -> NotSpecifiedError:
    place = f" at index {list(index)}" if index else ""
    error = NotSpecifiedError(f"{rule} is not specified{place}: {reason}", index=index or None)
    error.reason = reason
    return error


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A rule's values, and for each that is not specified the reason, and the cautions."""

    rule: str
    unit: str
    values: NDArray[np.float64]
    _codes: NDArray[np.int32] = field(repr=False)
    _reasons: tuple[Reason | None, ...] = field(repr=False)
    cautions: tuple[str, ...] = ()

    @cached_property
    def reasons(self) -> NDArray[np.object_]:
        """An array in the shape of the values, with None for a value and a `Reason` for NaN."""
        import numpy as np

        return np.array(self._reasons, dtype=object)[self._codes]

    def to_dict(self) -> dict[str, Any]:
        """The values and reasons as lists that `json.dumps` writes as strict JSON."""
        import numpy as np

        lists = {"values": np.asarray(self.values).tolist(), "reasons": self.reasons.tolist()}
        about = {"rule": self.rule, "unit": self.unit, "cautions": list(self.cautions)}
        return {**about, **json_ready(lists)}
