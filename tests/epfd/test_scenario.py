"""The schema, and the faults of scenarios."""

import json
import pickle

import jsonschema
import pytest
from epfd_support import geo, scenario, system
from ruamel.yaml import YAML
from support import ROOT, library_of

from maskengine import RuleFileError, load
from maskengine.epfd import load_study, run_study
from maskengine.epfd.scenario.models import Scenario
from maskengine.rulefile.schema import schema_text

SCHEMA = ROOT / "schemas" / "scenario.schema.json"
LIBRARY = load()
GOOD = """\
format: 1
method: M.1642-2
grid: 30 deg
systems:
  - name: One
    orbits:
      - walker: {satellites: 6, planes: 3, phasing: 1, semi_major_axis: 29600 km, inclination: 56}
      - kepler: {altitude: 20000, eccentricity: 0.1, inclination: 41}
      - geostationary: {longitude: 80}
    power: 10 dBW/MHz
    antenna: {table: {0: 13, 20: 5}}
    signals: [{centre: 1176.45 MHz, modulation: BPSK(10)}]
"""
ANTENNA, SIGNAL = "{table: {0: 13, 20: 5}}", "{centre: 1176.45 MHz, modulation: BPSK(10)}"


def test_the_committed_schema_is_that_of_the_models():
    assert SCHEMA.read_text() == schema_text(Scenario), "run python schemas/generate.py"


def test_every_key_is_described_and_the_example_fits():
    schema = json.loads(SCHEMA.read_text())
    models = [schema, *schema["$defs"].values()]
    assert all(key["description"] for each in models for key in each["properties"].values())
    example = YAML(typ="safe").load(ROOT / "examples/epfd/gnss.yaml")
    jsonschema.validate(json.loads(json.dumps(example)), schema)


def faults(tmp_path, text, **options):
    (tmp_path / "s.yaml").write_text(text)
    with pytest.raises(RuleFileError) as raised:
        load_study(tmp_path / "s.yaml", **{"library": LIBRARY, **options})
    return [f"{f.line}:{f.column}: {f.message}; {f.hint}" for f in raised.value.errors]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("M.1642-2", "M.1642", "2:9: 'M.1642' names no edition"),
        ("M.1642-2", "S.524-9", "2:9: S.524-9 is no epfd method"),
        ("30 deg", "7 deg", "3:7: steps of 7 deg do not lead from pole to pole"),
        ("30 deg", "0", "3:7: grid cannot be '0'"),
        ("30 deg", "0.001 deg", "3:7: the grid is too large"),
        ("30 deg", "1\norbit_step: 0.0001", "3:7: the grid is too large to finish soon"),
        ("30 deg", "30 km", "3:7: '30 km': cannot convert km"),
        ("grid:", "grd:", "3:1: unknown key 'grd'; did you mean 'grid'?"),
        ("grid: 30 deg", "epoch: yesterday", "3:8: 'yesterday' is no time"),
        ("29600 km", "6000 km", "7:73: this orbit passes inside the Earth"),
        ("29600 km", "29600 m", "7:73: this orbit passes inside the Earth"),
        ("29600 km", "29600000", "7:73: semi_major_axis cannot be"),
        ("0.1,", "0.8,", "8:28: this orbit passes inside the Earth"),
        ("0.1,", "1,", "8:49: eccentricity cannot be '1'"),
        ("20000, eccentricity: 0.1", "5", "8:28: this orbit passes as low as the aircraft"),
        ("satellites: 6", "satellites: 7", "7:30: 7 satellites do not fill 3 planes evenly"),
        ("planes: 3", "planes: 0", "7:41: planes cannot be '0'"),
        ("phasing: 1", "phasing: 3", "7:53: phasing cannot be '3'"),
        (", inclination: 56", "", "7:9: 'walker' needs the key 'inclination'"),
        ("geostationary: {longitude: 80}", "tle: lost.tle", "9:14: "),
        ("10 dBW/MHz", "10 dBi", "10:12: '10 dBi': cannot convert dBi"),
        ("10 dBW/MHz", "10,5 dBW/MHz", "10:12: '10,5 dBW/MHz' is not one number"),
        ("    power: 10 dBW/MHz\n", "", "5:11: 'One' needs the key 'power'"),
        (f"    antenna: {ANTENNA}\n", "", "5:11: 'One' needs the key 'antenna'"),
        (SIGNAL, "", "5:11: 'One' needs the key 'signals'"),
        ("20: 5", "12: 5", "11:30: the antenna table ends at 12 deg, but an aircraft can be 15.62"),
        ("{0: 13", "{1: 13", "11:23: the antenna table does not start at nadir"),
        ("20: 5", "20: 5, 20.0: 6", "11:37: the table has two points at 20 deg"),
        (ANTENNA, "{gain: 3, over: x}", "11:30: this belongs to an antenna that is a 'rule'"),
        (ANTENNA, "{rule: RA.1631-0/averag}", "11:21: unknown rule"),
        (ANTENNA, "{rule: RA.1631-0/average}", "11:21: RA.1631-0/average needs the input"),
        (ANTENNA, "{rule: RA.1631-0/average, inputs: {diametre: 3}}", "11:49: RA.1631-0/average"),
        (ANTENNA, "{rule: RA.1631-0/average, inputs: {diameter: -3}}", "11:59: diameter = -3"),
        (ANTENNA, "{rule: S.524-9/30ghz}", "11:21: S.524-9/30ghz is in dBW/40kHz"),
        (ANTENNA, "{rule: M.1642-2/arns-gain}", "11:21: M.1642-2/arns-gain does not depend on"),
        (ANTENNA, "{rule: M.1642-2/arns-gain, over: elevation}", "11:21: M.1642-2/arns-gain is in"),
        (
            ANTENNA,
            "{rule: RA.1631-0/average, inputs: {diameter: 30, frequency: 0.1}}",
            "11:21: RA.1631-0/average is not specified at 0 deg",
        ),
        (
            ANTENNA,
            "{rule: S.1528-0/leo, inputs: {g_max: 24, psi_b: 1e-320}}",
            "11:21: S.1528-0/leo has a beam too narrow",
        ),
        (
            ANTENNA,
            "{rule: S.1528-0/leo, inputs: {g_max: 1e308, psi_b: 6}}",
            "11:21: S.1528-0/leo gives 1e+308 dBi, which is no real gain",
        ),
        ("0: 13, ", "0: 13, 1e-320: 15, ", "11:30: the table has two points at 0 deg"),
        ("1176.45 MHz", "1575.42 MHz", "12:24: a signal at 1575.42 MHz is outside the band"),
        ("centre: 1176.45 MHz, ", "", "12:28: this signal has no centre frequency"),
        ("BPSK(10)", "AltBOC", "12:49: unknown modulation"),
        ("BPSK(10)", "BPSK(0)", "12:49: the rates in 'BPSK(0)' must be from"),
        ("BPSK(10)", "'BOC(1,3)'", "12:49: 'BOC(1,3)' is no BOC signal"),
        (SIGNAL, "{table: {1170: -3, 1180: -9}}", "12:24: the highest factor of this spectrum"),
        (SIGNAL, "{table: {0: 0, 10: -9}}", "12:24: this spectrum is outside the band"),
        (SIGNAL, "{table: {1170: 0, 1180: -9}, power: 3 W}", "12:51: a table of factors does not"),
        ("    power", "    duration: 10\n    power", "10:15: a duration needs its unit"),
    ],
)
def test_each_mistake_gives_one_fault_at_its_place(tmp_path, old, new, expected):
    assert old in GOOD
    (found,) = faults(tmp_path, GOOD.replace(old, new))
    assert found.startswith(expected)


