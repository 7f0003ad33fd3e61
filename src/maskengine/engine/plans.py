"""The compiled forms of one rule, made when first needed, and the running of them."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache, cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any

from maskengine.engine.call_arguments import Arrays, Singles, quick_reader
from maskengine.engine.cautions import InputCautions, Trigger, Triggered
from maskengine.engine.options import NO_OPTIONS, Options
from maskengine.engine.outcomes import NAN_INPUT, Evaluation, not_specified
from maskengine.engine.program import nodes as p
from maskengine.engine.program.lowering import top_scope
from maskengine.engine.program.optimise import simplify, with_interval_tables
from maskengine.engine.program.scalar import Run, compile_scalar
from maskengine.engine.program.trace import Trace, as_error
from maskengine.errors import InputError, MaskEngineError, depth_guard, too_deep
from maskengine.rulefile.tree import Definition, cautions, warned

if TYPE_CHECKING:
    from maskengine.engine.arrays.tiles import ArrayPlan

# Working the single values into a program takes about a millisecond. That pays for an array of
# this size, or for values that have come this many times.
SPECIALISE_SIZE = 50_000
SPECIALISE_CALLS = 8
_MOST_KEPT = 1024


def has_nan(singles: Singles) -> bool:
    return any(value != value for value in singles.values())


def _free_name(name: str, taken: Mapping[str, Any]) -> str:
    return _free_name(name + "_", taken) if name in taken else name


@cache
def _tiles() -> Any:
    """The module, loaded with NumPy at first use. An import statement costs time in every call."""
    return import_module("maskengine.engine.arrays.tiles")


class Plans:
    """The cache of a rule's compiled programs, shared with the rules that are bound from it.

    What is kept depends on nothing but its key, so a race can only compute one twice.
    """

    def __init__(self, definition: Definition) -> None:
        self.definition = definition
        inputs = definition.inputs
        self.readers = {name: (inputs[name], quick_reader(inputs[name])) for name in inputs}
        self.option_names = tuple(_free_name(name, inputs) for name in Options._fields)
        self._programs: dict[frozenset[str], p.Node] = {}
        self._general: dict[object, ArrayPlan] = {}
        self._special: dict[object, ArrayPlan] = {}
        self._calls: dict[object, int] = {}

    @cached_property
    def input_cautions(self) -> InputCautions:
        return InputCautions(self.definition)

    @cached_property
    def file_warnings(self) -> tuple[str, ...]:
        return warned(self.definition)

    @cached_property
    def file_cautions(self) -> tuple[str, ...]:
        """The warnings, and the standing cautions of the documents."""
        return cautions(self.definition)

    def program(self, given: Mapping[str, Any]) -> p.Node:
        """The full program for the inputs of these names."""
        key = frozenset(given)
        if key not in self._programs:
            self._programs[key] = top_scope(self.definition, key).result()
        return self._programs[key]

    def scalar(self, given: Singles, fixed: Singles) -> Run:
        with depth_guard(self.definition.id):
            return compile_scalar(with_interval_tables(simplify(self.program(given), fixed)))

    def run_arrays(
        self,
        singles: Singles,
        arrays: Arrays,
        options: Options,
        outside: list[p.Halt],
        found: Triggered,
    ) -> Any:
        """The values, with unmet scopes added to `outside`, and what needs a caution to `found`."""
        out, arrays = _tiles().prepare_out(options.out, arrays)
        plan = self._for_arrays(singles, arrays, out.size)
        outside += self._fill(plan, out, None, singles, arrays, options, found)
        return out

    def triggered(self, singles: Singles, arrays: Arrays) -> Triggered:
        """What needs a caution among these inputs, which need not be enough for a value."""
        found = self.input_cautions.find(singles)
        if not arrays:
            return found
        import numpy as np

        triggers = self._triggers(singles, arrays)
        # Only the arrays that a trigger compares are broadcast together.
        groups: list[tuple[frozenset[str], list[Trigger]]] = [
            (frozenset([name]), []) for name in arrays if name in self.input_cautions.usual
        ]
        for names, own in [*groups, *((trigger.needs, [trigger]) for trigger in triggers)]:
            part = {name: arrays[name] for name in arrays if name in names}
            plan = self._compile(p.Const(0.0), part, own)
            out = np.empty(_tiles().broadcast_shape(part))
            self._fill(plan, out, None, singles, part, NO_OPTIONS, found)
        return found

    def evaluation(self, singles: Singles, arrays: Arrays, found: Triggered) -> Evaluation:
        import numpy as np

        out = np.empty(_tiles().broadcast_shape(arrays))
        codes = np.zeros(out.shape, np.int32)
        plan = self._for_arrays(singles, arrays, out.size)
        self._fill(plan, out, codes, singles, arrays, NO_OPTIONS, found)
        return Evaluation(self.definition.id, self.definition.unit, out, codes, plan.reasons)

    def _fill(
        self,
        plan: ArrayPlan,
        out: Any,
        codes: Any,
        singles: Singles,
        arrays: Arrays,
        options: Options,
        found: Triggered,
    ) -> list[p.Halt]:
        try:
            return plan.fill(out, codes, singles, arrays, options, found)
        except _tiles().Failure as failure:
            if not failure.halt.outcome.is_error:
                reason = failure.halt.message
                raise not_specified(self.definition.id, reason, failure.index) from None
            error: MaskEngineError = self.error(failure.halt, {**singles, **failure.inputs})
            error.index = failure.index
        except InputError as refusal:
            error = refusal
        except RecursionError:
            error = too_deep(self.definition.id)
        if error.name and error.name in arrays and error.index:
            error.index = _tiles().index_in(arrays[error.name].shape, error.index)
        raise error

    def _for_arrays(self, singles: Singles, arrays: Arrays, size: int) -> ArrayPlan:
        key = (*arrays, *singles.items())
        if plan := self._special.get(key):
            return plan
        if has_nan(singles):
            frame = p.Frame(self.definition, ())
            return self._compile(p.Halt(NAN_INPUT, frame), arrays, [])
        for kept in (self._calls, self._special):
            if len(kept) > _MOST_KEPT:
                kept.clear()
        calls = self._calls[key] = self._calls.get(key, 0) + 1
        if not singles or size >= SPECIALISE_SIZE or calls >= SPECIALISE_CALLS:
            plan = self._special[key] = self._plan(singles, arrays, singles)
            return plan
        names = frozenset(singles), frozenset(arrays)
        if names not in self._general:
            self._general[names] = self._plan(singles, arrays, {})
        return self._general[names]

    def _plan(self, singles: Singles, arrays: Arrays, fixed: Singles) -> ArrayPlan:
        with depth_guard(self.definition.id):
            root = simplify(self.program({**singles, **arrays}), fixed)
            return self._compile(root, arrays, self._triggers(singles, arrays))

    def _triggers(self, singles: Singles, arrays: Arrays) -> list[Trigger]:
        """The triggers that an array bears on."""
        triggers = self.input_cautions.triggers([*singles, *arrays])
        return [trigger for trigger in triggers if not trigger.needs.isdisjoint(arrays)]

    def _compile(self, root: p.Node, arrays: Arrays, triggers: list[Trigger]) -> ArrayPlan:
        from maskengine.engine.arrays.tiles import ArrayPlan

        declared = {name: self.definition.inputs[name] for name in arrays}
        return ArrayPlan(root, declared, self.input_cautions.usual, triggers)

    def error(self, halt: p.Halt, inputs: Singles) -> MaskEngineError:
        """The error that these inputs end in, with what only the full program can tell."""
        with depth_guard(self.definition.id):
            return Trace(self.program(inputs), inputs).error() or as_error(halt)
