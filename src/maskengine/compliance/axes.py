"""The axis that a check runs along."""

from collections.abc import Sequence

from maskengine.analysis.axis import axes
from maskengine.compliance.limit_result import OFF_AXIS
from maskengine.compliance.masks import why_not_along
from maskengine.compliance.selection import rules_of
from maskengine.engine.library import Library
from maskengine.engine.rule import Rule, definition_of
from maskengine.errors import InputError, quote
from maskengine.patterns import Traces
from maskengine.patterns.traces.wording import axis_named
from maskengine.units import parse_unit


def axis_of(rule: Rule) -> str:
    """The input that a rule is a mask along. Empty if it is none."""
    definition = definition_of(rule)
    if not why_not_along(definition, OFF_AXIS):
        return OFF_AXIS
    best = axes(rule)[:1] if definition.kind != "quantity" else []
    return next((name for name in best if not why_not_along(definition, name)), "")


def common_axes(library: Library, against: Sequence[str]) -> list[str]:
    """The axes along which each of these rules or documents has a mask.

    Where one of them has none, that is phi, and choosing the rules then says what is wrong.
    """
    by_target = [
        dict.fromkeys(filter(None, map(axis_of, rules_of(library, target)))) for target in against
    ]
    if not by_target or not all(by_target):
        return [OFF_AXIS]
    if common := [axis for axis in by_target[0] if all(axis in others for others in by_target)]:
        return common
    pairs = zip(against, by_target, strict=True)
    which = "; ".join(f"{target} along {' or '.join(found)}" for target, found in pairs)
    raise InputError(f"these masks have no axis in common: {which}", hint="check them apart")


def axes_named(traces: Traces, candidates: Sequence[str]) -> list[str]:
    """Those of the candidates that the headings of all the traces name."""

    def names(heading: str, axis: str) -> bool:
        kind, wanted = axis_named(heading), axis_named(axis)
        is_spectral = {kind, wanted} <= {"offset", "frequency"}
        return heading == axis or bool(kind and (kind == wanted or is_spectral))

    found = [a for a in candidates if all(names(t.heading, a) for t in traces.traces)]
    return [axis for axis in found if axis != OFF_AXIS]


def is_cut(traces: Traces) -> bool:
    """Whether levels by elevation or azimuth are an antenna's cut, where rules suit either."""
    trace = traces.traces[0]
    kind = parse_unit(trace.unit).kind
    if axis_named(trace.heading) not in ("elevation", "azimuth") or "flux" in kind:
        return False
    if kind.startswith("power"):
        raise InputError(
            f"{trace.file}: {quote(trace.heading)} may be the angle off the axis or not, and there "
            "are limits for both",
            hint="give --axis phi for an antenna's cut, or --axis with the rule's input",
            options=["axis"],
        )
    return True


def choose_axis(traces: Traces, candidates: Sequence[str]) -> str:
    """The one axis that the traces can run along."""
    others = [axis for axis in candidates if axis != OFF_AXIS]
    if not others:
        raise InputError(
            "these masks are over an antenna's off-axis angle, and take a pattern, not traces",
            hint="use read_pattern or pattern_from_arrays",
        )
    if len(found := others if len(others) == 1 else axes_named(traces, others)) != 1:
        raise InputError(
            f"{traces.name}: the heading {quote(traces.traces[0].heading)} does not say which axis "
            "the levels run along",
            hint=f"give --axis {' or '.join(candidates)}",
            options=["axis"],
        )
    return found[0]
