"""TLE, OMM and YUMA files against sgp4's own positions, astropy and known longitudes."""

import json
from datetime import datetime, timedelta

import numpy as np
import pytest
from astropy.time import Time
from astropy.utils import iers
from epfd_support import assert_close, scenario, system
from sgp4.api import WGS72, Satrec, jday
from sgp4.exporter import export_omm, export_tle
from sgp4.io import fix_checksum

from maskengine import RuleFileError
from maskengine.epfd import load_study

EPOCH = datetime(2024, 6, 9, 6)


def satellite(number, turns, e, inclination, node=40, perigee=70, anomaly=200, age_days=0.0):
    days = (EPOCH - datetime(1949, 12, 31)) / timedelta(days=1) - age_days
    i, node, perigee, anomaly = np.radians([inclination, node, perigee, anomaly])
    made = Satrec()
    motion = turns * 2 * np.pi / 1440
    made.sgp4init(WGS72, "i", number, days, 0, 0, 0, e, perigee, i, anomaly, motion, node)
    made.classification, made.intldesg = "U", "24001A"
    return Satrec.twoline2rv(*export_tle(made))


SATELLITES = {
    "MEDIUM 1": satellite(1, 2.0056, 0.01, 55, age_days=2.3),
    "FIXED [A]": satellite(2, 1.00272, 0.0001, 0.02, age_days=0.7),
    "LOOP": satellite(3, 2.1, 0.7, 63.4),
    "LOW": satellite(4, 14.2, 0.001, 98, age_days=5),
}
TLE = "".join("{}\n{}\n{}\n".format(name, *export_tle(each)) for name, each in SATELLITES.items())
OMM = [export_omm(each, name) for name, each in SATELLITES.items()]
OMM = [{key: value for key, value in each.items() if value is not None} for each in OMM]
YUMA = """\
******** Week 270 almanac for PRN-07 ********
ID:                         07
Health:                     000
Eccentricity:               0.2000000000E-001
Time of Applicability(s):  61440.0000
Orbital Inclination(rad):   0.9600000000
Rate of Right Ascen(r/s):  -0.7900000000E-008
SQRT(A)  (m 1/2):           5153.600000
Right Ascen at Week(rad):  -0.1100000000E+001
Argument of Perigee(rad):   0.450000000
Mean Anom(rad):            -0.2100000000E+001
Af0(s):                     0.0000000000E+000
Af1(s/s):                   0.0000000000E+000
week:                        270
"""


@pytest.fixture
def load(tmp_path):
    def load(kind, text, select=None, **more):
        (tmp_path / "file").write_bytes(text if isinstance(text, bytes) else text.encode())
        entry = {kind: {"file": tmp_path / "file", "select": select}}
        return load_study(scenario(system(entry, split=False), **more))

    return load


def places(study, time_s=0.0):
    """Earth-fixed positions in km of the first system's satellites."""
    found = [part.orbits.positions(np.array([time_s])) for part in study.systems[0].parts]
    return np.concatenate([(towards * radius)[:, 0].T for towards, radius in found])


def apart_deg(a, b):
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), (a * b).sum(-1)))


def by_sgp4(satrec, time):
    """sgp4's position, turned by astropy's sidereal time with UT1 taken as UTC."""
    _, (x, y, z), _ = satrec.sgp4(*jday(*time.timetuple()[:6]))
    with iers.conf.set_temp("auto_download", False):
        moment = Time(time, scale="ut1")
        moment.delta_ut1_utc = 0
        angle = moment.sidereal_time("mean", "greenwich", "IAU1982").rad
    return [x * np.cos(angle) + y * np.sin(angle), y * np.cos(angle) - x * np.sin(angle), z]


@pytest.mark.parametrize(("hours", "within_deg"), [(0, 1e-4), (6, 0.5)])
def test_a_tle_is_where_sgp4_and_the_turning_earth_put_it(load, hours, within_deg):
    study = load("tle", TLE)
    assert study.systems[0].epoch == "2024-06-09T06:00:00Z"
    time = EPOCH + timedelta(hours=hours)
    expected = np.array([by_sgp4(each, time) for each in SATELLITES.values()])
    found = places(study, hours * 3600)
    assert apart_deg(found, expected).max() < within_deg
    np.testing.assert_allclose(*np.linalg.norm([found, expected], axis=2), rtol=0.003)


def test_the_scenario_can_set_the_epoch(load):
    found = places(load("tle", TLE, "low", epoch="2024-06-11T02:00:00+02:00"))
    assert apart_deg(found, np.array(by_sgp4(SATELLITES["LOW"], datetime(2024, 6, 11)))) < 1e-4


def as_xml(entry):
    fields = "".join(f"<{key}>{value}</{key}>\n" for key, value in entry.items())
    return f"<omm><body><segment><data>{fields}</data></segment></body></omm>"


