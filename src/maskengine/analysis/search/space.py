"""The values that a search tries for each input, and lines that meet every boundary."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from maskengine.analysis.sampling import BESIDE, beside
from maskengine.analysis.search.boundaries import Boundaries, Crossing
from maskengine.analysis.search.programs import Inputs
from maskengine.analysis.search.sweep import Floats, Ints, Mask, Program, Sweep, encode
from maskengine.rulefile.input_domain import plain_range
from maskengine.rulefile.tree import Input, InputValue
from maskengine.text.numbers import significant
from maskengine.units import find_unit

Pinned = Mapping[str, Sequence[InputValue]]

# How far past the figures in the file an input with no bound is usual, and how far it is searched:
# as a factor, or in dB.
USUAL, SEARCHED = 20.0, 100.0
_MOST_ROOTS = 4000
_ROOT_STEPS = 60
_DIP_STEPS = 4


@dataclass(frozen=True, eq=False)
class SearchAxis:
    """The values that a search tries for one input, encoded and ascending.

    `usual` is the part of them near the file's figures.
    """

    declared: Input
    values: Floats
    usual: tuple[float, float]
    breakpoints: Floats
    continuous: bool = False
    pinned: bool = False

    @property
    def name(self) -> str:
        return self.declared.name

    @property
    def ordered(self) -> bool:
        return self.declared.expression_type == "number" and not self.declared.numeric_choices

    def decode(self, x: float) -> InputValue:
        if self.declared.type == "choice":
            return next(choice for choice in self.declared.choices if encode(choice) == x)
        return bool(x) if self.declared.type == "boolean" else float(x) + 0.0

    def admits(self, x: Floats) -> Mask:
        if self.pinned or not self.ordered:
            return np.isin(x, self.values)
        inside: Mask = (x >= self.values[0]) & (x <= self.values[-1])
        return inside if self.continuous else inside & (x == np.rint(x))

    def is_cut_off(self, x: float) -> bool:
        """Whether the search stops at `x` although the input could go further."""
        if self.pinned or not self.ordered:
            return False
        low, high = _ends(self.declared)
        return bool(low < x == self.values[0] or self.values[-1] == x < high)


def rounded(x: Floats, digits: int) -> Floats:
    return np.array([significant(value, digits) for value in x.tolist()])


def _listed_axis(declared: Input, values: Iterable[InputValue], pinned: bool = False) -> SearchAxis:
    x = np.unique([encode(value) for value in values])
    return SearchAxis(declared, x, (-math.inf, math.inf), x, pinned=pinned)


def _seen(known: Sequence[Inputs], name: str) -> list[float]:
    return [encode(case[name]) for case in known if name in case]


def _free_axis(declared: Input, found: Boundaries, seen: list[float], density: int) -> SearchAxis:
    """The axis of a free input. `seen` are its values in examples and defaults."""
    if declared.numeric_choices:
        return _listed_axis(declared, declared.numeric_choices)
    if declared.expression_type != "number":
        return _listed_axis(declared, declared.choices or (False, True))
    (low, high), knots = _ends(declared), found.knots[declared.name]
    inside = np.array(sorted(x for x in found.breakpoints[declared.name] if low <= x <= high))
    hints = [x for x in (*inside, *seen) if low <= x <= high]
    outer = [x for x in (min(knots, default=0), max(knots, default=0)) if x and low <= x <= high]
    first, last = _span(declared, hints + outer, SEARCHED, at_least=True)
    usual = _span(declared, hints, USUAL) if any(hints) else (first, last)
    parts = [np.linspace(*usual, 6 * density + 1)]
    for sign, near, far in ((1, first, last), (-1, -last, -first)):
        if far > 0:
            parts.append(sign * np.geomspace(near if near > 0 else far / 1e4, far, 12 * density))
    x = rounded(np.concatenate(parts), 2 if density < 4 else 3)
    if usual[1] - usual[0] < abs(usual[1]) / 2:
        x = np.concatenate([x, rounded(parts[0], 6)])
    edges = np.unique([*inside, first, last])
    between = edges[:-1] / 2 + edges[1:] / 2
    x = np.concatenate([x, edges, between, *beside(edges), hints, list(knots), [0.0]])
    if declared.type == "integer":
        x = np.concatenate([np.floor(x), np.ceil(x), np.floor(edges) - 1, np.ceil(edges) + 1])
        x = np.concatenate([x, np.arange(10) + max(math.ceil(first), 0)])
    x = np.unique(x[(x >= first) & (x <= last)])
    return SearchAxis(
        declared, x if x.size else np.array([first]), usual, edges, declared.type == "number"
    )


def _ends(declared: Input) -> tuple[float, float]:
    """The lowest and highest values worth trying; infinite where the input has no bound."""
    low, high = (end if abs(end) < 1e300 else end * math.inf for end in plain_range(declared))
    if declared.above:
        low = max(low, declared.above + abs(declared.above) * BESIDE)
    if declared.below:
        high = min(high, declared.below - abs(declared.below) * BESIDE)
    if declared.type == "integer":
        low, high = float(np.ceil(low)), float(np.floor(high))
    return low, high


def _span(
    declared: Input, hints: list[float], reach: float, at_least: bool = False
) -> tuple[float, float]:
    """The input's own bounds, and `reach` past the hints on a side that has none."""
    low, high = _ends(declared)
    unit = find_unit(declared.unit)
    bounds = [end for end in (low, high) if 1e-300 < abs(end) < math.inf]
    sizes = [abs(x) for x in (*hints, *bounds) if x] or [1.0]
    least, most = min(sizes) / reach, max(sizes) * reach
    if at_least:
        least, most = min(least, 0.01), max(most, 1e4)
    first, last = -most, most
    if unit and unit.decibel:
        levels = [*hints, *(end for end in (low, high) if math.isfinite(end))] or [0.0]
        first, last = min(levels) - reach, max(levels) + reach
    first, last, least = rounded(np.array([first, last, least]), 3)
    # "Above 0" says that a size is positive, not that a size of 1e-300 is expected.
    low = least if 0 < low < 1e-300 else low if math.isfinite(low) else first
    high = -least if -1e-300 < high < 0 else high if math.isfinite(high) else last
    return low, high


