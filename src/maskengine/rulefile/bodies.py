"""A rule's formula, segments or table, from its model to the tree."""

from collections.abc import Callable

from maskengine.errors import quote
from maskengine.expression.check import Type
from maskengine.rulefile import models
from maskengine.rulefile.context import Context, text
from maskengine.rulefile.reader import MAX_POINTS
from maskengine.rulefile.source import Scalar
from maskengine.rulefile.tree import Body, Formula, Point, Row, Segments, Table, Unspecified

ReadFormula = Callable[[Scalar, Type], Formula]


def _is_misplaced(key: Scalar, row: Scalar | models.Row) -> bool:
    """Whether a row is really a key that belongs beside `segments`."""
    return isinstance(row, Scalar) and (key == "ref" or (key, row) == ("match", "first"))


class BodyBuilder:
    def __init__(self, context: Context, formula: ReadFormula) -> None:
        self.context, self.formula = context, formula

    def body(self, entry: models.Body, key: Scalar, wanted: Type = "number") -> Body:
        self.check_match(entry)
        if entry.table is not None:
            return self.table(entry.table)
        if entry.formula is not None:
            return self.formula(entry.formula, wanted)
        return self.segments(entry, key)

    def check_match(self, entry: models.Body | models.Row) -> None:
        if entry.match is not None and entry.segments is None:
            self.context.report(entry.match, "'match' goes with 'segments' only", "remove it")

    def segments(self, entry: models.Body | models.Row, key: Scalar) -> Segments:
        written = dict(entry.segments or {})
        if not written:
            self.context.report(key, "the segments have no rows", "add 'condition: formula' lines")
        for stray in [each for each in written if _is_misplaced(each, written[each])]:
            hint = "indent it less, so that it stands beside 'segments:'"
            self.context.report(stray, f"'{stray}' is among the rows", hint)
            del written[stray]
        rows = []
        for index, (condition, row) in enumerate(written.items(), start=1):
            otherwise = condition.lower() == "otherwise"
            if otherwise and index < len(written):
                self.context.report(condition, "'otherwise' must be the last row", "move it down")
            rows.append(
                Row(
                    condition=None if otherwise else self.formula(condition, "boolean"),
                    body=self.row(row, condition),
                    ref="" if isinstance(row, Scalar) else text(row.ref),
                    place=self.context.place(condition),
                )
            )
        return Segments(tuple(rows), first_match=entry.match is not None)

    def row(self, row: Scalar | models.Row, key: Scalar) -> Formula | Unspecified | Segments:
        if isinstance(row, Scalar):
            if row.is_null or row.lower() == "unspecified":
                hint = "write {unspecified: the reason}"
                self.context.report(row, "a row with no value must say why", hint)
                return Unspecified("")
            return self.formula(row, "number")
        self.check_match(row)
        if row.formula is not None:
            return self.formula(row.formula, "number")
        if row.unspecified is not None:
            if row.unspecified.lower() == "false":
                hint = "write the reason here, or give the row a formula instead"
                self.context.report(row.unspecified, "'unspecified' cannot be turned off", hint)
            return Unspecified(text(row.unspecified))
        return self.segments(row, key)

    def table(self, table: models.Table) -> Table:
        report = self.context.report
        points: dict[float, Point] = {}
        for key, value in table.points.items():
            if (x := key.number) is None:
                hint = "write a plain number, with a decimal point and no unit"
                report(key, f"the table point {quote(key)} is not a number", hint)
            elif x in points:
                hint = f"it is also on line {points[x].place.line}; use segments for a step"
                report(key, f"the table has two points at {key}", hint)
            else:
                y = value.number or 0.0
                points[x] = Point(x, y, str(key), str(value), self.context.place(key))
        if len(table.points) < 2 and not any(key.broken for key in table.points):
            report(table.over, "a table needs at least two points", "add them as x: y")
        if len(points) > MAX_POINTS:
            report(table.over, f"more than the limit of {MAX_POINTS} table points", "use fewer")
        return Table(self.formula(table.over, "number"), tuple(points.values()))
