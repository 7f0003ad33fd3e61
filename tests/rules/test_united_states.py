"""47 CFR 25.209 and 25.218, against the few shapes that all their tables share."""

import math
import warnings
from math import log10

import pytest

import maskengine

GAIN, DENSITY = "47CFR25.209-2020", "47CFR25.218-2019"
NEW_GAIN, NEW_DENSITY = "47CFR25.209-2026", "47CFR25.218-2026"
LATER = {GAIN: NEW_GAIN, DENSITY: NEW_DENSITY}
EDGES = [1, 1.5, 1.8, 2, 3, 3.5, 7, 9.2, 19.1, 36, 48, 85, 180]


def stepped(level, start, knee, floor, plateau=None):
    """A slope, a plateau from 7 to 9.2 deg, a slope 3 dB higher, and a floor beyond the knee."""

    def limit(phi):
        if phi < start:
            return None
        if phi > knee:
            return floor
        if 7 < phi <= 9.2:
            return level - 21 if plateau is None else plateau
        return level + (3 if phi > 7 else 0) - 25 * log10(phi)

    return limit


def sloped(level, start, knee, floor=None, end=180):
    return lambda phi: (
        (level - 25 * log10(phi) if phi <= knee else floor) if start <= phi <= end else None
    )


def beyond(angle):
    return math.nextafter(angle, 180)


TABLES = {
    f"{GAIN}/a1": stepped(29, 1.5, 48, -10),
    f"{GAIN}/a2": stepped(29, 1.5, 19.1, 0),
    f"{GAIN}/a3": stepped(29, 2, 19.1, 0),
    f"{GAIN}/a4": sloped(32, beyond(3), 48, -10),
    f"{GAIN}/a5": sloped(32, beyond(3), 19.1, 0),
    f"{GAIN}/a6": stepped(32, beyond(3.5), 19.1, 3, plateau=10.9),
    f"{GAIN}/b1": sloped(19, beyond(1.8), 7),
    f"{GAIN}/b2": sloped(19, beyond(3), 7),
    f"{GAIN}/b3": sloped(19, beyond(2), 7),
    f"{GAIN}/h": sloped(29, 1, 36, -10),
    f"{DENSITY}/i1": stepped(32.5, 2, 19.1, 3.5),
    f"{DENSITY}/i2": stepped(35.5, 3.5, 19.1, 6.5, plateau=14.4),
    f"{DENSITY}/i4": sloped(22.5, beyond(2), 7),
}
# Each of (c) to (h) is the gain mask of 25.209 fed with one power density.
for clause, fed in {"c": 0.5, "d": -2.7, "e": -8, "f": -14, "g": -8, "h": -14}.items():
    far = (19.1, fed) if clause in "ef" else (48, fed - 10)
    TABLES[f"{DENSITY}/{clause}1"] = stepped(29 + fed, 1.5, *far)
    TABLES[f"{DENSITY}/{clause}2"] = sloped(32 + fed, 3, *far, end=85 if clause == "h" else 180)
    TABLES[f"{DENSITY}/{clause}3"] = sloped(19 + fed, 1.5, 7)
# The amendments moved the bands, and left the tables alone.
for old, new in LATER.items():
    TABLES |= {name.replace(old, new): table for name, table in TABLES.items() if old in name}


@pytest.mark.parametrize("rule_id", TABLES)
def test_tables(agrees, rule_id):
    agrees(rule_id, {}, TABLES[rule_id], EDGES)


@pytest.mark.parametrize("document", [*LATER, *LATER.values()])
def test_every_table_is_tested(cli, document):
    listed = {rule["id"] for rule in cli("show", document, "--format", "json").json["rules"]}
    assert listed == {rule_id for rule_id in TABLES if rule_id.startswith(document)}


@pytest.mark.parametrize(("old", "name"), [(GAIN, "a2"), (DENSITY, "f1")])
def test_an_older_edition_names_the_later_one_without_a_warning(old, name):
    rule = maskengine.rule(f"{old}/{name}")
    assert LATER[old] in " ".join(rule.cautions)
    assert maskengine.rule(f"{LATER[old]}/{name}").cautions == ()
    with warnings.catch_warnings(action="error"):
        assert math.isfinite(rule.bind(frequency=14.25)(phi=5))


def test_the_main_beam_can_be_left_out(agrees):
    agrees(f"{GAIN}/a5", {"main_beam_edge": 4.5}, sloped(32, 4.5, 19.1, 0), [3, 4.5])


def in_force(document, **inputs):
    """The names of the document's rules that give a limit at 5 deg."""
    inputs = {"phi": 5, "polarization": "co", "plane": "tangent", **inputs}
    rules = [maskengine.rule(each) for each in TABLES if each.startswith(document)]
    held = [rule.id for rule in rules if not math.isnan(rule.explain(**inputs).value)]
    return " ".join(sorted(each.partition("/")[2] for each in held))


