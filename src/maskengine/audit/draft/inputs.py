"""The inputs of a draft: the symbols that its text uses and does not define."""

import re
from functools import partial

from maskengine.audit.draft.entries import Entry, Reading
from maskengine.audit.draft.formulas import RATIO, is_angle, renamed, with_ratio
from maskengine.audit.draft.layout import Doubt, Item, inline, quoted
from maskengine.audit.source.legends import legends_in
from maskengine.expression.functions import FUNCTIONS
from maskengine.expression.parser import KEYWORDS
from maskengine.expression.printer import to_text
from maskengine.expression.tree import Name, Number, Operation, names, walk
from maskengine.sources import Statement
from maskengine.sources.symbols import snake_case
from maskengine.sources.tokens import tokenize
from maskengine.units import Unit, find_unit, linear_map

# The symbols that the built-in files have names for.
STANDARD = {
    "phi": "phi",
    "G_max": "g_max",
    RATIO: "d_over_lambda",
    "D": "diameter",
    "f": "frequency",
    "lambda": "wavelength",
    "eta": "efficiency",
}
_FIELDS = {
    "phi": {"unit": "deg", "min": "0", "max": "180", "fold": "true"},
    "g_max": {"unit": "dBi"},
    "d_over_lambda": {"above": "0"},
    "diameter": {"unit": "m", "above": "0"},
    "frequency": {"unit": "GHz", "above": "0"},
    "wavelength": {"unit": "m", "above": "0"},
    "efficiency": {"above": "0", "max": "1"},
}
_ABOUT = {
    "phi": "Angle off the main-beam axis",
    "g_max": "Gain on the axis",
    "d_over_lambda": "Diameter in wavelengths",
    "diameter": "Diameter of the antenna",
    "frequency": "Frequency",
    "wavelength": "Wavelength",
    "efficiency": "Aperture efficiency",
}
SPEED_OF_LIGHT = "{value: 299792458, unit: m/s, ref: SI, about: Speed of light}"
_RESERVED = {*KEYWORDS, *FUNCTIONS, "pi", "otherwise", "null", "log", "when", "ref", "formula"}


