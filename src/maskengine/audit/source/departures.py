"""What a file's departures declare. Each covers what it quotes or names, and nothing else."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache

from maskengine.analysis.formula_samples import same
from maskengine.audit.source.figures import figures_in
from maskengine.audit.source.naming import spelling
from maskengine.audit.source.trees import Link, links_in, literal, numbers_in, rewritten, without
from maskengine.expression import tree as syntax
from maskengine.expression.functions import FUNCTIONS
from maskengine.expression.parser import parse
from maskengine.expression.tree import Node
from maskengine.rulefile.tree import Departure

_ABOUT_ENDS = re.compile(r"[<>≤≥]|\b(?:includ|exclud|open|closed|edges?\b|ends?\b|bound)", re.I)
_WORD = re.compile(r"(?<![\w.])[^\W\d]\w*")
_LONGEST = 2000


class _Words:
    """One field of a departure: the formulas that it quotes, and its other numbers and words."""

    def __init__(self, text: str, names: frozenset[str]) -> None:
        self.text = " ".join(text.split())[:_LONGEST]
        quotes = list(_quotes(self.text, names))
        self.formulas = [node for _, node in quotes if not syntax.is_condition(node)]
        self.links = [link for _, node in quotes for link in links_in(node)]
        rest = self.text
        for written, _ in quotes:
            rest = rest.replace(written, ";", 1)
        self.words = {spelling(word) for word in _WORD.findall(rest)}
        self.bare = figures_in(rest.replace("−", "-").replace("–", "-"))
        self.sizes = [abs(figure.value) for figure in figures_in(self.text)]

    def names(self, value: float) -> bool:
        return any(same(abs(value), size) for size in self.sizes)

    def gives(self, value: float, unit: str = "") -> bool:
        return any(figure.equals(value, unit) or same(figure.value, value) for figure in self.bare)


_words = lru_cache(maxsize=2048)(_Words)


def _quotes(text: str, names: frozenset[str]) -> Iterator[tuple[str, Node]]:
    """The stretches that are written in the file's names and are more than a name or a number."""
    known = {*names, *FUNCTIONS, "pi"}
    marked = _WORD.sub(lambda word: word[0] if word[0] in known else ";", text)
    for piece in re.split(r"[;:]|(?<![<>=!])=(?!=)|\.(?!\d)", marked):
        depth, start = 0, 0
        for at, char in enumerate(f"{piece},"):
            depth += (char == "(") - (char == ")")
            if char == "," and (depth <= 0 or at == len(piece)):
                written, start = piece[start:at].strip(), at + 1
                with suppress(syntax.ExpressionError):
                    node = parse(written)
                    is_ours = names.issuperset(syntax.names(node))
                    if is_ours and isinstance(node, syntax.Compound) and literal(node) is None:
                        yield written, node


class Departures:
    """Each method gives the reason of the departure that covers something, or None."""

    def __init__(self, departures: Sequence[Departure], names: frozenset[str]) -> None:
        self._names = names
        self._all = [
            (_words(entry.printed, names), _words(entry.encoded, names), entry.reason)
            for entry in departures
        ]
        # One that quotes a condition declares that condition, whatever names its words use.
        self._worded = [entry for entry in self._all if not entry[1].links]
        self._quoted = {node for _, encoded, _ in self._all for node in encoded.formulas}

    def quoting(self, node: Node) -> str | None:
        """A formula is covered by being quoted whole."""
        return next((why for _, encoded, why in self._all if node in encoded.formulas), None)

    def unquoted(self, node: Node) -> tuple[list[float], str | None]:
        """The numbers of a formula outside its quoted parts, and the reason for those parts."""
        parts = [part for part in syntax.walk(node) if part in self._quoted]
        rest = rewritten(node, lambda part: syntax.Name("") if part in parts else None)
        return numbers_in(rest), self.quoting(parts[0]) if parts else None

    def formula(self, node: Node, printed: Sequence[float], unit: str = "") -> str | None:
        """A formula that has other numbers than those `printed`.

        Those that it adds must be quoted or named, and those that it drops must be named.
        """
        numbers, for_parts = self.unquoted(node)
        extra, lacking = without(numbers, printed), without(printed, numbers_in(node))
        if for_parts and not extra and not lacking:
            return for_parts
        for was, encoded, reason in self._all if extra or lacking else ():
            if all(encoded.gives(n, unit) for n in extra) and all(map(was.names, lacking)):
                return reason
        return None

    def link(self, ours: Link, unit: str = "", printed: Link | None = None) -> str | None:
        """A comparison is covered by being quoted, or by having its number named."""
        numbers = numbers_in(ours.node)
        replaced = without(numbers_in(printed.node), numbers) if printed else []
        for was, encoded, reason in self._all:
            if ours in encoded.links:
                return reason
            named = numbers and all(encoded.gives(number, unit) for number in numbers)
            if named and (replaced or not printed) and all(map(was.names, replaced)):
                return reason
        return None

    def contradicts(self, ours: Link) -> bool:
        """Whether a departure compares the same two things with another sign."""
        quoted = (link for _, encoded, _ in self._all for link in encoded.links)
        return any((link.low, link.high) == (ours.low, ours.high) for link in quoted)

    def strictness(self, ours: Link) -> str | None:
        """Words such as "both rows include 5 deg" cover the choice between < and <= there."""
        numbers = numbers_in(ours.node)
        for was, encoded, reason in self._all:
            named = numbers and all(was.names(n) or encoded.names(n) for n in numbers)
            if ours in encoded.links or (
                named and not encoded.links and _ABOUT_ENDS.search(was.text + encoded.text)
            ):
                return reason
        return None

    def mentioning(self, *names: str) -> str | None:
        """The words of a departure speak of one of these names, outside its formulas."""
        wanted = set(map(spelling, filter(None, names)))
        return next((why for a, b, why in self._worded if wanted & (a.words | b.words)), None)

    def renaming(self, symbol: str, usual: Node | None, meant: Node) -> bool:
        """Whether one has a symbol or its usual name as printed, and what it means as encoded."""
        before = set(map(spelling, (symbol, *(syntax.names(usual) if usual else ()))))
        after = set(map(spelling, syntax.names(meant)))
        return any(before & was.words and after <= now.words for was, now, _ in self._worded)

    def about(self, name: str) -> str | None:
        """A departure that says what is printed for this value.

        Words that name two values speak of how they compare, unless they give an equation.
        """
        for was, _, reason in self._worded if len(name) > 1 else ():
            named = {word for word in _WORD.findall(was.text) if len(word) > 1} & self._names
            if name in named and not was.links and (len(named) == 1 or " = " in was.text):
                return reason
        return None

    def unit(self, printed: str, ours: str) -> str | None:
        def spells(words: _Words, unit: str) -> bool:
            return re.sub(r"[\s()]", "", unit) in re.sub(r"[\s()]", "", words.text)

        found = (why for a, b, why in self._all if spells(a, printed) and spells(b, ours))
        return next(found, None)

    def omission(self, numbers: Sequence[float]) -> str | None:
        """Something printed and left out is covered when all its numbers are named."""
        for was, _, reason in self._all:
            # One number alone could be about anything.
            is_specific = len(numbers) > 1 or (numbers and re.search("[<>≤≥]", was.text))
            if is_specific and all(map(was.names, numbers)):
                return reason
        return None
