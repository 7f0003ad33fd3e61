"""Whether a source is the document, and the edition, that a rule file encodes.

A source is refused only on evidence against it: a text that merely fails to name itself is not.
"""

import re
from collections import Counter
from collections.abc import Sequence

from maskengine.audit.source.results import Match
from maskengine.sources.model import Source

# A scan may carry a stamp or a page number as text, but not this much for each page.
_STAMP_CHARACTERS = 60
_OPENING_LINES = 30
_SERIES = r"\b[A-Z]{1,3}\.\d{2,}"


def split_edition(document_id: str) -> tuple[str, str]:
    """`S.524-9` is edition 9 of S.524."""
    found = re.fullmatch(r"(.*\w)-(\d+)", document_id)
    return (found[1], found[2]) if found else (document_id, "")


def no_text(source: Source) -> str | None:
    """Why there is nothing to compare with, if that is so."""
    size = sum(len(line.text) for line in source.lines)
    first, last = source.pages or (1, 0)
    has_formula = any(re.search("[<>≤≥=]", line.text) for line in source.lines)
    if not size or (size < _STAMP_CHARACTERS * (last - first + 1) and not has_formula):
        return "has no text to compare with. If it is a scan, run it through OCR first"
    return None


def other_edition(source: Source, document_id: str) -> str | None:
    """Running headers tell the edition. Without them, a text names its own before any other."""
    name, edition = split_edition(document_id)
    pattern = rf"{_pattern(name)}(?:-(\d+)(?![\d.,]\d))?"
    editions = [e for e in re.findall(pattern, _title(source), re.IGNORECASE) if e]
    printed = editions[0] if editions else edition
    if not edition or int(printed) == int(edition) or (len(printed) > 2) != (len(edition) > 2):
        return None
    return f"is {name}-{printed}, and the rule file encodes {document_id}. Give that edition"


def other_document(source: Source, document_id: str, matches: Sequence[Match]) -> str | None:
    """Sister documents share rows, so the less the title fits, the more must be found."""
    name, _ = split_edition(document_id)
    judged = [match for match in matches if match.status != "declared"]
    found = sum(match.status == "matched" for match in judged)
    count = f"only {found} of the file's {len(judged)} items are in it"
    title = re.search(rf"({_SERIES})(?:-\d+)?", _title(source))
    # A sheet of patterns names the Recommendation that it comes from, but not at its head.
    if (
        title
        and re.fullmatch(_SERIES, name)
        and title[1] != name
        and found < 0.9 * len(judged)
        and (_headers(source).count(title[1]) or title.start() < 300)
    ):
        return f"is {title[0]}, not {document_id}: {count}"
    whole = "\n".join(line.text for line in source.lines)
    is_named = re.search(_pattern(name), whole, re.IGNORECASE)
    if (
        not is_named
        and len(judged) >= 3
        and found < 0.15 * len(judged)
        and (not any(match.passage for match in judged) or len(judged) >= 8)
    ):
        return f"does not seem to be {document_id}: it does not name it, and {count}"
    return None


def _headers(source: Source) -> str:
    lines = Counter(re.sub(r"^\d+\s+|\s+\d+$", "", x.text) for x in source.lines if x.margin)
    return "\n".join(text for text, _ in lines.most_common(5))


def _title(source: Source) -> str:
    """The running headers, then the start of the text."""
    opening = [line.text for line in source.lines[:200] if line.text][:_OPENING_LINES]
    return "\n".join([_headers(source), *opening])[:3000]


def _pattern(name: str) -> str:
    parts = re.findall(r"\d+|[^\W\d_]+", name)
    return r"(?<![A-Za-z0-9])" + r"[-_. §]{0,3}".join(map(re.escape, parts)) + r"(?![A-Za-z0-9])"