class Inputs:
    """Gives each symbol its name in the file, and declares those that are inputs."""

    def __init__(self, reading: Reading, axis: str) -> None:
        self.reading = reading
        self.names = {**STANDARD, axis: "phi"}
        self.first_use: dict[str, Statement] = {}
        self.doubts: dict[str, list[Doubt]] = {}
        self.used: set[Statement] = set()
        self.legends = legends_in([line.text for line in reading.source.lines])
        self.light = "c"
        if any(snake_case(name) == "c" for entry in reading.entries for name in entry.reads):
            self.light = "speed_of_light"

    def name_of(self, symbol: str) -> str:
        """D and d are different symbols, so the later one has a number added."""
        if symbol not in self.names:
            name = snake_case(symbol)
            name += "_value" * (name in _RESERVED)
            if name in STANDARD.values() and symbol.lower() == name != "phi":
                self.names[symbol] = name
            else:
                self.names[symbol] = free_name(name, {*self.names.values(), self.light}, "_")
        return self.names[symbol]

    def add(self, symbol: str, statement: Statement, doubt: Doubt | None = None) -> str:
        self.first_use.setdefault(symbol, statement)
        self.doubts.setdefault(symbol, []).extend([doubt] if doubt else [])
        return self.name_of(symbol)

    def gives_default(self, entry: Entry) -> bool:
        """Whether the entry works one standard input out from others."""
        formula = entry.first.formula
        is_formula = entry.first.kind == "definition" and formula and not entry.is_number
        reads = names(with_ratio(formula)) if formula else ()
        return bool(is_formula) and {entry.name, *reads} <= STANDARD.keys()

    def items(self) -> list[Item]:
        """The declarations, with those of the inputs that their defaults read."""
        found: dict[str, Item] = {}
        while pending := [one for one in self.first_use if self.name_of(one) not in found]:
            found[self.name_of(pending[0])] = self._declared(pending[0])
        order = [*STANDARD.values(), *found]
        return sorted(found.values(), key=lambda item: order.index(item.key))

    def _declared(self, symbol: str) -> Item:
        name, statement = self.name_of(symbol), self.first_use[symbol]
        doubts = self.doubts[symbol]
        fields = dict(_FIELDS.get(name, {"unit": "deg" if is_angle(symbol) else ""}))
        usual, printed = fields.get("unit", ""), self._printed_unit(symbol)
        mapping = linear_map(printed, usual)
        if printed and not (usual and mapping == (1, 0)) and (name != "phi" or mapping):
            fields["unit"] = quoted(printed)
            if usual == "deg":
                fields = {key: fields[key] for key in ("unit", "min") if key in fields}
                text = f"{symbol} is printed in {printed}; check its range, and each sine of it"
                doubts.append(Doubt(statement.place, text))
        if name not in _FIELDS and is_angle(symbol) and self._is_divisor(symbol):
            fields["above"] = "0"
        if choices := self._choices(symbol):
            fields["choices"] = choices
        elif name not in _FIELDS and not doubts:
            text = f"no formula for {symbol} was found, so it is an input; check its unit and range"
            doubts.append(Doubt(statement.place, text))
        defaults = self._printed_figure(symbol, fields.get("unit", "")) or (
            self._printed_defaults(symbol, doubts) + self._usual_defaults(symbol, statement)
        )
        is_assumed = name in _FIELDS and usual in ("deg", "m", "GHz") and not printed
        if is_assumed and self._stands_alone(symbol):
            what = "angle" if name == "phi" else name
            doubts.append(Doubt(statement.place, f"the {what} was taken to be in {usual}"))
        if defaults:
            listed = ", ".join(f'"{text}"' if "," in text else text for text in defaults)
            fields["default"] = defaults[0] if len(defaults) == 1 else f"[{listed}]"
        about = _ABOUT.get(name) or self._legend(symbol) or f"Printed as {symbol}"
        return Item(name, inline(**fields, about=quoted(about)), doubts=doubts)

    def _is_divisor(self, symbol: str) -> bool:
        """An angle that others are divided by is a beamwidth."""
        rows = (row for entry in self.reading.entries for row in entry.statements)
        trees = (tree for row in rows for tree in (row.formula, row.condition) if tree)
        return any(
            isinstance(part, Operation)
            and part.operator == "/"
            and part.operands[1] == Name(symbol)
            for tree in trees
            for part in walk(tree)
        )

    def _is_printed(self, symbol: str) -> bool:
        return any(symbol in entry.reads for entry in self.reading.entries)

    def _stands_alone(self, symbol: str) -> bool:
        """Whether it is printed other than in D/λ, which is the same in any unit."""
        rows = (row for entry in self.reading.entries for row in entry.statements)
        parts = (one for row in rows for one in (row, *row.headings))
        trees = (tree for one in parts for tree in (one.formula, one.condition) if tree)
        return any(symbol in names(with_ratio(tree)) for tree in trees)

    def _printed_unit(self, symbol: str) -> str:
        """The unit of the symbol's ranges, or else of its legend."""
        rows = (row for entry in self.reading.entries for row in entry.statements)
        pairs = (
            pair for row in rows for one in (row, *row.headings) for pair in one.condition_units
        )
        units = list(dict.fromkeys(unit for name, unit in pairs if name == symbol))
        usual = units[0] if units else _FIELDS.get(self.name_of(symbol), {}).get("unit")
        for legend in self.legends.get(symbol, ()):
            unit = _usual_spelling(legend.unit)
            is_new = all(linear_map(unit, known) != (1, 0) for known in units)
            if is_new and (not usual or linear_map(unit, usual)):
                units.append(unit)
        if len(units) > 1 and symbol in self.doubts:
            text = f"{symbol} is printed in {' and '.join(units)}; bring the rows to one unit"
            if (doubt := Doubt(self.first_use[symbol].place, text)) not in self.doubts[symbol]:
                self.doubts[symbol].append(doubt)
        return units[0] if units and symbol != RATIO and find_unit(units[0]) else ""

    def _choices(self, symbol: str) -> str:
        for statement in self.reading.source.statements:
            if statement.kind == "range" and statement.name == symbol and statement.condition:
                parts = list(walk(statement.condition))
                numbers = [part.text for part in parts if isinstance(part, Number)]
                if len(parts) == 1 + 3 * len(numbers):
                    self.used.add(statement)
                    return f"[{', '.join(numbers)}]"
        return ""

    def _printed_figure(self, symbol: str, unit: str) -> list[str]:
        """The one value that the text gives a standard input, outside its examples."""
        entries = [one for one in self.reading.entries if one.name == symbol]
        if len(entries) != 1 or symbol not in STANDARD or self.name_of(symbol) == "phi":
            return []
        first = entries[0].first
        mapping = linear_map(first.unit, unit) if first.unit and unit else None
        factor, offset = mapping or (1, 0)
        is_figure = entries[0].is_number and not entries[0].in_sentence
        if not is_figure or not isinstance(first.formula, Number):
            return []
        self.used.add(first)
        self.doubts[symbol].append(Doubt(first.place, f"the default was taken from {first.text}"))
        return [f"{first.formula.value * factor + offset:.12g}"]

    def _printed_defaults(self, symbol: str, doubts: list[Doubt]) -> list[str]:
        entries = [one for one in self.reading.entries if one.name == symbol]
        found: list[str] = []
        for entry in filter(self.gives_default, entries):
            first = entry.first
            assert first.formula
            tree = renamed(with_ratio(first.formula), partial(self.add, statement=first))
            if entry.in_sentence:
                doubts.append(Doubt(first.place, f"the default is from a sentence: {first.text}"))
            self.used.add(first)
            doubts += [Doubt(first.place, text) for text in first.doubts]
            if found and to_text(tree) not in found:
                doubts.append(Doubt(first.place, f"the text also gives {first.text}"))
            is_mixed = _conversion_text(self._printed_unit("D"), self._printed_unit("lambda"))
            if is_mixed and {symbol, *entry.reads} >= {"D", "lambda"}:
                doubts.append(Doubt(first.place, "D and λ are in different units here"))
            found.append(to_text(tree))
        return found[:1]

    def _usual_defaults(self, symbol: str, statement: Statement) -> list[str]:
        if symbol == RATIO:
            ratio = f"{self.add('D', statement)} / {self.add('lambda', statement)}"
            return [ratio + _conversion_text(self._printed_unit("D"), self._printed_unit("lambda"))]
        if symbol == "lambda":
            hertz = linear_map(self._printed_unit("f") or "GHz", "Hz") or (1e9, 0)
            scale = f"{hertz[0]:.0e}".replace("e+0", "e").replace("e+", "e")
            metres = f"{self.light} / ({self.add('f', statement)} * {scale})"
            return [metres + _conversion_text("m", self._printed_unit("lambda"))]
        return self._fixed_frequency() if symbol == "f" and not self._is_printed("f") else []

    def _fixed_frequency(self) -> list[str]:
        """A text may say in words at which frequency its wavelength is taken."""
        lines = self.reading.source.lines
        for at, line in enumerate(lines):
            if line.text.startswith("λ") and "=" not in line.text:
                words = " ".join(one.text for one in lines[at : at + 2])
                sentence = re.split(r"\.(?!\d)", words)[0]
                if len(found := re.findall(r"\d+(?:\.\d+)?(?= ?GHz)", sentence)) == 1:
                    text = f"the default was taken from these words: {sentence}"
                    self.doubts["f"].append(Doubt(line.place, text))
                    return found
        return []

    def _legend(self, symbol: str) -> str:
        """What a line such as `z: ratio of the axes` says of the symbol."""
        for line in self.reading.source.lines:
            head, colon, words = line.text.partition(":")
            tokens = tokenize(head) if colon and len(head) < 20 else []
            if [token.text for token in tokens] == [symbol] and re.match(r"\s*[^\W\d]{2}", words):
                return words.strip()[:80]
        return ""


def _usual_spelling(unit: Unit) -> str:
    return "deg" if linear_map(unit.text, "deg") == (1, 0) else unit.text


def _conversion_text(length_unit: str, wanted: str) -> str:
    """The factor that brings a length to another unit, if it needs one. No unit means metres."""
    factor, _ = linear_map(length_unit or "m", wanted or "m") or (1, 0)
    return f" * {factor:.12g}" if factor != 1 else ""


def free_name(name: str, taken: set[str], joint: str) -> str:
    """The name, with the lowest number added that makes it new."""
    numbered = (f"{name}{joint}{number}" for number in range(2, len(taken) + 3))
    return name if name not in taken else next(one for one in numbered if one not in taken)
