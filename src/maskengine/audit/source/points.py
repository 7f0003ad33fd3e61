"""The points of a table against printed numbers, which must all be laid out in one way."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from maskengine.audit.source.figures import Figure
from maskengine.audit.source.formulas import agreeing, judge_formula
from maskengine.audit.source.items import Item
from maskengine.audit.source.results import MISSING, Verdict, mismatch, together
from maskengine.audit.source.search import Search, all_declared, declared
from maskengine.audit.source.symbols import is_attenuation
from maskengine.expression.tree import Number
from maskengine.rulefile import tree

Pair = tuple[Figure, Figure]
_FURTHEST = 400


@dataclass(frozen=True)
class Points:
    """A verdict for each point, the printed pairs that they took, and others of the same curve."""

    verdicts: dict[Item, Verdict]
    taken: list[Pair]
    others: list[Pair]


def judge_points(search: Search, items: Sequence[Item], table: tree.Table) -> Points:
    plain = {item: p for item, p in zip(items, table.points, strict=True) if not p.formula}
    unit = search.samples.unit(table.over.node)
    areas = (search.text.at(items[0].ref), search.text.everywhere)
    layouts = [_Layout(search, lines, unit, list(plain.values())) for lines in areas if lines]
    layout = next((one for one in layouts if 2 * len(one.places) > len(plain)), layouts[0])
    verdicts = {}
    others = list(layout.others())
    for item, point in zip(items, table.points, strict=True):
        if point.formula:
            verdicts[item] = _with_formula(search, item, point, unit)
        elif point in layout.places:
            x, y = layout.pair(layout.places[point])
            verdicts[item] = Verdict("matched", "numbers", lines=(x.line, y.line))
        else:
            verdicts[item] = _other_point(search, item, point, unit, others)
    return Points(verdicts, list(map(layout.pair, layout.places.values())), others)


def _with_formula(search: Search, item: Item, point: tree.Point, unit: str) -> Verdict:
    figures = search.text.figures_on(search.clause(item.ref))
    at = [figure.line for figure in figures if figure.equals(point.x, unit)]
    x = Verdict("matched", "numbers", lines=tuple(at[:1])) if at else MISSING
    y = agreeing(search, item) or judge_formula(search, item)
    return x if y is None else together(x, y)


def _other_point(
    search: Search, item: Item, point: tree.Point, unit: str, others: list[Pair]
) -> Verdict:
    """The printed pair that has its x or its y is its counterpart, and no longer left out."""
    departures = search.departures
    for ours, side in ((point.y, 1), (point.x, 0)):
        for pair in others:
            if pair[0].equals(point.x, unit) if side else pair[1].equals(point.y):
                others.remove(pair)
                theirs = pair[side].value
                reason = f"the file has {ours:.12g} where the source has {theirs:.12g}"
                if side and item.unit.startswith("dB"):
                    reason += f", a difference of {abs(ours - theirs):.3g} dB"
                verdict = mismatch(reason, lines=(pair[0].line, pair[1].line))
                return declared(departures.formula(Number(ours), [theirs]), verdict)
    reasons = [departures.formula(Number(number), []) for number in (point.x, point.y)]
    return all_declared(reasons, MISSING)


class _Layout:
    """The figures of some lines in reading order, in which each y is `offset` places from its x.

    `places` gives each point that was found the place of its x.
    """

    def __init__(
        self, search: Search, lines: Sequence[int], unit: str, points: Sequence[tree.Point]
    ) -> None:
        self.figures = search.text.figures_on(sorted(lines))
        levels = [point.y for point in points] or [0.0]
        self.reach = max(2 * (max(levels) - min(levels)), 30)
        xs, ys = defaultdict(list), defaultdict(list)
        for at, figure in enumerate(self.figures):
            xs[_key(figure.value_in(unit))].append(at)
            ys[_key(figure.value)].append(at)
            if figure.value > 0 and is_attenuation(search.text, [figure.line]):
                ys[_key(-figure.value)].append(at)
        spots = {
            point: [
                (x, y - x)
                for x in xs[_key(point.x)][:_FURTHEST]
                for y in ys[_key(point.y)][:_FURTHEST]
            ]
            for point in points
        }
        counts = Counter(
            offset
            for found in spots.values()
            for offset in {o for _, o in found if 0 < abs(o) < _FURTHEST}
        )
        self.offset = max(counts, key=lambda o: (counts[o], -abs(o), o), default=1)
        found = {p: [x for x, offset in spots[p] if offset == self.offset] for p in points}
        self.places = _closest({point: at for point, at in found.items() if at}, len(points))

    def pair(self, at: int) -> Pair:
        return self.figures[at], self.figures[at + self.offset]

    def others(self) -> Iterator[Pair]:
        """The pairs that go on from those that were found, at the same pace and in order."""
        found = sorted((point.x, at) for point, at in self.places.items())
        paces = Counter(b[1] - a[1] for a, b in pairwise(found) if a[1] != b[1])
        used = {at + offset for _, at in found for offset in (0, self.offset)}
        for pace, _ in paces.most_common(3):
            for direction in (1, -1):
                for _, at in found:
                    while self._continues(at, at + direction * pace, direction, used):
                        at += direction * pace
                        used |= {at, at + self.offset}
                        yield self.pair(at)

    def _continues(self, last: int, at: int, direction: int, used: set[int]) -> bool:
        both = (at, at + self.offset)
        if used.intersection(both) or not 0 <= min(both) <= max(both) < len(self.figures):
            return False
        (x, y), (last_x, last_y) = self.pair(at), self.pair(last)
        return (
            (x.value - last_x.value) * direction >= 0
            and abs(abs(y.value) - abs(last_y.value)) <= self.reach
            and not (x.paired or y.paired)
            and (x.unit, y.unit) == (last_x.unit, last_y.unit)
            and y.line - x.line == last_y.line - last_x.line
            and abs(x.line - last_x.line) <= 2
        )


def _key(value: float | None) -> str:
    return "" if value is None else f"{value + 0.0:.10g}"


def _closest(found: dict[tree.Point, list[int]], count: int) -> dict[tree.Point, int]:
    """Several curves may share a point, so each is taken where most of the others stand."""
    reach = 12 * count

    def spread(centre: int) -> float:
        return sum(min(reach, *(abs(at - centre) for at in spots)) for spots in found.values())

    centre = min({at for spots in found.values() for at in spots}, key=spread, default=0)
    nearest = {point: min(spots, key=lambda at: abs(at - centre)) for point, spots in found.items()}
    return {point: at for point, at in nearest.items() if abs(at - centre) <= reach}
