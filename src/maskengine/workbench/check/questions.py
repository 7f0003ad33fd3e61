"""From an error's fields to the fields of the form that would settle it."""

from collections.abc import Iterator
from dataclasses import dataclass

from maskengine.errors import Fault, MaskEngineError, RuleFileError
from maskengine.patterns import Pattern, Traces
from maskengine.rulefile.reader import read_yaml, text_source
from maskengine.rulefile.source import Node
from maskengine.workbench.check.form import TRACE_SETTINGS, UNSAVED, Form, Key, is_open
from maskengine.workbench.frame import fault_text


@dataclass(frozen=True)
class Question:
    """A message, the fields that may answer it, and the row that it is about, if any."""

    text: str
    keys: tuple[Key, ...] = ()
    row: int | None = None


def questions_of(error: MaskEngineError, form: Form, read: Pattern | None) -> list[Question]:
    """The questions in an error. A cell that is still open needs none."""
    if isinstance(error, RuleFileError) and error.errors[0].file in (form.name, UNSAVED):
        return list(_in_description(error.errors, form))
    keys = [Key("inputs", error.name)] if error.name else []
    for name in error.options:
        if name in TRACE_SETTINGS and isinstance(read, Traces):
            keys += _rows_for(name, form, read)
        else:
            keys.append(Key("options", name))
    return [Question(str(error), tuple(keys))]


def _rows_for(name: str, form: Form, read: Traces) -> list[Key]:
    """The rows that lack a resolution bandwidth, or else those that give this setting."""
    silent = {trace.file for trace in read.traces if name == "rbw" and not trace.rbw_hz}
    rows = list(enumerate(form.rows))
    lacking = [n for n, row in rows if name not in row.keys and form.file_of(row) in silent]
    return [Key("row", name, n) for n in lacking or (n for n, row in rows if name in row.keys)]


def _in_description(faults: tuple[Fault, ...], form: Form) -> Iterator[Question]:
    source = text_source("", form.text)
    starts = [(source.place(at), key) for at, key in sorted(_starts(read_yaml(source)))]
    for fault in faults:
        text = fault_text(fault)
        before = [key for at, key in starts if (at.line, at.column) <= (fault.line, fault.column)]
        key = before[-1] if before and fault.excerpt else None
        if key is None or key.name in ("format", "cuts") and key.part == "head":
            yield Question(text)
        elif key.part != "row":
            yield Question(text, (key,))
        elif key.name == "file":
            keys = tuple(key._replace(name=name) for name in fault.options)
            yield Question(text, keys, key.row)
        elif not is_open(form.get(key)):
            yield Question(text, (key,), key.row)


def _starts(root: Node) -> Iterator[tuple[int, Key]]:
    """Where the text of each field starts."""
    for name, value in root.items() if isinstance(root, dict) else ():
        yield name.start, Key("head", str(name))
        if name == "cuts":
            for place, entry in enumerate(value):
                assert isinstance(entry, dict)
                yield entry.start - 1, Key("row", "file", place)
                yield from ((key.start, Key("row", str(key), place)) for key in entry)
        elif isinstance(value, dict) and name in ("inputs", "antenna"):
            yield from ((key.start, Key(str(name), str(key))) for key in value)
