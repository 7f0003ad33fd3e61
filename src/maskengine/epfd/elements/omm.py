"""CCSDS orbit mean-elements messages of the SGP4 theory, as JSON, XML, KVN or CSV."""

import json
import math
import re
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from xml.parsers import expat

from sgp4.api import WGS72, Satrec

from maskengine.epfd.elements.records import (
    FETCH_AGAIN,
    UNNUMBERED,
    XP_TYPE,
    Fields,
    Record,
    lines_of,
    mean_elements,
    read_time,
    theory_doubts,
)
from maskengine.errors import InputError, quote
from maskengine.rulefile.source import Source
from maskengine.tables.cells import check_marks, numeric_places
from maskengine.tables.delimited import find_named_table

_SGP4_DAY_ZERO = datetime(1949, 12, 31)
_ANGLES = ("ARG_OF_PERICENTER", "MEAN_ANOMALY", "RA_OF_ASC_NODE")
_NUMBERS = (*_ANGLES, "ECCENTRICITY", "INCLINATION", "MEAN_MOTION", "BSTAR")
_ASSUMED = {
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "TLE", "SGP4-XP"),
    "REF_FRAME": ("TEME",),
    "TIME_SYSTEM": ("UTC",),
    "CENTER_NAME": ("EARTH",),
}


def parse(source: Source) -> list[Record | None]:
    first = source.text.lstrip()[:1]
    if first and first in "[{":
        found = _from_json(source)
    elif first == "<":
        found = _from_xml(source)
    elif re.search(r"^[ \t]*EPOCH[ \t]*=", source.text, re.MULTILINE | re.IGNORECASE):
        found = _from_kvn(source)
    else:
        found = _from_csv(source)
    return [_record(fields, index) for index, fields in enumerate(found)]


def _record(fields: Fields, index: int) -> Record | None:
    for name, allowed in _ASSUMED.items():
        if fields.text(name).upper() not in ("", *allowed):
            hint = f"only {allowed[0]} is read; give other elements as 'kepler'"
            fields.report(name, f"{name} is {quote(fields.text(name))}", hint)
    eccentricity = fields.number("ECCENTRICITY", 0, 0.999)
    perigee, anomaly, node = (math.radians(fields.number(name, -360, 360)) for name in _ANGLES)
    inclination = math.radians(fields.number("INCLINATION", 0, 180))
    motion = fields.number("MEAN_MOTION", 0.01, 20) * math.tau / 1440
    is_xp = fields.text("MEAN_ELEMENT_THEORY").upper() == "SGP4-XP"
    doubts = theory_doubts(XP_TYPE if is_xp else fields.text("EPHEMERIS_TYPE"))
    # Another theory has another quantity in the place of the drag term.
    drag = 0.0 if doubts else fields.number("BSTAR", -10, 10, default=0.0)
    try:
        days = (read_time(fields.text("EPOCH")) - _SGP4_DAY_ZERO) / timedelta(days=1)
    except InputError as error:
        fields.report("EPOCH", f"EPOCH {error.problem}", error.hint)
        return None
    elements = eccentricity, perigee, inclination, anomaly, motion, node
    if math.isnan(sum(elements) + drag):
        return None
    satrec = Satrec()
    satrec.sgp4init(WGS72, "i", 0, days, drag, 0.0, 0.0, *elements)
    number = fields.text("NORAD_CAT_ID") or fields.text("OBJECT_ID") or f"{UNNUMBERED}{index + 1}"
    return mean_elements(fields.text("OBJECT_NAME"), number, satrec, doubts)


def _from_json(source: Source) -> Iterable[Fields]:
    try:
        data = json.loads(source.text, parse_float=str, parse_int=str)
    except (ValueError, RecursionError) as error:
        raise source.refuse(
            getattr(error, "pos", 0), "this is not valid JSON", FETCH_AGAIN
        ) from None
    at = 0
    for entry in data if isinstance(data, list) else [data]:
        at = max(source.text.find("{", at), at)
        if not isinstance(entry, dict):
            raise source.refuse(at, "this is no list of OMM objects", FETCH_AGAIN)
        fields = Fields(source, at)
        for key, value in entry.items():
            at = max(source.text.find(f'"{key}"', at), at)
            fields.values[key.upper()] = at, "" if value is None else str(value).strip()
        yield fields


def _from_xml(source: Source) -> Iterable[Fields]:
    if (doctype := source.text.find("<!DOCTYPE")) >= 0:
        raise source.refuse(doctype, "an OMM has no DOCTYPE", "remove it")
    starts = _line_starts(source)
    parser, found, text = expat.ParserCreate(), list[Fields](), list[str]()

    def here() -> int:
        return starts[parser.CurrentLineNumber - 1] + parser.CurrentColumnNumber

    def start(tag: str, _: object) -> None:
        text.clear()
        if tag.rpartition(":")[2] == "segment":
            found.append(Fields(source, here()))

    def end(tag: str) -> None:
        if found:
            value = here() - len("".join(text)), "".join(text).strip()
            found[-1].values.setdefault(tag.rpartition(":")[2].upper(), value)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text.append
    try:
        parser.Parse(source.text, True)
    except expat.ExpatError as error:
        raise source.refuse(here(), f"this is not valid XML ({error})", FETCH_AGAIN) from None
    return found


def _from_kvn(source: Source) -> Iterable[Fields]:
    found: list[Fields] = []
    for at, line in lines_of(source):
        key, equals, value = (part.strip() for part in line.partition("="))
        if equals and not key.upper().startswith(("COMMENT", "#")):
            if not found or key.upper() in found[-1].values:
                found.append(Fields(source, at))
            # A unit may follow a number in brackets; a name keeps its own.
            bare = value if key.upper() == "OBJECT_NAME" else value.partition("[")[0].strip()
            found[-1].values[key.upper()] = at, bare
    return found


def _key(heading: str) -> str:
    return "_".join(heading.upper().split())


def _from_csv(source: Source) -> Iterator[Fields]:
    table = find_named_table(source.text, source.file, lambda cell: _key(cell) == "MEAN_MOTION")
    if not table:
        return
    starts = _line_starts(source)
    names = list(map(_key, table.header.cells))
    numbers = []

    def is_record(cells: list[str]) -> bool:
        return names.index("MEAN_MOTION") in numeric_places(cells)

    for line, cells, _ in table.records(None if names[0] in ("", *_NUMBERS) else is_record):
        at = starts[line - 1]
        if "MEAN_MOTION" in (upper := list(map(_key, cells))):
            names = upper
        elif len(cells) > len(names):
            message = f"this row has {len(cells)} cells, but the heading has {len(names)}"
            source.report(at, message, "put quotes around text that holds the delimiter")
        else:
            numbers += [(line, n, cell) for n, cell in enumerate(cells) if names[n] in _NUMBERS]
            yield Fields(source, at, {n: (at, c) for n, c in zip(names, cells, strict=False)})
    check_marks(numbers, source.file, usual=None)


def _line_starts(source: Source) -> list[int]:
    return [0, *(match.end() for match in re.finditer("\n", source.text))]
