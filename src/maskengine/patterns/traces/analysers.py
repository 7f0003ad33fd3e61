"""The text exports of Keysight X-series and Rohde & Schwarz spectrum analysers.

Both give their settings as rows of a key and its value, and then rows of a frequency and levels.
"""

import re
from dataclasses import dataclass

from maskengine.errors import InputError, quote
from maskengine.patterns.formats.lines import CUT_SHORT
from maskengine.patterns.labels import printable
from maskengine.patterns.model import Floats
from maskengine.patterns.traces import wording
from maskengine.patterns.traces.model import BLANK_DB, LARGEST, Reading, Trace
from maskengine.tables.cells import cell_number, with_point
from maskengine.tables.columns import TableShape, columns_of_text
from maskengine.tables.delimited import TextTable, split_rows

_HEAD_CHARACTERS = 50_000
_KEYSIGHT = re.compile(r'^[ ",;\t]*DATA[ ",;\t]*$', re.I | re.M)
_ROHDE = re.compile(r'^[ ",;\t]*Values"? *[,;\t]', re.I | re.M)
_AXIS_KEY = re.compile(r'^[ ",;\t]*x[- ](?:axis )?units?"? *([,;\t])', re.I | re.M)
_WORDS = re.compile(r'\n[ ",;\t]*[A-Za-z]')
_MOST_TRACES = 100


@dataclass(frozen=True)
class _Setting:
    place: str
    cells: list[str]


class _Settings(dict[str, _Setting]):
    """An export's settings by their keys in lower case. A later one replaces an earlier."""

    def take(self, text: str, first_line: int, table: TextTable) -> None:
        for line, cells, _ in split_rows(text.split("\n"), table.delimiter, first_line):
            key, *values = [printable(cell) for cell in cells if cell]
            key = re.sub(r"[-\s]+", " ", key.lower()).rstrip(": ")
            if number := re.fullmatch(r"trace (\d+)", key):
                key, values = "trace", [number[1]]
            self[key] = _Setting(f"{table.file}:{line}", values)

    def text(self, *keys: str, column: int = 0) -> str:
        """A value. Where several traces share the rows, a key has one for each."""
        cells = next((self[key].cells for key in keys if key in self), [])
        return cells[min(column, len(cells) - 1)] if cells else ""

    def resolution_hz(self) -> float | None:
        keys = (key for key in ("rbw", "resolution bandwidth") if self.text(key))
        if not (key := next(keys, "")):
            return None
        written = " ".join([with_point(self[key].cells[0]), *self[key].cells[1:2]])
        unit = "" if written[-1].isalpha() else " Hz"
        return wording.resolution_hz(written + unit, self[key].place)


def read(text: str, file: str) -> Reading | None:
    """The traces of an analyser's export, or None if the text is no such export."""
    head = text[:_HEAD_CHARACTERS]
    if not (key := _AXIS_KEY.search(head)):
        return None
    table = TextTable(file, text, key[1])
    if data := _KEYSIGHT.search(head):
        return _keysight(table, data.end())
    return _rohde_schwarz(table) if _ROHDE.search(head) else None


def _keysight(table: TextTable, start: int) -> Reading:
    reading, settings = Reading("Keysight analyser trace"), _Settings()
    settings.take(table.text[:start], 1, table)
    positions, *columns = _rows(table, start, len(table.text), settings.get("number of points"))
    for index, levels in enumerate(columns):
        name = f"trace {index + 1}" if columns[1:] else "trace"
        _add(reading, name, positions, levels, settings, index)
    return reading


