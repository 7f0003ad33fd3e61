"""Two editions of a rule set up to be asked the same questions."""

from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from itertools import combinations

from maskengine.analysis.programs import RulePrograms, is_derived
from maskengine.analysis.search.space import Point, Space
from maskengine.analysis.search.sweep import Program
from maskengine.audit.diff.inputs import Incomparable, allow_the_same, shared_inputs
from maskengine.engine.program.lowering import top_scope
from maskengine.engine.program.trace import Trace
from maskengine.rulefile.tree import Definition, Input, InputValue, rules_used
from maskengine.rulefile.usage import inputs_read
from maskengine.text.numbers import significant
from maskengine.units import linear_map, unit_key

_DENSITY = 10
_MOST_LINKED, _MOST_WAYS = 8, 12

Pinned = Mapping[str, Sequence[InputValue]]


class Pair:
    """`pinned` inputs are in the units of `shared_inputs`."""

    def __init__(self, old: Definition, new: Definition, pinned: Pinned) -> None:
        self.inputs = shared_inputs(old, new)
        self.sides = RulePrograms(old), RulePrograms(new)
        self.pinned = {name: values for name, values in pinned.items() if name in self.inputs}
        self._points = self._known()
        changed = {name for name, _ in _defaults(old) ^ _defaults(new)}
        self._changed_defaults = changed & inputs_read(old) & inputs_read(new)

    def spaces(self) -> Iterator[Space]:
        """One for each way of giving the inputs that could show something of its own."""
        before, after = (each.all_inputs() for each in self.sides)
        lost, gained = (
            [n for n in own if n not in inputs_read(other.rule) and not self.inputs[n].defaults]
            for own, other in ((before, self.sides[1]), (after, self.sides[0]))
        )
        # Giving the two names unrelated values would report changes that are not there.
        if lost and gained:
            raise Incomparable(f"the old rule reads {min(lost)} and the new one {min(gained)}")
        for given in self._ways(before | after | set(self.pinned)):
            programs = [self._program(each.rule, given) for each in self.sides]
            yield Space(programs, self.inputs, self._points, _DENSITY, self.pinned)

    def minimal_inputs(self, inputs: Point) -> dict[str, InputValue]:
        """The inputs without those that can be left out with no change to either outcome."""
        kept, wanted = dict(inputs), self._outcomes(inputs)
        usual = [name for name, x in inputs.items() if x == self._points[0].get(name)]
        for group in (usual, *([name] for name in reversed(list(inputs)))):
            fewer = {n: x for n, x in kept.items() if n not in group or n in self.pinned}
            if fewer != kept and self._outcomes(fewer) == wanted:
                kept = fewer
        return kept

    def _outcomes(self, inputs: Point) -> list[object]:
        runs = (Trace(self._program(each.rule, inputs).root, inputs) for each in self.sides)
        return [run.stop.halt.message if run.stop else run.value for run in runs]

    def _ways(self, full: frozenset[str]) -> list[frozenset[str]]:
        derived = [n for n, each in self.inputs.items() if is_derived(each)]
        sources = {n for name in derived for d in self.inputs[name].defaults for n in d.names}
        linked = [n for n in self.inputs if n in derived or n in sources]
        linked = [n for n in linked if n not in self.pinned][:_MOST_LINKED]
        plain = full - set(linked)
        # A source with a default of its own, such as an efficiency, is free in every way.
        free = {n for n in linked if self.inputs[n].defaults and n not in derived}
        linked = [n for n in linked if n not in free]
        lean: list[frozenset[str]] = []
        for size in range(len(linked) + 1):
            for chosen in combinations(linked, size):
                given = plain | free | set(chosen)
                if not any(each <= given for each in lean) and self._suffices(given):
                    lean.append(given)
        heeded = max(map(self._heeded, lean), default=0)
        lean = [given for given in lean if self._heeded(given) == heeded]
        lean.sort(key=lambda given: len(given - full))
        defaults = self._changed_defaults - set(self.pinned)
        if not lean:
            return [full]
        # The ways differ only in which defaults they run, so one will do when none has changed.
        ways = list(lean) if defaults else lean[:1]
        widest = lean[0]
        for name in sorted(full - lean[0]):
            if self._heeded(widest | {name}) == heeded and not self._follows(name):
                widest |= {name}
        ways.append(widest)
        for left_out in (*({name} for name in sorted(defaults)), defaults):
            ways += [g - left_out for g in lean[:2] if self._suffices(g - left_out, either=True)]
        return list(dict.fromkeys(ways))[: _MOST_WAYS + len(defaults)]

    def _heeded(self, given: Collection[str]) -> int:
        """How many pinned inputs count: a diameter does not, once its ratio is given as well."""
        return sum(len(each.program(given).inputs & self.pinned.keys()) for each in self.sides)

    def _follows(self, name: str) -> bool:
        """Whether the pinned inputs settle this one, which must then not be set against them."""
        point = {n: values[0] for n, values in self.pinned.items()}
        sides = (each for each in self.sides if name in each.rule.document.inputs)
        visits = (visit for side in sides for visit in side.trace(point, name).visits)
        return any(visit.mark.role == "derived" and visit.name == name for visit in visits)

    def _suffices(self, given: Collection[str], either: bool = False) -> bool:
        return (any if either else all)(each.suffices(given) for each in self.sides)

    def _known(self) -> list[Point]:
        sides = []
        for side in reversed(self.sides):
            own = side.rule.inputs
            points = side.example_inputs([name for name in self.inputs if name in own])
            sides.append(
                [
                    {
                        n: _moved(x, own[n], self.inputs[n])
                        for n, x in point.items()
                        if n in self.inputs
                    }
                    for point in points
                ]
            )
        return [sides[1][0] | sides[0][0], *sides[0][1:], *sides[1][1:]]

    def _program(self, rule: Definition, given: Collection[str]) -> Program:
        """The rule reading the shared inputs, and refusing those that it does not allow."""
        shared = self.inputs
        wider = {
            n: shared[n]
            for n in rule.inputs
            if n in given and not allow_the_same(rule.inputs[n], shared[n])
        }
        return Program(top_scope(rule, given, wider).result())


def _moved(value: InputValue, own: Input, shared: Input) -> InputValue:
    factor, offset = linear_map(own.unit, shared.unit) or (1.0, 0.0)
    return significant(value * factor + offset, 15) if isinstance(value, float) else value


def _defaults(rule: Definition) -> set[tuple[str, Hashable]]:
    """Each default of a rule and of those that it uses, with the constants that it reads."""
    found: set[tuple[str, Hashable]] = set()
    for document in {each.document for each in rules_used(rule)}:
        for name, declared in document.inputs.items():
            read = [n for default in declared.defaults for n in default.names]
            values = [document.constants[n].value for n in read if n in document.constants]
            formulas = [default.node for default in declared.defaults]
            found.add((name, (unit_key(declared.unit), *formulas, *values)))
    return found
