"""The rows of one table of the file against the printed table that they come from."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from maskengine.audit.source.citations import introduces
from maskengine.audit.source.conditions import judge_links, open_end
from maskengine.audit.source.differences import range_difference
from maskengine.audit.source.formulas import (
    agreeing,
    by_numbers,
    differing,
    judge_formula,
    unread,
)
from maskengine.audit.source.items import Item
from maskengine.audit.source.results import MISSING, Verdict, mismatch, together
from maskengine.audit.source.search import Search, all_declared, declared
from maskengine.audit.source.sentences import is_worded
from maskengine.audit.source.symbols import Fit
from maskengine.audit.source.text import Table, within
from maskengine.audit.source.trees import Link, numbers_in
from maskengine.expression import tree as syntax
from maskengine.sources.model import Statement

# The score of a fit in which at least the range or the value agrees.
_HALF = 1.0


def pair_rows(
    search: Search, rows: Sequence[Item], taken: Collection[Statement]
) -> dict[Item, Fit]:
    """Each row's counterpart, where it has one. `taken` are the statements that others have.

    The rows keep to one printed table. Only a row with no counterpart there may be elsewhere.
    """
    text, symbols = search.text, search.symbols
    own = symbols.symbols_for(rows[0].name)
    tables = [table for table in text.tables if table[0].name in own] or [
        table for table in text.tables if rows[0].name or not _is_of_a_value(search, table)
    ]
    clause = {at for row in rows for at in text.at(row.ref)}
    fits: dict[Table, dict[Item, Fit]] = {}
    # A clause that has all the numbers is the rows' place, even if its table was not parsed.
    is_there = clause and not search.lacking(
        [n for row in rows for n in row.numbers], search.loose_figures(sorted(clause))
    )
    for is_cited in (True,) if is_there else (True, False):
        for table in (table for table in tables if (table[0].lines[0] in clause) == is_cited):
            fits[table] = _paired(search, rows, table)
        if any(2 * len(found) >= len(rows) for found in fits.values()):
            break

    def merit(table: Table) -> float:
        is_free = not any(statement in taken for statement in table)
        return sum(fit.score for fit in fits[table].values()) + 0.3 * is_free - 0.01 * len(table)

    home = max(fits, key=merit, default=None)
    paired = dict(fits[home]) if home else {}
    if len(rows) > 1 and len(paired) == 1 and not any(fit.links for fit in paired.values()):
        paired = {}
    for row in rows:
        if row not in paired or paired[row].conflicts:
            others = (symbols.fit(row, statement) for table in tables for statement in table)
            whole = [fit for fit in others if fit.is_whole and fit.links]
            whole = [fit for fit in whole if not is_there or fit.statement.lines[0] in clause]
            whole.sort(
                key=lambda fit: (fit.statement.lines[0] not in clause, fit.statement in taken)
            )
            paired |= {row: whole[0]} if whole else {}
    if home and paired:
        paired |= _left_over(search, [row for row in rows if row not in paired], home, paired)
    return paired


def _is_of_a_value(search: Search, table: Table) -> bool:
    """Whether a table gives a symbol that other rows are bounded by."""
    bounds = {name for s in search.text.conditions if s.kind == "row" for name in _names(s)}
    return table[0].name in bounds and table[0].name in search.symbols.names


def _names(statement: Statement) -> tuple[str, ...]:
    return syntax.names(statement.condition) if statement.condition else ()


def _paired(search: Search, rows: Sequence[Item], table: Table) -> dict[Item, Fit]:
    """The best pairs first, with no printed row in two unless it agrees with both."""
    fits = [(row, search.symbols.fit(row, statement)) for row in rows for statement in table]
    paired: dict[Item, Fit] = {}
    for row, fit in sorted(fits, key=lambda pair: -pair[1].score):
        is_free = fit.is_whole or all(fit.statement is not f.statement for f in paired.values())
        if row not in paired and is_free and fit.score + fit.conflicts >= _HALF:
            paired[row] = fit
    return paired


def _left_over(
    search: Search, rows: Sequence[Item], home: Table, paired: dict[Item, Fit]
) -> dict[Item, Fit]:
    """Rows in which both parts differ are paired by one end of their range."""
    free = [s for s in home if all(s is not fit.statement for fit in paired.values())]
    fits = ((row, search.symbols.fit(row, statement)) for row in rows for statement in free)
    return {row: fit for row, fit in fits if fit.links}


def judge_row(search: Search, row: Item, fit: Fit | None, inlined: Verdict) -> Verdict | None:
    """The verdict on a row, given its counterpart. None if there is nothing to say."""
    if fit is None:
        return _unpaired(search, row, inlined)
    statement = fit.statement
    found = Verdict("matched", "formula", statements=(statement, *fit.used))
    if fit.value:
        parts = [found]
    elif statement.formula is not None and statement.kind != "unreadable":
        parts = [differing(search, row, statement)]
    else:
        assert row.formula
        quoted = declared(search.departures.quoting(row.formula), MISSING)
        value = by_numbers(search, row, statement.lines) or quoted or unread(search, row, statement)
        parts = [replace(value, statements=(statement,))]
    extra = [link for link in row.links if link not in fit.links]
    for theirs in fit.lacking:
        ours = _counterpart(search, row, extra, theirs, statement)
        extra = [link for link in extra if link is not ours]
        parts.append(_other_bound(search, row, statement, ours, theirs))
    if is_worded(statement):
        parts += [open_end(search, link) for link in row.links if link in fit.links]
    if fit.conflicts:
        parts += _under_another_heading(search, row, statement)
    near = lead_in(search, [statement])
    for link in [link for link in extra if _cuts_short(search, row, link, fit, near)]:
        extra.remove(link)
        reason = f"the source does not limit this row to {link}"
        other = mismatch(reason, (statement,))
        parts.append(declared(search.departures.link(link), other))
    return together(*parts, *judge_links(search, row, extra, near))


def _cuts_short(search: Search, row: Item, link: Link, fit: Fit, near: Sequence[int]) -> bool:
    """Whether a comparison that is not printed takes a part out of the row's printed range."""
    statement, symbols, samples = fit.statement, search.symbols, search.samples
    if statement.doubts or is_worded(statement) or symbols.is_natural(link):
        return False
    match statement.condition:
        case syntax.Comparison((_, subject, _)) if not numbers_in(link.node):
            is_on_axis = any(
                symbols.same_side(x, subject, statement) for x in (link.low, link.high)
            )
        case syntax.Boolean() if search.text.table_of[statement] == (statement,):
            is_on_axis = bool(link.bound and samples.unit(link.bound[0]) == "deg")
        case _:
            return False
    if not is_on_axis or (holds := symbols.holds(statement)) is None:
        return False
    if any(v.evidence == "formula" for v in judge_links(search, row, [link], near)):
        return False
    above = np.logical_and.reduce([samples.in_scope, *(case.where for case in row.cases[:-1])])
    return bool((above & holds & ~samples.of(link.node)).any())


