"""A text file as it is on disk, and the bytes that keep its form when its text is edited."""

import codecs
import re
from collections import Counter
from dataclasses import dataclass
from difflib import SequenceMatcher

from maskengine.text.decoding import encoding_of

_LINE_END = re.compile(r"\r\n|\r|\n")
_MARK = "\ufeff"


@dataclass(frozen=True)
class Stored:
    """What the disk holds. `version` is None where there is no file.

    `text` has `\\n` line ends and no byte-order mark. Where it is None, `problem` says why.
    """

    version: str | None
    text: str | None
    problem: str = ""
    codec: str = "utf-8"
    has_mark: bool = False
    line_ends: tuple[str, ...] = ()

    def encoded(self, text: str) -> bytes:
        """An edit of the text, in the file's encoding and with its line ends."""
        lines = text.split("\n")
        usual = max(counts := Counter(self.line_ends), key=counts.__getitem__, default="\n")
        ends = [usual] * (len(lines) - 1)
        if len(counts) > 1:
            matcher = SequenceMatcher(None, (self.text or "").split("\n")[:-1], lines[:-1])
            for _, old, old_end, new, new_end in matcher.get_opcodes():
                size = min(old_end - old, new_end - new)
                ends[new : new + size] = self.line_ends[old : old + size]
            for index in range(1, len(ends)):
                # Together they would be read as one line end.
                if ends[index - 1] + lines[index] + ends[index] == "\r\n":
                    ends[index] = "\r"
        whole = "".join(line + end for line, end in zip(lines, [*ends, ""], strict=True))
        return (_MARK * self.has_mark + whole).encode(self.codec, errors="backslashreplace")


def as_stored(data: bytes, version: str) -> Stored:
    """Bytes that `decode` accepts, with every character as it is in the file."""
    codec = encoding_of(data).removesuffix("-sig")
    if codec in ("utf-16", "utf-32"):
        codec += "-le" if data.startswith(codecs.BOM_UTF16_LE) else "-be"
    whole = data.decode(codec)
    text = _LINE_END.sub("\n", whole.removeprefix(_MARK))
    return Stored(version, text, "", codec, whole[:1] == _MARK, tuple(_LINE_END.findall(whole)))
