"""How many single faults in a rule file the audit catches.

    python benchmarks/mutations.py SOURCES [--list] [DOCUMENT...]

SOURCES is the folder of the publishers' texts. Each mutant is one file with one fault:

- Every number that can change a result gets a wrong digit, two digits swapped (if it has two that
  differ) and its minus sign lost (if it has one). These are the numbers of constants, of the
  bounds and defaults of inputs, of units, and of every condition, formula, point and tolerance.
  Examples, departures, clause numbers and titles are the evidence, and are left alone.
  So are usual ranges and cautions, which change no result.
- Every row and every table point is dropped.
- Every < is made <=, every > is made >=, and the reverse.

A mutant is caught when the audit has an error, or when the file is refused outright. None is set
aside, not even one that computes the same values as the original.
"""

import argparse
import random
import re
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from maskengine import load
from maskengine.audit import audit
from maskengine.engine.library import checked_file, load_with_faults
from maskengine.rulefile.reader import read_yaml, text_source
from maskengine.rulefile.source import Mapping, Scalar

GROUPS = {
    "Five documents, Arabic editions after OCR": (
        "RA.1631-0", "BO.1900-0", "F.1245-2", "S.524-9", "M.1642-2",
    ),
    "Four documents, English PDFs": ("S.465-6", "S.580-6", "S.1855-0", "S.1528-0"),
}  # fmt: skip
TARGET_ALL, TARGET_NUMBERS_WITHOUT_EXAMPLES = 99, 90

NOT_COMPUTED = {
    "format", "document", "examples", "departures", "not_encoded", "ref", "title", "about",
    "message", "unspecified", "rule", "choices", "usual", "cautions",
}  # fmt: skip
BOUNDS = {"min", "max", "above", "below"}
NUMBER = re.compile(r"(?<![\w.'-])\d+(?:\.\d+)?(?:e-?\d+)?|(?<=-)\d+(?:\.\d+)?(?:e-?\d+)?(?![\w'])")
EXAMPLES = re.compile(r"^    examples:\n(?:      .*\n)+", re.MULTILINE)
CHANGES_TO_NUMBERS = ("wrong digit", "swapped digits", "lost sign")
KINDS = (*CHANGES_TO_NUMBERS, "dropped row", "flipped comparison")


@dataclass(frozen=True)
class Mutant:
    """The text from `start` to `end` is replaced by `new`."""

    document: str
    kind: str
    start: int
    end: int
    new: str
    is_bound: bool = False

    def applied_to(self, text):
        return text[: self.start] + self.new + text[self.end :]


def mutants_of(document, text):
    chance = random.Random(document)
    for node, key, is_row in computed(read_yaml(text_source(document, text))):
        if is_row:
            yield Mutant(document, "dropped row", *lines_of(text, node), "")
        for found in NUMBER.finditer(text, node.start, node.end):
            for change in number_changes(text, found, chance):
                yield Mutant(document, *change, is_bound=key in BOUNDS)
        for found in re.compile(r"[<>]=?(?= )").finditer(text, node.start, node.end):
            flipped = found[0][0] if len(found[0]) == 2 else found[0] + "="
            yield Mutant(document, "flipped comparison", *found.span(), flipped)


def computed(node, key=""):
    """Each scalar that takes part in a result, with its key and whether it starts a row."""
    if isinstance(node, Scalar):
        yield node, key, False
    elif not isinstance(node, Mapping):
        for item in node:
            yield from computed(item, key)
    else:
        for name, value in node.items():
            if key in ("segments", "points"):
                yield name, key, True
            if name not in NOT_COMPUTED:
                yield from computed(value, name)


def lines_of(text, key):
    """The line of a row, with the lines indented under it."""
    start = text.rfind("\n", 0, key.start) + 1
    deeper = re.compile(rf".*\n(?: {{{key.start - start + 1},}}.*\n)*")
    return deeper.match(text, start).span()


