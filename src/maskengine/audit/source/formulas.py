"""The search for a formula that is not in a row of a printed table."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from maskengine.audit.source.differences import NOTHING
from maskengine.audit.source.encoded import Limit
from maskengine.audit.source.evidence import MISSING, Evidence, Search, best, together
from maskengine.audit.source.prose import find_number
from maskengine.audit.source.quantities import ANY_UNIT
from maskengine.audit.source.shapes import Shape, is_distinctive, shape_of
from maskengine.audit.source.statements import Expression
from maskengine.audit.source.text import Entry
from maskengine.audit.source.tokens import symbol_key
from maskengine.expression import tree as syntax

_HEAD_LINES = 3
_COMMON = {0, 1, 2, 10}
_CONTRARY = {
    "max": re.compile(r"whichever is (?:the )?(?:less|small|low)"),
    "min": re.compile(r"whichever is (?:the )?(?:great|larg|high)"),
}


def find_formula(search: Search, node: syntax.Node, ref: str, name: str, unit: str) -> Evidence:
    """`name` is what the formula defines, and `unit` that of its result; either may be empty."""
    key = symbol_key(name)
    readings = search.encoded.readings(node)

    def find(entries: Sequence[Entry]) -> Evidence:
        rivals = list(definitions_of(key, entries))
        found = best(occurrences(search, node, rivals or entries, key, unit))
        if found.status == "matched" or rivals:
            return found
        alone = search.judge(readings, NOTHING)
        if alone and not found:
            return alone
        return found if found.lines else MISSING

    def has_rival(entries: Sequence[Entry]) -> bool:
        return any(definitions_of(key, entries))

    terms = readings[0].shape.terms
    distinctive = len(terms) > 1 or any(is_distinctive(term.value) for term in terms)
    found = search.look(ref, find, distinctive, has_rival)
    if not found and not distinctive and not has_rival(search.text.at(ref)):
        # Its name is as good a sign as its numbers.
        named = list(definitions_of(key, search.text.entries))
        return best([found, *filter(None, occurrences(search, node, named, key, unit))])
    return found


def definitions_of(key: str, entries: Sequence[Entry]) -> Iterator[Entry]:
    """The lines that set this symbol equal to a formula. A lone number may be a worked example."""
    for entry in entries:
        sides = [each.shape for each in entry.statement.expressions if key in each.defines]
        if any(shape.number is None and shape.terms for shape in sides):
            yield entry


def occurrences(
    search: Search, node: syntax.Node, entries: Sequence[Entry], key: str = "", unit: str = ""
) -> Iterator[Evidence]:
    """What each line that comes near the formula says of it."""
    readings = search.encoded.readings(node)
    ours = readings[0].shape
    sizes = {abs(term.value) for each in readings for term in each.shape.terms}
    for entry in entries:
        if ours.number is not None and (unit or entry.clause.table or not entry.statement.ranges):
            yield find_number(Limit("", (), unit or ANY_UNIT), ours.number, [entry])
        defined = any(key in each.defines for each in entry.statement.expressions)
        if defined or any(t.kind == "number" and t.value in sizes for t in entry.statement.tokens):
            candidates = [
                each for each in entry.statement.expressions if _may_be(search, ours, each, key)
            ]
            found = judge_among(search, node, entry, candidates)
            if found.status == "matched" or defined or _is_related(ours, entry, found.shared):
                yield found.on(entry.index)


def _is_related(ours: Shape, entry: Entry, shared: int) -> bool:
    """Whether the line is this formula with a fault, and not another with a 2 or a 10 in it."""
    printed = {token.value for token in entry.statement.tokens if token.kind == "number"}
    telling = {abs(term.value) for term in ours.terms} - _COMMON
    return 2 * shared >= len(ours.terms) and (shared > 1 or bool(shared and telling & printed))


def _may_be(search: Search, ours: Shape, printed: Expression, key: str) -> bool:
    if key in printed.defines:
        return True
    if printed.defines & search.encoded.words.names and key:
        return False
    # A short number in a sentence is no definition.
    return bool(ours.terms) and (ours.number is None or ours.distinctive or printed.equated)


def judge_among(
    search: Search, node: syntax.Node, entry: Entry, candidates: Sequence[Expression]
) -> Evidence:
    """The formula against the printed ones of one line."""
    readings = search.encoded.readings(node)
    shapes = [each.shape for each in candidates]
    if entry.line.drawn and "sqrt" in readings[0].shape.functions:
        shapes += _across_roots(entry, candidates)
    found = best(search.judge(readings, shape, entry.line.drawn) for shape in shapes)
    if found.status != "matched" and isinstance(node, syntax.Call) and node.function in _CONTRARY:
        return best([found, _whichever(search, node, entry)])
    return found


def find_keyed(
    search: Search, keys: Sequence[Limit], node: syntax.Node, entries: Sequence[Entry]
) -> Evidence:
    """A value that a table gives for `x == key`: beside the key, or in the column under it."""
    wanted = [each.bounds[0].shape.number for each in keys]
    found = []
    for entry in entries:
        for printed in entry.statement.expressions:
            beside = [each for each in entry.statement.expressions if each is not printed]
            heads = [(entry, beside[:1] + beside[-1:])]
            for above in search.text.entries[max(0, entry.index - _HEAD_LINES) : entry.index]:
                column = _column(entry, printed)
                cells = [e for e in above.statement.expressions if _column(above, e) == column]
                heads.append((above, cells))
            for head, cells in heads:
                if all(key in [each.shape.number for each in cells] for key in wanted):
                    value = judge_among(search, node, entry, [printed])
                    if value or value.shared or head is not entry:
                        found.append(value.on(head.index, entry.index))
    return best(found)


def _column(entry: Entry, printed: Expression) -> int:
    """Counted from the right, since the first cell of a heading is often empty."""
    return sum(each.kind == "cell" for each in entry.statement.tokens[printed.end :])


def _across_roots(entry: Entry, candidates: Sequence[Expression]) -> Iterator[Shape]:
    """A drawn root sign leaves a gap, which cuts its formula in two."""
    for first, second in pairwise(entry.statement.expressions):
        between = entry.statement.tokens[first.end : second.start]
        if (first in candidates or second in candidates) and all(t.kind == "cell" for t in between):
            yield shape_of(first.shape.tokens + second.shape.tokens, scrambled=True)


def _whichever(search: Search, node: syntax.Call, entry: Entry) -> Evidence:
    """max(a, b) is printed as "a or b, whichever is the greater"."""
    following = search.text.entries[entry.index : entry.index + 2]
    words = " ".join(each.plain for each in following if each.paragraph == entry.paragraph)
    if _CONTRARY[node.function].search(words):
        return Evidence("missing", (), f"the source does not ask for the {node.function}imum", 1)
    printed = list(entry.statement.expressions)
    parts = []
    for operand in node.operands:
        readings = search.encoded.readings(operand)
        judged = [(search.judge(readings, each.shape, entry.line.drawn), each) for each in printed]
        if not judged:
            return MISSING
        found, used = max(judged, key=lambda pair: pair[0].rank)
        parts.append(found)
        printed.remove(used)
    return together(parts)
