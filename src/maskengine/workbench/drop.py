"""The place to drop files."""

from collections.abc import Awaitable, Callable

from nicegui import events, ui

from maskengine.errors import InputError
from maskengine.workbench import frame
from maskengine.workbench.folder import MAX_UPLOAD_BYTES, MAX_UPLOAD_FILES, UPLOAD_LIMITS
from maskengine.workbench.guards import LARGEST_UPLOAD

_LIMITS = f"{UPLOAD_LIMITS}, and {LARGEST_UPLOAD / 1e6:g} MB at a time"
_FACE = """
<div class="row items-center no-wrap q-pa-md" style="gap: 16px">
  <q-btn v-if="props.isUploading" outline no-caps color="primary" @click="props.abort">
    Cancel, at {{ props.uploadProgressLabel }}
  </q-btn>
  <q-btn v-else unelevated no-caps no-wrap color="primary" aria-label="Choose files"
    @click="props.pickFiles">
    Choose files<q-uploader-add-trigger />
  </q-btn>
  <div><div>%s</div><div class="muted small">%s</div></div>
</div>
"""


def drop_zone(
    invitation: str,
    take: Callable[[list[tuple[str, bytes]]], Awaitable[None]],
    several: bool = True,
) -> None:
    """`take` is given the name and the content of each file. `invitation` is no user's text."""

    limits = _LIMITS if several else f"one file of up to {MAX_UPLOAD_BYTES / 1e6:g} MB"

    async def received(event: events.MultiUploadEventArguments) -> None:
        await take([(file.name, await file.read()) for file in event.files])

    def refused(problem: str) -> None:
        hint = f"drop {limits}, or copy them into the workbench's folder"
        frame.notify_error(InputError(problem, hint=hint))

    upload = ui.upload(
        multiple=several,
        auto_upload=True,
        max_file_size=MAX_UPLOAD_BYTES,
        max_total_size=LARGEST_UPLOAD,
        max_files=MAX_UPLOAD_FILES if several else 1,
        on_multi_upload=received,
        on_rejected=lambda: refused("some of the files were not taken"),
    ).classes("drop-zone")
    upload.add_slot("header", _FACE % (invitation, f"Copied into your folder: {limits}."))
    upload.on("failed", lambda: refused("the upload did not finish"), [])
    # Otherwise the same file could not be dropped again.
    upload.on("finish", upload.reset, [])