def by_cut(document, **inputs):
    return [
        in_force(document, polarization=polarization, plane=plane, **inputs)
        for polarization in ("co", "cross")
        for plane in ("tangent", "perpendicular")
    ]


@pytest.mark.parametrize(
    ("frequencies", "expected"),
    [
        ([6, 13.99, 14.51, 24.74, 25.26, 28.34, 30.01], ["a1", "a4", "b1", "b2"]),
        ([14.01, 14.5], ["a2", "a5", "b1", "b2"]),
        ([14], ["a1 a2", "a4 a5", "b1", "b2"]),
        ([24.75, 25.25, 28.35, 30], ["a3", "a6", "b3", "b3"]),
    ],
)
def test_the_band_and_the_cut_choose_a_gain_table(frequencies, expected):
    for frequency in frequencies:
        assert by_cut(GAIN, frequency=frequency, ngso_gateway=False) == expected


@pytest.mark.parametrize("frequency", [27.5, 28, 28.34])
def test_the_later_gain_tables_for_ka_band_start_at_27_5_ghz(frequency):
    assert by_cut(NEW_GAIN, frequency=frequency, ngso_gateway=False) == ["a3", "a6", "b3", "b3"]
    assert in_force(GAIN, frequency=frequency, ngso_gateway=False) == "a1"
    assert in_force(NEW_GAIN, frequency=27.49, ngso_gateway=False) == "a1"


def test_the_later_density_tables_cover_the_extended_ka_band():
    for frequency in (27.5, 28, 28.61, 29.1):
        assert by_cut(NEW_DENSITY, frequency=frequency) == ["i1", "i2", "i4", "i4"]
        assert in_force(DENSITY, frequency=frequency) == ""
    for frequency in (25, 27.49, 29.11, 29.24, 30.01):
        assert in_force(NEW_DENSITY, frequency=frequency) == ""


@pytest.mark.slow
def test_the_diff_of_the_editions_finds_the_ka_band_alone(cli):
    changes = cli("diff", DENSITY, NEW_DENSITY, "--format", "json").json["changes"]
    assert {change["rule"] for change in changes} == {f"{NEW_DENSITY}/i{n}" for n in (1, 2, 4)}


def test_a_gateway_has_its_own_table_in_its_own_bands():
    for frequency in (10.7, 11.7, 12.75, 13.15, 13.2125, 13.25, 13.8, 14, 14.4, 14.5):
        assert by_cut(GAIN, frequency=frequency, ngso_gateway=True) == ["h", "h", "", ""]
    for frequency in (10.69, 11.71, 12.74, 13.16, 13.21, 13.26, 13.79, 14.01, 14.39, 14.51):
        assert in_force(GAIN, frequency=frequency, ngso_gateway=True) == ""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("frequencies", "analog", "digital"),
    [
        ([5.85, 5.925, 6.425, 6.725], "c", "d"),
        ([14.01, 14.5], "e", "f"),
        ([13.75, 13.99], "g", "h"),
        ([14], "eg", "fh"),
        ([28.35, 28.6, 29.25, 30], "", "i"),
        ([5.84, 6.73, 13.74, 14.51, 28.34, 28.61, 29.24, 30.01], "", ""),
    ],
)
def test_the_band_the_carrier_and_the_cut_choose_a_density_table(frequencies, analog, digital):
    for carrier, clauses in (("analog", analog), ("digital", digital)):
        tables = "1244" if clauses == "i" else "1233"
        expected = [" ".join(clause + table for clause in clauses) for table in tables]
        for frequency in frequencies:
            assert by_cut(DENSITY, frequency=frequency, carrier=carrier) == expected


def test_every_emission_of_s524_is_analog_or_digital():
    emissions = maskengine.rule("S.524-9/14ghz").inputs["emission"].choices
    chosen = {each: in_force(DENSITY, frequency=14.25, emission=each) for each in emissions}
    assert chosen == {each: "e1" if "fm" in each else "f1" for each in emissions}


@pytest.mark.parametrize(("carrier", "emission"), [("digital", "fm-tv"), ("analog", "scpc-psk")])
def test_a_carrier_that_contradicts_the_emission_is_refused(carrier, emission):
    with pytest.raises(maskengine.InputError, match="That emission is"):
        in_force(DENSITY, frequency=14.25, carrier=carrier, emission=emission)


@pytest.mark.parametrize(
    ("width", "command", "expected"),
    [(200, False, "e1"), (201, False, ""), ("1 MHz", True, "e1"), (1001, True, "")],
)
def test_the_analog_tables_are_for_narrow_carriers(width, command, expected):
    inputs = {"carrier": "analog", "carrier_bandwidth": width, "band_edge_command": command}
    assert in_force(DENSITY, frequency=14.25, **inputs) == expected
