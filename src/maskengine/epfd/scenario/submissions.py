"""Lists, tables and spectra that other operators submit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

import numpy as np

from maskengine.epfd.grid import Array, Grid, from_db
from maskengine.epfd.method import UNIT
from maskengine.errors import Fault, InputError, RuleFileError, quote
from maskengine.tables.cells import TableRow, are_units, cell_number, check_marks, without_margin
from maskengine.tables.delimited import TextTable, find_table
from maskengine.tables.workbook import is_workbook, open_workbook
from maskengine.text.decoding import decode, read_bytes
from maskengine.units import convert, find_unit, split_quantity

MAX_BYTES = 100_000_000
FAINTEST_DB = -300.0
NOTHING = "none"

_NO_POWER = (NOTHING, "-inf", "−inf", "null")
_SAME_DEG = 2e-3
_LEVEL_UNIT = re.compile(r"(dB ?\(?[mk]?[Wm]\b|\bd ?B[ (]*[a-zµμ]?W[ /(]*c?m).*", re.IGNORECASE)
_SIGN_OF_UNIT = re.compile(
    r"(\bd ?b([a-zµμ]|[ (]*(jy|[a-zµμ]{0,2}/))"  # decibels of something
    r"|(\bw ?)?/ ?c?m[-^ ]*[2²]"  # an area
    r"|[\d.]* ?(?<![a-z])k? ?hz"  # a bandwidth, since no signal is at so low a frequency
    r"|(/|\bper |\bin (any )?)\(?[\d.]{0,3} ?m ?hz).*",  # a bandwidth, unlike "at 1612 MHz"
    re.IGNORECASE,
)
_USUAL_UNIT = re.compile(r"(db)?(w?m2)?((in|per)?(any)?1?mhz)?")
_NAME = re.compile(r"lat|lon|freq|epfd|factor", re.IGNORECASE)
_FLUX = re.compile(r"d ?B ?\(?[a-zµμ]?[Wm][ /(_]*m(\^?2|²)", re.IGNORECASE)
_BARE_HERTZ = re.compile(r"(?<![0-9/*·a-z])(?<![0-9] )[kmg]?hz(?![a-z])", re.IGNORECASE)
_FREQUENCY_UNIT = re.compile(r"(?<![a-z])[kmg]?hz(?![a-z])", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Submission:
    """The rows of numbers in a file or worksheet, and the rows of text above them.

    `titles` are the `headings` and the comments that name a unit. A fault's column counts cells.
    """

    name: str
    titles: list[TableRow]
    headings: list[TableRow]
    rows: list[TableRow]

    def fault(self, line: int, cell: int, message: str, hint: str) -> RuleFileError:
        return RuleFileError([Fault(self.name, line, cell + 1, message, hint)])

    def number(self, line: int, cell: int, text: str) -> float:
        if (value := _value(text)) is None:
            problem = f"{quote(text)} is not a number" if text else "this cell is empty"
            raise self.fault(line, cell, problem, f"write a number, or '{NOTHING}' for no power")
        return value

    @property
    def names(self) -> list[str]:
        """The heading of each column in lower case, with any row of units under it."""
        rows = [row.cells for row in self.headings[-2:] if len(row.cells) > 1]
        if len(rows) == 2 and not any(cell[:1].isalpha() for cell in rows[0][1:]):
            del rows[0]
        return [" ".join(parts).strip().lower() for parts in zip_longest(*rows, fillvalue="")]

    def column(self, pattern: str) -> int | None:
        """The one column whose heading fits."""
        found = [n for n, name in enumerate(self.names) if re.search(pattern, name)]
        return found[0] if len(found) == 1 else None

    def numbers(self, columns: Sequence[int], width: int) -> Array:
        """These columns, of rows that have at most `width` cells."""
        found, needed = np.empty((len(self.rows), len(columns))), max(columns) + 1
        for values, (line, cells, _) in zip(found, self.rows, strict=True):
            if not needed <= len(cells) <= width:
                problem = f"this row has {len(cells)} cells, where {width} are expected"
                hint = f"fill every cell, with '{NOTHING}' for no power"
                raise self.fault(line, min(len(cells), width), problem, hint)
            values[:] = [self.number(line, cell, cells[cell]) for cell in columns]
        return found


def _value(cell: str) -> float | None:
    return -np.inf if cell.lower() in _NO_POWER else cell_number(cell.removesuffix("°"))


def _is_number(cell: str) -> bool:
    return _value(cell) not in (None, -np.inf)


def _read_rows(path: Path, title: str) -> tuple[str, list[TableRow], TextTable | None]:
    """A text file, or the sheet of a workbook with this title, or its only sheet."""
    if not is_workbook(data := read_bytes(path, MAX_BYTES)):
        text = decode(data, path, fallback="cp1252")
        table = find_table(text, str(path), lambda cell: _value(cell) is not None)
        return str(path), list(table.rows()), table
    with open_workbook(data, str(path)) as sheets:
        for name, rows in sheets.items():
            if name.strip().lower() == title or len(sheets) == 1:
                return f"{path}[{name}]", list(rows), None
    raise InputError(f"{path} has no sheet named '{title}'", hint="rename the one that is meant")


def _read_submission(path: Path, title: str) -> Submission:
    name, rows, table = _read_rows(path, title)
    rows = without_margin(rows)
    first = next((n for n, row in enumerate(rows) if _is_number(row.cells[0])), None)
    if first is None:
        hint = "see docs/epfd-scenarios.md for its form"
        raise InputError(f"{name} has no rows of numbers", hint=hint)
    width, spaced = len(rows[first].cells), table is not None and table.delimiter == " "
    above = table.headings(rows[:first], width) if table else [r.uncommented for r in rows[:first]]
    # NumPy's savetxt writes the headings as a comment. Plain headings win over one.
    named = [row for row in above if _is_heading(row.cells, width, spaced)]
    comments = named[-1:] if all(row.sign for row in named) else []
    comments += [row for row in above if len(row.cells) > 1 and are_units(row.cells)]
    headings = [row for row in above if not row.sign or row in comments]
    # A damaged first row must be reported, and not pass for a heading.
    damaged = {row.line: row for row in rows[:first] if _looks_like_data(row.cells)}
    body = [row for row in rows[first:] if not row.sign]
    while headings and not headings[-1].sign and headings[-1].line in damaged:
        body.insert(0, damaged[headings.pop().line])
    numbers = ((row.line, n, cell) for row in body for n, cell in enumerate(row.cells))
    # A frequency can reach 1000, and a place or a level cannot.
    check_marks(numbers, name, None if title == "epfd" else table.usual_mark if table else ".")
    titles = [row for row in above if row.sign and _FLUX.search(" ".join(row.cells))] + headings
    for index, row in enumerate(titles if spaced else ()):
        # The bandwidth of "dB(W/m2) in 4 kHz" must stay with its unit.
        if text := re.match(r"(?i).*hz\S*", " ".join(row.cells)):
            titles[index] = row._replace(cells=[text[0]])
    return Submission(name, titles, headings, body)


def _looks_like_data(cells: list[str]) -> bool:
    return len(cells) == 2 and (_is_number(cells[1]) or all(map(split_quantity, cells)))


def _is_heading(cells: list[str], width: int, spaced: bool) -> bool:
    """Whether a row names the columns, or has the longitudes of a table."""
    if len(cells) == width > 2 and not _is_number(cells[0]) and all(map(_is_number, cells[1:])):
        return True
    if any(map(split_quantity, cells[1:])):
        return False
    has_unit = len(cells) > 1 and any(map(_BARE_HERTZ.search, cells))
    fits = len(cells) == width if spaced else len(cells) >= width
    return has_unit or (fits and any(map(_NAME.match, cells)))


def has_spectrum(path: Path) -> bool:
    if not is_workbook(data := read_bytes(path, MAX_BYTES)):
        return False
    with open_workbook(data, str(path)) as sheets:
        return "spectrum" in (title.strip().lower() for title in sheets)


def read_spectrum(path: Path) -> tuple[Array, Array]:
    """Frequencies in MHz, in order, and their factors in dB."""
    sheet = _read_submission(path, "spectrum")
    frequency, factor = sheet.column("freq"), sheet.column("factor")
    if frequency is not None and factor is not None and frequency != factor:
        values = sheet.numbers([frequency, factor], len(sheet.names))
    else:
        values = sheet.numbers([1, 0] if frequency == 1 else [0, 1], 2)
    written = _FREQUENCY_UNIT.search("".join(sheet.names[frequency or 0 :][:1]))
    frequencies = convert(values[:, 0], written[0].upper() if written else "MHz", "MHz")
    _refuse_rows(sheet, ~(frequencies > 0), "this frequency is not above 0", "give it in MHz")
    _refuse_rows(sheet, values[:, 1] > 100, "this factor is over 100 dB", "check the columns")
    _refuse_rows(sheet, _repeats(frequencies), "this frequency is listed twice", "keep one")
    if len(values) < 2:
        raise InputError(f"{sheet.name} has one point", hint="a spectrum needs at least two")
    order = np.argsort(frequencies)
    return frequencies[order], np.maximum(values[order, 1], FAINTEST_DB)


def read_results(path: Path, grid: Grid, max_cells: int) -> tuple[Array, float, str]:
    """A list or table as power ratios on the study's grid, its own step, and a note if it moved."""
    sheet = _read_submission(path, "epfd")
    latitudes, longitudes, levels = _layout(sheet)
    flux = from_db(levels)
    if not flux.any():
        raise InputError(f"{sheet.name} has no power anywhere", hint="leave this system out")
    if longitudes is not None and grid.shape[0] * grid.shape[1] > max_cells:
        problem = f"the grid is too large for a table of {max_cells} values"
        raise InputError(problem, hint="use a larger 'grid'")
    flux, step, same = _onto(sheet, "latitude", latitudes, flux, grid.latitudes)
    steps, widest = f"{step:g} deg", step
    if longitudes is not None:
        flux, step, also = _onto(sheet, "longitude", longitudes, flux.T, grid.longitudes)
        flux, steps, same = flux.T, f"{steps} by {step:g} deg", same and also
        widest = max(widest, step)
    note = (
        f"its results are on another grid ({steps}). Each point of the study takes the highest "
        "of the values around it, which errs on the high side."
    )
    return flux, widest, "" if same else note


