"""The Editor in Chromium. Values are worked out by hand from the starter's made-up rows."""

import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

from maskengine.rulefile.starter import starter_text
from maskengine.text.paths import RULES

pytestmark = pytest.mark.slow

ROW, FLOOR = "30 - 25 * log10(phi)", "-2.5"
MARKUP = "<img src=x onerror=alert(1)>{{ 7*7 }}</script>`${7*7}`"


def write(folder, name, change=lambda text: text):
    text = change(starter_text().replace("id: STARTER", f"id: {name.upper()}"))
    (path := folder / f"{name}.yaml").write_bytes(text.encode())
    return path


def ready(page):
    page.wait_for_function("window.ruleText?.view")
    expect(part(page, "Text")).not_to_be_empty()
    return page


def open_(visit, path, on=None):
    return ready(visit(f"/editor?file={path.name}", on))


def part(page, name):
    return page.get_by_role("status", name=name, exact=True)


def state(page):
    return part(page, "State of the file")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def text_of(page):
    return page.evaluate("ruleText.view.state.doc.toString()")


def retype(page, old, new):
    """Select some text, and type over it key by key."""
    page.evaluate(
        """(old) => {
            const anchor = ruleText.view.state.doc.toString().indexOf(old);
            if (anchor < 0) throw new Error("not in the text: " + old);
            ruleText.view.focus();
            const selection = {anchor, head: anchor + old.length};
            ruleText.view.dispatch({selection, scrollIntoView: true});
        }""",
        old,
    )
    page.keyboard.type(new, delay=5)


def wait_for_curves(page, **last_values):
    """Wait until the plot has just these curves, each ending at its value."""
    page.wait_for_function(
        """(wanted) => {
            const lines = document.querySelector(".editor-plot")?.data ?? [];
            const ends = Object.fromEntries(lines.map((l) => [l.name.slice(3), l.y.at(-1)]));
            return lines.length == Object.keys(wanted).length
                && Object.entries(wanted).every(([name, y]) => Math.abs(ends[name] - y) < 1e-3);
        }""",
        arg=last_values,
    )


def reload(page):
    page.reload()
    return ready(page)


def test_from_the_starter_to_a_saved_edit(visit, server):
    page = visit("/editor")
    name = page.get_by_role("form", name="From the starter").get_by_label("Name of the new file")
    name.fill("first")
    name.press("Enter")
    ready(page)
    path = server.folder / "first.yaml"
    before = path.read_text()
    assert "id: first " in before and (server.folder / "rules.schema.json").is_file()
    wait_for_curves(page, typed=-2.5)
    expect(part(page, "Examples")).to_have_text("3 of 3 hold")
    expect(part(page, "Edit")).to_contain_text("No change")

    retype(page, FLOOR, "-5.75")
    wait_for_curves(page, typed=-5.75, saved=-2.5)
    expect(page.locator(".rule-sheet")).to_contain_text("5.75")
    expect(part(page, "Edit")).to_contain_text("stricter; largest change 3.25 dB")
    expect(part(page, "Examples")).to_contain_text("2 of 3 hold")
    part(page, "Examples").get_by_role("button").click()
    expect(page.locator(".remark-fault")).to_contain_text(
        "expects -12.50, but the rule gives -15.75"
    )
    expect(state(page)).to_have_text("Not saved.")
    assert path.read_text() == before

    page.locator(".editor-inputs").get_by_text("Inputs: ").click()
    page.get_by_label("stations", exact=True).fill("100")
    wait_for_curves(page, typed=-25.75, saved=-22.5)

    page.keyboard.press("Control+s")
    expect(state(page)).to_have_text("Saved.")
    assert path.read_text() == before.replace(FLOOR, "-5.75")
    wait_for_curves(page, typed=-25.75)
    expect(part(page, "Edit")).to_contain_text("No change")


