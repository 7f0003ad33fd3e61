"""The audit of one rule file."""

import hashlib
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from maskengine.analysis.search.programs import RulePrograms
from maskengine.analysis.search.survey import RuleSurvey
from maskengine.audit.checks.coverage import Coverage, coverage_of, defect_findings, unreachable
from maskengine.audit.checks.examples import ExampleRun, failures, run_examples, untried
from maskengine.audit.checks.structure import structure_findings
from maskengine.audit.documents import Named, cautions_of, open_document
from maskengine.audit.findings import Finding, finding
from maskengine.audit.source import Match, SourceAudit, compare, find_source
from maskengine.engine.library import Library, PathLike
from maskengine.errors import EvaluationError, Fault, depth_guard
from maskengine.rulefile.linker import CheckedFile
from maskengine.rulefile.source import Place
from maskengine.rulefile.tree import Definition, Row
from maskengine.sources import parse_pages

_DOUBT = re.compile(r"#\s*DOUBT\b(.*)")


@dataclass(frozen=True)
class Audit:
    """What an audit found, in the order of the file's lines.

    `source` is None when no source text was compared. `sha256` is that of the rule file.
    """

    document: str
    file: str
    sha256: str
    findings: tuple[Finding, ...]
    examples: tuple[ExampleRun, ...]
    coverage: tuple[Coverage, ...]
    source: SourceAudit | None
    _checked: CheckedFile

    def __repr__(self) -> str:
        notes = len(self.findings) - len(self.errors)
        return f"<Audit of {self.document}: errors {len(self.errors)}, notes {notes}>"

    @property
    def errors(self) -> tuple[Finding, ...]:
        return tuple(found for found in self.findings if found.severity == "error")

    @property
    def cautions(self) -> tuple[str, ...]:
        """The cautions of the document, and of those that its rules rest on."""
        return cautions_of(self._checked)

    @property
    def compared(self) -> bool:
        """Whether any of its figures were compared with a source text."""
        return bool(self.source and self.source.matches)

    @property
    def unreadable(self) -> tuple[Match, ...]:
        """The items that are neither found nor wrong, since the print could not be read."""
        matches = self.source.matches if self.source else ()
        return tuple(match for match in matches if match.status == "unreadable")

    def to_dict(self) -> dict[str, Any]:
        """The audit as data that `json.dumps` writes as strict JSON."""
        source = self.source
        return {
            **{key: getattr(self, key) for key in ("document", "file", "sha256", "compared")},
            "cautions": list(self.cautions),
            "errors": len(self.errors),
            "findings": [found.to_dict() for found in self.findings],
            "examples": [run.to_dict() for run in self.examples],
            "coverage": [rule.to_dict() for rule in self.coverage],
            "source": source
            and {key: source.to_dict()[key] for key in ("file", "sha256", "pages")},
            "matches": [match.to_dict() for match in source.matches] if source else [],
        }


def audit(
    document: Named,
    source: PathLike | None = None,
    *,
    library: Library | None = None,
    first_error: bool = False,
    pages: str | tuple[int, int] | None = None,
    trust_source: bool = False,
) -> Audit:
    """Audit a rule file, or the document of `library` with this id.

    `source` is the publisher's text, or a folder in which to look for it by the document's id.
    With `first_error` the audit gives no notes, and stops as soon as it has an error.
    `pages` of a PDF, such as "4-6", take the place of those that the file names. With
    `trust_source` the text is taken for the right document and edition without a test.
    """
    if pages is not None:
        pages = parse_pages(pages if isinstance(pages, str) else "-".join(map(str, pages)))
    checked = open_document(document, Library() if library is None else library)
    run = _Checks(checked, first_error, pages, trust_source)
    findings = run.findings(source)
    if first_error:
        findings = islice((found for found in findings if found.severity == "error"), 1)
    file = checked.document.file
    ordered = sorted(dict.fromkeys(findings), key=lambda found: (found.file != file, found.line))
    parts = tuple(ordered), tuple(run.examples), tuple(run.coverage), run.source
    return Audit(checked.document.id, file, _sha256(checked), *parts, checked)


