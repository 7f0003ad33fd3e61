"""What a rule's page shows, and the address that holds all of it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from urllib.parse import quote, urlencode

from maskengine import errors
from maskengine.text.numbers import read_truth

# The dot keeps these apart from the name of any input.
_TEXTS = {"plot.over": "over", "plot.from": "first", "plot.to": "last", "plot.unit": "unit"}
_LOG, _WITH = "plot.log", "plot.with"


@dataclass(frozen=True)
class View:
    """A rule with its inputs as typed, and the `others` drawn over it. Empty text is no choice.

    The plot runs `over` one input, from `first` to `last`. That input's own value is the point
    that is explained.
    """

    rule_id: str
    inputs: dict[str, str] = field(default_factory=dict)
    others: tuple[str, ...] = ()
    over: str = ""
    first: str = ""
    last: str = ""
    unit: str = ""
    log: bool | None = None

    @property
    def rule_ids(self) -> tuple[str, ...]:
        return self.rule_id, *self.others


def address(view: View) -> str:
    pairs = [*view.inputs.items(), *((_WITH, other) for other in view.others)]
    pairs += [(key, text) for key, name in _TEXTS.items() if (text := getattr(view, name))]
    if view.log is not None:
        pairs.append((_LOG, "yes" if view.log else "no"))
    query = urlencode(pairs, safe="/")
    return f"/library/{quote(view.rule_id)}{'?' if query else ''}{query}"


def editor_address(name: str) -> str:
    """Where a file of the folder is edited."""
    return f"/editor?file={quote(name, errors='replace')}"


def copy_address(document_id: str) -> str:
    """Where a new file is started as a copy of a document."""
    return f"/editor?copy={quote(document_id)}"


def read_view(rule_id: str, query: Iterable[tuple[str, str]]) -> View:
    """The reverse of `address`. A key that is not known is an input, for the rule to refuse."""
    pairs = [(key, text.strip()) for key, text in query if text.strip()]
    others = dict.fromkeys(text for key, text in pairs if key == _WITH and text != rule_id)
    inputs = {key: text for key, text in pairs if key != _WITH}
    for key, count in Counter(key for key, _ in pairs if key != _WITH).items():
        if count > 1:
            problem = f"{errors.quote(key)} is given twice in the address"
            raise errors.InputError(problem, hint="keep one")
    log = read_truth(inputs.pop(_LOG, ""))
    texts = {name: inputs.pop(key, "") for key, name in _TEXTS.items()}
    return View(rule_id, inputs, tuple(others), log=log, **texts)
