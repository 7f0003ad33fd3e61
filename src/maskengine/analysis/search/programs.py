"""A rule's program for each set of inputs that it can be given, and single runs of them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from maskengine.analysis.search.sweep import Program
from maskengine.engine.outcomes import Outcome, Reason
from maskengine.engine.program import nodes as p
from maskengine.engine.program.lowering import top_scope
from maskengine.engine.program.trace import Trace
from maskengine.errors import MaskEngineError
from maskengine.rulefile.input_domain import accept
from maskengine.rulefile.tree import Definition, Example, Input, InputValue, Row
from maskengine.rulefile.usage import inputs_read
from maskengine.text.numbers import significant

Inputs = dict[str, InputValue]


def is_derived(declared: Input) -> bool:
    """Whether a default works the input out from other names."""
    return any(default.names for default in declared.defaults)


def given_by(rule: Definition, example: Example) -> Inputs:
    """The inputs of an example, as formulas see them."""
    return {name: accept(rule.inputs[name], text) for name, text in example.given.items()}


class Answer(NamedTuple):
    """What one run gave: a `value`, or else a `reason`, which may be an `error`."""

    value: InputValue
    reason: Reason | None
    error: MaskEngineError | None
    rows: list[Row]


class RulePrograms:
    """The programs of one rule, each built once.

    Inputs in `wider` come as declared there, and are converted and held to the rule's own bounds.
    """

    def __init__(self, rule: Definition, wider: Mapping[str, Input] | None = None) -> None:
        self.rule = rule
        self._scope = cache(lambda given: top_scope(rule, given, wider))
        self._root = cache(lambda given: self._scope(given).result())
        self._program = cache(lambda given: Program(self._root(given)))

    def program(self, given: Iterable[str]) -> Program:
        return self._program(frozenset(given))

    def _trace(self, given: Mapping[str, InputValue], name: str = "") -> Trace:
        names = frozenset(given)
        return Trace(self._scope(names).read(name) if name else self._root(names), given)

    def derives(self, given: Mapping[str, InputValue], name: str) -> bool:
        """Whether the rule works an input out from these others."""
        visits = self._trace(given, name).visits if name in self.rule.document.inputs else []
        return any(visit.mark.role == "derived" and visit.name == name for visit in visits)

    def answer(self, given: Mapping[str, InputValue], name: str = "") -> Answer:
        """A run of the rule, or of one of its values or inputs."""
        run = self._trace(given, name)
        rows = [visit.mark.subject for visit in run.visits if isinstance(visit.mark.subject, Row)]
        return Answer(run.value, run.stop.halt.message if run.stop else None, run.error(), rows)

    def ending(self, given: Mapping[str, InputValue], by_rows: bool) -> list[object]:
        """What is equal for two runs only if they end alike and, if asked, take the same rows."""
        run = self._trace(given)
        path = [visit.mark.subject for visit in run.visits if by_rows and visit.mark.role == "row"]
        if not run.stop:
            return [*path, run.value]
        halt, reason = run.stop.halt, run.stop.halt.message
        path += [v.mark.subject for v in run.visits if v.halt is halt and v.mark.role == "value"]
        # Of rows that overlap none is visited, so their conditions have to tell which they are.
        for node in self.program(given).nodes if reason.kind == "overlap" else ():
            if isinstance(node, p.Select) and node.overlap is halt:
                path += [Trace(condition, given).value for condition, _ in node.cases]
        return [*path, reason.kind, reason.rule, reason.ref, reason.condition, halt.subject]

    def suffices(self, given: Iterable[str]) -> bool:
        return all(halt.outcome is not Outcome.MISSING for halt in self.program(given).codes)

    def all_inputs(self) -> frozenset[str]:
        """Every input that a formula reads, so that no default is used."""
        return frozenset(self.program(inputs_read(self.rule)).inputs)

    def independent_inputs(self) -> frozenset[str]:
        """The same, without those that follow from the rest."""
        given = self.all_inputs()
        for name in reversed(list(self.rule.inputs)):
            if is_derived(self.rule.inputs[name]) and self.suffices(given - {name}):
                given -= {name}
        return given

    def example_inputs(self, names: Collection[str]) -> list[Inputs]:
        """The values of these inputs by default, and then in each example."""
        points = [{}, *(given_by(self.rule, example) for example in self.rule.examples)]
        defaults = self._filled({}, names)
        derived = [name for name in names if is_derived(self.rule.inputs[name])]
        return [defaults | self._filled(point, derived) | point for point in points]

    def _filled(self, given: Mapping[str, InputValue], names: Collection[str]) -> Inputs:
        """The value that its default gives each of these inputs."""
        found, rule = {}, self.rule
        for name in (n for n in names if n not in given and n not in rule.where):
            # The default of an input taken over from another document may use its constants.
            with suppress(KeyError):
                if rule.inputs[name].defaults and (run := self._trace(given, name)).stop is None:
                    x = run.value
                    found[name] = significant(x, 6) if given and type(x) is float else x
        return found


def minimal_inputs(
    rules: Sequence[RulePrograms], inputs: Inputs, defaults: Inputs, keep: Collection[str]
) -> Inputs:
    """The inputs without those that can be left out with no change to how any of the rules ends.

    A rule on its own must also take the same rows, since a finding names them.
    """

    def endings(given: Inputs) -> list[object]:
        return [rule.ending(given, by_rows=len(rules) == 1) for rule in rules]

    wanted = endings(inputs)
    usual = [name for name, value in inputs.items() if value == defaults.get(name)]
    for group in (usual, *([name] for name in reversed(inputs))):
        fewer = {name: x for name, x in inputs.items() if name not in group or name in keep}
        if len(fewer) < len(inputs) and endings(fewer) == wanted:
            inputs = fewer
    return inputs
