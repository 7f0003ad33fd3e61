"""Every command that gives an answer carries its cautions, and none leaks as a Python warning."""

from pathlib import Path

import pytest
from support import ROOT, rule_file

pytestmark = pytest.mark.filterwarnings("error::maskengine.CautionWarning")

DISH = "RA.1631-0/average"
SCENARIO = """
format: 1
method: M.1642-2
grid: 30 deg
refine: false
systems:
  - name: One
    orbits: [{geostationary: {longitude: 80}}]
    power: 0 dBW/MHz
    antenna: {rule: S.1528-0/leo, inputs: {g_max: GAIN, psi_b: 6}}
    signals: [{centre: 1176.45 MHz, modulation: BPSK(10)}]
"""
SLIP = rule_file(
    "formula: 30 * cos(phi)", "phi: {unit: deg, min: 0, max: 180}", unit="dBi", kind="pattern"
)
COMMANDS = {
    "eval": ["eval", "RULE", "phi=1"],
    "range": ["eval", "RULE", "phi=1:3:1"],
    "batch": ["eval", "RULE", "--inputs", "angles.csv"],
    "explain": ["explain", "RULE", "phi=1"],
    "export": ["export", "RULE", "--to", "c", "--output", "gain.c"],
    "plot": pytest.param(["plot", "RULE", "--output", "gain.svg"], marks=pytest.mark.slow),
}


def assert_cautioned(cli, words, wanted):
    text = cli(*words)
    assert text.status != 2, text.err
    said = " ".join((text.out + text.err).split())
    assert wanted in said[said.lower().index("caution") :]
    listed = cli(*words, "--format", "json").json["cautions"]
    assert sum(wanted in caution for caution in listed) == 1


@pytest.fixture
def command(cli, request):
    Path("angles.csv").write_text("phi\n1\n2\n")
    return lambda rule, *more: [rule if w == "RULE" else w for w in request.param] + list(more)


@pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS, indirect=True)
class TestEachCommand:
    def test_an_unusual_input(self, cli, command):
        assert_cautioned(cli, command(DISH, "diameter=100", "frequency=408"), "408 MHz")
        for written in Path().glob("gain.*"):
            assert "408 MHz" in written.read_text() and "Caution" in written.read_text()

    def test_a_contradiction(self, cli, command):
        words = command(DISH, "diameter=100", "frequency=1.42", "d_over_lambda=50")
        assert_cautioned(cli, words, "d_over_lambda = 50 contradicts")

    def test_a_caution_of_the_document(self, cli, command):
        top = "cautions: [{when: true, message: Superseded}]"
        Path("t.yaml").write_text(rule_file("formula: phi", "phi: {min: 0, max: 9}", top=top))
        assert_cautioned(cli, command("T-1/r", "--rules", "t.yaml"), "T-1: Superseded")

    def test_a_warning_of_the_file(self, cli, command):
        Path("t.yaml").write_text(SLIP)
        assert_cautioned(cli, command("T-1/r", "--rules", "t.yaml"), "cos() takes radians")

    def test_ordinary_use(self, cli, command):
        words = command(DISH, "diameter=100", "frequency=408 MHz")
        assert cli(*words, "--format", "json").json["cautions"] == []


def test_a_swept_input(cli):
    words = ["eval", DISH, "phi=0", "diameter=100"]
    assert_cautioned(cli, [*words, "frequency=1.42,408"], "408 MHz")
    assert_cautioned(cli, [*words, "frequency=1:5:1", "wavelength=0.3"], "contradicts")
    done = cli(*words, "frequency=408GHz", "--format", "csv")
    assert "caution" not in done.out and "caution" in done.err and "MHz" not in done.err


@pytest.mark.slow
def test_a_plot_is_cautioned_along_its_axis(cli):
    top = "cautions: [{when: 4 < x < 6, message: Interpolated}]"
    Path("t.yaml").write_text(
        rule_file("formula: x", "x: {min: 0, max: 9, usual: [0, 8]}", top=top)
    )
    words = ["plot", "T-1/r", "--rules", "t.yaml", "--output", "t.svg", "--format", "json"]
    assert ["Interpolated" in text for text in cli(*words).json["cautions"]] == [True]
    assert len(cli(*words, "x=0:9:1").json["cautions"]) == 2
    assert cli(*words, "x=0:3:1").json["cautions"] == []


def batch_cautions(cli, text):
    Path("in.csv").write_text(text)
    return cli("eval", DISH, "phi=0", "--inputs", "in.csv", "--format", "json").json["cautions"]


def test_a_batch_names_the_lines(cli):
    first, second, third = batch_cautions(
        cli,
        "diameter,frequency,d_over_lambda\n100,1.42,\n100,1.42,50\n100,408,\n100,408 GHz,\n",
    )
    assert first.startswith("in.csv:3: d_over_lambda = 50 contradicts")
    assert second.startswith("in.csv:4: ") and "408 MHz" in second
    assert third.startswith("in.csv:5: ") and "MHz" not in third


def test_many_slips_are_cut_short_without_hiding_another_kind(cli):
    found = batch_cautions(cli, "diameter,frequency\n" + "100,408\n" * 50 + "6400,1.42\n")
    assert [text.split(":")[1] for text in found[:20]] == [str(line) for line in range(2, 22)]
    assert "only the first 20" in found[20] and len(found) == 23
    assert any("diameter = 6400 m" in text for text in found[21:])


@pytest.mark.slow
def test_check(cli):
    words = ["check", ROOT / "examples/synthetic-dish.csv", "--cut", "co-polar"]
    words += ["--against", "S.580-6", "frequency=14.25"]
    assert_cautioned(cli, [*words, "diameter=120"], "120 cm")
    assert not any(
        "usual" in c for c in cli(*words, "diameter=1.2", "--format=json").json["cautions"]
    )


@pytest.mark.slow
def test_epfd(cli):
    Path("study.yaml").write_text(SCENARIO.replace("GAIN", "90"))
    assert_cautioned(cli, ["epfd", "study.yaml"], "g_max = 90 dBi is outside the usual")
    Path("study.yaml").write_text(SCENARIO.replace("GAIN", "24"))
    assert cli("epfd", "study.yaml", "--format", "json").json["cautions"] == []


@pytest.mark.slow
def test_check_and_epfd_carry_a_warning_of_the_file(cli):
    Path("t.yaml").write_text(SLIP)
    study = SCENARIO.replace("S.1528-0/leo, inputs: {g_max: GAIN, psi_b: 6}", "T-1/r")
    Path("study.yaml").write_text(study)
    check = ["check", ROOT / "examples/synthetic-dish.csv", "--against", "T-1/r"]
    for words in (check, ["epfd", "study.yaml"]):
        assert_cautioned(cli, [*words, "--rules", "t.yaml"], "cos() takes radians")


def test_an_export_says_which_cautions_it_cannot_give(cli):
    top = "cautions: [{when: x > 30, message: Extrapolated}]"
    Path("t.yaml").write_text(rule_file("formula: x + y", "x: {}\ny: {}", top=top))
    words = ["export", "T-1/r", "--rules", "t.yaml", "--to", "c", "--output", "t.c"]
    assert "no caution when x > 30: Extrapolated" in cli(*words).err
    assert cli(*words, "x=3").err == ""
    assert_cautioned(cli, [*words, "x=31"], "Extrapolated")
