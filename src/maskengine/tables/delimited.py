"""CSV and its relatives: finding the delimiter, and splitting the text into rows."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from maskengine.errors import InputError
from maskengine.tables.cells import (
    COMMENT,
    TableRow,
    cell_number,
    is_unit,
    numeric_places,
    sign_in_cells,
    trimmed,
)

# Where several fit, the first wins: a comma may be a decimal mark, and spaces may be padding.
DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
HEAD_ROWS = 300
MAX_COLUMNS = 2000

_HEAD_LINES, _HEAD_CHARACTERS = 2000, 2_000_000
_QUOTED_LINES = 100
# Past this line, a row with more names is no better header, but would drop the rows above it.
_TITLE_LINES = 100
_TO_BRACKET = re.compile(r"[^\]]+\]?")
_WORD = re.compile(r'"[^"]*"|\([^)]{0,80}\)+|\[[^\]]{0,80}\]|\S+')


@dataclass(frozen=True)
class TextTable:
    """A file's text, and the delimiter of its cells."""

    file: str
    text: str
    delimiter: str

    @property
    def usual_mark(self) -> str:
        # Spreadsheets that write semicolons also write decimal commas.
        return "," if self.delimiter == ";" else "."

    def text_from(self, line: int) -> str:
        return "".join(self.text.split("\n", line - 1)[line - 1 :])

    def rows(self, first_line: int = 1) -> Iterator[TableRow]:
        lines = self.text_from(first_line).split("\n")
        return split_rows(lines, self.delimiter, first_line, self.file)

    def head(self) -> list[TableRow]:
        """The first rows, with the comments among them."""
        rows, count = [], 0
        lines = self.text[:_HEAD_CHARACTERS].split("\n", _HEAD_LINES)[:_HEAD_LINES]
        for row in split_rows(lines, self.delimiter):
            rows.append(row)
            if (count := count + (not row.sign)) == HEAD_ROWS:
                break
        return rows

    def headings(self, rows: Sequence[TableRow], width: int) -> list[TableRow]:
        """Rows above data of this width, without comment signs.

        Between spaces, a heading may hold spaces itself. Words are joined if that gives the width.
        """
        found = [row.uncommented for row in rows]
        if self.delimiter == " " and rows:
            lines = self.text.split("\n", rows[-1].line)
            for row in found:
                content = lines[row.line - 1].strip().removeprefix(row.sign.strip()).strip()
                wide = [cell.strip('"') for cell in re.split(r"\s{2,}|\t", content)]
                bracketed = [" ".join(cell.split()) for cell in _TO_BRACKET.findall(content)]
                ways = wide, _joined(_WORD.findall(content), is_unit), bracketed
                row.cells[:] = next((way for way in ways if len(way) == width), row.cells)
        return [row for row in found if any(row.cells)]


def find_table(
    text: str, file: str, is_value: Callable[[str], bool] = lambda _: False
) -> TextTable:
    """A table of numbers, by the delimiter that puts them in the same places in the most rows.

    `is_value` tells the other cells that stand for a number.
    """

    def places(cells: list[str]) -> tuple[int, ...]:
        values = enumerate(cells[: MAX_COLUMNS + 1])
        return tuple(n for n, cell in values if cell_number(cell) is not None or is_value(cell))

    def usual_rows(rows: list[TableRow]) -> list[TableRow]:
        found = [() if row.sign else places(row.cells) for row in rows]
        usual = [key for key, _ in Counter(key for key in found if len(key) > 1).most_common(1)]
        return [row for row, key in zip(rows, found, strict=True) if key in usual]

    def score(rows: list[TableRow]) -> tuple[int, int]:
        return len(rows), (len(places(rows[0].cells)) - len(rows[0].cells) if rows else 0)

    heads = {delimiter: TextTable(file, text, delimiter).head() for delimiter in DELIMITERS}
    data = {delimiter: usual_rows(rows) for delimiter, rows in heads.items()}
    best = max(data, key=lambda delimiter: score(data[delimiter]))
    # Spaces close up empty cells, and decimal commas can look more regular than the columns do.
    # So a delimiter with no other use wins where a heading shows that it is right.
    for delimiter in "\t;|" if best in ", " else "":
        if data[delimiter] and _is_shown_right(heads[delimiter], data[best][0].line, best):
            return TextTable(file, text, delimiter)
    return TextTable(file, text, best)


