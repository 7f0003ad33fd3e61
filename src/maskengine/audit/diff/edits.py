"""The parts of a rule that were added, removed or changed. Layout and comments are not seen."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, count, pairwise
from typing import Literal, NamedTuple, assert_never

from maskengine.analysis.search.editions import domain
from maskengine.audit.checks.structure import names_read
from maskengine.rulefile import outline, tree
from maskengine.rulefile.input_domain import allowed
from maskengine.rulefile.usage import inputs_read
from maskengine.text.layout import JsonResult
from maskengine.text.numbers import inputs_text, show_value
from maskengine.units import unit_key

Action = Literal["added", "removed", "changed"]

# The kinds of part that never bear on a value.
UNCOMPUTED = ("wording", "remark", "example", "departure")


@dataclass(frozen=True)
class Edit(JsonResult):
    """One part that differs. `old` is None if it was added, and `new` if it was removed.

    `within` is the id of a rule that is used by reference, when the part belongs to that one.
    """

    part: str
    action: Action
    old: str | None
    new: str | None
    within: str | None = None


class _Part(NamedTuple):
    """A piece of a file. `name` tells which it is, `body` what it says, and `text` shows both."""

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


def rule_edits(old: tree.Definition, new: tree.Definition) -> list[Edit]:
    """The edits of a rule, then those of the rules that both editions of it use."""
    found: dict[Hashable, Edit] = {}
    pairs = [(old, new)]
    for before, after in pairs:
        within = None if after is new else after.id
        for edit in _compare(_rule_parts(before), _rule_parts(after, before), within):
            if not within or edit.part not in UNCOMPUTED:
                # Rules of one document share its inputs and constants, which are listed once.
                shared = edit.part in ("input", "constant")
                found.setdefault((edit.old, edit.new) if shared else len(found), edit)
        for name in filter(before.where.__contains__, after.where):
            match before.where[name].body, after.where[name].body:
                case tree.Reference(one), tree.Reference(other) if (one, other) not in pairs:
                    pairs.append((one, other))
    return list(found.values())


def reordered_tolerances(old: tree.Definition, new: tree.Definition) -> tuple[Edit, ...]:
    """The first tolerance that holds is used, yet their order is no part of a fingerprint."""
    before, after = ([_tolerance(each) for each in rule.tolerances] for rule in (old, new))
    first, second = ([part.body for part in parts] for parts in (before, after))
    if first == second or set(first) != set(second):
        return ()
    was, now = (", then ".join(part.text for part in parts) for parts in (before, after))
    return (Edit("tolerance", "changed", was, now),)


def document_edits(
    old: tree.Document, new: tree.Document, rules: Iterable[tree.Definition]
) -> list[Edit]:
    """The edits of two documents that the edits of these rules do not show."""
    shown = {name for rule in rules for name in inputs_read(rule) | names_read(rule)}
    return _compare(_document_parts(old, shown), _document_parts(new, shown))


def _compare(old: Iterable[_Part], new: Iterable[_Part], within: str | None = None) -> list[Edit]:
    """The parts that differ. Two that share a name, or else a body, are one change."""
    left, right = dict(enumerate(old)), dict(enumerate(new))
    changed: list[tuple[int, Edit]] = []
    for likeness in ("meaning", "name", "body"):
        waiting: dict[Hashable, list[int]] = {}
        for index, part in reversed(left.items()):
            waiting.setdefault(part.key(likeness), []).append(index)
        for index, part in list(right.items()):
            key = part.key(likeness)
            if key is not None and waiting.get(key):
                before = left.pop(waiting[key].pop())
                del right[index]
                if likeness != "meaning":
                    edit = Edit(part.kind, "changed", before.text, part.text, within)
                    changed.append((index, edit))
    # A remark that comes or goes does so with its part, which is listed already.
    left, right = ({n: p for n, p in side.items() if p.kind != "remark"} for side in (left, right))
    changed += [(n, Edit(p.kind, "removed", p.text, None, within)) for n, p in left.items()]
    changed += [(n, Edit(p.kind, "added", None, p.text, within)) for n, p in right.items()]
    return [edit for _, edit in sorted(changed, key=lambda placed: placed[0])]


def _rule_parts(rule: tree.Definition, earlier: tree.Definition | None = None) -> Iterator[_Part]:
    """A rule's parts. Its nested tables are numbered as in the `earlier` edition."""
    yield _Part("kind", None, rule.kind, rule.kind)
    yield _Part("unit", None, unit_key(rule.unit), rule.unit)
    inputs, names, document = inputs_read(rule), names_read(rule), rule.document
    yield from (_input(declared) for name, declared in document.inputs.items() if name in inputs)
    yield from (_constant(value) for name, value in document.constants.items() if name in names)
    for kind, conditions in (("scope", rule.applies), ("requirement", rule.requires)):
        for when in (condition.when for condition in conditions):
            yield _Part(kind, frozenset(when.names), when.node, when.text)
    for value in rule.where.values():
        namesake = earlier.where.get(value.name) if earlier else None
        yield from _body(value.body, value.name, namesake.body if namesake else None)
    yield from _body(rule.body, "", earlier.body if earlier else None)
    for note in rule.adjustments:
        text = f"{note.ref}: {outline.adjustment_text(note)}{_when(note.when)}"
        body = note.subtract, note.amount.node, _node(note.when)
        yield _Part("adjustment", note.ref, body, text, True)
    yield from map(_tolerance, rule.tolerances)
    for other in rule.checked_with:
        yield _Part("companion", other.rule, _node(other.when), other.rule + _when(other.when))
    if how := rule.measurement:
        yield _Part("measurement", None, how.settings, how.text)
        yield _remark("the measurement", "the measurement", how.ref, how.about)
    yield from map(_example, rule.examples)
    yield from map(_departure, rule.departures)
    yield from _wording(rule, "title", "about", "ref")
    if rule.axis:
        yield _Part("axis", None, rule.axis, rule.axis)
    for condition in (*rule.applies, *rule.requires):
        yield _remark(condition.when.node, condition.when.text, condition.ref, condition.message)
    for name, value in rule.where.items():
        # The unit of a reference converts it, and is part of its body.
        stated = "" if isinstance(value.body, tree.Reference) else value.unit
        yield _remark(name, name, value.ref, stated and f"in {stated}")


