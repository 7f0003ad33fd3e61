"""A rule with one input left to vary: its breakpoints, and the values at which it has a level."""

import warnings
from collections.abc import Iterable
from itertools import filterfalse, pairwise
from math import ceil, floor, isinf
from typing import Any

from maskengine.engine.breakpoints import EVERYWHERE, Breakpoints, ChoiceBreakpoints, Stretch
from maskengine.engine.call_arguments import Singles
from maskengine.engine.foreign import without_unit
from maskengine.engine.outcomes import Outcome
from maskengine.engine.plans import Plans
from maskengine.engine.program import nodes as p
from maskengine.engine.program.optimise import simplify
from maskengine.engine.roots import inside
from maskengine.errors import InputError, NotApplicableWarning, depth_guard
from maskengine.rulefile.input_domain import accept, allowed, refusal
from maskengine.rulefile.source import Place
from maskengine.rulefile.tree import Input


class Profile:
    """A rule along the input `declared`, or a part of its range, with the `others` fixed."""

    def __init__(self, plans: Plans, declared: Input, others: Singles, between: Any) -> None:
        self._plans, self._name, self._others = plans, declared.name, others
        name, self._rule = declared.name, plans.definition
        if declared.expression_type != "number":
            raise InputError(f"{name} is no number", hint="name an input that is one", name=name)
        if name in others:
            hint = "leave it out of the keywords"
            raise InputError(f"{name} cannot both vary and be given", hint=hint, name=name)
        for unknown in (other for other, value in others.items() if value != value):
            raise InputError(f"{unknown} is NaN", hint="give a number", name=unknown)
        self._whole = declared.type == "integer" and not declared.numeric_choices
        ends = list(between) if isinstance(between, Iterable) else [between]
        if between is not None and (len(ends) != 2 or isinstance(between, str)):
            raise InputError(f"the range of {name} must be a pair of numbers", name=name)
        ends = [*EVERYWHERE] if between is None else ends
        ends = [
            x if isinstance(x, float) and isinf(x) else _number(name, x, declared.unit)
            for x in ends
        ]
        with depth_guard(self._rule.id):
            self._root = simplify(plans.program({**others, name: None}), others)
        finder = ChoiceBreakpoints if declared.numeric_choices else Breakpoints
        self._finder = finder(list(p.walk(self._root)), declared, (min(ends), max(ends)))
        if self._finder.range[0] > self._finder.range[1]:
            problem = f"{name} has no value from {min(ends):g} to {max(ends):g}"
            raise InputError(problem, hint=f"it must be {allowed(declared)}", name=name)

    def stretches(self) -> list[Stretch]:
        """The range, cut at the breakpoints and at the ends of what the rule accepts."""
        with depth_guard(self._rule.id):
            return self._checked(self._finder.stretches(self._root), Outcome.MISSING)

    def breakpoints(self) -> list[float]:
        _warn_outside(parts := self.stretches())
        return [b.low for a, b in pairwise(parts) if not (a.refused or b.refused)]

    def solve(self, level: Any) -> list[float]:
        target = p.Const(_number("level", level, self._rule.unit))
        with depth_guard(self._rule.id):
            parts = self._checked(self._finder.halts(self._root), Outcome.MISSING, Outcome.FAULT)
            _warn_outside(parts)
            found = self._finder.crossings(self._root, target)
            # Rows of whole numbers may leave the numbers between two of them to no row, or to two.
            for low, high, _ in filter(self._is_between_wholes, parts):
                sides = [self._finder.side(self._root, target, x) for x in (floor(low), ceil(high))]
                found += [float(ceil(high))] if sides[0] * sides[1] < 0 else []
            return sorted(set(found))

    def _is_between_wholes(self, part: Stretch) -> bool:
        return self._whole and part.halt is not None and part.high <= floor(part.low) + 1

    def _checked(self, parts: list[Stretch], *outcomes: Outcome) -> list[Stretch]:
        """Raises the error of a part with one of these outcomes, or of any if all have one."""
        hopeless = all(part.halt and part.halt.outcome.is_error for part in parts)
        for low, high, halt in filterfalse(self._is_between_wholes, parts):
            if halt and (hopeless or halt.outcome in outcomes):
                raise self._plans.error(halt, {**self._others, self._name: inside(low, high)})
        return parts


def _warn_outside(parts: list[Stretch]) -> None:
    """An empty answer must not hide that the rule applies nowhere."""
    halts = [part.halt for part in parts if not part.refused]
    if all(halt and halt.outcome is Outcome.NOT_APPLICABLE for halt in halts):
        for message in dict.fromkeys(halt.message for halt in halts if halt):
            warnings.warn(message, NotApplicableWarning, stacklevel=4)


def _number(name: str, given: Any, unit: str) -> float:
    """A number, a quantity or text with a unit, as a finite number in `unit`."""
    free = Input(
        name, "number", unit, (), None, None, None, None, False, (), "", "", Place("", 1, 1)
    )
    if (value := accept(free, without_unit(free, given))) != value:
        raise refusal(free, value)
    return float(value)
