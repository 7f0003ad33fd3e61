"""The object that users call."""

from __future__ import annotations

import math
import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, NoReturn, overload

from maskengine.engine.call_arguments import (
    SINGLE,
    Arrays,
    Reader,
    Singles,
    given_with_units,
    quick_reader,
    read_inputs,
)
from maskengine.engine.cautions import Doubt, Findings
from maskengine.engine.explanation import Explanation, explain
from maskengine.engine.foreign import container_of, is_lazy
from maskengine.engine.options import Options, take_options
from maskengine.engine.outcomes import NAN_INPUT, Evaluation, Outcome, not_specified
from maskengine.engine.plans import Plans, has_nan
from maskengine.engine.program import nodes as p
from maskengine.engine.program.scalar import Run, Stop
from maskengine.engine.program.trace import Trace
from maskengine.errors import (
    CautionWarning,
    InputError,
    NotApplicableWarning,
    depth_guard,
    quote,
    suggest,
    too_deep,
)
from maskengine.rulefile.fingerprint import bound_fingerprint, fingerprint
from maskengine.rulefile.tree import Body, Definition, Frozen, Input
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

    __slots__ = (
        "_arrays",
        "_cache",
        "_definition",
        "_plans",
        "_quick",
        "_runs",
        "_singles",
        "_with_units",
    )
    _definition: Definition
    _singles: Singles
    _arrays: Arrays
    _plans: Plans
    # The bound inputs that were given with a unit.
    _with_units: frozenset[str]
    # These three depend on nothing but the key, so a race can only compute an entry twice.
    _cache: dict[str, Any]
    # The program for a call of single values, by the names given.
    _runs: dict[tuple[str, ...], Run]
    # The same with a reader for each name, and the doubts: for calls that get no caution.
    _quick: dict[tuple[str, ...], tuple[list[tuple[str, Reader]], Run, list[Doubt]]]

    def __init__(
        self,
        definition: Definition,
        bound: Mapping[str, Any] | None = None,
        plans: Plans | None = None,
        with_units: frozenset[str] = frozenset(),
    ) -> None:
        items, put = (bound or {}).items(), partial(object.__setattr__, self)
        put("_definition", definition)
        put("_singles", {name: value for name, value in items if type(value) in SINGLE})
        put("_arrays", {name: value for name, value in items if type(value) not in SINGLE})
        put("_plans", plans or Plans(definition))
        put("_cache", {})
        put("_with_units", with_units)
        put("_runs", {})
        put("_quick", {})

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a rule cannot be changed; edit its file, or use bind()")

    def __delattr__(self, name: str) -> NoReturn:
        self.__setattr__(name, None)

    def __reduce__(self) -> tuple[Any, ...]:
        return Rule, (self._definition, {**self._singles, **self._arrays}, None, self._with_units)

    def __repr__(self) -> str:
        bound = ", ".join(bound_of(self))
        return f"<Rule {self.id} in {self.unit}{f', with {bound} bound' if bound else ''}>"

    def _repr_html_(self) -> str:
        from maskengine.engine.notebook import rule_html

        return rule_html(
            self._definition, self.inputs, bound_of(self), self.fingerprint, self.cautions
        )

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
        """The cautions of the rule's files and bound inputs, to repeat wherever it is reported."""
        return *self._plans.file_cautions, *self._words(self._bound_findings())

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
        to write the result into, and `threads=` the most threads to use. `unspecified=` is "nan",
        "raise" or a number to give where the rule specifies none. Where the rule has an input with
        one of these names, the option has a trailing underscore, as in `out_=`.
        """
        if quick := self._quick.get(tuple(inputs)):
            memory: dict[str, Any] = {}
            for name, read in quick[0]:
                value = memory[name] = read(inputs[name])
                if value is None:
                    break
            else:
                try:
                    if not (quick[2] and self._is_doubtful(quick[2], memory)):
                        return quick[1](memory)
                except Stop as stop:
                    if stop.halt.outcome is _NO_VALUE:
                        return math.nan
                except RecursionError:
                    raise too_deep(self._definition.id) from None
        options = take_options(inputs, self._plans.option_names)
        outside: list[p.Halt] = []
        found: Findings = {}
        result = self._compute(inputs, options, outside, found)
        if outside:
            _warn((halt.message for halt in outside), NotApplicableWarning)
        if found or self._plans.file_warnings:
            _warn((*self._plans.file_warnings, *self._words(found, inputs)), CautionWarning)
        return result

    def bind(self, /, **inputs: Any) -> Rule:
        """The same rule with these inputs fixed."""
        bound = bind_quietly(self, inputs)
        _warn((*self._plans.file_warnings, *bound._words(bound._bound_findings())), CautionWarning)
        return bound

    def explain(self, /, **inputs: Any) -> Explanation:
        """The value for single inputs, with the row, each Note and each assumption behind it."""
        singles = self._read_singles(inputs, "an explanation is of one value")
        cautions = self._cautions(self._findings(singles), inputs)
        if has_nan(singles):
            about = self.id, math.nan, self.unit, self.fingerprint
            return Explanation(*about, NAN_INPUT, Frozen(singles), cautions=cautions)
        with depth_guard(self._definition.id):
            trace = Trace(self._plans.program(singles), singles)
            if error := trace.error():
                raise error
            return explain(self._definition, self.fingerprint, trace, cautions)

    def evaluate(self, /, **inputs: Any) -> Evaluation:
        """The values of a call, in at least one dimension, with reasons and cautions as data."""
        found: Findings = {}
        result = self._evaluate(inputs, found)
        cautions = self._cautions(found, inputs)
        return replace(result, cautions=cautions) if cautions else result

    def breakpoints(
        self, name: str, between: tuple[Single, Single] | None = None, /, **inputs: Any
    ) -> list[float]:
        """The sorted values inside the range of the input `name` at which the row changes.

        The points of a table count, and so do the values at which a Note or the scope begins or
        ends. `between` narrows the range. The other inputs are single values.
        """
        points = profile(self, name, inputs, between).breakpoints()
        _warn((*self._plans.file_warnings, *cautions_along(self, name, inputs)), CautionWarning)
        return points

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
        points = profile(self, name, inputs, between).solve(level)
        _warn((*self._plans.file_warnings, *cautions_along(self, name, inputs)), CautionWarning)
        return points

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
            "cautions": self.cautions,
            "bound": {name: _typed(json_ready(x), inputs[name].type) for name, x in bound.items()},
            "needs": [parameter.name for parameter in parameters if not parameter.optional],
            "optional": [parameter.name for parameter in parameters if parameter.optional],
        }
        return dict(json_ready(data))

    def _bound_findings(self) -> Findings:
        if "findings" not in self._cache:
            self._cache["findings"] = self._plans.findings(self._singles, self._bare(self._arrays))
        found: Findings = self._cache["findings"]
        return found

    def _findings(self, singles: Singles) -> Findings:
        """What needs a caution among single values, which include the bound ones."""
        if len(singles) == len(self._singles) and not self._arrays:
            return self._bound_findings()
        return self._plans.input_cautions.find(singles)

    def _is_doubtful(self, doubts: list[Doubt], singles: Singles) -> bool:
        values = {**self._singles, **singles}
        return any(doubt.holds(values) for doubt in doubts)

    def _words(self, found: Findings, inputs: Mapping[str, Any] | None = None) -> list[str]:
        if not found:
            return []
        with_units = self._with_units | given_with_units(inputs or {})
        return self._plans.input_cautions.words(found, with_units)

    def _cautions(self, found: Findings, inputs: Mapping[str, Any]) -> tuple[str, ...]:
        return *self._plans.file_cautions, *self._words(found, inputs)

    def _evaluate(self, inputs: Mapping[str, Any], found: Findings) -> Evaluation:
        singles, arrays, plain = self._read(inputs)
        if not plain:
            return self._evaluate_labelled(singles, arrays, found)
        found.update(self._findings(singles))
        if arrays:
            return self._plans.evaluation(singles, arrays, found)
        import numpy as np

        value, halt = self._run_single(singles)
        codes = np.array([value != value], dtype=np.int32)
        reasons = None, halt.message if halt else NAN_INPUT
        return Evaluation(self.id, self.unit, np.array([value]), codes, reasons)

    def _evaluate_labelled(self, singles: Singles, arrays: Arrays, found: Findings) -> Evaluation:
        from maskengine.engine.arrays.labelled import LabelledCall

        if lazy := [name for name, array in arrays.items() if is_lazy(array)]:
            hint = "call the rule for a lazy result, or .compute() the input"
            raise InputError(f"{lazy[0]} is lazy, and reasons are not", hint=hint, name=lazy[0])
        rest, results = Rule(self._definition, singles, self._plans), []

        def compute(bare: Arrays) -> Any:
            results.append(rest._evaluate(bare, found))
            return results[0].values

        values = LabelledCall(self._definition, compute, rest, None).run(arrays)
        return replace(results[0], values=values)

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

    def _bare(self, arrays: Arrays) -> Arrays:
        """As `_plain`, with the axes of xarray's arrays lined up by their names."""
        named = {name: array for name, array in arrays.items() if container_of(array) == "xarray"}
        sizes = {axis: size for array in named.values() for axis, size in array.sizes.items()}
        bare = self._plain(arrays)
        for name, array in named.items():
            order = [array.dims.index(axis) for axis in sizes if axis in array.dims]
            shape = [array.sizes.get(axis, 1) for axis in sizes]
            bare[name] = bare[name].transpose(order).reshape(shape)
        return bare

    def _compute(
        self, inputs: Mapping[str, Any], options: Options, outside: list[p.Halt], found: Findings
    ) -> Any:
        """The result, with unmet scopes added to `outside`, and what needs a caution to `found`."""
        singles, arrays, plain = self._read(inputs)
        found.update(self._findings(singles))
        if not plain:
            from maskengine.engine.arrays.labelled import LabelledCall

            rest = Rule(self._definition, singles, self._plans)
            compute = partial(rest._compute, options=options, outside=outside, found=found)
            own = options._replace(threads=options.threads or 1)
            chunk = partial(_call_chunk, rest, own, self._with_units | given_with_units(inputs))
            return LabelledCall(self._definition, compute, chunk, options.out).run(arrays)
        if arrays or options.out is not None:
            return self._plans.run_arrays(singles, arrays, options, outside, found)
        value, halt = self._run_single(singles)
        if not halt:
            return value
        if options.unspecified == "raise":
            raise not_specified(self.id, halt.message, None)
        if halt.outcome is Outcome.NOT_APPLICABLE:
            outside.append(halt)
        return options.unspecified

    def _prepare_single(self, singles: Singles, names: tuple[str, ...]) -> Run:
        plans, inputs = self._plans, self._definition.inputs
        run = self._runs[names] = plans.scalar(singles, self._singles)
        if not (plans.file_warnings or self._bound_findings()):
            usual, doubts = plans.input_cautions.usual, plans.input_cautions.doubts(singles)
            readers = [(name, quick_reader(inputs[name], usual.get(name))) for name in names]
            self._quick[names] = readers, run, [d for d in doubts if not d.needs.isdisjoint(names)]
        return run

    def _run_single(self, singles: Singles) -> tuple[float, p.Halt | None]:
        if has_nan(singles):
            return math.nan, None
        names = tuple([name for name in singles if name not in self._singles])
        run = self._runs.get(names) or self._prepare_single(singles, names)
        try:
            return run(dict(singles)), None
        except Stop as stop:
            halt = stop.halt
        except RecursionError:
            raise too_deep(self._definition.id) from None
        if halt.outcome.is_error:
            raise self._plans.error(halt, singles)
        return math.nan, halt