def checked_of(result: Audit) -> CheckedFile:
    """The checked tree that was audited, for the package's own use."""
    return result._checked


class _Checks:
    """The checks of one file, and what they leave besides findings."""

    def __init__(
        self, checked: CheckedFile, errors_only: bool, pages: tuple[int, int] | None, trust: bool
    ) -> None:
        self.checked, self.errors_only, self.pages, self.trust = checked, errors_only, pages, trust
        self.examples: list[ExampleRun] = []
        self.coverage: list[Coverage] = []
        self.source: SourceAudit | None = None

    def findings(self, source: PathLike | None) -> Iterator[Finding]:
        """The findings of every check, with the quickest first."""
        yield from _slips(self.checked)
        yield from doubt_findings(self.checked)
        yield from structure_findings(self.checked)
        rules = [RulePrograms(rule) for rule in self.checked.rules.values()]
        tried: set[Place] = set()
        for programs in rules:
            with depth_guard(programs.rule.id):
                runs = list(run_examples(programs, tried))
            self.examples += runs
            yield from failures(programs.rule, runs)
        if source is not None:
            yield from self._compare(Path(source))
        surveys: list[RuleSurvey] = []
        for programs in rules:
            try:
                with depth_guard(programs.rule.id):
                    surveys.append(survey := RuleSurvey(programs))
                    self.coverage.append(coverage_of(survey))
                    yield from defect_findings(survey, self.errors_only)
                    yield from () if self.errors_only else untried(survey, tried)
            except EvaluationError as error:
                message = f"the rule could not be searched for gaps and overlaps: {error}"
                yield finding("error", "not-searched", programs.rule, programs.rule.place, message)
        reached = {row.place for s in surveys for row in s.reached if isinstance(row, Row)}
        for survey in surveys:
            yield from unreachable(survey, tried | reached)

    def _compare(self, source: Path) -> Iterator[Finding]:
        document = self.checked.document
        pages = self.pages or document.pages
        path = find_source(source, document.id, pages) if os.path.isdir(source) else source
        if path is None:
            message = (
                f"{document.id} was not compared with a source text: "
                f"no file in {source} has that id in its name"
            )
            yield finding("note", "no-source", None, Place(document.file, 1, 1), message)
        else:
            self.source = compare(self.checked, path, self.pages, self.trust)
            yield from self.source.findings


def _slips(checked: CheckedFile) -> Iterator[Finding]:
    """An error for each warning. It names a rule if it touches just that one."""
    touched: dict[Fault, list[Definition]] = {warning: [] for warning in checked.warnings}
    for rule in checked.rules.values():
        for warning in rule.warnings:
            touched[warning].append(rule)
    for warning, rules in touched.items():
        place = Place(warning.file, warning.line, warning.column)
        message = f"{warning.message}; {warning.hint}"
        yield finding(
            "error", warning.warning, rules[0] if len(rules) == 1 else None, place, message
        )


def doubt_findings(checked: CheckedFile) -> Iterator[Finding]:
    """An error for each mark that a draft has left for its author to settle."""
    for number, line in enumerate(checked.text.split("\n"), 1):
        if mark := _DOUBT.search(line):
            words = "".join(filter(str.isprintable, mark[1])).strip(" :.")
            message = f"a doubt is not settled: {words}. See the print, then delete the comment"
            yield finding("error", "doubt", None, Place(checked.document.file, number, 1), message)


def _sha256(checked: CheckedFile) -> str:
    """The hash of the bytes on disk, so that `sha256sum` agrees whatever their encoding."""
    file = Path(checked.document.file)
    content = file.read_bytes() if os.path.isfile(file) else checked.text.encode()
    return hashlib.sha256(content).hexdigest()
