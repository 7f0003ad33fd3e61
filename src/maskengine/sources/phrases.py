"""A line as phrases: each run of mathematics between words, cells and punctuation, parsed whole."""

from dataclasses import dataclass, field, replace

from maskengine.expression.tree import Comparison, Node, names
from maskengine.sources.grammar import MAX_TOKENS, Formula, Unreadable, parse_formula
from maskengine.sources.tokens import EDGE, Token

_RELATIONS = ("equals", "comparison")
_BREAKS = ("word", "keyword", "cell", "stop", "label")
_OPERAND_ENDS = ("number", "name", "close", "degree", "unit", "bar")


@dataclass
class Phrase:
    """A run of mathematics, or one word or mark between such runs, with that token's kind.

    Mathematics is an `equation`, a `condition`, a bare `value`, or a `unit` alone. `sides` are the
    formulas between its `signs`, with None for one that is missing or was not parsed. `problem`
    says why one was not.
    """

    kind: str
    tokens: list[Token]
    sides: list[Formula | None] = field(default_factory=list)
    signs: list[str] = field(default_factory=list)
    problem: str = ""

    @property
    def text(self) -> str:
        return self.tokens[0].text

    @property
    def formulas(self) -> list[Formula]:
        return [side for side in self.sides if side]

    @property
    def is_one_sided(self) -> bool:
        """Whether it is a cell such as `> 48`, whose symbol is at the top of its column."""
        return self.tokens[0].kind == "comparison"

    def as_condition(self) -> Node:
        return Comparison(tuple(side.tree for side in self.formulas), tuple(self.signs))

    def bound_units(self) -> list[tuple[str, str]]:
        """The units of the bounds, each with the symbols that they bound."""
        sides = self.formulas
        bare = [side for side in sides if not side.units and names(side.tree)]
        bounded = sides[1:2] if len(sides) == 3 else bare[:1]
        symbols = [name for side in bounded for name in names(side.tree)]
        return [(name, unit) for name in symbols for side in sides for unit in side.units[-1:]]


def phrases_of(tokens: list[Token]) -> list[Phrase]:
    """The phrases of one line."""
    tokens = _without_idle_cells(_with_prose_brackets(tokens))
    found: list[Phrase] = []
    run: list[Token] = []
    depth, related = 0, False
    for at, token in enumerate(tokens):
        breaks = token.kind in _BREAKS or (token.kind == "comma" and depth <= 0)
        if run and (breaks or (related and depth <= 0 and _starts_anew(tokens, at))):
            found.append(_parsed(run))
            run, depth, related = [], 0, False
        if breaks:
            found.append(Phrase(token.text if token.kind == "keyword" else token.kind, [token]))
        else:
            run.append(token)
            depth += (token.kind == "open") - (token.kind == "close")
            related |= token.kind in _RELATIONS
    return [*found, _parsed(run)] if run else found


def _starts_anew(tokens: list[Token], at: int) -> bool:
    """A name before an equals sign starts a statement, however narrow the gutter."""
    token, before = tokens[at], tokens[at - 1]
    if not token.spaced or before.kind not in _OPERAND_ENDS:
        return False
    if before.kind == "unit" and token.kind in ("name", "number"):
        return True
    kinds = [part.kind for part in tokens[at : at + 5]]
    if kinds == ["name", "open", "name", "close", "equals"]:
        return True
    # In `Y = 2 ψb = 3.2`, the name is a factor.
    return kinds[:2] == ["name", "equals"] and (before.kind != "number" or _in_range(tokens, at))


def _in_range(tokens: list[Token], at: int) -> bool:
    signs = (
        token.kind
        for token in reversed(tokens[max(at - MAX_TOKENS, 0) : at])
        if token.kind in _RELATIONS
    )
    return next(signs, "") == "comparison"


