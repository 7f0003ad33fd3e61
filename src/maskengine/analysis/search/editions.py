"""Two editions of a rule, set up to be given the same inputs."""

import math
from collections.abc import Collection, Hashable, Iterator
from dataclasses import replace
from itertools import combinations

from maskengine.analysis.search.programs import Inputs, RulePrograms, is_derived
from maskengine.analysis.search.space import Pinned, Space
from maskengine.rulefile.input_domain import FOLD_RANGE, bounds, written_range
from maskengine.rulefile.tree import Definition, Input, rules_used
from maskengine.rulefile.usage import inputs_read
from maskengine.text.numbers import significant
from maskengine.units import linear_map, unit_key

_DENSITY = 10
_MOST_LINKED, _MOST_WAYS = 8, 12


class Incomparable(Exception):
    """The two editions cannot be given the same inputs."""


def domain(declared: Input) -> Hashable:
    """What is equal for two inputs that allow the same values."""
    kind = declared.type, unit_key(declared.unit), frozenset(declared.choices), declared.fold
    return *kind, *bounds(declared).items(), *declared.numeric_choices


def shared_inputs(old: Definition, new: Definition) -> dict[str, Input]:
    """Each input of either edition, in the new one's unit, and allowing what either allows."""
    before, after = ({n: r.inputs[n] for n in r.inputs if n in inputs_read(r)} for r in (old, new))
    return after | {n: either(before[n], after[n]) if n in after else before[n] for n in before}


def either(old: Input, new: Input) -> Input:
    """An input in the new one's unit that allows what either of the two allows."""
    if {old.type, new.type} == {"choice"}:
        return replace(new, choices=tuple(dict.fromkeys(new.choices + old.choices)))
    if old.expression_type != new.expression_type:
        raise Incomparable(f"the input {new.name} is of another type")
    if domain(old) == domain(new):
        return new
    if old.unit and new.unit and not linear_map(old.unit, new.unit):
        raise Incomparable(
            f"the input {new.name} cannot be converted from {old.unit} to {new.unit}"
        )
    ends = [
        _converted(end, own, new)
        for own in (old, new)
        for end in (FOLD_RANGE if own.fold and old.fold != new.fold else written_range(own))
    ]
    low, high = (end if math.isfinite(end) else None for end in (min(ends), max(ends)))
    listed = {*new.numeric_choices, *(_converted(x, old, new) for x in old.numeric_choices)}
    positive = low == 0 and old.above is not None and new.above is not None
    return replace(
        new,
        type=new.type if old.type == new.type else "number",
        min=None if positive else low,
        above=0.0 if positive else None,
        max=high,
        below=None,
        fold=old.fold and new.fold,
        numeric_choices=tuple(sorted(listed))
        if old.numeric_choices and new.numeric_choices
        else (),
    )


class Editions:
    """An old and a new rule, which both read `shared_inputs` and refuse what they do not allow.

    `pinned` inputs take only the listed values, in the shared units.
    """

    def __init__(self, old: Definition, new: Definition, pinned: Pinned) -> None:
        self.inputs = shared_inputs(old, new)
        self.sides = self._programs(old), self._programs(new)
        self.pinned = {name: values for name, values in pinned.items() if name in self.inputs}
        before, after = self._cases(old), self._cases(new)
        self.known = [before[0] | after[0], *after[1:], *before[1:]]
        changed = {name for name, _ in _defaults(old) ^ _defaults(new)}
        self._changed_defaults = changed & inputs_read(old) & inputs_read(new)

    def spaces(self) -> Iterator[Space]:
        """A space for each set of given inputs that could show a change of its own."""
        before, after = (side.all_inputs() for side in self.sides)
        lost, gained = (
            [n for n in own if n not in inputs_read(other.rule) and not self.inputs[n].defaults]
            for own, other in ((before, self.sides[1]), (after, self.sides[0]))
        )
        # Giving the two names unrelated values would report changes that are not there.
        if lost and gained:
            raise Incomparable(f"the old rule reads {min(lost)} and the new one {min(gained)}")
        for given in self._ways(before | after | set(self.pinned)):
            programs = [side.program(given) for side in self.sides]
            yield Space(programs, self.inputs, self.known, _DENSITY, self.pinned)

    def _ways(self, full: frozenset[str]) -> list[frozenset[str]]:
        """The sets of inputs to give: the fewest that do, the most, and less a changed default."""
        derived = [name for name, declared in self.inputs.items() if is_derived(declared)]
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
                if not any(way <= given for way in lean) and self._suffices(given):
                    lean.append(given)
        heeded = max(map(self._heeded, lean), default=0)
        lean = [given for given in lean if self._heeded(given) == heeded]
        lean.sort(key=lambda given: len(given - full))
        defaults = self._changed_defaults - set(self.pinned)
        if not lean:
            return [full]
        # The ways differ only in which defaults they run, so one will do when none has changed.
        ways = list(lean) if defaults else lean[:1]
        widest, fixed = lean[0], {name: values[0] for name, values in self.pinned.items()}
        for name in sorted(full - lean[0]):
            # An input that the pinned ones settle must not be set against them.
            follows = any(side.derives(fixed, name) for side in self.sides)
            if self._heeded(widest | {name}) == heeded and not follows:
                widest |= {name}
        ways.append(widest)
        for left_out in (*({name} for name in sorted(defaults)), defaults):
            ways += [g - left_out for g in lean[:2] if self._suffices(g - left_out, one=True)]
        return list(dict.fromkeys(ways))[: _MOST_WAYS + len(defaults)]

    def _heeded(self, given: Collection[str]) -> int:
        """How many pinned inputs count: a diameter does not, once its ratio is given as well."""
        return sum(len(side.program(given).inputs & self.pinned.keys()) for side in self.sides)

    def _suffices(self, given: Collection[str], one: bool = False) -> bool:
        return (any if one else all)(side.suffices(given) for side in self.sides)

    def _cases(self, rule: Definition) -> list[Inputs]:
        """The defaults and the examples of one edition, in the shared units."""
        own, shared = rule.inputs, self.inputs
        return [
            {
                name: _converted(x, own[name], shared[name]) if isinstance(x, float) else x
                for name, x in case.items()
                if name in shared
            }
            for case in RulePrograms(rule).example_inputs([n for n in shared if n in own])
        ]

    def _programs(self, rule: Definition) -> RulePrograms:
        both = self.inputs.keys() & rule.inputs.keys()
        wider = [name for name in both if domain(rule.inputs[name]) != domain(self.inputs[name])]
        return RulePrograms(rule, {name: self.inputs[name] for name in wider})


def _converted(value: float, own: Input, shared: Input) -> float:
    factor, offset = linear_map(own.unit, shared.unit) or (1.0, 0.0)
    return significant(value * factor + offset, 15)


def _defaults(rule: Definition) -> set[tuple[str, Hashable]]:
    """Each default of a rule and of those that it uses, with the constants that it reads."""
    found: set[tuple[str, Hashable]] = set()
    for document in {used.document for used in rules_used(rule)}:
        for name, declared in document.inputs.items():
            read = [n for default in declared.defaults for n in default.names]
            values = [document.constants[n].value for n in read if n in document.constants]
            formulas = [default.node for default in declared.defaults]
            found.add((name, (unit_key(declared.unit), *formulas, *values)))
    return found