def _under_another_heading(search: Search, row: Item, statement: Statement) -> list[Verdict]:
    """The fault of a row that its statement's heading rules out, unless that is declared."""
    if any(search.departures.link(link) for case in row.cases[:-1] for link in case.links):
        return []
    reason = f"the source has this row under '{statement.headings[-1].text}'"
    return [mismatch(reason, statement.headings[-1:])]


def _counterpart(
    search: Search, row: Item, links: Sequence[Link], theirs: Link, statement: Statement
) -> Link | None:
    """The comparison that stands where the printed one does: that with most sides in common."""

    def shared(ours: Link) -> int:
        sides = ((ours.low, theirs.low), (ours.high, theirs.high))
        same_sides = sum(search.symbols.same_side(*pair, statement) for pair in sides)
        return 2 * bool(search.symbols.same_link(row, ours, theirs, statement)) + same_sides

    found = max(links, key=shared, default=None)
    return found if found and (shared(found) or not search.symbols.is_natural(found)) else None


def _other_bound(
    search: Search, row: Item, statement: Statement, ours: Link | None, theirs: Link
) -> Verdict:
    departures, reason = search.departures, range_difference(search, row, statement, theirs)
    verdict = mismatch(reason, (statement,))
    if ours is None:
        reasons = [departures.link(link) for link in row.links]
        return all_declared(reasons, verdict)
    if search.symbols.same_link(row, ours, theirs, statement):
        return declared(departures.strictness(ours), verdict)
    unit = search.samples.unit(ours.bound[0]) if ours.bound else ""
    excuse = departures.link(ours, unit, theirs)
    printed_unit = next((unit for _, unit in statement.condition_units), "")
    if numbers_in(ours.node) == numbers_in(theirs.node) and printed_unit not in ("", unit):
        excuse = excuse or departures.unit(printed_unit, unit)
        verdict = replace(verdict, reason=f"the source gives these numbers in {printed_unit}")
    elif statement.doubts and len(numbers_in(ours.node)) != len(numbers_in(theirs.node)):
        verdict = unread(search, row, statement)
    return declared(excuse, verdict)


