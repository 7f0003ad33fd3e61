"""The Check screen in a browser."""

import runpy
import shlex
import shutil
from pathlib import Path

import pytest

from maskengine.text.paths import RULES

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.slow

EXAMPLES = Path(__file__).parents[2] / "examples"
MARKUP = "<img src=x onerror=alert(1)>"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def choose_limit(page, words):
    page.get_by_label("Check against").fill(words)
    page.get_by_role("option", name=words).first.click()
    expect(page.locator(".q-chip", has_text=words)).to_be_visible()


def test_from_a_ranges_files_to_a_report_and_the_same_command(cli, tmp_path, start_server, visit):
    runpy.run_path(str(EXAMPLES / "make_range.py"))["main"](tmp_path / "range")
    page = visit("/check", on=start_server(tmp_path))
    verdict = page.locator(".check-verdict")
    page.locator("input[type=file]").set_input_files(sorted(tmp_path.glob("range/14.00*")))
    wide = page.get_by_role("row").filter(has_text="az-wide")
    expect(wide).to_contain_text("721 samples from -180 to 180 deg")
    expect(wide).to_contain_text("its levels are relative")
    page.get_by_label("Peak gain, 3 rows").fill("43.1 dBi")
    page.keyboard.press("Enter")
    expect(page.get_by_text("How the files were read, as 3 cuts")).to_be_visible()
    page.get_by_role("row").filter(has_text="-el.csv").get_by_label("Only these").fill("0:30")
    choose_limit(page, "47CFR25.218-2026:")
    press(page, "Check")
    expect(page.get_by_label("Input density")).to_be_focused()
    page.keyboard.type("-14 dBW/4kHz\n")
    expect(verdict).to_contain_text("Pass")
    expect(page.locator(".check-plot .scatterlayer .trace").first).to_be_attached()

    press(page, "Save")
    expect(page.locator(".command")).to_contain_text("antenna.yaml")
    printed = cli(*shlex.split(page.locator(".command").inner_text())[1:])
    (highest,) = [line for line in printed.out.splitlines() if "The highest input" in line]
    expect(verdict).to_contain_text(highest)
    with page.expect_download() as download:
        press(page, "CSV")
    assert download.value.path().read_text().splitlines()[1].startswith("antenna.yaml,14 GHz")

    # 3 dB more than the limit that binds has to spare.
    page.get_by_label("Input density").fill("-9.5 dBW/4kHz")
    expect(verdict).to_have_count(0)
    page.keyboard.press("Enter")
    expect(verdict).to_contain_text("Fail")
    with (tmp_path / "uploads/14.00GHz-el.csv").open("a") as file:
        file.write("30.1,-70\n")
    expect(page.get_by_text("A file has changed on disk.")).to_be_visible()
    expect(verdict).to_have_count(0)


def test_a_dropped_spectrum_is_asked_about_and_outlasts_the_tab(server, visit):
    text = (EXAMPLES / "synthetic-spectrum.csv").read_text().replace("# RBW: 1 kHz\n", "")
    page = visit("/check")
    upload = {"name": "trace.csv", "mimeType": "text/csv", "buffer": text.encode()}
    page.locator("input[type=file]").set_input_files(upload)
    expect(page.get_by_role("rowheader")).to_contain_text("2801 samples from")
    page.wait_for_function("window.did_handshake")
    choose_limit(page, "47CFR25.202-2026/f")
    page.get_by_label("bandwidth (MHz)").fill("0.4")
    page.get_by_label("power (dBW)").fill("10")
    page.get_by_label("Centre of the channel").fill("14.25 GHz")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Resolution bandwidth")).to_be_focused()
    page.keyboard.type("1 kHz\n")
    expect(page.locator(".check-table")).to_contain_text("1.129 MHz")
    expect(page.get_by_text("Caution: 47CFR25.202-2026")).to_be_visible()

    other = visit("/check?kind=traces")
    expect(other.get_by_label("Resolution bandwidth")).to_have_value("1 kHz")
    other.get_by_label("Level offset").fill("3 dB")
    expect(page.get_by_label("Level offset")).to_have_value("3 dB")
    expect(page.locator(".check-verdict")).to_have_count(0)


