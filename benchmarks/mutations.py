"""How many slips in a rule file the audit catches, and how many sound items it calls wrong.

    python benchmarks/mutations.py SOURCES [DOCUMENT, FILE or FOLDER...] [--sample N] [--list]

SOURCES is a folder of the publishers' texts. A rule file is compared with the text that has its id
in its name, or with the one that a comment `# source: NAME` in the file names. With no document
named, every built-in one that has a text is taken. The files must be faithful: an item of theirs
that the audit calls missing, and any row that it says they leave out, is a false alarm.

The examples are taken out of each file. Each mutant is then that file with one slip:

- A number gets a wrong digit, two digits swapped or its minus sign lost. These are the numbers of
  constants, bounds, defaults, conditions, formulas, points and tolerances.
- A row or a point is dropped, or the formulas of two neighbouring rows are swapped.
- A < is made <=, a > is made >=, or the reverse.
- A ratio is inverted, a pair of brackets is moved, a name is replaced by another that the file
  reads, or a + and a - are exchanged.
- The unit of a rule is changed for a neighbour, such as dBd for dBi.

A mutant is caught when the file is refused or the audit has an error that the faithful file does
not. A note or an unreadable item does not count. A changed formula that has the same values as the
original for any values of its names is no slip, and is left out; nothing else is.
"""

import argparse
import random
import re
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from maskengine import MaskEngineError, load
from maskengine.analysis.formula_samples import SIZE, agree, evaluate
from maskengine.audit import audit
from maskengine.audit.source import compare, find_source
from maskengine.audit.source.trees import rewritten
from maskengine.engine.library import checked_file, load_with_faults, user_files
from maskengine.expression import tree as syntax
from maskengine.expression.parser import parse
from maskengine.expression.printer import to_text
from maskengine.rulefile.reader import read_yaml, text_source
from maskengine.rulefile.source import Mapping, Scalar

TARGET_CAUGHT, TARGET_FALSE_ALARMS = 95, 2

NOT_COMPUTED = {
    "format", "document", "examples", "departures", "not_encoded", "ref", "title", "about",
    "message", "unspecified", "rule", "choices", "usual", "cautions", "kind", "type", "match",
    "interpolate", "axis",
}  # fmt: skip
BOUNDS = {"min", "max", "above", "below"}
NUMBER = re.compile(r"(?<![\w.'-])\d+(?:\.\d+)?(?:e-?\d+)?|(?<=-)\d+(?:\.\d+)?(?:e-?\d+)?(?![\w'])")
EXAMPLES = re.compile(r"^( +)examples:.*\n(?:\1[ -].*\n)*", re.MULTILINE)
SOURCE_COMMENT = re.compile(r"^# source: *(.+?) *$", re.MULTILINE)
WRONG_UNITS = (("dBi", "dBd"), ("dBW", "dBm"), ("40kHz", "4kHz"), ("4kHz", "40kHz"), ("MHz", "kHz"))
KINDS = (
    "wrong digit", "swapped digits", "lost sign", "dropped row", "flipped comparison",
    "inverted ratio", "moved bracket", "wrong variable", "+ for -", "swapped formulas",
    "wrong unit", "bound of an input",
)  # fmt: skip


@dataclass(frozen=True)
class Subject:
    """A faithful file without its examples, and the errors that it has all the same."""

    id: str
    text: str
    source: Path
    errors: frozenset = frozenset()


@dataclass(frozen=True)
class Mutant:
    """The text from `start` to `end` is replaced by `new`."""

    kind: str
    start: int
    end: int
    new: str

    def applied_to(self, text):
        return text[: self.start] + self.new + text[self.end :]


