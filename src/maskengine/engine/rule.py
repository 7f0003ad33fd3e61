"""The object that users call."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, NoReturn, overload

from maskengine.engine.call_arguments import given_with_units
from maskengine.engine.calls import Calls, QuickCalls, warn_of
from maskengine.engine.cautions import Triggered, is_of_document
from maskengine.engine.explanation import Explanation, explain
from maskengine.engine.options import take_options
from maskengine.engine.outcomes import NAN_INPUT, Evaluation, Outcome
from maskengine.engine.plans import Plans, has_nan
from maskengine.engine.program import nodes as p
from maskengine.engine.program.scalar import Stop
from maskengine.engine.program.trace import Trace
from maskengine.errors import NotApplicableWarning, depth_guard, too_deep
from maskengine.rulefile.fingerprint import bound_fingerprint, fingerprint
from maskengine.rulefile.tree import Body, Condition, Definition, Frozen, Input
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

    __slots__ = ("_cache", "_calls", "_definition", "_quick")
    _definition: Definition
    _calls: Calls
    # That of `_calls`, one look-up nearer.
    _quick: QuickCalls
    _cache: dict[str, str]

    def __init__(
        self,
        definition: Definition,
        bound: Mapping[str, Any] | None = None,
        plans: Plans | None = None,
        with_units: frozenset[str] = frozenset(),
    ) -> None:
        put = partial(object.__setattr__, self)
        put("_definition", definition)
        put("_calls", Calls(definition, bound or {}, plans, with_units))
        put("_quick", self._calls.quick)
        put("_cache", {})

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a rule cannot be changed; edit its file, or use bind()")

    def __delattr__(self, name: str) -> NoReturn:
        self.__setattr__(name, None)

    def __reduce__(self) -> tuple[Any, ...]:
        return Rule, (self._definition, self._calls.bound, None, self._calls.with_units)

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
        return self._calls.cautions(self._calls.bound_triggered, {})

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
            self._cache["fingerprint"] = bound_fingerprint(unbound, self._calls.plain_bound)
        return self._cache["fingerprint"]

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
            readers, run, triggers = quick
            memory: dict[str, Any] = {}
            for name, read in readers:
                value = memory[name] = read(inputs[name])
                if value is None:
                    break
            else:
                try:
                    if not (triggers and self._calls.any_holds(triggers, memory)):
                        return run(memory)
                except Stop as stop:
                    if stop.halt.outcome is _NO_VALUE:
                        return math.nan
                except RecursionError:
                    raise too_deep(self._definition.id) from None
        options = take_options(inputs, self._calls.plans.option_names)
        outside: list[p.Halt] = []
        found: Triggered = {}
        result = self._calls.compute(inputs, options, outside, found)
        if outside:
            warn_of((halt.message for halt in outside), NotApplicableWarning)
        if found or self._calls.plans.file_warnings:
            self._calls.warn(self._calls.messages(found, inputs))
        return result

    def bind(self, /, **inputs: Any) -> Rule:
        """The same rule with these inputs fixed."""
        bound = bind_quietly(self, inputs)
        self._calls.warn(bound._calls.messages(bound._calls.bound_triggered))
        return bound

    def explain(self, /, **inputs: Any) -> Explanation:
        """The value for single inputs, with the row, each Note and each assumption behind it."""
        singles = self._calls.read_singles(inputs, "an explanation is of one value")
        cautions = self._calls.cautions(self._calls.triggered(singles), inputs)
        if has_nan(singles):
            about = self.id, math.nan, self.unit, self.fingerprint
            return Explanation(*about, NAN_INPUT, Frozen(singles), cautions=cautions)
        with depth_guard(self._definition.id):
            trace = Trace(self._calls.plans.program(singles), singles)
            if error := trace.error():
                raise error
            return explain(self._definition, self.fingerprint, trace, cautions)

    def evaluate(self, /, **inputs: Any) -> Evaluation:
        """The values of a call, in at least one dimension, with reasons and cautions as data."""
        found: Triggered = {}
        result = self._calls.evaluate(inputs, found)
        cautions = self._calls.cautions(found, inputs)
        return replace(result, cautions=cautions) if cautions else result

    def breakpoints(
        self, name: str, between: tuple[Single, Single] | None = None, /, **inputs: Any
    ) -> list[float]:
        """The sorted values inside the range of the input `name` at which the row changes.

        The points of a table count, and so do the values at which a Note or the scope begins or
        ends. `between` narrows the range. The other inputs are single values.
        """
        points = profile(self, name, inputs, between).breakpoints()
        self._calls.warn(cautions_along(self, name, points, inputs))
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
        self._calls.warn(cautions_along(self, name, points, inputs))
        return points

    def to_dict(self) -> dict[str, Any]:
        """The rule's inputs, rows and Notes as plain data that `json.dumps` writes as strict JSON.

        `bound` holds the fixed inputs. `needs` lists inputs that are enough for an answer, and
        `optional` those that bear on it too but can be left out.
        """
        from maskengine.engine.signature import Signature
        from maskengine.rulefile.outline import rule_data

        with depth_guard(self.id):
            signature = Signature(self._definition, self._calls.singles, self._calls.arrays)
            parameters = signature.parameters(list(self.inputs))
        bound, inputs = self._calls.plain_bound, self._definition.inputs
        data = {
            **rule_data(self._definition, self.inputs),
            "fingerprint": self.fingerprint,
            "cautions": self.cautions,
            "bound": {name: _typed(json_ready(x), inputs[name].type) for name, x in bound.items()},
            "needs": [parameter.name for parameter in parameters if not parameter.optional],
            "optional": [parameter.name for parameter in parameters if parameter.optional],
        }
        return dict(json_ready(data))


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
    return Frozen(rule._calls.bound)


def bind_quietly(rule: Rule, inputs: Mapping[str, Any]) -> Rule:
    """`bind` without its warnings, for a caller that reports the `cautions` of the result."""
    singles, arrays, _ = rule._calls.read(inputs)
    if arrays:
        from maskengine.engine.arrays.labelled import to_bind

        arrays = to_bind(rule._definition.inputs, arrays, inputs)
    with_units = rule._calls.with_units | given_with_units(inputs)
    return Rule(rule._definition, {**singles, **arrays}, rule._calls.plans, with_units)


def cautions_about(
    rule: Rule, inputs: Mapping[str, Any], with_units: Collection[str] = ()
) -> list[str]:
    """The cautions about these inputs and the bound ones. Those in `with_units` had a unit."""
    singles, arrays, _ = rule._calls.read(inputs)
    found = rule._calls.plans.triggered(singles, rule._calls.aligned(arrays))
    stated = rule._calls.with_units.union(with_units, given_with_units(inputs))
    return rule._calls.plans.input_cautions.messages(found, stated)


def cautions_along(
    rule: Rule, name: str, points: Sequence[float] | NDArray[Any], inputs: Mapping[str, Any]
) -> list[str]:
    """The cautions for an answer at these points of the input `name`, which the user did not pick.

    So they need not be usual, but the documents' own cautions hold at them as anywhere.
    """
    calls = rule._calls
    singles = calls.read_singles(inputs, f"only {name} can vary here")
    found = calls.triggered(singles)
    if calls.plans.input_cautions.depending_on([name], singles) and len(points):
        _, along, _ = calls.read({name: points})
        everything = calls.plans.triggered(singles, along).items()
        found = {**found, **{key: at for key, at in everything if is_of_document(key)}}
    return calls.messages(found, inputs) + calls.plans.input_cautions.about_varying(name, singles)


def open_cautions(rule: Rule, names: Collection[str]) -> list[Condition]:
    """The documents' own cautions that only the values of these inputs could settle."""
    return rule._calls.plans.input_cautions.depending_on(names, bound_of(rule))


def declared_input(rule: Rule, name: str) -> Input:
    """The declaration of an input that can still be given; otherwise an InputError."""
    return rule._calls.declared(name)


def profile(rule: Rule, name: str, inputs: Mapping[str, Any], between: Any = None) -> Profile:
    """The rule along one input, with single values for the others."""
    from maskengine.engine.solving import Profile

    declared = declared_input(rule, str(name))
    others = rule._calls.read_singles(inputs, f"only {name} can vary here")
    return Profile(rule._calls.plans, declared, others, between)


def formula_alone(rule: Definition, body: Body) -> Definition:
    """A rule that gives only this body, with the inputs and the named values of another."""
    bare = replace(rule, applies=(), requires=(), adjustments=(), tolerances=(), checked_with=())
    return replace(bare, body=body, kind="quantity", unit="")
