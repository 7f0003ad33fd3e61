"""What the commands validate, audit and diff say of a text that is not yet a file."""

from collections.abc import Mapping
from dataclasses import dataclass

from maskengine.analysis.search.programs import RulePrograms
from maskengine.audit import diff
from maskengine.audit.checks.examples import failures, run_examples
from maskengine.audit.findings import Finding
from maskengine.audit.run import doubt_findings
from maskengine.engine.library import checked_file, load_with_faults, user_files
from maskengine.errors import Fault, RuleFileError, depth_guard
from maskengine.report.audit import diff_text
from maskengine.rulefile.linker import CheckedFile
from maskengine.rulefile.reader import text_source


@dataclass(frozen=True)
class Checked:
    """A text's checked tree, or None if it has faults.

    `marks` are its faults, or else its warnings and doubts. `others` are the texts of the files
    that it was checked with, by name.
    """

    text: str
    others: Mapping[str, str]
    file: CheckedFile | None
    marks: list[Fault]
    cautions: list[str]


@dataclass(frozen=True)
class Examples:
    count: int
    failed: list[Fault]


def check(name: str, text: str, others: Mapping[str, str]) -> Checked:
    # Last, so that an id which another file has is a fault of this one.
    texts = {**others, name: text}
    library, faults = load_with_faults(text_source(*named) for named in texts.items())
    marks = [fault for fault in faults if fault.file == name]
    faulty = dict.fromkeys(fault.file for fault in faults if fault.file != name)
    cautions = [f"{other} has faults, and is not used here." for other in faulty]
    document_id = next((id_ for id_, file in user_files(library).items() if file == name), None)
    if document_id is None:
        return Checked(text, others, None, marks or faults, cautions)
    file = checked_file(library, document_id)
    if document_id in library.replaced:
        cautions.append(f"With this id, {name} replaces the built-in {document_id}.")
    marks = [warning for warning in file.warnings if warning.file == name]
    marks += [_whole_line(doubt, file, "doubt") for doubt in doubt_findings(file)]
    return Checked(text, others, file, marks, cautions)


def examples_of(file: CheckedFile) -> Examples:
    count, failed = 0, []
    for rule in file.rules.values():
        with depth_guard(rule.id):
            runs = list(run_examples(RulePrograms(rule), set()))
        count += len(runs)
        failed += [_whole_line(finding, file) for finding in failures(rule, runs)]
    return Examples(count, failed)


def describe_edit(name: str, saved: str, text: str, others: Mapping[str, str]) -> str:
    """What `maskengine diff` prints for the saved text and the edited one."""
    old, new = (_valid(check(name, version, others)) for version in (saved, text))
    return diff_text(diff(old, new))


def _valid(checked: Checked) -> CheckedFile:
    if checked.file is None:
        raise RuleFileError(checked.marks)
    return checked.file


def _whole_line(finding: Finding, file: CheckedFile, warning: str = "") -> Fault:
    line = file.text.split("\n")[finding.line - 1]
    column, width = len(line) - len(line.lstrip()) + 1, len(line.strip())
    return Fault(finding.file, finding.line, column, finding.message, "", line, width, warning)
