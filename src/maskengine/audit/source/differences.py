"""How a formula of the file differs from a printed one."""

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from maskengine.audit.source.notation import GREEK
from maskengine.audit.source.shapes import Shape, Term, same, shape_of
from maskengine.audit.source.tokens import Token

NOTHING = shape_of([])


@dataclass(frozen=True)
class Vocabulary:
    """`names` are the rule's own symbols, such as phi_m. `printed` are those the source has too."""

    names: frozenset[str] = frozenset()
    printed: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Difference:
    """`extra` numbers are in the file only, `lacking` ones in the print only.

    `dropped` holds the functions, and the rule's own symbols, that are in the print only.
    """

    extra: tuple[Term, ...]
    lacking: tuple[Term, ...]
    remarks: tuple[str, ...]
    shared: int
    dropped: frozenset[str]

    def __bool__(self) -> bool:
        return bool(self.extra or self.lacking or self.remarks)

    def __str__(self) -> str:
        ours, theirs = (", ".join(map(str, each)) for each in (self.extra, self.lacking))
        if twins := [(a, b) for a in self.extra for b in self.lacking if a.written == b.written]:
            first, second = twins[0]
            if first.role == second.role:
                return f"{first} is subtracted in one and added in the other"
            return f"{first} is {first.role} in the file, but {second.role} in the source"
        if ours and theirs:
            return f"the file has {ours} where the source has {theirs}"
        if ours or theirs:
            return f"the source does not have {ours}" if ours else f"the file leaves out {theirs}"
        return "; ".join(self.remarks)


@lru_cache(maxsize=20_000)
def difference(ours: Shape, printed: Shape, words: Vocabulary, drawn: bool = False) -> Difference:
    """`drawn` says that the print may have a root sign that is not in its text."""
    hidden_root = ours.functions.count("sqrt") > printed.functions.count("sqrt") and drawn
    loose = printed.scrambled or hidden_root
    left, extra, pairs = list(printed.terms), [], []
    for term in ours.terms:
        if twin := next((each for each in left if _agree(term, each, loose)), None):
            left.remove(twin)
            pairs.append(twin)
        else:
            extra.append(term)
    remarks = _functions(ours, printed, hidden_root) + _symbols(ours, printed, words)
    if not loose and not extra and not left:
        remarks += _arrangement(ours, printed, pairs)
    symbols = {key for key, _ in printed.symbols} & words.names
    dropped = {*printed.functions, *symbols} - {*ours.functions, *dict(ours.symbols)}
    return Difference(tuple(extra), tuple(left), tuple(remarks), len(pairs), frozenset(dropped))


def _agree(ours: Term, printed: Term, loose: bool) -> bool:
    if loose or not printed.role or not ours.role:
        return same(ours.written, printed.written)
    return ours.role == printed.role and same(ours.value, printed.value)


def _functions(ours: Shape, printed: Shape, hidden_root: bool) -> list[str]:
    mine, theirs = Counter(ours.functions), Counter(printed.functions)
    added = [name for name in mine - theirs if not (name == "sqrt" and hidden_root)]
    return [f"the source has no {name} here" for name in added] + [
        f"the file leaves out {name}" for name in theirs - mine
    ]


def _symbols(ours: Shape, printed: Shape, words: Vocabulary) -> list[str]:
    mine, theirs = ({key for key, _ in each.symbols} for each in (ours, printed))
    # G_m may be g_max, unless the rule has a g_m too.
    short = [key for key in theirs - words.names if len(key) > 1 and key not in GREEK]
    unprinted = {key for key in mine - theirs if not any(map(key.startswith, short))}
    if unprinted & words.printed or (theirs - mine) & words.names:
        return [f"the source has other symbols here ({_symbols_in(printed) or 'none'})"]
    return []


def _symbols_in(shape: Shape) -> str:
    names = (each.text for each in shape.tokens if each.kind == "symbol")
    return ", ".join(dict.fromkeys(name.replace("{", "").replace("}", "") for name in names))


def _arrangement(ours: Shape, printed: Shape, pairs: list[Term]) -> list[str]:
    """What is left to go wrong once the numbers agree."""
    if any(not term.role for term in printed.terms):
        return []
    for role in {term.role for term in pairs} - {"a term"}:
        places = [term.at for term in pairs if term.role == role]
        if places != sorted(places):
            return ["the numbers stand in another order in the source"]
    if _sums(ours.tokens) != _sums(printed.tokens):
        return ["the source has another number of terms"]
    if _subtracted(ours) != _subtracted(printed):
        return ["a symbol has another sign in the source"]
    return []


def _sums(tokens: tuple[Token, ...]) -> int:
    ends = ("number", "symbol", "close")
    return sum(sign.kind == "sign" and before.kind in ends for before, sign in pairwise(tokens))


def _subtracted(shape: Shape) -> int:
    return sum(sign < 0 for _, sign in shape.symbols)
