"""What a rule can read, and its conditions in words."""

from maskengine.rulefile import tree
from maskengine.rulefile.usage import inputs_read, reached

__all__ = ["inputs_read", "reached", "spelled_out"]


def spelled_out(rule: tree.Definition, condition: tree.Formula) -> str:
    """A condition's text. A bare `where` name, negated or not, gets its formula too."""
    value = rule.where.get(condition.text.removeprefix("not "))
    if value and isinstance(value.body, tree.Formula):
        return f"{condition.text} ({value.body.text})"
    return condition.text
