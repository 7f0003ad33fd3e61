"""A condition of the file against printed inequalities, ranges and sentences."""

from collections.abc import Sequence
from dataclasses import replace

from maskengine.audit.source.differences import difference
from maskengine.audit.source.encoded import Limit, Reading
from maskengine.audit.source.evidence import (
    MATCHED,
    Evidence,
    Search,
    best,
    excused,
    together,
)
from maskengine.audit.source.prose import bands, find_band, find_number
from maskengine.audit.source.shapes import Shape, is_distinctive, same
from maskengine.audit.source.statements import Bound, Range
from maskengine.audit.source.text import Entry
from maskengine.audit.source.tokens import symbol_key

CONTRADICTED = "a departure declares it with another sign"


def judge_range(
    search: Search, ours: Limit, printed: Range, unit: str = "", implied: Sequence[Bound] = ()
) -> Evidence:
    """`unit` is that of the column. The file may leave out the bounds that are `implied`."""
    if not printed.bounds and all(_is_shared(ours, each) for each in stated(ours)):
        return MATCHED
    parts = []
    if ours.subject.terms or printed.subject.terms:
        parts.append(search.judge([Reading(ours.subject)], printed.subject))
    for upper in (False, True):
        mine = next((each for each in ours.bounds if each.upper == upper), None)
        theirs = next((each for each in printed.bounds if each.upper == upper), None)
        if mine and theirs:
            parts.append(_judge_bound(search, ours, mine, theirs, theirs.unit or unit))
        elif mine and not ours.is_natural(mine):
            problem = f"the source has no {_side(mine)} bound here"
            parts.append(excused(search.declarations.limit(ours, [mine]), problem))
        elif theirs and not _may_go_unsaid(search, ours, theirs, implied):
            problem = f"the file leaves out the {_side(theirs)} bound"
            parts.append(excused(search.declarations.limit(ours, ours.bounds), problem))
    return together(parts)


def _side(bound: Bound) -> str:
    return "upper" if bound.upper else "lower"


def _may_go_unsaid(search: Search, ours: Limit, bound: Bound, implied: Sequence[Bound]) -> bool:
    return ours.is_natural(bound) or any(
        (each.upper, each.closed) in ((not bound.upper, not bound.closed), (not bound.upper, True))
        and not difference(each.shape, bound.shape, search.encoded.words)
        for each in implied
    )


def _judge_bound(search: Search, ours: Limit, mine: Bound, theirs: Bound, unit: str) -> Evidence:
    declarations = search.declarations
    scale = ours.scale(unit) if unit and ours.unit else 1.0
    if scale is None:
        return Evidence("missing", reason=f"the source has a range in {unit}")
    printed = theirs.shape.scaled(scale) if theirs.shape.number is not None else theirs.shape
    found = search.judge(_readings(search, mine), printed)
    if not found and scale != 1 and not difference(mine.shape, theirs.shape, search.encoded.words):
        problem = f"the source gives these numbers in {unit}"
        found = excused(declarations.unit(unit, ours.unit), problem, 1)
    if found and theirs.closed not in (None, mine.closed):
        reason = declarations.limit(ours, [mine]) or declarations.strictness(mine)
        problem = (
            f"the source {'includes' if theirs.closed else 'excludes'} the {_side(mine)} bound"
        )
        return together([found, excused(reason, problem)])
    if found and theirs.closed is None and not mine.closed:
        return together([found, _open_end(search, ours, mine)])
    return found or excused(declarations.limit(ours, [mine]), found.reason, found.shared)


def _readings(search: Search, bound: Bound) -> list[Reading]:
    return search.encoded.readings(bound.node) if bound.node else [Reading(bound.shape)]


def stated(limit: Limit) -> list[Bound]:
    """The bounds that need a source: those with numbers, other than the input's own ends."""
    if limit.subject.terms:
        return list(limit.bounds)
    return [
        each
        for each in limit.bounds
        if each.shape.terms and not (limit.is_natural(each) and not limit.equality)
    ]


def find_limit(search: Search, limit: Limit, ref: str) -> Evidence:
    numbers = [each.shape.number for each in stated(limit)]
    distinctive = len(numbers) > 1 or any(each and is_distinctive(each) for each in numbers)

    def has_rival(entries: Sequence[Entry]) -> bool:
        units = (each.unit for entry in entries for each in entry.quantities)
        if len(numbers) > 1:
            return any(bands(limit, entries)) and any(u and limit.scale(u) for u in units)
        return any(unit and limit.scale(unit) for unit in units)

    return search.look(ref, lambda each: limit_in(search, limit, each), distinctive, has_rival)