def _columns(sheet: Submission, line: int) -> tuple[list[int], int]:
    """Where the latitude, any longitude and the level are, and how many cells a row may have."""
    latitude, longitude, level = map(sheet.column, (r"\blat", r"\blon", "epfd"))
    width = len(sheet.rows[0].cells)
    places = [column for column in (latitude, longitude) if column is not None]
    if latitude is not None and level is not None and level not in places:
        return [*places, level], len(sheet.names)
    if width <= 2 and longitude is None:
        return [1, 0] if latitude == 1 else [0, 1], 2
    if width == 3 and len(set(places)) == 2 and max(places) < 3:
        return [*places, 3 - sum(places)], 3
    hint = "head them latitude, longitude and epfd, or put a table's longitudes in a row above it"
    raise sheet.fault(line, 0, f"the {width} columns are not named, and have no longitudes", hint)


def _layout(sheet: Submission) -> tuple[Array, Array | None, Array]:
    """Latitudes, longitudes (none for a list) and levels in UNIT [latitude, longitude]."""
    line, top, _ = sheet.headings[-1] if sheet.headings else TableRow(sheet.rows[0].line, [])
    across = len(top) > 2 and any(map(_is_number, top[1:3]))
    columns, width = (list(range(len(top))), len(top)) if across else _columns(sheet, line)
    values = sheet.numbers(columns, width)
    places, levels = np.split(values, [1 if across else -1], axis=1)
    hint = f"it must be from -90 to 90 deg{', with one row for each' if across else ''}"
    _refuse_rows(sheet, np.abs(places[:, 0]) > 90, "this is no latitude", hint)
    _refuse_rows(sheet, ~np.isfinite(places[:, -1]), "this is no longitude", "give it in degrees")
    _refuse_rows(sheet, levels.max(axis=1) >= 0, "an epfd here is 0 or more", f"give it in {UNIT}")
    _refuse_rows(sheet, _repeats(places), "this place is listed twice", "keep one")
    levels = levels + _offset_db(sheet, 0 if across else columns[-1])
    if across:
        longitudes = [sheet.number(line, n, text) for n, text in enumerate(top) if n]
        if not np.isfinite(longitudes).all() or len(set(longitudes)) < len(longitudes):
            raise sheet.fault(line, 0, "a longitude is missing or listed twice", "give each once")
        return places[:, 0], np.array(longitudes), levels
    if len(columns) == 2:
        return places[:, 0], None, levels
    (latitudes, row), (east, column) = (np.unique(axis, return_inverse=True) for axis in places.T)
    if latitudes.size * east.size != len(levels):
        raise InputError(
            f"{sheet.name} has {len(levels)} values for {latitudes.size} latitudes and {east.size}"
            " longitudes",
            hint="give every place, with 'none' where there is no power",
        )
    table = np.empty((latitudes.size, east.size))
    table[row, column] = levels[:, 0]
    return latitudes, east, table


