"""The one map from a document's printed symbols to the file's names, and how it is found.

A symbol has the name that is spelled like it. The others get the names under which the most
formulas agree, so that one slip cannot choose a name that would hide it.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

from maskengine.analysis.formula_samples import same
from maskengine.audit.source.conversions import in_wavelengths
from maskengine.audit.source.items import Item
from maskengine.audit.source.sentences import UNNAMED
from maskengine.audit.source.symbols import Fit, Symbols, Trial
from maskengine.audit.source.text import Text, symbols_of, within
from maskengine.audit.source.trees import Link, functions_in, literal, numbers_in, without
from maskengine.expression import tree as syntax
from maskengine.expression.tree import Name, Node
from maskengine.rulefile import tree
from maskengine.sources.model import Statement

# The names that rule files give to the symbols of any text on antennas.
_USUAL = {"D": "diameter", "lambda": "wavelength", "eta": "efficiency"}
ANGLE_SYMBOLS = ("phi", "theta", "psi")
# How many symbols of one statement may be without a name, in each round.
_UNKNOWNS = (2, 3, 6)
_MOST_TRIALS, _MOST_CHOICES = 12, 9


@dataclass(frozen=True)
class _Proposal:
    """Names under which one item agrees with one statement."""

    symbols: Symbols
    item: Item
    statement: Statement
    names: Mapping[str, Node]

    @property
    def weight(self) -> int:
        nodes = filter(None, (self.statement.formula, self.statement.condition))
        return 1 + sum(len(numbers_in(node)) for node in nodes)

    @property
    def is_open(self) -> bool:
        """Whether it still has a name to add, and goes against none that has been settled."""
        known = self.symbols.names
        new = {symbol: node for symbol, node in self.names.items() if symbol not in known}
        return (
            bool(new)
            and all(known.get(symbol, node) == node for symbol, node in self.names.items())
            and not any(
                node in _spoken_for(self.symbols, self.statement)
                for symbol, node in new.items()
                if not symbol.startswith(UNNAMED)
            )
        )


def spelling(name: str) -> str:
    """One spelling for `G_max`, `gmax` and `g_max`, and for `D/lambda` and `d_over_lambda`."""
    return re.sub(r"_over_|[\W_]", "", re.sub(r"_o$", "0", name.lower()))


def name_symbols(text: Text, rules: Sequence[tuple[Symbols, Sequence[Item]]]) -> None:
    """Give each rule's `Symbols` its names."""
    everyone = [symbols for symbols, _ in rules]
    for symbols in everyone:
        symbols.bind(_spelled_alike(text, symbols, shortest=2))
    tried: set[tuple[Item, Statement]] = set()
    for most in (*_UNKNOWNS, _UNKNOWNS[-1]):
        found = [p for symbols, items in rules for p in _proposals(symbols, items, most, tried)]
        _elect(found, everyone)
        if not found and most == _UNKNOWNS[-1]:
            break
    for symbols in everyone:
        # One letter is too easily the same by chance, until nothing else has claimed it.
        letters = _spelled_alike(text, symbols, shortest=1)
        symbols.bind({s: node for s, node in letters.items() if node not in symbols.names.values()})


def _spelled_alike(text: Text, symbols: Symbols, shortest: int) -> dict[str, Node]:
    samples = symbols.samples
    inputs = [name for name, x in samples.inputs.items() if x.expression_type == "number"]
    names = [*samples.document.constants, *inputs, *samples.where]
    spelled = {spelling(name): name for name in names if len(name) > 1}
    spelled |= {name: name for name in names if len(name) == shortest == 1}
    found = {
        symbol: spelled.get(spelling(_USUAL.get(symbol, symbol)))
        or spelled.get(spelling(symbol) if len(symbol) > 1 else symbol)
        for symbol in text.symbols - symbols.names.keys()
    }
    angles = Counter(
        n for rows in text.tables for s in rows for n in symbols_of(s) if n in ANGLE_SYMBOLS
    )
    off_axis = [n for n, x in samples.inputs.items() if x.fold or (x.min, x.max) == (0, 180)]
    for angle, _ in angles.most_common(1) if len(off_axis) == 1 else ():
        if angle in found:
            found[angle] = found[angle] if found[angle] in samples.inputs else off_axis[0]
    return {symbol: Name(name) for symbol, name in found.items() if name}


