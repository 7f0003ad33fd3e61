"""The examples to try: synthetic files, and the limits to check them against."""

import json

from maskengine.text.paths import EXAMPLES, shipped_text
from maskengine.workbench.check.files import new_rows
from maskengine.workbench.check.form import Form
from maskengine.workbench.folder import Folder


def example(folder: Folder, kind: str) -> Form:
    """The example's form. Its file is copied into the folder."""
    about = json.loads(shipped_text(EXAMPLES / "checks.json"))[kind]
    data = shipped_text(EXAMPLES / about["file"]).encode()
    form = Form(kind, against=about["against"], options=about["options"])
    form.head |= about["head"]
    form.rows = new_rows(folder, form, [folder.store_upload(about["file"], data, "examples")])[0]
    for row in form.rows:
        row.keys |= about["row"]
    return form
