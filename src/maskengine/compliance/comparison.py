"""One rule against another along an input: which is the stricter, where, and by how much."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import numpy as np

from maskengine.analysis.axis import axes, natural_span
from maskengine.analysis.sampling import BESIDE, Curve, Floats, fit, sample
from maskengine.engine.call_arguments import given_with_units
from maskengine.engine.roots import Range
from maskengine.engine.rule import (
    Rule,
    bind_quietly,
    cautions_along,
    declared_input,
    definition_of,
    profile,
)
from maskengine.errors import InputError
from maskengine.rulefile.input_domain import read_value
from maskengine.rulefile.tree import Input
from maskengine.text.layout import JsonResult
from maskengine.text.numbers import significant
from maskengine.units import convert, parse_unit, unit_key

# Closer than this, two values are the same: in dB, or as a share of their size in other units.
_SAME_DB, _SAME_SHARE = 1e-6, 1e-9
_HALVINGS = 40
# Where an axis goes on past the rows, it is tried at these multiples of their range.
_BEYOND = np.geomspace(1e-3, 1e6, 451)
_NEITHER, _ONLY_A, _ONLY_B, _A_LOWER, _EQUAL, _B_LOWER = range(6)
_LOWER = (_A_LOWER, _B_LOWER)


@dataclass(frozen=True)
class ComparedSpan(JsonResult):
    """A part of the axis on which the same rules are `specified`, and the same is `stricter`.

    Where both are specified, no `stricter` means that they are equal.
    """

    start: float
    end: float
    specified: tuple[str, ...]
    stricter: str | None
    min_difference: float | None
    max_difference: float | None


@dataclass(frozen=True)
class Comparison(JsonResult):
    """The differences are `a` less `b` where both are specified. The lower is the stricter."""

    a: str
    b: str
    unit: str
    axis: str
    axis_unit: str
    stricter: str | None
    min_difference: float
    min_at: float
    max_difference: float
    max_at: float
    spans: tuple[ComparedSpan, ...]
    fingerprints: Mapping[str, str]
    notes: tuple[str, ...]
    cautions: tuple[str, ...]
    curves: Mapping[str, Curve] = field(repr=False, compare=False)

    _NOT_IN_JSON: ClassVar[tuple[str, ...]] = ("curves",)


@dataclass(frozen=True)
class _ComparedRule:
    """One of the rules with all else bound, seen in the axis and the unit of the first."""

    rule: Rule
    axis: Input
    unit: str

    def along(self, x: Any, own: bool) -> Any:
        units = self.axis.unit, declared_input(self.rule, self.axis.name).unit
        return convert(x, *(units if own else units[::-1])) if all(units) else x

    def at(self, x: Floats) -> Floats:
        values = self.rule.evaluate(**{self.axis.name: self.along(x, own=True)}).values
        return np.asarray(convert(values, self.rule.unit, self.unit))

    def natural_span(self) -> Range:
        low, high = self.along(np.array(natural_span(self.rule, self.axis.name, {})), own=False)
        return low, high

    def accepted(self) -> Range:
        """The values that the rule does not refuse. One that folds its angle takes either sign."""
        parts = profile(self.rule, self.axis.name, {}).stretches()
        ends = [end for part in parts if not part.refused for end in (part.low, part.high)]
        declared = declared_input(self.rule, self.axis.name)
        ends = list(declared.numeric_choices) or ends
        if declared.fold and ends[0] == 0:
            ends[0] = -ends[-1]
        low, high = self.along(np.array([ends[0], ends[-1]]), own=False)
        return low, high

    def curve(self, span: Range) -> Curve:
        """With the breakpoints, and fine enough that no hump hides between two points."""
        low, high = self.along(np.array(span), own=True)
        curve = sample(self.rule, self.axis.name, (low, high), {})
        if (finite := curve.y[np.isfinite(curve.y)]).size:
            tolerance = float(np.ptp(finite)) * 1e-6 + 1e-12
            finer = fit(self.rule, self.axis.name, curve.x, {}, tolerance, most=100_000)
            curve = replace(finer, approach=curve.approach)
        y = convert(curve.y, self.rule.unit, self.unit)
        return replace(curve, x=self.along(curve.x, own=False).clip(*span), y=y)


def compare(
    a: Rule,
    b: Rule,
    inputs: Mapping[str, Any] | None = None,
    *,
    over: str | None = None,
    between: tuple[float | str, float | str] | None = None,
) -> Comparison:
    """Compare two rules along their axis, or the input `over`, in the unit of the first.

    Each of `inputs` is one value, and goes to the rules that have it.
    """
    inputs = dict(inputs or {})
    axis = _shared_axis(a, b, inputs, over)
    convert(1.0, b.unit, a.unit)
    first, second = sides = [_ComparedRule(rule, axis, a.unit) for rule in _bound(a, b, inputs)]
    names = (a.id, b.id) if a.id != b.id else (f"{a.id} (A)", f"{b.id} (B)")
    in_decibels = parse_unit(a.unit).decibel

    def measure(x: Floats) -> tuple[Floats, Any]:
        return _difference(first.at(x), second.at(x), in_decibels)

    span, outside = _span(sides, between), np.empty(0)
    if between is None and not any(declared_input(r, axis.name).numeric_choices for r in (a, b)):
        span, outside = _with_far_crossings(span, sides, measure)
    curves = {name: side.curve(span) for name, side in zip(names, sides, strict=True)}
    x = np.union1d(*(curve.x for curve in curves.values()))
    if discrete := [curve for curve in curves.values() if curve.is_discrete]:
        for curve in discrete:
            x = np.intersect1d(x, curve.x)
    else:
        x = _with_extremes(_with_crossings(x, measure), measure)
    difference, states = measure(x)
    if np.isnan(difference).all():
        reasons = [f"{name}: {curve.reason}" for name, curve in curves.items() if curve.reason]
        hint = "; ".join(reasons) or "`maskengine plot` shows where each has one"
        raise InputError(f"there is no {axis.name} at which both rules have a value", hint=hint)
    lower = {names[state == _B_LOWER] for state in {_A_LOWER, _B_LOWER} & set(states.tolist())}
    # Rounding keeps the last digits from choosing a place on a level stretch.
    level = difference.round(11) if in_decibels else difference
    least, most = np.nanargmin(level), np.nanargmax(level)
    cautions = [
        caution
        for name, side in zip(names, sides, strict=True)
        for caution in (
            *side.rule.cautions,
            *cautions_along(side.rule, axis.name, side.along(curves[name].x, own=True), {}),
        )
    ]
    cautions += [*_about_references(a, b, names), *_about_resolutions(a, b, names)]
    notes = list(_notes(names, sides, float(x[most])))
    if ((outside < level[least] - _SAME_DB) | (outside > level[most] + _SAME_DB)).any():
        where = f"{span[0]:g} to {span[1]:g} {axis.unit}".rstrip()
        notes.append(f"outside {where} the difference goes past these figures; give a wider range")
    return Comparison(
        *names,
        unit=a.unit,
        axis=axis.name,
        axis_unit=axis.unit,
        stricter=lower.pop() if len(lower) == 1 else None,
        min_difference=float(difference[least]),
        min_at=float(x[least]),
        max_difference=float(difference[most]),
        max_at=float(x[most]),
        spans=tuple(_spans(x, difference, states, names)),
        fingerprints={name: side.rule.fingerprint for name, side in zip(names, sides, strict=True)},
        notes=tuple(notes),
        cautions=tuple(dict.fromkeys(cautions)),
        curves=curves,
    )


def _shared_axis(a: Rule, b: Rule, inputs: Mapping[str, Any], over: str | None) -> Input:
    best = [name for rule in (a, b) for name in axes(rule)[:1]]
    name = over or next((name for name in best if name in a.inputs and name in b.inputs), None)
    if name is None:
        shared = ", ".join(name for name in axes(a) if name in b.inputs)
        hint = f"give a range for one of {shared}" if shared else "they share no numeric input"
        raise InputError(f"{a.id} and {b.id} have no axis in common", hint=hint)
    if name in inputs:
        hint = f"leave it out, or give a range of it or of another input, as {name}=2:10"
        raise InputError(f"the rules are compared along {name}", hint=hint, name=name)
    for rule in (a, b):
        if name in definition_of(rule).inputs and name not in rule.inputs:
            raise InputError(f"{rule.id} does not vary with {name}", name=name)
        declared_input(rule, name)
    return declared_input(a, name)


def _bound(a: Rule, b: Rule, inputs: Mapping[str, Any]) -> list[Rule]:
    declared = [definition_of(rule).inputs for rule in (a, b)]
    for name, value in inputs.items():
        units = list(dict.fromkeys(own[name].unit for own in declared if name in own))
        if not units:
            declared_input(a, name)
        if np.ndim(value):
            raise InputError(f"{name} must be one value", name=name)
        if len(set(map(unit_key, units))) > 1 and name not in given_with_units(inputs):
            problem = f"{name} is in {units[0]} in one rule and in {units[1]} in the other"
            raise InputError(problem, hint=f'give its unit, as "{value} {units[0]}"', name=name)
    return [
        bind_quietly(rule, {name: value for name, value in inputs.items() if name in own})
        for rule, own in zip((a, b), declared, strict=True)
    ]


def _span(sides: list[_ComparedRule], between: tuple[float | str, float | str] | None) -> Range:
    """What the caller asks for, or else all that shows the rows of either and that both accept."""
    axis = sides[0].axis
    if between is not None:
        low, high = sorted(float(read_value(axis, x)) for x in between)
        for side in sides:
            # An end that a rule refuses is named as the user wrote it.
            side.at(np.array([low, high]))
    else:
        lows, highs = zip(*(side.natural_span() for side in sides), strict=True)
        least, most = zip(*(side.accepted() for side in sides), strict=True)
        low, high = max(min(lows), *least), min(max(highs), *most)
    if not low < high:
        hint = "give a range with two ends that both rules accept"
        raise InputError(f"there is no range of {axis.name} to compare over", hint=hint)
    return float(low), float(high)


def _difference(a: Floats, b: Floats, in_decibels: bool) -> tuple[Floats, Any]:
    """The first less the second, which is 0 within rounding, and how each point stands."""
    with np.errstate(invalid="ignore"):
        same = _SAME_DB if in_decibels else _SAME_SHARE * np.minimum(np.abs(a), np.abs(b))
        difference = np.where((a == b) | (np.abs(a - b) <= same), 0.0, a - b)
    no_a, no_b = np.isnan(a), np.isnan(b)
    cases = [no_a & no_b, no_b, no_a, difference < 0, difference == 0]
    return difference, np.select(cases, [_NEITHER, _ONLY_A, _ONLY_B, _A_LOWER, _EQUAL], _B_LOWER)


_Measure = Callable[[Floats], tuple[Floats, Any]]


def _with_far_crossings(
    span: Range, sides: list[_ComparedRule], measure: _Measure
) -> tuple[Range, Floats]:
    """The span, widened past any crossing beyond the rows, and the differences further out."""
    least, most = zip(*(side.accepted() for side in sides), strict=True)
    ends, outside = list(span), [np.empty(0)]
    # Below zero, rules that both fold their angle only repeat themselves.
    mirrored = all(declared_input(side.rule, side.axis.name).fold for side in sides)
    for index, (sign, last) in enumerate(((-1, 0 if mirrored else max(least)), (1, min(most)))):
        x = span[index] + sign * (span[1] - span[0]) * np.r_[0, _BEYOND]
        x = x[sign * x <= sign * last]
        with suppress(InputError):
            difference, states = measure(x)
            changes = np.flatnonzero((np.diff(states) != 0) & np.isin(states[1:], _LOWER))
            reached = min(changes[-1] + 10, x.size - 1) if changes.size else 0
            ends[index] = significant(x[reached], 12) if reached else span[index]
            outside.append(difference[reached + 1 :])
    return (ends[0], ends[1]), np.concatenate(outside)


def _with_crossings(x: Floats, measure: _Measure) -> Floats:
    """These points, and the place of each crossing of the two curves between them."""
    sides = np.sign(measure(x)[0])
    crossed = np.flatnonzero(sides[:-1] * sides[1:] < 0)
    low, high = x[crossed], x[crossed + 1]
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        side = np.sign(measure(middle)[0]) * sides[crossed]
        low, high = np.where(side >= 0, middle, low), np.where(side <= 0, middle, high)
    return np.union1d(x, low[low == high])


def _with_extremes(x: Floats, measure: _Measure) -> Floats:
    """These points, and finer ones round the least and the greatest difference."""
    for _ in range(2):
        if np.isnan(difference := measure(x)[0]).all():
            break
        added: list[float] = []
        for index in int(np.nanargmin(difference)), int(np.nanargmax(difference)):
            low, high = x[max(index - 1, 0)], x[min(index + 1, x.size - 1)]
            finer = np.linspace(low, high, 201)
            found = measure(finer)[0]
            if not np.isclose(found, difference[index], 0, _SAME_DB)[~np.isnan(found)].all():
                added += [finer[np.nanargmin(found)], finer[np.nanargmax(found)]]
        x = np.union1d(x, added)
    return x


def _spans(
    x: Floats, difference: Floats, states: Any, names: tuple[str, str]
) -> Iterator[ComparedSpan]:
    """The runs of points that stand alike. Where the curves only cross or touch is no span."""
    starts = np.flatnonzero(np.r_[True, np.diff(states) != 0])
    ends = np.r_[starts[1:], x.size] - 1
    bounds = [[_rounded(x[i]), _rounded(x[j])] for i, j in zip(starts, ends, strict=True)]
    for index, (state, (start, end)) in enumerate(zip(states[starts], bounds, strict=True)):
        beside = [i for i in (index - 1, index + 1) if 0 <= i < len(bounds)]
        if state == _EQUAL and start == end and any(states[starts[beside]] >= _A_LOWER):
            continue
        run = difference[starts[index] : ends[index] + 1]
        if state in _LOWER:
            # It reaches as far as the equal points beside it.
            for other in (i for i in beside if states[starts[i]] == _EQUAL):
                start, end = min(start, bounds[other][1]), max(end, bounds[other][0])
                # Where the curves meet, rather than step, the difference runs down to nothing.
                edge = starts[max(index, other)]
                if x[edge] - x[edge - 1] > 4 * BESIDE * max(abs(x[edge]), 1):
                    run = np.r_[run, 0.0]
        specified = {_NEITHER: (), _ONLY_A: names[:1], _ONLY_B: names[1:]}.get(state, names)
        stricter = {_A_LOWER: names[0], _B_LOWER: names[1]}.get(state)
        sizes = (float(run.min()), float(run.max())) if len(specified) == 2 else (None, None)
        yield ComparedSpan(start, end, specified, stricter, *sizes)


def _rounded(x: float) -> float:
    """Without the hair by which a point beside a breakpoint is off it."""
    return significant(x, 7) if abs(x) > 2 * BESIDE else 0.0


def _about_references(a: Rule, b: Rule, names: tuple[str, str]) -> Iterator[str]:
    """Two limits in dBc mean the same only if they are relative to the same level."""
    measurements = (definition_of(rule).measurement for rule in (a, b))
    first, second = (measurement and measurement.reference for measurement in measurements)
    if first and second and first != second:
        yield (
            f"{names[0]} is relative to the {first} level and {names[1]} to the {second} level; "
            "the comparison holds only for a signal whose two levels are equal"
        )


def _about_resolutions(a: Rule, b: Rule, names: tuple[str, str]) -> Iterator[str]:
    """A limit whose unit has no bandwidth holds in the resolution that it is measured in."""
    first, second = (definition_of(rule).measurement for rule in (a, b))
    if parse_unit(a.unit).bandwidth_hz or not (first and second):
        return
    if first.resolution_hz and second.resolution_hz and first.resolution_hz != second.resolution_hz:
        shift = 10 * np.log10(first.resolution_hz / second.resolution_hz)
        yield (
            f"{names[0]} is measured in {first.resolution} and {names[1]} in {second.resolution}; "
            f"the comparison holds for a single tone, and for noise {names[1]} stands "
            f"{abs(shift):.2f} dB {'higher' if shift > 0 else 'lower'} than it shows"
        )


def _notes(names: tuple[str, str], sides: list[_ComparedRule], x: float) -> Iterator[str]:
    """What the comparison took for granted."""
    first, second = (side.rule for side in sides)
    if parse_unit(first.unit).bandwidth_hz != parse_unit(second.unit).bandwidth_hz:
        yield f"{names[1]} is converted from {second.unit} as for a flat spectrum"
    for name, side in zip(names, sides, strict=True):
        if defaults := side.rule.explain(**{side.axis.name: side.along(x, own=True)}).defaults:
            yield f"{name} takes the defaults {', '.join(defaults)}"
