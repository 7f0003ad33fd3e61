"""The Check screen's reading, judging and saving, without a browser."""

import json
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

pytest.importorskip("nicegui")

from maskengine.errors import InputError
from maskengine.text.layout import json_ready
from maskengine.workbench.check import choices, files, running
from maskengine.workbench.check.examples import example
from maskengine.workbench.check.form import ANTENNA, TRACES, Form, Key
from maskengine.workbench.check.keeping import KeptForm
from maskengine.workbench.check.wording import with_labels
from maskengine.workbench.folder import ChangedOnDisk, Folder, OutsideFolder
from maskengine.workbench.rules import rules_in

EXAMPLES = Path(__file__).parents[2] / "examples"
DISH = [line.split(",") for line in (EXAMPLES / "synthetic-dish.csv").read_text().splitlines()[2:]]
SPECTRUM = (EXAMPLES / "synthetic-spectrum.csv").read_text()
DESCRIPTION = """\
# Measured in May
format: 1
cuts:
  - file: ../dish.csv   # both polarizations
    frequency: 14.25 GHz
"""


@pytest.fixture
def folder(tmp_path):
    shutil.copy(EXAMPLES / "synthetic-dish.csv", tmp_path / "dish.csv")
    return Folder(tmp_path)


def form_of(folder, kind, names, **fields):
    form = Form(kind, **fields)
    form.rows, left_out = files.new_rows(folder, form, names)
    assert left_out == []
    return form


def asked(folder, form):
    outcome = running.run(folder, form, True)
    assert outcome.result is None
    return [key for question in outcome.questions for key in question.keys]


def same_as_the_command(cli, folder, form):
    outcome = running.run(folder, form, True)
    assert outcome.questions == []
    printed = json.loads(cli(*shlex.split(outcome.command)[1:], "--format", "json").out)
    del printed["replaced"]
    assert json.loads(json.dumps(json_ready(outcome.result.to_dict()))) == printed
    return outcome.result


@pytest.mark.slow
def test_a_saved_range_gives_the_command_the_same_result(cli, folder):
    runpy.run_path(str(EXAMPLES / "make_range.py"))["main"](folder.root / "range")
    options = {"power": "4 W", "carrier_bandwidth": "2 MHz", "spillover": ["95:115", "+20:+25"]}
    form = form_of(folder, ANTENNA, folder.files(under="range"), options=options)
    form.against = ["47CFR25.218-2019", "S.580-6"]
    assert len(gains := asked(folder, form)) == 9
    for key in gains[::3]:
        form.set(key, "43.1 dBi")
    assert asked(folder, form) == [Key("inputs", "d_over_lambda")]
    form.set(Key("inputs", "diameter"), "1.2 m")
    unsaved = running.run(folder, form, True)
    assert (unsaved.command, unsaved.result.pattern.name) == (None, "unsaved description")
    result = same_as_the_command(cli, folder, files.save_description(folder, form, "antenna.yaml"))
    # The elevation sweeps stop at 30 deg.
    assert result.verdict == unsaved.result.verdict == "inconclusive"
    assert result.max_power == unsaved.result.max_power


@pytest.mark.slow
def test_a_spectrum_asks_in_turn_and_then_matches_the_command(cli, folder):
    folder.write("far a.csv", SPECTRUM.replace("# RBW: 1 kHz\n", "").replace(" (dBm)", ""))
    form = form_of(folder, TRACES, ["far a.csv"], against=["47CFR25.202-2026/f"])
    form.head["inputs"] = {"power": "10"}
    answers = {
        Key("options", "unit"): "dBm",
        Key("row", "rbw", 0): "1 kHz",
        Key("options", "centre"): "14.25 GHz",
        Key("inputs", "bandwidth"): "0.4",
    }
    for key, answer in answers.items():
        assert key in asked(folder, form)
        form.set(key, answer)
    assert same_as_the_command(cli, folder, form).verdict == "fail"


def test_a_table_by_elevation_matches_the_command(cli, folder):
    rows = "".join(f"{degrees},-116\n" for degrees in range(91))
    folder.write("pfd.csv", f"Angle of arrival (deg),PFD (dBW/m2/MHz)\n{rows}")
    form = form_of(folder, TRACES, ["pfd.csv"])
    assert asked(folder, form) == [Key("options", "against")]
    form.against = ["47CFR25.208-2026/c"]
    form.set(Key("inputs", "frequency"), "18.2")
    # The limit is -115 at low angles.
    assert same_as_the_command(cli, folder, form).binding.worst_margin_db == pytest.approx(1)