def _proposals(
    symbols: Symbols, items: Sequence[Item], most: int, tried: set[tuple[Item, Statement]]
) -> Iterator[_Proposal]:
    text = symbols.text
    unknowns = {
        s: [n for n in symbols_of(s) if n not in symbols.names]
        for s in text.formulas
        if s not in text.caps
    }
    for item in (item for item in items if item.formula):
        # What agrees with a statement as things stand can teach nothing but its own name.
        alike = [s for s in unknowns if _may_agree(item, s)]
        settled = [s for s in alike if any(symbols.formula_trials(item, s))]
        settled = [s for s in settled if not item.cases or _is_settled(symbols.fit(item, s))]
        cited = within(alike, text.at(item.ref))
        for statement in settled or cited or alike:
            unknown = unknowns[statement]
            wanted = [name for name in unknown if name != statement.name or item.name]
            if not wanted or (item, statement) in tried:
                continue
            if len([name for name in wanted if name != statement.name]) > most:
                continue
            found = (
                [Trial()] if settled else [*islice(trials(symbols, item, statement), _MOST_TRIALS)]
            )
            # A name found later may yet let a printed definition be read.
            if found or not any(name in text.definitions for name in unknown):
                tried.add((item, statement))
            for trial in found:
                names = dict(trial.names)
                is_whole = bool(item.cases) or not statement.condition
                if item.name and statement.name and is_whole and statement.name not in names:
                    names[statement.name] = Name(item.name)
                if len(set(names.values())) == len(names) or statement.kind == "row":
                    yield _Proposal(symbols, item, statement, names)


def _is_settled(fit: Fit) -> bool:
    return fit.is_whole and bool(fit.links)


@lru_cache(maxsize=100_000)
def _may_agree(item: Item, statement: Statement) -> bool:
    """A cheap test that spares most pairs the search. Rearranging leaves some number as it was."""
    assert item.formula and statement.formula
    if statement.condition and not item.cases and item.kind != "formula":
        return bool(item.numbers) and _share(item.numbers, numbers_in(statement.formula))
    ours, theirs = item.numbers, numbers_in(statement.formula)
    if literal(item.formula) is not None:
        return literal(statement.formula) is not None and _share(ours, theirs)
    if isinstance(statement.formula, Name) and not statement.condition:
        return False
    if _functions(item.formula) != _functions(statement.formula) and len(theirs) > 2:
        return len(without(theirs, ours)) < len(theirs) / 2
    return not (ours and theirs) or _share(ours, theirs) or len(theirs) < 2


def _functions(node: Node) -> set[str]:
    return functions_in(node) - {"sqrt", "abs", "radians", "degrees", "min", "max"}


def _share(ours: Sequence[float], theirs: Sequence[float]) -> bool:
    return any(same(abs(a), abs(b)) for a in ours for b in theirs)


def trials(symbols: Symbols, item: Item, statement: Statement) -> Iterator[Trial]:
    """Each way of naming the statement's unknown symbols under which the item agrees with it."""
    assert item.formula
    taken = _spoken_for(symbols, statement)
    choices = [c for c in choices_in(symbols, [item.formula], statement) if c not in taken]
    links = [link for case in item.cases for link in (*case.links, *case.implied)]

    def with_links(left: Sequence[Link], trial: Trial) -> Iterator[Trial]:
        if not left:
            yield trial
            return
        found = False
        named: Iterator[Trial]
        for ours in links:
            sides = choices_in(symbols, [ours.low, ours.high], statement)
            if UNNAMED in str(left[0]):
                # The quantity that the words speak of may have a symbol in the formula too.
                blank = symbols.link_trials(ours, left[0], statement, Trial(), sides)
                named = (Trial({**trial.names, **more.names}) for more in blank)
            else:
                sides = [side for side in sides if side not in taken]
                named = symbols.link_trials(ours, left[0], statement, trial, sides, item)
            for more in named:
                found = True
                yield from with_links(left[1:], more)
        if not found and (symbols.is_natural(left[0], printed=True) or not item.cases):
            yield from with_links(left[1:], trial)

    printed = sorted(symbols.text.links[statement], key=lambda link: literal(link.low) == 0)
    for trial in symbols.formula_trials(item, statement, choices):
        yield from with_links(printed, trial)


