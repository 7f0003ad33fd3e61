"""One entry of a text as a rule, with the values that it reads."""

import re
from collections.abc import Sequence
from itertools import groupby, pairwise

from maskengine.audit.draft.entries import Entry, Reading, is_cap
from maskengine.audit.draft.formulas import RATIO, is_angle, renamed, with_radians, with_ratio
from maskengine.audit.draft.inputs import STANDARD, Inputs, free_name
from maskengine.audit.draft.layout import Doubt, Item, inline, quoted
from maskengine.audit.source.naming import spelling
from maskengine.engine.library import load
from maskengine.expression.printer import to_text
from maskengine.expression.tree import Boolean, Comparison, Name, Node, Operation, names
from maskengine.sources import Statement
from maskengine.sources.notation import readable
from maskengine.sources.tokens import tokenize
from maskengine.units import find_unit

MAX_VALUE_DEPTH = 20

_GAIN = re.compile(r"G(?:_(?:x|X|c|co|cross|cx|xp|eff))?")
_CROSS_POLAR = ("G_x", "G_X", "G_cross", "G_cx", "G_xp")
_NOT_READ = "{unspecified: This row has not been entered}"
_QUOTE, _LONGEST_SYMBOL = 240, 8


def is_gain(entry: Entry) -> bool:
    return bool(_GAIN.fullmatch(entry.name))


def _topic(entry: Entry) -> str:
    return "cross-polar" if entry.name in _CROSS_POLAR else entry.topic


def rule_names(entries: list[Entry], reading: Reading) -> dict[Entry, str]:
    """A rule is named for its polarization, or else for its clause or its symbol."""
    found: dict[Entry, str] = {}
    for entry in entries:
        clause = reading.ref(entry.first) if str(entry.clause) else ""
        if is_gain(entry) or not entry.name:
            kind = "pattern" if entry.name else "limit"
            name = _topic(entry) or (clause if len(entries) > 1 else "") or kind
        else:
            name = entry.name
        name = re.sub(r"[^a-z0-9.]+", "-", name.lower()).strip("-.")[:80] or "rule"
        found[entry] = free_name(name, set(found.values()), "-")
    return found


