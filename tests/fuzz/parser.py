"""A quick YAML parser for the fuzzer, where most of a damaged file is ordinary text."""

import re

import yaml
from ruamel.yaml import events

# Where two parsers may disagree: tags, anchors, escapes, directives, odd keys and colons.
_UNUSUAL = re.compile(r"[^ -~\n°²³é−]|[\\&?`]|![^=]|^(%|---|\.\.\.)|:[,:{}\[\]]|[{\[, ]:", re.M)
_EVENTS = {
    getattr(yaml, name): getattr(events, name)
    for name in (
        "ScalarEvent",
        *(f"{kind}{end}Event" for kind in ("Mapping", "Sequence") for end in ("Start", "End")),
    )
}


def quick_parser(usual):
    """LibYAML reads ordinary text. The `usual` parser gets all else, and every syntax error."""

    class Parser:
        def __init__(self, **options):
            self.options = options

        def parse(self, text):
            found = _ordinary_events(text)
            return iter(found) if found else usual(**self.options).parse(text)

    return Parser


def _ordinary_events(text):
    if not yaml.__with_libyaml__ or _UNUSUAL.search(text):
        return None
    try:
        parsed = list(yaml.parse(text, yaml.CBaseLoader))
    except yaml.YAMLError:
        return None
    found = []
    for old in parsed:
        if isinstance(old, yaml.AliasEvent):
            return None
        if kind := _EVENTS.get(type(old)):
            found.append(new := object.__new__(kind))
            new.start_mark, new.end_mark = old.start_mark, old.end_mark
            if kind is events.ScalarEvent:
                if old.tag or not (old.value or old.style):
                    return None
                new.value, new.style, new.anchor, new.ctag = old.value, old.style, None, None
            elif isinstance(old, yaml.CollectionStartEvent):
                if old.tag:
                    return None
                new.flow_style, new.anchor, new.ctag = old.flow_style, None, None
    return found
