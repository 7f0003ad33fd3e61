"""The slips in using another rule that would give a wrong number and no error."""

from collections.abc import Iterator

from maskengine.rulefile import tree
from maskengine.units import find_unit, linear_map


def results(body: tree.Body | tree.Unspecified) -> Iterator[tree.Formula]:
    """The formulas of a body whose value becomes the body's."""
    if isinstance(body, tree.Formula):
        yield body
    elif isinstance(body, tree.Segments):
        for row in body.rows:
            yield from results(row.body)


def conversion(name: str, source: str, target: str) -> str | None:
    """What to write for `name`, which is in `source`, to have it in `target`; None if nothing."""
    old, new = find_unit(source), find_unit(target)
    if not (source and target and old and new and old.kind == new.kind):
        return None
    mapping = linear_map(source, target)
    if mapping is None:
        return f"a formula that turns {name} into {target}"
    factor, offset = mapping
    if offset:
        return f"{name} {'-' if offset < 0 else '+'} {abs(offset):.6g}"
    return None if abs(factor - 1) < 1e-12 else f"{name} * {factor:.10g}"
