"""The Audit screen in a browser."""

import shlex
from pathlib import Path

import pytest
from printed_support import pdf_file, text

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.slow

EXAMPLES = Path(__file__).parents[2] / "examples"
MARKUP = "<img src=x onerror=alert(1)>"
# The print has 12 on line 11, where the file has 11.
RULES = """\
format: 1
document: {id: T-1}
inputs: {x: {min: 0, max: 180}}
rules:
  r:
    ref: Table
    kind: limit
    unit: dB
    segments:
      x < 7: 33 - 2 * x
      7 < x < 48: 11
      48 < x: -6
      otherwise: {unspecified: On a boundary}
"""
PRINT = ["T-1", "G = 33 - 2 x    for x < 7", "G = 12    for 7 < x < 48", "G = -6    for 48 < x"]


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def tick_of(page, line):
    return page.get_by_role("region", name=f"Line {line}", exact=True).get_by_role("checkbox")


def printed(path):
    return pdf_file(path, "".join(text(80, 700 - 20 * n, x) for n, x in enumerate(PRINT)))


def test_from_a_dropped_pdf_to_ticks_and_a_dossier(cli, tmp_path, start_server, visit):
    (folder := tmp_path / "folder").mkdir()
    (folder / "mine.yaml").write_text(RULES)
    server = start_server(folder)
    page = visit("/audit?file=mine.yaml", on=server)
    verdict, cards = page.locator(".audit-verdict"), page.locator(".audit-card")
    expect(verdict).to_contain_text("not compared")
    page.locator("input[type=file]").set_input_files(printed(tmp_path / "spec.pdf"))
    expect(verdict).to_contain_text("T-1: 1 error")
    expect(cards.first).to_contain_text("Line 11")
    expect(cards.first).to_contain_text("the file has 11 where the source has 12")
    expect(cards.first.locator("math").first).to_be_visible()
    assert cards.first.locator("img.crop").first.evaluate("crop => crop.naturalWidth") > 100
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    cards.first.get_by_role("button", name="See page 1").click()
    whole = page.get_by_role("dialog").get_by_role("img", name="uploads/spec.pdf, page 1")
    assert whole.evaluate("page => page.naturalHeight / page.naturalWidth") == pytest.approx(
        4 / 3, 0.01
    )
    page.keyboard.press("Escape")
    expect(page.get_by_role("dialog")).to_have_count(0)

    tick_of(page, 10).press("Space")
    expect(page.get_by_label("Your name")).to_be_focused()
    expect(tick_of(page, 10)).not_to_be_checked()
    assert not (folder / "mine.review").exists()
    page.keyboard.type("A. Reviewer")
    tick_of(page, 11).press("Space")
    press(page, "Cancel")
    expect(tick_of(page, 11)).not_to_be_checked()
    tick_of(page, 11).press("Space")
    press(page, "Record it")
    expect(verdict).to_contain_text("T-1: no errors")
    expect(cards.first).to_contain_text("Checked by eye by A. Reviewer")

    (tmp_path / "same.yaml").write_text(RULES)
    cli("audit", "same.yaml", "--source", "spec.pdf", "--checked", 11, "--by", "A. Reviewer")
    assert (folder / "mine.review").read_text() == (tmp_path / "same.review").read_text()
    with page.expect_download() as download:
        press(page, "Download the dossier")
    cli("audit", folder / "mine.yaml", "--source", "spec.pdf", "--report", "dossier.html")
    assert download.value.path().read_text() == (tmp_path / "dossier.html").read_text()

    page.reload()
    expect(tick_of(page, 11)).to_be_checked()
    expect(page.get_by_label("Your name")).to_have_value("A. Reviewer")
    cli("audit", folder / "mine.yaml", "--source", "spec.pdf", "--checked", 12, "--by", MARKUP)
    expect(tick_of(page, 12)).to_be_checked()
    tick_of(page, 11).click()
    expect(verdict).to_contain_text("T-1: 1 error")
    expect(page.get_by_role("region", name="Line 12")).to_contain_text(MARKUP)
    tick_of(page, 12).click()
    expect(page.get_by_role("dialog")).to_contain_text(f"checked by {MARKUP}")
    press(page, "Withdraw it")
    expect(page.locator(".audit-state")).to_contain_text("Checked by eye: 0 of")
    assert "reviews: []" in (folder / "mine.review").read_text()

    (folder / "mine.yaml").write_text(RULES.replace(": 11", ": 12"))
    expect(page.get_by_text("A file has changed on disk.")).to_be_visible()
    expect(cards).to_have_count(0)
    press(page, "Audit")
    expect(verdict).to_contain_text("T-1: no errors")


