"""How many of the Bureau's earth-station patterns are right as drafted, with no edit at all.

    python benchmarks/draft.py MANUAL.pdf VALUES.csv [--last-page N] [--first-page N]

MANUAL is APL-UM-001, the manual of the Antenna Pattern Library. VALUES has the columns `rule`,
`inputs` and `value`, worked out apart from maskengine. A pattern's pages are those that have its
name at their foot. It counts when every value of every one of its rules is met within 1e-6 dB.
Inputs that the draft does not declare are left out of the call.
"""

import argparse
import csv
import math
import re
import warnings
from collections import defaultdict
from pathlib import Path

import pypdfium2

from maskengine import MaskEngineError, loads
from maskengine.audit.draft import draft
from maskengine.sources import read_source

TOLERANCE_DB = 1e-6


def pattern_pages(manual, first, last):
    """The first and last page of each earth-station pattern."""
    pages = defaultdict(list)
    with pypdfium2.PdfDocument(manual) as document:
        for number in range(first, min(last or len(document), len(document)) + 1):
            foot = document[number - 1].get_textpage().get_text_bounded(top=70)
            if name := re.search(r"APE[A-Z_]+\d+V\d+", foot):
                pages[name[0]].append(number)
    return {name: (numbers[0], numbers[-1]) for name, numbers in pages.items()}


def first_miss(library, rows):
    for row in rows:
        rule = library[row["rule"]]
        given = dict(pair.split("=") for pair in row["inputs"].split())
        value = rule(**{name: float(text) for name, text in given.items() if name in rule.inputs})
        value = math.nan if value is None else value
        wanted = float(row["value"] or "nan")
        if not (abs(value - wanted) <= TOLERANCE_DB or (math.isnan(value) and math.isnan(wanted))):
            return f"{row['rule']} at {row['inputs']} is {value:.6f}, not {wanted:.6f}"
    return ""


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("manual", type=Path)
    parser.add_argument("values", type=Path)
    parser.add_argument("--first-page", type=int, default=1)
    parser.add_argument("--last-page", type=int, help="read nothing beyond this page")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    values = defaultdict(list)
    with open(options.values, newline="", encoding="utf-8") as stream:
        for row in csv.DictReader(stream):
            values[row["rule"].partition("/")[0]].append(row)
    right = tried = 0
    for name, pages in pattern_pages(options.manual, options.first_page, options.last_page).items():
        if name not in values:
            print(f"{name:14} no values to compare with")
            continue
        try:
            found = draft(read_source(options.manual, pages), name)
            miss = first_miss(loads(found.text), values[name])
            verdict = f"{miss or 'right'}; doubts marked: {found.doubts}"
        except MaskEngineError as error:
            miss = verdict = str(error)
        right, tried = right + (not miss), tried + 1
        print(f"{name:14} pages {pages[0]}-{pages[1]}: {verdict}")
    print(f"{right} of {tried} patterns are right as drafted ({right / max(tried, 1):.0%})")


if __name__ == "__main__":
    main()
