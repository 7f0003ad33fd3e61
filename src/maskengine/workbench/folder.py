"""The user's folder: the one way in which the workbench reads, lists and writes files."""

import hashlib
import os
import re
import threading
from dataclasses import dataclass
from itertools import count
from pathlib import Path, PurePosixPath

from maskengine.errors import InputError, quote
from maskengine.text import decoding, output, paths

# The hidden folder of the workbench's own records.
PRIVATE = ".maskengine"
MAX_FILE_BYTES = 100_000_000
MAX_UPLOAD_BYTES = 50_000_000
MAX_UPLOAD_FILES = 200
UPLOAD_LIMITS = f"up to {MAX_UPLOAD_FILES} files of {MAX_UPLOAD_BYTES / 1e6:g} MB each"
_MAX_NAME_BYTES = 200
# What Windows forbids in a name, so that a folder can move between machines.
_UNFIT = re.compile(r'[\x00-\x1f\x7f<>:"|?*\\\ud800-\udfff]')
_BUILT_IN = (paths.RULES, paths.SCHEMAS, paths.PACKAGE)

Stamp = tuple[int, int, int, int] | None


class OutsideFolder(InputError):
    """A name, or a link on its way, leads out of the folder."""


class ChangedOnDisk(InputError):
    """A file is not as the writer last saw it. `version` is today's, or None if it is gone."""

    version: str | None = None


@dataclass(frozen=True)
class Content:
    """What a file held, and the version that `Folder.write` wants to see before replacing it."""

    data: bytes
    version: str


class Folder:
    """A folder of the user's own files. A name is a path from its root, with `/` between parts."""

    def __init__(self, root: Path) -> None:
        self.root = Path(os.path.realpath(root))
        if not self.root.is_dir():
            raise InputError(f"{root} is not a folder", hint="create it, or name another")
        self._writing = threading.RLock()

    def path(self, name: str | os.PathLike[str]) -> Path:
        """Where a name or an absolute path leads after every link, if that is in the folder."""
        try:
            real = Path(os.path.realpath(self.root / name))
        except (OSError, ValueError):
            raise InputError(f"{quote(name)} is not a file name") from None
        if not real.is_relative_to(self.root):
            problem = f"{quote(name)} is outside the workbench's folder"
            raise OutsideFolder(problem, hint="copy the file into the folder")
        return real

    def holds(self, name: str | os.PathLike[str]) -> bool:
        """Whether a name or an absolute path stays in the folder. The file need not exist."""
        try:
            self.path(name)
        except InputError:
            return False
        return True

    def name(self, path: str | os.PathLike[str]) -> str:
        """The name of a path in the folder."""
        return self.path(path).relative_to(self.root).as_posix()

    def exists(self, name: str) -> bool:
        return os.path.lexists(self.path(name))

    def existing(self, name: str) -> Path:
        """The path of a file to read, which must be a plain one: a pipe would wait for ever."""
        if not os.path.isfile(path := self.path(name)):
            raise InputError(f"{quote(name)}: there is no such file in the folder")
        return path

    def without_root(self, text: str) -> str:
        """A text whose paths start from the folder, as when a command is run there."""
        return text.replace(f"{self.root}{os.sep}", "")

    def files(self, suffixes: tuple[str, ...] = ("",), under: str = "") -> list[str]:
        """The names of the files with these endings, but for hidden ones and links that leave."""
        found = paths.files_under(self.path(under), suffixes)
        return [
            Path(file).relative_to(self.root).as_posix()
            for file in found
            if self.holds(file) and os.path.isfile(file)
        ]

    def read(self, name: str, max_bytes: int = MAX_FILE_BYTES) -> Content:
        data = decoding.read_bytes(self.existing(name), max_bytes)
        return Content(data, _version(data))

    def version(self, name: str) -> str | None:
        """What identifies a file's present content, or None if there is no such file."""
        return self.read(name).version if self.exists(name) else None

    def write(self, name: str, data: bytes | str, version: str | None = None) -> str:
        """Save a file whole, and return its new version.

        `version` is the one that was read, or None for a new file. If the disk holds anything else,
        nothing is written and `ChangedOnDisk` is raised.
        """
        path = self.writable(name)
        data = data.encode(errors="backslashreplace") if isinstance(data, str) else data
        with self._writing:
            _make_parent(path)
            with output.atomic_path(path) as scratch:
                with open(scratch, "wb") as stream:
                    stream.write(data)
                    stream.flush()
                    os.fsync(stream.fileno())
                # Last of all, to leave another program the least time to get in between.
                self._expect(name, version)
        return _version(data)

    def writable(self, name: str) -> Path:
        """The path of a file that the workbench may write: not hidden, and not built in."""
        path = self.path(name)
        if any(path.is_relative_to(os.path.realpath(shipped)) for shipped in _BUILT_IN):
            problem = f"{quote(name)} is among maskengine's built-in files"
            raise InputError(problem, hint="save it elsewhere, under another name")
        parts = path.relative_to(self.root).parts
        if not parts:
            raise InputError("the file has no name", hint="give it one")
        if any(part.startswith((".", "~$")) for part in parts):
            raise InputError(f"{quote(name)} would be hidden", hint="start its name with a letter")
        if any(_UNFIT.search(part) or len(part.encode()) > _MAX_NAME_BYTES for part in parts):
            hint = 'keep it short, and leave out < > : " | ? * and \\'
            raise InputError(f"{quote(name)} cannot be a file's name", hint=hint)
        return path

    def store_upload(self, filename: str, data: bytes, under: str = "uploads") -> str:
        """Keep an uploaded file, and return its name. It replaces nothing.

        The same content under the same name is kept once; other content gets a numbered name.
        """
        if len(data) > MAX_UPLOAD_BYTES:
            limit = f"{MAX_UPLOAD_BYTES / 1e6:g} MB"
            problem = f"{quote(filename)} is larger than the limit of {limit} for an upload"
            raise InputError(problem, hint="copy it into the folder instead")
        last = _UNFIT.sub("_", re.split(r"[/\\]", filename)[-1]).lstrip(".~ ").rstrip(". ")
        plain = PurePosixPath(last or "upload")
        stem = plain.stem.encode()[:150].decode(errors="ignore")
        with self._writing:
            for number in count(1):
                ending = f"-{number}" * (number > 1) + plain.suffix[:10]
                name = PurePosixPath(under, stem + ending).as_posix()
                if not os.path.lexists(self.root / name):
                    self.write(name, data)
                    break
                if self._has(name, data):
                    break
        return name

    def private(self, name: str) -> Path:
        """A path for the workbench's own records, in a hidden folder that is made on demand."""
        path = self.path(f"{PRIVATE}/{name}")
        _make_parent(path)
        return path

    def _has(self, name: str, data: bytes) -> bool:
        try:
            return self.read(name).data == data
        except InputError:
            return False

    def _expect(self, name: str, version: str | None) -> None:
        found = self.version(name)
        if found == version:
            return
        if version is None:
            error = ChangedOnDisk(f"{name} already exists", hint="choose another name")
        else:
            change = "removed" if found is None else "changed"
            error = ChangedOnDisk(f"{name} was {change} after it was opened here")
        error.version = found
        raise error


def stamp(path: Path) -> Stamp:
    """What changes when a file does, without reading it. None if there is no such file."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _version(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _make_parent(path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path.parent}: cannot be made ({error.strerror or error})") from None
