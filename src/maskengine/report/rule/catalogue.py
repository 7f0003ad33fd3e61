"""A static site of every rule in a library."""

import base64
import hashlib
import os
import re
from collections import Counter
from functools import partial
from pathlib import Path

from maskengine.analysis.finding import wording
from maskengine.engine.library import Library, listing
from maskengine.engine.rule import definition_of
from maskengine.errors import InputError
from maskengine.rulefile.listing import by_service
from maskengine.rulefile.outline import constants_section
from maskengine.rulefile.tree import Definition, rules_used
from maskengine.text.output import write_text
from maskengine.text.paths import PACKAGE, shipped_text

INDEX = "index.html"

# A page ends with a hash of its name and text, which tells it from a copy or an edited page.
_SEAL = "<!-- maskengine catalogue {} -->\n"
_LARGEST_PAGE = 100_000_000


def render_catalogue(library: Library) -> dict[str, str]:
    """The text of each page by its file name, exactly as `write_catalogue` would write it."""
    # These load Jinja and Matplotlib, which a rule as text can do without.
    from maskengine.report.html import render
    from maskengine.report.rule.html import sheet, typeset_sections

    pages = _page_names(list(library))
    page = partial(render, pages=pages, replaced=library.replaced)
    texts = {}
    for rule_id, name in pages.items():
        rule = definition_of(library[rule_id])
        texts[name] = page(
            "catalogue-rule.html",
            sheet=sheet(rule),
            constants=typeset_sections(constants_section(rule.document)),
            related=related_rules(rule),
        )
    script = shipped_text(PACKAGE / "report/templates/catalogue-search.js")
    texts[INDEX] = page(
        "catalogue-index.html",
        services=by_service(listing(library)[0]),
        wording=wording,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    return {name: f"{text}\n{_seal(name, text.encode())}" for name, text in texts.items()}


def related_rules(rule: Definition) -> list[str]:
    """The ids of the rules that this one uses, or is checked with."""
    related = [used.id for used in rules_used(rule)[1:]]
    related += [f"{rule.document.id}/{other.rule}" for other in rule.checked_with]
    return list(dict.fromkeys(related))


def write_catalogue(library: Library, folder: str | os.PathLike[str]) -> dict[str, str]:
    """Write the site, and give the file name of each rule's page, by rule id.

    Only pages of an earlier run are replaced, or removed if their rule has gone.
    """
    folder, pages = Path(folder), _page_names(list(library))
    if os.path.lexists(folder) and not folder.is_dir():
        raise InputError(f"{folder}: this is a file", hint="name a folder")
    paths = [folder / name for name in (INDEX, *pages.values())]
    if foreign := [path.name for path in paths if os.path.lexists(path) and not _is_ours(path)]:
        raise InputError(
            f"{folder} holds {', '.join(foreign[:5])}, which is no page of an earlier catalogue, "
            "or has been edited since",
            hint="move it away, or name another folder",
        )
    texts = render_catalogue(library)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in texts.items():
            write_text(folder / name, text)
        kept = {name.lower() for name in texts}
        for path in folder.glob("*.html"):
            if path.name.lower() not in kept and _is_ours(path):
                path.unlink()
    except OSError as error:
        raise InputError(f"{folder}: cannot be written ({error.strerror or error})") from None
    return pages


def _page_names(rule_ids: list[str]) -> dict[str, str]:
    """Names that are safe in any file system and address, and distinct whatever their case."""
    stems = {name: re.sub(r"[^A-Za-z0-9.-]", "_", name).lstrip(".")[:120] for name in rule_ids}
    uses = Counter(stem.lower() for stem in stems.values())
    for rule_id, stem in stems.items():
        if uses[stem.lower()] > 1:
            stems[rule_id] += "-" + hashlib.sha256(rule_id.encode()).hexdigest()[:8]
    return {rule_id: f"{stem}.html" for rule_id, stem in stems.items()}


def _seal(name: str, content: bytes) -> str:
    return _SEAL.format(hashlib.sha256(os.fsencode(name.lower()) + content).hexdigest())


def _is_ours(path: Path) -> bool:
    try:
        if path.is_symlink() or not path.is_file() or path.stat().st_size > _LARGEST_PAGE:
            return False
        content = path.read_bytes()
    except OSError:
        return False
    size = len(_seal("", b""))
    return content[-size:] == _seal(path.name, content[: -size - 1]).encode()