def _unpaired(search: Search, row: Item, inlined: Verdict) -> Verdict | None:
    """A row that is in no printed table may be in a damaged line, or be given in words."""
    links = [link for link in row.links if not search.symbols.is_natural(link)]
    ends = [number for link in links for number in numbers_in(link.node)]
    value = agreeing(search, row)
    if value and not value.statements[0].condition:
        if search.symbols.fit(row, value.statements[0]).conflicts:
            value = together(value, *_under_another_heading(search, row, value.statements[0]))
        parts = judge_links(search, row, links, lead_in(search, value.statements))
        return together(_for_its_range(search, row, value, parts), *parts)
    if len(ends) > 1 or (ends and len(row.numbers) > 1):
        for lines in search.areas(row.ref, [*ends, *row.numbers], ""):
            if found := search.find_together([*ends, *row.numbers], lines):
                return together(found, *judge_links(search, row, links, found.lines))
    judged = value or judge_formula(search, row, inlined)
    parts = judge_links(search, row, links, judged.all_lines if judged else ())
    if judged is not None and judged.status == "unreadable":
        parts = [part for part in parts if part or part.differs]
    parts += [] if judged is None else [_for_its_range(search, row, judged, parts)]
    return together(*parts) if parts else None


def _for_its_range(search: Search, row: Item, value: Verdict, links: Sequence[Verdict]) -> Verdict:
    """A value does not count if it is only in the sentence of another range than the row's."""
    text = search.text
    ranges = [s for s in text.conditions if s.kind == "range" and len(text.links[s]) == 2]
    own = [at for link in links for s in link.statements if s in ranges for at in s.lines]
    if value.status != "matched" or not own or not row.numbers or set(own) & set(value.all_lines):
        return value
    if formulas := within(text.formulas, own):
        is_there = any(any(search.symbols.formula_trials(row, s)) for s in formulas)
    else:
        is_there = bool(by_numbers(search, row, own))
    if is_there or not within(ranges, value.all_lines):
        return value
    reason = "the source gives this value for another range"
    return mismatch(reason, lines=value.all_lines)


def lead_in(search: Search, statements: Sequence[Statement]) -> list[int]:
    """The lines that lead up to a table, from its own headings back to the start of its clause."""
    if not statements:
        return []
    text, first = search.text, statements[0]
    first = text.table_of.get(first, (first,))[0]
    headings = [at for heading in first.headings for at in heading.lines]
    clause = text.clauses[first.lines[0]]
    above = [
        at
        for at in text.everywhere
        if at <= first.lines[-1]
        and (text.clauses[at] == clause or introduces(clause, text.clauses[at]))
    ]
    return headings or above
