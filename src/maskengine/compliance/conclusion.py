"""From the results of single limits to one verdict."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from maskengine.compliance.limit_result import FAIL, INCONCLUSIVE, LimitResult, worst_verdict
from maskengine.compliance.results import CheckResult, LeftOut, some_names
from maskengine.compliance.selection import RuleSelection
from maskengine.patterns import Pattern
from maskengine.rulefile.tree import Frozen
from maskengine.units import parse_unit


@dataclass
class Findings:
    """What judging has found so far. `reasons` say why a rule did not judge a cut or trace."""

    limits: list[LimitResult] = field(default_factory=list)
    reasons: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    scope: list[str] = field(default_factory=list)

    @property
    def unjudged(self) -> dict[str, str]:
        """The rules that judged nothing at all, with their reasons."""
        judged = {limit.rule for limit in self.limits}
        return {rule_id: why for rule_id, why in self.reasons.items() if rule_id not in judged}


def conclude(
    pattern: Pattern,
    selection: RuleSelection,
    found: Findings,
    left_out: Sequence[LeftOut],
    options: Mapping[str, str],
) -> CheckResult:
    """The result for a whole antenna or measurement. It repeats the `options` given."""
    limits, library = found.limits, selection.library
    judged = dict.fromkeys(limit.rule for limit in limits)
    judged_cuts = {limit.cut for limit in limits}
    gaps = _gaps(limits) + [
        f"{target} sets no limit for these {'cuts and ' * bool(pattern.cuts)}inputs, so nothing "
        "was checked against it"
        for target, rule_ids in selection.targets.items()
        if judged.keys().isdisjoint(rule_ids)
    ]
    cautions = [text for key in (*judged, *selection.rule_ids) for text in library[key].cautions]
    verdicts = [limit.verdict for limit in limits] + ([INCONCLUSIVE] if gaps else [])
    cap = _tightest([limit for limit in limits if limit.max_density is not None])
    at_any_input = any(limit.verdict == FAIL and limit.max_density is None for limit in limits)
    passing = None if at_any_input else cap
    return CheckResult(
        verdict=worst_verdict(verdicts),
        complete=not gaps,
        gaps=tuple(dict.fromkeys(gaps)),
        binding=_binding(limits),
        max_density=passing.max_density if passing else None,
        density_unit=passing.density_unit if passing else None,
        max_power=passing.max_power if passing else None,
        power_unit=passing.power_unit if passing else None,
        limits=tuple(limits),
        left_out=tuple(left_out),
        cuts_without_rule=tuple(cut.name for cut in pattern.cuts if cut.name not in judged_cuts),
        against=tuple(selection.targets),
        given=Frozen({**options, **selection.inputs_text()}),
        assumptions=tuple(dict.fromkeys(found.notes)),
        cautions=tuple(dict.fromkeys([*cautions, *pattern.cautions, *found.cautions])),
        pattern=pattern,
        cap=cap,
        scope=tuple(dict.fromkeys(found.scope)),
    )


def _gaps(limits: list[LimitResult]) -> list[str]:
    """Each gap once, with the cuts that have it."""
    cuts: dict[str, dict[str, None]] = {}
    for limit in limits:
        for gap in limit.gaps:
            cuts.setdefault(gap, {})[limit.cut] = None
    every = {limit.cut for limit in limits}
    return [
        gap if names.keys() == every else f"{some_names(names)}: {gap}"
        for gap, names in cuts.items()
    ]


def _tightest(limits: list[LimitResult]) -> LimitResult | None:
    known = [limit for limit in limits if limit.headroom_db is not None]
    return min(known, key=lambda limit: limit.headroom_db or 0, default=None)


def _binding(limits: list[LimitResult]) -> LimitResult | None:
    failing = [limit for limit in limits if limit.verdict == FAIL]
    on_power = [limit for limit in limits if parse_unit(limit.unit).kind != "gain"]
    return _tightest(failing or on_power or limits)