def _rohde_schwarz(table: TextTable) -> Reading:
    reading, settings, text = Reading("Rohde & Schwarz analyser trace"), _Settings(), table.text
    at = 0
    for count in range(1, _MOST_TRACES + 2):
        if not (values := _ROHDE.search(text, at)):
            break
        if count > _MOST_TRACES:
            raise InputError(f"{table.file}: more than the limit of {_MOST_TRACES} traces")
        start = end if (end := text.find("\n", values.end())) > 0 else len(text)
        settings.take(text[at:start], text.count("\n", 0, at) + 1, table)
        mode = settings.get("mode")
        if mode and re.search(r"\bsem\b|spurious|spectrogram", " ".join(mode.cells), re.I):
            raise InputError(
                f"{mode.place}: this is the export of {quote(' '.join(mode.cells))}, which is not "
                "one sweep at one resolution",
                hint="export a plain frequency sweep for each range",
            )
        at = after.start() if (after := _WORDS.search(text, start)) else len(text)
        positions, levels, *others = _rows(table, start, at, settings["values"])
        name = f"trace {settings.text('trace') or count}"
        _add(reading, name, positions, levels, settings, 0)
        if others and reading.traces and reading.traces[-1].detector != wording.PEAK:
            problem = f"{name} has {len(others) + 2} columns, which only the auto peak detector has"
            raise InputError(f"{settings['values'].place}: {problem}", hint="export it again")
        if others:
            reading.notes.append(f"not used: the lowest level at each point of {name}")
    if stray := re.search(r'\n[ "]*[-+]?\d', text[at:]):
        line = text.count("\n", 0, at + stray.end()) + 1
        problem = "this row comes after all those that the file announces"
        raise InputError(f"{table.file}:{line}: {problem}", hint="export the trace again")
    return reading


def _rows(table: TextTable, start: int, end: int, count: _Setting | None) -> list[Floats]:
    """The columns of the rows after the line that ends at `start`."""
    above, delimiter = table.text.count("\n", 0, start), table.delimiter
    body = table.text[start:end].replace(f"{delimiter}\n", "\n")
    rows = split_rows(body[:_HEAD_CHARACTERS].split("\n"), delimiter)
    first = next((row for row in rows if not row.sign), None)
    if not first or len(first.filled) < 2:
        problem = "no rows of a frequency and a level follow"
        raise InputError(f"{table.file}:{above + 1}: {problem}", hint=CUT_SHORT)
    shape = TableShape([""] * len(first.cells), above + 2, first.filled)
    block = TextTable(table.file, "\n" * above + body, delimiter)
    columns = columns_of_text(block, shape, first.filled, LARGEST)
    every = columns.filled(first.filled[0]) | True
    found = [columns.numbers(index, every, LARGEST) for index in first.filled]
    if count and count.cells and cell_number(count.cells[0]) != len(every):
        raise InputError(
            f"{count.place}: {quote(count.cells[0])} points are announced, but {len(every)} follow",
            hint=f"{CUT_SHORT} or edited; export it again, or correct the count",
        )
    return found


def _add(
    reading: Reading, name: str, positions: Floats, levels: Floats, settings: _Settings, column: int
) -> None:
    if levels.max() <= BLANK_DB:
        reading.notes.append(f"not used: {name}, which is blank")
        return
    detector = wording.detector_named(settings.text("detector", column=column))
    held = wording.detector_named(settings.text("trace type", "trace mode", column=column))
    if held == wording.MINIMUM or (held == wording.PEAK and not detector):
        detector = held
    elif held == wording.PEAK and detector == wording.AVERAGE:
        reading.notes.append(f"{name} holds the highest of several sweeps")
    averaging = settings.text("average type", "average mode")
    if detector == wording.AVERAGE and averaging.lower().startswith("log"):
        reading.cautions.append(wording.AVERAGED_IN_DB)
    axis_unit = settings.text("x axis units", "x axis unit", "x unit")
    unit = settings.text("y axis units", "y axis unit", "y unit")
    rbw_hz = settings.resolution_hz()
    heading = "Frequency" if axis_unit.lower().endswith("hz") else "Time"
    reading.traces.append(
        Trace(name, positions, levels, axis_unit, unit, heading, rbw_hz, detector)
    )
    for key in ("level offset", "ref level offset"):
        if offset := cell_number(settings.text(key)):
            reading.notes.append(f"the levels include the analyser's own offset of {offset:g} dB")
