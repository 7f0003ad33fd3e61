"""The one layout of a rule, which text, pages, notebooks, exports and JSON all write out.

Only `_lay_out` tells one kind of body from another, so a new kind needs one case there.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, assert_never

from maskengine.expression.tree import Name, is_condition
from maskengine.rulefile import tree
from maskengine.rulefile.input_domain import allowed, with_unit
from maskengine.rulefile.listing import ListedRule, listed_rule
from maskengine.rulefile.source import Place
from maskengine.rulefile.usage import inputs_read
from maskengine.text.layout import json_ready
from maskengine.text.numbers import show_value

# Plain words, among the formulas, names and rules that a writer may set in a style of their own.
Fragment = str | tree.Formula | Name | tree.Definition
Phrase = tuple[Fragment, ...]

_MEASUREMENT_KEYS = ("ref", "resolution_hz", "or_wider", "detectors", "reference", "about")


@dataclass(frozen=True)
class OutlineLine:
    """One line of a rule's layout: a row, a table point, a named value or a Note.

    `value` holds `when` a condition does; for a table point they are its y and its x. A row with no
    `value` has rows of its own below it, at a greater `depth`. `ref` is the clause, `places` are
    where the line's figures stand in the file, and `message` is the author's word to the user.
    """

    value: Phrase
    when: Phrase = ()
    ref: str = ""
    places: tuple[Place, ...] = ()
    depth: int = 0
    message: str = ""
    is_point: bool = False


@dataclass(frozen=True)
class Section:
    """Lines under a heading. Those that go `by_clause` are Notes, which a reader finds by `ref`."""

    heading: str
    lines: tuple[OutlineLine, ...]
    by_clause: bool = False


def outline(rule: tree.Definition) -> tuple[Section, ...]:
    """The sections of a rule that hold anything, in the order in which they are shown."""
    body = _lay_out(rule.body)
    head = [OutlineLine(body.words, places=body.places)] if body.words else []
    notes: dict[str, Iterable[OutlineLine]] = {
        "Adjustments, in order": map(_adjustment_line, rule.adjustments),
        "Applies when": map(_condition_line, rule.applies),
        "Requires": map(_condition_line, rule.requires),
        "Measured with": _measurement_lines(rule),
        "Tolerances in a compliance check": map(_tolerance_line, rule.tolerances),
        "Checked together with": (
            OutlineLine((other.rule,), _optional(other.when), other.ref)
            for other in rule.checked_with
        ),
    }
    sections = (
        Section(f"Value in {rule.unit}", (*head, *body.lines)),
        Section("Where", tuple(line for value in rule.where.values() for line in _named(value))),
        *(Section(heading, tuple(lines), by_clause=True) for heading, lines in notes.items()),
        Section("Gives a caution when", tuple(map(_condition_line, _cautions(rule))), True),
    )
    return tuple(section for section in sections if section.lines)


def _cautions(rule: tree.Definition) -> list[tree.Condition]:
    """The entries of the document's `cautions` that are about an input of the rule."""
    read = inputs_read(rule)
    return [caution for caution in rule.document.cautions if read & {*caution.when.names}]


def outline_with_constants(rule: tree.Definition) -> tuple[Section, ...]:
    return *outline(rule), constants_section(rule.document)


def constants_section(document: tree.Document) -> Section:
    """The constants that a document's rules share. It may have no lines."""
    lines = (
        OutlineLine((Name(c.name), f" = {c.text} {c.unit}".rstrip()), (), c.ref, (c.place,))
        for c in document.constants.values()
    )
    return Section("Constants", tuple(lines))


def defaults_section(document: tree.Document) -> Section:
    """Each default of a document's inputs. It may have no lines."""
    lines = (
        OutlineLine(
            (Name(declared.name), " = ", default, *tail), (), declared.ref, (default.place,)
        )
        for declared in document.inputs.values()
        for index, default in enumerate(declared.defaults)
        for tail in [(", by definition",) if declared.is_defined and not index else ()]
    )
    return Section("Defaults", tuple(lines))


@dataclass(frozen=True)
class _Layout:
    """A body in each of its forms: as plain `data`, in `words`, and as `lines` below the words."""

    data: dict[str, Any]
    words: Phrase = ()
    places: tuple[Place, ...] = ()
    lines: Sequence[OutlineLine] = ()


