"""How many slips of unit in the built-in files are reported, and what the check costs.

    python benchmarks/units.py [--list] [DOCUMENT...]

Each mutant is one file with one slip. It is reported when it has a warning or is refused.

- A call of radians() or degrees() is dropped.
- One use of an input or constant is replaced by an input in a sister unit.
- An input, a constant or a rule is declared in a sister unit.
- The value of another rule comes in a sister unit, such as another bandwidth.

A name meets another unit where its formula holds, or must give, a second declared unit of its
family, or where it is an angle inside a trigonometric function. That is read from the text, with
named values put in place, and owes nothing to the inference that is measured. Declarations that
meet no other unit are counted apart.
"""

import argparse
import re
import sys
import time
from collections import Counter
from pathlib import Path
from unittest.mock import patch

from maskengine.engine.library import checked_file, load_with_faults
from maskengine.expression import tree as syntax
from maskengine.rulefile import builder, tree
from maskengine.rulefile.reader import read_yaml, text_source
from maskengine.rulefile.source import Mapping, Scalar
from maskengine.units import find_unit

RULES = Path(__file__).resolve().parent.parent / "rules"
TARGET_PERCENT = 95
ALONE = "a declaration that meets no other unit"
SISTERS = {
    "angle": ("deg", "rad"),
    "frequency": ("GHz", "MHz"),
    "length": ("m", "cm", "km"),
    "area": ("m2", "cm2"),
    "speed": ("m/s", "km/s"),
    "time": ("s", "ms"),
    "gain": ("dBi", "dBd"),
    "power": ("dBW", "dBm"),
    "power density": ("dBW/4kHz", "dBW/40kHz", "dBW/MHz"),
    "spectral power flux density": ("dBW/m2/MHz", "dBW/m2/4kHz"),
}
# The speed of light ties these kinds together.
WAVES = {"frequency", "length", "area", "speed", "time"}
TRIGONOMETRIC = {"sin", "cos", "tan", "sinc"}


def family(unit):
    found = find_unit(unit)
    if found is None or found.kind not in SISTERS:
        return None
    return "waves" if found.kind in WAVES else found.kind


def sisters(unit):
    found = find_unit(unit)
    others = SISTERS.get(found.kind, ()) if found else ()
    return [other for other in others if abs(find_unit(other).scale / found.scale - 1) > 1e-9]


def without_evidence(text):
    """A file with blank lines for its examples and departures, which could give a slip away."""
    block = r"^( *)(examples|departures|not_encoded):.*\n(\1 +.*\n)*"
    return re.sub(block, lambda found: "\n" * found[0].count("\n"), text, flags=re.MULTILINE)


def scalars(node):
    if isinstance(node, Scalar):
        yield node
    else:
        for child in [*node, *node.values()] if isinstance(node, Mapping) else node:
            yield from scalars(child)


def tests_in(node):
    """The separate comparisons of a condition, or else the whole formula."""
    if isinstance(node, syntax.Operation) and node.operator in ("and", "or", "not"):
        return [test for operand in node.operands for test in tests_in(operand)]
    return [node]


def names_outside_sines(node):
    """The names in a formula, but for angles that a trigonometric function has made a number."""
    if isinstance(node, syntax.Name):
        return [node.name]
    if isinstance(node, syntax.Call) and node.function in TRIGONOMETRIC:
        return []
    return [name for child in node.children for name in names_outside_sines(child)]


def results(body):
    """The formulas that give a body's value."""
    if isinstance(body, tree.Formula):
        return [body]
    return [row.body for row in tree.rows_in(body) if isinstance(row.body, tree.Formula)]


