"""The object that users call."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NoReturn

from maskengine.engine import program as p
from maskengine.engine.explanation import Explanation, explain
from maskengine.engine.fingerprint import bound_fingerprint, fingerprint
from maskengine.engine.lowering import depth_guard, top_scope
from maskengine.engine.quantities import strip_unit
from maskengine.engine.scalar import Run, Stop, compile_scalar
from maskengine.engine.simplify import simplify
from maskengine.engine.trace import Trace, as_error
from maskengine.engine.usage import inputs_read
from maskengine.errors import InputError, NotApplicableWarning, quote, suggest
from maskengine.rulefile.tree import Definition, Frozen, Input, InputValue, cautions
from maskengine.rulefile.values import accept

if TYPE_CHECKING:
    from maskengine.engine.broadcast import Evaluation

_SINGLE = (float, int, str, bool)


class Rule:
    """A pattern, limit or quantity. Call it with its inputs as keywords.

    Rules come from `maskengine.rule` or a `Library`. They are immutable, thread-safe and picklable.
    """

    __slots__ = ("_bound", "_cache", "_definition")
    _definition: Definition
    _bound: dict[str, Any]
    # Results that depend on nothing but the key, so a race can only compute one twice.
    _cache: dict[object, Any]

    def __init__(self, definition: Definition, bound: Mapping[str, Any] | None = None) -> None:
        object.__setattr__(self, "_definition", definition)
        object.__setattr__(self, "_bound", dict(bound or {}))
        object.__setattr__(self, "_cache", {})

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a rule cannot be changed; edit its file, or use bind()")

    def __delattr__(self, name: str) -> NoReturn:
        self.__setattr__(name, None)

    def __reduce__(self) -> tuple[Any, ...]:
        return Rule, (self._definition, self._bound)

    def __repr__(self) -> str:
        bound = f", with {', '.join(self._bound)} bound" if self._bound else ""
        return f"<Rule {self.id} in {self.unit}{bound}>"

    @property
    def id(self) -> str:
        return self._definition.id

    @property
    def title(self) -> str:
        return self._definition.title

    @property
    def ref(self) -> str:
        return self._definition.ref

    @property
    def kind(self) -> str:
        return self._definition.kind

    @property
    def unit(self) -> str:
        return self._definition.unit

    @property
    def cautions(self) -> tuple[str, ...]:
        """The warnings of the documents behind the rule, to repeat wherever it is reported."""
        return cautions(self._definition)

    @property
    def inputs(self) -> Mapping[str, Input]:
        """The inputs that the rule can read and that are not bound, by name."""
        read = inputs_read(self._definition) - set(self._bound)
        return Frozen(
            {name: each for name, each in self._definition.inputs.items() if name in read}
        )

    @property
    def fingerprint(self) -> str:
        """A hash that changes with what the rule computes, and with nothing else."""
        if "fingerprint" not in self._cache:
            with depth_guard(self._definition):
                unbound = fingerprint(self._definition)
            self._cache["fingerprint"] = bound_fingerprint(unbound, self._bound)
        return str(self._cache["fingerprint"])

    def __call__(self, /, **inputs: Any) -> Any:
        """A float for single values, otherwise a float64 array; NaN where not specified."""
        singles, arrays = self._read(inputs)
        if arrays:
            evaluation, outside = self._run_arrays(singles, arrays, with_reasons=False)
            result: Any = evaluation.values
        else:
            result, halt = self._run_single(singles)
            outside = [halt] if halt and halt.outcome is p.Outcome.NOT_APPLICABLE else []
        for halt in outside:
            warnings.warn(halt.message, NotApplicableWarning, stacklevel=2)
        return result

    def bind(self, /, **inputs: Any) -> Rule:
        """The same rule with these inputs fixed."""
        singles, arrays = self._read(inputs)
        if arrays:
            from maskengine.engine.array_inputs import accept_block
            from maskengine.engine.broadcast import broadcast_shape

            broadcast_shape(arrays)
            for name in arrays.keys() & inputs.keys():
                array = arrays[name]
                arrays[name] = array.copy() if array.dtype.kind == "U" else array.astype(float)
                if array.size:
                    accept_block(self._definition.inputs[name], arrays[name].reshape(-1))
        return Rule(self._definition, {**singles, **arrays})

    def explain(self, /, **inputs: Any) -> Explanation:
        """The value for single inputs, with the row, each Note and each assumption behind it."""
        singles, arrays = self._read(inputs)
        if arrays:
            names = ", ".join(arrays)
            raise InputError(f"an explanation is of one value, but {names} has several; give one")
        if _has_nan(singles):
            given = Frozen(singles)
            return Explanation(self.id, math.nan, self.unit, self.fingerprint, p.NAN_INPUT, given)
        with depth_guard(self._definition):
            trace = Trace(self._program(singles), singles)
            if error := trace.error():
                raise error
            return explain(self._definition, self.fingerprint, trace)

    def _read(self, inputs: Mapping[str, Any]) -> tuple[dict[str, InputValue], dict[str, Any]]:
        """The bound and the given inputs: single values checked, and arrays yet to be."""
        singles: dict[str, InputValue] = {}
        arrays: dict[str, Any] = {}
        for name, value in self._bound.items():
            (singles if type(value) in _SINGLE else arrays)[name] = value
        for name, value in inputs.items():
            declared = declared_input(self, name)
            if type(value) not in _SINGLE:
                value = strip_unit(declared, value)
                if getattr(value, "ndim", None) == 0 and hasattr(value, "item"):
                    value = math.nan if getattr(value, "mask", False) else value.item()
            if isinstance(value, str) or not hasattr(value, "__len__"):
                singles[name] = accept(declared, value)
            else:
                from maskengine.engine.array_inputs import read_array

                arrays[name] = read_array(declared, value)
                if not arrays[name].ndim:
                    raise InputError(f"{name} must be a value or an array, not {quote(value)}")
        return singles, arrays

    def _program(self, given: Mapping[str, Any]) -> p.Node:
        key = frozenset(given)
        if key not in self._cache:
            self._cache[key] = top_scope(self._definition, key).result()
        program: p.Node = self._cache[key]
        return program

    def _run_single(self, singles: dict[str, InputValue]) -> tuple[float, p.Halt | None]:
        if _has_nan(singles):
            return math.nan, None
        key = tuple(singles)
        with depth_guard(self._definition):
            if key not in self._cache:
                self._cache[key] = compile_scalar(simplify(self._program(singles), self._bound))
            run: Run = self._cache[key]
            try:
                return run(dict(singles)), None
            except Stop as stop:
                halt = stop.halt
            if halt.outcome.is_error:
                self._fail(halt, singles)
        return math.nan, halt

    def _run_arrays(
        self, singles: dict[str, InputValue], arrays: dict[str, Any], with_reasons: bool
    ) -> tuple[Evaluation, list[p.Halt]]:
        from maskengine.engine import broadcast

        with depth_guard(self._definition):
            if _has_nan(singles):
                root: p.Node = p.Halt(
                    p.Outcome.UNSPECIFIED, p.NAN_INPUT, p.Frame(self._definition, ())
                )
            else:
                root = simplify(self._program({**singles, **arrays}), singles)
            try:
                return broadcast.evaluate(root, arrays, self._definition.inputs, with_reasons)
            except broadcast.Failure as failure:
                self._fail(failure.halt, {**singles, **failure.inputs})

    def _fail(self, halt: p.Halt, inputs: Mapping[str, InputValue]) -> NoReturn:
        error = Trace(self._program(inputs), inputs).error()
        raise (error or as_error(halt, halt.message)) from None


def _has_nan(singles: Mapping[str, InputValue]) -> bool:
    return any(value != value for value in singles.values())


def definition_of(rule: Rule) -> Definition:
    """The checked tree behind a rule. Like the functions below, it is for the package's own use."""
    return rule._definition


def bound_of(rule: Rule) -> Mapping[str, Any]:
    """The values that `bind` fixed."""
    return Frozen(rule._bound)


def declared_input(rule: Rule, name: str) -> Input:
    """The declaration of an input that can still be given; otherwise an InputError."""
    inputs = rule._definition.inputs
    if name in rule._bound:
        raise InputError(f"'{name}' is already bound in this {rule.id}; bind the original again")
    if name not in inputs:
        raise InputError(f"{rule.id} has no input {quote(name)}; {suggest(name, inputs, 'inputs')}")
    return inputs[name]


def evaluate(rule: Rule, inputs: Mapping[str, Any]) -> Evaluation:
    """The values as an array of one or more dimensions, with reasons in place of warnings."""
    import numpy as np

    from maskengine.engine.broadcast import Evaluation

    singles, arrays = rule._read(inputs)
    if arrays:
        return rule._run_arrays(singles, arrays, with_reasons=True)[0]
    value, halt = rule._run_single(singles)
    codes = np.array([value != value], dtype=np.int32)
    return Evaluation(np.array([value]), codes, (None, halt.message if halt else p.NAN_INPUT))