def test_the_example_can_be_cancelled_and_names_its_command(cli, server, visit, monkeypatch):
    page = visit("/audit")
    press(page, "Try an example")
    page.locator(".work").get_by_role("button", name="Cancel").dispatch_event("click")
    expect(page.get_by_text("Cancelled.")).to_be_visible()
    page.get_by_label("Pages").press("Enter")
    expect(page.get_by_role("region", name="Line 23")).to_contain_text("25 log φ dB(W/40 kHz)")
    page.get_by_text("The same audit as a command").click()
    monkeypatch.chdir(server.folder)
    done = cli(*shlex.split(page.get_by_text("maskengine audit examples").inner_text())[1:])
    (source,) = [line for line in done.out.splitlines() if line.startswith("  Source")]
    expect(page.locator(".audit-verdict")).to_contain_text(source.split(None, 1)[1])


def test_a_built_in_file_is_ticked_only_in_a_copy(server, visit):
    (server.folder / "S.524-9.txt").write_text((EXAMPLES / "orbita.txt").read_text())
    page = visit("/audit")
    expect(page.get_by_text("Choose a rule file")).to_be_visible()
    page.get_by_label("Rule file").fill("S.524-9")
    page.get_by_role("option", name="S.524-9 (built in)").click()
    expect(page.get_by_label("Source text")).to_have_value("S.524-9.txt")
    page.get_by_role("checkbox", name="It is the right text").click()
    press(page, "Audit")
    boxes = page.locator(".audit-card").get_by_role("checkbox")
    expect(boxes).to_have_count(25)
    expect(boxes.first).to_be_disabled()
    press(page, "Copy it into the folder")
    expect(page.get_by_role("link", name="Open S.524-9.yaml in the Editor")).to_be_visible()
    first = page.locator(".audit-card").first.get_attribute("aria-label")
    page.locator(".q-pagination").get_by_text("2", exact=True).click()
    expect(page.get_by_role("region", name=first, exact=True)).to_have_count(0)
    expect(boxes.first).to_be_focused()
    expect(boxes.first).to_be_enabled()


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("file=../out.yaml", "outside the workbench's folder"),
        ("file=fine.yaml&source=../out.yaml", "outside the workbench's folder"),
        ("file=linked.yaml&source=T-1.txt", "outside the workbench's folder"),
        ("file=broken.yaml", "broken.yaml:3:1: YAML syntax"),
        ("file=fine.yaml&source=T-1.txt&pages=two", "not a range of pages"),
        (f"file={MARKUP}.yaml", f"{MARKUP}.yaml': there is no such file"),
    ],
)
def test_what_cannot_be_audited_is_one_message(server, visit, query, said):
    folder = server.folder
    (folder.parent / "out.yaml").write_text(RULES)
    (folder / "fine.yaml").write_text(RULES)
    (folder / "T-1.txt").write_text("\n".join(PRINT))
    (folder / "broken.yaml").write_text("format: 1\ndocument: [\n")
    (folder / "linked.yaml").write_text(RULES.replace("T-1", "T-2"))
    (folder / "linked.review").unlink(missing_ok=True)
    (folder / "linked.review").symlink_to(folder.parent / "out.review")
    alert = visit(f"/audit?{query}").get_by_role("alert")
    expect(alert).to_contain_text(said)
    assert str(folder) not in alert.inner_text()