def _with_prose_brackets(tokens: list[Token]) -> list[Token]:
    """Brackets round words, a relation or a unit belong to the sentence, not to a formula."""
    tokens = list(tokens)
    opened: list[tuple[int, int]] = []
    prose = 0
    for at, token in enumerate(tokens):
        prose += token.kind in ("word", "keyword", *_RELATIONS)
        if token.kind == "comma" and opened and tokens[at - 1].kind == "unit":
            prose += tokens[opened[-1][0] - 1].kind != "function"
        if token.kind == "open":
            opened.append((at, prose))
        elif token.kind == "close" and opened:
            start, before = opened.pop()
            if at == start + 2 and tokens[start + 1].kind == "unit":
                tokens[start] = tokens[at] = replace(token, kind="idle")
                unit = replace(tokens[start + 1], end=token.end)
                owner, after = tokens[start - 1], tokens[at + 1 : at + 2]
                is_defined = any(one.kind == "equals" for one in after)
                if owner.kind == "name" and owner.end == unit.start - 1 and not is_defined:
                    unit = replace(unit, doubt=f"it takes {owner.text} in {unit.text}")
                tokens[start + 1] = unit
            elif prose > before and tokens[start].spaced and token.text != "}":
                tokens[start] = replace(tokens[start], kind="stop")
                tokens[at] = replace(token, kind="stop")
            else:
                for inner in range(max(start, at - MAX_TOKENS), at):
                    if tokens[inner].kind == "cell" and prose == before:
                        tokens[inner] = replace(tokens[inner], kind="idle")
    return [token for token in tokens if token.kind != "idle"]


def _without_idle_cells(tokens: list[Token]) -> list[Token]:
    """Authors align signs and units with tabs. A sum never goes on across one."""
    padded = [EDGE, EDGE, *tokens, EDGE, EDGE]
    kept = []
    for at, token in enumerate(tokens):
        earlier, before, _, after, later = padded[at : at + 5]
        aligns = (
            before.kind in (*_RELATIONS, "operator", "function")
            or (before.kind == "sign" and earlier.kind in _OPERAND_ENDS)
            or (after.kind == "equals" and before.kind in ("name", "close"))
            or (after.kind in ("comparison", "operator") and before.kind in _OPERAND_ENDS)
            or (after.kind == "unit" and before.kind in _OPERAND_ENDS and not before.is_unit)
        )
        # A cell such as `> 48` is a range of its own.
        own_range = after.kind == "comparison" and later.kind == "number" and before.kind != "name"
        if token.kind != "cell" or not aligns or own_range:
            kept.append(token)
    return kept


def _parsed(run: list[Token]) -> Phrase:
    if all(token.kind == "unit" for token in run):
        return Phrase("unit", run)
    signs = [token for token in run if token.kind in _RELATIONS]
    kinds = {token.kind for token in signs}
    kind = "condition" if "comparison" in kinds else "equation" if signs else "value"
    phrase = Phrase(kind, run, signs=[sign.text if sign.text != "=" else "==" for sign in signs])
    parts: list[list[Token]] = [[]]
    for token in _without_stray_bracket(run) if kind == "condition" else run:
        if token.kind in _RELATIONS:
            parts.append([])
        else:
            parts[-1].append(token)
    for number, part in enumerate(parts):
        try:
            is_nameless = kind == "equation" and number == 0 and not part
            phrase.sides.append(None if is_nameless else parse_formula(part))
        except Unreadable as error:
            phrase.sides.append(None)
            phrase.problem = phrase.problem or str(error)
    if phrase.is_one_sided:
        phrase.problem = "it does not say what it compares"
    if kind == "condition" and not phrase.problem:
        if len(kinds) > 1:
            phrase.problem = "it mixes an equation with a comparison"
        elif len({sign[0] for sign in phrase.signs}) > 1:
            phrase.problem = "its signs of comparison point both ways"
    return phrase


def _without_stray_bracket(run: list[Token]) -> list[Token]:
    """The other bracket of an aside may be on another line."""
    depth = sum((token.kind == "open") - (token.kind == "close") for token in run)
    if depth == 1 and run[0].kind == "open":
        return run[1:]
    return run[:-1] if depth == -1 and run[-1].kind == "close" else run