def _is_shown_right(head: list[TableRow], first_line: int, rival: str) -> bool:
    """Whether a heading stands over every cell, and the `rival` delimiter gives other cells."""
    rows = [row for row in head if row.line >= first_line and not row.sign]
    words = [cell.split() for row in rows for cell in row.cells if " " in cell]
    is_padding = all(row.cells[0].endswith(rival) for row in rows)
    if is_padding or any(len(numeric_places(cell)) == len(cell) for cell in words):
        return False
    above = [row for row in head if row.line < first_line]
    for heading in [*above[-2:], *[row for row in above if not numeric_places(row.cells)][-1:]]:
        filled = {row.filled for row in head if row.line > heading.line and not row.sign}
        # The corner over a column of row names may be empty.
        headed = {heading.filled[0] - 1, *heading.filled}
        differs = rival == "," or words or filled != {heading.filled}
        if differs and all(map(headed.issuperset, filled)):
            return True
    return False


@dataclass(frozen=True)
class NamedTable(TextTable):
    """A table whose columns have known names, in the row `header`. Its cells may be any text."""

    header: TableRow

    def records(self, is_record: Callable[[list[str]], bool] | None) -> Iterator[TableRow]:
        """The rows under the header, without comments.

        Where the first column holds free text, a cell there may start with a comment sign, and
        `is_record` tells whether the other cells are those of a row.
        """
        width = len(self.header.cells)
        for index, row in enumerate(self.rows(self.header.line)):
            if not index or (row.sign and not _is_text(row, width, is_record)):
                continue
            if self.delimiter == " " and len(row.cells) != width:
                row.cells[:] = _joined(row.cells, is_unit)
                if len(row.cells) != width:
                    raise InputError(
                        f"{self.file}:{row.line}: spaces do not split this row into {width} cells",
                        hint='put text with spaces in quotes, and write "" for an empty cell',
                    )
            yield row


def _is_text(row: TableRow, width: int, is_record: Callable[[list[str]], bool] | None) -> bool:
    """Whether what looks like a comment sign is the start of a cell."""
    first, *others = row.cells
    if first == "%":  # as a unit, under its heading
        return all(map(is_unit, others)) and bool(others or width == 1)
    if first.startswith("#"):
        is_overflow = width == 1 and first.startswith("##") and not first.strip("#")
        return is_overflow or (is_record is not None and row.is_numbered)
    is_word = first != row.sign and not row.sign.endswith(" ")
    return is_record is not None and (is_word or is_record(row.cells))


def find_named_table(text: str, file: str, is_name: Callable[[str], bool]) -> NamedTable | None:
    """A table by its header: the row above the data, split so that it gives the most names."""
    found: list[tuple[tuple[int, ...], NamedTable]] = []
    for delimiter in DELIMITERS:
        # A title may hold a name as one of its words, so spaces are the last resort.
        if delimiter != " " or not found:
            found += _headers(TextTable(file, text, delimiter), is_name)
    if not found:
        return None
    table = max(found, key=lambda candidate: candidate[0])[1]
    line, cells, _ = table.header
    if len(cells) == 1:
        # A spreadsheet may pad a lone column with empty cells.
        last = text.split("\n", line)[line - 1].rstrip(" ")[-1]
        table = NamedTable(file, text, last if last in DELIMITERS else "\t", table.header)
    above = [row for row in table.head() if row.line < line and not row.sign]
    for before, row in pairwise([TableRow(0, []), *above]):
        is_headed = any(
            is_name(name) for n in numeric_places(row.cells) for name in before.cells[n : n + 1]
        )
        if is_headed or (_is_numbers(row) and len(row.cells) >= min(len(cells), 2)):
            problem = f"this row of data is above the header, on line {line}"
            raise InputError(f"{file}:{row.line}: {problem}", hint="move the header to the top")
    return table


