"""The check of `segments`: rows, rows inside rows, and rows with a cell for each column."""

from collections.abc import Callable

from maskengine.expression.check import Type
from maskengine.rulefile import models, tree
from maskengine.rulefile.document import text
from maskengine.rulefile.source import Scalar, Source

Holder = models.Body | models.Row
Written = Scalar | models.Row | list[Scalar]
Conditions = list[tree.Formula | None]

_EMPTY_CELL = "n/a"


class RowBuilder:
    """Turns written rows into checked ones. `formula` parses one that must give that type."""

    def __init__(self, source: Source, formula: Callable[[Scalar, Type], tree.Formula]) -> None:
        self.report, self.place, self.formula = source.report, source.place, formula

    def check_keys(self, entry: Holder) -> None:
        """Report the keys that mean nothing without `segments`."""
        if entry.match is not None and entry.segments is None:
            self.report(entry.match, "'match' goes with 'segments' only", "remove it")
        if entry.columns and not any(isinstance(r, list) for r in (entry.segments or {}).values()):
            hint = "write a row of 'segments' as [a, b], or remove them"
            self.report(entry.columns[0], "no row has cells for these columns", hint)

    def segments(self, entry: Holder, key: Scalar) -> tree.Segments:
        written = dict(entry.segments or {})
        if not written:
            self.report(key, "the segments have no rows", "add 'condition: formula' lines")
        for stray in [label for label, row in written.items() if _is_misplaced(label, row)]:
            hint = "indent it less, so that it stands beside 'segments:'"
            self.report(stray, f"'{stray}' is among the rows", hint)
            del written[stray]
        first_match = entry.match is not None
        columns = self.conditions(entry.columns or [], "column", "to the end")
        conditions = self.conditions(list(written), "row", "down")
        rows = []
        for condition, (label, row) in zip(conditions, written.items(), strict=True):
            body: tree.Formula | tree.Unspecified | tree.Segments
            if isinstance(row, list):
                body = tree.Segments(self.cells(row, columns, label), first_match, are_cells=True)
            else:
                body = self.row(row, label)
            ref = text(row.ref) if isinstance(row, models.Row) else ""
            rows.append(tree.Row(condition, body, ref, self.place(label)))
        return tree.Segments(tuple(rows), first_match)

    def conditions(self, labels: list[Scalar], what: str, direction: str) -> Conditions:
        for label in labels[:-1]:
            if label.lower() == "otherwise":
                self.report(label, f"'otherwise' must be the last {what}", f"move it {direction}")
        return [None if x.lower() == "otherwise" else self.formula(x, "boolean") for x in labels]

    def cells(self, row: list[Scalar], columns: Conditions, label: Scalar) -> tuple[tree.Row, ...]:
        if not columns:
            hint = "add 'columns:' beside 'segments:', or in a formula use ( ) for [ ]"
            self.report(label, "this row is a list, but there are no columns", hint)
        elif len(row) != len(columns):
            message = f"this row needs {len(columns)} cells, one for each column, not {len(row)}"
            hint = f"write {_EMPTY_CELL} for an empty cell, and quote a formula that has a comma"
            self.report(label, message, hint)
        return tuple(
            tree.Row(column, self.cell(cell), "", self.place(cell))
            for column, cell in zip(columns, row, strict=False)
        )

    def cell(self, cell: Scalar) -> tree.Formula | tree.Unspecified:
        if cell.is_null or cell.lower() in (_EMPTY_CELL, "unspecified"):
            return tree.Unspecified("The table has no value in this column")
        return self.formula(cell, "number")

    def row(
        self, row: Scalar | models.Row, key: Scalar
    ) -> tree.Formula | tree.Unspecified | tree.Segments:
        if isinstance(row, Scalar):
            if row.is_null or row.lower() == "unspecified":
                hint = "write {unspecified: the reason}"
                self.report(row, "a row with no value must say why", hint)
                return tree.Unspecified("")
            return self.formula(row, "number")
        self.check_keys(row)
        if row.formula is not None:
            return self.formula(row.formula, "number")
        if row.unspecified is not None:
            if row.unspecified.lower() == "false":
                hint = "write the reason here, or give the row a formula instead"
                self.report(row.unspecified, "'unspecified' cannot be turned off", hint)
            return tree.Unspecified(text(row.unspecified))
        return self.segments(row, key)


def _is_misplaced(key: Scalar, row: Written) -> bool:
    """Whether a row is really a key that belongs beside `segments`."""
    if isinstance(row, list):
        return key == "columns"
    return isinstance(row, Scalar) and (key == "ref" or (key, row) == ("match", "first"))
