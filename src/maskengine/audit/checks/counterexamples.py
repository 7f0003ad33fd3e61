"""The faults that a search has met, each with the plainest inputs that show it."""

from collections.abc import Callable, Collection, Hashable
from dataclasses import dataclass

import numpy as np

from maskengine.analysis.programs import RulePrograms, is_derived
from maskengine.analysis.search.axes import rounded
from maskengine.analysis.search.explore import round_example
from maskengine.analysis.search.space import Batch, Space
from maskengine.analysis.search.sweep import Floats, Mask, Program
from maskengine.audit.findings import Finding, Severity, finding, typed
from maskengine.engine.program.trace import Trace
from maskengine.rulefile.source import Place
from maskengine.rulefile.tree import InputValue

_LARGE = 1000

Predicate = Callable[[Batch], Mask]


@dataclass(frozen=True)
class Defect:
    """`shows` tells the points that have the fault. `extent` lists the axes to give ranges for.

    A fault that could arise `by_rounding` counts only at numbers that a person could type.
    `needs` lists axes that show the fault although they do not change the rule's outcome.
    """

    severity: Severity
    kind: str
    place: Place
    problem: str
    advice: str
    shows: Predicate
    extent: tuple[int, ...] = ()
    by_rounding: bool = False
    needs: tuple[int, ...] = ()


# A fault, under a key that is the same wherever it is met again, and the points that have it.
Key = tuple[Hashable, ...]
Hit = tuple[Key, Defect, Floats]


@dataclass
class _Counterexample:
    fault: Defect
    space: Space
    point: Floats
    ordinary: bool
    usual: bool
    low: Floats
    high: Floats

    @property
    def is_excused(self) -> bool:
        """Inputs that contradict each other may end in an error, but not quietly in no value."""
        return not self.ordinary and self.fault.kind != "gap"


class Counterexamples:
    def __init__(self, programs: RulePrograms) -> None:
        self.programs = programs
        self._seen: dict[Key, _Counterexample] = {}

    def add(self, key: Key, fault: Defect, space: Space, points: Floats, ordinary: bool) -> None:
        """A space is not `ordinary` when it sets inputs that could follow from the others."""
        if fault.by_rounding:
            points = _typeable(space, points[:, :: points.shape[1] // 40 + 1])
            if not (points := points[:, fault.shows(space.scattered(points))]).shape[1]:
                return
        usual = space.is_usual(points)
        best = points[:, usual] if usual.any() else points
        low, high = points.min(axis=1), points.max(axis=1)
        point = best[:, best.shape[1] // 2]
        new = _Counterexample(fault, space, point, ordinary, bool(usual.any()), low, high)
        old = self._seen.setdefault(key, new)
        if old.space is space:
            old.low = new.low = np.minimum(old.low, low)
            old.high = new.high = np.maximum(old.high, high)
        if (new.ordinary, new.usual) > (old.ordinary, old.usual):
            self._seen[key] = new

    @property
    def overlapping(self) -> set[object]:
        """The rows that were seen to overlap."""
        return {row for key in self._seen if key[0] == "overlap" for row in key[1:]}

    def findings(self, errors_only: bool) -> list[Finding]:
        return [
            self._finding(each)
            for each in self._seen.values()
            if not errors_only or (each.fault.severity == "error" and not each.is_excused)
        ]

    def _finding(self, seen: _Counterexample) -> Finding:
        fault, space = seen.fault, seen.space

        def shows(batch: Batch) -> Mask:
            return fault.shows(batch) & (space.is_usual(batch.points) | (not seen.usual))

        point = space.inputs_at(round_example(space, seen.point, shows))
        inputs = minimal_inputs(self.programs, point, [space.names[n] for n in fault.needs])
        message = f"{fault.problem} at {typed(inputs)}"
        if ranges := [text for n in fault.extent if (text := _range(seen, n))]:
            message += f" (seen for {' and '.join(ranges)})"
        severity = fault.severity
        if severity == "error" and seen.is_excused:
            severity = "note"
            message += ", but only with an input set against the formula of its default"
        message += f"; {fault.advice}" if fault.advice else ""
        return finding(severity, fault.kind, self.programs.rule, fault.place, message, inputs)


def _typeable(space: Space, points: Floats) -> Floats:
    points = points.copy()
    for axis, x in zip(space.axes, points, strict=True):
        short = rounded(x, 8)
        x[:] = np.where(axis.admits(short), short, x)
    return points


def _range(seen: _Counterexample, index: int) -> str:
    axis = seen.space.axes[index]
    low, high = f"{seen.low[index]:.4g}", f"{seen.high[index]:.4g}"
    from_first, to_last = seen.low[index] <= axis.usual[0], seen.high[index] >= axis.usual[1]
    if not axis.ordered or low == high or (from_first and to_last):
        return ""
    if from_first or to_last:
        return f"{axis.name} up to {high}" if from_first else f"{axis.name} from {low} up"
    return f"{axis.name} from {low} to {high}"


def is_large(program: Program) -> bool:
    """With hundreds of rows, running the rule again to polish each note would take minutes."""
    return len(program.nodes) > _LARGE


def minimal_inputs(
    programs: RulePrograms, inputs: dict[str, InputValue], keep: Collection[str] = ()
) -> dict[str, InputValue]:
    """The inputs without those that can be left out with no change to the outcome."""

    def outcome(run: Trace) -> object:
        rows = [visit.mark.subject for visit in run.visits if visit.mark.role == "row"]
        return rows, (run.stop.halt.message, run.stop.detail) if run.stop else run.value

    by_default = [name for name in inputs if programs.rule.inputs[name].defaults]
    usual = programs.example_inputs(by_default)[0]
    groups = [[name for name in by_default if usual.get(name) == inputs[name]]]
    if is_large(programs.program(inputs)):
        plain = [name for name in groups[0] if not is_derived(programs.rule.inputs[name])]
        return {name: value for name, value in inputs.items() if name not in plain}
    wanted = outcome(programs.trace(inputs))
    for group in groups + [[name] for name in reversed(inputs) if name not in (*groups[0], *keep)]:
        fewer = {name: value for name, value in inputs.items() if name not in group}
        if outcome(programs.trace(fewer)) == wanted:
            inputs = fewer
    return inputs
