"""What is to be audited."""

import shlex
from dataclasses import dataclass
from urllib.parse import urlencode

from maskengine.audit.source.reviews import review_path
from maskengine.engine.installed import SUFFIXES
from maskengine.workbench.folder import Folder, Stamp, stamp


@dataclass(frozen=True)
class AuditForm:
    """`file` is a rule file of the folder, or the id of an installed document."""

    file: str = ""
    source: str = ""
    pages: str = ""
    trust: bool = False

    @property
    def is_own(self) -> bool:
        return self.file.lower().endswith(SUFFIXES)

    @property
    def address(self) -> str:
        query = urlencode({key: value for key, value in vars(self).items() if value})
        return f"/audit?{query}".rstrip("?")

    def command(self, rule_files: list[str]) -> str:
        """The same audit as a command in the folder. `rule_files` are those that it refers to."""

        def path(name: str) -> str:
            return f"./{name}" if name.startswith("-") else name

        words = ["maskengine", "audit", path(self.file)]
        words += ["--source", path(self.source)] * bool(self.source)
        words += ["--pages", self.pages] * bool(self.pages) + ["--trust-source"] * self.trust
        return shlex.join([*words, *(x for name in rule_files for x in ("--rules", path(name)))])


def records_name(folder: Folder, file: str) -> str:
    """The name of a rule file's review records, which may not lead out of the folder either."""
    return folder.name(review_path(str(folder.path(file))))


def records_stamp(folder: Folder, form: AuditForm) -> Stamp:
    """What changes when the file's review records do. None for a built-in file."""
    return stamp(folder.path(records_name(folder, form.file))) if form.is_own else None