def test_faults_and_warnings_stand_at_their_place_and_the_last_plot_stays(visit, server):
    page = open_(visit, write(server.folder, "faulty", lambda text: "# 📡\n" + text))
    wait_for_curves(page, typed=-2.5)
    retype(page, "log10(phi)", "log10(phy)")
    expect(page.locator(".marked-fault")).to_have_text("phy")
    expect(page.locator(".remark-fault")).to_contain_text("did you mean 'phi'?")
    expect(page.get_by_text("This is the last good plot")).to_be_visible()
    expect(part(page, "Examples")).to_contain_text("Not run")
    wait_for_curves(page, typed=-2.5)
    line = text_of(page).partition("phy")[0].count("\n") + 1
    page.keyboard.press("Control+Home")
    press(page, f"Line {line}")
    page.wait_for_function("(line) => ruleText.line() == line", arg=line)

    retype(page, "log10(phy)", "cos(phi)")
    expect(page.locator(".remark-warning")).to_contain_text("radians(phi)")
    expect(part(page, "Text")).to_contain_text("Valid, with 1 warning")
    expect(page.get_by_text("This is the last good plot")).to_be_hidden()

    page.keyboard.press("Control+a")
    page.keyboard.press("Delete")
    expect(page.locator(".remark-fault")).to_contain_text("the file is empty")
    press(page, "Discard changes")
    expect(part(page, "Text")).to_have_text("Valid")
    expect(page.locator(".marked, .remark-fault")).to_have_count(0)
    page.keyboard.press("Control+z")
    expect(state(page)).to_contain_text("Not saved.")


