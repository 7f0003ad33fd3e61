"""A source text, indexed once for all the searches: its clauses, figures, tables and symbols."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby

import numpy as np

from maskengine.analysis.formula_samples import agree, evaluate, same
from maskengine.audit.source.citations import cited_clauses, holds, introduces
from maskengine.audit.source.clauses import Clause, outline
from maskengine.audit.source.figures import Figure, figures_in
from maskengine.audit.source.headings import with_headed_rows
from maskengine.audit.source.layouts import with_loose_rows
from maskengine.audit.source.legends import Legend, legends_in
from maskengine.audit.source.refusals import refusals_in
from maskengine.audit.source.sentences import is_worded, statements_in_words
from maskengine.audit.source.trees import UNITY, links_in, literal, numbers_in, rewritten
from maskengine.expression import tree as syntax
from maskengine.expression.tree import Node
from maskengine.sources.model import Source, Statement

# A length in wavelengths, such as D/λ, is one symbol, since a file often has one name for it.
PER_WAVELENGTH = "/lambda"
_OPENING_LINES, _NEXT_LINES, _LEGEND_LINES = 30, 8, 25
_SIGN = re.compile(r"[-+=<>≤≥] *$")
_BULLET = re.compile(r"^[-*•>] +(?=.*[^\W\d_]{4})")

Table = tuple[Statement, ...]


class Text:
    """The lines and statements of a source that belong to one document.

    `tables` are runs of rows. `definitions` gives each symbol the ways in which it is defined,
    where several statements are the cases of one. `caps` limit a table, as in "if G > 0, G = 0".
    `refusals` are the conditions that messages of error or warning ask for. `legends` give
    symbols their units in words.
    """

    def __init__(self, source: Source, document_id: str) -> None:
        self.source = source
        kept = _own_section(source, document_id)
        self.lines = [
            line.text if at in kept and not line.margin else ""
            for at, line in enumerate(source.lines)
        ]
        self.everywhere = tuple(at for at, line in enumerate(self.lines) if line)
        self.clauses = outline(self.lines)
        whole = "\n".join(self.lines)
        commas, points = (len(re.findall(rf"\d{mark}\d{{1,2}}\b", whole)) for mark in (",", r"\."))
        self.decimal_comma = commas > points / 4
        self.figures = [self._figures(at) for at in range(len(self.lines))]
        # One digit is printed somewhere in any text.
        self.numbers = {figure.value for line in self.figures for figure in line} - {*range(10)}
        read = [s for s in source.statements if s.kind != "prose" and s.lines[0] in kept]
        read = with_loose_rows(source, with_headed_rows(read), self.lines, self.decimal_comma)
        read += statements_in_words(source, read, self.lines, self.figures, self.decimal_comma)
        read.sort(key=lambda statement: statement.lines[0])
        self.caps: dict[Statement, Statement] = {}
        self.statements = [self._as_cap(statement) or statement for statement in map(_tidy, read)]
        self.links = {s: tuple(links_in(s.condition)) for s in self.statements}
        self.formulas = [s for s in self.statements if s.formula and s.kind != "unreadable"]
        self.conditions = [s for s in self.statements if self.links[s]]
        self.equations = [s for s in self.formulas if s.name]
        self.equations += [s for s in self.conditions if self.links[s][0].sign == "=="]
        self.unread = [s for s in self.statements if s.kind == "unreadable" or s.doubts]
        self.tables = self._tables()
        self.table_of = {row: table for table in self.tables for row in table}
        self.definitions = self._definitions()
        self.legends = legends_in(self.lines)
        self.refusals = list(refusals_in(source, self.lines))
        self.symbols = {name for s in (*self.statements, *self.refusals) for name in symbols_of(s)}
        self._on_line: dict[int, list[Statement]] = defaultdict(list)
        for statement in self.statements:
            # Words can change what a formula in a sentence means, so its numbers stay in view.
            if not (statement.doubts or statement.kind == "prose" or is_worded(statement)):
                for line in statement.lines:
                    self._on_line[line].append(statement)
        self._citing: dict[str, tuple[int, ...]] = {}
        self._loose: dict[int, list[Figure]] = {}
        self._places: dict[str, tuple[int, ...]] = {"title": self.everywhere[:_OPENING_LINES]}

    def _figures(self, at: int) -> list[Figure]:
        text, clause = self.lines[at], self.clauses[at]
        # Neither a bullet nor the number of a clause is a figure.
        label = _BULLET.match(text)
        if clause.path and clause != (self.clauses[at - 1] if at else Clause()):
            label = re.match(r"#* *\d[\d.]*\s", text)
        text = " " * label.end() + text[label.end() :] if label else text
        above, below = self.lines[at - 1] if at else "", "".join(self.lines[at + 1 : at + 2])
        return figures_in(text, at, self.decimal_comma, above, below)

    def _as_cap(self, statement: Statement) -> Statement | None:
        tests = [statement.condition, *(heading.condition for heading in statement.headings[-1:])]
        own = syntax.Name(statement.name)
        for link in (link for test in tests for link in links_in(test)):
            if statement.formula and {link.low, link.high} == {own, statement.formula}:
                capped = syntax.Call((own, statement.formula), "min" if link.high == own else "max")
                cap = Statement("definition", statement.text, statement.place, statement.lines)
                self.caps[cap := replace(cap, formula=capped)] = statement
                return cap
        return None

    def _tables(self) -> list[Table]:
        """One printed table may hold the rows of several clauses, and each has its own here."""
        tables: dict[object, list[Statement]] = {}
        rows: list[Statement] = []
        beside: Counter[object] = Counter()
        for row in (s for s in self.statements if s.condition and s.kind in ("row", "unreadable")):
            # Rows that share a line are in tables side by side, unless a sentence lists them.
            column = 0 if is_worded(row) else beside[row.table, row.lines[0]]
            beside[row.table, row.lines[0]] += (
                "\t" in self.lines[row.lines[0]] and len(row.lines) == 1
            )
            key = (row if row.table is None else row.table, self.clauses[row.lines[0]], column)
            goes_on = (
                rows
                and self.clauses[rows[-1].lines[0]] == key[1]
                and (rows[-1].name == row.name or adjoins(rows[-1], row))
                and row.lines[0] == rows[-1].lines[-1] + 1
                and all(row.condition != above.condition for above in rows)
                and len(rows) < 9
                and not row.headings
                and self._on_its_own(row, rows[-1])
            )
            rows = tables.setdefault(key, rows if goes_on else [])
            rows.append(row)
        return list(dict.fromkeys(map(tuple, tables.values())))

    def _on_its_own(self, *rows: Statement) -> bool:
        lines = [row.lines[0] for row in rows]
        return sum(s.kind == "row" and s.lines[0] in lines for s in self.statements) == len(rows)

    def _definitions(self) -> dict[str, list[Table]]:
        found: dict[str, list[Table]] = defaultdict(list)
        named = sorted((s for s in self.formulas if s.name), key=lambda statement: statement.name)
        for (name, _), group in groupby(named, lambda s: (s.name, self.clauses[s.lines[0]])):
            statements = tuple(group)
            cases = tuple(s for s in statements if s.condition or s.headings)
            ways = [cases, *(self.table_of.get(s, (s,)) for s in statements)]
            found[name] += filter(None, dict.fromkeys(ways))
        for name, ways in found.items():
            # Beside a formula, a plain number is the value in some worked example.
            found[name] = [way for way in ways if not is_figure(way)] or ways
        for symbol in {name for s in self.statements for name in symbols_of(s)}:
            if symbol.endswith(PER_WAVELENGTH):
                ratio = syntax.Operation(tuple(map(syntax.Name, symbol.split("/"))), "/")
                implied = Statement("definition", symbol, self.statements[0].place, (), symbol)
                found[symbol].append((replace(implied, formula=ratio),))
        return dict(found)

    def caps_on(self, statements: Iterable[Statement]) -> list[Statement]:
        """The caps printed with these rows or definitions: on their page, or just after."""
        own = [s for s in statements if s.lines]
        return [
            cap
            for cap, printed in self.caps.items()
            if any(
                s.name == printed.name
                and (s.place.page == cap.place.page or 0 < cap.lines[0] - s.lines[-1] < _NEXT_LINES)
                for s in own
            )
        ]

    def legends_beside(self, statement: Statement, legends: Iterable[Legend]) -> list[Legend]:
        """Those that stand near a statement, in its clause."""
        at = statement.lines[0]
        near = (legend for legend in legends if abs(legend.line - at) <= _LEGEND_LINES)
        return [legend for legend in near if self.clauses[legend.line] == self.clauses[at]]

    def figures_on(self, lines: Iterable[int]) -> list[Figure]:
        return [figure for at in lines for figure in self.figures[at]]

    def loose_figures(self, line: int) -> list[Figure]:
        """The figures of a line that are in no formula or range that was read without doubt."""
        if line not in self._loose:
            figures = list(self.figures[line])
            for statement in self._on_line[line]:
                nodes = filter(None, (statement.formula, statement.condition))
                for number in (number for node in nodes for number in numbers_in(node)):
                    twins = [f for f in figures if same(abs(f.value), abs(number))]
                    # Of two alike, that beside a sign is the one in the statement.
                    twins.sort(key=lambda f: not _SIGN.search(self.lines[line][: f.start]))
                    figures = [figure for figure in figures if figure not in twins[:1]]
            self._loose[line] = figures
        return self._loose[line]

    def at(self, ref: str) -> tuple[int, ...]:
        """The lines of the clauses that `ref` names, then the words that lead into them."""
        if ref not in self._places:
            clauses = set(self.clauses)
            places = [
                place for place in cited_clauses(ref) if any(holds(place, c) for c in clauses)
            ]
            own = {c for c in clauses if any(holds(place, c) for place in places)}
            above = {c for c in clauses - own if any(introduces(place, c) for place in places)}
            lines = [
                at for part in (own, above) for at in self.everywhere if self.clauses[at] in part
            ]
            self._places[ref] = tuple(lines)
        return self._places[ref]

    def citing(self, ref: str) -> tuple[int, ...]:
        """The lines of a clause, and of the paragraphs that refer to it, as in "(a)(1) allows"."""
        if ref not in self._citing:
            paragraphs = self.paragraphs(self.everywhere)
            lines = (at for p in paragraphs if any(ref in self.lines[n] for n in p) for at in p)
            self._citing[ref] = tuple(dict.fromkeys((*self.at(ref), *lines)))
        return self._citing[ref]

    def paragraphs(self, lines: Sequence[int]) -> Iterator[list[int]]:
        """These lines, parted where a sentence ends a line or a line is left out."""
        paragraph: list[int] = []
        for at in lines:
            if paragraph and (at != paragraph[-1] + 1 or self.lines[at - 1][-1] in ".;"):
                yield paragraph
                paragraph = []
            paragraph.append(at)
        yield paragraph

    def neighbours(self, statement: Statement) -> set[str]:
        """The symbols of a statement and of its table, which must mean different things."""
        return {name for s in self.table_of.get(statement, (statement,)) for name in symbols_of(s)}


def adjoins(above: Statement, below: Statement) -> bool:
    """Whether one row's range starts where the other's ends, as when G1, G2... are pieces of G."""
    match above.condition, below.condition:
        case syntax.Comparison((_, subject, end)), syntax.Comparison((start, other, _)):
            return (subject, end) == (other, start)
    return False


def is_figure(definition: Table) -> bool:
    """Whether it gives a symbol one plain number."""
    return len(definition) == 1 and literal(definition[0].formula) is not None


def within(statements: Iterable[Statement], lines: Iterable[int]) -> list[Statement]:
    wanted = set(lines)
    return [statement for statement in statements if statement.lines[0] in wanted]


@lru_cache(maxsize=20_000)
def symbols_of(statement: Statement) -> tuple[str, ...]:
    nodes = filter(None, (statement.formula, statement.condition))
    names = [statement.name, *(name for node in nodes for name in syntax.names(node))]
    return tuple(dict.fromkeys(filter(None, names)))


@lru_cache(maxsize=64)
def index(source: Source, document_id: str) -> Text:
    return Text(source, document_id)


def _tidy(statement: Statement) -> Statement:
    formula, condition = (
        node and rewritten(node, _in_wavelengths)
        for node in (statement.formula, statement.condition)
    )
    match condition:
        case syntax.Comparison((first, subject, last), ("<" | "<=", "<" | "<=")):
            # Right-to-left layout swaps the two ends of a range.
            if (literal(first) or 0) > (literal(last) or np.inf):
                condition = replace(condition, operands=(last, subject, first))
    headings = tuple(map(_tidy, statement.headings))
    return replace(statement, formula=formula, condition=condition, headings=headings)


def _in_wavelengths(node: Node) -> Node | None:
    """The formula with one symbol for a length over λ, if it depends on the two only so."""
    names = syntax.names(node)
    if "lambda" not in names or syntax.is_condition(node):
        return None
    chance = np.random.default_rng(0)
    values = {name: chance.uniform(1, 50, 1024) for name in names}
    for length in (name for name in names if name != "lambda"):
        doubled = values | {name: 2 * values[name] for name in (length, "lambda")}
        if agree(evaluate(node, values.__getitem__), evaluate(node, doubled.__getitem__)):
            parts: dict[Node, Node] = {
                syntax.Name(length): syntax.Name(length + PER_WAVELENGTH),
                syntax.Name("lambda"): UNITY,
            }
            return rewritten(node, parts.get)
    return None


def _own_section(source: Source, document_id: str) -> set[int]:
    """All lines but those of other sections of a code, where it holds 25.209 as well as 25.218."""
    kept, seen = set(), set()
    if number := re.search(r"(\d+)\.(\d{3,})", document_id):
        heading, section = re.compile(rf"\s*(?:#+ *|§ *)+{number[1]}\.(\d{{3,}})\b[^(]"), number[2]
        for at, line in enumerate(source.lines):
            if found := heading.match(line.text):
                seen.add(section := found[1])
            if section == number[2]:
                kept.add(at)
    return kept if number and number[2] in seen else set(range(len(source.lines)))
