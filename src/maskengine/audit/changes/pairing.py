"""Two editions of a rule set up to be asked the same questions."""

from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

from maskengine.audit.changes.parts import input_part, unit_key
from maskengine.audit.search.space import Point, Space
from maskengine.audit.search.sweep import Program
from maskengine.audit.search.ways import Ways, is_derived
from maskengine.engine import program as p
from maskengine.engine.lowering import MAX_WORK, Scope
from maskengine.engine.scope import Origin, checked, converted
from maskengine.engine.usage import inputs_read
from maskengine.rulefile.tree import Definition, Input, InputValue, rules_used
from maskengine.units import linear_map

_DENSITY = 10
_MOST_LINKED, _MOST_WAYS = 8, 12

Pinned = Mapping[str, Sequence[InputValue]]


class Incomparable(Exception):
    """The two editions cannot be given the same inputs."""


def shared_inputs(old: Definition, new: Definition) -> dict[str, Input]:
    """Each input of either edition, in the new one's unit, and allowing what either allows."""
    before, after = ({n: r.inputs[n] for n in r.inputs if n in inputs_read(r)} for r in (old, new))
    inputs = after | {name: each for name, each in before.items() if name not in after}
    for name in before.keys() & after.keys():
        inputs[name] = either(before[name], after[name])
    return inputs


def _allow_the_same(one: Input, other: Input) -> bool:
    return input_part(replace(one, defaults=other.defaults)).body == input_part(other).body


def either(old: Input, new: Input) -> Input:
    if {old.type, new.type} == {"choice"}:
        return replace(new, choices=tuple(dict.fromkeys(new.choices + old.choices)))
    if old.expression_type != new.expression_type:
        raise Incomparable(f"the input {new.name} is of another type")
    if _allow_the_same(old, new):
        return new
    if old.unit and new.unit and not linear_map(old.unit, new.unit):
        raise Incomparable(
            f"the input {new.name} cannot be converted from {old.unit} to {new.unit}"
        )
    factor, offset = linear_map(old.unit, new.unit) or (1.0, 0.0)

    def ends(each: Input, scale: float, shift: float) -> list[float | None]:
        low = each.min if each.min is not None else each.above
        high = each.max if each.max is not None else each.below
        if each.fold and old.fold != new.fold:
            low, high = -180.0, 360.0
        return [None if x is None else float(f"{x * scale + shift:.15g}") for x in (low, high)]

    (a, b), (c, d) = ends(old, factor, offset), ends(new, 1.0, 0.0)
    low = None if a is None or c is None else min(a, c)
    high = None if b is None or d is None else max(b, d)
    positive = low == 0 and old.min is None and new.min is None
    return replace(
        new,
        type=new.type if old.type == new.type else "number",
        min=None if positive else low,
        above=0.0 if positive else None,
        max=high,
        below=None,
        fold=old.fold and new.fold,
    )


class Pair:
    """`pinned` inputs are in the units of `shared_inputs`."""

    def __init__(self, old: Definition, new: Definition, pinned: Pinned) -> None:
        self.inputs = shared_inputs(old, new)
        self.sides = Ways(old), Ways(new)
        self.pinned = {name: values for name, values in pinned.items() if name in self.inputs}
        self._points = self._known()
        changed = {name for name, _ in _defaults(old) ^ _defaults(new)}
        self._changed_defaults = changed & inputs_read(old) & inputs_read(new)

    def spaces(self) -> Iterator[Space]:
        """One for each way of giving the inputs that could show something of its own."""
        before, after = (each.full() for each in self.sides)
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

    def without_defaults(self, inputs: Point) -> dict[str, InputValue]:
        """Leaves out the inputs that have the value to which both editions default."""
        usual = self._points[0]
        kept = self._changed_defaults | self.pinned.keys()
        return {name: x for name, x in inputs.items() if name in kept or x != usual.get(name)}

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
        lean.sort(key=lambda given: len(given - full))
        defaults = self._changed_defaults - set(self.pinned)
        if not lean:
            return [full]
        # The ways differ only in which defaults they run, so one will do when none has changed.
        ways = list(lean) if defaults else lean[:1]
        follows = {n for n in derived if n not in self.pinned and self._follows(n)}
        ways += [lean[0] | (full - follows)]
        for left_out in (*({name} for name in sorted(defaults)), defaults):
            ways += [g - left_out for g in lean[:2] if self._suffices(g - left_out, either=True)]
        return list(dict.fromkeys(ways))[: _MOST_WAYS + len(defaults)]

    def _follows(self, name: str) -> bool:
        """Whether the pinned inputs settle this one, which must then not be set against them."""
        point = {n: values[0] for n, values in self.pinned.items()}
        return bool(point) and any(
            name in side.rule.document.inputs
            and any(
                v.mark.role == "derived" and v.name == name and v.result
                for v in side.trace(point, name).visits
            )
            for side in self.sides
        )

    def _suffices(self, given: Collection[str], either: bool = False) -> bool:
        return (any if either else all)(each.suffices(given) for each in self.sides)

    def _known(self) -> list[Point]:
        sides = []
        for side in reversed(self.sides):
            own = side.rule.inputs
            points = side.known([name for name in self.inputs if name in own])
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
        frame = p.Frame(rule, ())

        def supply(own: Input) -> Origin | None:
            if own.name not in given:
                return None
            shared = self.inputs[own.name]
            node: p.Node = p.Arg(own.name)
            if not _allow_the_same(own, shared):
                node = checked(converted(node, shared, own), own, frame, "as given")
            return Origin(node, True)

        return Program(Scope(frame, supply, [MAX_WORK]).result())


def _moved(value: InputValue, own: Input, shared: Input) -> InputValue:
    factor, offset = linear_map(own.unit, shared.unit) or (1.0, 0.0)
    return float(f"{value * factor + offset:.15g}") if isinstance(value, float) else value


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
