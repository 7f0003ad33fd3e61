"""Results as aligned text and as strict JSON."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import fields, is_dataclass
from os import PathLike
from typing import Any, ClassVar


def columns(
    rows: Sequence[Sequence[str]], indent: int = 0, right: Collection[int] = ()
) -> list[str]:
    """Rows as lines with their cells lined up. The last cell of a row may run on freely."""
    widths: dict[int, int] = {}
    for row in rows:
        for index, cell in enumerate(row):
            if index < len(row) - 1 or index in right:
                widths[index] = max(widths.get(index, 0), len(cell))
    lines = []
    for row in rows:
        cells = [
            (cell.rjust if index in right else cell.ljust)(widths.get(index, 0))
            for index, cell in enumerate(row)
            if cell or widths.get(index)
        ]
        lines.append((" " * indent + "   ".join(cells)).rstrip())
    return lines


def cited(ref: str) -> str:
    """A clause in brackets. One such as `(f)` has them already, and no clause needs none."""
    return ref if not ref or ref[0] + ref[-1] == "()" else f"({ref})"


class JsonResult:
    """The base of a dataclass with `to_dict`. `_NOT_IN_JSON` names the fields to leave out."""

    _NOT_IN_JSON: ClassVar[tuple[str, ...]] = ()

    def to_dict(self) -> dict[str, Any]:
        """The result as data that `json.dumps` writes as strict JSON. NaN becomes None."""
        return dict(json_ready(self))


def json_ready(data: Any) -> Any:
    """Data as dicts, lists, text and finite numbers. NaN becomes None, and an infinity text."""
    if is_dataclass(data):
        skipped = getattr(data, "_NOT_IN_JSON", ())
        names = (field.name for field in fields(data) if field.name not in skipped)
        return {name: json_ready(getattr(data, name)) for name in names}
    if isinstance(data, str | PathLike):
        return str(data)
    if isinstance(data, float) and not math.isfinite(data):
        return None if data != data else str(data)
    if isinstance(data, Mapping):
        return {key: json_ready(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [json_ready(item) for item in data]
    return json_ready(data.tolist()) if hasattr(data, "tolist") else data


def first_few(texts: Sequence[str], most: int, separator: str = ", ") -> str:
    """A list cut short, as in `a, b and 3 more`."""
    more = len(texts) - most
    return separator.join(texts[:most]) + (f" and {more} more" if more > 0 else "")
