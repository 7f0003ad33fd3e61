"""Each system's list or table and its spectrum, as files that another scenario can add."""

import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from maskengine.epfd.results import StudyResult, SystemResult
from maskengine.epfd.scenario.sheets import NOTHING
from maskengine.epfd.scenario.submissions import FAINTEST_DB
from maskengine.errors import InputError
from maskengine.tables.write import write_csv, write_workbook
from maskengine.text.output import refuse_input

_ENDINGS = ("-epfd.csv", "-spectrum.csv", ".xlsx")
_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


def table_paths(names: Iterable[str], folder: Path, inputs: Sequence[str | Path]) -> list[Path]:
    """Three files for each system. A place where they cannot be written is an InputError."""
    stems: list[str] = []
    for name in names:
        stem = re.sub(r"\W+", "-", name.lower())[:50].strip("-") or "system"
        while stem in stems or _DEVICES.fullmatch(stem):
            stem += f"-{len(stems) + 1}"
        stems.append(stem)
    paths = [folder / (stem + ending) for stem in stems for ending in _ENDINGS]
    existing = next(each for each in (folder, *folder.parents, Path()) if os.path.exists(each))
    if not existing.is_dir():
        raise InputError(f"{existing}: this is a file; the tables need a folder")
    for path in paths:
        refuse_input(path, inputs)
        if os.path.isdir(path):
            raise InputError(f"{path}: a folder is in the way of this file; move it")
    return paths


def write_tables(result: StudyResult, folder: str | os.PathLike[str]) -> list[Path]:
    """Write NAME-epfd.csv, NAME-spectrum.csv and NAME.xlsx for each system, and list them."""
    folder = Path(folder)
    paths = table_paths((each.name for each in result.systems), folder, result.files)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # No file appears until all are complete, so an interruption leaves no mix of two runs.
        with tempfile.TemporaryDirectory(prefix=".", dir=folder) as scratch:
            drafts = [Path(scratch, path.name) for path in paths]
            for index, system in enumerate(result.systems):
                _write_system(result, system, *drafts[3 * index : 3 * index + 3])
            for draft, path in zip(drafts, paths, strict=True):
                os.replace(draft, path)
    except OSError as error:
        raise InputError(f"{folder}: cannot be written ({error.strerror or error})") from None
    return paths


def _write_system(
    result: StudyResult, system: SystemResult, epfd: Path, spectrum: Path, workbook: Path
) -> None:
    cautions = [[f"# {' '.join(text.split())}"] for text in result.cautions]
    factors = np.fmax(system.spectrum_db, FAINTEST_DB).round(4) + 0.0
    by_frequency = [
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
    write_csv(epfd, _rows(result, system, cautions))
    write_csv(spectrum, [*cautions, *by_frequency])
    sheets = {"epfd": _rows(result, system, []), "spectrum": by_frequency, "about": about}
    write_workbook(workbook, sheets)


def _rows(
    result: StudyResult, system: SystemResult, above: list[list[str]]
) -> Iterator[Sequence[Any]]:
    yield from above
    if system.form == "list":
        yield ["latitude (deg)", f"epfd ({result.unit})"]
    else:
        yield ["latitude \\ longitude (deg)", *result.longitudes.tolist()]
    for latitude, levels in zip(result.latitudes.tolist(), system.table, strict=True):
        yield [latitude, *(NOTHING if x != x else x for x in levels.round(4).tolist())]