def test_another_rule_is_chosen_by_keyboard(visit, server):
    flat = "  flat: {ref: clause 2, kind: limit, unit: dBW, formula: 2 * 3.5}\n"
    page = open_(visit, write(server.folder, "keys", lambda text: text + flat))
    wait_for_curves(page, typed=-2.5)
    for key in ("Escape", "Tab"):
        page.keyboard.press(key)
    expect(page.get_by_role("textbox", name="Text of the rule file")).not_to_be_focused()
    page.get_by_role("combobox", name="Rule").press("ArrowDown")
    expect(page.get_by_role("option", name="flat")).to_be_visible()
    for key in ("ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.locator(".editor-preview .answer")).to_contain_text("7.00 dBW")
    expect(page.locator(".editor-plot")).to_be_hidden()
    expect(page.locator(".cm-activeLine")).to_contain_text("flat:")
    expect(state(page)).to_have_text("Saved.")


def test_no_key_is_lost_while_marks_come_and_go(visit, server):
    path = write(server.folder, "quick")
    before = path.read_text()
    page = open_(visit, path)
    added = "".join(f" + {n} * phi - {n} * phi" for n in range(12))
    retype(page, ROW, ROW + added)
    page.keyboard.press("Control+s")
    expect(state(page)).to_have_text("Saved.")
    assert path.read_text() == text_of(page) == before.replace(ROW, ROW + added)


def test_a_copy_of_a_built_in_rule_from_its_page_in_the_library(visit, server):
    built_in = (original := RULES / "itu-r/S.524-9.yaml").read_bytes()
    page = visit("/library/S.524-9/30ghz")
    page.get_by_role("link", name="Edit a copy").click()
    press(page, "Copy and edit")
    ready(page)
    assert page.url.endswith("/editor?file=my-S.524-9.yaml")
    rule = page.get_by_role("region", name="Preview").locator(".editor-rule")
    expect(rule).not_to_contain_text("30ghz")
    # The preview follows the cursor into another rule.
    retype(page, "19 - 25", "21 - 25")
    expect(rule).to_contain_text("30ghz")
    expect(part(page, "Edit")).to_contain_text("looser; largest change 2.00 dB")
    press(page, "Save")
    expect(state(page)).to_have_text("Saved.")
    assert "21 - 25" in (server.folder / "my-S.524-9.yaml").read_text()
    assert original.read_bytes() == built_in


def test_a_draft_from_an_uploaded_pdf(visit, server):
    pdf = Path(os.environ.get("MASKENGINE_TEST_DATA", ""), "sources/S.465-6.en.pdf")
    if not pdf.is_file():
        pytest.skip("the publisher's text is not here")
    page = visit("/editor")
    card = page.get_by_role("form", name="From a printed text")
    card.locator("input[type=file]").set_input_files(pdf)
    expect(card.get_by_label("Name of the new file")).to_have_value("S.465-6.en-draft.yaml")
    card.get_by_label("Pages").fill("6-2")
    press(page, "Draft")
    expect(card.get_by_role("alert")).to_contain_text("is not a range of pages")
    card.get_by_label("Pages").fill("")
    press(page, "Draft")
    ready(page)
    expect(part(page, "Text")).to_contain_text("doubt")
    # The printed pattern ends at -10 dBi, and the draft must not stand in for the built-in one.
    wait_for_curves(page, typed=-10)
    assert "id: my-S.465-6" in text_of(page).replace('"', "")


def test_saving_keeps_the_mark_the_line_ends_and_odd_spaces(visit, server):
    path = write(server.folder, "crlf", lambda t: f"\ufeff# a\u00a0b  \n{t}#".replace("\n", "\r\n"))
    before = path.read_bytes()
    page = open_(visit, path)
    expect(state(page)).to_have_text("Saved.")
    retype(page, "format: 1", "format: 1\n# new")
    press(page, "Save")
    expect(state(page)).to_have_text("Saved.")
    assert path.read_bytes() == before.replace(b"format: 1", b"format: 1\r\n# new")


def test_unsaved_text_survives_a_reload_a_closed_tab_and_a_restart(visit, start_server, tmp_path):
    path, own = write(tmp_path, "kept"), start_server(tmp_path)
    before = path.read_text()
    page = open_(visit, path, own)
    retype(page, FLOOR, "-7")
    reload(page)
    expect(state(page)).to_contain_text("Your unsaved text is back.")
    wait_for_curves(page, typed=-7, saved=-2.5)
    page.close()
    own.restart()
    page = visit("/editor", own)
    expect(page.get_by_text("KEPT, with unsaved text")).to_be_visible()
    page.get_by_role("link", name="kept.yaml").click()
    assert text_of(ready(page)) == before.replace(FLOOR, "-7")

    own.stop()
    retype(page, "-7", "-8")
    with page.expect_navigation():
        own.start()
    wait_for_curves(ready(page), typed=-8, saved=-2.5)
    # Chromium reports each try to reach the server while it was away.
    visit.problems[:] = [text for text in visit.problems if "ERR_CONNECTION_REFUSED" not in text]
    assert path.read_text() == before
    press(page, "Save")
    expect(state(page)).to_have_text("Saved.")
    assert path.read_text() == before.replace(FLOOR, "-8")
    assert list(tmp_path.glob(".maskengine/unsaved/*")) == []


def test_a_file_changed_on_disk_is_followed_or_asked_about(visit, server):
    path = write(server.folder, "shared")
    page = open_(visit, path)
    path.write_text(path.read_text().replace(FLOOR, "-3"))
    wait_for_curves(page, typed=-3)
    expect(state(page)).to_contain_text("changed elsewhere")

    retype(page, "-3", "-4")
    expect(state(page)).to_have_text("Not saved.")
    path.write_text(theirs := path.read_text() + "# theirs\n")
    expect(page.get_by_text("Save shows the difference")).to_be_visible()
    press(reload(page), "Save")
    expect(page.get_by_role("dialog")).to_contain_text("-# theirs")
    # What the user agreed to replace is no longer what is there.
    path.write_text(theirs := theirs + "# again\n")
    press(page, "Save over it")
    expect(page.get_by_role("dialog").filter(has_text="-# again")).to_be_visible()
    assert path.read_text() == theirs
    press(page, "Save over it")
    expect(state(page)).to_have_text("Saved.")
    assert path.read_text() == text_of(page) and "180:  -4" in text_of(page)

    retype(page, "-4", "-5")
    expect(state(page)).to_have_text("Not saved.")
    path.write_text(theirs)
    press(page, "Save")
    press(page, "Drop my text")
    wait_for_curves(page, typed=-3)
    assert path.read_text() == text_of(page) == theirs

    path.unlink()
    expect(page.get_by_text("removed from the folder")).to_be_visible()
    press(page, "Save")
    press(page, "Save it again")
    expect(state(page)).to_have_text("Saved.")
    assert path.read_text() == text_of(page)


def test_two_tabs_each_keep_their_text(visit, server):
    path = write(server.folder, "twice")
    one, two = open_(visit, path), open_(visit, path)
    retype(one, FLOOR, "-11")
    retype(two, FLOOR, "-12")
    expect(two.get_by_text("Another tab has unsaved text")).to_be_visible()
    wait_for_curves(reload(one), typed=-11, saved=-2.5)
    press(one, "Save")
    expect(state(one)).to_have_text("Saved.")
    press(two, "Save")
    press(two, "Save mine as a copy")
    with two.expect_navigation():
        press(two, "Save the copy")
    wait_for_curves(ready(two), typed=-12)
    assert "180:  -11" in path.read_text()
    assert "id: twice-copy " in (server.folder / "twice-copy.yaml").read_text()
    assert text_of(open_(visit, path)) == path.read_text()


def test_a_text_past_the_limit_is_not_saved_in_part(visit, server):
    path = write(server.folder, "long")
    before = path.read_text()
    page = open_(visit, path)
    retype(page, FLOOR, "-6")
    page.evaluate("ruleText.view.dispatch({changes: {from: 0, insert: '# x\\n'.repeat(50000)}})")
    expect(page.get_by_text("neither checked nor saved")).to_be_visible()
    press(page, "Save")
    expect(page.get_by_text("split it, or use another text editor")).to_be_visible()
    assert path.read_text() == before


def test_markup_in_the_text_stays_text(visit, server):
    page = open_(visit, write(server.folder, "odd", lambda t: t.replace("Off-axis limit", MARKUP)))
    expect(page.locator(".editor-rule")).to_contain_text(MARKUP)
    retype(page, "kind: limit", "kind: <b>x")
    expect(page.locator(".remark-fault")).to_contain_text("<b>x")
    assert MARKUP in text_of(reload(page))


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("../beside.yaml", "outside the workbench's folder"),
        ("absent.yaml", "no such file"),
        ("notes.txt", "no name for a rule file"),
        ("latin.yaml", "save the file with the encoding UTF-8"),
    ],
)
def test_a_file_that_cannot_be_edited_says_why(visit, server, name, said):
    (server.folder / "latin.yaml").write_bytes(b"# 3\xb0\n")
    expect(visit(f"/editor?file={name}").get_by_role("alert")).to_contain_text(said)


def test_the_plot_follows_a_change_in_a_file_that_the_text_uses(visit, server):
    head = "format: 1\ndocument: {id: %s, title: t}\ninputs: {phi: {unit: deg, min: 0, max: 10}}\n"
    rule = "rules: {limit: {ref: a, kind: limit, unit: dBW, %s}}\n"
    base, path = server.folder / "base.yaml", server.folder / "upon.yaml"
    base.write_text(head % "BASE-1" + rule % "formula: 2 * phi")
    path.write_text(head % "UPON-1" + rule % "where: {b: {rule: BASE-1/limit}}, formula: b + 1")
    page = open_(visit, path)
    retype(page, "b + 1", "b + 5")
    wait_for_curves(page, typed=25, saved=21)
    base.write_text(head % "BASE-1" + rule % "formula: 3 * phi")
    wait_for_curves(page, typed=35, saved=31)
