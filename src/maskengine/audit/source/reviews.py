"""Review records: the items that a named reviewer has compared with the print by eye.

They are kept beside the rule file, in a file with the suffix `.review`. A record holds hashes of
its item and of the source, and lapses when either changes.
"""

import datetime
import io
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, StringConstraints, ValidationError
from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from maskengine.audit.findings import Finding
from maskengine.audit.source.results import Match
from maskengine.errors import InputError
from maskengine.text.decoding import read_text
from maskengine.text.output import write_text

MODEL_CHECKED = "Model-checked by"

_MAX_BYTES = 2_000_000
_HEADING = "# Items that were compared with the print. Written by `maskengine audit --checked`.\n"


class Record(BaseModel):
    """One check of one item, by a person's `eye` or by a `model`."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    rule: str | None
    item: str
    by: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
    date: datetime.date
    checked: Literal["eye", "model"]
    item_hash: str
    source_sha256: str


class _Records(BaseModel):
    model_config = ConfigDict(extra="forbid")

    format: Literal[1]
    reviews: list[Record]


def review_path(rule_file: str) -> Path:
    return Path(rule_file).with_suffix(".review")


def read_reviews(path: Path) -> list[Record]:
    """The records of a file; none if there is no such file."""
    if not path.is_file():
        return []
    hint = "mend it, or delete it and record the checks again"
    try:
        return _Records.model_validate(YAML(typ="safe").load(read_text(path, _MAX_BYTES))).reviews
    except (YAMLError, RecursionError):
        raise InputError(f"{path}: this is not valid YAML", hint=hint) from None
    except ValidationError as error:
        first = error.errors()[0]
        where = ", ".join(str(key + 1 if isinstance(key, int) else key) for key in first["loc"])
        problem = f"{where}: {first['msg']}" if where else "it has no 'format' and 'reviews'"
        raise InputError(f"{path}: {problem}", hint=hint) from None
    except ValueError as error:
        raise InputError(f"{path}: a date is wrong: {error}", hint=hint) from None


def valid_records(
    records: Iterable[Record], source_sha256: str
) -> dict[tuple[str | None, str], Record]:
    """The records that were made against this source, by rule and hash of the item."""
    return {(r.rule, r.item_hash): r for r in records if r.source_sha256 == source_sha256}


def apply_reviews(
    rule_file: str, source_sha256: str, matches: Sequence[Match]
) -> tuple[list[Match], list[Finding]]:
    """The matches with those that were checked marked so, and a note for each lapsed record."""
    records = read_reviews(path := review_path(rule_file))
    valid = valid_records(records, source_sha256)
    present = {(match.rule, match._digest) for match in matches}
    notes = []
    for record in records:
        key = (record.rule, record.item_hash)
        if key not in valid or key not in present:
            changed = "the item" if key in valid else "the source"
            message = (
                f"the check of {record.item!r} by {record.by!r} on {record.date}, in {path.name}, "
                f"has lapsed: {changed} has changed"
            )
            notes.append(Finding("note", "lapsed-review", record.rule, rule_file, 1, message))
    return [_checked(m, valid.get((m.rule, m._digest))) for m in matches], notes


def _checked(match: Match, record: Record | None) -> Match:
    if record is None:
        return match
    who = MODEL_CHECKED if record.checked == "model" else "Checked by eye by"
    reason = f"{who} {record.by} on {record.date}"
    if match.status == "declared":
        return replace(match, reason=f"{match.reason}. {reason}")
    if match.status == "missing":
        reason += f", against the audit's finding that {match.reason}"
    evidence = match.evidence if match.evidence == "formula" else "eye"
    return replace(match, status="matched", evidence=evidence, reason=reason)


def write_reviews(
    rule_file: str,
    source_sha256: str,
    matches: Iterable[Match],
    by: str,
    date: datetime.date,
    model: bool,
) -> Path:
    """Add a record for each match, in place of any for the same item."""
    records = {(r.rule, r.item, r.item_hash): r for r in read_reviews(review_path(rule_file))}
    for match in matches:
        records[match.rule, match.text, match._digest] = Record(
            rule=match.rule,
            item=match.text,
            by=by,
            date=date,
            checked="model" if model else "eye",
            item_hash=match._digest,
            source_sha256=source_sha256,
        )
    return _write(rule_file, records.values())


def remove_reviews(rule_file: str, source_sha256: str, matches: Iterable[Match]) -> Path:
    """Remove the records that hold for these matches, and keep all others."""
    gone = {(match.rule, match._digest, source_sha256) for match in matches}
    records = read_reviews(review_path(rule_file))
    return _write(
        rule_file, (r for r in records if (r.rule, r.item_hash, r.source_sha256) not in gone)
    )


def _write(rule_file: str, records: Iterable[Record]) -> Path:
    yaml, stream = YAML(), io.StringIO(_HEADING)
    yaml.width, yaml.representer.ignore_aliases = 200, lambda *_: True
    stream.seek(len(_HEADING))
    yaml.dump(_Records(format=1, reviews=list(records)).model_dump(), stream)
    write_text(path := review_path(rule_file), stream.getvalue(), [rule_file])
    return path