def _warn(messages: Iterable[str], category: type[Warning]) -> None:
    """Warn once of each message, at the line that called the method that calls this."""
    for message in dict.fromkeys(messages):
        warnings.warn(message, category, stacklevel=3)


def _call_chunk(rule: Rule, options: Options, with_units: Collection[str], /, **chunks: Any) -> Any:
    """A part of a lazy result. The cautions that need no array were given at the call."""
    outside: list[p.Halt] = []
    found: Findings = {}
    result = rule._compute(chunks, options, outside, found)
    new = {key: values for key, values in found.items() if key not in rule._bound_findings()}
    _warn((halt.message for halt in outside), NotApplicableWarning)
    _warn(rule._plans.input_cautions.words(new, with_units), CautionWarning)
    return result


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


def bind_quietly(rule: Rule, inputs: Mapping[str, Any]) -> Rule:
    """`bind` without its warnings, for a caller that reports the `cautions` of the result."""
    singles, arrays, _ = rule._read(inputs)
    if arrays:
        from maskengine.engine.arrays.labelled import to_bind

        arrays = to_bind(rule._definition.inputs, arrays, inputs)
    with_units = rule._with_units | given_with_units(inputs)
    return Rule(rule._definition, {**singles, **arrays}, rule._plans, with_units)


def cautions_about(
    rule: Rule, inputs: Mapping[str, Any], with_units: Collection[str] = ()
) -> list[str]:
    """The cautions about these inputs and the bound ones. Those in `with_units` had a unit."""
    singles, arrays, _ = rule._read(inputs)
    found = rule._plans.findings(singles, rule._bare(arrays))
    stated = rule._with_units.union(with_units, given_with_units(inputs))
    return rule._plans.input_cautions.words(found, stated)


def cautions_along(rule: Rule, name: str, inputs: Mapping[str, Any]) -> list[str]:
    """The cautions about the inputs that stay fixed while the input `name` varies."""
    still = rule._plans.input_cautions.held_still(name, [*bound_of(rule), *inputs])
    return cautions_about(rule, inputs) + still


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
