"""A verdict for each item of one rule, from the search that suits the item."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from maskengine.audit.source.caps import judge_caps
from maskengine.audit.source.cells import judge_cells
from maskengine.audit.source.conditions import judge_links
from maskengine.audit.source.formulas import agreeing, judge_formula, perturbed
from maskengine.audit.source.items import Item, rule_items
from maskengine.audit.source.notes import judge_amount, judge_tolerance
from maskengine.audit.source.points import Pair, judge_points
from maskengine.audit.source.requirements import judge_bound
from maskengine.audit.source.results import MISSING, Verdict, best, together
from maskengine.audit.source.rows import judge_row, lead_in, pair_rows
from maskengine.audit.source.search import Search, declared
from maskengine.audit.source.symbol_units import with_symbol_units
from maskengine.audit.source.symbols import Fit, Symbols
from maskengine.audit.source.trees import literal
from maskengine.audit.source.units import row_unit_problem, unit_problem
from maskengine.expression import tree as syntax
from maskengine.rulefile import tree
from maskengine.sources.model import Statement


@dataclass
class Judged:
    """The verdicts on one rule's items, with the rows and the pairs of numbers that they took."""

    search: Search
    readers: Sequence["Judged"] = ()
    verdicts: dict[Item, Verdict] = field(default_factory=dict)
    fits: dict[Item, Fit] = field(default_factory=dict)
    cells: dict[Item, Verdict] = field(default_factory=dict)
    points: list[Pair] = field(default_factory=list)
    other_points: list[Pair] = field(default_factory=list)


def judge(search: Search, taken: set[Statement], readers: Sequence[Judged] = ()) -> Judged:
    """`taken` holds the statements that earlier rules account for, and gains this one's.

    For the document's own items, `readers` are the rules that may read them.
    """
    judged = Judged(search, readers)
    _by_value(judged, taken)
    for item in search.items:
        if item not in judged.verdicts and (verdict := _judge(judged, item)) is not None:
            judged.verdicts[item] = _cautioned(
                judged, item, _unless_elsewhere(search, item, verdict)
            )
            search.home.update(verdict.all_lines if verdict and item.kind == "formula" else ())
    for item, verdict in judged.verdicts.items():
        judged.verdicts[item] = _with_doubts(search, with_symbol_units(search, item, verdict))
    _units(judged)
    taken.update(s for verdict in judged.verdicts.values() for s in verdict.statements)
    return judged


def _cautioned(judged: Judged, item: Item, verdict: Verdict) -> Verdict:
    """The right numbers do not show that a formula has the right variables and signs."""
    if verdict.evidence != "numbers" or not item.formula or not syntax.names(item.formula):
        return verdict
    agreed = (any(judged.search.symbols.formula_trials(item, s)) for s in verdict.statements)
    if any(agreed) or agreeing(judged.search, item) or _inlined(judged, item):
        return verdict
    caution = "was matched by its numbers alone, so a wrong variable, sign or bracket would pass"
    return replace(verdict, caution=caution)


def _with_doubts(search: Search, verdict: Verdict) -> Verdict:
    """To agree with the reader's guess is not to agree with the print."""
    read = (search.text.caps.get(s, s) for s in verdict.statements if s.kind != "unreadable")
    doubts = [
        f"{doubt} ({part.place.label})"
        for statement in read
        for part in (statement, *statement.headings)
        for doubt in part.doubts
    ]
    if not verdict or not doubts:
        return verdict
    caution = f"rests on a guess at the print: {'; '.join(dict.fromkeys(doubts))}"
    return replace(verdict, caution=". It also ".join(filter(None, (verdict.caution, caution))))


def _unless_elsewhere(search: Search, item: Item, verdict: Verdict) -> Verdict:
    """An item that cites another section of a code cannot be judged by this one."""
    section = re.fullmatch(r"(?:§ ?)?(\d+\.\d{3,})\S*", item.ref)
    if verdict or verdict.differs or not section or section[1] in search.samples.document.id:
        return verdict
    return Verdict("unreadable", reason=f"it comes from {item.ref}, which is another text")


def _by_value(judged: Judged, taken: set[Statement]) -> None:
    """First all that is printed as it stands, since that tells where to look for the rest."""
    search = judged.search
    tables: dict[int, list[Item]] = {}
    for item in search.items:
        if isinstance(item.part, tree.Segments | tree.Table):
            tables.setdefault(id(item.part), []).append(item)
    _by_cell(judged)
    for items in tables.values():
        if items[0] in judged.cells:
            continue
        if isinstance(table := items[0].part, tree.Table):
            points = judge_points(search, items, table)
            judged.verdicts |= points.verdicts
            judged.points += points.taken
            judged.other_points += points.others
            search.home.update(x.line for x, _ in points.taken)
        else:
            fits = pair_rows(search, items, taken)
            judged.fits |= fits
            taken.update(fit.statement for fit in fits.values())
            search.home.update(at for fit in fits.values() for at in fit.statement.lines)
    _release_wrappers(judged)
    for item in search.items:
        if (
            item.formula
            and item.kind in ("formula", "definition", "default", "constant")
            and (verdict := agreeing(search, item))
        ):
            judged.verdicts[item] = verdict
    for item, capped in judge_caps(search, judged.fits, judged.verdicts).items():
        judged.verdicts[item] = capped
        judged.fits.pop(item, None)


