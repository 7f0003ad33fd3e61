"""Whether a YAML file is a rule file, and which document it names, even if it is broken."""

import re
from contextlib import suppress
from dataclasses import dataclass

from maskengine.errors import InputError, RuleFileError
from maskengine.rulefile.document import is_id
from maskengine.rulefile.reader import read_yaml, text_source
from maskengine.text.decoding import decode, plain_lines
from maskengine.text.numbers import read_number

# These patterns are for text that will not parse. Antenna descriptions and scenarios are YAML too,
# but have neither key.
_RULE_FILE_KEY = re.compile(r"""(?:^[ \t]*|["'{,] ?)(?:document|rules)["']? *:""", re.M)
_COMMENT_OR_ID = re.compile(r"""(?<!\S)#.*|\bid["']? *:\s*(["']?)(?P<id>[^\s"',}#]+)""")


@dataclass(frozen=True)
class RuleText:
    """A rule file's content. `ids` has its document's id, or each that a broken one may have."""

    data: bytes
    text: str
    ids: frozenset[str]


def rule_text(data: bytes) -> RuleText | None:
    """What a file holds, or None if it is another kind of YAML."""
    try:
        text = decode(data, "", "cp1252")
    except InputError:
        # Without its zero bytes, damaged UTF-16 shows its keys too.
        bare = data.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff")
        text = plain_lines(bare.decode("latin-1"))
    with suppress(RuleFileError):
        root: object = read_yaml(source := text_source("", text))
        if isinstance(root, dict) and not source.faults:
            if not {"document", "rules"} & set(root):
                return None
            document = root.get("document")
            written = document.get("id") if isinstance(document, dict) else None
            ids = [str(written)] if isinstance(written, str) and is_id(written) else []
            return RuleText(data, text, frozenset(ids))
    if _RULE_FILE_KEY.search(text):
        return RuleText(data, text, frozenset(_likely_ids(text)))
    return None


def renamed_by_pattern(text: str, new_id: str) -> str:
    """A broken text under a new id, if it shows one. Its references to itself follow."""
    if not (ids := _likely_ids(text)):
        return text

    def replaced(found: re.Match[str]) -> str:
        if found["id"] != ids[0]:
            return found[0]
        needs_quotes = not found[1] and read_number(new_id) is not None
        return found[0].removesuffix(ids[0]) + (f'"{new_id}"' if needs_quotes else new_id)

    reference = rf"""(\brule["']? *: *["']?){re.escape(ids[0])}/"""
    return re.sub(reference, rf"\g<1>{new_id}/", _COMMENT_OR_ID.sub(replaced, text))


def _likely_ids(text: str) -> list[str]:
    return [found["id"] for found in _COMMENT_OR_ID.finditer(text) if is_id(found["id"] or "")]
