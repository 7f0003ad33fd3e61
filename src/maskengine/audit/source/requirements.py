"""A rule's requirements and an input's bounds against the printed messages of refusal."""

from collections.abc import Iterator

from maskengine.audit.source.items import Item
from maskengine.audit.source.results import Verdict, mismatch
from maskengine.audit.source.search import Search, declared
from maskengine.audit.source.trees import Link, links_in, literal
from maskengine.expression import tree as syntax
from maskengine.sources.model import Statement


def judge_requirement(search: Search, ours: Link) -> Verdict | None:
    """None if no message speaks of this comparison."""
    symbols, departures = search.symbols, search.departures
    printed = list(_printed(search))
    twins = [pair for pair in printed if _is_same(search, ours, *pair)]
    for theirs, statement in sorted(twins, key=lambda pair: pair[0].sign != ours.sign):
        if theirs.sign == ours.sign:
            return Verdict("matched", "formula", statements=(statement,))
        return declared(departures.strictness(ours), _other(theirs, statement))
    required = [link for item in search.items if item.kind == "requirement" for link in item.links]
    for theirs, statement in printed:
        sides = [(ours.low, theirs.low), (ours.high, theirs.high)]
        differing = [pair for pair in sides if not symbols.same_side(*pair, statement)]
        # One name stands in the place of another, in a message that nothing else accounts for.
        if (
            len(differing) == 1
            and all(isinstance(side, syntax.Name) for side in differing[0])
            and syntax.names(differing[0][1])[0] in symbols.names
            and not any(_is_same(search, link, theirs, statement) for link in required)
            # Any quantity may have to be positive, so a zero in common shows nothing.
            and not (ours.bound and ours.bound[1] == 0)
        ):
            return declared(departures.link(ours), _other(theirs, statement))
    return None


def judge_bound(search: Search, item: Item) -> Verdict | None:
    """An input that has one end of its printed limits must have the other. None if it has not."""
    (ours,) = item.links
    assert ours.bound
    subject, number, is_upper = ours.bound
    for statement in search.text.refusals:
        match statement.condition:
            case syntax.Comparison((low, name, high)) if search.symbols.same_side(
                subject, name, statement
            ):
                own, far = (high, low) if is_upper else (low, high)
                if literal(own) == number:
                    return Verdict("matched", "formula", statements=(statement,))
                far_end = getattr(item.part, "min" if is_upper else "max")
                if None not in (literal(own), far_end) and far_end == literal(far):
                    theirs = Link(name, "<=", own) if is_upper else Link(own, "<=", name)
                    excuse = search.departures.link(ours, item.unit)
                    return declared(excuse, _other(theirs, statement))
    return None


def _printed(search: Search) -> Iterator[tuple[Link, Statement]]:
    return ((link, s) for s in search.text.refusals for link in links_in(s.condition))


def _is_same(search: Search, ours: Link, theirs: Link, statement: Statement) -> bool:
    """One symbol that is printed nowhere else may be any name that has no symbol."""
    symbols = search.symbols
    unknown = [name for name in syntax.names(theirs.node) if name not in symbols.names]
    free = [syntax.Name(name) for name in syntax.names(ours.node)]
    free = [name for name in free if len(unknown) == 1 and _has_no_rival(search, name, unknown[0])]
    return any(symbols.link_trials(ours, theirs, statement, choices=free))


def _has_no_rival(search: Search, name: syntax.Name, symbol: str) -> bool:
    """`D_equiv` may be the `D_eq` of the formulas, but not their `phi`."""
    own = search.symbols.symbols_for(name.name)
    return not own or any(symbol.startswith(other) or other.startswith(symbol) for other in own)


def _other(theirs: Link, statement: Statement) -> Verdict:
    return mismatch(f"the source requires {theirs}", (statement,))
