"""What a publisher's text is read into: its lines, and the statements that they make."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from maskengine.expression.tree import Node

MAX_BYTES = 50_000_000


@dataclass(frozen=True)
class Box:
    """A rectangle on a page, in points from the bottom left corner."""

    left: float
    bottom: float
    right: float
    top: float


def enclosing(boxes: Iterable[Box]) -> Box:
    """The smallest box round one or more boxes."""
    held = list(boxes)
    return Box(
        min(box.left for box in held),
        min(box.bottom for box in held),
        max(box.right for box in held),
        max(box.top for box in held),
    )


@dataclass(frozen=True)
class Place:
    """Where something is printed. `label` is for people: `page 4`, `line 12`, `table 2, row 3`.

    `page` counts from 1. It and `box` are None but in a PDF.
    """

    label: str
    page: int | None = None
    box: Box | None = None


@dataclass(frozen=True)
class Line:
    """One printed line, in one notation whatever the kind of file.

    Digits and signs are ASCII but for `≤ ≥ ≠ ± °`, and Greek letters are themselves. Tabs part
    cells and columns. Braces group without being printed: `x^{2}`, `G_{max}`, `√{x}`, and
    `{{D}/{λ}}` for a stacked fraction. `�` is a glyph that has no known meaning.

    `margin` marks a running header or footer. `boxes` has one box for each character of a PDF's
    line. `starts_column` marks the top of a column that the headings to its left do not govern.
    An empty line ends a paragraph.
    """

    text: str
    place: Place
    margin: bool = False
    boxes: tuple[Box, ...] = ()
    starts_column: bool = False


Kind = Literal["row", "definition", "heading", "range", "prose", "unreadable"]


@dataclass(frozen=True, eq=False)
class Statement:
    """One thing that a text says. Every line but the margins is part of one or more statements.

    - `row`: `formula` holds where `condition` does. `name` is empty in a table that gives none.
    - `definition`: `name` is `formula`.
    - `heading`: `condition` governs the statements that have this one among their `headings`.
    - `range`: a `condition` that stands alone or in a sentence.
    - `prose`: words and figures that state no formula or comparison.
    - `unreadable`: mathematics that could not be parsed, for the reason in `doubts`. It keeps
      whichever of `name` and `condition` could be read.

    In the trees, `log` is `log10`, angles are as printed, an `otherwise` is `Boolean(True)`, and a
    symbol is spelled in ASCII with its letter case: `G_max`, `phi_m`, `D`, `lambda`. `F(φ)` is the
    name `F`, and `arguments` has what stood in those brackets on the left of the equals sign.

    `D/lambda` may be the name that is defined. An equation with no name on either side is a `range`
    with `==`, and so is `A = 29 or 32`. A row whose condition reads its own name, as in
    `If Gx > G: Gx = G`, caps the rows above it.

    `unit` is the formula's, and `condition_units` pairs symbols of the condition with the unit of
    their bounds, as in `("f", "GHz")`. `doubts` on a statement that was parsed say why its trees
    may not be what is printed. `lines` are indexes into `Source.lines`. Statements of one `table`
    are consecutive rows for one name under the same headings.
    """

    kind: Kind
    text: str
    place: Place
    lines: tuple[int, ...]
    name: str = ""
    arguments: tuple[str, ...] = ()
    formula: Node | None = None
    condition: Node | None = None
    unit: str = ""
    condition_units: tuple[tuple[str, str], ...] = ()
    headings: tuple[Statement, ...] = ()
    table: int | None = None
    doubts: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Source:
    """A text that has been read. `digest` is the SHA-256 of the whole file.

    `pages` are the first and last that were read and `page_count` is the number in the file; both
    are None but for a PDF.
    """

    path: Path
    digest: str
    lines: tuple[Line, ...]
    statements: tuple[Statement, ...]
    pages: tuple[int, int] | None = None
    page_count: int | None = None