def mutants_of(text, chance):
    scalars = list(computed(read_yaml(text_source("file.yaml", text))))
    formulas = {node: formula for node, path in scalars if (formula := formula_of(node, path))}
    for node, path in scalars:
        if path[-1] == "unit":
            yield from wrong_units(text, node) if path[0] == "rules" and len(path) == 3 else ()
            continue
        if path[-1] in ("segments", "points") and (span := lines_of(text, node)):
            yield Mutant("dropped row", *span, "")
        for found in NUMBER.finditer(text, node.start, node.end):
            for kind, *change in number_changes(text, found, chance):
                is_bound = path[0] == "inputs" and path[-1] in BOUNDS
                yield Mutant("bound of an input" if is_bound else kind, *change)
        for found in re.compile(r"(?<= )[<>]=?(?= )").finditer(text, node.start, node.end):
            flipped = found[0][0] if len(found[0]) == 2 else found[0] + "="
            yield Mutant("flipped comparison", *found.span(), flipped)
        if node in formulas:
            near = (formulas.get(other) for other, at in scalars if at[:2] == path[:2])
            names = sorted({name for formula in near if formula for name in numeric(formula)})
            for kind, changed in formula_changes(formulas[node], names, chance):
                yield Mutant(kind, node.start, node.end, quoted(text, node, to_text(changed)))
    yield from swapped_formulas(text, scalars, formulas)


def computed(node, path=()):
    """Each scalar that takes part in a result, with the keys that lead to it."""
    if isinstance(node, Scalar):
        yield node, path
    elif not isinstance(node, Mapping):
        for item in node:
            yield from computed(item, path)
    else:
        for key, value in node.items():
            if path[-1:] in (("segments",), ("points",)):
                yield key, path
            if key not in NOT_COMPUTED:
                yield from computed(value, (*path, str(key)))


def formula_of(node, path):
    with suppress(syntax.ExpressionError):
        is_word = path[-1] in ("unit", "fold", "sides", "over") or "with" in path
        return None if is_word or str(node) == "otherwise" else parse(str(node))
    return None


def numeric(formula):
    """The names that a formula does arithmetic on or compares with numbers."""
    if isinstance(formula, syntax.Operation) and formula.operator in ("and", "or", "not"):
        parts = (part for part in formula.operands if not isinstance(part, syntax.Name))
        return [name for part in parts for name in numeric(part)]
    has_words = any(isinstance(part, syntax.String) for part in syntax.walk(formula))
    return () if has_words or isinstance(formula, syntax.Name) else syntax.names(formula)


def quoted(text, node, formula):
    return f'"{formula}"' + "\n" * text[node.start : node.end].endswith("\n")


def lines_of(text, key):
    """The line of a row, with the lines indented under it. None for a row inside braces."""
    start = text.rfind("\n", 0, key.start) + 1
    deeper = re.compile(rf".*\n(?: {{{key.start - start + 1},}}.*\n)*")
    return None if text[start : key.start].strip() else deeper.match(text, start).span()


def number_changes(text, found, chance):
    written, start = found[0], found.start()
    digits = [at for at, char in enumerate(written) if char.isdigit()]
    at = chance.choice(digits)
    wrong = chance.choice([digit for digit in "0123456789" if digit != written[at]])
    yield "wrong digit", start + at, start + at + 1, wrong
    if pairs := [(a, b) for a, b in pairwise(digits) if written[a] != written[b]]:
        a, b = chance.choice(pairs)
        swapped = written[b] + written[a + 1 : b] + written[a]
        yield "swapped digits", start + a, start + b + 1, swapped
    if text[start - 1] == "-":
        yield "lost sign", start - 1, start, ""
    if "e-" in written:
        minus = start + written.index("-")
        yield "lost sign", minus, minus + 1, ""


def formula_changes(formula, names, chance):
    """Each slip of structure that changes the formula's values."""
    own = numeric(formula)
    for part in syntax.walk(formula):
        changes = list(part_changes(part))
        if isinstance(part, syntax.Name) and part.name in names and (own or part is formula):
            others = [name for name in names if name != part.name]
            changes += [("wrong variable", syntax.Name(chance.choice(others)))] if others else []
        for kind, new in changes:
            changed = rewritten(formula, lambda node: new if node is part else None)  # noqa: B023
            if syntax.is_condition(formula) or not same_values(formula, changed):
                yield kind, changed