def _offset_db(sheet: Submission, column: int) -> float:
    """What a unit in the headings adds to the levels, whose own heading is in this column."""
    for line, cells, _ in reversed(sheet.titles):
        # Another column may have another unit.
        for cell in sorted(range(len(cells)), key=lambda cell: cell != column):
            if not (written := _LEVEL_UNIT.search(cells[cell].replace("_", " "))):
                continue
            ends = range(min(len(written[0]), 40), 2, -1)
            unit = next(filter(None, (find_unit(written[0][:end]) for end in ends)), None)
            if unit and unit.kind == "spectral power flux density":
                offset = float(convert(0.0, unit.text, UNIT))
                is_remark = all(row.line != line for row in sheet.headings)
                is_beside = cell != column == sheet.column("epfd") and column < len(cells)
                if offset and (is_remark or is_beside):
                    message = f"{quote(unit.text)} may or may not be the unit of the levels"
                    raise sheet.fault(line, cell, message, "give their unit in their own heading")
                return offset
            _refuse_other_unit(sheet, line, cell, written[0])
    line, lowest, _ = sheet.headings[-1] if sheet.headings else TableRow(0, [])
    # A row above the names of the columns is a title, which may speak of other things.
    names = lowest if any(map(_NAME.match, lowest)) else sheet.names
    # Between spaces, the words of the last heading may run on past its column.
    is_last = all(len(row.cells) == column + 1 for row in sheet.rows)
    heading = " ".join(names[column : None if is_last else column + 1])
    if written := _SIGN_OF_UNIT.search(heading.replace("_", " ")):
        _refuse_other_unit(sheet, line, column, written[0])
    return 0.0


