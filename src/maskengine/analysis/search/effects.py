"""What an edit does to a rule's values, found by searching the inputs of both editions."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Literal

import numpy as np

from maskengine.analysis.search.editions import Editions, Incomparable
from maskengine.analysis.search.explore import explore, round_example, through
from maskengine.analysis.search.programs import minimal_inputs
from maskengine.analysis.search.space import Batch, Space, rounded
from maskengine.analysis.search.sweep import Floats, Mask
from maskengine.engine.outcomes import Outcome
from maskengine.rulefile.tree import Frozen, InputValue
from maskengine.text.layout import JsonResult
from maskengine.units import convert, find_unit

Kind = Literal["higher", "lower", "unspecified", "specified", "refused", "accepted"]

_EFFORT = 4
_NOISE = 1e-9
_STARTS, _CLIMBS, _ZOOMS, _RIDGES = 4, 8, 4, 4


@dataclass(frozen=True)
class Effect(JsonResult):
    """One way in which the values changed, with inputs that show it.

    `higher` and `lower` are given where they are largest. `unspecified` and `specified` say that a
    value has gone or come, and `refused` and `accepted` that an error has come or gone. `old` and
    `new` are in the new rule's unit, and NaN where there is no value. `cut_off` names inputs with
    no bound, beyond whose searched range the change may be larger still.
    """

    kind: Kind
    inputs: Mapping[str, InputValue]
    old: float
    new: float
    cut_off: tuple[str, ...] = ()

    @property
    def size(self) -> float:
        return abs(self.new - self.old)


class EffectSearch:
    """A search for the effects of an edit. `overlap` says that some inputs give both a value."""

    def __init__(self, editions: Editions) -> None:
        self.editions = editions
        self.units = old, new = [side.rule.unit for side in editions.sides]
        kinds = {getattr(find_unit(unit), "kind", unit) for unit in self.units}
        if len(kinds) > 1:
            raise Incomparable(f"{old} cannot be converted to {new}")
        self.overlap = False
        self._best: dict[Kind, tuple[float, Space, Floats]] = {}
        for space in editions.spaces():
            self._search(space)

    def _search(self, space: Space) -> None:
        starts: dict[Kind, list[tuple[float, Floats]]] = {"higher": [], "lower": []}
        for batch in explore(space, _EFFORT):
            for kind, score, point in self._note(space, batch):
                starts.get(kind, []).append((score, point))
        for kind, found in starts.items():
            found.sort(key=lambda start: -start[0])
            for point in space.stack(point for _, point in found).T[:_STARTS]:
                self._climb(space, kind, point)
            for _ in range(_RIDGES if found and space.boundaries.moving else 0):
                if not self._follow_ridge(space, kind):
                    break

    def effects(self) -> Iterator[Effect]:
        both = self.editions
        for kind, (score, space, point) in self._best.items():
            point = round_example(space, point, partial(self._reaches, kind, score))
            old, new = self._values(space.scattered(point[:, None]))
            inputs = minimal_inputs(both.sides, space.inputs_at(point), both.known[0], both.pinned)
            cut_off = tuple(self._cut_off(space, kind, score, point))
            yield Effect(kind, Frozen(inputs), float(old[0]), float(new[0]), cut_off)

    def _cut_off(self, space: Space, kind: Kind, score: float, point: Floats) -> Iterator[str]:
        for index, axis in enumerate(space.axes):
            if kind in ("higher", "lower") and axis.is_cut_off(point[index]):
                step = min(3, axis.values.size - 1)
                inward = axis.values[[step if point[index] == axis.values[0] else -1 - step]]
                if not self._reaches(kind, score, space.varied(point, index, inward))[0]:
                    yield axis.name

    def _values(self, batch: Batch) -> tuple[Floats, Floats]:
        old, new = (sweep.result for sweep in batch.sweeps)
        before, after = map(find_unit, self.units)
        if before and after and before.decibel < after.decibel:
            old = np.where(old < 0, np.nan, old)
        return (convert(old, *self.units) if before and after else old), new

    def _scores(self, batch: Batch) -> dict[Kind, Floats]:
        """How strongly each point shows each kind of change; 0 where it does not."""
        old, new = self._values(batch)
        errors = [outcome for outcome in Outcome if outcome.is_error]
        failed, fails = (sweep.outcome(*errors) for sweep in batch.sweeps)
        with np.errstate(invalid="ignore"):
            rise = np.where(old == new, 0.0, new - old)
            scale = np.fmin(np.abs(old), np.abs(new))
        floor = 1.0 if getattr(find_unit(self.units[1]), "decibel", False) else 0.0
        rise = np.where(np.abs(rise) > _NOISE * np.fmax(scale, floor), rise, 0.0)
        had, has = ~np.isnan(old), ~np.isnan(new)
        return {
            "higher": np.maximum(rise, 0.0),
            "lower": np.maximum(-rise, 0.0),
            "unspecified": 1.0 * (had & ~has & ~fails),
            "specified": 1.0 * (has & ~had & ~failed),
            "refused": 1.0 * (fails & ~failed),
            "accepted": 1.0 * (failed & ~fails),
        }

    def _reaches(self, kind: Kind, score: float, batch: Batch) -> Mask:
        return self._scores(batch)[kind] >= score * (1 - _NOISE)

    def _note(self, space: Space, batch: Batch) -> list[tuple[Kind, float, Floats]]:
        """Keep the strongest point of each kind, and return those of this batch."""
        found = []
        self.overlap |= bool(((batch.sweeps[0].codes == 0) & (batch.sweeps[1].codes == 0)).any())
        for kind, scores in self._scores(batch).items():
            if (score := float(scores.max())) > 0:
                (ties,) = (scores >= score * (1 - _NOISE / 10)).nonzero()
                unusual = (batch.points[:, ties] != space.typical[:, None]).sum(axis=0)
                (plain,) = (unusual == unusual.min()).nonzero()
                point = batch.points[:, ties[plain[plain.size // 2]]]
                found.append((kind, score, point))
                if score > self._best.get(kind, (0.0,))[0] * (1 + _NOISE):
                    self._best[kind] = score, space, point
        return found

    def _follow_ridge(self, space: Space, kind: Kind) -> bool:
        """Step along each input and search the lines from there; true if the change grew.

        It is often largest at a boundary that moves with another input, and grows only with both.
        """
        score, own, best = self._best[kind]
        if own is not space:
            return False
        bases, level = [], self._across_plateau(space, kind, score, best)
        for (index, axis), point in product(enumerate(space.axes), space.stack([best, level]).T):
            at, last = int(np.searchsorted(axis.values, point[index])), axis.values.size - 1
            for step in (1, 3, 10, 30, last) if axis.ordered else ():
                for x in axis.values[[max(at - step, 0), min(at + step, last)]]:
                    bases.append(np.r_[point[:index], x, point[index + 1 :]])
        for batch in through(space, space.stack(bases)):
            self._note(space, batch)
        if grew := self._best[kind][0] > score * (1 + 1e-4):
            self._climb(space, kind, self._best[kind][2])
        return grew

    def _across_plateau(self, space: Space, kind: Kind, score: float, point: Floats) -> Floats:
        """The point with each input that makes no difference at its end, to leave more room."""
        for index, axis in enumerate(space.axes):
            ends = space.varied(point, index, axis.values[[0, -1]])
            (same,) = self._reaches(kind, score, ends).nonzero()
            point = ends.points[:, same[0]] if same.size == 1 else point
        return point

    def _climb(self, space: Space, kind: Kind, point: Floats) -> None:
        """Move along one input at a time while the change grows, then close in on its peak."""
        reached = 0.0
        for _ in range(_CLIMBS):
            batch = next(through(space, point[:, None]))
            self._note(space, batch)
            scores = self._scores(batch)[kind]
            if scores.max() <= reached * (1 + _NOISE):
                break
            reached, point = scores.max(), batch.points[:, scores.argmax()]
        for index, axis in enumerate(space.axes):
            at = int(np.searchsorted(axis.values, point[index]))
            low, high = axis.values[[max(at - 1, 0), min(at + 1, axis.values.size - 1)]]
            for _ in range(_ZOOMS if axis.continuous else 0):
                # Short numbers keep clear of the hair's breadth in which a boundary is blurred.
                trials = np.clip(rounded(np.linspace(low, high, 41), 8), low, high)
                batch = space.varied(point, index, trials)
                self._note(space, batch)
                best = int(self._scores(batch)[kind].argmax())
                low, high = trials[[max(best - 1, 0), min(best + 1, 40)]]
