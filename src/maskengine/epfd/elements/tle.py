"""Two-line element sets, with or without a line of names."""

import re
from collections.abc import Iterator

from sgp4.api import Satrec
from sgp4.io import compute_checksum, fix_checksum

from maskengine.epfd.elements.records import Record, lines_of, mean_elements, theory_doubts
from maskengine.errors import quote
from maskengine.rulefile.source import Source
from maskengine.text.numbers import counted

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
_NO_CHECKSUM = "the lines have no checksum, so a changed digit would not show"
_NO_DRAG = " 00000+0"
_NAME_LENGTH = 24
# An epoch, or two angles in a row: a line of elements, whatever has happened to its start.
_ELEMENTS = re.compile(r"[0-9]{5}[.,][0-9]{8}|[0-9][.,][0-9]{4}\W+[0-9]{1,3}[.,][0-9]{4}")


def parse(source: Source) -> Iterator[Record | str]:
    lines = [(at, line) for at, line in lines_of(source) if not line.startswith("#")]
    kinds = [line[0] if re.match(r"[12]\s+\w?[0-9]{1,5}.{20}", line) else "" for _, line in lines]
    any_sets, prose = any(kinds), []
    for index, ((at, line), kind) in enumerate(zip(lines, kinds, strict=True)):
        before, after = kinds[index - 1] if index else "2", "".join(kinds[index + 1 : index + 2])
        if kind == "1" and after == "2":
            name = "" if before or lines[index - 1][1].endswith(":") else lines[index - 1][1]
            if record := _record(source, name.removeprefix("0 "), *lines[index : index + 2]):
                yield record
        elif kind == "1" or (kind == "2" and before != "1"):
            source.report(at, f"this line {kind} has no line {3 - int(kind)} beside it", _AGAIN)
        elif kind or not any_sets:
            continue
        elif _ELEMENTS.search(line):
            source.report(at, "this line holds elements, but does not start as a TLE does", _AGAIN)
        elif not after and _is_name(line):
            hint = f"{_AGAIN}, or put # before a line that names no satellite"
            source.report(at, f"{quote(line)} has no element set after it", hint)
        elif not after or line.endswith(":"):
            prose.append(line)
    if prose:
        shown = ", ".join(map(quote, prose[:3])) + (", ..." if len(prose) > 3 else "")
        yield f"passed over {counted(len(prose), 'line')} of text with no elements: {shown}"


def _is_name(line: str) -> bool:
    """Whether a line is written as catalogues write a name, so that its elements seem lost."""
    in_capitals = line.isupper() and len(line) <= _NAME_LENGTH and not line.endswith(":")
    return line.startswith("0 ") or (in_capitals and line[0].isalnum())


def _record(source: Source, name: str, *lines: tuple[int, str]) -> Record | None:
    (_, first), (second_at, second) = lines
    # One short line has more likely lost a character on the way than its checksum.
    summed = not len(first) == len(second) == _LENGTH - 1
    valid = [_is_valid(source, at, line, summed) for at, line in lines]
    if not all(valid):
        return None
    if first[2:7] != second[2:7]:
        source.report(second_at + 2, "the two lines are of different satellites", _AGAIN)
    if doubts := theory_doubts(first[62].strip()):
        # Another theory has another quantity in the place of the drag term.
        first = first[:53] + _NO_DRAG + first[61:]
    satrec = Satrec.twoline2rv(fix_checksum(first), fix_checksum(second))
    return mean_elements(name, first[2:7], satrec, doubts if summed else (*doubts, _NO_CHECKSUM))


def _is_valid(source: Source, at: int, line: str, summed: bool) -> bool:
    if (summed and len(line) != _LENGTH) or not (line.isascii() and line.isprintable()):
        message = f"this line has {len(line)} characters, but a TLE line has {_LENGTH}, all ASCII"
        source.report(at, message, f"{_AGAIN}, keeping its spaces")
        return False
    if summed and line[-1] != str(compute_checksum(line)):
        message = f"bad TLE checksum: it is {line[-1]}, but the line gives {compute_checksum(line)}"
        source.report(at + _LENGTH - 1, message, _AGAIN)
        return False
    for start, end, name, form in _FIELDS[line[0]]:
        if line[start - 1] != " " or not re.fullmatch(form, line[start:end]):
            source.report(at + start, f"{quote(line[start:end])} is no {name}", _AGAIN)
            return False
    return True
