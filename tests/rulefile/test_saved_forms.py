"""A rule file gives the same rule however an editor saved it, or a message that says why not."""

import codecs
import re

import pytest
from support import library_of, make_rule, rule_file

import maskengine
from maskengine import RuleFileError

CLEAN = rule_file(
    """
    title: Café mask
    segments:
      x <= 2.5:  19 - 25 * log10(x)
      x > 2.5:   -2
    """
)
FORMS = {
    "bom": codecs.BOM_UTF8 + CLEAN.encode(),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16-be": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-16-unmarked": CLEAN.encode("utf-16-le"),
    "no-break spaces": CLEAN.replace(" ", "\u00a0").encode(),
    "tabs between words": CLEAN.replace(":  ", ":\t").encode(),
    "pasted signs": CLEAN.replace("<=", "≤").replace(" - ", " − ").replace("*", "×").encode(),
    "en dash": CLEAN.replace("-2", "–2").encode(),
    "empty lines": CLEAN.replace("\n", "  \n\n").encode(),
    "document markers": f"---\n{CLEAN}...\n".encode(),
    "letter case": CLEAN.replace("kind: quantity", "Kind: Quantity").encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_saved_forms_give_the_same_rule(form, tmp_path):
    (tmp_path / "t.yaml").write_bytes(FORMS[form])
    rule = maskengine.load(tmp_path)["T-1/r"]
    assert (rule(x=1), rule(x=3), rule.title) == (19, -2, "Café mask")
    assert rule.fingerprint == library_of(CLEAN)["T-1/r"].fingerprint


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN.encode("cp1252"), "t.yaml:11:15: byte 0xE9 is not UTF-8"),
        (b"%PDF-1.7", "this is a PDF"),
        (b"PK\x03\x04", "a workbook"),
        (b"# only a comment\n", "the file is empty"),
        (CLEAN.replace("19", "1\x029").encode(), "control character U+0002"),
        (CLEAN.replace("19", "1\u200b9").encode(), "zero width space"),
    ],
)
def test_what_cannot_be_read_is_named(content, words, tmp_path):
    (tmp_path / "t.yaml").write_bytes(content)
    with pytest.raises(RuleFileError, match=re.escape(words)):
        maskengine.load(tmp_path)


def test_yaml_guesses_at_nothing():
    rule = make_rule(
        "segments:\n  country == 'no': 1e3\n  country == '1.10': 010",
        "country: {type: choice, choices: [no, 1.10]}",
    )
    assert (rule(country="no"), rule(country="1.10")) == (1000, 10)


def points(count):
    rows = "".join(f"    {n}: 1\n" for n in range(count))
    return f"table:\n  over: x\n  interpolate: linear\n  points:\n{rows}"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (lambda: CLEAN + "#" * 5_000_000, "limit of 5 MB"),
        (lambda: rule_file(points(100_001)), "limit of 100000 table points"),
        (lambda: CLEAN + "departures: " + "{a: " * 51 + "}" * 51, "deeper than the limit of 50"),
        (lambda: CLEAN + "departures: " + "[" * 100_000, "deeper than the limit of 50"),
        (lambda: rule_file("formula: " + "(" * 51 + "1" + ")" * 51), "deeper than the limit of 50"),
        (lambda: rule_file("formula: " + "-" * 900 + "1"), "deeper than the limit of 50"),
        (lambda: rule_file("formula: 1" + " + 1" * 600), "limit of 2000 characters"),
        (lambda: rule_file("formula: 1" + "+1" * 200), "limit of 100 operations"),
        (lambda: CLEAN + "departures: [" + "1," * 300_000 + "]", "limit of 250000 lines"),
    ],
)
def test_limits_are_stated(text, words):
    with pytest.raises(RuleFileError, match=words):
        library_of(text())


def test_an_alias_bomb_is_not_expanded():
    lines = [f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]" for n in range(1, 30)]
    with pytest.raises(RuleFileError, match="aliases"):
        library_of("\n".join([CLEAN, "a0: &a0 [x]", *lines]))


def test_a_tower_of_powers_is_an_error_and_no_wait():
    with pytest.raises(maskengine.EvaluationError, match="infinity"):
        make_rule("formula: 9^9^9^9")()
