"""Ways to damage a file: slips of the hand, odd values, and what editors and transfers do."""

import io
import json
import re
import zipfile
from functools import cache

from support import ROOT

SIGNS = [*"{}[]:,;-#&*!|>'\"\n\t ()=<%@\\/.", ": ", "- ", "? ", "  ", "", "---\n", "\r", '""']
VALUES = ["null", "[]", "{}", "{a: b}", "[1, 2]", "[[1]]", "''", "true", "x", "*a", "&a 1", "none"]
ODD_TEXT = ["\x00", "\x1b[31m", "\u202e", "\ufeff", "é", "٣", "²", "−", "°", "$x^$", "=1+1", "\x85"]
NUMBERS = [
    *("0", "-0", "1", "-1", "2", "0.5", "90", "180", "-180", "360", "999", "-9999", "1e6", "1e15"),
    *("1e-9", "1e-320", "1e308", "-1e308", "1e999", "nan", "inf", "-inf", "9" * 30, "9" * 5000),
    *("1,5", "1.2.3", "1_000", "0x10", "1e", ".", "#N/A", "1 MHz", "3 dBi", "5 %", "2 rad", "1:2"),
]
FORMULAS = ["log10({})", "1 / ({} - {})", "sqrt(-{})", "{} ^ {}", "{} < {}", "min({})", "exp({})"]
_NUMBER = re.compile(r"(?<![A-Za-z_])-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?")
_WORD = re.compile(r"[A-Za-z_][A-Za-z_0-9]*")
_VALUE = re.compile(r"(?<=: )[^,{}\[\]\n]+|\{[^{}]*\}|\[[^\[\]]*\]")


@cache
def schema_keys():
    """Every key that a schema knows, so that new keys are tried without a change here."""
    found = set()

    def collect(entry):
        found.update(entry.get("properties", ()))
        return entry

    for path in (ROOT / "schemas").glob("*.json"):
        json.loads(path.read_text(encoding="utf-8"), object_hook=collect)
    return sorted(found)


def _swap(pattern, text, chance, new):
    """The text with one match of the pattern changed by `new`."""
    if not (found := list(pattern.finditer(text))):
        return text
    # Headings and counts stand at the top, and matter more than one of many rows.
    match = chance.choice(found[:12] if chance.random() < 0.15 else found)
    return text[: match.start()] + new(match[0]) + text[match.end() :]


def _number(text, chance):
    return _swap(_NUMBER, text, chance, lambda _: chance.choice(NUMBERS))


def _near_number(text, chance):
    factor = chance.choice([-1, 0, 0.001, 0.5, 1.001, 2, 10, 1000])
    return _swap(_NUMBER, text, chance, lambda old: f"{float(old) * factor:.6g}")


def _every_number(text, chance):
    """One value wherever it stands, such as a whole column."""
    old, new = chance.choice([*_NUMBER.finditer(text), [""]])[0], chance.choice(NUMBERS[:22])
    return _NUMBER.sub(lambda match: new if match[0] == old else match[0], text)


def _word(text, chance):
    words = _WORD.findall(text) or ["x"]
    return _swap(_WORD, text, chance, lambda _: chance.choice(words))


def _letter_case(text, chance):
    return _swap(_WORD, text, chance, chance.choice([str.upper, str.lower, str.title]))


def _splice(text, chance):
    start = chance.randint(0, len(text))
    piece = chance.choice(chance.choice([SIGNS, SIGNS, VALUES, ODD_TEXT]))
    return text[:start] + piece + text[start + chance.choice([0, 0, 1, 3, 30]) :]


def _lines(text, chance):
    lines = text.split("\n")
    at, other = (chance.randrange(len(lines)) for _ in "ab")
    match chance.randrange(6):
        case 0:
            del lines[at : at + chance.choice([1, 1, 2, 10, 1000])]
        case 1:
            lines.insert(other, lines[at])
        case 2:
            lines.insert(at, chance.choice([str, str.title])(lines[at]))
        case 3:
            lines[at], lines[other] = lines[other], lines[at]
        case 4:
            lines[at] = chance.choice(["  " + lines[at], lines[at][2:], "# " + lines[at], ""])
        case 5:
            lines[at:] = [lines[at][: chance.randint(0, len(lines[at]))]]
    return "\n".join(lines)


def _dialect(text, chance):
    return text.replace(chance.choice(",. \n-"), chance.choice([*";,\t ", "\r\n", "\n\n", "−"]))


def _value(text, chance):
    others = _VALUE.findall(text) or ["1"]
    return _swap(_VALUE, text, chance, lambda _: chance.choice(chance.choice([VALUES, others])))


def _key(text, chance):
    """A further key, in a block or between braces."""
    key = chance.choice([str, str, str.title])(chance.choice(schema_keys()))
    entry = (
        f"{key}: {chance.choice(chance.choice([VALUES, NUMBERS, _VALUE.findall(text) or ['1']]))}"
    )
    if chance.random() < 0.5:
        return _swap(re.compile(r"\{"), text, chance, lambda _: f"{{{entry}, ")
    return _swap(re.compile(r"\n *"), text, chance, lambda indent: indent + entry + indent)


def _formula(text, chance):
    form, name = chance.choice(FORMULAS), chance.choice(["phi", "0", "1e308"])
    return _swap(_NUMBER, text, chance, lambda old: form.format(name, old))


ANY_TEXT = [_number, _number, _near_number, _near_number, _every_number, _word, _letter_case]
ANY_TEXT += [_splice, _splice, _lines, _lines, _dialect]
YAML = [*ANY_TEXT, _near_number, _value, _value, _key, _key, _formula]


def _text(text, ways, chance):
    for _ in range(chance.choice([1, 1, 1, 2, 2, 4])):
        text = chance.choice(ways)(text, chance)
    return text


def _archive(data, chance):
    """A workbook with one part of it damaged or missing."""
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out := io.BytesIO(), "w") as new:
        sheets = [name for name in old.namelist() if "sheets/" in name or "Strings" in name]
        chosen = chance.choice(sheets * 8 + old.namelist())
        for name in old.namelist():
            part = old.read(name)
            if name == chosen:
                if chance.random() < 0.03:
                    continue
                part = _text(part.decode(), ANY_TEXT[:7], chance).encode()
            new.writestr(zipfile.ZipInfo(name), part)
    return out.getvalue()


def _with_checksums(text):
    """Without this, the checksum would stop nearly every damaged TLE before its fields are read."""

    def summed(match):
        return f"{match[1]}{sum(int(c) if c in '0123456789' else c == '-' for c in match[1]) % 10}"

    return re.sub(r"^([12] .{66}).$", summed, text, flags=re.MULTILINE)


def damaged(name, data, chance):
    """The bytes of the file of this name, damaged as `chance` decides."""
    if chance.random() < 0.02:
        at = chance.randint(0, len(data))
        return data[:at] + chance.randbytes(3) + data[at + chance.choice([0, 3, len(data)]) :]
    if data.startswith(b"PK\3\4"):
        return _archive(data, chance)
    text = _text(
        data.decode(errors="replace"), YAML if name.endswith(".yaml") else ANY_TEXT, chance
    )
    if name.endswith(".tle") and chance.random() < 0.8:
        text = _with_checksums(text)
    encoding = chance.choice(["utf-8"] * 30 + ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
    return text.encode(encoding, errors="replace")
