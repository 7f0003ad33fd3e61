"""Files into a form and out of it: new rows, and the description that is opened or saved."""

import os
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from maskengine.engine.installed import SUFFIXES
from maskengine.errors import InputError, RuleFileError, quote
from maskengine.patterns import read_traces
from maskengine.patterns.description import scanning
from maskengine.patterns.description.loading import has_cuts, is_description
from maskengine.patterns.description.models import UNKNOWN
from maskengine.patterns.description.writing import as_data
from maskengine.patterns.model import MAX_CUTS
from maskengine.patterns.reader import read_raw
from maskengine.patterns.traces.wording import axis_named
from maskengine.rulefile.reader import MAX_BYTES, open_source, read_yaml
from maskengine.text.decoding import decode, plain_lines
from maskengine.workbench.check.form import ANTENNA, TRACES, Form, Row, Value
from maskengine.workbench.folder import ChangedOnDisk, Folder
from maskengine.workbench.jobs import progress
from maskengine.workbench.stored import as_stored

# The reader asks for these itself, and only where no other entry has told it.
_LEFT_TO_THE_READER = ("peak_gain", "unit", "boresight")


def data_file(folder: Folder, name: str) -> Path:
    """The path of a file to read. A link keeps its own name, which may describe the data."""
    folder.existing(name)
    return folder.root / name


def store(folder: Folder, uploads: Sequence[tuple[str, bytes]]) -> list[str]:
    """Keep the files of one drop side by side, under their own names, which may describe them."""

    def is_free(under: str) -> bool:
        names = ((f"{under}/{Path(name).name}", data) for name, data in uploads)
        return all(not folder.exists(x) or folder.read(x).data == data for x, data in names)

    under = next(filter(is_free, (f"uploads/({n})" if n > 1 else "uploads" for n in count(1))))
    return [folder.store_upload(name, data, under) for name, data in uploads]


def new_rows(folder: Folder, form: Form, names: Sequence[str]) -> tuple[list[Row], list[str]]:
    """The rows for these files, and a line for each file that gets none."""
    there = {folder.root / form.file_of(row) for row in form.rows}
    entries, left_out = [], []
    # As in a scan, only the folders that tell the files apart describe them.
    common = os.path.commonpath([Path(name).parent for name in names])
    for done, name in enumerate(names):
        progress(done / len(names), f"Reading {name}")
        try:
            if is_description(name) and has_cuts(data_file(folder, name)):
                raise InputError("it is an antenna description", hint="open it instead")
            scanning.refuse_by_name(name)
            if (path := data_file(folder, name)) in there:
                raise InputError("it is in the list already")
        except InputError as error:
            left_out.append(f"Left out {name}: {error}")
            continue
        there.add(path)
        file, within = form.relative(name), Path(name).relative_to(common)
        if form.kind == TRACES:
            entries.append(scanning.DraftEntry({"file": file}, (0, 0)))
            continue
        try:
            entries += list(scanning.draft_entries(file, within, read_raw(path)[0]))
        except InputError:
            if is_spectrum(folder, name):
                left_out.append(f"Left out {name}: it is a spectrum, and no antenna's pattern")
            else:
                entries.append(scanning.entry_by_name(file, within))
    if len(form.rows) + len(entries) > MAX_CUTS:
        problem = f"these files would make more than the limit of {MAX_CUTS} rows"
        raise InputError(problem, hint="add the files of one antenna")
    if form.kind == ANTENNA:
        scanning.mark_duplicates(entries)
    return list(map(_row, entries)), left_out


def _row(entry: scanning.DraftEntry) -> Row:
    asked = [name for name in _LEFT_TO_THE_READER if entry.keys.get(name) == UNKNOWN]
    keys: dict[str, Value] = {k: text for k, text in entry.keys.items() if text and k not in asked}
    return Row(keys, remarks=entry.remarks)


