"""A run of the full program that records what it passed through, for explanations and errors."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from maskengine.engine.outcomes import Outcome
from maskengine.engine.program import nodes as p
from maskengine.engine.program.scalar import Stop, compile_scalar
from maskengine.errors import EvaluationError, InputError, MaskEngineError
from maskengine.rulefile import tree
from maskengine.rulefile.input_domain import with_unit
from maskengine.rulefile.tree import InputValue
from maskengine.text.numbers import show_value


@dataclass
class Visit:
    """A run's pass through one part of the rule. It has a `result`, or else a `halt`."""

    mark: p.Provenance
    parent: Visit | None
    result: list[Any] = field(default_factory=list)
    halt: p.Halt | None = None

    @property
    def name(self) -> str:
        """The name of the input or value visited; empty for any other part."""
        subject = self.mark.subject
        return subject.name if isinstance(subject, tree.Input | tree.Value) else ""


class Trace:
    """One recorded run. Its `visits` are in the order in which they began."""

    def __init__(self, root: p.Node, inputs: Mapping[str, InputValue]) -> None:
        self.inputs = inputs
        self.visits: list[Visit] = []
        self.stop: Stop | None = None
        self.value: Any = math.nan
        self._current: Visit | None = None
        try:
            self.value = compile_scalar(root, self._observe)(dict(inputs))
        except Stop as stop:
            self.stop = stop

    @contextmanager
    def _observe(self, mark: p.Provenance) -> Iterator[list[Any]]:
        visit = self._current = Visit(mark, self._current)
        self.visits.append(visit)
        try:
            yield visit.result
        except Stop as stop:
            visit.halt = stop.halt
            raise
        finally:
            self._current = visit.parent

    def known(self, frame: p.Frame) -> dict[str, InputValue]:
        """The value of every name that was read in one use of a rule."""
        values: dict[str, InputValue] = {
            name: constant.value for name, constant in frame.rule.document.constants.items()
        }
        for visit in self.visits:
            if visit.mark.frame is frame and visit.result and visit.name:
                values[visit.name] = visit.result[0]
        return values

    def error(self) -> MaskEngineError | None:
        """The exception for a run that ended in an error."""
        if self.stop is None or not self.stop.halt.outcome.is_error:
            return None
        halt, facts = self.stop.halt, []
        if halt.outcome is not Outcome.MISSING:
            known = self.known(halt.frame)
            shown = (name for name in _names(halt) if name in known)
            facts = [describe(halt.frame.rule, name, known[name]) for name in shown]
            facts += [
                describe(visit.mark.frame.rule, visit.name, visit.result[0])
                for visit in self.visits
                if visit.mark.role == "given"
            ]
        here = f"; here {', '.join(dict.fromkeys(facts))}" if facts else ""
        return as_error(halt, self.stop.detail + here)


def _names(halt: p.Halt) -> tuple[str, ...]:
    """The names whose values led to a halt."""
    if isinstance(halt.subject, tree.Input):
        return (halt.subject.name,)
    return halt.subject.names if halt.subject else ()


def as_error(halt: p.Halt, detail: str = "") -> MaskEngineError:
    """The exception for a halt. It names an input only if that alone is at fault."""
    if halt.outcome is Outcome.FAULT:
        return EvaluationError(halt.message + detail, hint=halt.hint)
    rule = halt.frame.rule
    names = [name for name in _names(halt) if name not in rule.document.constants]
    name = names[0] if len(names) == 1 and names[0] in rule.inputs else None
    return InputError(halt.message + detail, hint=halt.hint, name=name)


def describe(rule: tree.Definition, name: str, value: InputValue) -> str:
    """A name and its value, such as `phi = 3 deg`."""
    text = f"{name} = {show_value(value, 10)}"
    return with_unit(text, rule.inputs[name]) if name in rule.inputs else text
