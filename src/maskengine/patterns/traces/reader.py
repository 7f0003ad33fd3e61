"""Traces from files or from arrays. A file's content tells its format, whatever its name."""

import hashlib
import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from maskengine.errors import InputError, quote
from maskengine.patterns.model import FLOOR_DB, named
from maskengine.patterns.prepare import listed
from maskengine.patterns.reader import MAX_BYTES, checked_numbers
from maskengine.patterns.traces import analysers, table, wording
from maskengine.patterns.traces.model import BLANK_DB, LARGEST, Reading, Trace, Traces
from maskengine.tables.workbook import is_workbook
from maskengine.text.decoding import decode, read_bytes
from maskengine.units import find_unit, linear_map, parse_unit, unit_key

File = str | os.PathLike[str]
MAX_TRACES = 100


def read_traces(
    paths: File | Sequence[File],
    *,
    unit: str | None = None,
    axis_unit: str | None = None,
    axis_column: str | int | None = None,
    level_columns: str | int | Sequence[str | int] = (),
    sheet: str | None = None,
    traces: str | Sequence[str] = (),
) -> Traces:
    """Read tables, workbooks or the exports of Keysight and Rohde & Schwarz analysers, as one.

    The options say what a file does not: the `unit` of its levels, that of its axis, where a table
    has its data, and which `traces` to keep. A column is its heading or its number from 1.
    """
    choice = table.Choice(axis_column, listed(level_columns))
    files = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    return read_chosen(files, choice, unit, axis_unit, sheet, listed(traces))


def read_chosen(
    files: Sequence[File],
    choice: table.Choice,
    unit: str | None = None,
    axis_unit: str | None = None,
    sheet: str | None = None,
    kept: Sequence[str] = (),
) -> Traces:
    """`read_traces`, for a caller that knows which axes the rules run along."""
    readings, hashes = {}, {}
    for file in dict.fromkeys(map(str, files)):
        data = read_bytes(Path(file), MAX_BYTES)
        readings[file] = _read(data, file, choice, sheet)
        hashes[file] = hashlib.sha256(data).hexdigest()
    if not readings:
        raise InputError("name the file of a trace to read")
    found, notes, cautions = list[Trace](), list[str](), list[str]()
    for file, reading in readings.items():
        label = Path(file).name if len(readings) > 1 else ""
        for trace in reading.traces:
            name = f"{label} {trace.name}".strip() if reading.traces[1:] else Path(file).name
            heading = trace.heading if choice.axis_column is None else _asserted(trace.heading)
            found.append(replace(trace, name=name, file=file, heading=heading))
        notes += [f"{label}: {note}".removeprefix(": ") for note in reading.notes]
        cautions += [f"{label}: {caution}".removeprefix(": ") for caution in reading.cautions]
    found = _chosen(_with_unique_names(found), kept, notes)
    found = [_swept(_prepared(trace, unit, axis_unit), cautions) for trace in found]
    digest = hashlib.sha256("".join(hashes.values()).encode()).hexdigest()
    return Traces(
        name=", ".join(readings),
        format="; ".join(dict.fromkeys(reading.format for reading in readings.values())),
        sha256=digest if len(hashes) > 1 else next(iter(hashes.values())),
        cuts=(),
        notes=tuple(dict.fromkeys(notes)),
        cautions=tuple(dict.fromkeys(cautions)),
        traces=tuple(found),
        files=hashes,
    )


def _asserted(heading: str) -> str:
    """The heading of a column that the user named, without a name that could contradict them."""
    return heading if wording.axis_named(heading) in ("offset", "frequency") else ""


def _read(data: bytes, file: str, choice: table.Choice, sheet: str | None) -> Reading:
    if is_workbook(data):
        return table.read_workbook(data, file, choice, sheet)
    if sheet is not None:
        problem = "this is no workbook, so it has no sheets"
        raise InputError(f"{file}: {problem}", hint="leave out --sheet", options=["sheet"])
    text = decode(data, file, fallback="cp1252")
    reading = analysers.read(text, file)
    if reading and (choice.axis_column is not None or choice.level_columns):
        raise InputError(f"{file}: a {reading.format} has no columns to name", hint="use --cut")
    if reading and not reading.traces:
        raise InputError(f"{file}: every trace is blank", hint="sweep, and export it again")
    return reading or table.read_text(text, file, choice)