def is_spectrum(folder: Folder, name: str) -> bool:
    """Whether a file is no pattern, and has levels by frequency."""
    try:
        read_raw(data_file(folder, name))
    except InputError:
        try:
            trace = read_traces(data_file(folder, name)).traces[0]
        except InputError:
            return False
        return axis_named(trace.heading) in ("offset", "frequency")
    return False


def data_files(folder: Folder) -> list[str]:
    return [name for name in folder.files() if not name.lower().endswith(scanning.NO_PATTERNS)]


def descriptions(folder: Folder) -> list[str]:
    return [name for name in folder.files(SUFFIXES) if has_cuts(folder.path(name))]


def open_description(folder: Folder, name: str, before: Form) -> Form:
    """The form of a saved description, with the limits and options of the one `before`."""
    version = folder.read(name, MAX_BYTES).version
    source = open_source(folder.root / name)
    data = as_data(read_yaml(source))
    if source.faults:
        raise RuleFileError(source.faults)
    if not _has_shape(data):
        problem = f"{name} is not laid out as an antenna description"
        raise InputError(problem, hint=f"'maskengine validate {name}' lists its faults")
    rows = [Row(keys, place) for place, keys in enumerate(data.pop("cuts"))]
    form = Form(ANTENNA, rows, data, before.against, before.options, name, version, source.text)
    for row in rows:
        try:
            folder.path(form.file_of(row))
        except InputError as error:
            raise error.at(name) from None
    return form


def _has_shape(data: Any) -> bool:
    """Whether the grid can show this. The reader finds every other fault."""

    def is_flat(part: Any, lists: bool = False) -> bool:
        return isinstance(part, dict) and all(
            isinstance(item, str)
            for value in part.values()
            for item in (value if lists and isinstance(value, list) else [value])
        )

    return (
        isinstance(data, dict)
        and isinstance(data.get("cuts"), list)
        and 0 < len(data["cuts"]) <= MAX_CUTS
        and all(is_flat(keys, True) and isinstance(keys.get("file"), str) for keys in data["cuts"])
        and all(is_flat(data.get(name, {})) for name in ("antenna", "inputs"))
        and isinstance(data.get("band", ""), str)
    )


def save_description(
    folder: Folder, form: Form, name: str, over: ChangedOnDisk | None = None
) -> Form:
    """Write the description, and give the form as it then is.

    `over` is the error of an earlier try, if the user has agreed to replace what it found.
    """
    if not is_description(name):
        raise InputError(f"{quote(name)}: the name must end in .yaml, as in antenna.yaml")
    name = folder.name(name)
    if name != form.name and folder.exists(name) and not has_cuts(folder.path(name)):
        raise InputError(f"{name} exists, and is no description", hint="choose another name")
    moved = replace(deepcopy(form), name=name)
    if Path(name).parent != Path(form.name).parent:
        for row in moved.rows:
            row.keys["file"] = moved.relative(folder.name(form.file_of(row)))
    text, version = moved.text, form.version if name == form.name else None
    version = over.version if over else version
    moved.version = folder.write(name, _in_form_of(folder, name, text), version)
    moved.saved_text = text
    for place, row in enumerate(moved.rows):
        row.origin = place
    return moved


def _in_form_of(folder: Folder, name: str, text: str) -> bytes | str:
    """The text with the encoding and line ends of the file that it replaces, if there is one."""
    try:
        content = folder.read(name)
        decode(content.data, name)
    except InputError:
        return text
    stored = as_stored(content.data, content.version)
    # Reading makes every space a plain one. A line that was not edited gets its own back.
    lines = {plain_lines(line): line for line in (stored.text or "").split("\n")}
    return stored.encoded("\n".join(lines.get(line, line) for line in text.split("\n")))


def is_behind(folder: Folder, form: Form) -> bool:
    """Whether the description on disk is no longer the one that was opened or saved."""
    try:
        return bool(form.name) and folder.version(form.name) != form.version
    except InputError:
        return True


def is_saved(folder: Folder, form: Form) -> bool:
    """Whether the disk holds the description just as the form has it."""
    try:
        return form.text == form.saved_text and folder.version(form.name) == form.version
    except InputError:
        return False
