"""One formula of the file against the source: by its values, or failing that by its numbers."""

from collections.abc import Sequence
from dataclasses import replace

from maskengine.analysis.formula_samples import Array
from maskengine.audit.source.conversions import (
    converts_units,
    is_light,
    is_speed_of_light,
    reads_lengths,
    reads_wavelength,
)
from maskengine.audit.source.differences import formula_difference
from maskengine.audit.source.items import Item
from maskengine.audit.source.naming import choices_in
from maskengine.audit.source.results import MISSING, Verdict, best, mismatch
from maskengine.audit.source.search import Search, declared, only_named
from maskengine.audit.source.symbols import Symbols
from maskengine.audit.source.text import PER_WAVELENGTH, is_figure, symbols_of, within
from maskengine.audit.source.trees import functions_in, literal, numbers_in, rewritten, without
from maskengine.expression import tree as syntax
from maskengine.sources.model import Statement

_LIGHT = Verdict("declared", reason="It is the speed of light, which the SI fixes")
_CONVERSION = Verdict("declared", reason="It only converts units")


def agreeing(search: Search, item: Item) -> Verdict:
    """The printed formula that has the same values, with a preference for the cited clause."""
    assert item.formula
    clause = set(search.text.at(item.ref))
    own = _own_definitions(search, item)
    is_plain = not isinstance(item.formula, syntax.Compound) or literal(item.formula) is not None
    statements = own or [
        s for s in search.text.formulas if not is_plain or _may_be(search, item, s)
    ]
    if any(s.lines[0] in clause for s in own):
        statements = within(own, clause)

    def remoteness(statement: Statement) -> tuple[bool, bool, bool]:
        is_ruled_out = bool(statement.headings) and search.symbols.fit(item, statement).conflicts
        return statement.lines[0] not in clause, bool(statement.condition), is_ruled_out

    for statement in sorted(statements, key=remoteness):
        if (trial := next(search.symbols.formula_trials(item, statement), None)) and (
            statement.lines[0] in clause or not _similar(search, item, search.text.at(item.ref))
        ):
            return Verdict("matched", "formula", statements=(statement, *trial.used))
    return _solved(search, item)


def _own_definitions(search: Search, item: Item) -> list[Statement]:
    symbols = search.symbols.symbols_for(item.name)
    own = [statement for statement in search.text.formulas if statement.name in symbols]
    # A number for what the file works out is the value in a worked example.
    return [
        s
        for s in own
        if not (item.formula and syntax.names(item.formula) and is_figure((s,)) and not s.condition)
    ]


def _may_be(search: Search, item: Item, statement: Statement) -> bool:
    """A lone number is the same as a printed one only if that is in its clause and unclaimed."""
    return (
        statement.lines[0] in search.clause(item.ref)
        and statement.name not in search.symbols.names
        and not (item.name and statement.condition and not item.cases)
    )


def _solved(search: Search, item: Item) -> Verdict:
    """A printed equation that holds with this value and with no other, however it is arranged."""
    assert item.formula
    symbols, values = search.symbols.symbols_for(item.name), search.samples.of(item.formula)
    if item.cases or not symbols:
        return MISSING
    right, wrong = (
        Symbols(search.text, search.samples.replacing(item.name, x), search.symbols.names)
        for x in (values, perturbed(values))
    )
    choices = [syntax.Name(name) for name in item.names]
    for statement in search.text.equations:
        if (
            set(symbols) & set(symbols_of(statement))
            and right.satisfies(statement, choices)
            and not wrong.satisfies(statement, choices)
        ):
            return Verdict("matched", "formula", statements=(statement,))
    return MISSING


def perturbed(values: Array) -> Array:
    """Other values, even for 0, to test whether an agreement depends on these."""
    return values * 1.07 + 0.01


