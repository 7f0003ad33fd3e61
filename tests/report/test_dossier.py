"""The dossier and the catalogue, in a real browser."""

import hashlib
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, library_of, make_rule, rule_file

import maskengine
from maskengine.engine.library import checked_file
from maskengine.engine.rule import definition_of
from maskengine.report.audit.clause_index import clause_index
from maskengine.report.rule import render_catalogue, write_catalogue
from maskengine.report.rule.html import default_plot, sheet

MARKUP = "<script>alert(1)</script><img src=//x.test/a onerror=alert(2)></td>&amp;"
RULES = (
    (ROOT / "examples/orbita.yaml")
    .read_text()
    .replace("title: Off-axis limit", f"title: '{MARKUP}'")
)
RULES = RULES.replace("  id: ORBITA-1\n", f"  id: ORBITA-1\n  caution: 'Draft {MARKUP}'\n")
RULES += f"departures:\n  - {{printed: '{MARKUP}', encoded: something, reason: some reason}}\n"
SOURCE = (ROOT / "examples/orbita.txt").read_text()


def is_inert(page):
    images = page.eval_on_selector_all(
        "img", "all => all.map(each => each.naturalWidth > 0 && each.src.startsWith('data:'))"
    )
    return all(images) and page.locator("script").count() == 0


@pytest.mark.slow
def test_the_dossier(cli, open_page):
    source = SOURCE.replace("for  7° < φ ≤ 9.2°", "من أجل 7° < φ ≤ 9.2° <script>alert()</script>")
    Path("source.txt").write_text(source + "\nNOTE 3 – A margin is kept.\n", encoding="utf-8")
    Path("rules.yaml").write_bytes(RULES.replace("36 -", "63 -").replace("\n", "\r\n").encode())
    assert cli("audit", "rules.yaml", "--source", "source.txt", "--report", "d.html").status == 1
    page = open_page("d.html")
    text = page.inner_text("body")
    assert is_inert(page)
    assert page.locator("figure img").count() == 1
    assert MARKUP in page.inner_text("section.rule h2")
    assert f"Draft {MARKUP}" in text
    assert MARKUP in page.inner_text(".departures")
    for file in ("rules.yaml", "source.txt"):
        assert hashlib.sha256(Path(file).read_bytes()).hexdigest() in text
    assert maskengine.load("rules.yaml")["ORBITA-1/limit"].fingerprint in text
    assert "in deg" in page.inner_text(".units")
    assert "15.53" in page.inner_text(".examples")

    row = page.locator("tr", has=page.locator("td.matched [dir=rtl]"))
    assert "<script>alert()</script>" in row.inner_text()
    formula, quoted = (row.locator(each).first.bounding_box() for each in ("math", "blockquote"))
    assert formula["width"] > 0
    assert formula["x"] + formula["width"] < quoted["x"]
    assert "63" in page.locator("tr", has=page.locator("td.missing")).inner_text()

    clause_index = page.inner_text(".clause_index")
    assert "Note 2\tnot encoded\t\nAdvice only" in clause_index
    assert "not accounted for" in clause_index
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 680, "height": 900})
    assert page.evaluate("document.documentElement.scrollWidth") <= 680


def test_a_dossier_without_a_source_does_not_look_like_a_pass(cli):
    Path("rules.yaml").write_text(RULES)
    assert cli("audit", "rules.yaml", "--report", "d.html").status == 0
    page = Path("d.html").read_text()
    assert "banner verdict inconclusive" in page
    assert "was not compared with a source text" in page


@pytest.fixture
def small_catalogue(cli, monkeypatch):
    """Only the rules in `rules.yaml`, since drawing every built-in rule takes a while."""

    def run(text=RULES):
        Path("rules.yaml").write_text(text)
        return cli("catalogue", "site", "--rules", "rules.yaml", "--format", "json")

    own = property(lambda library: tuple(maskengine.engine.library.user_files(library)))
    monkeypatch.setattr(maskengine.Library, "documents", own)
    return run


