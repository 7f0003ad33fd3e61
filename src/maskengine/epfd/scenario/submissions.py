"""Lists, tables and spectra that other operators submit."""

import re
from pathlib import Path

import numpy as np

from maskengine.epfd.grid import Array, Grid, from_db
from maskengine.epfd.method import UNIT
from maskengine.epfd.scenario.sheets import Sheet, is_number, is_workbook, read_sheet, sheet_names
from maskengine.errors import InputError, quote
from maskengine.units import convert, find_unit

FAINTEST_DB = -300.0

_SAME_DEG = 2e-3
_LEVEL_UNIT = re.compile(r"dB ?\(?[mk]?[Wm]\b.*", re.IGNORECASE)
_FREQUENCY_UNIT = re.compile(r"(?<![a-z])[kmg]?hz(?![a-z])", re.IGNORECASE)


def has_spectrum(path: Path) -> bool:
    return is_workbook(path) and "spectrum" in (name.strip().lower() for name in sheet_names(path))


def read_spectrum(path: Path) -> tuple[Array, Array]:
    """Frequencies in MHz, in order, and their factors in dB."""
    sheet = read_sheet(path, "spectrum")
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
        raise InputError(f"{sheet.name} has one point; a spectrum needs at least two")
    order = np.argsort(frequencies)
    return frequencies[order], np.maximum(values[order, 1], FAINTEST_DB)


def read_results(path: Path, grid: Grid, max_cells: int) -> tuple[Array, str]:
    """A list or table as power ratios on the study's grid, and a note if its own grid differs."""
    sheet = read_sheet(path, "epfd")
    latitudes, longitudes, levels = _layout(sheet)
    flux = from_db(levels + _offset_db(sheet))
    if not flux.any():
        raise InputError(f"{sheet.name} has no power anywhere; leave this system out")
    if longitudes is not None and grid.shape[0] * grid.shape[1] > max_cells:
        raise InputError(f"the grid is too large for a table of {max_cells} values; use a larger")
    flux, step, same = _onto(sheet, "latitude", latitudes, flux, grid.latitudes)
    steps = f"{step:g} deg"
    if longitudes is not None:
        flux, step, also = _onto(sheet, "longitude", longitudes, flux.T, grid.longitudes)
        flux, steps, same = flux.T, f"{steps} by {step:g} deg", same and also
    note = (
        f"its results are on another grid ({steps}). Each point of the study takes the highest "
        "of the values around it, which errs on the high side."
    )
    return flux, "" if same else note


def _columns(sheet: Sheet, line: int) -> tuple[list[int], int]:
    """Where the latitude, any longitude and the level are, and how many cells a row may have."""
    latitude, longitude, level = map(sheet.column, (r"\blat", r"\blon", "epfd"))
    width = len(sheet.rows[0][1])
    places = [each for each in (latitude, longitude) if each is not None]
    if latitude is not None and level is not None and level not in places:
        return [*places, level], len(sheet.names)
    if width <= 2 and longitude is None:
        return [1, 0] if latitude == 1 else [0, 1], 2
    if width == 3 and len(set(places)) == 2 and max(places) < 3:
        return [*places, 3 - sum(places)], 3
    hint = "head them latitude, longitude and epfd, or put a table's longitudes in a row above it"
    raise sheet.fault(line, 0, f"the {width} columns are not named, and have no longitudes", hint)


