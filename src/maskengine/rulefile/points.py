"""From a `table` of points as written to its checked form."""

import math
import re
from collections.abc import Callable
from itertools import pairwise

from maskengine.errors import quote
from maskengine.rulefile import models, tree
from maskengine.rulefile.reader import MAX_POINTS
from maskengine.rulefile.schema import number_hint
from maskengine.rulefile.source import Scalar, Source
from maskengine.units import find_unit, split_quantity

Parse = Callable[[Scalar], tree.Formula]


def check_table(entry: models.Table, source: Source, parse: Parse) -> tree.Table:
    """The checked form of a table. Its faults are reported to `source`."""
    is_list = isinstance(entry.points, list)
    most_at_one_x = 2 if is_list else 1
    pairs = [*entry.points.items()] if isinstance(entry.points, dict) else entry.points
    written: dict[tree.Point, Scalar] = {}
    at_x: dict[float, list[tree.Point]] = {}
    for key, value in pairs:
        if (x := key.number) is None:
            source.report(key, f"the table point {quote(key)} is not a number", number_hint(key))
        elif len(same := at_x.setdefault(x, [])) >= most_at_one_x:
            hint = "a vertical step has two" if is_list else "for a step, list each point as [x, y]"
            message = f"the table has {'three' if is_list else 'two'} points at {key}"
            source.report(key, message, f"it is also on line {same[0].place.line}; {hint}")
        else:
            same.append(_point(x, key, value, source, parse))
            written[same[-1]] = key
    if all(key.number is not None for key, _ in pairs) and len(at_x if is_list else pairs) < 2:
        hint = "add them as " + ("[x, y], with more than one x" if is_list else "x: y")
        source.report(entry.over, "a table needs at least two points", hint)
    if len(written) > MAX_POINTS:
        source.report(entry.over, f"more than the limit of {MAX_POINTS} table points", "use fewer")
    towards = entry.towards.number if entry.towards else None
    table = tree.Table(parse(entry.over), tuple(written), str(entry.interpolate), towards)
    if len(at_x) < len(written):
        # Only their order tells which point of a step joins which side.
        for before, after in out_of_order(table):
            message = f"a table with a vertical step must be in order, but {after.x_text} follows"
            source.report(written[after], f"{message} {before.x_text}", "correct it, or move it")
    if entry.interpolate == "log":
        if not (entry.towards is not None and entry.towards.broken):
            _check_log(table, written, source)
    elif entry.towards and not entry.interpolate.broken:
        source.report(entry.towards, "'towards' goes with 'interpolate: log' only", "remove it")
    return table


def out_of_order(table: tree.Table) -> list[tuple[tree.Point, tree.Point]]:
    """The first few neighbours that go against the direction of a table, which may be either."""
    pairs = list(pairwise(table.points))
    falling = [(a, b) for a, b in pairs if b.x < a.x]
    rising = [(a, b) for a, b in pairs if b.x > a.x]
    return min(falling, rising, key=len)[:5]


def _point(x: float, key: Scalar, value: Scalar, source: Source, parse: Parse) -> tree.Point:
    y, formula = value.number or 0.0, None
    if value.number is None and not value.broken:
        _, tail = split_quantity(value) or ("", "")
        if tail and (find_unit(tail) or re.match(",[0-9]", tail)):
            message = f"{quote(key)} must be a number or a formula, not {quote(value)}"
            source.report(value, message, number_hint(value))
        else:
            y, formula = math.nan, parse(value)
    return tree.Point(x, y, str(key), str(value), source.place(key), formula)


def _check_log(table: tree.Table, written: dict[tree.Point, Scalar], source: Source) -> None:
    seen: dict[float, tree.Point] = {}
    for point, key in written.items():
        other = seen.setdefault(table.position(point.x), point)
        if table.towards is None and point.x <= 0:
            hint = "start it above 0; for percentages of time that near 100, add towards: 100"
            source.report(key, f"a logarithmic table cannot have a point at {key}", hint)
        elif table.towards is not None and point.x > table.towards:
            hint = "correct it, or 'towards', which no x may exceed"
            source.report(key, f"the point {key} is beyond {table.towards:g}", hint)
        elif other.x != point.x and math.isfinite(table.position(point.x)):
            message = f"{key} is too close to {other.x_text} for a logarithmic table"
            source.report(key, message, "for a step, give both points the same x")
