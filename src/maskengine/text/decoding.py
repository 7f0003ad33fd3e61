"""Bytes on disk to text, whatever the editor did to them."""

import codecs
from pathlib import Path

from maskengine.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = {b"PK\x03\x04": "a workbook or other zip archive", b"%PDF-": "a PDF"}
_ODD_SPACES = "\u00a0\u2002\u2003\u2007\u2009\u202f"


class UnreadableFile(InputError):
    """A file cannot be turned into text. `cause` is the problem without the file's name."""

    def __init__(self, path: object, problem: str, hint: str, line: int = 1, column: int = 1):
        super().__init__(f"{path}: {problem}", hint=hint)
        self.path, self.cause, self.line, self.column = path, problem, line, column

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.path, self.cause, self.hint), vars(self) | {"args": self.args}


def read_bytes(path: Path, max_bytes: int) -> bytes:
    """The file's content, refused without reading it all when it is too large."""
    try:
        with open(path, "rb") as stream:
            data = stream.read(max_bytes + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise UnreadableFile(path, f"cannot be read ({reason})", "check the path") from None
    if len(data) > max_bytes:
        problem = f"the file is larger than the limit of {max_bytes / 1e6:g} MB"
        raise UnreadableFile(path, problem, "split it into smaller files")
    return data


def read_text(path: Path, max_bytes: int, fallback: str | None = None) -> str:
    return decode(read_bytes(path, max_bytes), path, fallback)


def decode(data: bytes, path: object, fallback: str | None = None) -> str:
    """A file's text with `\\n` line ends. `fallback` is tried when it is not Unicode."""
    for start, kind in _BINARY.items():
        if data.startswith(start):
            raise UnreadableFile(path, f"this is {kind}, not a text file", "save it as plain text")
    encoding = encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if fallback is None or encoding != "utf-8-sig":
            before = error.object[: error.start]
            line, column = before.count(b"\n") + 1, len(before.rpartition(b"\n")[2]) + 1
            name = encoding.removesuffix("-sig").upper()
            problem = f"byte 0x{error.object[error.start]:02X} is not {name} text"
            hint = "save the file with the encoding UTF-8"
            raise UnreadableFile(path, problem, hint, line, column) from None
        text = data.decode(fallback, errors="replace")
    if "\0" in text:
        raise UnreadableFile(path, "this is a binary file", "save it as plain text in UTF-8")
    return plain_lines(text)


def plain_lines(text: str) -> str:
    """Text without a byte-order mark, with `\\n` line ends and with ordinary spaces."""
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        for space in _ODD_SPACES:
            text = text.replace(space, " ")
    return text


def encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark shows as a zero in every other byte of Latin text.
    head = data[:200]
    if head[1::2].count(0) > len(head) // 4:
        return "utf-16-le"
    if head[::2].count(0) > len(head) // 4:
        return "utf-16-be"
    return "utf-8-sig"