def _layout(sheet: Sheet) -> tuple[Array, Array | None, Array]:
    """Latitudes, longitudes (none for a list) and levels [latitude, longitude]."""
    line, top = sheet.headings[-1] if sheet.headings else (sheet.rows[0][0], [])
    across = len(top) > 2 and any(map(is_number, top[1:3]))
    columns, width = (list(range(len(top))), len(top)) if across else _columns(sheet, line)
    values = sheet.numbers(columns, width)
    places, levels = np.split(values, [1 if across else -1], axis=1)
    hint = f"it must be from -90 to 90 deg{', with one row for each' if across else ''}"
    _refuse_rows(sheet, np.abs(places[:, 0]) > 90, "this is no latitude", hint)
    _refuse_rows(sheet, ~np.isfinite(places[:, -1]), "this is no longitude", "give it in degrees")
    _refuse_rows(sheet, levels.max(axis=1) >= 0, "an epfd here is 0 or more", f"give it in {UNIT}")
    _refuse_rows(sheet, _repeats(places), "this place is listed twice", "keep one")
    if across:
        longitudes = [sheet.number(line, n, text) for n, text in enumerate(top) if n]
        if not np.isfinite(longitudes).all() or len(set(longitudes)) < len(longitudes):
            raise sheet.fault(line, 0, "a longitude is missing or listed twice", "give each once")
        return places[:, 0], np.array(longitudes), levels
    if len(columns) == 2:
        return places[:, 0], None, levels
    (latitudes, row), (east, column) = (np.unique(each, return_inverse=True) for each in places.T)
    if latitudes.size * east.size != len(levels):
        raise InputError(
            f"{sheet.name} has {len(levels)} values for {latitudes.size} latitudes and "
            f"{east.size} longitudes; give every place, with 'none' where there is no power"
        )
    table = np.empty((latitudes.size, east.size))
    table[row, column] = levels[:, 0]
    return latitudes, east, table


def _offset_db(sheet: Sheet) -> float:
    """What a unit in the headings of the columns adds to their levels."""
    for line, cells in reversed(sheet.headings):
        for cell, text in enumerate(cells):
            if not (written := _LEVEL_UNIT.search(text.replace("_", " "))):
                continue
            ends = range(min(len(written[0]), 40), 2, -1)
            unit = next(filter(None, (find_unit(written[0][:end]) for end in ends)), None)
            if unit and unit.kind == "spectral power flux density":
                return float(convert(0.0, unit.text, UNIT))
            rest = re.sub(r"[^a-z0-9]", "", written[0].lower().replace("²", "2"))
            if not re.fullmatch(r"dbwm2((in|per)?(any)?1?mhz)?", rest):
                message = f"{quote(written[0])} is no unit of epfd"
                raise sheet.fault(line, cell, message, f"give the levels in {UNIT}")
    return 0.0


def _repeats(values: Array) -> Array:
    repeated = np.ones(len(values), bool)
    repeated[np.unique(values, axis=0, return_index=True)[1]] = False
    return repeated


def _refuse_rows(sheet: Sheet, faulty: Array, message: str, hint: str) -> None:
    if faulty.any():
        raise sheet.fault(sheet.rows[int(faulty.argmax())][0], 0, message, hint)


def _onto(
    sheet: Sheet, name: str, own: Array, flux: Array, wanted: Array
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
            f"{step:g} deg; give every {name}, with 'none' where there is no power"
        )
    if name == "latitude":
        whole = max(own[0] + 90, 90 - own[-1]) <= step / 2 + _SAME_DEG
    else:
        whole = 360 - step - _SAME_DEG <= own[-1] - own[0] <= 360 + _SAME_DEG
    if not whole:
        raise InputError(
            f"{sheet.name} covers {name}s {own[0]:g} to {own[-1]:g}, not the Earth once; "
            "give them all in degrees, with 'none' where there is no power"
        )
    half = (wanted[1] - wanted[0]) / 2
    moved, same = np.empty((wanted.size, flux.shape[1])), True
    for row, angle in enumerate(wanted):
        apart = np.abs(own - angle if name == "latitude" else (own - angle + 180) % 360 - 180)
        # A point takes all that lies in its cell and, if none is on it, its two neighbours too.
        near = apart <= max(half * 1.001, apart.min(), step if apart.min() > _SAME_DEG else 0)
        moved[row], same = flux[near].max(axis=0), same and apart[near].max() <= _SAME_DEG
    return moved, step, bool(same)