def _headers(
    table: TextTable, is_name: Callable[[str], bool]
) -> Iterator[tuple[tuple[int, ...], NamedTable]]:
    """Each row that may be the header, after its score."""
    head, started = table.head(), False
    for index, row in enumerate(head):
        if started and (_is_numbers(row) or row.line > _TITLE_LINES):
            return
        cells = row.uncommented.cells
        if table.delimiter == " ":
            cells = _joined(cells, lambda _: False)
            below = next((other.cells for other in head[index + 1 :] if not other.sign), cells)
            if len(below) != len(cells) and not numeric_places(below):
                continue
        if names := sum(map(is_name, cells[:MAX_COLUMNS])):
            # NumPy's savetxt writes the header as a comment. A plain header wins over one.
            score = not row.sign, names, -len(numeric_places(cells))
            started = started or not row.sign
            header = TableRow(row.line, cells)
            yield score, NamedTable(table.file, table.text, table.delimiter, header)


def _is_numbers(row: TableRow) -> bool:
    return not row.sign and numeric_places(row.cells) == row.filled


def _joined(words: list[str], joins: Callable[[str], bool]) -> list[str]:
    """Words as cells. One in brackets, or one that `joins`, belongs to the word before it."""
    if len(words) > 4 * MAX_COLUMNS:
        return words
    cells: list[str] = []
    for word in words:
        is_open = cells and re.search(r" \([^)]*$", cells[-1][-200:])
        if is_open or (cells and word and (word[0] in "([" or joins(word)) and not word.isdigit()):
            cells[-1] += f" {word}"
        else:
            cells.append(word.strip('"'))
    return cells


def split_rows(
    lines: Sequence[str], delimiter: str, first_line: int = 1, file: str | None = None
) -> Iterator[TableRow]:
    """Each row that is not empty. With the `file` to name, a doubtful quotation is refused."""
    at = 0
    while at < len(lines):
        line, content = first_line + at, lines[at].rstrip("\x1a")
        comment = COMMENT.match(content)
        # Between tabs, the first cell may be empty and the second start with a sign.
        if comment and content[0] == delimiter == "\t" and "\t" in content.strip():
            comment = None
        sign = comment[0].lstrip() if comment else ""
        cells = _split(content[comment.end() :] if comment else content, delimiter)
        if sign:
            cells[:1] = [(sign + "".join(cells[:1])).strip()]
        elif content.count('"') % 2:
            place = file and f"{file}:{line}"
            alone = _without_open_quote(content, delimiter)
            cells, more = _across_lines(lines[at : at + _QUOTED_LINES], alone, delimiter, place)
            at += more
        at += 1
        # Between spaces, an empty cell is written "" and so is meant.
        if any(cells if delimiter == " " else trimmed(cells)):
            yield TableRow(line, cells, sign or (sign_in_cells(cells) if '"' in content else ""))


def _split(content: str, delimiter: str) -> list[str]:
    if '"' in content:
        with suppress(csv.Error):
            plain = content.replace("\t", " ").strip() if delimiter == " " else content
            cells = next(csv.reader([plain], delimiter=delimiter, skipinitialspace=True))
            return [cell.strip() for cell in cells]
    return content.split() if delimiter == " " else [*map(str.strip, content.split(delimiter))]


def _without_open_quote(content: str, delimiter: str) -> list[str]:
    """The cells of one line, in which a quotation that is never closed swallows none."""
    if _split(f"{content}{delimiter}end", delimiter)[-1] != "end":
        before, _, after = content.rpartition('"')
        content = before + after
    return _split(content, delimiter)


def _across_lines(
    lines: Sequence[str], alone: list[str], delimiter: str, place: str | None
) -> tuple[list[str], int]:
    """The cells of a row whose quotation goes on in later lines, and how many more lines it takes.

    A stray quotation mark must not swallow the rows below, so in doubt the line stands `alone`.
    """
    ended = (f"{line.rstrip(' ')}\n" for line in lines)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        cells = next(reader)
    except csv.Error:
        return alone, 0
    places = numeric_places(alone)
    for quoted in (cell for cell in cells if "\n" in cell):
        if {quoted[0], quoted[-1]} <= {delimiter, "\n"}:
            return alone, 0  # two ditto marks
        inner = [numeric_places(_split(part, delimiter)) for part in quoted.split("\n")]
        like_rows = (places or inner[0]) and (places or inner[0]) in inner[1:]
        if max(map(len, inner)) > 1 or (like_rows and delimiter in quoted):
            if not place:
                return alone, 0
            raise InputError(
                f"{place}: a quotation starts here, and holds what look like {len(inner) - 1} "
                "more rows",
                hint="close it on this line, or remove the quotation mark",
            )
    return [cell.strip() for cell in cells], reader.line_num - 1
