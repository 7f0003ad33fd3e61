"""Each system's list or table and its spectrum, as files that another scenario can add."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from maskengine.epfd.results import StudyResult, SystemResult
from maskengine.epfd.scenario.submissions import FAINTEST_DB, NOTHING
from maskengine.errors import InputError
from maskengine.tables.write import csv_bytes, workbook_bytes
from maskengine.text.output import atomic_path, refuse_input

_ENDINGS = ("-epfd.csv", "-spectrum.csv", ".xlsx")
_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


def _file_names(systems: Iterable[str]) -> list[str]:
    """Three for each of the systems with these names, which every file system takes."""
    stems: list[str] = []
    for name in systems:
        stem = re.sub(r"\W+", "-", name.lower())[:50].strip("-") or "system"
        while stem in stems or _DEVICES.fullmatch(stem):
            stem += f"-{len(stems) + 1}"
        stems.append(stem)
    return [stem + ending for stem in stems for ending in _ENDINGS]


def table_paths(systems: Iterable[str], folder: Path, inputs: Sequence[str | Path]) -> list[Path]:
    """Where the files of these systems go. A place that cannot take them is an InputError."""
    paths = [folder / name for name in _file_names(systems)]
    existing = next(path for path in (folder, *folder.parents, Path()) if os.path.exists(path))
    if not existing.is_dir():
        raise InputError(f"{existing}: this is a file", hint="the tables need a folder")
    for path in paths:
        refuse_input(path, inputs)
        if os.path.isdir(path):
            raise InputError(f"{path}: a folder is in the way of this file", hint="move it")
    return paths


def render_tables(result: StudyResult) -> dict[str, bytes]:
    """The files that `write_tables` writes, by name."""
    names = _file_names(system.name for system in result.systems)
    return dict(zip(names, _contents(result), strict=True))


def write_tables(result: StudyResult, folder: str | os.PathLike[str]) -> list[Path]:
    """Write NAME-epfd.csv, NAME-spectrum.csv and NAME.xlsx for each system, and list them."""
    folder = Path(folder)
    paths = table_paths((system.name for system in result.systems), folder, result.files)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be written ({error.strerror or error})") from None
    # No file appears until all are complete, so an interruption leaves no mix of two runs.
    with ExitStack() as drafts:
        for path, content in zip(paths, _contents(result), strict=True):
            drafts.enter_context(atomic_path(path)).write_bytes(content)
    return paths


def _contents(result: StudyResult) -> Iterator[bytes]:
    """Each system's files in the order of `_ENDINGS`, one at a time since a table may be large."""
    cautions = [[f"# {' '.join(text.split())}"] for text in result.cautions]
    for system in result.systems:
        factors = np.fmax(system.spectrum_db, FAINTEST_DB).round(4) + 0.0
        spectrum = [
            ["frequency (MHz)", "factor (dB)"],
            *zip(result.frequencies_mhz.tolist(), factors.tolist(), strict=True),
        ]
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
        yield csv_bytes(chain(cautions, _rows(result, system)))
        yield csv_bytes([*cautions, *spectrum])
        yield workbook_bytes({"epfd": _rows(result, system), "spectrum": spectrum, "about": about})


def _rows(result: StudyResult, system: SystemResult) -> Iterator[Sequence[Any]]:
    if system.form == "list":
        yield ["latitude (deg)", f"epfd ({result.unit})"]
    else:
        yield ["latitude \\ longitude (deg)", *result.longitudes.tolist()]
    for latitude, levels in zip(result.latitudes.tolist(), system.table, strict=True):
        yield [latitude, *(NOTHING if x != x else x for x in levels.round(4).tolist())]
