"""One tab's text for one file, and how it stands to the file on disk."""

from dataclasses import replace

from maskengine.errors import InputError
from maskengine.workbench.editor.rule_files import read_stored, refuse_long, stored_from
from maskengine.workbench.editor.unsaved import Unsaved, UnsavedTexts
from maskengine.workbench.folder import Folder
from maskengine.workbench.stored import Stored


class OpenFile:
    """`text` is an edit of the file's `version`, and `disk` is what was last seen there.

    It starts from the text that the tab had before a reload, or else from the newest that a closed
    tab left unsaved, or else from the file. `not_kept` says why the text has no record, if so.
    """

    def __init__(
        self, folder: Folder, unsaved: UnsavedTexts, name: str, in_tab: Unsaved | None = None
    ) -> None:
        self.folder, self.name, self._unsaved = folder, name, unsaved
        self.disk = read_stored(folder, name)
        left = (other for other in unsaved.of(name) if other.key not in unsaved.in_use)
        earlier = in_tab or next(left, None)
        if earlier is None and self.disk.text is None:
            raise InputError(self.disk.problem)
        self.key, self.not_kept = unsaved.new_key(), ""
        self.version = earlier.version if earlier else self.disk.version
        self.text = ""
        self.set_text(earlier.text if earlier else self.disk.text or "")
        self.is_restored = self.is_edited
        if earlier and earlier.key not in unsaved.in_use and not self.not_kept:
            unsaved.forget(earlier.key)

    @property
    def is_edited(self) -> bool:
        return self.text != self.disk.text

    @property
    def is_behind(self) -> bool:
        """Whether the disk has something else than what this text is an edit of."""
        return self.version != self.disk.version

    def others(self) -> list[Unsaved]:
        """What other tabs, open or closed, have unsaved for this file."""
        seen = (self.text, self.disk.text)
        return [o for o in self._unsaved.of(self.name) if o.key != self.key and o.text not in seen]

    def set_text(self, text: str) -> None:
        self.text, self.not_kept = text, ""
        if not self.is_edited:
            self.version = self.disk.version
            self.forget()
            return
        try:
            self._unsaved.keep(Unsaved(self.key, self.name, text, self.version))
        except InputError as error:
            self.not_kept = str(error)

    def forget(self) -> None:
        self._unsaved.forget(self.key)

    def look_at_disk(self) -> bool:
        """Read the file again, and say whether it has changed."""
        before, self.disk = self.disk, read_stored(self.folder, self.name)
        if self.disk.text is None:
            # Saving it again keeps the encoding and the line ends that it had.
            now = self.disk
            self.disk = replace(before, version=now.version, text=None, problem=now.problem)
        if not self.is_edited:
            self.set_text(self.text)
        return self.disk != before

    def save(self, over: Stored | None = None) -> None:
        """Write the text. It replaces only the version that it is an edit of, or the one `over`."""
        refuse_long(self.name, len(self.text))
        data = (over or self.disk).encoded(self.text)
        version = self.folder.write(self.name, data, over.version if over else self.version)
        self.version = version
        self.disk = stored_from(self.name, data, version)
        self.set_text(self.text)
