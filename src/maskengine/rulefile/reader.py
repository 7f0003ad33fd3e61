"""YAML text to nodes with positions. Tags, aliases and duplicate keys are refused."""

import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError

from maskengine.errors import Fault, RuleFileError, file_error, quote
from maskengine.rulefile.source import Mapping, Node, Scalar, Sequence, Source
from maskengine.text.decoding import UnreadableFile, plain_lines, read_text

MAX_BYTES = 5_000_000
MAX_POINTS = 100_000
MAX_ENTRIES = 250_000
MAX_DEPTH = 50

_COMMENT = re.compile(r"(?:^| )#.*", re.MULTILINE)
_POINT = re.compile(r"(?:^|[{,]) *+['\"]?[-+−–]?[0-9.][0-9.eE+-]*+['\"]? *+:", re.MULTILINE)
_DECIMALS = re.compile(r",([0-9]{1,30}) *:")
_TAB_INDENT = re.compile(r"^ *+\t[ \t]*+[^\s#]", re.MULTILINE)
_BRACKETS = re.compile(rf"(?:[\[{{] *+){{{MAX_DEPTH + 1}}}")
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_COMMA_HINT = 'inside { } or [ ], text with a comma must be in "quotes"'
_INDENT_HINT = "line this up with its neighbours, and check for a missing ': ' here or just above"
_HINTS = {
    "mapping values are not allowed": "quote text that holds ': ', or check the indentation",
    "sequence entries are not allowed": "write a minus with no space after it, as in -10",
    "could not find expected ':'": "write 'key: value', with a space after the colon",
    "unknown escape character": "use single quotes round text with a backslash",
    "cannot start any token": "put this text in quotes",
    "end of stream": "close the quotation",
}
_PASTED = re.compile("^ *([−–—•])|([\u200b-\u200f\u202a-\u202e\u2060\ufeff：，“”])")


def open_source(path: Path) -> Source:
    """A file's text, ready to be parsed."""
    try:
        return Source(str(path), read_text(path, MAX_BYTES))
    except UnreadableFile as error:
        fault = Fault(str(path), error.line, error.column, error.cause, error.hint)
        raise RuleFileError([fault]) from None


def text_source(name: str, text: str) -> Source:
    """Text that comes from no file, ready to be parsed."""
    if len(text) > MAX_BYTES:
        problem = f"the text is larger than the limit of {MAX_BYTES / 1e6:g} MB"
        raise file_error(name, problem, "split it")
    return Source(name, plain_lines(text))


def read_yaml(source: Source) -> Node:
    """The one document in the text. Faults that leave it readable are reported to `source`."""
    _refuse_unreadable(source)
    # Between words a tab is only a space, and swapping them moves no position.
    stream = YAML(typ="safe", pure=True).parse(source.text.replace("\t", " "))
    try:
        return _Composer(source, stream).document()
    except YAMLError as error:
        raise _syntax_error(source, error) from None
    except (AssertionError, ValueError, OverflowError):
        # ruamel.yaml fails in these ways on an unknown %YAML version and on impossible escapes.
        hint = "remove any %YAML line, and check the backslashes in double-quoted text"
        raise source.refuse(0, "this is not valid YAML", hint) from None


def _refuse_unreadable(source: Source) -> None:
    if control := _CONTROL.search(source.text):
        message = f"invisible control character U+{ord(control[0]):04X}"
        raise source.refuse(control.start(), message, "delete it and retype this part")
    if tab := _TAB_INDENT.search(source.text):
        at = tab.start() + tab[0].index("\t")
        raise source.refuse(at, "a tab is used to indent this line", "indent with spaces only")
    # The parser looks far ahead from each bracket, so a long run of them is stopped before it.
    if brackets := _BRACKETS.search(source.text):
        raise _too_deep(source, brackets.start())
    # Parsing takes seconds at these sizes, so they are counted in the raw text.
    if len(source.text) < MAX_POINTS:
        return
    bare = _COMMENT.sub("", source.text)
    if sum(bare.count(mark) for mark in ("\n", ",", "- ", "[", "{")) > MAX_ENTRIES:
        message = f"the file has more than the limit of {MAX_ENTRIES} lines and entries"
        raise source.refuse(0, message, "split it into smaller files")
    if len(_POINT.findall(bare)) > MAX_POINTS:
        message = f"the file has more than the limit of {MAX_POINTS} table points"
        first = _POINT.search(source.text)
        raise source.refuse(first.end() - 1 if first else 0, message, "use fewer points")