def number_changes(text, found, chance):
    written, start = found[0], found.start()
    digits = [at for at, char in enumerate(written) if char.isdigit()]
    at = chance.choice(digits)
    wrong = chance.choice([digit for digit in "0123456789" if digit != written[at]])
    yield "wrong digit", start + at, start + at + 1, wrong
    pairs = [(a, b) for a, b in zip(digits, digits[1:], strict=False) if written[a] != written[b]]
    if pairs:
        a, b = chance.choice(pairs)
        yield (
            "swapped digits",
            start + a,
            start + b + 1,
            written[b] + written[a + 1 : b] + written[a],
        )
    if text[start - 1] == "-":
        yield "lost sign", start - 1, start, ""
    elif text[start - 2 : start] == "- " and text[: start - 2].rstrip(" ")[-1] != "\n":
        yield "lost sign", start - 2, start - 1, "+"
    if "e-" in written:
        minus = start + written.index("-")
        yield "lost sign", minus, minus + 1, ""


def first_error(sources, document, text):
    """The kind of the audit's first error, or None."""
    library, faults = load_with_faults([text_source(f"{document}.yaml", text)])
    if faults:
        return "refused"
    errors = audit(checked_file(library, document), sources, first_error=True).errors
    return errors[0].kind if errors else None


def outcome(sources, texts, mutant):
    """Whether the mutant is caught with its examples, and without them.

    Examples only add evidence, so the second run is needed only when the first finds nothing.
    """
    text = mutant.applied_to(texts[mutant.document])
    bare = first_error(sources, mutant.document, EXAMPLES.sub("", text))
    return bare or first_error(sources, mutant.document, text), bare


def line(label, results):
    whole, bare = (sum(bool(caught[at]) for caught in results) for at in (0, 1))
    count = len(results) or 1
    print(
        f"  {label:<34}{len(results):>8}{100 * whole / count:>14.1f} %{100 * bare / count:>16.1f} %"
    )
    return 100 * whole / count, 100 * bare / count


def report(title, results, texts, list_escapes):
    print(f"\n{title}\n  {'Fault':<34}{'Mutants':>8}{'With examples':>16}{'Without examples':>18}")
    for kind in KINDS:
        line(kind, [found for mutant, found in results if mutant.kind == kind])
    numbers = [(mutant, found) for mutant, found in results if mutant.kind in CHANGES_TO_NUMBERS]
    _, without = line("all changed numbers", [found for _, found in numbers])
    line("  in the bounds of inputs", [found for mutant, found in numbers if mutant.is_bound])
    line(
        "all but the bounds of inputs", [found for mutant, found in results if not mutant.is_bound]
    )
    overall, _ = line("all faults", [found for _, found in results])
    for what, rate, target in (
        ("all faults, with examples", overall, TARGET_ALL),
        ("changed numbers, without examples", without, TARGET_NUMBERS_WITHOUT_EXAMPLES),
    ):
        print(f"  Target {target} % of {what}: {'met' if rate >= target else 'MISSED'}")
    by = Counter(found[0] for _, found in results if found[0])
    print("  Caught first by: " + ", ".join(f"{kind} {count}" for kind, count in by.most_common()))
    for mutant, (whole, bare) in results:
        if list_escapes and not bare:
            text = texts[mutant.document]
            number = text.count("\n", 0, mutant.start)
            shown = (text if mutant.kind == "dropped row" else mutant.applied_to(text)).split("\n")
            fate = "needs examples" if whole else "ESCAPES"
            written = " ".join(shown[number].split())[:90]
            print(f"    {fate:<15}{mutant.document}:{number + 1} {mutant.kind}: {written}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sources", type=Path, help="the folder of source texts")
    parser.add_argument("documents", nargs="*", help="only these documents")
    parser.add_argument("--list", action="store_true", help="list the mutants that get through")
    arguments = parser.parse_intermixed_args()
    groups = {" ".join(arguments.documents): arguments.documents} if arguments.documents else GROUPS
    library, started = load(), time.perf_counter()
    for title, documents in groups.items():
        texts = {document: checked_file(library, document).text for document in documents}
        for document, text in texts.items():
            if audit(document, arguments.sources, first_error=True).source is None:
                sys.exit(f"{document} has an error, or no source text in {arguments.sources}")
            for unchanged in (text, EXAMPLES.sub("", text)):
                if kind := first_error(arguments.sources, document, unchanged):
                    sys.exit(f"{document} has an error before any mutation: {kind}")
        mutants = [mutant for item in texts.items() for mutant in mutants_of(*item)]
        with ProcessPoolExecutor() as pool:
            found = pool.map(partial(outcome, arguments.sources, texts), mutants, chunksize=20)
            report(title, list(zip(mutants, found, strict=True)), texts, arguments.list)
    print(f"\n{time.perf_counter() - started:.0f} s")


if __name__ == "__main__":
    main()