def _document_parts(document: tree.Document, shown: set[str]) -> Iterator[_Part]:
    """A document's own parts, without the inputs and constants that are `shown` elsewhere."""
    inputs, constants = document.inputs, document.constants
    yield from (_input(declared) for name, declared in inputs.items() if name not in shown)
    yield from (_constant(value) for name, value in constants.items() if name not in shown)
    named: dict[str, tree.Input | tree.Constant] = {**inputs, **constants}
    yield from (_remark(name, name, item.ref, item.about) for name, item in named.items())
    yield from map(_departure, document.departures)
    for clause in document.not_encoded:
        text = f"{clause.ref} is not encoded: {clause.reason}"
        yield _Part("wording", clause.ref, _words(clause.reason), text)
    yield from _wording(document, "title", "publisher", "year", "service", "about")
    if document.pages:
        yield _Part("pages", None, document.pages, "{}-{}".format(*document.pages))
    if document.caution:
        yield _Part("caution", None, _words(document.caution), document.caution)
    for caution in document.cautions:
        text = f"{caution.message}{_when(caution.when)}"
        yield _Part("caution", caution.when.node, caution.message, text, True)
    for name, declared in inputs.items():
        if declared.usual:
            usual = declared.usual, unit_key(declared.unit)
            yield _Part("usual range", name, usual, f"{name}: {outline.usual_text(declared)}")
        if declared.is_defined:
            yield _Part("definition", name, None, f"{name} = {declared.defaults[0].text}")


def _input(declared: tree.Input) -> _Part:
    default = outline.as_text(outline.default_words(declared))
    text = f"{declared.name}: {allowed(declared)}" + (default and f"; default {default}")
    return _Part("input", declared.name, (domain(declared), *map(_node, declared.defaults)), text)


def _body(body: tree.Body | tree.Reference, owner: str, earlier: object) -> Iterator[_Part]:
    """The parts of the value named `owner`, or of the rule's own body if that is empty."""
    kind, lead = ("value", f"{owner}: ") if owner else ("formula", "")
    text = lead + outline.body_text(body)
    match body:
        case tree.Formula():
            yield _Part(kind, owner, body.node, text)
        case tree.Reference(target, overrides):
            # A rule of the same file is the same rule when the document's id changes.
            key = target.name if target.document.file == body.place.file else target.id
            given = frozenset((name, formula.node) for name, formula in overrides.items())
            text += body.unit and f", in {body.unit}"
            yield _Part(kind, owner, (key, given, body.unit and unit_key(body.unit)), text)
        case tree.Table(over, points, interpolate, towards):
            yield _Part(kind, owner, ("table", over.node, interpolate, towards), text)
            step_ends = {b for a, b in pairwise(body.ascending) if a.x == b.x}
            for point in points:
                name, y = (owner, point.x, point in step_ends), _node(point.formula) or point.y
                yield _Part("point", name, y, f"{lead}{point.x_text}: {point.y_text}")
        case tree.Segments():
            yield from _rows(body, (owner,), lead, earlier)
        case _:
            assert_never(body)