def test_the_example_and_saved_descriptions(server, visit):
    (server.folder / "out.yaml").write_text("format: 1\ncuts: [{file: ../dish.csv}]\n")
    dish = (EXAMPLES / "synthetic-dish.csv").read_text().replace("Co-polar", f"{MARKUP} co")
    (server.folder / "dish.csv").write_text(dish)
    (server.folder / "marked.yaml").write_text(
        f"format: 1\nantenna: {{maker: '{MARKUP}'}}\ninputs: {{diameter: 1.2}}\n"
        f"cuts: [{{file: dish.csv, frequency: 14.25, port: '{MARKUP}'}}]\n"
    )
    page = visit("/check")

    def open_(name):
        press(page, "Open a saved description")
        page.get_by_role("dialog").get_by_role("row", name=name).get_by_role("checkbox").click()
        press(page, "Open")

    press(page, "Try an example")
    expect(page.locator(".check-verdict")).to_contain_text("-12.32 dBW/4kHz")
    open_("out.yaml")
    expect(page.get_by_text("is outside the workbench's folder")).to_be_visible()
    press(page, "Close")
    open_("marked.yaml")
    press(page, "Clear")
    expect(page.get_by_label("Maker")).to_have_value(MARKUP)
    press(page, "Check")
    expect(page.locator(".check-verdict")).to_contain_text(MARKUP.upper())
    expect(page.locator(".check-plot .legend")).to_contain_text(MARKUP.upper())
    assert page.locator("img[src=x], img[src=X]").count() == 0


def test_an_upload_stays_in_the_folder_and_has_a_limit(tmp_path, start_server, visit):
    (folder := tmp_path / "folder").mkdir()
    page = visit("/check", on=start_server(folder))
    with (tmp_path / "large.csv").open("wb") as large:
        large.truncate(50_000_001)
    page.locator("input[type=file]").set_input_files(tmp_path / "large.csv")
    expect(page.get_by_text("were not taken; drop up to 200 files of 50 MB each")).to_be_visible()
    dish = (EXAMPLES / "synthetic-dish.csv").read_bytes()
    upload = {"name": "../../dish.csv", "mimeType": "text/csv", "buffer": dish}
    page.locator("input[type=file]").set_input_files(upload)
    expect(page.get_by_role("rowheader").first).to_contain_text("uploads/dish.csv")
    assert sorted(tmp_path.rglob("*.csv")) == [folder / "uploads/dish.csv", tmp_path / "large.csv"]


def test_a_verdict_names_a_replaced_document_and_a_changed_description(
    tmp_path, start_server, visit
):
    for document_id in ("S.580-6", "S.524-9"):
        shutil.copy(next(RULES.rglob(f"{document_id}.yaml")), tmp_path)
    page = visit("/check", on=start_server(tmp_path))
    press(page, "Try an example")
    expect(page.get_by_text("S.580-6.yaml replaces the built-in S.580-6.")).to_be_visible()
    expect(page.get_by_text("replaces the built-in")).to_have_count(1)
    press(page, "Save")
    expect(page.locator(".command")).to_contain_text("--rules S.580-6.yaml")
    changed = page.get_by_text("antenna.yaml was changed or removed after it was opened here")
    expect(changed).to_have_count(0)
    saved = tmp_path / "antenna.yaml"
    saved.write_text(saved.read_text().replace("1.2 m", "2.4 m"))
    expect(page.get_by_text("A file has changed on disk.")).to_be_visible()
    press(page, "Check")
    expect(changed).to_be_visible()


def test_entries_that_cannot_be_kept_are_told_and_still_checked(tmp_path, start_server, visit):
    (tmp_path / ".maskengine").write_text("in the way")
    page = visit("/check", on=start_server(tmp_path))
    press(page, "Try an example")
    expect(page.get_by_text("Your entries will not outlast this tab")).to_be_visible()
    expect(page.locator(".check-verdict")).to_contain_text("-12.32 dBW/4kHz")
