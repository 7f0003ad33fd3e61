"""What the search for one item found, and what every search of one rule shares."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from maskengine.audit.source.declarations import Declarations
from maskengine.audit.source.differences import Difference, difference
from maskengine.audit.source.encoded import Encoded, Reading
from maskengine.audit.source.results import Status
from maskengine.audit.source.shapes import Shape
from maskengine.audit.source.text import Entry, Text
from maskengine.rulefile.tree import Formula

_ORDER: tuple[Status, ...] = ("missing", "declared", "matched")
# How many lines from a rule's table a lone number may stand, when its clause cannot be found.
_NEAR = 25


@dataclass(frozen=True)
class Evidence:
    """`shared` counts the numbers that agree. `inlined` holds the named values found with it."""

    status: Status
    lines: tuple[int, ...] = ()
    reason: str = ""
    shared: int = 0
    inlined: tuple[Formula, ...] = ()

    def __bool__(self) -> bool:
        return self.status != "missing"

    @property
    def rank(self) -> tuple[int, int]:
        return _ORDER.index(self.status), self.shared

    def on(self, *lines: int) -> "Evidence":
        return replace(self, lines=self.lines + lines)


MATCHED, MISSING = Evidence("matched"), Evidence("missing")


def best(found: Iterable[Evidence]) -> Evidence:
    return max(found, key=lambda each: each.rank, default=MISSING)


def together(found: Sequence[Evidence]) -> Evidence:
    """An item is as good as the worst of its parts."""
    status = min(found, key=lambda each: each.rank, default=MATCHED).status
    reasons = dict.fromkeys(each.reason for each in found if each.status == status and each.reason)
    return Evidence(
        status,
        tuple(line for each in found for line in each.lines),
        "; ".join(reasons),
        sum(each.shared for each in found),
        tuple(formula for each in found for formula in each.inlined),
    )


def excused(reason: str | None, problem: str, shared: int = 0) -> Evidence:
    """Declared when a departure gave a reason, and otherwise missing."""
    if reason is None:
        return Evidence("missing", (), problem, shared)
    return Evidence("declared", (), reason, shared)


@dataclass
class Search:
    """`taken` is shared by all rules, and holds what they account for. `home` is this rule's."""

    text: Text
    encoded: Encoded
    declarations: Declarations
    taken: set[object]
    home: set[int] = field(default_factory=set)

    def judge(self, readings: Sequence[Reading], printed: Shape, drawn: bool = False) -> Evidence:
        """A formula of the file against one printed formula."""
        first: Difference | None = None
        for reading in readings:
            found = difference(reading.shape, printed, self.encoded.words, drawn)
            if not found:
                return Evidence("matched", (), "", found.shared, reading.inlined)
            first = first or found
        assert first is not None
        return excused(
            self.declarations.formula(readings[0].shape, first), str(first), first.shared
        )

    def look(
        self,
        ref: str,
        find: Callable[[Sequence[Entry]], Evidence],
        distinctive: bool,
        has_rival: Callable[[Sequence[Entry]], bool],
    ) -> Evidence:
        """Search the cited clause. Only what cannot turn up by chance is sought further off.

        Not even that, when the clause has a rival: something else in the item's place.
        """
        inside = self.text.at(ref)
        found = find(inside or self._nearby())
        if not found and ref.startswith("("):
            # Laws refer back to a paragraph, as in "(a)(1) allows".
            found = best([found, find(self._paragraphs_with(ref))])
        near_miss = bool(inside and found.lines)
        if found.status == "matched" or not distinctive or near_miss or has_rival(inside):
            return found
        return best([found, find(self.text.entries)])

    def _nearby(self) -> list[Entry]:
        if not self.home:
            return self.text.entries
        return self.text.entries[max(0, min(self.home) - _NEAR) : max(self.home) + _NEAR + 1]

    def _paragraphs_with(self, ref: str) -> list[Entry]:
        paragraphs = {entry.paragraph for entry in self.text.entries if ref in entry.plain}
        return [entry for entry in self.text.entries if entry.paragraph in paragraphs]
