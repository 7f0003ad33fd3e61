"""A text's statements, gathered into entries: all that it says of one name in one place."""

import re
from dataclasses import dataclass, field

from maskengine.audit.source.clauses import Clause, outline
from maskengine.audit.source.refusals import refusals_in
from maskengine.audit.source.text import adjoins
from maskengine.expression.tree import Call, Name, names
from maskengine.sources import Source, Statement
from maskengine.sources.tokens import tokenize
from maskengine.sources.words import topic_of

_TITLE_WORDS = 5
_ERROR = re.compile(r"(?<![a-z])err(?:or)?(?![a-z])", re.IGNORECASE)


@dataclass(eq=False)
class Entry:
    """One definition, one table of rows, or several of those under headings that part them.

    `topic` is that of the title above it. `in_sentence` says that words lead up to it on its line.
    `joined_by` is a definition such as `G = max(G1, G2)`, if the rows are those of its parts.
    """

    name: str
    statements: list[Statement]
    clause: Clause
    topic: str
    in_sentence: bool
    joined_by: list[Statement] = field(default_factory=list)

    @property
    def first(self) -> Statement:
        return self.statements[0]

    @property
    def caps(self) -> list[Statement]:
        """What reads the value itself, as `If Gx > G: Gx = G` and `G = max(G, 0)` do."""
        return [statement for statement in self.statements if is_cap(statement)]

    @property
    def is_number(self) -> bool:
        """Whether it only gives the name a figure, as the legend of a chart does."""
        first = self.first
        return len(self.statements) == 1 and first.kind == "definition" and not self.reads

    @property
    def reads(self) -> list[str]:
        parts = (one for row in self.statements for one in (row, *row.headings))
        trees = (tree for one in parts for tree in (one.formula, one.condition) if tree)
        return list(dict.fromkeys(name for tree in trees for name in names(tree)))


def is_cap(statement: Statement) -> bool:
    tree = statement.formula if statement.kind == "definition" else statement.condition
    return tree is not None and statement.name in names(tree)


class Reading:
    """A source with the clause of each line, and its entries in printed order."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.clauses = outline(["" if line.margin else line.text for line in source.lines])
        self.entries: list[Entry] = []
        self.examples: set[Statement] = set()
        topic, clause = "", Clause()
        for statement in source.statements:
            here = self.clause_of(statement)
            is_text = statement.kind in ("row", "heading") or statement.text.endswith(":")
            if here != clause or (topic == "example" and is_text):
                topic, clause = "", here
            if statement.kind == "prose":
                topic = _title_topic(statement.text) or topic
                continue
            is_figure = not statement.formula or not names(statement.formula)
            if topic == "example" and is_figure and statement.kind != "unreadable":
                self.examples.add(statement)
            elif statement.kind in ("row", "definition") or statement.table is not None:
                self._add(statement, here, "" if topic == "example" else topic)
        for entry in list(self.entries):
            self._join_pieces(entry)
        lines = [line.text for line in source.lines]
        # What the text's messages of error ask for. A warning refuses nothing.
        self.refusals = [s for s in refusals_in(source, lines) if _ERROR.search(lines[s.lines[0]])]

    def _join_pieces(self, whole: Entry) -> None:
        """The greatest of rows whose ranges adjoin is one table, since only one holds at a time."""
        formula = whole.first.formula
        if len(whole.statements) > 1 or whole.first.condition or not isinstance(formula, Call):
            return
        at = self.entries.index(whole)
        pieces = self.entries[max(at - len(formula.operands), 0) : at]
        rows = [row for piece in pieces for row in piece.statements]
        if (
            formula.function in ("max", "min")
            and tuple(Name(row.name) for row in rows) == formula.operands
            and all(map(adjoins, rows, rows[1:]))
        ):
            whole.joined_by, whole.statements = whole.statements, rows
            del self.entries[at - len(pieces) : at]

    def clause_of(self, statement: Statement) -> Clause:
        return self.clauses[statement.lines[0]]

    def ref(self, statement: Statement) -> str:
        """The statement's clause as a rule file cites it, or else its place."""
        clause = self.clause_of(statement)
        before = self.source.lines[: statement.lines[0]]
        recommends = any(re.match(r"recommends\b.{0,40}$", line.text) for line in before)
        is_main = clause.path and not (clause.annex or clause.appendix or clause.note)
        return "recommends " * bool(is_main and recommends) + str(clause) or statement.place.label

    def words_before(self, statement: Statement) -> str:
        """What leads up to a statement on its line, if that is a sentence."""
        line = self.source.lines[statement.lines[0]].text
        signs = "=" if statement.kind == "definition" else "[=<>≤≥]"
        tokens = tokenize(re.split(signs, line[:500])[0].rpartition("\t")[2])
        is_legend = re.match(r"\S{1,12} ?:\s", line)
        return "" if is_legend else " ".join(one.text for one in tokens if one.kind == "word")

    def is_sentence(self, statement: Statement) -> bool:
        tokens = tokenize(self.source.lines[statement.lines[0]].text[:500])
        return sum(token.kind == "word" for token in tokens) > 1

    def _add(self, statement: Statement, clause: Clause, topic: str) -> None:
        for entry in reversed(self.entries[-30:]):
            if entry.name == statement.name and _belongs(statement, clause, entry):
                entry.statements.append(statement)
                return
        in_sentence = bool(self.words_before(statement))
        self.entries.append(Entry(statement.name, [statement], clause, topic, in_sentence))


def _title_topic(text: str) -> str:
    topic, words = topic_of(text), text.split()
    if topic == "example":
        return topic if len(words) <= 2 and text[0].isupper() else ""
    return topic if len(words) <= _TITLE_WORDS or text.endswith(":") else ""


def _belongs(statement: Statement, clause: Clause, entry: Entry) -> bool:
    last = entry.statements[-1]
    if statement.table is not None and statement.table == last.table:
        return True
    if clause != entry.clause or statement.lines[0] - last.lines[-1] > 25:
        return False
    if is_cap(statement) or (last.headings and not statement.headings and adjoins(last, statement)):
        return True
    if statement.headings and not last.headings and adjoins(last, statement):
        return True
    if statement.headings and last.headings and len(entry.statements) > 1:
        return _case(statement) not in map(_case, entry.statements)
    cases = {_case(one) for one in entry.statements}
    return bool(statement.headings) and () not in cases and _case(statement) not in cases


def _case(statement: Statement) -> tuple[object, ...]:
    return tuple(heading.condition for heading in statement.headings)