def choices_in(symbols: Symbols, nodes: Sequence[Node], statement: Statement) -> list[Node]:
    """What a symbol may stand for: a name that these formulas read, or that in another unit."""
    where = symbols.samples.where

    def inner(node: Node) -> list[Node]:
        bodies = (where[name].body for name in syntax.names(node) if name in where)
        return [body.node for body in bodies if isinstance(body, tree.Formula)]

    reached = tree.reachable(nodes, inner)
    found: list[Node] = [Name(name) for node in nodes for name in syntax.names(node)]
    parts = [part for node in nodes for part in syntax.walk(node)]
    found += [part for part in parts if _converts(symbols, part, statement.kind == "prose")]
    found += [Name(name) for node in reached for name in syntax.names(node)]
    if statement.formula and syntax.height(statement.formula) > 3:
        # A file may put in the one value that the text gives a symbol in words.
        numbers = (part for part in parts if isinstance(part, syntax.Number))
        own = numbers_in(statement.formula)
        found += [
            n for n in numbers if n.value in symbols.text.numbers and not _share([n.value], own)
        ]
    numeric = (node for node in found if symbols.samples.of(node).dtype.kind == "f")
    return list(dict.fromkeys(numeric))[:_MOST_CHOICES]


def _converts(symbols: Symbols, node: Node, in_words: bool) -> bool:
    """Whether a formula only gives a quantity in another unit, or a size in wavelengths."""
    if not isinstance(node, syntax.Compound) or not (names := syntax.names(node)):
        return False
    operations = {
        getattr(p, "operator", "") or getattr(p, "function", "") for p in syntax.walk(node)
    }
    numbers = [abs(number) for number in numbers_in(node)]
    if operations == {"", "^", "/"}:
        return numbers == [10, 10] and len(names) == 1
    if not operations <= {"", "*", "/", "abs"}:
        return False
    if (
        set(map(symbols.samples.unit, map(Name, names))) <= {"m", "cm", "GHz", "MHz", "m/s"}
        and len(names) > 1
    ):
        return in_wavelengths(symbols.samples, symbols.samples.of(node))
    powers = (100, 1e3, 1e6, 1e-3, 1e-6) if in_words else (1e3, 1e6, 1e-3, 1e-6)
    return all(number in powers for number in numbers) and len(names) <= 1 + in_words


def _spoken_for(symbols: Symbols, statement: Statement) -> set[Node]:
    near = (name for name in symbols.text.neighbours(statement) if not name.startswith(UNNAMED))
    return {symbols.names[name] for name in near if name in symbols.names}


def _elect(proposals: list[_Proposal], everyone: Sequence[Symbols]) -> None:
    """Settle the names of the best supported proposal, until none is left."""
    while proposals := [proposal for proposal in proposals if proposal.is_open]:
        support: dict[tuple[str, Node], dict[Item, float]] = {}
        for proposal in proposals:
            for pair in proposal.names.items():
                weights = support.setdefault(pair, {})
                weights[proposal.item] = max(weights.get(proposal.item, 0), proposal.weight)
        votes = {
            (symbol, node): sum(weights.values()) + _likeness(symbol, node)
            for (symbol, node), weights in support.items()
        }
        winner = max(
            proposals, key=lambda p: sum(map(votes.__getitem__, p.names.items())) / len(p.names)
        )
        for symbols in everyone:
            symbols.bind(
                {
                    symbol: node
                    for symbol, node in winner.names.items()
                    if symbol not in symbols.names
                    and all(name in symbols.samples for name in syntax.names(node))
                }
            )


def _likeness(symbol: str, node: Node) -> float:
    """A little, to settle a tie."""
    if not isinstance(node, Name):
        return -0.1
    return 0.5 * (spelling(symbol) == spelling(node.name)) + 0.1 * (symbol[0] == node.name[0])
