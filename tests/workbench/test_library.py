"""The first screen and the library, in Chromium. Values are worked out from the printed rules."""

import csv
import math
import runpy

import pytest
from playwright.sync_api import expect
from support import ROOT

pytestmark = pytest.mark.slow

MARKUP = "<img src=x onerror=alert(1)><b>{{ 7*7 }}</b> `${7*7}` %{y}"
MARKED_UP = f"""\
format: 1
document: {{id: ODD-1, title: "{MARKUP}"}}
inputs:
  phi: {{unit: deg, min: 0, max: 10, about: "{MARKUP}"}}
  loud: {{type: boolean, default: false, about: "{MARKUP}"}}
rules:
  limit:
    title: "{MARKUP}"
    ref: "{MARKUP}"
    kind: limit
    unit: dBW
    formula: 2 * phi
    adjustments: [{{ref: Note 1, when: loud, add: 1}}]
"""


def explanation(page):
    return page.get_by_role("region", name="Explanation")


def field(page, name):
    return page.get_by_label(name, exact=True)


def download(page, button, folder):
    with page.expect_download() as started:
        page.get_by_role("button", name=button, exact=True).click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def test_from_the_first_screen_to_a_value_and_back_by_its_address(visit, server):
    page = visit("/")
    assert page.url == f"{server.url}/"
    page.get_by_role("link", name="See the answer").press("Enter")
    # 19 - 25 log 3 + 2 - 10 log 4
    expect(explanation(page)).to_contain_text("= 3.05 dBW/40kHz")
    expect(page.locator(".rule-sheet math").first).to_be_visible()

    field(page, "stations").fill("0")
    expect(page.get_by_role("alert")).to_contain_text("at least 1")
    expect(page.locator(".rule-plot")).to_be_hidden()
    expect(explanation(page)).not_to_contain_text("dBW")
    field(page, "stations").fill("10")
    field(page, "frequency").fill("28000 MHz")
    field(page, "diameter").fill("60 cm")
    page.get_by_role("switch", name="small antennas").press("Space")
    # 19 - 25 log 3 + 3 + 2 - 10
    expect(explanation(page)).to_contain_text("= 2.07 dBW/40kHz")

    page.reload()
    expect(explanation(page)).to_contain_text("= 2.07 dBW/40kHz")
    expect(field(page, "diameter")).to_have_value("60 cm")
    expect(page.get_by_role("switch", name="small antennas")).to_be_checked()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_click_overlay_and_download(visit, tmp_path):
    page = visit("/library/S.524-9/30ghz?phi=3&stations=10&plot.from=10&plot.to=40&plot.log=no")
    expect(page.locator(".scatterlayer .js-line")).to_have_count(1)
    area = page.locator(".nsewdrag").bounding_box()
    page.mouse.move(middle := area["x"] + area["width"] / 2, area["y"] + 50)
    expect(page.locator(".hoverlayer")).to_contain_text("S.524-9/30ghz")
    page.mouse.click(middle, area["y"] + 50)
    expect(explanation(page)).to_contain_text("9.2 < phi <= 48")
    phi = float(field(page, "phi").input_value())
    assert phi == pytest.approx(25, abs=0.5)
    expect(explanation(page)).to_contain_text(f"= {12 - 25 * math.log10(phi):.2f} dBW/40kHz")

    field(page, "phi").fill("10")
    field(page, "Overlay other rules").fill("S.524-9/14ghz")
    page.get_by_role("option").first.click()
    # 42 - 25 log 10 - 10 log 10
    expect(explanation(page)).to_contain_text("S.524-9/14ghz = 7.00 dBW/40kHz")
    expect(page.locator(".scatterlayer .js-line")).to_have_count(2)
    assert "plot.with=S.524-9/14ghz" in page.url

    page.get_by_role("button", name="Download").click()
    field(page, "in steps of").fill("10")
    rows = list(csv.DictReader(download(page, "CSV", tmp_path).read_text().splitlines()))
    expected = [12 - 25 * math.log10(phi) for phi in (10, 20, 30, 40)]
    assert [float(row["value"]) for row in rows] == pytest.approx(expected)
    page.get_by_role("checkbox", name="Fix stations=10").click()
    exported = download(page, "Python", tmp_path)
    assert runpy.run_path(str(exported))[exported.stem](10) == pytest.approx(-13)


