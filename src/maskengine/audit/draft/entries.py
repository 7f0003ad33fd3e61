"""A text's statements, gathered into entries: all that it says of one name in one place."""

import re
from dataclasses import dataclass

from maskengine.audit.source.clauses import Clause, outline
from maskengine.expression.tree import names
from maskengine.sources import Source, Statement
from maskengine.sources.tokens import tokenize
from maskengine.sources.words import topic_of

_TITLE_WORDS = 5


@dataclass(eq=False)
class Entry:
    """One definition, one table of rows, or several of those under headings that part them.

    `topic` is that of the title above it. `in_sentence` says that words lead up to it on its line.
    """

    name: str
    statements: list[Statement]
    clause: Clause
    topic: str
    in_sentence: bool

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
    if is_cap(statement):
        return True
    cases = {_case(one) for one in entry.statements}
    return bool(statement.headings) and () not in cases and _case(statement) not in cases


def _case(statement: Statement) -> tuple[object, ...]:
    return tuple(heading.condition for heading in statement.headings)
