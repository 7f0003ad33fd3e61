"""Where the rule files and schemas that come with the package are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries both folders inside the package; a checkout keeps them at its root.
_ROOT = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent.parent

RULES = _ROOT / "rules"
SCHEMAS = _ROOT / "schemas"