def judge_formula(search: Search, item: Item, inlined: Verdict = MISSING) -> Verdict | None:
    """The verdict on a formula that no printed one agrees with; None if there is nothing to say.

    `inlined` is the verdict of the formulas that read it, if those depend on its being right.
    """
    assert item.formula
    if is_speed_of_light(item):
        return _LIGHT
    if converts_units(search.samples, item):
        return _CONVERSION if item.numbers else None
    clause = search.clause(item.ref)
    own = _own_definitions(search, item) if not item.cases else []
    if item.kind == "default" and own and not _are_alike(search, item, own):
        # An input may have several defaults, or a printed value in one example only.
        own = []
    if not own and not item.cases and _is_printed_unreadably(search, item):
        quoted = declared(search.departures.quoting(item.formula), MISSING)
        return quoted or by_numbers(search, item) or unread(search, item)
    if inlined and not own:
        return inlined
    similar = _similar(search, item, clause) or _similar(search, item, search.text.everywhere, 1)
    exact = similar and _likeness(item, similar) == 1 and similar.kind != "prose"
    if rivals := within(own, clause) or own or ([similar] if similar and exact else []):
        return differing(search, item, max(rivals, key=lambda s: _likeness(item, s)))
    if reason := search.departures.quoting(item.formula):
        return best(by_numbers(search, item), declared(reason, MISSING))
    if not item.numbers:
        return _inverted(search, item)
    if (found := by_numbers(search, item)) and not (
        similar and _contradicts(search, item, similar)
    ):
        return found
    if similar:
        return differing(search, item, similar)
    excuse = search.departures.formula(item.formula, [], item.unit)
    if item.kind == "default" and item.names and not search.departures.mentioning(item.name):
        # Its numbers may be named by chance, in a departure for something else.
        excuse = excuse if search.departures.unquoted(item.formula)[1] else None
    return declared(excuse, unread(search, item))


def _is_printed_unreadably(search: Search, item: Item) -> bool:
    """Whether its symbol has a definition that could not be read, so that no other can be its."""
    symbols = search.symbols.symbols_for(item.name) if item.kind == "definition" else []
    return any(s.name in symbols and s.kind == "unreadable" for s in search.text.unread)


def _are_alike(search: Search, item: Item, own: Sequence[Statement]) -> bool:
    """Whether a default is worked out from the same things as a printed definition, or nearly."""
    assert item.formula
    for statement in own:
        assert statement.formula
        targets = (search.symbols.names.get(name) for name in syntax.names(statement.formula))
        theirs = {name for node in targets if node for name in syntax.names(node)}
        if (theirs and theirs == set(item.names)) or _likeness(item, statement) >= 0.5:
            return True
    return False


def _contradicts(search: Search, item: Item, statement: Statement) -> bool:
    """Whether a formula in a sentence is the item's counterpart, with no symbol left in doubt."""
    assert item.formula and statement.formula
    names = syntax.names(statement.formula)
    is_known = all(name in search.symbols.names for name in names) or len(names) == len(item.names)
    return is_known and len(item.numbers) > 1 and _likeness(item, statement) >= 0.6


def _inverted(search: Search, item: Item) -> Verdict | None:
    """A size in wavelengths that is worked out from lengths, and is not one over the wavelength."""
    sizes = [s for s in search.symbols.symbols_for(item.name) if s.endswith(PER_WAVELENGTH)]
    if sizes and (reads_wavelength(search.samples, item) or reads_lengths(search.samples, item)):
        reason = f"the source's {sizes[0]} is a length over the wavelength"
        return mismatch(reason)
    return None


def _likeness(item: Item, statement: Statement | None) -> float:
    """The share of their numbers that two formulas have in common, whatever the signs."""
    assert statement and statement.formula
    ours = [abs(number) for number in item.numbers]
    theirs = [abs(number) for number in numbers_in(statement.formula) if number != 1]
    ours = [number for number in ours if number != 1]
    return (len(ours) - len(without(ours, theirs))) / max(len(ours), len(theirs), 1)


def _calls_alike(item: Item, statement: Statement) -> int:
    return len(functions_in(item.formula) & functions_in(statement.formula) - {"log10"})


def _similar(
    search: Search, item: Item, lines: Sequence[int], least: float = 0.5
) -> Statement | None:
    """The printed formula that is most like the item. A lone number is like any other."""
    if literal(item.formula) is not None:
        return None
    statements = [s for s in within(search.text.formulas, lines) if literal(s.formula) is None]
    if len(item.numbers) < 2:
        statements = [
            s for s in statements if not s.condition and s.name not in search.symbols.names
        ]
    alike = [
        s for s in statements if _likeness(item, s) + (least < 1) * _calls_alike(item, s) >= least
    ]
    return max(alike, key=lambda s: _likeness(item, s) + _calls_alike(item, s), default=None)


def differing(search: Search, item: Item, statement: Statement) -> Verdict:
    """The verdict on a formula whose printed counterpart has other values."""
    assert item.formula and statement.formula
    printed = numbers_in(statement.formula)
    reason = formula_difference(search, item, statement)
    verdict = mismatch(reason, (statement,))
    ours, theirs = without(item.numbers, printed), without(printed, item.numbers)
    quoted = search.departures.quoting(item.formula)
    excuse = quoted or _renamed(search, item, statement)
    if not (excuse or ours or theirs):
        excuse = search.departures.about(item.name)
    if excuse and not quoted:
        return only_named(excuse, verdict)
    if (
        not excuse
        and (excuse := search.departures.formula(item.formula, printed, item.unit))
        and len(ours) == len(theirs) == 1
        and not _agrees_but_for(search, item, statement, ours[0])
    ):
        excuse = None
    if statement.doubts and not len(ours) == len(theirs) == 1:
        verdict = _unreadable(statement)
    return declared(excuse, verdict)


