"""The sets of inputs that a rule can be asked with, and the points that its file names."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress

from maskengine.analysis.search.sweep import Program
from maskengine.engine.outcomes import Outcome
from maskengine.engine.program.lowering import Scope, top_scope
from maskengine.engine.program.trace import Trace
from maskengine.rulefile.input_domain import accept
from maskengine.rulefile.tree import Definition, Example, Input, InputValue
from maskengine.rulefile.usage import inputs_read
from maskengine.text.numbers import significant


def is_derived(declared: Input) -> bool:
    """Whether a default works the input out from other names."""
    return any(default.names for default in declared.defaults)


def given_by(rule: Definition, example: Example) -> dict[str, InputValue]:
    return {name: accept(rule.inputs[name], text) for name, text in example.given.items()}


class RulePrograms:
    """The programs of one rule, each built once."""

    def __init__(self, rule: Definition) -> None:
        self.rule = rule
        self._scopes: dict[frozenset[str], Scope] = {}
        self._programs: dict[frozenset[str], Program] = {}

    def program(self, given: Iterable[str]) -> Program:
        key = frozenset(given)
        if key not in self._programs:
            self._programs[key] = Program(self._scope(key).result())
        return self._programs[key]

    def trace(self, given: Mapping[str, InputValue], name: str = "") -> Trace:
        """A run of the rule, or of one of its values or inputs."""
        root = self._scope(frozenset(given)).read(name) if name else self.program(given).root
        return Trace(root, given)

    def suffices(self, given: Iterable[str]) -> bool:
        return all(halt.outcome is not Outcome.MISSING for halt in self.program(given).codes)

    def all_inputs(self) -> frozenset[str]:
        """Every input that a formula reads, so that no default is used."""
        return frozenset(self.program(inputs_read(self.rule)).inputs)

    def independent_inputs(self) -> frozenset[str]:
        """The same, without those that follow from the rest."""
        given = self.all_inputs()
        for name in reversed(list(self.rule.inputs)):
            if name in given and is_derived(self.rule.inputs[name]):
                given = given - {name} if self.suffices(given - {name}) else given
        return given

    def example_inputs(self, names: Collection[str]) -> list[dict[str, InputValue]]:
        """The values of these inputs by default, and then in each example."""
        points = [{}, *(given_by(self.rule, each) for each in self.rule.examples)]
        defaults = self._filled({}, names)
        derived = [name for name in names if is_derived(self.rule.inputs[name])]
        return [defaults | self._filled(point, derived) | point for point in points]

    def _filled(
        self, given: dict[str, InputValue], names: Collection[str]
    ) -> dict[str, InputValue]:
        found = {}
        for name in names:
            if (
                name not in given
                and name not in self.rule.where
                and self.rule.inputs[name].defaults
            ):
                # The default of an input taken over from another document may use its constants.
                with suppress(KeyError):
                    if (run := self.trace(given, name)).stop is None:
                        x = run.value
                        found[name] = significant(x, 6) if given and type(x) is float else x
        return found

    def _scope(self, given: frozenset[str]) -> Scope:
        if given not in self._scopes:
            self._scopes[given] = top_scope(self.rule, given)
        return self._scopes[given]
