"""A rule file on disk, within the Editor's limits."""

from maskengine.engine.installed import SUFFIXES
from maskengine.errors import InputError, quote
from maskengine.text.decoding import decode
from maskengine.workbench.folder import Folder
from maskengine.workbench.stored import Stored, as_stored

# The whole text goes to the server at each key, escaped, in a message of at most 1 MB.
MAX_CHARACTERS = 200_000


def rule_file_name(folder: Folder, name: str) -> str:
    """The one name of a rule file in the folder, however it was written."""
    plain = folder.name(name.strip())
    if not plain.lower().endswith(SUFFIXES):
        raise InputError(f"{quote(name)} is no name for a rule file", hint="end it in .yaml")
    return plain


def read_stored(folder: Folder, name: str) -> Stored:
    version = None
    try:
        content = folder.read(name)
        version = content.version
        return stored_from(name, content.data, version)
    except InputError as error:
        return Stored(version, None, str(error))


def stored_from(name: str, data: bytes, version: str) -> Stored:
    # This refuses what the commands refuse, but its text has lost the no-break spaces.
    refuse_long(name, len(decode(data, name)))
    return as_stored(data, version)


def refuse_long(name: str, characters: int) -> None:
    if characters > MAX_CHARACTERS:
        problem = f"{name} is longer than the Editor's limit of {MAX_CHARACTERS} characters"
        raise InputError(problem, hint="split it, or use another text editor")
