"""A rule or a document taken apart into pieces that can be compared one by one."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass

from maskengine.audit.checks.structure import names_read
from maskengine.expression.printer import to_text
from maskengine.rulefile import tree
from maskengine.rulefile.input_domain import allowed
from maskengine.rulefile.linker import CheckedFile
from maskengine.rulefile.usage import inputs_read
from maskengine.text.numbers import show_value
from maskengine.units import unit_key

# The kinds of part that never bear on a value.
UNCOMPUTED = ("wording", "remark", "example", "departure")


@dataclass(frozen=True)
class Part:
    """`name` tells which part it is, `body` what it says, and `text` shows both."""

    kind: str
    name: Hashable
    body: Hashable
    text: str
    renamable: bool = False

    def key(self, likeness: str) -> Hashable:
        if likeness == "meaning":
            return self.kind, self.name, self.body
        if likeness == "name":
            return self.kind, self.name
        return (self.kind, self.body) if self.renamable else None


def parts_of(rule: tree.Definition) -> Iterator[Part]:
    yield Part("kind", None, rule.kind, rule.kind)
    yield Part("unit", None, unit_key(rule.unit), rule.unit)
    read = inputs_read(rule)
    inputs = [each for each in rule.document.inputs.values() if each.name in read]
    yield from map(input_part, inputs)
    names = names_read(rule)
    yield from (_constant(c) for c in rule.document.constants.values() if c.name in names)
    for kind, conditions in (("scope", rule.applies), ("requirement", rule.requires)):
        for each in conditions:
            yield Part(kind, frozenset(each.when.names), each.when.node, _shown(each.when))
    for value in rule.where.values():
        yield from _body(value.body, value.name, (value.name,), f"{value.name}: ")
    yield from _body(rule.body, "", ("",), "")
    for a in rule.adjustments:
        text = f"{a.ref}: {'subtract' if a.subtract else 'add'} {_shown(a.amount)}{_when(a.when)}"
        yield Part("adjustment", a.ref, (a.subtract, a.amount.node, _node(a.when)), text, True)
    yield from map(_tolerance, rule.tolerances)
    for other in rule.checked_with:
        yield Part("companion", other.rule, _node(other.when), other.rule + _when(other.when))
    yield from map(_example, rule.examples)
    yield from _departures(rule.departures)
    yield from _wording(rule, "title", "about", "ref")
    for each in (*rule.applies, *rule.requires):
        yield from _remarks(each.when.node, _shown(each.when), each.ref, each.message)
    for value in rule.where.values():
        yield from _remarks(value.name, value.name, value.ref)


def document_parts(checked: CheckedFile, used: set[str]) -> Iterator[Part]:
    """What no rule's own parts show. `used` names the inputs and constants that those do."""
    document = checked.document
    for each in document.inputs.values():
        yield from [input_part(each)] * (each.name not in used)
    yield from (_constant(c) for c in document.constants.values() if c.name not in used)
    named: dict[str, tree.Input | tree.Constant] = {**document.inputs, **document.constants}
    for name, item in named.items():
        yield from _remarks(name, name, item.ref, item.about)
    yield from _departures(document.departures)
    for clause in document.not_encoded:
        text = f"{clause.ref} is not encoded: {clause.reason}"
        yield Part("wording", clause.ref, _words(clause.reason), text)
    yield from _wording(document, "title", "publisher", "year", "about")
    if document.caution:
        yield Part("caution", None, _words(document.caution), document.caution)


def names_used(rule: tree.Definition) -> set[str]:
    return inputs_read(rule) | names_read(rule)


def input_part(each: tree.Input) -> Part:
    body = (
        (each.type, unit_key(each.unit), frozenset(each.choices), each.fold),
        (each.min, each.max, each.above, each.below),
        tuple(map(_node, each.defaults)),
    )
    default = ", or else ".join(map(_shown, each.defaults))
    text = f"{each.name}: {allowed(each)}" + (f"; default {default}" if default else "")
    return Part("input", each.name, body, text)