def limit_in(search: Search, limit: Limit, entries: Sequence[Entry]) -> Evidence:
    """A printed inequality on the same numbers decides. Without one, the sentences do."""
    wanted = stated(limit)
    found = best(
        judge_range(search, form, printed).on(entry.index)
        for entry in entries
        for printed in entry.statement.ranges
        for form in _forms(limit)
        if _is_about(search, form, printed)
    )
    if found.lines:
        return found
    if wanted:
        found = _in_sentences(search, limit, wanted, entries)
    if found and limit.subject.terms:
        found = together([found, _find_shape(search, limit.subject, entries)])
    if found:
        return found
    if not (wanted or limit.equality) and all(map(limit.is_natural, limit.bounds)):
        return found
    declarations = search.declarations
    reason = declarations.limit(limit, wanted or limit.bounds)
    if wanted and reason is None and not limit.subject.terms:
        values = [term.written for each in wanted for term in each.shape.terms]
        reason = declarations.numbers(limit, values)
    if reason is None and declarations.contradicts(limit):
        return replace(found, reason=CONTRADICTED)
    return found if reason is None else replace(found, status="declared", reason=reason)


def _forms(limit: Limit) -> list[Limit]:
    """`not d <= 100` may be printed as d ≤ 100 for what is left out, or as d > 100."""
    if limit.equality:
        return []
    if limit.denied and len(limit.bounds) == 1:
        bound = limit.bounds[0]
        other = replace(bound, upper=not bound.upper, closed=not bound.closed)
        return [limit, replace(limit, bounds=(other,))]
    return [limit]


def _is_about(search: Search, limit: Limit, printed: Range) -> bool:
    """Whether the inequality has the limit's numbers, and no others."""
    theirs = [each for each in printed.bounds if not limit.is_natural(each)]
    ours = [each for each in limit.bounds if not limit.is_natural(each)]
    key = symbol_key(limit.variable)
    if len(ours) != len(theirs) or not ours:
        return False
    if key in search.encoded.words.printed and printed.variable != key:
        return False
    for mine in ours:
        if (
            not mine.shape.terms
            and not {k for k, _ in mine.shape.symbols} & search.encoded.words.printed
        ):
            return False
        scaled = (each.shape.scaled(limit.scale(each.unit) or 1.0) for each in theirs)
        if all(difference(mine.shape, shape, search.encoded.words) for shape in scaled):
            return False
    return True


def _in_sentences(
    search: Search, limit: Limit, wanted: list[Bound], entries: Sequence[Entry]
) -> Evidence:
    numbers = [each.shape.number for each in wanted if each.shape.number is not None]
    if len(numbers) == 2:
        return _band(search, limit, wanted, entries)
    parts = []
    for bound in wanted:
        if (number := bound.shape.number) is not None:
            goes_up = None if limit.equality else bound.closed != bound.upper
            found = find_number(limit, number, entries, goes_up)
            if not found and found.lines and (reason := search.declarations.strictness(bound)):
                found = replace(found, status="declared", reason=reason)
        else:
            found = _find_shape(search, bound.shape, entries)
        parts.append(found)
    return together(parts)


def _band(search: Search, limit: Limit, wanted: list[Bound], entries: Sequence[Entry]) -> Evidence:
    low, high = sorted(each.shape.number or 0.0 for each in wanted)
    found = find_band(limit, low, high, entries)
    dashed = any(each.paired for at in found.lines for each in search.text.entries[at].quantities)
    if not (found and dashed):
        return found
    return together(
        [found, *(_open_end(search, limit, each) for each in wanted if not each.closed)]
    )


def _is_shared(limit: Limit, bound: Bound) -> bool:
    return any(same(term.value, each) for term in bound.shape.terms for each in limit.shared)


def _open_end(search: Search, limit: Limit, bound: Bound) -> Evidence:
    """A printed band such as 10-14 includes its ends, unless the next row starts at one."""
    if _is_shared(limit, bound):
        return MATCHED
    reason = search.declarations.limit(limit, [bound]) or search.declarations.strictness(bound)
    return excused(reason, f"the source's range includes its {_side(bound)} end")


def _find_shape(search: Search, shape: Shape, entries: Sequence[Entry]) -> Evidence:
    return best(
        Evidence("matched", (entry.index,), shared=1)
        for entry in entries
        for each in entry.statement.expressions
        if not difference(shape, each.shape, search.encoded.words)
    )