def _rows(
    segments: tree.Segments, path: tuple[Hashable, ...], lead: str, earlier: object
) -> Iterator[_Part]:
    before = _tables(earlier)
    numbers = _table_numbers(_tables(segments), before)
    for row in segments.rows:
        name, label = (path, _node(row.condition)), lead + row.label
        reason = row.body.reason if isinstance(row.body, tree.Unspecified) else ""
        yield _remark(name, label, row.ref, reason)
        match row.body:
            case tree.Segments():
                # By number, so that moving the bound between two tables leaves their rows alone.
                inner = (*path, number := numbers[row.body])
                yield _Part("row", name, inner, f"{label}: table {number}", True)
                label += " and " if row.condition else ", "
                yield from _rows(row.body, inner, label, before.get(number))
            case tree.Formula(text, node):
                yield _Part("row", name, (path, node), f"{label}: {text}", True)
            case tree.Unspecified():
                yield _Part("row", name, (path, None), f"{label}: not specified", True)
            case _:
                assert_never(row.body)
    if segments.first_match:
        yield _Part("match", path, None, f"{lead}the first row that holds wins")


def _tables(body: object) -> dict[int, tree.Segments]:
    """The tables of rows directly within a body, by their position from 1."""
    rows = body.rows if isinstance(body, tree.Segments) else ()
    return dict(enumerate((row.body for row in rows if isinstance(row.body, tree.Segments)), 1))


def _table_numbers(
    new: dict[int, tree.Segments], old: dict[int, tree.Segments]
) -> dict[tree.Segments, int]:
    """A number for each new table, such that one put in or taken out renumbers no other.

    It is that of an old table with the same rows, else of the first one left, else a new number.
    """
    left = {number: _content(table) for number, table in old.items()}
    numbers: dict[tree.Segments, int] = {}
    for in_place in (True, False):
        for position, table in new.items():
            content = _content(table)
            for number in [position] if in_place else list(left):
                if table not in numbers and left.get(number) == content:
                    numbers[table] = number
                    del left[number]
    free = chain(left, count(len(old) + 1))
    return {table: numbers.get(table) or next(free) for table in new.values()}


def _content(body: tree.Formula | tree.Unspecified | tree.Segments) -> Hashable:
    if isinstance(body, tree.Segments):
        return tuple((_node(row.condition), _content(row.body)) for row in body.rows)
    return body.node if isinstance(body, tree.Formula) else None


def _tolerance(tolerance: tree.Tolerance) -> _Part:
    text = f"{tolerance.ref}: {outline.tolerance_text(tolerance)}{_when(tolerance.when)}"
    kind = tolerance.kind, tolerance.each_side, tolerance.excludes_spillover
    return _Part("tolerance", tolerance.ref, (*kind, *map(_node, tolerance.formulas)), text, True)


def _constant(constant: tree.Constant) -> _Part:
    text = f"{constant.name} = {constant.text} {constant.unit}".strip()
    return _Part("constant", constant.name, (constant.value, unit_key(constant.unit)), text)


def _example(example: tree.Example) -> _Part:
    expect = "not specified" if example.expect is None else example.text
    text = f"{inputs_text(example.given)} gives {example.of and example.of + ' = '}{expect}"
    name = frozenset(example.given.items()), example.of
    return _Part("example", name, (example.expect, example.tolerance), text.strip())


def _departure(departure: tree.Departure) -> _Part:
    text = f"printed {departure.printed}; encoded {departure.encoded}; {departure.reason}"
    return _Part("departure", _words(departure.printed), _words(text), text)


def _wording(item: object, *keys: str) -> Iterator[_Part]:
    for key in keys:
        if text := show_value(getattr(item, key) or ""):
            yield _Part("wording", key, _words(text), f"{key}: {text}")


def _remark(owner: Hashable, label: str, *texts: str) -> _Part:
    """The clause and the words beside a part."""
    text = "; ".join(map(_words, filter(None, texts))) or "none"
    return _Part("remark", owner, text, f"{label}: {text}")


def _words(text: str) -> str:
    return " ".join(text.split())


def _node(formula: tree.Formula | None) -> Hashable:
    return formula.node if formula else None


def _when(formula: tree.Formula | None) -> str:
    return f" when {formula.text}" if formula else ""
