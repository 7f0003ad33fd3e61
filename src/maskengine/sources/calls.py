"""A symbol that is taken at a fixed point, as G is in `G(φ1)`, and the value that it has there."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from maskengine.expression.tree import Comparison, Compound, Name, Node, names
from maskengine.sources.claims import Claim
from maskengine.sources.tokens import Token

PointCall = tuple[str, str]


def calls_at_points(claims: Sequence[Claim]) -> set[PointCall]:
    """Each symbol with the point that it is taken at: one that ends ranges, and never varies.

    A symbol that is neither defined nor taken at anything else may be a factor, and is left out.
    """
    ranges = [parts for claim in claims if (parts := _range(claim))]
    ends = {end.name for low, _, high in ranges for end in (low, high) if isinstance(end, Name)}
    points = ends - {name for _, middle, _ in ranges for name in names(middle)}
    calls = {call for claim in claims for formula in claim.formulas for call in formula.calls}
    at_points = {(name, at[0]) for name, at in calls if at and len(at) == 1 and at[0] in points}
    functions = {claim.name for claim in claims if claim.arguments or claim.kind == "row"}
    functions |= {name for name, at in calls if at and (name, at[0]) not in at_points}
    return {call for call in at_points if call[0] in functions}


def with_point_names(tokens: list[Token], calls: Collection[PointCall]) -> list[Token]:
    """The tokens with each of these calls as one name: `G(φ1)` is `G_phi_1`."""
    joined: list[Token] = []
    for token in tokens:
        joined.append(token)
        if [part.kind for part in joined[-4:]] == ["name", "open", "name", "close"]:
            name, _, point, _ = joined[-4:]
            if (name.text, point.text) in calls:
                joined[-4:] = [replace(name, text=f"{name.text}_{point.text}", end=token.end)]
    return joined


def definitions_at_points(row: Claim, calls: Collection[PointCall]) -> list[Claim]:
    """What a row says of its symbol at the ends that its range includes."""
    parts = _range(row)
    if not parts or row.kind != "row" or not row.formula:
        return []
    assert isinstance(row.condition, Comparison)
    low, variable, high = parts
    found = []
    for end, sign in zip((low, high), row.condition.operators, strict=True):
        is_wanted = isinstance(end, Name) and (row.name, end.name) in calls
        if is_wanted and isinstance(end, Name) and isinstance(variable, Name) and "=" in sign:
            name, formula = f"{row.name}_{end.name}", _substituted(row.formula, variable, end)
            # A row that reads this value, or another function of the variable, does not give it.
            if name not in names(formula) and not any(
                at for part in row.formulas for called, at in part.calls if called != row.name
            ):
                doubts = list(row.doubts)
                found.append(
                    Claim("definition", row.phrases, name, (), formula, None, row.unit, [], doubts)
                )
    return found


def _range(claim: Claim) -> tuple[Node, Node, Node] | None:
    match claim.condition:
        case Comparison((low, middle, high)):
            return low, middle, high
    return None


def _substituted(node: Node, old: Node, new: Node) -> Node:
    if isinstance(node, Compound):
        return replace(node, operands=tuple(_substituted(x, old, new) for x in node.operands))
    return new if node == old else node