class RuleWriter:
    """Writes one rule. `used` gathers the statements that went into it.

    `shown` has the clauses whose words the rules above have shown."""

    def __init__(
        self, entry: Entry, inputs: Inputs, rules: dict[Entry, str], shown: set[Statement]
    ) -> None:
        self.entry, self.inputs, self.rules, self.shown = entry, inputs, rules, shown
        self.reading = inputs.reading
        self.values: dict[Entry, Item] = {}
        self.open: list[Entry] = [entry]
        self.used: set[Statement] = set()

    def item(self) -> Item:
        entry, first = self.entry, self.entry.first
        ref = self.reading.ref(first)
        shared = self.shared_headings(entry)
        applies = [self.scope(heading) for heading in shared]
        body = self.capped(len(shared)) if entry.caps else self.body(entry, len(shared))
        requires = list(filter(None, map(self.requirement, self.reading.refusals)))
        unit = self.unit()
        parts = [Item("ref", quoted(ref)), self.kind(unit.value), unit]
        if topic := _topic(entry):
            parts.insert(0, Item("title", f"{topic.capitalize()} pattern"))
        parts += [Item("applies", items=applies)] if applies else []
        parts += [Item("requires", items=requires)] if requires else []
        values = sorted(self.values.items(), key=lambda value: value[0].first.lines[0])
        parts += [Item("where", items=[item for _, item in values], aligned=True)] if values else []
        return Item(self.rules[entry], items=parts + body, doubts=self.scope_doubts())

    def scope(self, heading: Statement) -> Item:
        doubts = self.heading_doubts(heading)
        when = self.text(heading.condition or Boolean(True), heading, doubts)
        return Item("-", inline(when=when, ref=quoted(self.reading.ref(heading))), doubts=doubts)

    def requirement(self, refusal: Statement) -> Item | None:
        """A message of error counts for a rule that reads all of its symbols."""
        assert refusal.condition
        known = {spelling(entry.name): item.key for entry, item in self.values.items()}
        read = {name for entry in (self.entry, *self.values) for name in entry.reads}
        known |= {
            spelling(symbol): self.inputs.name_of(symbol)
            for symbol in self.inputs.first_use
            if symbol in read or (symbol == RATIO and {"D", "lambda"} <= read)
        }
        if not all(spelling(symbol) in known for symbol in names(refusal.condition)):
            return None
        self.used.add(refusal)
        when = to_text(renamed(refusal.condition, lambda symbol: known[spelling(symbol)]))
        ref, message = self.reading.ref(refusal), refusal.text.replace(" ()", "").rstrip(".")
        return Item("-", inline(when=when, ref=quoted(ref), message=quoted(message)))

    def shared_headings(self, entry: Entry) -> list[Statement]:
        """The headings that govern every row, and so say where the whole applies."""
        rows = [row for row in entry.statements if not is_cap(row)] or entry.statements
        levels = zip(*(row.headings for row in rows), strict=False)
        return [level[0] for level in levels if len(set(level)) == 1]

    def heading_doubts(self, heading: Statement) -> list[Doubt]:
        self.used.add(heading)
        texts = [*heading.doubts]
        if self.reading.is_sentence(heading):
            texts.append(f"{heading.text} stands in a sentence, and was taken to govern the rows")
        return [Doubt(heading.place, text) for text in texts]

    def scope_doubts(self) -> list[Doubt]:
        """The words that open a clause often give its band or its size of antenna."""
        clause, first = self.entry.clause, self.entry.first
        said: dict[object, list[Statement]] = {}
        for statement in self.reading.source.statements:
            if statement is first:
                break
            here = self.reading.clause_of(statement)
            same_part = (here.annex, here.appendix) == (clause.annex, clause.appendix)
            leads = here.path and not here.note and clause.path[: len(here.path)] == here.path
            governs = here == clause or (same_part and leads and not clause.note)
            if governs and str(here) and self.is_wording(statement):
                said.setdefault(here, []).append(statement)
        doubts = []
        for lines in said.values():
            if lines[0] in self.shown:
                text = f"add any scope in {self.reading.ref(lines[0])}, quoted above"
                doubts.append(Doubt(lines[0].place, text))
                continue
            self.shown.add(lines[0])
            indexes = dict.fromkeys(index for line in lines for index in line.lines)
            words = " ".join(readable(self.reading.source.lines[at].text) for at in indexes)
            words = words if len(words) <= _QUOTE else f"{words[:_QUOTE]}..."
            doubts.append(
                Doubt(lines[0].place, f'add any scope in these words to applies: "{words}"')
            )
        return doubts

    def is_wording(self, statement: Statement) -> bool:
        if statement.kind in ("range", "heading"):
            return self.reading.is_sentence(statement)
        return statement.kind == "prose" and bool(re.search(r"[^\W\d_]{2}", statement.text))

    def kind(self, unit: str) -> Item:
        if is_gain(self.entry) and unit in ("dBi", "dBd", "dB"):
            return Item("kind", "pattern")
        if self.entry.name and not re.search("dB.*[WmV]", unit):
            return Item("kind", "quantity")
        doubt = Doubt(self.entry.first.place, "this was taken for a limit, not a reference pattern")
        return Item("kind", "limit", doubts=[doubt] if unit in ("dBi", "dB") else [])

    def unit(self) -> Item:
        entry, place = self.entry, self.entry.first.place
        printed = list(dict.fromkeys(row.unit for row in entry.statements if row.unit))
        known = [unit for unit in printed if find_unit(unit)]
        if len(printed) == len(known) == 1:
            return Item("unit", quoted(known[0]))
        if not printed and is_gain(entry) and "G_max" in self.inputs.first_use:
            return Item("unit", "dBi")
        start = entry.first.lines[0]
        above = reversed(self.reading.source.lines[max(start - 6, 0) : start])
        near = [one.text for line in above for one in tokenize(line.text) if one.kind == "unit"]
        near = [unit for unit in near if unit.startswith("dB") and find_unit(unit)]
        unit = next(
            iter(known + (["dBi"] if is_gain(entry) else ["deg"] * is_angle(entry.name) + near)),
            "dB",
        )
        problem = (
            f"the rows are in {' and '.join(printed)}" if printed else "no unit is on the rows"
        )
        return Item("unit", quoted(unit), doubts=[Doubt(place, f"{problem}; check this one")])

    def text(self, tree: Node, statement: Statement, doubts: list[Doubt]) -> str:
        """A printed tree as the file has it."""
        if tree == Boolean(True):
            return "otherwise"
        texts: list[str] = []
        tree = with_radians(with_ratio(tree), texts)
        doubts += [Doubt(statement.place, text) for text in texts]
        return to_text(renamed(tree, lambda symbol: self.name_of(symbol, statement)))

    def body(self, entry: Entry, depth: int) -> list[Item]:
        rows = [row for row in entry.statements if not is_cap(row)]
        body = self.segments(rows or entry.statements, depth)
        for whole in entry.joined_by:
            self.used.add(whole)
            text = f'where two of these ranges overlap, add a row for "{whole.text}"'
            body[-1].doubts.append(Doubt(whole.place, text))
        return body

    def segments(self, rows: list[Statement], depth: int) -> list[Item]:
        """The keys of a body: `formula`, or `segments` and perhaps `match`."""
        first = rows[0]
        items: list[Item] = []
        # Beside rows with no heading, one with a heading holds only in its own range.
        is_mixed = len({bool(row.headings[depth:]) for row in rows if row.condition}) > 1
        for headings, group in groupby(rows, lambda row: row.headings[depth : depth + 1]):
            if is_mixed:
                items += (self.row(row, row.headings[depth:]) for row in group)
                continue
            if not headings or headings[0].condition is None:
                items += map(self.row, group)
                continue
            doubts = self.heading_doubts(headings[0])
            key = self.text(headings[0].condition, headings[0], doubts)
            items.append(_named(key, self.segments(list(group), depth + 1), doubts))
        if len(items) == 1 and items[0].key == "otherwise" and items[0].value != _NOT_READ:
            return [Item("formula", items[0].value, doubts=items[0].doubts)]
        seen: set[str] = set()
        for item in items:
            if item.key and (item.key in seen or "otherwise" in seen):
                text = f"this row repeats a range above: {item.key}: {item.value}"
                item.doubts.append(Doubt(first.place, text))
                item.key, item.items = "", []
            seen.add(item.key)
        if seen == {""}:
            items.append(Item("otherwise", _NOT_READ))
        body = [Item("segments", items=items, aligned=True)]
        if shared := _shared_end(rows):
            text = f"two rows include {shared}, and the first was taken to hold there"
            body.insert(0, Item("match", "first", doubts=[Doubt(first.place, text)]))
        return body

    def row(self, row: Statement, headings: Sequence[Statement] = ()) -> Item:
        self.used.add(row)
        doubts = [Doubt(row.place, f'{text}: "{row.text}"') for text in row.doubts]
        value = self.text(row.formula, row, doubts) if row.formula else _NOT_READ
        if row.condition is None and row.kind == "unreadable":
            return Item(doubts=doubts)
        doubts += [doubt for heading in headings for doubt in self.heading_doubts(heading)]
        tests = tuple(one.condition for one in (*headings, row) if one.condition)
        when = Operation(tests, "and") if len(tests) > 1 else next(iter(tests), Boolean(True))
        return Item(self.text(when, row, doubts), value, doubts=doubts)

    def capped(self, depth: int) -> list[Item]:
        """The rows become a named value, which the rule then holds under its cap."""
        entry = self.entry
        self.values[entry] = Item(self.inputs.name_of(entry.name))
        self.values[entry] = _named(self.values[entry].key, self.body(entry, depth), [])
        first, *others = entry.caps
        row = self.row(first)
        # A floor and a ceiling are a row each. The later goes first, as it has the last word.
        is_pair = len(others) == 1 and {_side(first), _side(others[0])} == {"<", ">"}
        second = [self.row(others.pop())] if is_pair else []
        row.doubts += [Doubt(cap.place, f'add this cap too: "{cap.text}"') for cap in others]
        self.used.update(others)
        if len(first.headings) > depth:
            row.doubts.append(Doubt(first.place, "the cap was taken to hold under every heading"))
        if first.condition is None:
            return [Item("formula", row.value, doubts=row.doubts)]
        rows = [*second, row, Item("otherwise", self.values[entry].key)]
        order = [Item("match", "first")] if second else []
        return [*order, Item("segments", items=rows, aligned=True)]

    def name_of(self, symbol: str, statement: Statement) -> str:
        """The name of the value or input that a symbol stands for in a statement."""
        if is_cap(statement) and symbol == self.entry.name:
            return self.inputs.name_of(symbol)
        entry, doubt = self.definition(symbol, statement)
        if entry is None or len(self.open) > MAX_VALUE_DEPTH:
            return self.inputs.add(symbol, statement, doubt)
        if entry not in self.values:
            taken = {item.key for item in self.values.values()}
            taken |= set(map(self.inputs.name_of, self.inputs.first_use))
            name = free_name(self.inputs.name_of(symbol), taken, "_")
            self.values[entry] = Item(name)
            self.open.append(entry)
            doubts = [doubt] if doubt else []
            if entry in self.rules:
                self.values[entry] = Item(name, inline(rule=self.rules[entry]), doubts=doubts)
            elif reference := self.reference(entry, doubts):
                self.values[entry] = Item(name, reference, doubts=doubts)
            else:
                is_alone = len({row.headings for row in entry.statements}) == 1
                body = self.body(entry, len(entry.first.headings) if is_alone else 0)
                if is_alone and (unmet := set(entry.first.headings) - set(statement.headings)):
                    text = f"it is printed under {' and '.join(sorted(one.text for one in unmet))}"
                    doubts.append(Doubt(entry.first.place, text))
                doubts += [Doubt(cap.place, f'add this cap: "{cap.text}"') for cap in entry.caps]
                self.values[entry] = _named(name, body, doubts)
            self.open.pop()
        return self.values[entry].key

    def reference(self, entry: Entry, doubts: list[Doubt]) -> str:
        """A value that is printed as the name of a built-in pattern, perhaps at a fixed angle."""
        first = entry.first
        if len(entry.statements) > 1 or first.condition or not isinstance(first.formula, Name):
            return ""
        symbol = first.formula.name
        for document in load().documents if len(symbol) > _LONGEST_SYMBOL else ():
            point, is_it = symbol[len(document) + 1 :], f"{symbol}_".startswith(f"{document}_")
            if is_it and (rule := f"{document}/{entry.topic or 'co-polar'}") in load():
                self.used.add(first)
                doubts.append(Doubt(first.place, f"{document} was taken for the built-in {rule}"))
                at = inline(phi=self.name_of(point, first)) if point else ""
                return inline(rule=rule, **{"with": at})
        return ""

    def definition(self, symbol: str, user: Statement) -> tuple[Entry | None, Doubt | None]:
        """The nearest entry for a symbol: in the same clause or page, and after it if possible."""
        clause, line = self.reading.clause_of(user), user.lines[0]

        def nearness(entry: Entry) -> tuple[bool, ...]:
            return (
                entry.clause.annex != clause.annex,
                entry.in_sentence,
                entry.clause != clause,
                entry.first.place.page != user.place.page and not str(clause),
                any(heading not in user.headings for heading in self.shared_headings(entry)),
            )

        found = [
            entry
            for entry in self.reading.entries
            if entry.name == symbol and entry not in self.open
            if not self.inputs.gives_default(entry)
            and not (entry.in_sentence and entry.first.doubts)
            if symbol not in STANDARD or (entry.clause == clause and not entry.in_sentence)
            if not (entry.is_number and (symbol in STANDARD or entry.in_sentence))
        ]
        if not found or self.inputs.names.get(symbol) == "phi":
            return None, None
        nearest = [entry for entry in found if nearness(entry) == min(map(nearness, found))]
        after = [entry for entry in nearest if entry.first.lines[0] >= line]
        entry = after[0] if after and nearest[0].clause == clause else nearest[-1]
        if entry.clause != clause:
            entry = min(nearest, key=lambda other: abs(other.first.lines[0] - line))
        rivals = [other for other in found if _trees(other) != _trees(entry)]
        rivals = [other for other in rivals if other in nearest or entry.clause != clause]
        if not rivals:
            return entry, None
        doubt = Doubt(rivals[0].first.place, f"the text also gives {rivals[0].first.text}")
        if entry.is_number and all(other.is_number for other in rivals):
            text = f"the text gives several values of {symbol}, so it is an input"
            return None, Doubt(entry.first.place, text)
        return entry, doubt


def _side(cap: Statement) -> str:
    """`>` for a ceiling, `<` for a floor, and nothing for any other cap."""
    match cap.condition:
        case Comparison((Name(name), limit), (sign,)) if (name, limit) == (cap.name, cap.formula):
            return sign[0]
    return ""


def _trees(entry: Entry) -> list[tuple[Node | None, Node | None]]:
    return [(row.condition, row.formula) for row in entry.statements]


def _named(key: str, body: list[Item], doubts: list[Doubt]) -> Item:
    if body[0].key == "formula":
        return Item(key, body[0].value, doubts=doubts + body[0].doubts)
    return Item(key, items=body, doubts=doubts)


def _shared_end(rows: list[Statement]) -> str:
    """The bound, if any, that two rows in turn both include."""
    for above, below in pairwise(rows):
        first, second = above.condition, below.condition
        if isinstance(first, Comparison) and isinstance(second, Comparison):
            is_closed = first.operators[-1] == second.operators[0] == "<="
            meets = first.operands[:-3:-1] == second.operands[:2]
            if is_closed and meets and above.headings == below.headings:
                return to_text(first.operands[-1])
    return ""
