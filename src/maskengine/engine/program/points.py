"""From a table of points to the nodes that read between them."""

import math
from collections.abc import Callable, Iterator
from itertools import groupby, pairwise

from maskengine.engine.program import nodes as p
from maskengine.expression.boundary import AT_ZERO
from maskengine.rulefile.tree import Formula, Point, Table


class TableLowering:
    """The value of a table for an `over` that is between its ends.

    Each run of plain points is one Lookup. A Select picks among the runs, the other lines and the
    points that need a case of their own. `lower` gives a formula's node, and `undefined` its halt.
    """

    def __init__(
        self,
        table: Table,
        over: p.Node,
        lower: Callable[[Formula], p.Node],
        undefined: Callable[[Formula], p.Halt],
    ) -> None:
        self.table, self.over, self.undefined = table, over, undefined
        self.formulas = {point: lower(point.formula) for point in table.points if point.formula}
        self.position = over
        if table.interpolate == "log":
            towards = table.towards
            distance = over if towards is None else p.Apply((p.Const(towards), over), "-")
            self.position = p.Apply((distance,), "log10")

    def node(self) -> p.Node:
        *parts, (_, _, last) = self._parts()
        # The width of a written 0 must not swallow the points of a table of tiny numbers.
        slack = 0.0 if any(0 < abs(point.x) <= AT_ZERO for point in self.table.points) else AT_ZERO
        undefined, operands = self.undefined(self.table.over), list[p.Node]()
        for operator, x, value in parts:
            test = p.Compare((self.over, p.Const(x)), operator, 0.0 if x else slack, undefined)
            operands += [test, value]
        return p.Select((*operands, last), "points") if operands else last

    def _parts(self) -> Iterator[tuple[str, float, p.Node]]:
        """The parts in ascending order: the comparison with an x that ends each, and its value."""
        columns = [list(same) for _, same in groupby(self.table.ascending, lambda point: point.x)]
        run: list[Point] = []
        for column, following in pairwise([*columns, []]):
            x, start, is_single = column[0].x, column[-1], len(column) == 1
            goes_on = bool(following) and self._is_plain(start, following[0])
            if run and not (is_single and goes_on):
                yield "<=" if is_single else "<", x, self._lookup(run)
            # The point of a level step, or of a run, is part of that. Any other stands alone, so
            # that at its x no formula of a neighbour counts.
            is_covered = run or goes_on or (following and self.table.interpolate == "step")
            if not (is_single and is_covered):
                values = tuple(map(self._y, column))
                yield "<=", x, values[0] if is_single else p.Apply(values, "min")
            if goes_on:
                run = run if run and is_single else [start]
                run.append(following[0])
            else:
                run = []
                if following:
                    yield "<", following[0].x, self._line(start, following[0])

    def _is_plain(self, start: Point, end: Point) -> bool:
        """Whether a Lookup can give the line between two neighbours."""
        return self.table.interpolate != "step" and all(
            not point.formula and math.isfinite(self.table.position(point.x))
            for point in (start, end)
        )

    def _y(self, point: Point) -> p.Node:
        return self.formulas.get(point) or p.Const(point.y)

    def _lookup(self, run: list[Point]) -> p.Node:
        xs, ys = zip(*sorted((self.table.position(point.x), point.y) for point in run), strict=True)
        return p.Lookup((self.position,), xs, ys)

    def _line(self, start: Point, end: Point) -> p.Node:
        first, last = self.table.position(start.x), self.table.position(end.x)
        low, high = self._y(start), self._y(end)
        if self.table.interpolate == "step" or math.isinf(last) or start.y_text == end.y_text:
            return low
        gone = p.Apply((self.position, p.Const(first)), "-")
        share = p.Apply((gone, p.Const(last - first)), "/")
        line = p.Apply((low, p.Apply((share, p.Apply((high, low), "-")), "*")), "+")
        return p.Defined((line,), self.undefined(start.formula or end.formula or self.table.over))