@dataclass(frozen=True, eq=False)
class Batch:
    """Points as columns, with a sweep of each program.

    The points of one `line` stand together and differ only in the input `axis`, which ascends.
    """

    points: Floats
    line: Ints
    axis: Ints
    sweeps: tuple[Sweep, ...]

    def neighbours(self, among: Mask) -> Mask:
        """For each point but the last, whether it and the next on its line are `among` these."""
        on_one_line: Mask = self.line[:-1] == self.line[1:]
        return on_one_line & among[:-1] & among[1:]


class Space:
    """The inputs of one program, or of two that are compared, with an axis for each.

    `known` are cases from the file: first its defaults, then its examples. Each may be partial.
    `pinned` inputs take only the listed values. `density` scales the number of values on an axis.
    """

    def __init__(
        self,
        programs: Sequence[Program],
        inputs: Mapping[str, Input],
        known: Sequence[Inputs],
        density: int = 2,
        pinned: Pinned | None = None,
    ) -> None:
        self.programs = programs
        self.boundaries = found = Boundaries(programs, inputs)
        self.names = [n for n in inputs if any(n in program.inputs for program in programs)]
        self.axes = [
            _listed_axis(inputs[name], pinned[name], pinned=True)
            if pinned and name in pinned
            else _free_axis(inputs[name], found, _seen(known, name), density)
            for name in self.names
        ]
        self.typical = np.array([_typical(axis, known) for axis in self.axes])
        self.seeds = self.stack(self.complete(point) for point in known[1:] or known)
        sides = [side for crossing in found.moving for side in crossing[:2]]
        self._sides = Program(*sides) if sides else None

    def stack(self, points: Iterable[Floats]) -> Floats:
        """Single points as the columns of one array, each once."""
        distinct = dict.fromkeys(tuple(point.tolist()) for point in points)
        return np.array(list(distinct)).reshape(len(distinct), len(self.axes)).T

    def inputs_at(self, point: Floats) -> Inputs:
        return {axis.name: axis.decode(x) for axis, x in zip(self.axes, point, strict=True)}

    def is_usual(self, points: Floats) -> Mask:
        usual = np.ones(points.shape[1], dtype=bool)
        for axis, x in zip(self.axes, points, strict=True):
            usual &= (x >= axis.usual[0]) & (x <= axis.usual[1])
        return usual

    def sweep(self, program: Program, points: Floats) -> Sweep:
        return Sweep(program, dict(zip(self.names, points, strict=True)), points.shape[1])

    def scattered(self, points: Floats) -> Batch:
        """A batch of points that lie on no line."""
        count = points.shape[1]
        return self._batch(points, np.arange(count), np.full(count, -1))

    def varied(self, point: Floats, index: int, values: Floats) -> Batch:
        """A batch of one point with each of these values for one input."""
        points = np.repeat(point[:, None], values.size, axis=1)
        points[index] = values
        return self.scattered(points)

    def lines(self, bases: Floats) -> Batch:
        """The line along every input through each of these points."""
        if not self.axes:
            return self.scattered(bases)
        count, width = bases.shape[1], len(self.axes)
        along = np.concatenate([np.full(a.values.size, n) for n, a in enumerate(self.axes)])
        line = (np.arange(count)[:, None] * width + along).ravel()
        x = np.tile(np.concatenate([axis.values for axis in self.axes]), count)
        root_line, root = self._roots(bases, line, x)
        if root.size:
            between = (root_line[1:] == root_line[:-1]).nonzero()[0]
            line = np.concatenate([line, np.tile(root_line, 3), root_line[between]])
            x = np.concatenate([x, root, *beside(root), (root[between] + root[between + 1]) / 2])
            keep = np.ones(x.size, dtype=bool)
            for index, axis in enumerate(self.axes):
                own = line % width == index
                x[own] = x[own] if axis.continuous else np.rint(x[own])
                keep[own] = axis.admits(x[own])
            line, x = _in_order(line[keep], x[keep])
        return self._batch(self._on_lines(bases, line, x), line, line % width)

    def distances(self, points: Floats, crossings: Sequence[Crossing]) -> Floats:
        """How far the left of each crossing is above its right, a row for each crossing."""
        assert self._sides
        sweep = self.sweep(self._sides, points)
        with np.errstate(all="ignore"):
            return np.array([sweep.value(a) * 1.0 - sweep.value(b) for a, b, _ in crossings])

    def _batch(self, points: Floats, line: Ints, axis: Ints) -> Batch:
        sweeps = tuple(self.sweep(program, points) for program in self.programs)
        return Batch(points, line, axis, sweeps)

    def _on_lines(self, bases: Floats, line: Ints, x: Floats) -> Floats:
        points = bases.take(line // len(self.axes), axis=1)
        points[line % len(self.axes), np.arange(x.size)] = x
        return points

    def complete(self, point: Inputs) -> Floats:
        """A case as a point, with typical values for the inputs that it leaves out."""
        full = self.typical.copy()
        for index, axis in enumerate(self.axes):
            if axis.name in point and axis.admits(np.array(encode(point[axis.name]))):
                full[index] = encode(point[axis.name])
        return full

    def _roots(self, bases: Floats, line: Ints, x: Floats) -> tuple[Ints, Floats]:
        """Where the two sides of a crossing meet between two neighbours on a line."""
        crossings = self.boundaries.moving
        moving = frozenset().union(*map(self.boundaries.inputs_of, crossings))
        free = np.array([a.name in moving and a.ordered and not a.pinned for a in self.axes])
        wanted = free[line % len(self.axes)]
        line, x = line[wanted], x[wanted]
        if not x.size:
            return line, x
        g = self.distances(self._on_lines(bases, line, x), crossings)
        for _ in range(_DIP_STEPS):
            at, lowest = _dips(line, x, g)
            if not at.size:
                break
            more = self.distances(self._on_lines(bases, line[at], lowest), crossings)
            line, x, g = np.r_[line, line[at]], np.r_[x, lowest], np.hstack([g, more])
            order = np.lexsort((x, line))
            line, x, g = line[order], x[order], g[:, order]
        sign = np.sign(g)
        changes = (sign[:, :-1] != sign[:, 1:]) & ~np.isnan(sign[:, :-1] + sign[:, 1:])
        which, at = (changes & (line[:-1] == line[1:])).nonzero()
        if at.size > _MOST_ROOTS:
            # An oscillating formula has roots without end, and must not crowd out the others.
            rarest = np.argsort(np.bincount(which)[which], kind="stable")[:_MOST_ROOTS]
            which, at = which[rarest], at[rarest]
        line, a, b, ga, gb = line[at], x[at], x[at + 1], g[which, at], g[which, at + 1]
        b, gb = np.where(ga == 0, a, b), np.where(ga == 0, 0.0, gb)
        for step in range(_ROOT_STEPS):
            (live,) = ((gb != 0) & (np.abs(b - a) > 1e-15 * np.abs(b))).nonzero()
            if not live.size:
                break
            trial = _next_trial(a[live], b[live], ga[live], gb[live], halve=step % 4 == 3)
            found = self.distances(self._on_lines(bases, line[live], trial), crossings)
            value = found[which[live], np.arange(live.size)]
            crossed = np.sign(value) != np.sign(gb[live])
            # The Illinois method: an end that stays put has its weight halved.
            a[live] = np.where(crossed, b[live], a[live])
            ga[live] = np.where(crossed, gb[live], ga[live] / 2)
            gb[live] = np.where(np.abs(trial - b[live]) <= 1e-15 * np.abs(trial), 0.0, value)
            b[live] = trial
        # A pole counts when a number that a person could type lands on it.
        pole = np.array([crossing.pole for crossing in crossings])[which]
        b[pole], b[~pole] = rounded(b[pole], 11), rounded(b[~pole], 14)
        return _in_order(line, b)


def _dips(line: Ints, x: Floats, g: Floats) -> tuple[Ints, Floats]:
    """The middle one of each three points that bend towards zero, and their parabola's vertex.

    A distance may reach zero and come back between two points, so that no sign changes.
    """
    size = np.abs(g)
    nearest = (size[:, 1:-1] < size[:, :-2]) & (size[:, 1:-1] <= size[:, 2:])
    which, at = (nearest & (line[:-2] == line[2:])).nonzero()
    a, b, c = (x[at + n] for n in range(3))
    ga, gb, gc = (g[which, at + n] for n in range(3))
    with np.errstate(all="ignore"):
        left, right = (gb - ga) / (b - a), (gc - gb) / (c - b)
        bend = (right - left) / (c - a)
        vertex = (a + b) / 2 - left / (2 * bend)
        share = bend * (b - vertex) ** 2 / gb
        deep = (ga * gb > 0) & (gc * gb > 0) & (share > 0.25) & (a < vertex) & (vertex < c)
    return at[deep][:_MOST_ROOTS], rounded(vertex[deep][:_MOST_ROOTS], 11)


def _next_trial(a: Floats, b: Floats, ga: Floats, gb: Floats, halve: bool) -> Floats:
    with np.errstate(all="ignore"):
        secant = b - gb * (b - a) / (gb - ga)
    usable = (
        np.isfinite(ga)
        & np.isfinite(gb)
        & (secant >= np.minimum(a, b))
        & (secant <= np.maximum(a, b))
    )
    return np.where(usable & (not halve), secant, (a + b) / 2)


def _in_order(line: Ints, x: Floats) -> tuple[Ints, Floats]:
    order = np.lexsort((x, line))
    line, x = line[order], x[order]
    new = np.ones(x.size, dtype=bool)
    new[1:] = (line[1:] != line[:-1]) | (x[1:] != x[:-1])
    return line[new], x[new]


def _typical(axis: SearchAxis, known: Sequence[Inputs]) -> float:
    given = _seen(known, axis.name)
    if not axis.ordered:
        given.append(encode(axis.declared.choices[0]) if axis.declared.choices else 0.0)
    elif axis.breakpoints.size > 3:
        given.append(significant(axis.breakpoints[1:3].mean(), 4))
    candidates = np.array([*given, 10.0, 1.0, axis.values[axis.values.size // 2]])
    return float(candidates[axis.admits(candidates)][0])
