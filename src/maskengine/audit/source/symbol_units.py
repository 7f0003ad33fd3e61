"""The unit in which a printed formula takes a symbol, against that in which the file gives it."""

from collections.abc import Iterator
from dataclasses import replace

from maskengine.analysis.formula_samples import same
from maskengine.audit.source.items import Item
from maskengine.audit.source.legends import Legend, printed_unit
from maskengine.audit.source.results import Verdict, mismatch, together
from maskengine.audit.source.search import Search, declared
from maskengine.audit.source.symbols import Symbols
from maskengine.audit.source.text import symbols_of
from maskengine.expression import tree as syntax
from maskengine.sources.model import Statement
from maskengine.units import linear_map


def with_symbol_units(search: Search, item: Item, verdict: Verdict) -> Verdict:
    """A match does not stand if it needs a symbol in another unit than the printed one.

    The legend in the formula's own clause decides. One further off, or the unit of a range, may
    not be meant for this formula, and gives a caution.
    """
    if verdict.status != "matched" or not verdict.statements or not verdict.statements[0].lines:
        return verdict
    statement = verdict.statements[0]
    for symbol in dict.fromkeys(name for s in verdict.statements for name in symbols_of(s)):
        target = search.symbols.names.get(symbol)
        read = syntax.names(target) if target else ()
        if len(read) != 1 or not (ours := search.samples.unit(syntax.Name(read[0]))):
            continue
        legends, is_own = _legends(search, symbol, ours, statement)
        against = [
            legend
            for legend in legends
            if not _holds_in(search, item, statement, symbol, legend.unit.text)
        ]
        if not against:
            continue
        theirs, line = against[0].unit.text, against[0].line
        reason = f"the source takes {symbol} in {theirs}, and the file has {read[0]} in {ours}"
        excuse = search.departures.unit(theirs, ours)
        if excuse or (is_own and against == legends):
            return together(verdict, declared(excuse, mismatch(reason, lines=(line,))))
        place = search.text.source.lines[line].place.label
        caution = f"may need another unit: at {place} {reason}"
        verdict = replace(verdict, caution=verdict.caution or caution)
    return verdict


def _legends(
    search: Search, symbol: str, ours: str, statement: Statement
) -> tuple[list[Legend], bool]:
    """The nearest that give a unit of the right kind, and whether they are the statement's own."""
    legends = [x for x in search.text.legends.get(symbol, ()) if linear_map(ours, x.unit.text)]
    if own := search.text.legends_beside(statement, legends):
        return own, True
    legends.sort(key=lambda legend: abs(legend.line - statement.lines[0]))
    ranges = [x for x in _of_ranges(statement, symbol) if linear_map(ours, x.unit.text)]
    return ranges or legends[:1], False


def _of_ranges(statement: Statement, symbol: str) -> Iterator[Legend]:
    for ranged in (statement, *statement.headings):
        for name, spelled in ranged.condition_units:
            if name == symbol and (unit := printed_unit(spelled)):
                yield Legend(unit, ranged.lines[0])


def _holds_in(search: Search, item: Item, statement: Statement, symbol: str, unit: str) -> bool:
    """Whether the item agrees with the statement no less when the symbol is in this unit."""
    symbols, target = search.symbols, search.symbols.names[symbol]
    name = syntax.Name(syntax.names(target)[0])
    factor, offset = linear_map(search.samples.unit(name), unit) or (1, 0)
    if target == name and same(factor, 1) and not offset:
        return True
    scaled = syntax.Operation((name, syntax.Number(factor)), "*")
    converted = syntax.Operation((scaled, syntax.Number(offset)), "+")
    strict = Symbols(search.text, search.samples, {**symbols.names, symbol: converted})
    before, after = symbols.fit(item, statement), strict.fit(item, statement)
    # Bounds that are printed with a unit have been compared in it.
    has_own_unit = symbol in dict(statement.condition_units)
    return after.value >= before.value and (has_own_unit or len(after.links) >= len(before.links))
