"""A whole draft: which entries become rules, and what is said of all that was left."""

import re
from dataclasses import dataclass

from maskengine.audit.draft.entries import Entry, Reading
from maskengine.audit.draft.inputs import SPEED_OF_LIGHT, STANDARD, Inputs
from maskengine.audit.draft.layout import MARK, Doubt, Item, comment, lines_of, quoted
from maskengine.audit.draft.rules import RuleWriter, is_gain, rule_names
from maskengine.engine.library import loads
from maskengine.errors import InputError, RuleFileError, quote
from maskengine.expression.tree import names
from maskengine.rulefile.document import is_id
from maskengine.rulefile.starter import SCHEMA_COMMENT
from maskengine.sources import Source, Statement

MAX_RULES = 200

_OPENING_LINES = 30
_SHEET_NAME = re.compile(r"^(?:Name:?\s+|(?=.*\nName$))([A-Z][A-Z_]+\d[A-Z\d_]*)\b", re.MULTILINE)
_RECOMMENDATION = re.compile(
    r"^.{0,30}(?:ITU|UIT|МСЭ)-R\s+([A-Z]{1,3}\.\d+(?:-\d+)?)", re.MULTILINE
)
_PREFACE = (
    "A draft of {name}. Check every line against the page. Settle each doubt that is marked, "
    "and delete its comment: an audit fails while one is left."
)


@dataclass(frozen=True)
class DraftFile:
    """The text of a drafted rule file, with the ids of its rules and the number of its doubts."""

    text: str
    document: str
    rules: tuple[str, ...]
    doubts: int


def printed_id(source: Source) -> str | None:
    """The id that a text gives itself at its top or in its running header."""
    opening = "\n".join([line.text for line in source.lines if line.text][:_OPENING_LINES])
    if found := _SHEET_NAME.search(opening):
        return found[1]
    editions = _RECOMMENDATION.findall(opening)
    # A first edition is printed with no number.
    return next((name if "-" in name else f"{name}-0" for name in editions), None)


def draft(source: Source, document_id: str) -> DraftFile:
    """A rule file that loads, from the formulas of a source."""
    if not is_id(document_id):
        hint = "use letters, digits and . _ -"
        raise InputError(f"{quote(document_id)} cannot be an id", hint=hint)
    reading = Reading(source)
    entries = _results(reading)
    if len(entries) > MAX_RULES:
        problem = f"{source.path}: it has more than the limit of {MAX_RULES} tables and formulas"
        raise InputError(problem, hint="draft fewer pages at a time")
    if entries and not (found := _written(reading, entries, document_id)):
        # One rule that does not load must not cost the others. Its lines are listed as left out.
        entries = [entry for entry in entries if _written(reading, [entry], document_id)]
        found = _written(reading, entries, document_id)
    if not entries or not found:
        has_text = any(line.text for line in source.lines)
        hint = "check the pages, or start from `maskengine new`"
        raise InputError(
            f"{source.path}: no formula or table of ranges could be read in it",
            hint=hint if has_text else "if it is a scan, run it through OCR first",
        )
    return found


def _results(reading: Reading) -> list[Entry]:
    """The entries that stand for themselves, and do not only serve another."""
    read = {name for entry in reading.entries for name in entry.reads if name != entry.name}
    return [
        entry
        for entry in reading.entries
        if any(row.formula for row in entry.statements) and not entry.is_number
        if not entry.in_sentence
        or len(entry.statements) > 1
        or entry.first.condition
        and is_gain(entry)
        if is_gain(entry) or (entry.name not in read and entry.name not in STANDARD)
        if len(entry.caps) < len(entry.statements)
    ]


def _axis(entries: list[Entry]) -> str:
    """The symbol of the angle off the axis, in a text that does not call it φ."""
    if any("phi" in entry.reads for entry in entries):
        return "phi"
    rows = [
        row for entry in entries if is_gain(entry) or not entry.name for row in entry.statements
    ]
    is_angle = any(is_gain(entry) for entry in entries) or any(row.unit == "dBi" for row in rows)
    tested = [name for row in rows if row.condition for name in names(row.condition)]
    return next((name for name in tested if name in ("theta", "psi") and is_angle), "phi")


def _written(reading: Reading, entries: list[Entry], document_id: str) -> DraftFile | None:
    source = reading.source
    inputs = Inputs(reading, _axis(entries))
    rule_ids = rule_names(entries, reading)
    # Twice, so that no value takes the name of an input that a later rule turns out to need.
    for _ in range(2):
        shown: set[Statement] = set()
        writers = [RuleWriter(entry, inputs, rule_ids, shown) for entry in entries]
        rules = [writer.item() for writer in writers]
        declared = inputs.items()
    about = [Item("id", quoted(document_id))]
    if source.pages and source.pages != (1, source.page_count):
        about.append(Item("pages", "-".join(map(str, dict.fromkeys(source.pages)))))
    blocks = [
        [
            SCHEMA_COMMENT,
            *comment(_PREFACE.format(name=source.path.name)),
            *lines_of([Item("format", "1"), Item("document", items=about)]),
        ]
    ]
    if any(item.key == "wavelength" for item in declared):
        blocks.append(lines_of([Item("constants", items=[Item(inputs.light, SPEED_OF_LIGHT)])]))
    if declared:
        blocks.append(lines_of([Item("inputs", items=declared, aligned=True)]))
    blocks += [["rules:"] * (rule is rules[0]) + lines_of([rule], "  ") for rule in rules]
    used = inputs.used.union(*(writer.used for writer in writers))
    blocks += _left_out(reading, used)
    text = "\n\n".join("\n".join(block) for block in blocks if block) + "\n"
    try:
        loads(text)
    except RuleFileError:
        return None
    ids = tuple(f"{document_id}/{name}" for name in rule_ids.values())
    return DraftFile(text, document_id, ids, text.count(f"{MARK} ("))


def _left_out(reading: Reading, used: set[Statement]) -> list[list[str]]:
    """All the mathematics and Notes that went into no rule. Worked figures raise no doubt."""
    same = {(one.name, one.formula, one.condition) for one in used}
    drafted = {reading.clause_of(statement) for statement in used}
    doubts, figures = [], []
    for one in reading.source.statements:
        clause = reading.clause_of(one)
        if clause.note and clause not in drafted:
            drafted.add(clause)
            text = f"{reading.ref(one)} is not drafted; encode it, or list it under not_encoded"
            doubts.append(Doubt(one.place, text))
        if one.kind == "prose" or one in used:
            continue
        is_figure = one.kind == "definition" and one.formula and not names(one.formula)
        if one in reading.examples or (is_figure and not one.doubts):
            figures.append(f"{one.text} ({one.place.label})")
        elif one.kind == "unreadable":
            doubts.append(Doubt(one.place, f'not read, as {one.doubts[0]}: "{one.text}"'))
        elif (one.name, one.formula, one.condition) not in same:
            doubts.append(Doubt(one.place, f'read, but used in no rule: "{one.text}"'))
    doubts += [
        Doubt(one.place, f'add this error to requires, if it applies: "{one.text}"')
        for one in reading.refusals
        if one not in used
    ]
    listed = "; ".join(dict.fromkeys(figures))
    return [
        lines_of([Item(doubts=doubts)]),
        comment(f"Figures that no rule uses, which may serve as examples: {listed}") * bool(listed),
    ]
