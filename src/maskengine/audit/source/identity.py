"""Whether a source is the document, and the edition, that a rule file encodes."""

import re
from collections.abc import Sequence

from maskengine.audit.source.results import Match
from maskengine.audit.source.text import Text

# A scan may carry a stamp or a page number as text, but not this much for each page.
_STAMP_CHARACTERS = 60


def split_edition(document_id: str) -> tuple[str, str]:
    """`S.524-9` is edition 9 of S.524."""
    found = re.fullmatch(r"(.*\w)-(\d+)", document_id)
    return (found[1], found[2]) if found else (document_id, "")


def unreadable(text: Text) -> str | None:
    """Why there is nothing to compare with, if that is so."""
    printed = [entry for entry in text.entries if entry.line.drawn]
    pages = {entry.line.location for entry in printed}
    sparse = sum(len(entry.plain) for entry in printed) < _STAMP_CHARACTERS * len(pages)
    has_formula = any(re.search("[<>≤≥=]", entry.plain) for entry in printed)
    if not text.entries or (sparse and not has_formula):
        return "has no text to compare with. If it is a scan, run it through OCR first"
    return None


def other_edition(text: Text, document_id: str) -> str | None:
    """A text that lists its forerunners still names its own edition first."""
    name, edition = split_edition(document_id)
    editions = re.findall(rf"{_pattern(name)}(?:-(\d+)(?![\d.,]\d))?", text.opening, re.IGNORECASE)
    printed = next(filter(None, editions), edition)
    if not edition or int(printed) == int(edition) or (len(printed) > 2) != (len(edition) > 2):
        return None
    return f"is {name}-{printed}, and the rule file encodes {document_id}. Give that edition"


def other_document(text: Text, document_id: str, matches: Sequence[Match]) -> str | None:
    """Sister documents share rows, so the less the title fits, the more must be found."""
    name, _ = split_edition(document_id)
    judged = [each for each in matches if each.status != "declared"]
    found = sum(each.status == "matched" for each in judged)
    if not judged or found == len(judged):
        return None
    series = re.fullmatch(r"[A-Z]{1,3}\.\d+", name) and re.search(
        r"\b[A-Z]{1,3}\.\d{2,}(?:-\d+)?", text.opening
    )
    count = f"only {found} of the file's {len(judged)} items are in it"
    if series and split_edition(series[0])[0] != name and found < 0.9 * len(judged):
        return f"is {series[0]}, not {document_id}: {count}"
    if re.search(_pattern(name), text.opening, re.IGNORECASE):
        if len(judged) >= 10 and found < 0.2 * len(judged):
            return f"names {name}, but {count}. Are its formulas pictures, or is it an extract?"
    elif found < 0.4 * len(judged) and (
        len(judged) >= 5 or not any(each.passage for each in judged)
    ):
        return f"does not seem to be {document_id}: it does not name it, and {count}"
    return None


def _pattern(name: str) -> str:
    parts = re.findall(r"\d+|[^\W\d_]+", name)
    return r"(?<![A-Za-z0-9])" + r"[-_. §]{0,3}".join(map(re.escape, parts)) + r"(?![A-Za-z0-9])"