@pytest.mark.parametrize(
    ("heading", "row", "answers"),
    [
        ("Angle (deg),Gain (dBi)", lambda x, y: f"{x + 180:.1f},{y}", {"boresight": "180"}),
        ("Angle (deg),Level (dB)", lambda x, y: f"{x},{y - 43.1:.2f}", {"peak_gain": "43.1"}),
        ("Angle (deg),Level", lambda x, y: f"{x},{y}", {"unit": "dBi"}),
        (
            "a,b,c",
            lambda x, y: f"{y},{x},{y - 9:.2f}",
            {"angle_column": "b", "level_column": "a"},
        ),
    ],
)
def test_each_question_of_the_reader_names_its_field(folder, heading, row, answers):
    lines = [row(float(x), float(y)) for x, y, _ in DISH]
    folder.write("14.25GHz az co.csv", "\n".join([heading, *lines]))
    form = form_of(folder, ANTENNA, ["14.25GHz az co.csv"], against=["S.580-6"])
    form.set(Key("inputs", "diameter"), "1.2")
    for name, answer in answers.items():
        assert Key("row", name, 0) in asked(folder, form)
        form.set(Key("row", name, 0), answer)
    margin_db = running.run(folder, form, True).result.binding.worst_margin_db
    # Beyond 48 deg the objective is -10 dBi.
    highest = max(float(y) for x, y, _ in DISH if abs(float(x)) > 48)
    assert margin_db == pytest.approx(-10 - highest)


@pytest.mark.parametrize(
    ("key", "text"),
    [
        (Key("row", "frequency", 1), "fast"),
        (Key("row", "angles", 0), "30"),
        (Key("head", "band"), "Ku"),
        (Key("inputs", "diameter"), "-1"),
        (Key("options", "density"), "-14"),
        (Key("options", "density"), ""),
        (Key("options", "prominence"), "x"),
    ],
)
def test_a_bad_value_points_at_its_own_field(folder, key, text):
    form = example(folder, ANTENNA)
    form.set(key, text)
    assert asked(folder, form)[0] == key


def test_what_the_files_do_not_tell_stops_the_check(folder):
    form = form_of(folder, ANTENNA, ["dish.csv"], against=["S.580-6"])
    form.set(Key("inputs", "d_over_lambda"), "57")
    assert "plane" in {key.name for key in form.open_cells}
    assert running.run(folder, form, True).result is None


def test_saving_keeps_comments_and_line_ends_and_other_peoples_changes(folder):
    folder.write("site/a.yaml", DESCRIPTION.replace("\n", "\r\n"))
    form = files.open_description(folder, "site/a.yaml", Form(ANTENNA))
    assert files.is_saved(folder, form)
    form.set(Key("row", "plane", 0), "tangent")
    assert not files.is_saved(folder, form)
    form = files.save_description(folder, form, "site/a.yaml")
    expected = DESCRIPTION + "    plane: tangent\n"
    assert folder.read("site/a.yaml").data.decode() == expected.replace("\n", "\r\n")
    files.save_description(folder, form, "b.yaml")
    assert folder.read("b.yaml").data.decode() == expected.replace("../", "")
    (folder.root / "site/a.yaml").write_text(DESCRIPTION)
    for name in ("site/a.yaml", "b.yaml"):
        with pytest.raises(ChangedOnDisk):
            files.save_description(folder, form, name)
    assert folder.read("site/a.yaml").data.decode() == DESCRIPTION


@pytest.mark.parametrize("name", ["dish.csv", "../a.yaml", "acme.yaml"])
def test_a_description_is_never_saved_over_another_kind_of_file_or_outside(folder, name):
    shutil.copy(EXAMPLES / "acme.yaml", folder.root)
    with pytest.raises(InputError) as refused:
        files.save_description(folder, example(folder, ANTENNA), name)
    assert not isinstance(refused.value, ChangedOnDisk)


@pytest.mark.parametrize("file", ["../dish.csv", "..\\dish.csv", "link.csv", "' link.csv'", "{}"])
def test_a_file_outside_the_folder_is_refused(folder, file):
    outside = folder.root / "dish.csv"
    (folder.root / "inner").mkdir()
    inner = Folder(folder.root / "inner")
    (inner.root / "link.csv").symlink_to(outside)
    inner.write("a.yaml", f"format: 1\ncuts:\n  - file: {file.format(outside)}\n")
    with pytest.raises(OutsideFolder):
        files.open_description(inner, "a.yaml", Form(ANTENNA))


def test_a_file_that_later_becomes_a_link_out_is_not_read(folder):
    (folder.root / "inner").mkdir()
    inner = Folder(folder.root / "inner")
    form = example(inner, ANTENNA)
    path = inner.path(form.file_of(form.rows[0]))
    path.unlink()
    path.symlink_to(folder.root / "dish.csv")
    outcome = running.run(inner, form, True)
    assert outcome.pattern is None and "outside" in outcome.questions[0].text


