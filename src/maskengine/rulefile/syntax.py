"""The YAML parser's errors, retold for an author who does not know YAML."""

import re
import unicodedata

from ruamel.yaml.error import YAMLError

from maskengine.errors import RuleFileError
from maskengine.rulefile.source import Source

COMMA_HINT = 'inside { } or [ ], text with a comma must be in "quotes"'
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


def syntax_error(source: Source, error: YAMLError) -> RuleFileError:
    problem = str(getattr(error, "problem", None) or error).split("\n")[0]
    context = str(getattr(error, "context", None) or "")
    marks = [getattr(error, name, None) for name in ("problem_mark", "context_mark")]
    at, opened = (min(mark.index, len(source.text)) if mark else None for mark in marks)
    at = at or 0
    hint = next((hint for words, hint in _HINTS.items() if words in problem), _INDENT_HINT)
    if "flow" in context:
        hint = f"close every bracket; {COMMA_HINT}"
        if opened is not None and source.place(opened).line != source.place(at).line:
            at, problem = opened, "unbalanced bracket: this one is not closed"
        elif re.search(r"\([^)]*,", source.line_at(at)):
            problem, hint = "unbalanced bracket: a comma ends the value too early", COMMA_HINT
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
