"""Two-line element sets, with or without a line of names."""

import re
from collections.abc import Iterator

from sgp4.api import Satrec
from sgp4.io import compute_checksum

from maskengine.epfd.elements.records import Record, lines_of, mean_elements
from maskengine.errors import quote
from maskengine.rulefile.source import Source

_LENGTH = 69
_ANGLE, _POWER = r"[ 0-9]{3}\.[0-9]{4}", r"[-+ 0][ 0-9]{5}[-+ 0][0-9]"
# sgp4 reads whatever stands in a column, so each field that it uses is checked first.
_FIELDS = {
    "1": (
        (18, 32, "epoch", r"[0-9]{2}[ 0-3][ 0-9][0-9]\.[0-9]{8}"),
        (33, 43, "drift of the mean motion", r"[-+ 0]\.[0-9]{8}"),
        (44, 52, "second derivative of the mean motion", _POWER),
        (53, 61, "drag term", _POWER),
    ),
    "2": (
        (8, 16, "inclination", _ANGLE),
        (17, 25, "ascending node", _ANGLE),
        (26, 33, "eccentricity", r"[ 0-9]{6}[0-9]"),
        (34, 42, "argument of perigee", _ANGLE),
        (43, 51, "mean anomaly", _ANGLE),
        (52, 63, "mean motion", r"[ 0-9]{2}\.[0-9]{8}"),
    ),
}
_AGAIN = "copy the element set again from its source"


def parse(source: Source) -> Iterator[Record]:
    lines = [(at, line) for at, line in lines_of(source) if not line.startswith("#")]
    kinds = [line[0] if re.match(r"[12]\s+\w?[0-9]{1,5}.{20}", line) else "" for _, line in lines]
    any_sets = any(kinds)
    for index, ((at, line), kind) in enumerate(zip(lines, kinds, strict=True)):
        before, after = kinds[index - 1] if index else "2", "".join(kinds[index + 1 : index + 2])
        if kind == "1" and after == "2":
            second_at, second = lines[index + 1]
            if _is_valid(source, at, line) & _is_valid(source, second_at, second):
                if line[2:7] != second[2:7]:
                    source.report(
                        second_at + 2, "the two lines are of different satellites", _AGAIN
                    )
                name = "" if before else lines[index - 1][1].removeprefix("0 ")
                yield mean_elements(name, line[2:7], Satrec.twoline2rv(line, second))
        elif kind == "1" or (kind == "2" and before != "1"):
            source.report(at, f"this line {kind} has no line {3 - int(kind)} beside it", _AGAIN)
        elif not kind and not after and any_sets:
            source.report(at, f"{quote(line)} has no element set after it", _AGAIN)


def _is_valid(source: Source, at: int, line: str) -> bool:
    if len(line) != _LENGTH or not line.isascii():
        message = f"this line has {len(line)} characters, but a TLE line has {_LENGTH}, all ASCII"
        source.report(at, message, f"{_AGAIN}, keeping its spaces")
        return False
    if line[-1] != str(compute_checksum(line)):
        message = f"bad TLE checksum: it is {line[-1]}, but the line gives {compute_checksum(line)}"
        source.report(at + _LENGTH - 1, message, _AGAIN)
        return False
    for start, end, name, form in _FIELDS[line[0]]:
        if line[start - 1] != " " or not re.fullmatch(form, line[start:end]):
            source.report(at + start, f"{quote(line[start:end])} is no {name}", _AGAIN)
            return False
    return True
