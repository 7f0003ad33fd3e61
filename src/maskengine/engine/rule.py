"""The object that users call."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from numbers import Integral
from typing import TYPE_CHECKING, Any, NoReturn, overload

from maskengine.engine.call_arguments import SINGLE, Arrays, Reader, Singles, read_inputs
from maskengine.engine.explanation import Explanation, explain
from maskengine.engine.foreign import is_lazy
from maskengine.engine.outcomes import NAN_INPUT, Evaluation, Outcome
from maskengine.engine.plans import Plans, has_nan
from maskengine.engine.program import nodes as p
from maskengine.engine.program.scalar import Run, Stop
from maskengine.engine.program.trace import Trace
from maskengine.errors import (
    InputError,
    NotApplicableWarning,
    depth_guard,
    quote,
    suggest,
    too_deep,
)
from maskengine.rulefile.fingerprint import bound_fingerprint, fingerprint
from maskengine.rulefile.tree import Body, Definition, Frozen, Input, cautions
from maskengine.rulefile.usage import inputs_read
from maskengine.text.layout import json_ready

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from maskengine.engine.solving import Profile

    Single = float | bool | str

_NO_VALUE = Outcome.UNSPECIFIED


class Rule:
    """A pattern, limit or quantity. Call it with its inputs as keywords.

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
        declared = self._definition.inputs
        return Frozen({name: declared[name] for name in declared if name in read})

    @property
    def fingerprint(self) -> str:
        """A hash that changes with what the rule computes, and with nothing else."""
        if "fingerprint" not in self._cache:
            with depth_guard(self._definition.id):
                unbound = fingerprint(self._definition)
            bound = {**self._singles, **self._plain(self._arrays)}
            self._cache["fingerprint"] = bound_fingerprint(unbound, bound)
        return str(self._cache["fingerprint"])

    @overload
    def __call__(self, /, **inputs: Single) -> float: ...  # type: ignore[overload-overlap]
    @overload
    def __call__(
        self, /, **inputs: Single | Sequence[Any] | NDArray[Any]
    ) -> NDArray[np.float64]: ...
    @overload
    def __call__(self, /, **inputs: object) -> Any: ...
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
        singles = self._read_singles(inputs, "an explanation is of one value")
        if has_nan(singles):
            given = Frozen(singles)
            return Explanation(self.id, math.nan, self.unit, self.fingerprint, NAN_INPUT, given)
        with depth_guard(self._definition.id):
            trace = Trace(self._plans.program(singles), singles)
            if error := trace.error():
                raise error
            return explain(self._definition, self.fingerprint, trace)

    def evaluate(self, /, **inputs: Any) -> Evaluation:
        """The values of a call, in at least one dimension, with reasons in place of warnings."""
        singles, arrays, plain = self._read(inputs)
        if not plain:
            return self._evaluate_labelled(singles, arrays)
        if arrays:
            return self._plans.evaluation(singles, arrays)
        import numpy as np

        value, halt = self._run_single(singles)
        codes = np.array([value != value], dtype=np.int32)
        reasons = None, halt.message if halt else NAN_INPUT
        return Evaluation(self.id, self.unit, np.array([value]), codes, reasons)

    def breakpoints(
        self, name: str, between: tuple[Single, Single] | None = None, /, **inputs: Any
    ) -> list[float]:
        """The sorted values inside the range of the input `name` at which the row changes.

        The points of a table count, and so do the values at which a Note or the scope begins or
        ends. `between` narrows the range. The other inputs are single values.
        """
        return profile(self, name, inputs, between).breakpoints()

    def solve(
        self,
        name: str,
        level: Single,
        between: tuple[Single, Single] | None = None,
        /,
        **inputs: Any,
    ) -> list[float]:
        """The sorted values of the input `name` at which the result meets or steps across `level`.

        A stretch that lies on the level gives its two ends. The rest is as for `breakpoints`.
        """
        return profile(self, name, inputs, between).solve(level)

    def to_dict(self) -> dict[str, Any]:
        """The rule's inputs, rows and Notes as plain data that `json.dumps` writes as strict JSON.

        `bound` holds the fixed inputs. `needs` lists inputs that are enough for an answer, and
        `optional` those that bear on it too but can be left out.
        """
        from maskengine.engine.signature import Signature
        from maskengine.rulefile.outline import rule_data

        with depth_guard(self.id):
            signature = Signature(self._definition, self._singles, self._arrays)
            parameters = signature.parameters(list(self.inputs))
        bound, inputs = {**self._singles, **self._plain(self._arrays)}, self._definition.inputs
        data = {
            **rule_data(self._definition, self.inputs),
            "fingerprint": self.fingerprint,
            "bound": {name: _typed(json_ready(x), inputs[name].type) for name, x in bound.items()},
            "needs": [parameter.name for parameter in parameters if not parameter.optional],
            "optional": [parameter.name for parameter in parameters if parameter.optional],
        }
        return dict(json_ready(data))

    def _evaluate_labelled(self, singles: Singles, arrays: Arrays) -> Evaluation:
        from maskengine.engine.arrays.labelled import LabelledCall

        if lazy := [name for name, array in arrays.items() if is_lazy(array)]:
            hint = "call the rule for a lazy result, or .compute() the input"
            raise InputError(f"{lazy[0]} is lazy, and reasons are not", hint=hint, name=lazy[0])
        rest, found = Rule(self._definition, singles, self._plans), []

        def compute(bare: Arrays) -> Any:
            found.append(rest.evaluate(**bare))
            return found[0].values

        values = LabelledCall(self._definition, compute, rest, None).run(arrays)
        return replace(found[0], values=values)

    def _read_singles(self, inputs: Mapping[str, Any], why: str) -> Singles:
        singles, arrays, _ = self._read(inputs)
        for name in arrays:
            raise InputError(f"{why}, but {name} has several values", hint="give one", name=name)
        return singles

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
        if halt and halt.outcome is Outcome.NOT_APPLICABLE:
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
            raise self._plans.error(halt, singles)
        return math.nan, halt


def _typed(value: Any, kind: str) -> Any:
    """A bound value or a list of them, with whole numbers and truth values as such."""
    if isinstance(value, list):
        return [_typed(item, kind) for item in value]
    if isinstance(value, float) and kind in ("integer", "boolean"):
        return round(value) if kind == "integer" else bool(value)
    return value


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
        hint = "bind the original again"
        raise InputError(f"'{name}' is already bound in this {rule.id}", hint=hint, name=name)
    if name not in inputs:
        hint = suggest(str(name), inputs, "inputs")
        raise InputError(f"{rule.id} has no input {quote(name)}", hint=hint, name=name)
    return inputs[name]


def profile(rule: Rule, name: str, inputs: Mapping[str, Any], between: Any = None) -> Profile:
    """The rule along one input, with single values for the others."""
    from maskengine.engine.solving import Profile

    declared = declared_input(rule, str(name))
    others = rule._read_singles(inputs, f"only {name} can vary here")
    return Profile(rule._plans, declared, others, between)


def formula_alone(rule: Definition, body: Body) -> Definition:
    """A rule that gives only this body, with the inputs and the named values of another."""
    bare = replace(rule, applies=(), requires=(), adjustments=(), tolerances=(), checked_with=())
    return replace(bare, body=body, kind="quantity", unit="")
