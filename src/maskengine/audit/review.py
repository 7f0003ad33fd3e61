"""Recording that items of a rule file were compared with the print by eye."""

import datetime
import os
from collections.abc import Iterable
from pathlib import Path

from maskengine.audit.run import Audit
from maskengine.audit.source.reviews import write_reviews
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
    if not result.source or not result.source.matches:
        raise InputError(
            f"{result.document} was not compared with a source text: nothing to record"
        )
    if not os.path.isfile(result.file):
        raise InputError(f"{result.file}: a review is kept beside its rule file", hint="save it")
    if not by.strip() or not by.isprintable():
        raise InputError("a review needs the reviewer's name, in one line")
    matches = []
    for run in (line if isinstance(line, range) else range(line, line + 1) for line in lines):
        if not (found := [match for match in result.source.matches if match.place.line in run]):
            problem = f"{result.file}:{run.start}: no item that is compared with the source is here"
            raise InputError(problem, hint="give the line that the audit or its dossier names")
        matches += found
    day = date or datetime.date.today()
    return write_reviews(result.file, result.source.sha256, matches, by, day, model)