def _too_deep(source: Source, at: int) -> RuleFileError:
    message = f"the file is nested deeper than the limit of {MAX_DEPTH}"
    return source.refuse(at, message, "flatten it")


class _Composer:
    """Builds nodes from the YAML parser's stream of events."""

    def __init__(self, source: Source, stream: Iterator[Any]) -> None:
        self.source, self.stream = source, stream

    def document(self) -> Node:
        root: Node | None = None
        for event in self.stream:
            if not isinstance(event, events.NodeEvent) or self.is_empty(event):
                continue
            if root is not None:
                message = "the file holds a second YAML document"
                raise self.source.refuse(event.start_mark.index, message, "keep one to a file")
            root = self.node(event, 0, in_flow=False)
        if root is None:
            raise self.source.refuse(0, "the file is empty", "start it with 'format: 1'")
        return root

    @staticmethod
    def is_empty(event: Any) -> bool:
        return isinstance(event, events.ScalarEvent) and not event.value and not event.style

    def node(self, event: Any, depth: int, in_flow: bool) -> Node:
        start, end = event.start_mark.index, event.end_mark.index
        if isinstance(event, events.AliasEvent):
            hint = "write the value out, or name it under 'constants' or 'where'"
            self.source.report(start, "YAML aliases (*name) are not allowed", hint)
            return Scalar("", start, end, broken=True)
        if event.anchor:
            self.source.report(start, "YAML anchors (&name) are not allowed", "remove it")
        if event.ctag is not None:
            hint = "remove it; write 'not' for a negation, and quote text that starts with !"
            self.source.report(start, "YAML tags (!name) are not allowed", hint)
        if isinstance(event, events.ScalarEvent):
            return self.scalar(event, in_flow)
        if depth >= MAX_DEPTH:
            raise _too_deep(self.source, start)
        compose = self.mapping if isinstance(event, events.MappingStartEvent) else self.sequence
        node = compose(depth + 1, bool(event.flow_style))
        node.start, node.end = start, start + 1
        return node

    def scalar(self, event: Any, in_flow: bool) -> Scalar:
        text, start, end = event.value, event.start_mark.index, event.end_mark.index
        scalar = Scalar(text.strip(), start, end, quoted=bool(event.style))
        if _CONTROL.search(text):
            hint = "remove the backslash, or use single quotes"
            self.source.report(scalar, "this text holds an escaped control character", hint)
            return Scalar("", start, end, broken=True)
        if in_flow and not scalar.quoted and text.count("(") > text.count(")"):
            self.unbalanced(scalar)
        scalar.broken |= event.ctag is not None
        return scalar

    def sequence(self, depth: int, in_flow: bool) -> Sequence:
        items = Sequence()
        while not isinstance(event := next(self.stream), events.SequenceEndEvent):
            if self.is_empty(event):
                at = max(event.start_mark.index - 1, 0)
                self.source.report(at, "this list item is empty", "fill it in or remove the dash")
                continue
            item = self.node(event, depth, in_flow)
            if in_flow and isinstance(item, Scalar) and _ends_a_bracket(item):
                if not any(isinstance(other, Scalar) and other.broken for other in items):
                    self.unbalanced(item)
                item.broken = True
            items.append(item)
        return items

    def mapping(self, depth: int, in_flow: bool) -> Mapping:
        entries = Mapping()
        first_at: dict[str, int] = {}
        last: Node | None = None
        while not isinstance(event := next(self.stream), events.MappingEndEvent):
            key = self.node(event, depth, in_flow)
            event = next(self.stream)
            value = self.node(event, depth, in_flow)
            if not isinstance(key, Scalar):
                self.source.report(key, "a key must be plain text", "put it in quotes")
                continue
            if self.is_empty(event):
                value = Scalar("", key.start, key.end, broken=True)
                following = self.source.text[key.end : key.end + 80]
                if in_flow and not following.lstrip().startswith(":"):
                    self.split_by_comma(last, key)
                    continue
                hint = "fill it in or remove it"
                self.source.report(key, f"{quote(key)} has an empty value", hint)
            elif in_flow and isinstance(value, Scalar) and _ends_a_bracket(value):
                self.unbalanced(value)
            if key in first_at:
                hint = f"it is also on line {self.source.place(first_at[key]).line}; keep one"
                self.source.report(key, f"duplicate key {quote(key)}", hint)
            elif not key.broken:
                entries[key], first_at[key], last = value, key.start, value
        return entries

    def unbalanced(self, scalar: Scalar) -> None:
        self.source.report(scalar, f"unbalanced bracket in {quote(scalar)}", _COMMA_HINT)
        scalar.broken = True

    def split_by_comma(self, before: Node | None, rest: Scalar) -> None:
        """Report the tail that an unquoted comma cut off the value before it."""
        hint = _COMMA_HINT
        if isinstance(before, Scalar):
            if before.broken:
                return
            if before[-1:].isdigit() and rest[:1].isdigit() and before.end + 1 == rest.start:
                hint = f"for a decimal comma write {before}.{rest}; otherwise, {hint}"
        if rest.number is not None and (tail := _DECIMALS.match(self.source.text, rest.end)):
            hint = f"for a decimal comma write {rest}.{tail[1]}"
        if re.match(r"[^:]+:\S", rest):
            hint = "put a space after the colon"
        self.source.report(rest, f"{quote(rest)} has an empty value", hint)


