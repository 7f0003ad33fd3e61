"""What a check found. A margin is the limit less the level, and so is good when positive."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from maskengine.patterns.model import Floats, Pattern
from maskengine.text.layout import json_ready

PASS, FAIL, INCONCLUSIVE = "pass", "fail", "inconclusive"
# Rounding in the last digits of a sum must not turn a margin of 0 into a failure.
ROUNDING_DB = 1e-9


def verdict_of(headroom_db: float, complete: bool) -> str:
    return FAIL if headroom_db < -ROUNDING_DB else PASS if complete else INCONCLUSIVE


def worst_verdict(verdicts: Iterable[str]) -> str:
    """No verdict at all is no pass."""
    found = set(verdicts)
    return FAIL if FAIL in found else PASS if found == {PASS} else INCONCLUSIVE


@dataclass(frozen=True)
class Span:
    """Neighbouring samples that are all over the mask."""

    from_deg: float
    to_deg: float
    excess_db: float
    at_deg: float


@dataclass(frozen=True)
class Share:
    """How much of one tolerance is used: a count of `peaks`, or degrees of `angles`.

    `side` is both, positive or negative. `max_excess_db` is None where there is no cap.
    """

    ref: str
    kind: str
    side: str
    used: float
    allowed: float
    total: float
    max_excess_db: float | None
    spillover_db: float | None


@dataclass(frozen=True, eq=False)
class Samples:
    """Levels and limits in the rule's unit. A limit is NaN where the sample was not judged."""

    angles_deg: Floats
    levels: Floats
    limits: Floats

    @property
    def margins_db(self) -> Floats:
        return self.limits - self.levels


@dataclass(frozen=True, eq=False)
class LimitResult:
    """One cut against one rule. A figure that does not exist is None.

    `headroom_db` is how far every level may rise, with the tolerances in force. The worst margin
    and the spans are to the mask itself. `gaps` say why the result is not `complete`.
    """

    rule: str
    cut: str
    verdict: str
    complete: bool
    worst_margin_db: float | None
    worst_angle_deg: float | None
    headroom_db: float | None
    max_density: float | None
    density_unit: str | None
    max_power: float | None
    power_unit: str | None
    strict_verdict: str
    strict_max_density: float | None
    excused_db: float | None
    tolerances: tuple[Share, ...]
    peaks: int
    peaks_exceeding: int
    spans: tuple[Span, ...]
    gaps: tuple[str, ...]
    limited_deg: tuple[tuple[float, float], ...]
    samples_judged: int
    title: str
    ref: str
    unit: str
    fingerprint: str
    working: str
    samples: Samples = field(repr=False)
    mask: tuple[Floats, Floats] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The result without its arrays, as data that `json.dumps` writes as strict JSON."""
        data = {each.name: getattr(self, each.name) for each in fields(self) if each.repr}
        data["tolerances"] = [asdict(each) for each in self.tolerances]
        data["spans"] = [vars(each) for each in self.spans]
        return dict(json_ready(data))


@dataclass(frozen=True)
class LeftOut:
    """A rule that judged no cut. With `needs_cut`, it is in force for a cut that is missing."""

    rule: str
    reason: str
    needs_cut: bool = False


@dataclass(frozen=True, eq=False)
class CheckResult:
    """One pattern against every limit in force.

    `binding` is the limit that fails by most or, if none fails, the one that caps the power.
    `max_density` and `max_power` pass every limit; they are None when no power would.
    """

    verdict: str
    complete: bool
    gaps: tuple[str, ...]
    binding: LimitResult | None
    max_density: float | None
    density_unit: str | None
    max_power: float | None
    power_unit: str | None
    limits: tuple[LimitResult, ...]
    left_out: tuple[LeftOut, ...]
    cuts_without_rule: tuple[str, ...]
    against: tuple[str, ...]
    given: Mapping[str, str]
    assumptions: tuple[str, ...]
    cautions: tuple[str, ...]
    pattern: Pattern = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The result without its arrays, as data that `json.dumps` writes as strict JSON."""
        data = {each.name: getattr(self, each.name) for each in fields(self) if each.repr}
        binding, pattern = self.binding, self.pattern
        data["binding"] = binding and {"rule": binding.rule, "cut": binding.cut}
        data["limits"] = [each.to_dict() for each in self.limits]
        data["left_out"] = [asdict(each) for each in self.left_out]
        data["pattern"] = {
            "name": pattern.name,
            "format": pattern.format,
            "sha256": pattern.sha256,
            "cuts": [cut.to_dict() for cut in pattern.cuts],
            "notes": pattern.notes,
        }
        return dict(json_ready(data))

    def __str__(self) -> str:
        from maskengine.compliance.wording import result_text

        return result_text(self)


def summary_data(results: Sequence[CheckResult]) -> dict[str, Any]:
    """Several results as one, with every limit in one list and each result in full."""
    files = [each.to_dict() for each in results]
    return {
        "verdict": worst_verdict(each.verdict for each in results),
        "complete": all(each.complete for each in results),
        "limits": [
            {"file": file["pattern"]["name"], **limit} for file in files for limit in file["limits"]
        ],
        "files": files,
    }