def _body(
    body: tree.Body | tree.Reference, owner: str, path: tuple[Hashable, ...], lead: str
) -> Iterator[Part]:
    kind = "value" if owner else "formula"
    match body:
        case tree.Formula():
            yield Part(kind, owner, body.node, lead + _shown(body))
        case tree.Reference(target, overrides):
            given = ", ".join(f"{name} = {_shown(each)}" for name, each in overrides.items())
            # A rule of the same file is the same rule when the document's id changes.
            own = target.document.file == body.place.file
            key = target.name if own else target.id
            meaning = key, frozenset((name, each.node) for name, each in overrides.items())
            yield Part(kind, owner, meaning, f"{lead}rule {key}{given and ' with ' + given}")
        case tree.Table(over, points):
            yield Part(kind, owner, ("table", over.node), f"{lead}a table over {_shown(over)}")
            for each in points:
                yield Part("point", (owner, each.x), each.y, f"{lead}{each.x_text}: {each.y_text}")
        case tree.Segments():
            yield from _rows(body, path, lead)


def _rows(segments: tree.Segments, path: tuple[Hashable, ...], lead: str) -> Iterator[Part]:
    nested = 0
    for row in segments.rows:
        name, label = (path, _node(row.condition)), lead + (_shown(row.condition) or "otherwise")
        reason = row.body.reason if isinstance(row.body, tree.Unspecified) else ""
        yield from _remarks(name, label, row.ref, reason)
        if isinstance(row.body, tree.Segments):
            # By position, so that moving the bound between two tables leaves their rows alone.
            inner = (*path, nested := nested + 1)
            yield Part("row", name, inner, f"{label}: table {nested}", True)
            yield from _rows(row.body, inner, f"{label} and " if row.condition else f"{label}, ")
        elif isinstance(row.body, tree.Formula):
            yield Part("row", name, (path, row.body.node), f"{label}: {_shown(row.body)}", True)
        else:
            yield Part("row", name, (path, None), f"{label}: not specified", True)
    if segments.first_match:
        yield Part("match", path, None, f"{lead}the first row that holds wins")


def _tolerance(each: tree.Tolerance) -> Part:
    share = f"{_shown(each.share)} % of the {each.kind}"
    share += " outside spillover" * each.excludes_spillover + " on each side" * each.each_side
    terms = {" from {}": each.start, " to {}": each.end, " by {} dB": each.excess}
    terms[", and spillover by {} dB"] = each.spillover
    text = f"{each.ref}: {share} may exceed"
    text += "".join(form.format(_shown(term)) for form, term in terms.items() if term)
    body = each.kind, each.each_side, each.excludes_spillover, *map(_node, each.formulas)
    return Part("tolerance", each.ref, body, text + _when(each.when), True)


def _constant(each: tree.Constant) -> Part:
    text = f"{each.name} = {each.text} {each.unit}".strip()
    return Part("constant", each.name, (each.value, unit_key(each.unit)), text)


def _example(each: tree.Example) -> Part:
    given = " ".join(f"{name}={text}" for name, text in each.given.items())
    expect = "not specified" if each.expect is None else each.text
    text = f"{given} gives {each.of + ' = ' if each.of else ''}{expect}".strip()
    return Part(
        "example", (frozenset(each.given.items()), each.of), (each.expect, each.tolerance), text
    )


def _departures(departures: Iterable[tree.Departure]) -> Iterator[Part]:
    for each in departures:
        text = f"printed {each.printed}; encoded {each.encoded}; {each.reason}"
        yield Part("departure", _words(each.printed), _words(text), text)


def _wording(item: object, *keys: str) -> Iterator[Part]:
    for key in keys:
        if text := show_value(getattr(item, key) or ""):
            yield Part("wording", key, _words(text), f"{key}: {text}")


def _remarks(owner: Hashable, label: str, *texts: str) -> Iterator[Part]:
    """The clause and the words beside a part."""
    text = "; ".join(_words(each) for each in texts if each) or "none"
    yield Part("remark", owner, text, f"{label}: {text}")


def _words(text: str) -> str:
    return " ".join(text.split())


def _node(formula: tree.Formula | None) -> Hashable:
    return formula.node if formula else None


def _shown(formula: tree.Formula | None) -> str:
    return to_text(formula.node) if formula else ""


def _when(formula: tree.Formula | None) -> str:
    return f" when {_shown(formula)}" if formula else ""
