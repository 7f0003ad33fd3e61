"""The command's messages, with the screen's own controls in place of its options."""

import re

from maskengine.audit import Finding
from maskengine.workbench.folder import Folder

_CONTROLS = {
    r"To record a check by eye, use --checked \d+ --by NAME": "Check it by eye, and tick it",
    r"record that with --checked \d+ --by NAME": "tick it",
    "use --trust-source": "tick [It is the right text]",
    "--pages": "[Pages]",
}


def for_screen(message: str, folder: Folder) -> str:
    for option, control in _CONTROLS.items():
        message = re.sub(option, control, message)
    return folder.without_root(message)


def finding_text(finding: Finding, folder: Folder) -> str:
    # Line 1 stands for the file as a whole.
    line = f"Line {finding.line}" if finding.line > 1 else ""
    where = ", ".join(filter(None, (line, finding.rule)))
    return for_screen(f"{where}: {finding.message}" if where else finding.message, folder)