def part_changes(part):
    match part:
        case syntax.Operation((left, right), "/"):
            yield "inverted ratio", replace(part, operands=(right, left))
        case syntax.Operation(_, "+" | "-" as sign):
            yield "+ for -", replace(part, operator="+" if sign == "-" else "-")
        case syntax.Operation((syntax.Name(name) as base, power), "^") if "_over_" in name:
            inverse = syntax.Operation((syntax.Number(1, "1"), base), "/")
            yield "inverted ratio", replace(part, operands=(inverse, power))
    match part:
        # (a * b)^c becomes a * b^c, and (a - b) / c becomes a - b / c.
        case syntax.Operation((syntax.Operation((a, b), inner), c), "^" | "*" | "/" as outer):
            if inner in "+-" or (outer == "^" and inner in "*/"):
                moved = syntax.Operation((b, c), outer)
                yield "moved bracket", syntax.Operation((a, moved), inner)
    match part:
        # a - (b - c) becomes a - b - c, and log10(a / b) becomes log10(a) / b.
        case syntax.Operation((a, syntax.Operation((b, c), inner)), outer) if outer in "-*/^":
            if inner in "+-" or (outer in "/^" and inner in "*/"):
                yield "moved bracket", syntax.Operation((syntax.Operation((a, b), outer), c), inner)
        case syntax.Call((syntax.Operation((a, b), inner),)):
            yield "moved bracket", syntax.Operation((replace(part, operands=(a,)), b), inner)


def same_values(first, second):
    chance = np.random.default_rng(0)
    names = {*syntax.names(first), *syntax.names(second)}
    values = {name: chance.uniform(0.1, 50, SIZE) for name in sorted(names)}
    with np.errstate(all="ignore"):
        one, other = (evaluate(formula, values.__getitem__) for formula in (first, second))
        return agree(one, other) and (np.isfinite(one) == np.isfinite(other)).all()


def swapped_formulas(text, scalars, formulas):
    rows = [(node, path) for node, path in scalars if path[-2:-1] == ("segments",)]
    for (one, here), (other, there) in pairwise(row for row in rows if row[0] in formulas):
        if here[:-1] == there[:-1] and formulas[one] != formulas[other]:
            new = quoted(text, one, other) + text[one.end : other.start] + quoted(text, other, one)
            yield Mutant("swapped formulas", one.start, other.end, new)


def wrong_units(text, node):
    for right, wrong in WRONG_UNITS:
        if found := re.compile(rf"(?<!\d){right}").search(text, node.start, node.end):
            yield Mutant("wrong unit", *found.span(), wrong)


def checked_of(subject, text):
    library, faults = load_with_faults([text_source(f"{subject.id}.yaml", text)])
    return None if faults else checked_file(library, subject.id)


def marks(findings):
    """What tells one error from another when a slip has moved the lines or changed a figure."""
    errors = (finding for finding in findings if finding.severity == "error")
    return Counter((error.kind, error.rule) for error in errors)


def caught_by(subject, mutant):
    """The kind of an error that the faithful file does not have, or None."""
    if not (checked := checked_of(subject, mutant.applied_to(subject.text))):
        return "refused"
    known = Counter(dict(subject.errors))
    new = marks(compare(checked, subject.source).findings) - known
    new = new or marks(audit(checked, first_error=not known).findings) - known
    return next((kind for kind, _ in new), None)


def subjects_of(names, sources):
    built_in = load()
    for name in names or built_in.documents:
        library = built_in if name in built_in.documents else load(name)
        for document in [name] if library is built_in else user_files(library):
            checked = checked_file(library, document)
            text, pages = checked.text, checked.document.pages
            named = SOURCE_COMMENT.search(text)
            if source := sources / named[1] if named else find_source(sources, document, pages):
                yield Subject(document, EXAMPLES.sub("", text + "\n"), source)
            else:
                print(f"{document} is left out: it has no text in {sources}")