def test_a_second_drop_keeps_its_names_and_replaces_nothing(folder):
    assert files.store(folder, [("az.csv", b"1")]) == ["uploads/az.csv"]
    second = files.store(folder, [("el.csv", b"2"), ("az.csv", b"3")])
    assert second == ["uploads/(2)/el.csv", "uploads/(2)/az.csv"]
    assert folder.read("uploads/az.csv").data == b"1"


def test_every_file_gets_a_row_or_a_word(folder):
    folder.write("notes.pdf", "x")
    folder.write("junk.csv", "no numbers here")
    folder.write("trace.csv", SPECTRUM)
    form, unused = Form(ANTENNA), ["notes.pdf", "junk.csv", "trace.csv"]
    form.rows, left_out = files.new_rows(folder, form, ["junk.csv", *unused])
    assert [line.split(":")[0] for line in left_out] == [f"Left out {name}" for name in unused]
    (question,) = running.run(folder, form, False).questions
    assert question.row == 0 and str(folder.root) not in question.text


def test_the_folders_own_rules_are_named_in_the_command_and_a_broken_one_stops_it(cli, folder):
    cli("new", "mine.yaml", "--from", "S.580-6", "--id", "S.580-6")
    form = files.save_description(folder, example(folder, ANTENNA), "antenna.yaml")
    assert running.run(folder, form, True).command.endswith("--rules mine.yaml")
    with (folder.root / "mine.yaml").open("a") as file:
        file.write("nonsense: 1\n")
    outcome = running.run(folder, form, True)
    assert outcome.result is None and outcome.questions[0].text.startswith("mine.yaml:")


def test_a_form_is_kept_whole(folder):
    form = files.save_description(folder, example(folder, ANTENNA), "antenna.yaml")
    mine, other = KeptForm(folder, ANTENNA), KeptForm(folder, ANTENNA)
    mine.keep(form)
    assert [KeptForm(folder, kind).open() for kind in (ANTENNA, TRACES)] == [form, Form(TRACES)]
    assert [tab.from_another_tab() for tab in (mine, other, other)] == [None, form, None]


def test_a_form_that_cannot_be_kept_is_told_until_it_can(folder):
    (obstacle := folder.root / ".maskengine").write_text("in the way")
    kept = KeptForm(folder, ANTENNA)
    form = kept.open()
    kept.keep(form)
    assert "will not outlast this tab" in kept.problem
    obstacle.unlink()
    kept.keep(form)
    assert kept.problem == ""


@pytest.mark.parametrize("record", [None, "", "{", "[]", '{"rows": [3]}'])
def test_a_lost_or_damaged_record_does_not_replace_the_form(folder, record):
    kept, path = KeptForm(folder, ANTENNA), folder.private("check-antenna.json")
    kept.keep(example(folder, ANTENNA))
    path.unlink() if record is None else path.write_text(record)
    assert kept.from_another_tab() is None
    new_tab = KeptForm(folder, ANTENNA)
    assert new_tab.open() == Form(ANTENNA)
    assert ("is damaged" in new_tab.problem) == (record is not None)


def test_the_inputs_of_a_removed_limit_come_back_with_it(folder):
    library, form = rules_in(folder).library, Form(TRACES)
    typed = {"power": "10", "bandwidth": "0.4"}
    form.head["inputs"] = dict(typed)
    for against in ([], ["47CFR25.208-2026/c"]):
        choices.choose(library, form, against)
        assert form.inputs == {}
    choices.choose(library, form, ["47CFR25.202-2026/f"])
    assert (form.inputs, form.set_aside) == (typed, {})


def test_a_verdict_tells_of_a_faulty_file_with_no_readable_id(folder):
    folder.write("mine.yaml", "document:\n  id S.580-6\n  title: Mine\n")
    outcome = running.run(folder, example(folder, ANTENNA), True)
    assert outcome.result and outcome.cautions[0].startswith("mine.yaml is not used")


def test_a_message_names_fields_in_place_of_options():
    assert (
        with_labels('as in --rbw "1 kHz", a--unit')
        == 'as in [Resolution bandwidth] "1 kHz", a--unit'
    )
    keys = with_labels("give unit: dBi, or add peak_gain; its unit is odd", are_keys=True)
    assert keys == "give [Unit of the levels] dBi, or add [Peak gain]; its unit is odd"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_saving_changes_no_byte_but_the_edit(folder, encoding):
    text = f"# 1,2\u00a0m Spiegel, März\n{DESCRIPTION}".replace("\n", "\r\n")
    folder.write("site/a.yaml", text.encode(encoding))
    form = files.open_description(folder, "site/a.yaml", Form(ANTENNA))
    form.set(Key("row", "frequency", 0), "14.5 GHz")
    assert files.is_saved(folder, files.save_description(folder, form, "site/a.yaml"))
    assert folder.read("site/a.yaml").data == text.replace("14.25", "14.5").encode(encoding)
