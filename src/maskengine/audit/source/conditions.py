"""The comparisons of a condition against printed inequalities, bands and words."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from maskengine.analysis.formula_samples import same
from maskengine.audit.source.items import Item
from maskengine.audit.source.naming import choices_in
from maskengine.audit.source.requirements import judge_requirement
from maskengine.audit.source.results import MISSING, Verdict, best, mismatch, together
from maskengine.audit.source.search import Search, all_declared, declared
from maskengine.audit.source.sentences import is_worded
from maskengine.audit.source.text import within
from maskengine.audit.source.trees import Link, numbers_in

# The most characters between the two ends of a range, as in "1 GHz and about 70".
_RANGE_GAP = 30


def judge_links(
    search: Search, item: Item, links: Sequence[Link], near: Sequence[int] = ()
) -> list[Verdict]:
    """A verdict for each comparison or band. `near` are lines to try before the item's clause.

    One without numbers counts only if the source or a departure speaks of it.
    """
    # A Note that counts only beyond the end of a range, as for `x > 0`, says something.
    kept = "<" if item.kind == "adjustment" else ""
    left = [link for link in links if link.sign == kept or not search.symbols.is_natural(link)]
    verdicts = []
    for link in list(left) if item.kind == "requirement" else ():
        if (required := judge_requirement(search, link)) is not None:
            verdicts.append(required)
            left.remove(link)
    while left:
        ends = left[:2] if len(left) > 1 and _is_band(*left[:2]) else left[:1]
        del left[: len(ends)]
        verdict = _judge(search, item, ends, near)
        if verdict or verdict.differs or any(numbers_in(link.node) for link in ends):
            verdicts.append(verdict)
    return verdicts


def _is_band(first: Link, second: Link) -> bool:
    one, other = first.bound, second.bound
    if not (one and other) or first.is_equality or second.is_equality:
        return False
    return one[0] == other[0] and one[2] != other[2] and (one[1] < other[1]) == other[2]


def _judge(search: Search, item: Item, ends: Sequence[Link], near: Sequence[int]) -> Verdict:
    numbers = [number for link in ends for number in numbers_in(link.node)]
    bound = ends[0].bound
    unit = search.samples.unit(bound[0]) if bound else ""
    found = MISSING
    for lines in filter(None, (near, *search.areas(item.ref, numbers, unit))):
        parts = [_as_inequality(search, item, link, lines) for link in ends]
        found = best(found, together(*parts))
        if not found and not any(part.differs for part in parts):
            if len(ends) == 2 and not any(parts):
                found = best(found, _as_band(search, ends, unit, lines))
            else:
                pairs = zip(parts, ends, strict=True)
                worded = (p or _in_words(search, item, link, unit, lines) for p, link in pairs)
                found = best(found, together(*worded))
        if found or (found.differs and (found.statements or lines is not near)):
            break
    if found:
        return found
    if len(ends) == 2 and not found.differs:
        # The two ends of a band may be given apart, or one of them declared.
        apart = together(*(_judge(search, item, [link], near) for link in ends))
        if apart.status == "declared" or (apart and item.kind == "row"):
            return apart
    reasons = [search.departures.link(link, unit) for link in ends]
    if None in reasons and len(ends) == 1 and search.departures.contradicts(ends[0]):
        reason = "a departure declares it with another sign"
        return mismatch(reason)
    return all_declared(reasons, found)


def _as_inequality(search: Search, item: Item, ours: Link, lines: Sequence[int]) -> Verdict:
    """What is left out may be printed in place of what is kept, and so may another row's range."""
    symbols, found = search.symbols, MISSING
    may_turn = item.kind == "row" or "not " in item.text
    for statement in within(search.text.conditions, lines):
        choices = choices_in(symbols, [ours.low, ours.high], statement) * bool(
            numbers_in(ours.node)
        )
        for theirs in search.text.links[statement]:
            for form in (ours, ours.opposite)[: 1 + may_turn]:
                if not next(symbols.link_trials(form, theirs, statement, choices=choices), None):
                    continue
                if form.sign == theirs.sign:
                    return Verdict("matched", "formula", statements=(statement,))
                if form is ours and not is_worded(statement) and numbers_in(ours.node):
                    other = mismatch(f"the source has {theirs}", (statement,))
                    found = declared(search.departures.strictness(ours), other)
    return found


def _in_words(search: Search, item: Item, ours: Link, unit: str, lines: Sequence[int]) -> Verdict:
    numbers = numbers_in(ours.node)
    if not (bound := ours.bound) or len(numbers) > 1:
        sizes = [abs(number) for number in numbers]
        return search.find_together(sizes, lines) if numbers else MISSING
    _, number, is_upper = bound
    found = MISSING
    for figure in search.find_number(number, unit, lines):
        goes_up = None if ours.is_equality else (ours.sign == "<=") != is_upper
        verdict = Verdict("matched", "numbers", lines=(figure.line,))
        if None not in (goes_up, figure.goes_up) and goes_up != figure.goes_up:
            reason = f"the source puts {number:.12g} itself on the other side"
            other = mismatch(reason, lines=(figure.line,))
            verdict = declared(search.departures.strictness(ours), other)
        found = best(found, verdict)
    return found


def _as_band(search: Search, ends: Sequence[Link], unit: str, lines: Sequence[int]) -> Verdict:
    """One printed band, or several that adjoin."""
    low, high = sorted(link.bound[1] for link in ends if link.bound)
    bands = sorted(_bands(search, unit, lines))
    reached: dict[float, tuple[int, ...]] = {low: ()}
    for start, end, where, is_dashed in bands:
        if (before := next((x for x in reached if same(x, start)), None)) is None:
            continue
        reached.setdefault(end, reached[before] + where)
        if same(end, high):
            found = Verdict("matched", "numbers", lines=reached[before] + where)
            return together(found, *(open_end(search, link) for link in ends if is_dashed))
    for start, end, where, _ in bands:
        if same(start, low) or same(end, high):
            reason = f"the source has {start:.12g} to {end:.12g}"
            return Verdict("missing", None, reason, (), where)
    return MISSING


def _bands(
    search: Search, unit: str, lines: Sequence[int]
) -> Iterator[tuple[float, float, tuple[int, ...], bool]]:
    """Each two figures side by side that could be a range, with whether a dash joins them."""
    figures = search.loose_figures(lines)
    for at, (first, second) in enumerate(pairwise(figures)):
        opens_another = any(figure.paired for figure in figures[at + 2 : at + 3])
        gap = second.start - first.end * (first.line == second.line)
        if first.paired or opens_another or not 0 <= second.line - first.line <= 1:
            continue
        if gap <= _RANGE_GAP and (first.unit or second.unit or second.paired or not unit):
            ends = first.in_unit(second.unit), second.in_unit(first.unit)
            one, other = (end.value_in(unit) for end in ends)
            if one is not None and other is not None:
                yield min(one, other), max(one, other), (first.line, second.line), second.paired


def open_end(search: Search, link: Link) -> Verdict:
    """A printed band such as 10-14 includes its ends, unless another row starts at one."""
    found = Verdict("matched", "formula")
    if link.sign != "<" or not link.bound:
        return found
    others = (other.bound for item in search.items for other in item.links if other != link)
    if any(bound and bound[1] == link.bound[1] and bound[2] != link.bound[2] for bound in others):
        return found
    reason = f"the source's range includes {link.bound[1]:.12g}"
    return declared(search.departures.strictness(link), mismatch(reason))