def _by_cell(judged: Judged) -> None:
    """A grid of plain numbers is compared by position."""
    grids: dict[object, list[Item]] = {}
    for item in judged.search.items:
        if isinstance(item.part, tree.Segments) and item.part.are_cells:
            grids.setdefault((item.name, item.cases[:-2]), []).append(item)
    for items in grids.values():
        if all(literal(item.formula) is not None for item in items):
            judged.cells |= judge_cells(judged.search, items)
    judged.search.home.update(at for cell in judged.cells.values() for at in cell.lines)


def _release_wrappers(judged: Judged) -> None:
    """A row that passes a named table on is no counterpart of that table's printed rows."""
    for row, fit in list(judged.fits.items()):
        read = syntax.names(row.formula) if row.formula else ()
        inner = {other.statement for item, other in judged.fits.items() if item.name in read}
        if not fit.is_whole and inner & set(judged.search.text.table_of[fit.statement]):
            del judged.fits[row]


def _judge(judged: Judged, item: Item) -> Verdict | None:
    search = judged.search
    if item in judged.cells:
        return together(judged.cells[item], *judge_links(search, item, item.links))
    if item.formula and item.kind == "row":
        fit = judged.fits.get(item)
        return judge_row(search, item, fit, MISSING if fit else _inlined(judged, item))
    if isinstance(item.part, tree.Input):
        return _input_bound(search, item)
    near: Sequence[int] = ()
    if isinstance(item.part, tree.Adjustment):
        own = judge_amount(search, item, item.part)
    elif isinstance(item.part, tree.Tolerance):
        own = judge_tolerance(search, item, item.part)
        near = own.lines if own else ()
    elif item.formula:
        own = judge_formula(search, item, _inlined(judged, item))
    else:
        fits = [fit for row, fit in judged.fits.items() if item.cases[-1] in row.cases]
        printed = [link for fit in fits for link in fit.links if link in item.links]
        near = lead_in(search, [fit.statement for fit in fits])
        if printed:
            holder = next(fit.statement for fit in fits if printed[0] in fit.links)
            left = [link for link in item.links if link not in printed]
            found = Verdict("matched", "formula", statements=(holder,))
            return together(found, *judge_links(search, item, left, near))
        own = None
    parts = [*([] if own is None else [own]), *judge_links(search, item, item.links, near)]
    return together(*parts) if parts else None


def _inlined(judged: Judged, item: Item) -> Verdict:
    """A value that the print spells out inside other formulas is right if those need it to be."""
    search, samples = judged.search, judged.search.samples
    if not item.name or not item.formula or item.kind == "default":
        return MISSING
    if judged.readers:
        return best(*(_inlined(reader, item) for reader in judged.readers))
    if samples.rule is None or item.name not in samples:
        return MISSING
    hosts = [*judged.fits, *(x for x, v in judged.verdicts.items() if v.evidence == "formula")]
    if not (readers := {host for host in hosts if item.name in samples.reached(host.names)}):
        return MISSING
    values = samples[item.name]
    changed = samples.replacing(item.name, np.where(item.where, perturbed(values), values))
    symbols = Symbols(search.text, changed, search.symbols.names)
    anew = dict(zip(search.items, rule_items(samples.rule, changed), strict=True))
    for host, fit in judged.fits.items():
        if host not in readers:
            continue
        other = symbols.fit(anew[host], fit.statement)
        if fit.value > other.value or len(fit.links) > len(other.links):
            return Verdict("matched", "formula", statements=(fit.statement, *fit.used))
    for host, verdict in judged.verdicts.items():
        is_host = host in readers and host.name != item.name and host not in judged.fits
        if is_host and verdict.evidence == "formula":
            statement = verdict.statements[0]
            agreed = any(search.symbols.formula_trials(host, statement))
            if agreed and not any(symbols.formula_trials(anew[host], statement)):
                return verdict
    return MISSING


def _input_bound(search: Search, item: Item) -> Verdict:
    """A bound is often printed with no unit, or as the end of a row."""
    (link,) = item.links
    assert link.bound
    if not link.is_equality and (limit := judge_bound(search, item)) is not None:
        return limit
    figures = search.text.figures_on(search.clause(item.ref))
    at = [figure.line for figure in figures if figure.equals(link.bound[1], item.unit)]
    if at:
        return Verdict("matched", "numbers", lines=(at[0],))
    return declared(search.departures.link(link, item.unit), MISSING)


def _units(judged: Judged) -> None:
    """A unit is an item only where it is not the printed one, or may not be."""
    search, rule = judged.search, judged.search.samples.rule
    if rule is None:
        for name, declared_input in search.samples.inputs.items():
            unit = declared_input.unit
            if (
                unit == "dBd"
                and (problem := unit_problem(search, unit, (), declared_input.ref)) is not None
            ):
                item = Item("unit", declared_input.place, f"{name} in {unit}", declared_input.ref)
                judged.verdicts[item] = problem
        return
    own = ("row", "formula", "point")
    body = [v for item, v in judged.verdicts.items() if item.kind in own and not item.name]
    lines = [at for verdict in body for s in verdict.statements[:1] for at in s.lines]
    is_borrowed = not body and any(isinstance(x.body, tree.Reference) for x in rule.where.values())
    whole = None if is_borrowed else unit_problem(search, rule.unit, lines, rule.ref)
    for item, verdict in judged.verdicts.items():
        is_reported = whole is not None and whole.status != "matched" and not item.name
        if verdict.status == "matched" and item.kind in (*own, "definition") and not is_reported:
            for statement in verdict.statements[:1]:
                if (problem := row_unit_problem(search, item, statement, lines)) is not None:
                    judged.verdicts[item] = together(verdict, problem)
    if whole is not None:
        judged.verdicts[Item("unit", rule.place, rule.unit, rule.ref)] = whole