def _refuse_other_unit(sheet: Submission, line: int, cell: int, written: str) -> None:
    """A unit that cannot be converted must be some spelling of the usual one."""
    if not _USUAL_UNIT.fullmatch(re.sub(r"[\W_]", "", written.lower().replace("²", "2"))):
        message = f"{quote(written)} is no unit of epfd"
        raise sheet.fault(line, cell, message, f"give the levels in {UNIT}")


def _repeats(values: Array) -> Array:
    repeated = np.ones(len(values), bool)
    repeated[np.unique(values, axis=0, return_index=True)[1]] = False
    return repeated


def _refuse_rows(sheet: Submission, faulty: Array, message: str, hint: str) -> None:
    if faulty.any():
        raise sheet.fault(sheet.rows[int(faulty.argmax())].line, 0, message, hint)


def _onto(
    sheet: Submission, name: str, own: Array, flux: Array, wanted: Array
) -> tuple[Array, float, bool]:
    """Rows of flux moved to other angles; the step of their own; and whether nothing moved."""
    order = np.argsort(own)
    own, flux = own[order], flux[order]
    gaps = np.diff(own)
    step = float(gaps.min()) if gaps.size else 0.0
    if (gaps > step + _SAME_DEG).any():
        at = int(gaps.argmax())
        raise InputError(
            f"{sheet.name} jumps from {name} {own[at]:g} to {own[at + 1]:g}, but its step is "
            f"{step:g} deg",
            hint=f"give every {name}, with 'none' where there is no power",
        )
    if name == "latitude":
        whole = max(own[0] + 90, 90 - own[-1]) <= step / 2 + _SAME_DEG
    else:
        whole = 360 - step - _SAME_DEG <= own[-1] - own[0] <= 360 + _SAME_DEG
    if not whole:
        raise InputError(
            f"{sheet.name} covers {name}s {own[0]:g} to {own[-1]:g}, not the Earth once",
            hint="give them all in degrees, with 'none' where there is no power",
        )
    half = (wanted[1] - wanted[0]) / 2
    moved, same = np.empty((wanted.size, flux.shape[1])), True
    for row, angle in enumerate(wanted):
        apart = np.abs(own - angle if name == "latitude" else (own - angle + 180) % 360 - 180)
        # A point takes all that lies in its cell and, if none is on it, its two neighbours too.
        near = apart <= max(half * 1.001, apart.min(), step if apart.min() > _SAME_DEG else 0)
        moved[row], same = flux[near].max(axis=0), same and apart[near].max() <= _SAME_DEG
    return moved, step, bool(same)