def _ends_a_bracket(scalar: Scalar) -> bool:
    return not scalar.quoted and scalar.count(")") > scalar.count("(")


def _syntax_error(source: Source, error: YAMLError) -> RuleFileError:
    """The YAML parser's error, retold for an author who does not know YAML."""
    problem = str(getattr(error, "problem", None) or error).split("\n")[0]
    context = str(getattr(error, "context", None) or "")
    marks = [getattr(error, name, None) for name in ("problem_mark", "context_mark")]
    at, opened = (min(mark.index, len(source.text)) if mark else None for mark in marks)
    at = at or 0
    hint = next((hint for words, hint in _HINTS.items() if words in problem), _INDENT_HINT)
    if "flow" in context:
        hint = f"close every bracket; {_COMMA_HINT}"
        if opened is not None and source.place(opened).line != source.place(at).line:
            at, problem = opened, "unbalanced bracket: this one is not closed"
        elif re.search(r"\([^)]*,", source.line_at(at)):
            problem, hint = "unbalanced bracket: a comma ends the value too early", _COMMA_HINT
    elif opened is not None and ("simple key" in context or "quoted scalar" in context):
        at = opened
    elif "block scalar" in context or "alias" in context:
        hint = "text that starts with >, | or * must be in quotes"
    elif "<scalar>" in problem and source.text[:at].rstrip(" ").endswith(("'", '"')):
        hint = "text that starts with a quotation mark must be in quotes as a whole"
    elif source.text[at : at + 1] in ("}", "]"):
        problem, hint = "unbalanced bracket: this one was never opened", "remove it"
    elif source.line_at(at).startswith("```"):
        hint = "remove the lines of backticks that came with the pasted text"
    if pasted := _PASTED.search(source.line_at(at)):
        name = unicodedata.name(pasted[1] or pasted[2]).lower()
        hint = f"this line holds a pasted {name}: retype it; or else {hint}"
    return source.refuse(at, f"YAML syntax: {problem}", hint)