def audit_faithful(subject, tally, listing):
    result = audit(checked_of(subject, subject.text), subject.source)
    alarms = [finding for finding in result.source.findings if finding.severity == "error"]
    matches = result.source.matches
    tally.update(match.evidence or match.status for match in matches)
    tally.update({"items": len(matches), "alarms": len(alarms), "refused": not matches})
    for finding in result.findings if listing else ():
        if finding.severity == "error" or finding.kind == "unreadable":
            print(f"  {'FALSE ALARM' if finding in alarms else 'also':<12}{str(finding)[:220]}")
    return replace(subject, errors=frozenset(marks(result.findings).items()))


def share(count, total):
    return f"{100 * count / max(total, 1):.1f} %"


def report(results, tally):
    print(f"\n  {'Slip':<34}{'Mutants':>8}{'Caught':>10}")
    groups = {kind: {kind} for kind in KINDS}
    groups |= {"all but the bounds of inputs": set(KINDS[:-1]), "all": set(KINDS)}
    for label, kinds in groups.items():
        found = [by for mutant, by in results if mutant.kind in kinds]
        print(f"  {label:<34}{len(found):>8}{share(sum(map(bool, found)), len(found)):>10}")
    first = Counter(by for _, by in results if by)
    print("  Caught by: " + ", ".join(f"{kind} {count}" for kind, count in first.most_common()))
    states = ("formula", "numbers", "declared", "unreadable", "missing")
    print(f"\n  {tally['items']} faithful items: " + ", ".join(f"{s} {tally[s]}" for s in states))
    print(f"  False alarms: {tally['alarms']}, or {share(tally['alarms'], tally['items'])}")
    print(f"  Texts refused as the wrong document: {tally['refused']}")
    slips = [by for mutant, by in results if mutant.kind != KINDS[-1]]
    few_alarms = 100 * tally["alarms"] <= TARGET_FALSE_ALARMS * tally["items"]
    for target, is_met in (
        (
            f"{TARGET_CAUGHT} % of slips caught, bounds of inputs aside",
            100 * sum(map(bool, slips)) >= TARGET_CAUGHT * len(slips),
        ),
        (f"at most {TARGET_FALSE_ALARMS} % falsely alarmed", few_alarms and not tally["refused"]),
    ):
        print(f"  Target of {target}: {'met' if is_met else 'MISSED'}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sources", type=Path, help="the folder of source texts")
    parser.add_argument("documents", nargs="*", help="built-in ids, rule files or folders of them")
    parser.add_argument("--sample", type=int, help="at most this many mutants of each file")
    parser.add_argument("--seed", default="0", help="for the digits, the names and the sample")
    parser.add_argument("--jobs", type=int, help="processes to use; by default one for each core")
    parser.add_argument("--list", action="store_true", help="list escapes and false alarms")
    arguments = parser.parse_intermixed_args()
    started, tally, results = time.perf_counter(), Counter(), []
    for faithful in subjects_of(arguments.documents, arguments.sources):
        subject = audit_faithful(faithful, tally, arguments.list)
        chance = random.Random(f"{arguments.seed} {subject.id}")
        mutants = list(mutants_of(subject.text, chance))
        mutants = chance.sample(mutants, min(len(mutants), arguments.sample or len(mutants)))
        # A pool for each file lets its processes inherit the text that has just been read.
        with ProcessPoolExecutor(arguments.jobs) as pool:
            found = list(pool.map(partial(caught_by, subject), mutants, chunksize=4))
        results += zip(mutants, found, strict=True)
        print(f"{subject.id}: {sum(map(bool, found))} of {len(found)} caught", flush=True)
        for mutant, by in zip(mutants, found, strict=True):
            if arguments.list and not by:
                is_dropped = mutant.kind == "dropped row"
                text = subject.text if is_dropped else mutant.applied_to(subject.text)
                line = text.split("\n")[text.count("\n", 0, mutant.start)]
                print(f"  {'ESCAPES':<12}{mutant.kind}: {' '.join(line.split())[:100]}")
    if not results:
        sys.exit("no rule file has a source text")
    report(results, tally)
    print(f"\n{time.perf_counter() - started:.0f} s")


if __name__ == "__main__":
    try:
        main()
    except MaskEngineError as error:
        sys.exit(str(error))