class File:
    """A built-in file, with the ways to plant a slip in it."""

    def __init__(self, path):
        self.path, self.text = path, without_evidence(path.read_text(encoding="utf-8"))
        self.source = text_source(path.name, self.text)
        self.yaml = read_yaml(self.source)
        self.written = {self.source.place(scalar): scalar for scalar in scalars(self.yaml)}
        library, _ = load_with_faults([text_source(path.name, self.text)])
        self.checked = checked_file(library, path.stem)
        document = self.checked.document
        self.declared = {n: d.unit for n, d in {**document.inputs, **document.constants}.items()}

    def formulas(self):
        """Each formula, with its rule and the unit that it must give."""
        for declared in self.checked.document.inputs.values():
            yield from (
                (default, None, declared.unit, declared.name) for default in declared.defaults
            )
        for rule in self.checked.rules.values():
            for formula in tree.own_formulas(rule):
                gives = formula in results(rule.body)
                yield formula, rule, rule.unit if gives else "", rule.name if gives else ""
            for value in rule.where.values():
                yield from ((formula, rule, "", "") for formula in tree.formulas_in(value.body))

    def units_in(self, node, rule):
        """Each name under a node that has a declared unit, with named values put in place."""
        found = {}
        for name in names_outside_sines(node):
            value = rule.where.get(name) if rule else None
            if value is None:
                found[name] = self.declared.get(name, "")
            elif isinstance(value.body, tree.Reference):
                found[name] = value.body.unit or value.body.target.unit
            else:
                for formula in results(value.body):
                    found.update(self.units_in(formula.node, rule))
        return found

    def meetings(self, formula, rule, wanted):
        """The uses of names in a formula that meet another unit."""
        for part in tests_in(formula.node):
            units = {**self.units_in(part, rule), "": wanted}
            named = {**self.declared, **units}
            angles = {
                id(inner)
                for call in syntax.walk(part)
                if isinstance(call, syntax.Call) and call.function in TRIGONOMETRIC
                for inner in syntax.walk(call)
            }
            for use in syntax.walk(part):
                if isinstance(use, syntax.Name) and (own := family(named.get(use.name, ""))):
                    others = {family(unit) for name, unit in units.items() if name != use.name}
                    if own in others or (own == "angle" and id(use) in angles):
                        yield use

    def edited(self, start, end, text):
        return self.source.place(start).line, self.text[:start] + text + self.text[end:]

    def edited_formula(self, formula, span, text):
        scalar, offset = self.written[formula.place], self.source.offset
        return self.edited(offset(scalar, span[0]), offset(scalar, span[1] - 1) + 1, text)

    def mutants(self):
        """Each slip as its group, a description, its line and the text of the file."""
        met, seen = set(), set()
        for formula, rule, wanted, owner in self.formulas():
            uses = list(self.meetings(formula, rule, wanted))
            met.update(use.name for use in uses)
            if family(wanted) in map(family, self.units_in(formula.node, rule).values()):
                met.add(owner)
            if formula.place not in seen:
                seen.add(formula.place)
                yield from self.in_formula(formula, uses)
        for section in ("constants", "inputs", "rules"):
            for name, entry in self.yaml.get(section, {}).items():
                if unit := isinstance(entry, Mapping) and entry.get("unit"):
                    group = "a declaration in a sister unit" if name in met else ALONE
                    for sister in sisters(unit):
                        line, text = self.edited(unit.start, unit.end, sister)
                        # Only degrees can be folded, which would give the slip away.
                        yield group, f"{name} in {sister}", line, text.replace(", fold: true", "")
        yield from self.in_references()

    def in_formula(self, formula, uses):
        for call in syntax.walk(formula.node):
            if isinstance(call, syntax.Call) and call.function in ("radians", "degrees"):
                span = call.span[0], call.span[0] + len(call.function)
                edit = self.edited_formula(formula, span, "")
                yield "a dropped radians() or degrees()", formula.text, *edit
        for use in uses:
            for sister in sisters(self.declared.get(use.name, "")):
                line, text = self.edited_formula(formula, use.span, "slip")
                text = text.replace("\ninputs:\n", f"\ninputs:\n  slip: {{unit: {sister}}}\n")
                what = f"{use.name} in {sister}: {formula.text}"
                yield "one use of a name in a sister unit", what, line, text

    def in_references(self):
        for rule in self.checked.rules.values():
            for value in rule.where.values():
                if isinstance(value.body, tree.Reference) and not value.body.unit:
                    end = self.written[value.body.place].end
                    for sister in sisters(value.body.target.unit):
                        edit = self.edited(end, end, f", unit: {sister}")
                        yield "another rule in a sister unit", f"{value.name} in {sister}", *edit


def verdict(path, text):
    """Whether a mutant is reported. One that is refused for another reason proves nothing: None."""
    library, faults = load_with_faults([text_source(path.name, text)])
    if faults:
        return all(" is in " in fault.message for fault in faults) or None
    return bool(checked_file(library, path.stem).warnings)


def share_of_loading(paths):
    """The part of the CPU time of loading the files that goes to checking their units."""
    check, spent = builder.check_units, 0.0

    def timed(*arguments):
        nonlocal spent
        start = time.process_time()
        rule = check(*arguments)
        spent += time.process_time() - start
        return rule

    with patch.object(builder, "check_units", timed):
        start = time.process_time()
        for _ in range(5):
            load_with_faults(paths)
        return spent / (time.process_time() - start)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("documents", nargs="*")
    parser.add_argument("--list", action="store_true", help="list the slips that are missed")
    options = parser.parse_args()
    paths = [p for p in sorted(RULES.rglob("*.yaml")) if p.stem in (options.documents or [p.stem])]
    if not paths:
        parser.error("no built-in document has that id")
    planted, reported, badly_made = Counter(), Counter(), 0
    for path in paths:
        file = File(path)
        assert not file.checked.warnings, file.checked.warnings[0]
        for group, what, line, text in file.mutants():
            found = verdict(path, text)
            if found is None:
                badly_made += 1
                continue
            planted[group] += 1
            reported[group] += found
            if options.list and not found and group != ALONE:
                print(f"missed {path.name}:{line}: {what}")
    alone = reported.pop(ALONE, 0), planted.pop(ALONE, 0)
    for group in sorted(planted):
        print(f"{group:40}{reported[group]:5} of {planted[group]}")
    percent = 100 * reported.total() / max(planted.total(), 1)
    print(f"{'all':40}{reported.total():5} of {planted.total()}, {percent:.1f} %")
    print(f"{ALONE:40}{alone[0]:5} of {alone[1]}")
    print(f"{'left out, as refused for another reason':40}{badly_made:5}")
    print(f"checking units takes {100 * share_of_loading(paths):.1f} % of the time of loading")
    return int(percent < TARGET_PERCENT)


if __name__ == "__main__":
    sys.exit(main())
