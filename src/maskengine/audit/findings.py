"""What an audit reports."""

from dataclasses import dataclass
from typing import Literal

Severity = Literal["error", "note"]


@dataclass(frozen=True)
class Finding:
    """One remark on a rule file. Only an `error` counts against the file.

    `rule` is the full id of the rule, or None for a remark on the document as a whole.
    """

    severity: Severity
    kind: str
    rule: str | None
    file: str
    line: int
    message: str

    def __str__(self) -> str:
        rule = f" in {self.rule}" if self.rule else ""
        return f"{self.file}:{self.line}: {self.severity}: {self.kind}{rule}: {self.message}"