def as_csv(delimiter):
    rows = [OMM[0], *(each.values() for each in OMM)]
    return "\n".join(delimiter.join(map(str, row)) for row in rows)


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("tle", TLE.replace("\n", "  \r\n\r\n").encode("utf-16")),
        ("tle", "".join(line + "\n" for line in TLE.splitlines() if len(line) == 69)),
        ("tle", TLE + TLE),
        ("omm", json.dumps(OMM)),
        ("omm", json.dumps([{k: str(v) for k, v in each.items()} for each in OMM], indent=1)),
        ("omm", f'<?xml version="1.0"?>\n<ndm>{"".join(map(as_xml, OMM))}</ndm>'),
        ("omm", "".join(f"{k} = {v}\n" for each in OMM for k, v in each.items())),
        ("omm", as_csv(",")),
        ("omm", "My satellites\n\n" + as_csv(";")),
        ("omm", as_csv(",").replace("_", " ").title()),
    ],
    ids=range(10),
)
def test_every_form_gives_the_same_satellites(load, kind, text):
    assert_close(places(load(kind, text)), places(load("tle", TLE)), 0.01)


@pytest.mark.parametrize(
    ("select", "count"), [("lo*", 2), (["fixed [a]", "00001"], 2), (["*", "LOW"], 4)]
)
def test_selecting_by_name_or_number(load, select, count):
    assert len(places(load("tle", TLE, select))) == count


def by_almanac(since_s):
    """The user algorithm of the GPS interface specification."""
    a, e, spin = 5153.6**2, 0.02, 7.2921151467e-5
    mean = eccentric = -2.1 + np.sqrt(3.986005e14 / a**3) * since_s
    for _ in range(20):
        eccentric = mean + e * np.sin(eccentric)
    u = 0.45 + np.arctan2(np.sqrt(1 - e * e) * np.sin(eccentric), np.cos(eccentric) - e)
    x, y = a * (1 - e * np.cos(eccentric)) / 1000 * np.array([np.cos(u), np.sin(u)])
    node = -1.1 + (-7.9e-9 - spin) * since_s - spin * 61440
    c, s, across = np.cos(node), np.sin(node), y * np.cos(0.96)
    return np.array([[x * c - across * s, x * s + across * c, y * np.sin(0.96)]])


def test_an_almanac_at_its_own_epoch_and_after_two_rollovers(load):
    study = load("yuma", YUMA)
    assert study.systems[0].epoch == "GPS week 270 (modulo 1024), 61440 s"
    assert_close(places(study), by_almanac(0), 1e-6)
    # Week 2318 began on 9 June 2024, 18 s before midnight in UTC.
    later = load("yuma", YUMA, epoch="2024-06-10")
    assert_close(places(later), by_almanac(86400 + 18 - 61440), 1e-4)


def test_old_elements_are_noted_or_refused(load):
    assert "days from the epoch" in load("tle", TLE, "loop", epoch="2024-09-01").notes[0]
    with pytest.raises(RuleFileError, match="days from the epoch"):
        load("tle", TLE, epoch="2020-01-01")


LINES = TLE.splitlines(keepends=True)


@pytest.mark.parametrize(
    ("kind", "text", "expected"),
    [
        ("tle", TLE.replace(" 55.0000", " 56.0000"), "file:3:69: bad TLE checksum"),
        ("tle", TLE.replace(" 55.0000", " 55.O000"), "file:3:9: ' 55.O000' is no inclination"),
        ("tle", TLE.replace("  55.0", " 55.0"), "file:3:1: this line has 68 characters"),
        ("tle", "".join(LINES[:2] + LINES[3:]), "file:2:1: this line 1 has no line 2"),
        ("tle", "".join(LINES[:2] + LINES[5:]), "different satellites"),
        ("tle", "".join(LINES[:4]), "file:4:1: 'FIXED .A.' has no element set"),
        ("tle", "".join(LINES[:3] + LINES[3:4] + LINES[6:]), "file:4:1: 'FIXED .A.' has no"),
        ("tle", "".join(LINES[3:4] + LINES[6:]), "file:1:1: 'FIXED .A.' has no"),
        ("tle", "<html>\nNot found\n</html>", "holds no satellites"),
        ("tle", "{}\n{}\n".format(*export_tle(satellite(5, 16.5, 0.2, 50))), "inside|no orbit"),
        ("omm", json.dumps(OMM)[:-9], "not valid JSON"),
        ("omm", json.dumps(OMM).replace('"TEME"', '"GCRF"'), "REF_FRAME is 'GCRF'"),
        ("omm", json.dumps(OMM).replace("MEAN_ANOMALY", "X"), "has no MEAN_ANOMALY"),
        ("omm", json.dumps(OMM).replace("2024-06", "June"), "is no time"),
        ("omm", "<!DOCTYPE x []><x/>", "no DOCTYPE"),
        ("omm", "<ndm><omm></ndm>", "not valid XML"),
        ("yuma", YUMA.replace("0.9600000000", "55.0"), "file:6:29: Orbital Inclination cannot"),
        ("yuma", YUMA + YUMA[:300], "file:16:1: this satellite has no"),
    ],
    ids=range(18),
)
def test_faults_name_their_place(load, kind, text, expected):
    with pytest.raises(RuleFileError, match=expected):
        load(kind, text)


def edited(line, start, text):
    return fix_checksum(line[:start] + text + line[start + len(text) :].rstrip()) + "\n"


