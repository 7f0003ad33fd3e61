"""Pages, trust, doubts, unreadable items and review records, as the command gives them."""

import datetime
from pathlib import Path

import pytest
from support import rule_file

from maskengine import InputError
from maskengine.audit import audit, record_review
from maskengine.audit.source import find_source

RULES = rule_file("formula: 31 - 24 * log10(x)", "x: {min: 1, max: 10}")
PICTURES = "Specification T-1\n1 The level is given by the formula in the picture below."
AUDIT = ("audit", "r.yaml", "--source", "s.txt")


@pytest.fixture
def line(cli):
    """The line of the formula, in a file whose source has lost it."""
    Path("r.yaml").write_text(RULES)
    Path("s.txt").write_text(PICTURES)
    return RULES[: RULES.index("formula")].count("\n") + 1


def only_match(result):
    (match,) = result.source.matches
    return match.status, match.evidence, match.reason


def test_an_unreadable_item_is_inconclusive_until_it_is_checked_by_eye(cli, line):
    done = cli(*AUDIT)
    assert (done.status, "departure" in done.out) == (3, False)
    assert f"--checked {line} --by NAME" in done.out
    assert cli(*AUDIT, "--checked", str(line), "--by", "A: 'reviewer'").status == 0
    assert "format: 1" in Path("r.review").read_text()
    status, evidence, reason = only_match(audit("r.yaml", "s.txt"))
    assert (status, evidence) == ("matched", "eye")
    assert reason == f"Checked by eye by A: 'reviewer' on {datetime.date.today()}"


@pytest.mark.parametrize(
    ("file", "right", "wrong", "status"),
    [
        ("r.yaml", "31 - 24", "31 + 24", "unreadable"),
        ("r.yaml", "unit: dB", "unit: dBi", "unreadable"),
        ("s.txt", "below", "above", "unreadable"),
        ("r.yaml", "rules:", "# A comment\nrules:", "matched"),
    ],
)
def test_a_record_lapses_when_its_item_or_the_source_changes(line, file, right, wrong, status):
    day = datetime.date(2026, 1, 2)
    record_review(audit("r.yaml", "s.txt"), [line], by="m-1", date=day, model=True)
    assert only_match(audit("r.yaml", "s.txt"))[2] == "Model-checked by m-1 on 2026-01-02"
    Path(file).write_text(Path(file).read_text().replace(right, wrong))
    result = audit("r.yaml", "s.txt")
    assert only_match(result)[0] == status
    assert ("lapsed-review" in [finding.kind for finding in result.findings]) == (
        status != "matched"
    )


@pytest.mark.parametrize(
    "options",
    [
        ("--checked", "1", "--by", "A"),
        ("--checked", "x", "--by", "A"),
        ("--by", "A"),
        ("--pages", "2"),
    ],
)
def test_a_wrong_option_is_refused_and_records_nothing(cli, line, options):
    assert (cli(*AUDIT, *options).status, Path("r.review").exists()) == (2, False)


@pytest.mark.parametrize("text", ["format: 2\nreviews: []", "[", "", "format: 1\nreviews: [{}]"])
def test_a_damaged_record_is_refused(line, text):
    Path("r.review").write_text(text)
    with pytest.raises(InputError, match=r"r\.review"):
        audit("r.yaml", "s.txt")


def test_trust_overrides_the_test_of_identity(cli, line):
    Path("s.txt").write_text("Specification T-2\nG = 31 - 24 log x")
    assert "wrong-edition" in cli(*AUDIT).out
    assert cli(*AUDIT, "--trust-source").status == 0


def test_a_doubt_of_a_draft_is_an_error(cli, line):
    Path("r.yaml").write_text(RULES.replace("(x)", "(x)  # DOUBT (page 4): a footnote's mark?"))
    (error,) = audit("r.yaml").errors
    assert (error.kind, error.line, "page 4" in error.message) == ("doubt", line, True)


@pytest.mark.slow
def test_pages_find_one_pattern_and_the_dossier_shows_its_print(cli, sources, line):
    pages = [[(50, 700, 10, f"G = {level} - 24 log x")] for level in (35, 31)]
    pdf = str(sources.pdf(pages))
    Path("r.yaml").write_text(RULES.replace("{id: T-1}", "{id: T-1, pages: 1}"))
    assert "the file has 31 where the source has 35" in audit("r.yaml", pdf).errors[0].message
    done = cli("audit", "r.yaml", "--source", pdf, "--pages", "2-2", "--report", "d.html")
    page = Path("d.html").read_text()
    assert (done.status, page.count('<img class="crop"'), page.count("<figure>")) == (0, 1, 1)


def test_a_manual_in_a_folder_is_found_by_the_id_on_its_pages(sources):
    manual = sources.pdf([[(50, 700, 10, f"Pattern T-{number}")] for number in (1, 2)])
    assert find_source(manual.parent, "T-2", (2, 2)) == manual
    assert find_source(manual.parent, "T-2", (1, 1)) is None