def _agrees_but_for(search: Search, item: Item, statement: Statement, number: float) -> bool:
    """Whether putting one printed number in place of the file's makes the two agree."""
    assert item.formula and statement.formula
    (printed,) = without(numbers_in(statement.formula), item.numbers)
    node = syntax.Number(abs(number))
    other = syntax.Number(printed if number > 0 else -printed)
    for own in (part for part in syntax.walk(item.formula) if part == node):
        mended = rewritten(item.formula, lambda part, own=own: other if part is own else None)  # type: ignore[misc]
        if next(search.symbols.formula_trials(replace(item, formula=mended), statement), None):
            return True
    return False


def _renamed(search: Search, item: Item, statement: Statement) -> str | None:
    """The words of a departure may give a symbol another meaning than it has elsewhere."""
    assert item.formula and statement.formula
    names, mentioning = search.symbols.names, search.departures.mentioning
    reasons = {
        symbol: mentioning(item.name, symbol.split("/")[0], getattr(names.get(symbol), "name", ""))
        for symbol in syntax.names(statement.formula)
    }
    kept = {symbol: node for symbol, node in names.items() if not reasons.get(symbol)}
    if len(kept) == len(names):
        return None
    free = Symbols(search.text, search.samples, kept)
    choices = choices_in(free, [item.formula], statement)
    for trial in free.formula_trials(item, statement, choices):
        changed = {s: node for s, node in trial.names.items() if node != names.get(s)}
        # A name that has a symbol of its own is what a slip puts in, so it must be spelled out.
        if all(
            node not in names.values()
            or search.departures.renaming(symbol, names.get(symbol), node)
            for symbol, node in changed.items()
        ) and (reason := next(filter(None, map(reasons.get, changed)), None)):
            return reason
    return None


def by_numbers(search: Search, item: Item, lines: Sequence[int] = ()) -> Verdict:
    """The weaker search, in prose and in what could not be parsed."""
    assert item.formula
    numbers, reason = search.departures.unquoted(item.formula)
    if len(item.names) == 0 and len(numbers) == 2 and is_light(numbers[0]):
        numbers = numbers[1:]
    if not numbers:
        return declared(reason, MISSING)
    found = MISSING
    for area in [lines] if lines else search.areas(item.ref, numbers, item.unit):
        if len(numbers) > 1 or lines:
            found = search.find_together(numbers, area)
        else:
            unit = item.unit if literal(item.formula) is not None else ""
            figures = search.find_number(numbers[0], unit, area)
            found = Verdict("matched", "numbers", lines=(figures[0].line,)) if figures else MISSING
        if found:
            return declared(reason, found)
    return found


def unread(search: Search, item: Item, known: Statement | None = None) -> Verdict:
    """The verdict on a formula that was not found, which may be where the text is damaged.

    It is an error only if a line is legible enough to show another number in the place of one.
    """
    text = search.text
    symbols = search.symbols.symbols_for(item.name)
    named = [statement for statement in text.unread if statement.name in symbols]
    lines = search.clause(item.ref)
    candidates = [known] if known else named or within(text.unread, lines)

    def lacking(statement: Statement) -> list[float]:
        return search.lacking(item.numbers, search.loose_figures(statement.lines))

    nearest = min(candidates, key=lambda statement: len(lacking(statement)), default=None)
    if nearest is None:
        if literal(item.formula) is None and not within(text.formulas, lines):
            return Verdict("unreadable", reason="no formula could be read where it should be")
        return MISSING
    own = [*item.numbers, *(n for link in item.links for n in numbers_in(link.node))]
    others = without([figure.value for figure in search.loose_figures(nearest.lines)], own)
    is_its_own = known or named or len(lacking(nearest)) < len(item.numbers)
    if len(lacking(nearest)) == len(others) == 1 and is_its_own:
        reason = f"the file has {lacking(nearest)[0]:.12g} where the source has {others[0]:.12g}"
        return Verdict("missing", None, reason, (nearest,))
    return _unreadable(nearest) if is_its_own or literal(item.formula) is None else MISSING


def _unreadable(statement: Statement) -> Verdict:
    reason = f"the print could not be read for sure: {'; '.join(statement.doubts)}"
    return Verdict("unreadable", None, reason, (statement,))
