"""The order in which a search runs its lines.

It starts at the examples, and starts again at each point that reaches a new row or Note.
"""

from collections.abc import Callable, Hashable, Iterator

import numpy as np

from maskengine.analysis.search.space import Batch, Space
from maskengine.analysis.search.sweep import Floats, Mask
from maskengine.engine.outcomes import Outcome
from maskengine.engine.program import nodes as p
from maskengine.errors import EvaluationError
from maskengine.text.numbers import significant

# The most values, counted as nodes times points, that one batch may hold.
MAX_VALUES = 100_000_000
_BATCH_VALUES = 5_000_000
_MOST_ROUNDS = 25
_WORK = 60


def explore(space: Space, effort: int = 1) -> Iterator[Batch]:
    """Batches of lines. The same space gives the same batches, as the random part is seeded."""
    random = np.random.default_rng(0)
    seen: set[Hashable] = set()
    kept: list[Floats] = []
    pending, scattered = space.seeds, False
    batches = 0
    for _ in range(_MOST_ROUNDS):
        fresh: list[Floats] = []
        kept += list(pending.T)
        for batch in through(space, _unvisited(space, pending, seen)):
            yield batch
            fresh += _new_points(space, batch, seen)
            if (batches := batches + 1) >= _WORK * effort:
                return
        if not fresh and not scattered and len(space.axes) > 1:
            scattered = True
            batch = space.scattered(_random_points(space, space.stack(kept), effort, random))
            yield batch
            fresh = _new_points(space, batch, seen)
            (valued,) = (batch.sweeps[0].codes == 0).nonzero()
            fresh += list(batch.points[:, valued[: 8 * effort]].T)
        if not fresh:
            return
        pending = space.stack(fresh)


def through(space: Space, bases: Floats) -> Iterator[Batch]:
    """The lines through these points, in batches that fit in memory."""
    count = MAX_VALUES // _nodes(space)
    per_base = sum(axis.values.size for axis in space.axes) + 1
    if per_base > count:
        raise EvaluationError("it has too many rows to search; split it, or use a table of points")
    step = max(1, _BATCH_VALUES // (per_base * _nodes(space)))
    for start in range(0, bases.shape[1], step):
        yield space.lines(bases[:, start : start + step])


def round_example(space: Space, point: Floats, shows: Callable[[Batch], Mask]) -> Floats:
    """A point that `shows` the same, with typical values and short numbers where they will do."""
    for index, axis in reversed(list(enumerate(space.axes))):
        x = point[index]
        options = [space.typical[index]]
        if axis.ordered:
            for digits in range(1, 13):
                step = 10.0 ** (np.floor(np.log10(abs(x) or 1.0)) - digits + 1)
                options += [significant(x + shift, digits) for shift in (0, step, -step)]
        tried = np.array([*options, x])
        trials = space.varied(point, index, tried[axis.admits(tried)])
        (good,) = shows(trials).nonzero()
        point = trials.points[:, good[0]] if good.size else point
    return point


def _unvisited(space: Space, bases: Floats, seen: set[Hashable]) -> Floats:
    """The points with a line through them that has not been run yet."""
    wanted = []
    for point in bases.T.tolist():
        lines = {(n, *point[:n], *point[n + 1 :]) for n in range(len(point))} or {()}
        wanted.append(not lines <= seen)
        seen |= lines
    return bases[:, wanted]


def _nodes(space: Space) -> int:
    return sum(len(program.nodes) for program in space.programs)


def _random_points(space: Space, bases: Floats, effort: int, random: np.random.Generator) -> Floats:
    """Points that differ from the known ones in several inputs at once."""
    count = min(2000 * effort, _BATCH_VALUES // _nodes(space) + 1)
    points = bases[:, random.integers(bases.shape[1], size=count)]
    share = random.uniform(0.2, 1.0, count)
    for index, axis in enumerate(space.axes):
        changed = random.random(count) < share
        points[index, changed] = random.choice(axis.values, int(changed.sum()))
    return points


def _new_points(space: Space, batch: Batch, seen: set[Hashable]) -> list[Floats]:
    """The points that show something not yet `seen`, and so are worth lines of their own."""
    usual = space.is_usual(batch.points)
    merit = 1 + usual + 2 * np.any([sweep.codes == 0 for sweep in batch.sweeps], axis=0)
    picked = []
    for key, mask in _features(batch):
        if (key, 4) not in seen and mask.any():
            best = int((merit * mask).argmax())
            # What was seen only at an odd point is worth a second visit at an ordinary one.
            if (key, merit[best]) not in seen:
                seen.add((key, merit[best]))
                picked.append(best)
    if crossings := space.boundaries.swaps:
        in_scope = ~batch.sweeps[0].outcome(Outcome.NOT_APPLICABLE, Outcome.INVALID)
        for crossing, g in zip(crossings, space.distances(batch.points, crossings), strict=True):
            for side, mask in enumerate((g > 1e-11, g < -1e-11)):
                for near, among in enumerate((mask & in_scope, mask & in_scope & usual)):
                    if (crossing, side, near) not in seen and among.any():
                        seen.add((crossing, side, near))
                        picked.append(int(np.where(among, np.abs(g), np.inf).argmin()))
    return [batch.points[:, index] for index in dict.fromkeys(picked)]


def _features(batch: Batch) -> Iterator[tuple[Hashable, Mask]]:
    """Each way through a choice, and each number of the parts of an `and` or `or` that hold."""
    for sweep in batch.sweeps:
        for node in sweep.program.nodes:
            if isinstance(node, p.Select):
                states, count = sweep.chosen(node), len(node.cases)
            elif isinstance(node, p.Logic):
                states = np.sum([sweep.holds(part) for part in node.operands], axis=0)
                count = len(node.operands)
            else:
                continue
            reached = sweep.reached[node]
            yield from (((node, state), reached & (states == state)) for state in range(count + 1))