def test_a_spectrum_file_with_a_row_at_no_radio_frequency_is_refused(tmp_path):
    (tmp_path / "s.csv").write_text("frequency (MHz),factor (dB)\n1175,-3\n1176,0\n1e308,-30\n")
    (found,) = faults(tmp_path, GOOD.replace(SIGNAL, "{file: s.csv}"))
    assert "this spectrum has a row at 1e+308 MHz" in found


def test_faults_come_all_at_once(tmp_path):
    text = GOOD.replace("29600", "600").replace("1176.45", "1575").replace("grid", "gird")
    text += GOOD[GOOD.index("  - name") :].replace("One", "one")
    assert [each.partition(":")[0] for each in faults(tmp_path, text)] == ["3", "7", "12", "13"]


def test_a_long_study_can_be_allowed():
    long = scenario(system({"kepler": {"altitude": 800, "inclination": 50}}), grid=0.005)
    with pytest.raises(RuleFileError, match="--allow-long"):
        load_study(long | {"orbit_step": 0.1})
    assert load_study(long | {"orbit_step": 0.1}, allow_long=True).grid.shape == (36001, 72000)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("value: -3.54", "value: -95", "lowest_elevation must be between"),
        ("12192, unit: m", "12192, unit: s", "aircraft_height: cannot convert"),
        ("band_end", "band_top", "lacks the constant 'band_end'"),
    ],
)
def test_a_faulty_copy_of_the_method(tmp_path, old, new, expected):
    text = (ROOT / "rules/itu-r/M.1642-2.yaml").read_text().replace(old, new)
    assert expected in faults(tmp_path, GOOD, library=library_of(text))[0]


def test_a_study_and_its_result_can_be_pickled():
    study = pickle.loads(pickle.dumps(load_study(scenario(system(geo(3))))))
    result = run_study(study)
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
    with pytest.raises(ValueError, match="read-only"):
        result.table[0, 0] = 1
