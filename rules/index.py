"""Write index.json, which keeps `maskengine list` quick. Run it after changing a rule file."""

import maskengine
from maskengine.engine.library import checked_file
from maskengine.rulefile.listing import INDEX, index_text
from maskengine.text.paths import RULES


def current_index() -> str:
    library = maskengine.load()
    names = (path.stem for path in RULES.rglob("*.yaml"))
    return index_text(checked_file(library, name) for name in names)


if __name__ == "__main__":
    INDEX.write_text(current_index(), encoding="utf-8")
