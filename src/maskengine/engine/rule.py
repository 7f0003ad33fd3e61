"""The object that users call."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping
from functools import partial
from numbers import Integral
from typing import TYPE_CHECKING, Any, NoReturn

from maskengine.engine.call_arguments import Arrays, Singles, read_inputs
from maskengine.engine.explanation import Explanation, explain
from maskengine.engine.plans import Plans, has_nan
from maskengine.engine.program import nodes as p
from maskengine.engine.program.scalar import Run, Stop
from maskengine.engine.program.trace import Trace
from maskengine.engine.single_inputs import SINGLE, Reader
from maskengine.errors import (
    InputError,
    NotApplicableWarning,
    depth_guard,
    quote,
    suggest,
    too_deep,
)
from maskengine.rulefile.fingerprint import bound_fingerprint, fingerprint
from maskengine.rulefile.tree import Definition, Frozen, Input, cautions
from maskengine.rulefile.usage import inputs_read

if TYPE_CHECKING:
    from maskengine.engine.arrays.tiles import Evaluation

_NO_VALUE = p.Outcome.UNSPECIFIED


class Rule:
    """A pattern, limit or quantity. LabelledCall it with its inputs as keywords.

    Rules come from `maskengine.rule` or a `Library`. They are immutable, thread-safe and picklable.
    """

    __slots__ = ("_arrays", "_cache", "_definition", "_plans", "_quick", "_singles")
    _definition: Definition
    _singles: Singles
    _arrays: Arrays
    _plans: Plans
    # These two depend on nothing but the key, so a race can only compute an entry twice.
    _cache: dict[str, Any]
    # By the names given in a call of single values: a reader for each, and the program.
    _quick: dict[tuple[str, ...], tuple[list[tuple[str, Reader]], Run]]

    def __init__(
        self,
        definition: Definition,
        bound: Mapping[str, Any] | None = None,
        plans: Plans | None = None,
    ) -> None:
        items, put = (bound or {}).items(), partial(object.__setattr__, self)
        put("_definition", definition)
        put("_singles", {name: value for name, value in items if type(value) in SINGLE})
        put("_arrays", {name: value for name, value in items if type(value) not in SINGLE})
        put("_plans", plans or Plans(definition))
        put("_cache", {})
        put("_quick", {})

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a rule cannot be changed; edit its file, or use bind()")

    def __delattr__(self, name: str) -> NoReturn:
        self.__setattr__(name, None)

    def __reduce__(self) -> tuple[Any, ...]:
        return Rule, (self._definition, {**self._singles, **self._arrays})

    def __repr__(self) -> str:
        bound = ", ".join(bound_of(self))
        return f"<Rule {self.id} in {self.unit}{f', with {bound} bound' if bound else ''}>"

    def _repr_html_(self) -> str:
        from maskengine.engine.notebook import rule_html

        return rule_html(self._definition, self.inputs, bound_of(self), self.fingerprint)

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
        read = inputs_read(self._definition) - set(bound_of(self))
        return Frozen(
            {name: each for name, each in self._definition.inputs.items() if name in read}
        )

    @property
    def fingerprint(self) -> str:
        """A hash that changes with what the rule computes, and with nothing else."""
        if "fingerprint" not in self._cache:
            with depth_guard(self._definition.id):
                unbound = fingerprint(self._definition)
            bound = {**self._singles, **self._plain(self._arrays)}
            self._cache["fingerprint"] = bound_fingerprint(unbound, bound)
        return str(self._cache["fingerprint"])

    def __call__(self, /, **inputs: Any) -> Any:
        """A float for single values, otherwise a float64 array; NaN where not specified.

        pandas, xarray, masked and Dask arrays give a result of their own kind. `out=` is an array
        to write the result into, and `threads=` the most threads to use. Where the rule has an
        input with one of these names, the option is `out_=` or `threads_=`.
        """
        if quick := self._quick.get(tuple(inputs)):
            memory = {}
            for name, read in quick[0]:
                value = memory[name] = read(inputs[name])
                if value is None:
                    break
            else:
                try:
                    return quick[1](memory)
                except Stop as stop:
                    if stop.halt.outcome is _NO_VALUE:
                        return math.nan
                except RecursionError:
                    raise too_deep(self._definition.id) from None
        out_name, threads_name = self._plans.option_names
        out, threads = inputs.pop(out_name, None), inputs.pop(threads_name, None)
        if threads is not None and not (isinstance(threads, Integral) and int(threads) >= 1):
            raise InputError(
                f"{threads_name} must be a whole number from 1 up, not {quote(threads)}"
            )
        outside: list[p.Halt] = []
        result = self._compute(inputs, out, int(threads) if threads else None, outside)
        for message in dict.fromkeys([halt.message for halt in outside]) if outside else ():
            warnings.warn(message, NotApplicableWarning, stacklevel=2)
        return result

    def bind(self, /, **inputs: Any) -> Rule:
        """The same rule with these inputs fixed."""
        singles, arrays, _ = self._read(inputs)
        if arrays:
            from maskengine.engine.arrays.labelled import to_bind

            arrays = to_bind(self._definition.inputs, arrays, inputs)
        return Rule(self._definition, {**singles, **arrays}, self._plans)

    def explain(self, /, **inputs: Any) -> Explanation:
        """The value for single inputs, with the row, each Note and each assumption behind it."""
        singles, arrays, _ = self._read(inputs)
        if arrays:
            names = ", ".join(arrays)
            raise InputError(f"an explanation is of one value, but {names} has several; give one")
        if has_nan(singles):
            given = Frozen(singles)
            return Explanation(self.id, math.nan, self.unit, self.fingerprint, p.NAN_INPUT, given)
        with depth_guard(self._definition.id):
            trace = Trace(self._plans.program(singles), singles)
            if error := trace.error():
                raise error
            return explain(self._definition, self.fingerprint, trace)

    def _read(self, inputs: Mapping[str, Any]) -> tuple[Singles, Arrays, bool]:
        """The bound and the given inputs, as `read_inputs` gives them."""
        for name in inputs:
            declared_input(self, name)
        singles, arrays, plain = read_inputs(self._plans.readers, {**self._arrays, **inputs})
        return {**self._singles, **singles}, arrays, plain

    def _plain(self, arrays: Arrays) -> Arrays:
        if not arrays:
            return {}
        from maskengine.engine.arrays.labelled import plain_array

        return {name: plain_array(self._definition.inputs[name], a) for name, a in arrays.items()}

    def _compute(
        self, inputs: Mapping[str, Any], out: Any, threads: int | None, outside: list[p.Halt]
    ) -> Any:
        """The result. The scopes that were not met are added to `outside`."""
        singles, arrays, plain = self._read(inputs)
        if not plain:
            from maskengine.engine.arrays.labelled import LabelledCall

            rest = Rule(self._definition, singles, self._plans)
            compute = partial(rest._compute, out=out, threads=threads, outside=outside)
            chunk = partial(rest, **{self._plans.option_names[1]: threads or 1})
            return LabelledCall(self._definition, compute, chunk, out).run(arrays)
        if arrays or out is not None:
            return self._plans.run_arrays(singles, arrays, out, threads, outside)
        value, halt = self._run_single(singles)
        if halt and halt.outcome is p.Outcome.NOT_APPLICABLE:
            outside.append(halt)
        return value

    def _run_single(self, singles: Singles) -> tuple[float, p.Halt | None]:
        if has_nan(singles):
            return math.nan, None
        names = tuple([name for name in singles if name not in self._singles])
        if names not in self._quick:
            readers = [(name, self._plans.readers[name][1]) for name in names]
            self._quick[names] = readers, self._plans.scalar(singles, self._singles)
        try:
            return self._quick[names][1](dict(singles)), None
        except Stop as stop:
            halt = stop.halt
        except RecursionError:
            raise too_deep(self._definition.id) from None
        if halt.outcome.is_error:
            self._plans.fail(halt, singles)
        return math.nan, halt


def definition_of(rule: Rule) -> Definition:
    """The checked tree behind a rule. Like the functions below, it is for the package's own use."""
    return rule._definition


def bound_of(rule: Rule) -> Mapping[str, Any]:
    """The values that `bind` fixed."""
    return Frozen({**rule._singles, **rule._arrays})


def declared_input(rule: Rule, name: str) -> Input:
    """The declaration of an input that can still be given; otherwise an InputError."""
    inputs = rule._definition.inputs
    if name in rule._singles or name in rule._arrays:
        raise InputError(f"'{name}' is already bound in this {rule.id}; bind the original again")
    if name not in inputs:
        raise InputError(f"{rule.id} has no input {quote(name)}; {suggest(name, inputs, 'inputs')}")
    return inputs[name]


def evaluate(rule: Rule, inputs: Mapping[str, Any]) -> Evaluation:
    """The values as an array of one or more dimensions, with reasons in place of warnings."""
    import numpy as np

    from maskengine.engine.arrays.tiles import Evaluation

    singles, arrays, _ = rule._read(inputs)
    if arrays:
        return rule._plans.evaluation(singles, rule._plain(arrays))
    value, halt = rule._run_single(singles)
    codes = np.array([value != value], dtype=np.int32)
    return Evaluation(np.array([value]), codes, (None, halt.message if halt else p.NAN_INPUT))
