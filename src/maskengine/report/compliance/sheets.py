"""Text and tables that flow down the pages of a PDF file."""

import textwrap
from collections.abc import Sequence
from functools import cache

import matplotlib
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from maskengine.errors import controls_as_spaces
from maskengine.report.compliance.content import Table
from maskengine.text.layout import columns

SIDE_INCHES = 0.6
_COLOURS = {"pass": "#116329", "fail": "#b3261e", "inconclusive": "#8a5a00", "muted": "#57606a"}
_INK = "#1b1f24"
_A4_INCHES = (8.27, 11.69)
_TOP_INCHES, _BOTTOM_INCHES = 0.6, 0.75
_LINE_POINTS = (_A4_INCHES[0] - 2 * SIDE_INCHES) * 72
# The widths of a character and the height of a line, in the size of the font.
_CHARACTER, _BOLD, _FIXED, _LEADING = 0.56, 0.66, 0.61, 1.4
_SMALLEST_POINTS = 5.5


@cache
def _font(standard: bool, fixed: bool, bold: bool, points: float) -> FontProperties:
    families = ("Helvetica", "Courier") if standard else ("DejaVu Sans", "DejaVu Sans Mono")
    weight = "bold" if bold else "medium" if standard else "normal"
    return FontProperties(family=[families[fixed]], weight=weight, size=points)


class _PageText(Artist):
    """The lines of one page, in the PDF's standard fonts wherever those have their characters.

    Laying out each line in an embedded font would take several times as long as all the plots.
    """

    def __init__(self) -> None:
        super().__init__()
        self.lines: dict[bool, list[tuple[float, str, FontProperties, str]]] = {True: [], False: []}

    def draw(self, renderer: RendererBase) -> None:
        context = renderer.new_gc()
        for standard, lines in self.lines.items():
            with matplotlib.rc_context({"pdf.use14corefonts": standard}):
                for inches, line, font, colour in lines:
                    context.set_foreground(colour)
                    x, y = SIDE_INCHES * 72, (_A4_INCHES[1] - inches) * 72
                    renderer.draw_text(context, x, y, line, font, 0)
        context.restore()


class Sheets:
    """The pages of a PDF file. `at_inches` is how far down the present one has been filled."""

    def __init__(self, pages: PdfPages, footer: str) -> None:
        self._pages, self._footer, self._number = pages, footer, 0
        self._start()

    def _start(self) -> None:
        self.figure, self._text = Figure(figsize=_A4_INCHES), _PageText()
        self.figure.add_artist(self._text)
        self.at_inches = _TOP_INCHES

    def turn(self) -> None:
        """Finish the present page, unless it is empty."""
        if self.at_inches > _TOP_INCHES:
            self.at_inches, self._number = _A4_INCHES[1] - 0.55, self._number + 1
            self._put(f"Page {self._number}. {self._footer}", 6.5, _COLOURS["muted"])
            self._pages.savefig(self.figure)  # type: ignore[no-untyped-call]
            self._start()

    def make_room(self, inches: float) -> None:
        if self.at_inches + inches > _A4_INCHES[1] - _BOTTOM_INCHES:
            self.turn()

    def gap(self, inches: float = 0.08) -> None:
        if self.at_inches > _TOP_INCHES:
            self.at_inches += inches

    def _put(
        self, line: str, points: float, colour: str, bold: bool = False, fixed: bool = False
    ) -> None:
        self.at_inches += points * _LEADING / 72
        standard = line.replace("•", "").isascii()
        font = _font(standard, fixed, bold, points)
        self._text.lines[standard].append((self.at_inches, controls_as_spaces(line), font, colour))

    def heading(self, text: str, points: float = 11, mark: str = "") -> None:
        self.gap(points / 72)
        self.make_room(0.8)
        for line in textwrap.wrap(text, int(_LINE_POINTS / points / _BOLD)):
            self.make_room(points / 72)
            self._put(line, points, _COLOURS.get(mark, _INK), bold=True)
        self.gap(0.04)

    def text(self, text: str, points: float = 8.5, mark: str = "", indent: str = "") -> None:
        width = int(_LINE_POINTS / points / _CHARACTER)
        for line in textwrap.wrap(text, width, subsequent_indent=indent, break_on_hyphens=False):
            self.make_room(points / 72)
            self._put(line, points, _COLOURS.get(mark, _INK))

    def lines(self, lines: Sequence[str], points: float, marks: Sequence[str] = ()) -> None:
        """Lines in a font of fixed width, shrunk to fit. With `marks`, the first is a heading."""
        fitting = _LINE_POINTS / _FIXED / max([1, *map(len, lines)])
        points = max(min(points, fitting), _SMALLEST_POINTS)
        width = int(_LINE_POINTS / points / _FIXED + 1e-6)
        for index, line in enumerate(lines):
            mark = marks[index - 1] if marks and index else ""
            colour = _INK if mark == "pass" else _COLOURS.get(mark, _INK)
            for start in range(0, len(line), width):
                self.make_room(points / 72)
                if marks and index and self.at_inches == _TOP_INCHES:
                    self._put(lines[0][:width], points, _INK, bold=True, fixed=True)
                is_heading = bool(marks) and not index
                self._put(line[start : start + width], points, colour, is_heading, fixed=True)

    def table(self, table: Table, points: float = 7.5) -> None:
        if table.rows:
            self.gap()
            self.make_room(0.5)
            numbers = range(table.numbers_from, len(table.headings))
            self.lines(columns([table.headings, *table.rows], right=numbers), points, table.marks)
            self.gap()