def test_search_by_word_frequency_and_kind(visit):
    page = visit("/library?words=S.524")
    results = page.locator(".found")
    expect(results).to_contain_text("S.524-9/14ghz")
    field(page, "Frequency").fill("29000 MHz")
    expect(results).not_to_contain_text("S.524-9/14ghz")
    expect(results).to_contain_text("S.524-9/elevation-uplift")
    page.get_by_role("button", name="Limits").click()
    expect(results).not_to_contain_text("S.524-9/elevation-uplift")
    field(page, "Frequency").fill("3 m")
    expect(page.get_by_role("alert")).to_contain_text("frequency")
    field(page, "Frequency").fill("")
    page.get_by_role("link", name="S.524-9/30ghz", exact=True).click()
    expect(page.get_by_text("These values are an example")).to_be_visible()
    expect(explanation(page)).to_contain_text("S.524-9/30ghz = ")


def test_a_users_text_stays_text_and_a_faulty_file_is_named(visit, server):
    (server.folder / "odd.yaml").write_text(MARKED_UP)
    (server.folder / "broken.yaml").write_text("format: 1\ndocument: [\n")
    page = visit("/library?words=ODD-1")
    expect(page.locator(".found")).to_contain_text(MARKUP)
    page.get_by_text("1 rule file cannot be used").click()
    expect(page.get_by_role("alert")).to_contain_text("broken.yaml:3:1: YAML syntax")
    page.get_by_role("link", name="ODD-1/limit").click()
    field(page, "phi").fill("4")
    expect(explanation(page)).to_contain_text("= 8.00 dBW")
    for part in (".heading-1", ".form-label", ".form-switch", ".xtitle", ".steps"):
        expect(page.locator(part)).to_contain_text(MARKUP)
    assert page.locator("img[src=x]").count() == 0

    page.goto(f"{server.url}/library/ODD-1/limit?phy=3")
    expect(page.get_by_role("alert")).to_contain_text("did you mean 'phi'")


def write_flat(path, document_id, level):
    path.write_text(
        f"format: 1\ndocument: {{id: {document_id}, title: Flat}}\n"
        "inputs: {phi: {unit: deg, min: 0, max: 180}}\n"
        f"rules: {{30ghz: {{ref: a, kind: limit, unit: dBW/40kHz, formula: {level} + 0 * phi}}}}\n"
    )


def test_a_page_follows_the_files_that_it_rests_on_and_names_a_replacement(
    visit, start_server, tmp_path
):
    acme = (ROOT / "examples/acme.yaml").read_text()
    (tmp_path / "acme.yaml").write_text(acme.partition("    examples:")[0])
    server, said = start_server(tmp_path), "mine.yaml replaces the built-in S.524-9."
    page = visit("/library/ACME-1/mask?phi=3", server)
    field(page, "phi").fill("8")
    expect(explanation(page)).to_contain_text("ACME-1/mask = -4.00")
    write_flat(tmp_path / "mine.yaml", "S.524-9", 7)
    expect(explanation(page)).to_contain_text("ACME-1/mask = 5.00 dBW/40kHz at phi = 8")
    expect(page.get_by_text(said)).to_be_visible()

    write_flat(tmp_path / "other.yaml", "OTHER-1", 1)
    other = visit("/library/OTHER-1/30ghz?phi=3", server)
    expect(explanation(other)).to_contain_text("= 1.00")
    expect(other.get_by_text(said)).to_have_count(0)
    field(other, "Overlay other rules").fill("S.524-9/30ghz")
    other.get_by_role("option").first.click()
    expect(other.get_by_text(said)).to_be_visible()

    write_flat(tmp_path / "mine.yaml", "S.524-9", "nonsense")
    expect(page.get_by_role("alert")).to_contain_text("mine.yaml")
    expect(explanation(page)).to_have_count(0)
    write_flat(tmp_path / "mine.yaml", "S.524-9", 9)
    expect(explanation(page)).to_contain_text("ACME-1/mask = 7.00")


def test_a_page_tells_of_a_file_with_no_readable_id_and_of_a_repeated_input(
    visit, start_server, tmp_path
):
    server = start_server(tmp_path)
    page = visit("/library/S.524-9/30ghz?phi=8", server)
    expect(explanation(page)).to_contain_text("= -2.00")
    (tmp_path / "mine.yaml").write_text("document:\n  id S.524-9\n  title: Mine\n")
    expect(page.get_by_text("mine.yaml is not used")).to_be_visible()
    twice = visit("/library/S.524-9/30ghz?phi=3&phi=5", server)
    expect(twice.get_by_role("alert")).to_contain_text("'phi' is given twice")