def renumbered(number):
    return LINES[0] + edited(LINES[1], 2, number) + edited(LINES[2], 2, number)


@pytest.mark.parametrize("select", [100001, "A0001", "a0001"])
def test_an_alpha_5_number_is_selected_in_either_spelling(load, select):
    expected = places(load("tle", TLE, "medium 1"))
    assert_close(places(load("tle", renumbered("A0001") + TLE, select)), expected)
    message = json.dumps([{**OMM[0], "NORAD_CAT_ID": 100001.0}, OMM[1]])
    assert_close(places(load("omm", message, select)), expected, 0.01)


def test_alpha_5_skips_the_letters_i_and_o(load):
    assert (
        len(places(load("tle", renumbered("J0001") + renumbered("Z9999"), [180001, 339999]))) == 2
    )


def test_one_number_under_two_names_or_in_two_systems_is_noted(load, tmp_path):
    study = load("tle", TLE + "OTHER\n" + "".join(LINES[1:3]))
    assert len(places(study)) == 5
    assert "each counted: number 1 (MEDIUM 1, OTHER)." in study.notes[0]
    assert not any("counted" in note for note in load("tle", TLE).notes)
    low = {"tle": {"file": tmp_path / "file", "select": "low"}}
    (note,) = load_study(scenario(system(low), system(low, name="B"))).notes
    assert "number 4 (LOW, LOW)" in note


def test_a_prn_may_come_again_only_in_another_system(tmp_path):
    (tmp_path / "a.alm").write_text(YUMA)
    entry = {"yuma": tmp_path / "a.alm"}
    assert load_study(scenario(system(entry), system(entry, name="B"))).notes == ()
    assert "PRN 7 of A" in load_study(scenario(system(entry, entry))).notes[0]


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("tle", "".join([*LINES[:10], edited(LINES[10], 53, " 20000-1 4"), LINES[11]])),
        ("omm", json.dumps([*OMM[:3], {**OMM[3], "EPHEMERIS_TYPE": 4, "BSTAR": 0.02}])),
        ("omm", json.dumps([*OMM[:3], {**OMM[3], "MEAN_ELEMENT_THEORY": "SGP4-XP"}])),
    ],
    ids=range(3),
)
def test_elements_of_another_theory_are_noted_and_lose_their_drag_term(load, kind, text):
    study = load(kind, text)
    assert "for LOW, the elements are of SGP4-XP" in study.notes[0]
    assert_close(places(study), places(load("tle", TLE)), 0.01)
    assert load(kind, text, "loop").notes == ()


@pytest.mark.parametrize(
    ("kind", "text", "note"),
    [
        ("omm", json.dumps([{**entry, "MEAN_ELEMENT_THEORY": "TLE"} for entry in OMM]), None),
        ("tle", "".join(line[:68].rstrip() + "\n" for line in LINES), "have no checksum"),
        ("tle", f"Hello,\nas promised:\n{TLE}-----\nRegards\n", "4 lines of text with no elements"),
    ],
    ids=range(3),
)
def test_harmless_departures_are_read(load, kind, text, note):
    study = load(kind, text)
    assert_close(places(study), places(clean := load("tle", TLE)), 0.01)
    assert [note in found for found in study.notes if found not in clean.notes] == [True] * bool(
        note
    )


def test_damaged_elements_do_not_pass_for_prose(load):
    with pytest.raises(RuleFileError, match="file:2:1: this line holds elements"):
        load("tle", "".join(["> " + line for line in LINES[:3]] + LINES[3:]))
    with pytest.raises(RuleFileError, match="is no ascending node"):
        load("tle", LINES[1][:68] + "\n" + LINES[2][:18] + LINES[2][19:])


def real(test_data, kind, file, select=None):
    entry = {kind: {"file": test_data / "samples" / "orbits" / file, "select": select}}
    return load_study(scenario(system(entry)))


@pytest.mark.parametrize(
    ("kind", "file", "select", "longitude"),
    [
        ("tle", "gnss.tle", "QZS-3*", 127),
        ("tle", "gnss.tle", "SES-15*", -129),
        ("tle", "gnss.tle", "BEIDOU-3 G2*", 80),
        ("tle", "gnss.tle", "GSAT-8*", 55),
        ("yuma", "qzss-2019.alm", "199", 127),
    ],
)
def test_geostationary_satellites_sit_in_their_slots(test_data, kind, file, select, longitude):
    study = real(test_data, kind, file, select)
    for time in (0, 40000):
        x, y, _ = places(study, time)[0]
        assert_close(np.degrees(np.arctan2(y, x)), longitude, 0.25)


def test_real_constellations_stay_whole(test_data):
    def parts(*source):
        return [(p.form, len(p.orbits)) for p in real(test_data, *source).systems[0].parts]

    assert parts("yuma", "gps-2016.alm") == [("list", 31)]
    assert parts("yuma", "qzss-2019.alm") == [("table", 4)]
    assert parts("tle", "gnss.tle", "GPS*") == [("list", 31)]
    assert sum(count for _, count in parts("tle", "gnss.tle")) == 164