def _lay_out(body: tree.Body | tree.Reference | tree.Unspecified, depth: int = 0) -> _Layout:
    match body:
        case tree.Formula(text):
            return _Layout({"formula": text}, (body,), (body.place,))
        case tree.Unspecified(reason):
            return _Layout({"unspecified": reason}, (f"not specified: {reason}",))
        case tree.Reference(target, overrides):
            words: list[Fragment] = [target]
            for index, (name, formula) in enumerate(overrides.items()):
                words += [", " if index else " with ", Name(name), " = ", formula]
            given = {name: formula.text for name, formula in overrides.items()}
            places = _places(*overrides.values())
            return _Layout({"rule": target.id, "with": given}, tuple(words), places)
        case tree.Table():
            return _table_layout(body, depth)
        case tree.Segments(rows, first_match):
            segments, lines = [], [*_column_heads(body, depth)]
            for row in rows:
                inner = _lay_out(row.body, depth + 1)
                if isinstance(row.body, tree.Segments) and row.body.are_cells:
                    inner = _in_one_line(row.body, inner.data)
                when, places = (row.condition or row.label,), (row.place, *inner.places)
                lines += [OutlineLine(inner.words, when, row.ref, places, depth), *inner.lines]
                segments.append({"when": row.label, **inner.data, "ref": row.ref})
            if first_match:
                lines.append(OutlineLine(("(the first row that holds wins)",), depth=depth))
            data = {"segments": segments, "match": "first" if first_match else None}
            return _Layout(data, lines=lines)
        case _:
            assert_never(body)


def _column_heads(segments: tree.Segments, depth: int) -> Iterator[OutlineLine]:
    for row in segments.rows:
        if isinstance(row.body, tree.Segments) and row.body.are_cells:
            heads = _between_bars(cell.condition or cell.label for cell in row.body.rows)
            yield OutlineLine(heads, ("columns",), depth=depth)
            return


def _in_one_line(cells: tree.Segments, data: dict[str, Any]) -> _Layout:
    words = (cell.body if isinstance(cell.body, tree.Formula) else "n/a" for cell in cells.rows)
    return _Layout(data, _between_bars(words), tuple(cell.place for cell in cells.rows))


def _between_bars(fragments: Iterable[Fragment]) -> Phrase:
    return tuple(part for fragment in fragments for part in (" | ", fragment))[1:]


def _table_layout(table: tree.Table, depth: int) -> _Layout:
    over, points = table.over, table.points
    data = {
        "over": over.text,
        "interpolate": table.interpolate,
        "towards": table.towards,
        "points": [[point.x, point.y_text if point.formula else point.y] for point in points],
    }
    words: Phrase = ("a table, linear in ", over)
    if table.interpolate == "step":
        words = ("a table, level from each ", over, " up to the next")
    elif table.interpolate == "log":
        start = "" if table.towards is None else f"{show_value(table.towards)} - "
        words = (f"a table, linear in log10({start}", over, ")")
    if len({point.x for point in points}) < len(points):
        words += ("; at a vertical step the lower value holds",)
    lines = [
        OutlineLine(
            (point.formula or point.y_text,), (point.x_text,), "", (point.place,), depth, "", True
        )
        for point in points
    ]
    return _Layout({"table": data}, words, lines=lines)


def _named(value: tree.Value) -> Iterator[OutlineLine]:
    body = _lay_out(value.body, depth=1)
    # An equals sign before `5 <= x` would read as part of the comparison.
    is_test = isinstance(value.body, tree.Formula) and is_condition(value.body.node)
    words: Phrase = (Name(value.name), " means " if is_test else " = ", *body.words)
    if value.unit not in ("", "1"):
        words += (f"{', ' if body.words else ''}in {value.unit}",)
    yield OutlineLine(words, (), value.ref, (value.place, *body.places))
    yield from body.lines


def _adjustment_line(adjustment: tree.Adjustment) -> OutlineLine:
    words = ("subtract " if adjustment.subtract else "add ", adjustment.amount)
    places = _places(adjustment.amount, adjustment.when)
    return OutlineLine(words, _optional(adjustment.when), adjustment.ref, places)


def _condition_line(condition: tree.Condition) -> OutlineLine:
    when = condition.when
    return OutlineLine((when,), (), condition.ref, (when.place,), message=condition.message)


def _measurement_lines(rule: tree.Definition) -> Iterator[OutlineLine]:
    if how := rule.measurement:
        yield from (OutlineLine((words,), (), how.ref) for words in (how.text, how.about) if words)


def _tolerance_line(tolerance: tree.Tolerance) -> OutlineLine:
    words = (
        tolerance.share,
        " % of the side-lobe peaks" if tolerance.kind == "peaks" else " % of the angles",
        " outside spillover" if tolerance.excludes_spillover else "",
        *_optional(tolerance.start, " from "),
        *_optional(tolerance.end, " to "),
        " on each side may exceed" if tolerance.each_side else " may exceed",
        *_optional(tolerance.excess, " by ", " dB"),
        *_optional(tolerance.spillover, "; spillover by ", " dB"),
    )
    return OutlineLine(words, _optional(tolerance.when), tolerance.ref, (tolerance.place,))


def _optional(formula: tree.Formula | None, before: str = "", after: str = "") -> Phrase:
    return tuple(filter(None, (before, formula, after))) if formula else ()


def _places(*formulas: tree.Formula | None) -> tuple[Place, ...]:
    return tuple(formula.place for formula in formulas if formula)


def default_words(declared: tree.Input) -> Phrase:
    """An input's defaults, in the order in which they are tried."""
    words = [fragment for default in declared.defaults for fragment in (", or else ", default)]
    return tuple(words[1:])


