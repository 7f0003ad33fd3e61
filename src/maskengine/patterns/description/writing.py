"""The text of a description, written anew or changed in place so that its comments stay."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from maskengine.errors import RuleFileError
from maskengine.rulefile.reader import read_yaml
from maskengine.rulefile.source import Mapping, Node, Scalar, Sequence, Source

Data = dict[str, Any]
# The start and the end of some text, and what takes its place.
_Edit = tuple[int, int, str]
_PLAIN = re.compile(r"[A-Za-z0-9_][\w./+-]*(?: [\w./+-]+)*", re.ASCII)
_COMMENT = re.compile(r"(?:^|(?<=\s))#.*", re.MULTILINE)
_CLOSING = re.compile(r"(?:\s|,|#.*)*[\]}]")


def scalar_text(text: str) -> str:
    return text if _PLAIN.fullmatch(text) else json.dumps(text, ensure_ascii=False)


def as_data(node: Node) -> Any:
    """A node as dictionaries, lists and strings."""
    if isinstance(node, dict):
        return {str(key): as_data(value) for key, value in node.items()}
    return list(map(as_data, node)) if isinstance(node, list) else str(node)


def new_text(data: Data) -> str:
    """A description with a line for each key, and for each entry."""
    head = [f"{_pair(key, value)}\n" for key, value in data.items() if key != "cuts"]
    entries = [f"  - {_flow(entry)}\n" for entry in data["cuts"]]
    return "".join([*head, "cuts:\n" if entries else "cuts: []\n", *entries])


def changed_text(text: str, data: Data, origins: list[int | None]) -> str:
    """`text` with only those values changed that differ from `data`. No comment is lost.

    `origins` gives the place of each entry among those of `text`, or None for one that is new.
    A layout that cannot be kept gives way to that of `new_text`.
    """
    root = read_yaml(Source("", text))
    assert isinstance(root, Mapping)
    if as_data(root) == data:
        return text
    text = text.removesuffix("\n") + "\n"
    changed = text
    for start, end, new in sorted(_root_edits(text, root, data, origins), key=_span)[::-1]:
        changed = changed[:start] + new + changed[end:]
    changed = changed if _data_in(changed) == data else new_text(data)
    lost = [comment for comment in _comments(text, root) if comment not in changed]
    return "".join(f"{comment}\n" for comment in lost) + changed


def _span(edit: _Edit) -> tuple[int, int]:
    return edit[:2]


def _data_in(text: str) -> Any:
    source = Source("", text)
    with suppress(RuleFileError):
        data = as_data(read_yaml(source))
        return None if source.faults else data
    return None


def _comments(text: str, root: Node) -> list[str]:
    outside = list(text)
    for scalar in _scalars(root):
        outside[scalar.start : scalar.end] = "x" * (scalar.end - scalar.start)
    return [text[found.start() : found.end()] for found in _COMMENT.finditer("".join(outside))]


def _scalars(node: Node) -> Iterator[Scalar]:
    if isinstance(node, Scalar):
        yield node
        return
    for child in [*node, *node.values()] if isinstance(node, dict) else node:
        yield from _scalars(child)


def _flow(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{{', '.join(_pair(key, item) for key, item in value.items())}}}"
    return f"[{', '.join(map(_flow, value))}]" if isinstance(value, list) else scalar_text(value)


def _pair(key: str, value: Any) -> str:
    return f"{scalar_text(key)}: {_flow(value)}"


def _is_flow(text: str, node: Node) -> bool:
    return text[node.start] in "[{"


def _end(text: str, node: Node) -> int:
    """Where a node's text ends. A mapping or a list itself records only where it starts."""
    if isinstance(node, Scalar):
        return node.start + len(text[node.start : node.end].rstrip())
    children = list(node.values() if isinstance(node, dict) else node)
    end = _end(text, children[-1]) if children else node.start + 1
    closing = _CLOSING.match(text, end) if _is_flow(text, node) else None
    return closing.end() if closing else end


def _line_start(text: str, at: int) -> int:
    return text.rfind("\n", 0, at) + 1


def _next_line(text: str, at: int) -> int:
    return text.index("\n", at) + 1


def _root_edits(text: str, root: Mapping, data: Data, origins: list[int | None]) -> Iterator[_Edit]:
    key, entries = next((key, value) for key, value in root.items() if key == "cuts")
    assert isinstance(entries, Sequence)
    for origin, entry in zip(origins, data["cuts"], strict=True):
        if origin is not None:
            yield from _edits(text, entries[origin], entry)
    yield from _key_edits(
        text, root, data | {"cuts": as_data(entries)}, _line_start(text, key.start)
    )
    if _is_flow(text, entries):
        return
    dashes = [text.rfind("-", 0, entry.start) for entry in entries]
    for place in set(range(len(entries))).difference(origins):
        yield _line_start(text, dashes[place]), _next_line(text, _end(text, entries[place])), ""
    indent, end = text[_line_start(text, dashes[0]) : dashes[0]], _end(text, entries)
    for origin, entry in zip(origins, data["cuts"], strict=True):
        if origin is None:
            yield _next_line(text, end), _next_line(text, end), f"{indent}- {_flow(entry)}\n"


def _edits(text: str, node: Node, wanted: Any) -> Iterator[_Edit]:
    if as_data(node) == wanted:
        return
    is_mapping = isinstance(node, Mapping) and isinstance(wanted, dict)
    if is_mapping and (not _is_flow(text, node) or set(node) == set(wanted)):
        assert isinstance(node, Mapping)
        yield from _key_edits(text, node, wanted, _next_line(text, _end(text, node)))
    else:
        yield node.start, _end(text, node), _flow(wanted)


def _key_edits(text: str, node: Mapping, wanted: Data, new_at: int) -> Iterator[_Edit]:
    """The edits to a mapping's keys. New ones get lines of their own, at `new_at`."""
    for key, value in node.items():
        start, end = key.start, _end(text, value)
        if key not in wanted:
            if not text[_line_start(text, start) : start].strip():
                start, end = _line_start(text, start), _next_line(text, end)
            yield start, end, ""
        elif isinstance(value, Sequence) and as_data(value) != wanted[key]:
            yield start, end, _pair(key, wanted[key])
        else:
            yield from _edits(text, value, wanted[key])
    indent = " " * (node.start - _line_start(text, node.start))
    for name in wanted:
        if name not in node:
            yield new_at, new_at, f"{indent}{_pair(name, wanted[name])}\n"
