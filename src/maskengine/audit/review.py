"""Recording that items of a rule file were compared with the print by eye."""

import datetime
import os
from collections.abc import Iterable
from pathlib import Path

from maskengine.audit.run import Audit
from maskengine.audit.source import Match, SourceAudit
from maskengine.audit.source.reviews import (
    Record,
    read_reviews,
    remove_reviews,
    review_path,
    valid_records,
    write_reviews,
)
from maskengine.errors import InputError


def record_review(
    result: Audit,
    lines: Iterable[int | range],
    *,
    by: str,
    date: datetime.date | None = None,
    model: bool = False,
) -> Path:
    """Record who checked the items on these lines of an audited file, and give the record's path.

    `date` is today unless given. `model` says that a model made the check, and not a person.
    """
    source = _compared(result)
    if not by.strip() or not by.isprintable():
        raise InputError("a review needs the reviewer's name, in one line")
    matches, day = _on_lines(result, lines), date or datetime.date.today()
    return write_reviews(result.file, source.sha256, matches, by, day, model)


def withdraw_review(result: Audit, lines: Iterable[int | range]) -> Path:
    """Remove the records of the items on these lines, whoever made them."""
    return remove_reviews(result.file, _compared(result).sha256, _on_lines(result, lines))


def reviews_by_line(result: Audit) -> dict[int, list[Record]]:
    """The records that are on disk now, for each line whose items all have one."""
    if not result.source:
        return {}
    valid = valid_records(read_reviews(review_path(result.file)), result.source.sha256)
    found: dict[int, list[Record | None]] = {}
    for match in result.source.matches:
        found.setdefault(match.place.line, []).append(valid.get((match.rule, match._digest)))
    return {line: list(filter(None, records)) for line, records in found.items() if all(records)}


def _compared(result: Audit) -> SourceAudit:
    if not result.source or not result.source.matches:
        raise InputError(
            f"{result.document} was not compared with a source text: nothing to record"
        )
    if not os.path.isfile(result.file):
        raise InputError(f"{result.file}: a review is kept beside its rule file", hint="save it")
    return result.source


def _on_lines(result: Audit, lines: Iterable[int | range]) -> list[Match]:
    compared = _compared(result).matches
    matches = []
    for run in (line if isinstance(line, range) else range(line, line + 1) for line in lines):
        if not (found := [match for match in compared if match.place.line in run]):
            problem = f"{result.file}:{run.start}: no item that is compared with the source is here"
            raise InputError(problem, hint="give the line that the audit or its dossier names")
        matches += found
    return matches
