"""Reading and judging what a form holds, by the calls that `maskengine check` makes."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from maskengine.compliance import CheckResult
from maskengine.compliance.below_peak import Gain, read_for
from maskengine.compliance.checking import Request
from maskengine.compliance.results import trace_line
from maskengine.engine.installed import SUFFIXES
from maskengine.engine.library import Library
from maskengine.errors import InputError, MaskEngineError
from maskengine.patterns import Antenna, Pattern, Traces
from maskengine.patterns.description.loading import read_description
from maskengine.patterns.prepare import listed
from maskengine.patterns.traces.reader import read_chosen
from maskengine.patterns.traces.table import Choice
from maskengine.rulefile.input_domain import accept
from maskengine.rulefile.reader import text_source
from maskengine.text.layout import first_few
from maskengine.text.numbers import counted
from maskengine.workbench.check import choices
from maskengine.workbench.check.command import command
from maskengine.workbench.check.contents import read_as
from maskengine.workbench.check.files import data_file, is_behind, is_saved
from maskengine.workbench.check.form import ANTENNA, TRACE_SETTINGS, UNSAVED, Form
from maskengine.workbench.check.questions import Question, questions_of
from maskengine.workbench.folder import Folder, Stamp, stamp
from maskengine.workbench.jobs import progress
from maskengine.workbench.rules import rules_in

READING = ("unit", "axis_unit", "axis_column", "level_column", "sheet", "cut")
_NAMED_TRACES = 3
Read = TypeVar("Read", Antenna, Traces)


@dataclass
class CheckOutcome:
    """What came of a form. `read_as` has a text for each row, and `stamps` are the files'.

    `cautions` say where the check rests on something else than the user may think.
    """

    stamps: list[Stamp]
    read_as: list[str]
    is_judged: bool
    pattern: Pattern | None = None
    questions: list[Question] = field(default_factory=list)
    result: CheckResult | None = None
    is_saved: bool = False
    command: str | None = None
    cautions: list[str] = field(default_factory=list)


def stamps(folder: Folder, form: Form) -> list[Stamp]:
    """What changes when a file that a result rests on does: the data, or any YAML file."""
    names = [*map(form.file_of, form.rows), *folder.files(SUFFIXES)]
    return [stamp(folder.root / name) for name in names]


def run(folder: Folder, form: Form, judge: bool) -> CheckOutcome:
    """Read the form's files and, if asked to, judge them. Bad input comes back as questions."""
    outcome = CheckOutcome(stamps(folder, form), ["Not read"] * len(form.rows), judge)
    outcome.is_saved = form.kind == ANTENNA and is_saved(folder, form)
    if is_behind(folder, form):
        outcome.cautions.append(
            f"{form.name} was changed or removed after it was opened here. This verdict is for "
            "the entries on the screen. To check the file, open it again."
        )
    for place, row in enumerate(form.rows):
        try:
            data_file(folder, form.file_of(row))
        except InputError as error:
            outcome.questions.append(Question(str(error), row=place))
    if outcome.questions or not form.rows:
        return outcome
    try:
        rules = rules_in(folder)
        library, own = rules.library, choices.own_files(rules, form) if judge else {}
        outcome.cautions += [*rules.cautions, *rules.replacements(own)]
        (_antenna if form.kind == ANTENNA else _traces)(folder, form, library, judge, outcome)
        if outcome.result and (outcome.is_saved or form.kind != ANTENNA):
            outcome.command = command(form, list(own.values()))
    except MaskEngineError as error:
        found = questions_of(error, form, outcome.pattern)
        outcome.questions = [replace(q, text=folder.without_root(q.text)) for q in found]
    return outcome


def _request(form: Form, library: Library) -> Request:
    options: dict[str, Any] = {k: x for k, x in form.options.items() if k not in READING}
    for declared in choices.inputs_of(library, form):
        if declared.name in form.inputs:
            accept(declared, form.inputs[declared.name])
    if form.kind == ANTENNA:
        # The inputs are in the description.
        return Request(library, form.against, {}, **options)
    options |= {name: form.by_file(name) or None for name in TRACE_SETTINGS}
    return Request(library, form.against, form.inputs, **options)


def _antenna(
    folder: Folder, form: Form, library: Library, judge: bool, outcome: CheckOutcome
) -> None:
    for place, row in enumerate(form.rows):
        progress(place / len(form.rows), f"Reading {form.file_of(row)}")
        outcome.read_as[place] = read_as(folder.root / form.file_of(row), row)
    text, name = form.text, form.name if outcome.is_saved else UNSAVED
    sha256 = (outcome.is_saved and form.version) or hashlib.sha256(text.encode()).hexdigest()

    def read(peak_gain: Gain) -> Antenna:
        progress(None, "Joining the sweeps")
        home, defaults = folder.root / Path(form.name).parent, {"peak_gain": peak_gain}
        return _in_folder(
            folder, read_description(text_source(name, text), home, sha256, (), defaults)
        )

    if not judge:
        outcome.pattern = read(None)
        return
    request = _request(form, library)
    selection = request.for_antennas()
    outcome.pattern = read_for(selection, read, None)
    progress(None, f"Judging {counted(len(outcome.pattern.cuts), 'cut')}")
    (outcome.result,) = request.of_patterns([outcome.pattern], [None], selection)


def _traces(
    folder: Folder, form: Form, library: Library, judge: bool, outcome: CheckOutcome
) -> None:
    files = [folder.root / form.file_of(row) for row in form.rows]
    given: Mapping[str, Any] = form.options
    request = Request(library, form.against, {}, axis=given.get("axis"))
    columns = given.get("axis_column"), listed(given.get("level_column"))
    choice = Choice(*columns, request.axes if form.against else ())
    units = given.get("unit"), given.get("axis_unit")
    progress(None, "Reading the traces")
    traces = read_chosen(files, choice, *units, given.get("sheet"), listed(given.get("cut")))
    outcome.pattern = traces = _in_folder(folder, traces)
    for place, row in enumerate(form.rows):
        own = [trace_line(trace) for trace in traces.traces if trace.file == form.file_of(row)]
        own = [line.removeprefix(f"{files[place].name}: ") for line in own]
        outcome.read_as[place] = first_few(own, _NAMED_TRACES, "\n") if own else "Not used"
    if not judge:
        return
    progress(None, "Judging the traces")
    request = _request(form, library)
    if not form.against:
        # This raises the command's own request for a limit.
        request.for_antennas()
    if request.traces_in(files, lambda _: traces) is None:
        raise InputError(
            f"{traces.name} would be judged as an antenna's pattern, by the angle off its axis",
            hint="check it as an antenna, or say which input it runs along",
            options=["axis"],
        )
    outcome.result = request.of_traces(traces)


def _in_folder(folder: Folder, pattern: Read) -> Read:
    """With its files named from the folder, as they are when the command is run there."""

    def short(texts: Any) -> tuple[str, ...]:
        return tuple(folder.without_root(text) for text in texts)

    def file(path: str) -> str:
        return Path(folder.without_root(path)).as_posix()

    named: dict[str, Any] = {
        "name": folder.without_root(pattern.name),
        "notes": short(pattern.notes),
        "cautions": short(pattern.cautions),
        "files": {file(path): sha256 for path, sha256 in pattern.files.items()},
    }
    if isinstance(pattern, Antenna):
        named["sources"] = {cut: short(files) for cut, files in pattern.sources.items()}
    else:
        named["traces"] = tuple(replace(trace, file=file(trace.file)) for trace in pattern.traces)
    return replace(pattern, **named)