@pytest.mark.slow
def test_the_catalogue(small_catalogue, open_page):
    done = small_catalogue()
    page = open_page(done.json["index"])
    assert (page.locator("script").count(), page.locator("img").count()) == (1, 0)
    assert f"Draft {MARKUP}" in page.inner_text("body")
    assert page.locator("h2, h3").all_inner_texts() == ["Other", "Limits"]
    for words, count in (("gazebo", 0), ("Rec. orbita 1", 1), ("limit ORB", 1), ("", 1)):
        page.fill("#search input", words)
        assert page.inner_text("#search output") == f"{count} of 1 rules"
        assert page.is_visible("h2") == bool(count)
    page.click("text=ORBITA-1/limit")
    page.wait_for_load_state()
    assert is_inert(page)
    assert MARKUP in page.inner_text("h1")
    assert "Draft" in page.inner_text(".banner")
    assert page.locator(".lines math").count() > 8
    assert page.locator("figure img").count() == 1
    assert "Terminals sending at once" in page.inner_text(".inputs")
    assert "some reason" in page.inner_text(".departures")


def test_the_catalogue_replaces_and_removes_only_its_own_pages(small_catalogue):
    first = Path(small_catalogue().json["pages"]["ORBITA-1/limit"])
    Path("site/copy.html").write_bytes(first.read_bytes())
    Path("site/mine.html").write_text("mine")
    assert small_catalogue(RULES.replace("  limit:", "  renamed:")).status == 0
    names = sorted(path.name for path in Path("site").iterdir())
    assert names == ["ORBITA-1_renamed.html", "copy.html", "index.html", "mine.html"]
    for content in ("mine", Path("site/index.html").read_text().replace("Catalogue", "Ours")):
        Path("site/index.html").write_text(content)
        done = small_catalogue()
        assert (done.status, Path("site/index.html").read_text()) == (2, content)
        assert "index.html" in done.err
        assert not first.exists()


def test_the_catalogue_as_text_is_what_is_written(small_catalogue):
    small_catalogue(rule_file("formula: 1"))
    library, before = maskengine.load("rules.yaml"), sorted(Path().rglob("*"))
    texts = render_catalogue(library)
    assert sorted(Path().rglob("*")) == before
    assert write_catalogue(library, "again") == {"T-1/r": "T-1_r.html"}
    assert sorted(texts) == ["T-1_r.html", "index.html"]
    for folder in ("site", "again"):
        assert {path.name: path.read_bytes().decode() for path in Path(folder).iterdir()} == texts


@pytest.mark.slow
def test_a_rule_as_text_loads_no_large_library():
    code = (
        "import sys, maskengine; from maskengine.report.rule import rule_text;"
        "assert 'Note 6' in rule_text(maskengine.rule('S.524-9/30ghz'));"
        "assert not {'matplotlib', 'numpy', 'jinja2', 'markupsafe'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_ids_that_differ_only_in_case_get_pages_of_their_own(small_catalogue):
    text = rule_file("formula: 1") + "  R: {ref: a, kind: quantity, unit: dB, formula: 2}\n"
    assert len({name.lower() for name in small_catalogue(text).json["pages"].values()}) == 2


@pytest.mark.slow
def test_every_built_in_rule_gets_a_plot(monkeypatch):
    monkeypatch.setattr("maskengine.report.rule.html.image", lambda figure: "drawn")
    monkeypatch.setattr("maskengine.analysis.sampling.SAMPLES", 50)
    rules = maskengine.load().values()
    alike = {rule.id if rule.kind != "limit" else tuple(rule.inputs): rule for rule in rules}
    assert [rule.id for rule in alike.values() if not default_plot(rule).image] == []


def test_a_rule_of_narrow_bands_is_drawn():
    bands = "segments: {1 <= x <= 1.001: 3, 5 <= x <= 5.001: 4, 9 <= x <= 9.001: 5}"
    assert default_plot(make_rule(bands, "x: {min: 0, max: 10}")).image


def test_the_ledger_lists_each_of_two_clauses_cited_together():
    body = """
        formula: x
        adjustments: [{ref: Note 1 and Annex 2, add: 1}, {ref: Notes 3 and 4, add: 1}]
    """
    entries = clause_index(checked_file(library_of(rule_file(body)), "T-1"))
    assert {each.ref for each in entries} == {"clause 1", "Note 1", "Annex 2", "Notes 3 and 4"}


def test_a_named_condition_is_not_set_as_an_equation():
    rule = make_rule("where: {wide: 5 <= x, y: 2}\nsegments: {wide: y, otherwise: 0}")
    wide, y = sheet(definition_of(rule)).sections["Where"]
    assert ("means" in wide.value, " = " in wide.value, " = " in y.value) == (True, False, True)


def test_a_rule_that_cannot_be_drawn_says_why():
    drawn = default_plot(make_rule("formula: x + y", "x: {}\ny: {}"))
    assert (drawn.image, "no example" in drawn.caption) == ("", True)
