"""The items at the top of a rule file: constants, and the defaults and bounds of inputs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from maskengine.audit.source.encoded import Limit, shape_of_node
from maskengine.audit.source.evidence import Evidence, Search
from maskengine.audit.source.items import Item, find_definition
from maskengine.audit.source.prose import find_number
from maskengine.audit.source.quantities import ANY_UNIT
from maskengine.audit.source.shapes import is_distinctive, same
from maskengine.audit.source.text import Entry
from maskengine.rulefile import tree
from maskengine.units import linear_map

_LIGHT_M_PER_S = 299_792_458
# Where a quantity ends by its nature, or a round figure that only catches a slip of the unit.
_NATURAL_ENDS = {0, 90, 180, 360, *(10**power for power in range(13))}


def header_items(search: Search) -> Iterator[Item]:
    document = search.encoded.document
    for constant in document.constants.values():
        text = f"{constant.name} = {constant.text} {constant.unit}".strip()
        yield Item("constant", constant.place, text, constant.ref, _constant(search, constant))
    for each in document.inputs.values():
        yield from _defaults(search, each)
        if each.ref:
            for text, found in _bounds(search, each):
                yield Item("scope", each.place, text, each.ref, found)


def own_bounds(search: Search) -> Iterator[tuple[tree.Input, str]]:
    """Bounds that cite no clause and are not in the source. They refuse inputs, and no more."""
    for each in search.encoded.document.inputs.values():
        if not each.ref:
            yield from ((each, text) for text, found in _bounds(search, each) if not found)


def _constant(search: Search, constant: tree.Constant) -> Evidence:
    speed = linear_map(constant.unit or "m/s", "m/s")
    if speed and same(constant.value * speed[0], _LIGHT_M_PER_S):
        return Evidence("declared", reason="It is the speed of light, which the SI fixes")
    return _figure(search, Limit("", (), constant.unit or ANY_UNIT), constant.value, constant.ref)


def _figure(search: Search, measure: Limit, value: float, ref: str) -> Evidence:
    def has_rival(entries: Sequence[Entry]) -> bool:
        units = (each.unit for entry in entries for each in entry.quantities)
        return measure.unit != ANY_UNIT and any(unit and measure.scale(unit) for unit in units)

    def find(entries: Sequence[Entry]) -> Evidence:
        return find_number(measure, value, entries)

    found = search.look(ref, find, is_distinctive(value), has_rival)
    reason = None if found else search.declarations.numbers(measure, [value])
    return found if reason is None else replace(found, status="declared", reason=reason)


def _defaults(search: Search, owner: tree.Input) -> Iterator[Item]:
    # Zero, or an end of the input's range, is the file's way of saying "none".
    neutral = {0, owner.min, owner.max} - {None}
    for default in owner.defaults:
        shape = shape_of_node(default.node)
        if owner.type != "choice" and shape.terms and shape.number not in neutral:
            own = search
            if default.names:
                # Every rule's departures count here, and any of them may hold a number by chance.
                about = search.declarations.naming([owner.name, *default.names])
                own = replace(search, declarations=about)
            found = find_definition(own, default, owner.ref, owner.name, owner.unit)
            if found.lines or found.status != "matched":
                text = f"{owner.name} = {default.text}"
                yield Item("default", default.place, text, owner.ref, found)


def _bounds(search: Search, owner: tree.Input) -> Iterator[tuple[str, Evidence]]:
    ends = {">=": owner.min, "<=": owner.max, ">": owner.above, "<": owner.below}
    for sign, value in ends.items():
        if value is not None and abs(value) not in _NATURAL_ENDS:
            found = _figure(search, Limit("", (), owner.unit), value, owner.ref)
            found = found or _in_any_form(search, owner, value)
            yield (
                f"{owner.name} {sign} {value:.12g}",
                found or _declared(search, owner, value, found),
            )


def _declared(search: Search, owner: tree.Input, value: float, found: Evidence) -> Evidence:
    reason = search.declarations.input_bound(owner.name, value)
    return found if reason is None else Evidence("declared", reason=reason)


def _in_any_form(search: Search, owner: tree.Input, value: float) -> Evidence:
    """A bound is often printed with no unit, or as the end of a row."""
    for entry in search.text.at(owner.ref) or search.text.entries:
        if any(same(each.value, value) for each in entry.quantities):
            return Evidence("matched", (entry.index,))
    return Evidence("missing")
