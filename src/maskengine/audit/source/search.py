"""What the searches for one rule's items share, and the search for plain numbers."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from maskengine.analysis.formula_samples import Samples, same
from maskengine.audit.source.departures import Departures
from maskengine.audit.source.figures import Figure, is_distinctive
from maskengine.audit.source.items import Item
from maskengine.audit.source.results import MISSING, Verdict
from maskengine.audit.source.symbols import Symbols, is_attenuation
from maskengine.audit.source.text import Text

# How many lines from a rule's table a lone number may stand, when its clause cannot be found.
_NEAR = 40


@dataclass
class Search:
    """`items` are all those of the rule, and `home` the lines in which its body was found."""

    symbols: Symbols
    departures: Departures
    items: Sequence[Item]
    home: set[int] = field(default_factory=set)

    @property
    def text(self) -> Text:
        return self.symbols.text

    @property
    def samples(self) -> Samples:
        return self.symbols.samples

    def clause(self, ref: str) -> Sequence[int]:
        """The lines of the cited clause; failing that, those near the rule's body, or all."""
        text = self.text
        lines = text.citing(ref) if ref.startswith("(") else text.at(ref)
        if lines or not self.home:
            return lines or text.everywhere
        first, last = min(self.home) - _NEAR, max(self.home) + _NEAR
        return [at for at in text.everywhere if first <= at <= last]

    def areas(self, ref: str, numbers: Sequence[float], unit: str) -> Iterator[Sequence[int]]:
        """Only what cannot turn up by chance is sought beyond its clause.

        Not even that, when the clause has as many other figures in the same unit.
        """
        yield self.clause(ref)
        figures = self.text.figures_on(self.text.at(ref))
        rivals = sum(bool(f.unit and unit and f.value_in(unit) is not None) for f in figures)
        if (len(numbers) > 1 or any(map(is_distinctive, numbers))) and rivals < len(numbers):
            yield self.text.everywhere

    def loose_figures(self, lines: Sequence[int]) -> list[Figure]:
        """The figures of these lines, but for those in a formula or range that was read."""
        return [figure for at in lines for figure in self.text.loose_figures(at)]

    def find_number(self, value: float, unit: str, lines: Sequence[int]) -> list[Figure]:
        """A short number needs its unit beside it, unless it fills a cell of a table."""
        found = []
        for figure in self.loose_figures(lines):
            line = self.text.lines[figure.line]
            before, after = line[: figure.start], line[figure.end :]
            in_cell = re.search(r"(?:^|\t)[ -]*$", before) and re.match(r" *(?:\t|$)", after)
            if figure.unit or is_distinctive(value) or (in_cell and "\t" in line):
                is_said = True
            else:
                # On a line of its own, it is the mark of a footnote or of a chart's axis.
                is_said = unit in ("", "1") and len(line) > 12
            if is_said and self._is(figure, value, unit):
                found.append(figure)
        return found

    def _is(self, figure: Figure, value: float, unit: str) -> bool:
        return (
            figure.equals(value, unit)
            or (figure.unit == "%" and unit in ("", "1") and same(figure.value / 100, value))
            or (value < 0 and figure.equals(-value, unit) and self._attenuates(figure))
        )

    def _attenuates(self, figure: Figure) -> bool:
        return is_attenuation(self.text, [figure.line])

    def lacking(self, numbers: Sequence[float], figures: Sequence[Figure]) -> list[float]:
        return [n for n in numbers if not any(self._is(figure, n, "") for figure in figures)]

    def find_together(self, numbers: Sequence[float], lines: Sequence[int]) -> Verdict:
        """Numbers that stand in one line, or else in two that follow each other."""
        for size in (1, 2):
            for window in (lines[at : at + size] for at in range(len(lines))):
                if not self.lacking(numbers, self.loose_figures(window)):
                    return Verdict("matched", "numbers", lines=tuple(window))
        return MISSING


def declared(reason: str | None, otherwise: Verdict) -> Verdict:
    """The verdict for something that a departure covers, if one gave a reason."""
    if reason is None:
        return otherwise
    return Verdict("declared", None, reason, otherwise.statements, otherwise.lines)


def all_declared(reasons: Sequence[str | None], otherwise: Verdict) -> Verdict:
    """As `declared`, for something of several parts, each of which a departure must cover."""
    return declared(reasons[0] if reasons and None not in reasons else None, otherwise)


def only_named(reason: str | None, otherwise: Verdict) -> Verdict:
    """The verdict for a formula that a departure speaks of, but does not quote."""
    if reason is None:
        return otherwise
    caution = (
        f"differs from the print: {otherwise.reason}. A departure names it but does not quote it, "
        "so a slip would pass too. If it is meant, quote the formula in 'encoded'"
    )
    return replace(declared(reason, otherwise), caution=caution)