def as_text(phrase: Phrase) -> str:
    """A phrase as plain text, with each formula as the author wrote it."""
    return "".join(map(_fragment_text, phrase))


def _fragment_text(fragment: Fragment) -> str:
    match fragment:
        case str():
            return fragment
        case tree.Formula(text) | Name(text) | tree.Definition(id=text):
            return text
        case _:
            assert_never(fragment)


def default_text(declared: tree.Input) -> str:
    """Such as `default 90` or `defined as c / f`. It is empty for an input that has neither."""
    lead = "defined as" if declared.is_defined else "default"
    return f"{lead} {as_text(default_words(declared))}" if declared.defaults else ""


def usual_text(declared: tree.Input) -> str:
    """Such as `usually 0.1 to 100 GHz`. It is empty for an input with no usual range."""
    ends = " to ".join(map(show_value, declared.usual or ()))
    return ends and with_unit(f"usually {ends}", declared)


def range_text(declared: tree.Input) -> str:
    """What an input may be, and what it usually is."""
    return "; ".join(filter(None, (allowed(declared), usual_text(declared))))


def body_text(body: tree.Body | tree.Reference | tree.Unspecified) -> str:
    """A body in one line. It is empty for segments, whose rows speak for themselves."""
    return as_text(_lay_out(body).words)


def adjustment_text(adjustment: tree.Adjustment) -> str:
    """What an adjustment does, such as `add 3`, without its clause and its condition."""
    return as_text(_adjustment_line(adjustment).value)


def tolerance_text(tolerance: tree.Tolerance) -> str:
    """What a tolerance allows, without its clause and its condition."""
    return as_text(_tolerance_line(tolerance).value)


def rule_summary(rule: ListedRule, file: str) -> dict[str, Any]:
    """What `list` says of a rule, as plain data."""
    names = _fields(rule, "id", "title", "ref", "kind", "unit")
    return {**names, "file": file, "cautions": rule.cautions}


def rule_data(rule: tree.Definition, inputs: Mapping[str, tree.Input]) -> dict[str, Any]:
    """A rule with these inputs, as plain data. Formulas are text, under a rule file's keys."""
    document = rule.document
    return {
        **rule_summary(listed_rule(rule), document.file),
        "about": rule.about,
        "axis": rule.axis or None,
        "measurement": rule.measurement and _fields(rule.measurement, *_MEASUREMENT_KEYS),
        "document": {
            **_fields(document, "id", "title", "publisher", "year", "service", "about", "pages"),
            "cautions": [_fields(caution, "when", "message") for caution in document.cautions],
        },
        "constants": {
            name: _fields(constant, "value", "unit", "ref")
            for name, constant in document.constants.items()
        },
        "inputs": {name: _input_data(declared) for name, declared in inputs.items()},
        "applies": [_fields(condition, "when", "ref") for condition in rule.applies],
        "requires": [_fields(condition, "when", "ref", "message") for condition in rule.requires],
        "where": {
            name: {**_lay_out(value.body).data, "ref": value.ref, "unit": value.unit}
            for name, value in rule.where.items()
        },
        **_lay_out(rule.body).data,
        "adjustments": [
            _fields(note, "ref", "when", **{"subtract" if note.subtract else "add": "amount"})
            for note in rule.adjustments
        ],
        "tolerances": list(map(_tolerance_data, rule.tolerances)),
        "checked_with": [_fields(other, "rule", "when", "ref") for other in rule.checked_with],
        "departures": [
            _fields(departure, "printed", "encoded", "reason")
            for departure in (*rule.departures, *document.departures)
        ],
        "not_encoded": [_fields(clause, "ref", "reason") for clause in document.not_encoded],
    }


def _fields(item: object, *names: str, **renamed: str) -> dict[str, Any]:
    """Attributes as plain data, under their own names or, as in `to="end"`, under other keys."""
    keys = {name: name for name in names} | renamed
    values = {key: getattr(item, name) for key, name in keys.items()}
    return {k: x.text if isinstance(x, tree.Formula) else json_ready(x) for k, x in values.items()}


def _input_data(declared: tree.Input) -> dict[str, Any]:
    keys = ("type", "unit", "min", "max", "above", "below", "fold", "about", "ref")
    defaults = [default.text for default in declared.defaults]
    return {
        **_fields(declared, *keys, "usual"),
        "choices": list(declared.choices or declared.numeric_choices),
        "default": defaults,
        "definition": defaults[0] if declared.is_defined else None,
        "allowed": allowed(declared),
    }


def _tolerance_data(tolerance: tree.Tolerance) -> dict[str, Any]:
    share = "peak_share" if tolerance.kind == "peaks" else "angle_share"
    keys = ("ref", "when", "excess", "spillover", "excludes_spillover")
    return {
        **_fields(tolerance, *keys, **{share: "share", "from": "start", "to": "end"}),
        "sides": "each" if tolerance.each_side else "together",
        "text": tolerance_text(tolerance),
    }