def _with_unique_names(traces: list[Trace]) -> list[Trace]:
    counts = Counter(trace.name for trace in traces)
    return [
        replace(trace, name=f"{trace.name} ({n})") if counts[trace.name] > 1 else trace
        for n, trace in enumerate(traces, 1)
    ]


def _chosen(traces: list[Trace], kept: Sequence[str], notes: list[str]) -> list[Trace]:
    names = [trace.name for trace in traces]
    wanted = {name for selector in kept for name in named(selector, names, "--cut")} or set(names)
    if left := [name for name in names if name not in wanted]:
        notes.append(f"left out on request: {', '.join(left)}")
    if len(wanted) > MAX_TRACES:
        raise InputError(
            f"more than the limit of {MAX_TRACES} traces", hint="choose with --cut", options=["cut"]
        )
    return [trace for trace in traces if trace.name in wanted]


def _unit(stated: str, given: str | None, option: str, place: str) -> str:
    """The unit that the file states or, if that is none that we know, the one given."""
    if given is None:
        return stated
    try:
        parse_unit(given)
    except InputError as error:
        raise error.in_option(option) from None
    if stated and find_unit(stated) and stated != "dB" and unit_key(stated) != unit_key(given):
        problem = f"the file says {stated}, but {option} says {given}"
        raise InputError(
            f"{place}: {problem}", hint=f"correct the file, or leave out {option}", options=[option]
        )
    return given


def _prepared(trace: Trace, unit: str | None, axis_unit: str | None) -> Trace:
    """A trace in ascending order, with a known unit of level."""
    place = f"{trace.file}: {trace.name}" if Path(trace.file).name != trace.name else trace.file
    unit = _unit(trace.unit, unit, "--unit", place)
    if not wording.is_level(find_unit(unit)):
        problem = f"{quote(unit)} is no unit of level" if unit else "the levels have no known unit"
        hint = "give one such as --unit dBm or --unit dBW/m2/MHz"
        if "v" in unit.lower():
            hint = "export in dBm or, for dBuV across 50 ohms, give --unit dBm --level-offset=-107"
        raise InputError(f"{place}: {problem}", hint=hint, options=["unit"])
    positions, levels = trace.positions, trace.levels
    if len(positions) < 2 or positions.min() == positions.max():
        raise InputError(f"{place}: the levels are all at one point", hint="give two or more")
    if parse_unit(unit).decibel and levels.max() > -FLOOR_DB:
        raise InputError(f"{place}: {levels.max():g} {unit} is no level", hint="correct it")
    if (positions[1:] < positions[:-1]).any():
        order = np.lexsort((levels, positions))
        positions, levels = positions[order], levels[order]
    axis_unit = _unit(trace.axis_unit, axis_unit, "--axis-unit", place)
    return replace(trace, positions=positions, levels=levels, unit=unit, axis_unit=axis_unit)


def _swept(trace: Trace, cautions: list[str]) -> Trace:
    """A spectrum without its blank points, which would pass any mask."""
    blank = trace.levels <= BLANK_DB
    if not (blank.any() and linear_map(trace.axis_unit, "Hz")):
        return trace
    if (~blank).sum() < 2:
        hint = "sweep and export it again, or choose other traces with --cut"
        raise InputError(f"{trace.file}: {trace.name} is blank", hint=hint)
    cautions.append(
        f"{blank.sum()} points of {trace.name} are at {trace.levels[blank].max():g} {trace.unit} "
        "or below, and count as not measured."
    )
    return replace(trace, positions=trace.positions[~blank], levels=trace.levels[~blank])


def traces_from_arrays(
    positions: Any, levels: Any, *, axis: str, axis_unit: str, unit: str, name: str = "trace"
) -> Traces:
    """One trace of `levels` in `unit`. `axis` is what the positions are, such as `offset`.

    A spectrum is by `frequency` or by `offset`. A level of -inf is no power at all.
    """
    x = checked_numbers(positions, "positions", LARGEST)
    y = np.maximum(checked_numbers(levels, "levels", LARGEST), FLOOR_DB)
    if len(x) != len(y):
        raise InputError(f"there are {len(y)} levels for {len(x)} positions")
    if not np.isfinite(x).all():
        raise InputError("a position is not finite", hint="correct or remove it")
    digest = hashlib.sha256(x.astype("<f8").tobytes() + y.astype("<f8").tobytes()).hexdigest()
    trace = _prepared(Trace(name, x, y, "", "", axis, file=name), unit, axis_unit)
    return Traces(name, "arrays", digest, (), (), traces=(trace,))
