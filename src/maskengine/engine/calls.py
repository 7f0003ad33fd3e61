"""The calls of one rule: joining their inputs to the bound ones, and choosing how to run them."""

from __future__ import annotations

import math
import warnings
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from maskengine.engine.call_arguments import (
    SINGLE,
    Arrays,
    Reader,
    Singles,
    given_with_units,
    quick_reader,
    read_inputs,
)
from maskengine.engine.cautions import Trigger, Triggered
from maskengine.engine.foreign import container_of, is_lazy
from maskengine.engine.options import Options
from maskengine.engine.outcomes import NAN_INPUT, Evaluation, Outcome, not_specified
from maskengine.engine.plans import Plans, has_nan
from maskengine.engine.program import nodes as p
from maskengine.engine.program.scalar import Run, Stop
from maskengine.errors import (
    CautionWarning,
    InputError,
    NotApplicableWarning,
    quote,
    suggest,
    too_deep,
)
from maskengine.rulefile.tree import Definition, Input

# By the names given: a reader for each, the program, and the triggers that they bear on.
QuickCalls = dict[tuple[str, ...], tuple[list[tuple[str, Reader]], Run, list[Trigger]]]


class Calls:
    """Runs a rule with its bound inputs, of which those in `with_units` were given with a unit.

    What is kept depends on nothing but its key, so a race can only compute an entry twice.
    """

    def __init__(
        self,
        definition: Definition,
        bound: Mapping[str, Any],
        plans: Plans | None = None,
        with_units: frozenset[str] = frozenset(),
    ) -> None:
        self.definition, self.plans = definition, plans or Plans(definition)
        self.singles: Singles = {n: value for n, value in bound.items() if type(value) in SINGLE}
        self.arrays: Arrays = {n: value for n, value in bound.items() if n not in self.singles}
        self.with_units = with_units
        self._runs: dict[tuple[str, ...], Run] = {}
        # Only calls of single values that get no caution may take this short way.
        self.quick: QuickCalls = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Calls, (self.definition, self.bound, None, self.with_units)

    @property
    def bound(self) -> dict[str, Any]:
        return {**self.singles, **self.arrays}

    @property
    def plain_bound(self) -> dict[str, Any]:
        """The bound values, with arrays as NumPy's own."""
        return {**self.singles, **self._plain(self.arrays)}

    @cached_property
    def bound_triggered(self) -> Triggered:
        return self.plans.triggered(self.singles, self.aligned(self.arrays))

    def triggered(self, singles: Singles) -> Triggered:
        """What needs a caution among single values, which include the bound ones."""
        if len(singles) == len(self.singles) and not self.arrays:
            return self.bound_triggered
        return self.plans.input_cautions.find(singles)

    def any_holds(self, triggers: list[Trigger], singles: Singles) -> bool:
        values = {**self.singles, **singles}
        return any(trigger.holds(values) for trigger in triggers)

    def messages(self, found: Triggered, inputs: Mapping[str, Any] | None = None) -> list[str]:
        """The cautions for what was found among the bound inputs and these."""
        if not found:
            return []
        with_units = self.with_units | given_with_units(inputs or {})
        return self.plans.input_cautions.messages(found, with_units)

    def warn(self, cautions: Iterable[str]) -> None:
        """Warn of the rule file's slips and of these cautions, at the line that used the rule."""
        warn_of((*self.plans.file_warnings, *cautions), CautionWarning, depth=4)

    def cautions(self, found: Triggered, inputs: Mapping[str, Any]) -> tuple[str, ...]:
        """All the cautions of an answer: those of the rule's files, then those of its inputs."""
        return *self.plans.file_cautions, *self.messages(found, inputs)

    def evaluate(self, inputs: Mapping[str, Any], found: Triggered) -> Evaluation:
        singles, arrays, plain = self.read(inputs)
        if not plain:
            return self._evaluate_labelled(singles, arrays, found)
        found.update(self.triggered(singles))
        if arrays:
            return self.plans.evaluation(singles, arrays, found)
        import numpy as np

        value, halt = self._run_single(singles)
        codes = np.array([value != value], dtype=np.int32)
        reasons = None, halt.message if halt else NAN_INPUT
        return Evaluation(
            self.definition.id, self.definition.unit, np.array([value]), codes, reasons
        )

    def _evaluate_labelled(self, singles: Singles, arrays: Arrays, found: Triggered) -> Evaluation:
        from maskengine.engine.arrays.labelled import LabelledCall

        if lazy := [name for name, array in arrays.items() if is_lazy(array)]:
            hint = "call the rule for a lazy result, or .compute() the input"
            raise InputError(f"{lazy[0]} is lazy, and reasons are not", hint=hint, name=lazy[0])
        rest, results = Calls(self.definition, singles, self.plans), []

        def compute(bare: Arrays) -> Any:
            results.append(rest.evaluate(bare, found))
            return results[0].values

        values = LabelledCall(self.definition, compute, compute, None).run(arrays)
        return replace(results[0], values=values)

    def read_singles(self, inputs: Mapping[str, Any], why: str) -> Singles:
        singles, arrays, _ = self.read(inputs)
        for name in arrays:
            raise InputError(f"{why}, but {name} has several values", hint="give one", name=name)
        return singles

    def read(self, inputs: Mapping[str, Any]) -> tuple[Singles, Arrays, bool]:
        """The bound and the given inputs, as `read_inputs` gives them."""
        for name in inputs:
            self.declared(name)
        singles, arrays, plain = read_inputs(self.plans.readers, {**self.arrays, **inputs})
        return {**self.singles, **singles}, arrays, plain

    def _plain(self, arrays: Arrays) -> Arrays:
        """The arrays as NumPy's own, without their labels."""
        if not arrays:
            return {}
        from maskengine.engine.arrays.labelled import plain_array

        return {name: plain_array(self.definition.inputs[name], a) for name, a in arrays.items()}

    def aligned(self, arrays: Arrays) -> Arrays:
        """As `_plain`, with the axes of xarray's arrays lined up by their names."""
        named = {name: array for name, array in arrays.items() if container_of(array) == "xarray"}
        sizes = {axis: size for array in named.values() for axis, size in array.sizes.items()}
        bare = self._plain(arrays)
        for name, array in named.items():
            order = [array.dims.index(axis) for axis in sizes if axis in array.dims]
            shape = [array.sizes.get(axis, 1) for axis in sizes]
            bare[name] = bare[name].transpose(order).reshape(shape)
        return bare

    def compute(
        self, inputs: Mapping[str, Any], options: Options, outside: list[p.Halt], found: Triggered
    ) -> Any:
        """The result, with unmet scopes added to `outside`, and what needs a caution to `found`."""
        singles, arrays, plain = self.read(inputs)
        found.update(self.triggered(singles))
        if not plain:
            from maskengine.engine.arrays.labelled import LabelledCall

            rest = Calls(self.definition, singles, self.plans)
            compute = partial(rest.compute, options=options, outside=outside, found=found)
            own = options._replace(threads=options.threads or 1)
            chunk = partial(_call_chunk, rest, own, self.with_units | given_with_units(inputs))
            return LabelledCall(self.definition, compute, chunk, options.out).run(arrays)
        if arrays or options.out is not None:
            return self.plans.run_arrays(singles, arrays, options, outside, found)
        value, halt = self._run_single(singles)
        if not halt:
            return value
        if options.unspecified == "raise":
            raise not_specified(self.definition.id, halt.message, None)
        if halt.outcome is Outcome.NOT_APPLICABLE:
            outside.append(halt)
        return options.unspecified

    def _prepare_single(self, singles: Singles, names: tuple[str, ...]) -> Run:
        plans, inputs = self.plans, self.definition.inputs
        run = self._runs[names] = plans.scalar(singles, self.singles)
        if not (plans.file_warnings or self.bound_triggered):
            usual, triggers = plans.input_cautions.usual, plans.input_cautions.triggers(singles)
            readers = [(name, quick_reader(inputs[name], usual.get(name))) for name in names]
            self.quick[names] = readers, run, [t for t in triggers if not t.needs.isdisjoint(names)]
        return run

    def _run_single(self, singles: Singles) -> tuple[float, p.Halt | None]:
        if has_nan(singles):
            return math.nan, None
        names = tuple([name for name in singles if name not in self.singles])
        run = self._runs.get(names) or self._prepare_single(singles, names)
        try:
            return run(dict(singles)), None
        except Stop as stop:
            halt = stop.halt
        except RecursionError:
            raise too_deep(self.definition.id) from None
        if halt.outcome.is_error:
            raise self.plans.error(halt, singles)
        return math.nan, halt

    def declared(self, name: str) -> Input:
        """The declaration of an input that can still be given; otherwise an InputError."""
        inputs = self.definition.inputs
        if name in self.singles or name in self.arrays:
            hint = "bind the original again"
            raise InputError(
                f"'{name}' is already bound in this {self.definition.id}", hint=hint, name=name
            )
        if name not in inputs:
            hint = suggest(str(name), inputs, "inputs")
            raise InputError(
                f"{self.definition.id} has no input {quote(name)}", hint=hint, name=name
            )
        return inputs[name]


def warn_of(messages: Iterable[str], category: type[Warning], depth: int = 3) -> None:
    """Warn once of each message, by default at the line that called this function's caller."""
    for message in dict.fromkeys(messages):
        warnings.warn(message, category, stacklevel=depth)


def _call_chunk(
    calls: Calls, options: Options, with_units: Collection[str], /, **chunks: Any
) -> Any:
    """A part of a lazy result. The cautions that need no array were given at the call."""
    outside: list[p.Halt] = []
    found: Triggered = {}
    result = calls.compute(chunks, options, outside, found)
    new = {key: values for key, values in found.items() if key not in calls.bound_triggered}
    warn_of((halt.message for halt in outside), NotApplicableWarning)
    warn_of(calls.plans.input_cautions.messages(new, with_units), CautionWarning)
    return result
