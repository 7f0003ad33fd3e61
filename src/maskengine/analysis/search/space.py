"""The inputs of one or two programs, and lines through them that meet every boundary."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from maskengine.analysis.sampling import beside
from maskengine.analysis.search.axes import Axis, listed_axis, make_axis, rounded
from maskengine.analysis.search.boundaries import Boundaries, Crossing
from maskengine.analysis.search.sweep import Floats, Ints, Mask, Program, Sweep, encode
from maskengine.rulefile.tree import Input, InputValue
from maskengine.text.numbers import significant

Point = Mapping[str, InputValue]

_MOST_ROOTS = 4000
_ROOT_STEPS = 60
_DIP_STEPS = 4


@dataclass(frozen=True, eq=False)
class Batch:
    """Points as columns, with a sweep of each program.

    The points of one `line` stand together and differ only in the input `axis`, which ascends.
    """

    points: Floats
    line: Ints
    axis: Ints
    sweeps: tuple[Sweep, ...]


class Space:
    """`known` are points from the file: first its defaults, then its examples. Each may be partial.

    `pinned` inputs take only the listed values. `density` scales the number of values on an axis.
    """

    def __init__(
        self,
        programs: Sequence[Program],
        inputs: Mapping[str, Input],
        known: Sequence[Point],
        density: int = 2,
        pinned: Mapping[str, Sequence[InputValue]] | None = None,
    ) -> None:
        self.programs = programs
        self.boundaries = found = Boundaries(programs, inputs)
        self.axes: list[Axis] = []
        for name, declared in inputs.items():
            if not any(name in program.inputs for program in programs):
                continue
            if pinned and name in pinned:
                self.axes.append(listed_axis(declared, pinned[name], pinned=True))
            else:
                seen = [encode(point[name]) for point in known if name in point]
                marks, knots = found.breakpoints[name], found.knots[name]
                self.axes.append(make_axis(declared, marks, knots, seen, density))
        self.names = [axis.name for axis in self.axes]
        self.typical = np.array([_typical(axis, known) for axis in self.axes])
        self.seeds = self.stack(self.complete(point) for point in known[1:] or known)
        sides = [side for switch in found.moving for side in switch[:2]]
        self._switch_program = Program(*sides) if sides else None

    def stack(self, points: Iterable[Floats]) -> Floats:
        """Single points as the columns of one array, each once."""
        distinct = dict.fromkeys(tuple(point.tolist()) for point in points)
        return np.array(list(distinct)).reshape(len(distinct), len(self.axes)).T

    def inputs_at(self, point: Floats) -> dict[str, InputValue]:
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

    def distances(self, points: Floats, switches: Sequence[Crossing]) -> Floats:
        """How far the left of each switch is above its right, a row for each switch."""
        assert self._switch_program
        sweep = self.sweep(self._switch_program, points)
        with np.errstate(all="ignore"):
            return np.array([sweep.value(s.left) * 1.0 - sweep.value(s.right) for s in switches])

    def _batch(self, points: Floats, line: Ints, axis: Ints) -> Batch:
        return Batch(points, line, axis, tuple(self.sweep(each, points) for each in self.programs))

    def _on_lines(self, bases: Floats, line: Ints, x: Floats) -> Floats:
        points = bases.take(line // len(self.axes), axis=1)
        points[line % len(self.axes), np.arange(x.size)] = x
        return points

    def complete(self, point: Point) -> Floats:
        full = self.typical.copy()
        for index, axis in enumerate(self.axes):
            if axis.name in point and axis.admits(np.array(encode(point[axis.name]))):
                full[index] = encode(point[axis.name])
        return full

    def _roots(self, bases: Floats, line: Ints, x: Floats) -> tuple[Ints, Floats]:
        """Where a switch changes sign between two neighbours on a line, or touches zero."""
        switches = self.boundaries.moving
        moving = frozenset().union(*map(self.boundaries.inputs_of, switches))
        free = np.array([a.name in moving and a.ordered and not a.pinned for a in self.axes])
        wanted = free[line % len(self.axes)]
        line, x = line[wanted], x[wanted]
        if not x.size:
            return line, x
        g = self.distances(self._on_lines(bases, line, x), switches)
        for _ in range(_DIP_STEPS):
            at, lowest = _dips(line, x, g)
            if not at.size:
                break
            more = self.distances(self._on_lines(bases, line[at], lowest), switches)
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
            found = self.distances(self._on_lines(bases, line[live], trial), switches)
            value = found[which[live], np.arange(live.size)]
            crossed = np.sign(value) != np.sign(gb[live])
            # The Illinois method: an end that stays put has its weight halved.
            a[live] = np.where(crossed, b[live], a[live])
            ga[live] = np.where(crossed, gb[live], ga[live] / 2)
            gb[live] = np.where(np.abs(trial - b[live]) <= 1e-15 * np.abs(trial), 0.0, value)
            b[live] = trial
        # A pole counts when a number that a person could type lands on it.
        pole = np.array([each.pole for each in switches])[which]
        b[pole], b[~pole] = rounded(b[pole], 11), rounded(b[~pole], 14)
        return _in_order(line, b)


def _dips(line: Ints, x: Floats, g: Floats) -> tuple[Ints, Floats]:
    """A switch may reach zero and come back between two points, so that no sign changes.

    Where three points bend towards zero, this gives the middle one and their parabola's vertex.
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


def _typical(axis: Axis, known: Sequence[Point]) -> float:
    given = [encode(point[axis.name]) for point in known if axis.name in point]
    if not axis.ordered:
        given.append(encode(axis.declared.choices[0]) if axis.declared.choices else 0.0)
    elif axis.marks.size > 3:
        given.append(significant(axis.marks[1:3].mean(), 4))
    candidates = np.array([*given, 10.0, 1.0, axis.values[axis.values.size // 2]])
    return float(candidates[axis.admits(candidates)][0])
