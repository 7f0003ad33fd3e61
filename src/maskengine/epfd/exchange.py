"""Each system's list or table and its spectrum, as files that another scenario can add.

For a meeting, further files hold the aggregate, and the spectra with one row for each MHz.
"""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from maskengine.epfd.grid import Array
from maskengine.epfd.results import StudyResult
from maskengine.epfd.scenario.submissions import FAINTEST_DB, NOTHING
from maskengine.errors import InputError
from maskengine.tables.write import csv_bytes, workbook_bytes
from maskengine.text.output import atomic_path, refuse_input

_ENDINGS = ("-epfd.csv", "-spectrum.csv", ".xlsx")
_BY_MHZ = "-spectrum-by-mhz.csv"
# No system's file ends as these do.
_AGGREGATE = ("aggregate.csv", "aggregate-by-mhz.csv")
_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


def _file_names(systems: Iterable[str], meeting: bool) -> list[str]:
    """The files of the systems with these names, in a form that every file system takes."""
    stems: list[str] = []
    for name in systems:
        stem = re.sub(r"\W+", "-", name.lower())[:50].strip("-") or "system"
        while stem in stems or _DEVICES.fullmatch(stem):
            stem += f"-{len(stems) + 1}"
        stems.append(stem)
    further = [*(stem + _BY_MHZ for stem in stems), *_AGGREGATE] if meeting else []
    return [stem + ending for stem in stems for ending in _ENDINGS] + further


def table_paths(
    systems: Iterable[str], folder: Path, inputs: Sequence[str | Path], meeting: bool
) -> list[Path]:
    """Where the files of these systems go. A place that cannot take them is an InputError."""
    paths = [folder / name for name in _file_names(systems, meeting)]
    existing = next(path for path in (folder, *folder.parents, Path()) if os.path.exists(path))
    if not existing.is_dir():
        raise InputError(f"{existing}: this is a file", hint="the tables need a folder")
    for path in paths:
        refuse_input(path, inputs)
        if os.path.isdir(path):
            raise InputError(f"{path}: a folder is in the way of this file", hint="move it")
    return paths


def render_tables(result: StudyResult, *, meeting: bool = False) -> dict[str, bytes]:
    """The files that `write_tables` writes, by name."""
    names = _file_names((system.name for system in result.systems), meeting)
    return dict(zip(names, _contents(result, meeting), strict=True))


def write_tables(
    result: StudyResult, folder: str | os.PathLike[str], *, meeting: bool = False
) -> list[Path]:
    """Write NAME-epfd.csv, NAME-spectrum.csv and NAME.xlsx for each system, and list them.

    `meeting` adds each NAME-spectrum-by-mhz.csv, aggregate.csv and aggregate-by-mhz.csv.
    """
    folder = Path(folder)
    paths = table_paths((system.name for system in result.systems), folder, result.files, meeting)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be written ({error.strerror or error})") from None
    # No file appears until all are complete, so an interruption leaves no mix of two runs.
    with ExitStack() as drafts:
        for path, content in zip(paths, _contents(result, meeting), strict=True):
            drafts.enter_context(atomic_path(path)).write_bytes(content)
    return paths


def _contents(result: StudyResult, meeting: bool) -> Iterator[bytes]:
    """The files in the order of `_file_names`, one at a time since a table may be large."""
    cautions = [[f"# {' '.join(text.split())}"] for text in result.cautions]
    for system in result.systems:
        spectrum = _spectrum_rows(result.frequencies_mhz, system.spectrum_db)
        about: list[list[Any]] = [
            ["system", system.name],
            ["method", result.method],
            ["unit", result.unit],
            ["reference frequency (MHz)", system.frequency_mhz],
            ["maximum", round(system.max_epfd, 4)],
            ["refined", "yes" if result.refined else "no"],
            *(["about", text] for text in (result.about, system.about) if text),
            *(["caution", text] for text in result.cautions),
            *(["note", text] for text in result.notes),
        ]
        yield csv_bytes(chain(cautions, _rows(result, system.table)))
        yield csv_bytes([*cautions, *spectrum])
        yield workbook_bytes(
            {"epfd": _rows(result, system.table), "spectrum": spectrum, "about": about}
        )
    if not meeting:
        return
    whole = result.frequencies_mhz % 1 == 0
    for system in result.systems:
        spectrum = _spectrum_rows(result.frequencies_mhz[whole], system.spectrum_db[whole])
        yield csv_bytes([*cautions, *spectrum])
    yield csv_bytes(chain(cautions, _rows(result, result.table, result.frequency_mhz)))
    heading = ["frequency (MHz)", f"highest epfd ({result.unit})"]
    yield csv_bytes([*cautions, heading, *map(_cells, result.by_frequency[whole])])


def _spectrum_rows(frequencies_mhz: Array, factors_db: Array) -> list[Sequence[Any]]:
    factors = np.fmax(factors_db, FAINTEST_DB).round(4) + 0.0
    rows = zip(frequencies_mhz.tolist(), factors.tolist(), strict=True)
    return [["frequency (MHz)", "factor (dB)"], *rows]


def _rows(
    result: StudyResult, table: Array, frequency_mhz: float | None = None
) -> Iterator[Sequence[Any]]:
    at = f" at {frequency_mhz:.10g} MHz" if frequency_mhz else ""
    if table.shape[1] == 1:
        yield ["latitude (deg)", f"epfd{at} ({result.unit})"]
    else:
        yield [f"latitude \\ longitude (deg){at}", *result.longitudes.tolist()]
    for latitude, levels in zip(result.latitudes.tolist(), table, strict=True):
        yield [latitude, *_cells(levels)]


def _cells(levels: Array) -> list[Any]:
    return [NOTHING if level != level else level for level in levels.round(4).tolist()]
