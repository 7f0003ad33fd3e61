"""What holds for every format: the same antenna, however it is saved, and no row lost."""

import os
import random
import re
import warnings

import numpy as np
import pytest
from pattern_files import ANGLES, CROSS_DB, WRITERS, cut_dbi

from maskengine import InputError
from maskengine.patterns import read_pattern
from maskengine.patterns.reader import read_raw

PLANES = {"phi 0": 0, "azimuth": 0, "phi 90": 90, "elevation": 90}
FREQUENCIES_GHZ = {"cst": {None}, "nsma older": {None}} | dict.fromkeys(
    ("cst source", "feko", "hfss", "hfss report", "grasp grid"), frozenset({14, 14.5})
)
JUNK = [
    "",
    "0",
    "-1",
    "1e308",
    "1e-320",
    "nan",
    "99999999999",
    "1e14",
    "x",
    '"',
    "#",
    "2.5",
    "\x1b",
]


@pytest.fixture
def save(tmp_path):
    def save_(text, encoding="utf-8"):
        (tmp_path / "antenna").write_bytes(text.encode(encoding))
        return tmp_path / "antenna"

    return save_


def check_antenna(pattern, name):
    frequencies = FREQUENCIES_GHZ.get(name, {14})
    polarizations = ["co"] if name == "msi" else ["co", "cross"]
    found = [
        (cut.frequency_hz and cut.frequency_hz / 1e9, PLANES[cut.plane], cut.polarization)
        for cut in pattern.cuts
    ]
    wanted = [(f, phi, kind) for f in frequencies for phi in (0, 90) for kind in polarizations]
    assert (len(found), set(found)) == (len(wanted), set(wanted))
    for cut in pattern.cuts:
        levels = np.array(cut_dbi(PLANES[cut.plane])) + CROSS_DB * (cut.polarization == "cross")
        assert (cut.angles_deg.tolist(), cut.unit) == (ANGLES, "dBi")
        assert cut.levels == pytest.approx(levels, abs=0.006)


def in_rows(change):
    """A change to only the lines that are all numbers."""
    return lambda text: re.sub(r"(?m)^[-+.\d \teE]+$", lambda row: change(row[0]), text)


SAVED = {
    "as written": lambda text: text,
    "windows": lambda text: "\ufeff" + text.replace("\n", "\r\n") + "\x1a",
    "old mac": lambda text: text.replace("\n", "\r").rstrip(),
    "empty lines and trailing spaces": lambda text: text.replace("\n", " \t\n\n"),
    "tabs": in_rows(lambda row: "\t".join(row.split())),
    "commas": in_rows(lambda row: ",".join(row.split()) + ",,"),
    "decimal commas": in_rows(lambda row: row.replace(".", ",")),
    "semicolons": in_rows(lambda row: ";".join(row.replace(".", ",").split())),
}


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("name", WRITERS)
def test_each_format_gives_the_same_antenna_however_it_is_saved(save, name, way):
    encoding = "utf-16" if way == "tabs" else "utf-8"
    check_antenna(read_pattern(save(SAVED[way](WRITERS[name]()), encoding)), name)


@pytest.mark.parametrize("name", ["nsma", "hfss report"])
def test_a_spreadsheet_may_save_it_with_semicolons_and_decimal_commas(save, name):
    text = WRITERS[name]().replace(",", ";").replace(".", ",")
    check_antenna(read_pattern(save(text)), name)


def samples(path):
    raw = read_raw(path)[0]
    return sum(len(cut.levels) for cut in raw.cuts), [*raw.notes, *raw.cautions]


@pytest.mark.parametrize("name", WRITERS)
def test_a_row_added_anywhere_is_read_or_refused(save, name):
    lines = WRITERS[name]().splitlines()
    before, _ = samples(save("\n".join(lines)))
    for at in random.Random(1).sample(range(len(lines)), 12):
        try:
            after, _ = samples(save("\n".join([*lines[: at + 1], lines[-2], *lines[at + 1 :]])))
        except InputError:
            continue
        # The first lines of these formats are free text.
        is_title = at < {"s1717": 3, "nsma older": 7, "grasp grid": 3}.get(name, 0)
        assert after > before or is_title, at


@pytest.mark.parametrize("name", sorted(set(WRITERS) - {"hfss report"}))
def test_a_file_that_was_cut_short_is_refused(save, name):
    with pytest.raises(InputError, match="cut short"):
        read_pattern(save("\n".join(WRITERS[name]().splitlines()[:-4])))


def damaged(text, chance):
    lines = text.split("\n")
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(min(len(lines), chance.choice([4, 25, len(lines)])))
        action = chance.randrange(6)
        if action == 0 and len(lines) > 1:
            del lines[at]
        elif action == 1:
            lines.insert(at, chance.choice(lines))
        elif action == 2:
            lines[at:] = [lines[at][: chance.randrange(40)]]
        else:
            words = re.split(r"([ ,\[\]]+)", lines[at])
            words[chance.randrange(0, len(words), 2)] = chance.choice(JUNK)
            lines[at] = "".join(words)
    return "\n".join(lines)


@pytest.mark.parametrize("name", WRITERS)
def test_a_damaged_file_is_read_or_refused_cleanly(save, name):
    chance, text = random.Random(name), WRITERS[name]()
    for _ in range(int(os.environ.get("MASKENGINE_FUZZ_RUNS", 25))):
        options = chance.choice([{}, {}, {"peak_gain": 40}, {"boresight": 2}, {"unit": "field"}])
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            try:
                pattern = read_pattern(save(damaged(text, chance)), **options)
            except InputError as error:
                assert str(error).isprintable()
                continue
        assert all(np.isfinite(cut.levels).all() for cut in pattern.cuts)
        assert "".join([*pattern.notes, *(cut.name for cut in pattern.cuts)]).isprintable()


@pytest.mark.parametrize(
    ("file", "boresight", "selector", "angle", "gain"),
    [
        ("cst-circular.txt", None, "phi 85 total", 5, 7.014),
        ("cst-circular.txt", None, "phi 0 total", 30, 5.359),
        ("hfss.ffd", None, "3.15 GHz", None, 7.94),
        ("tilted.msi", {"vertical": 5}, "vertical", 0, 19.09),
        ("tilted.msi", {"vertical": 5}, "horizontal", 0, 19.09),
        ("split-beam.msi", {"horizontal": 32, "vertical": 4}, "horizontal", 0, 19.02),
        ("split-beam.msi", {"horizontal": 32, "vertical": 4}, "vertical", 0, 19.02),
        ("grasp-power.cut", None, "set 1", 0, 39.281),
        ("grasp-major-minor.cut", None, "set 1", 0, 39.281),
        ("grasp-reflector.cut", None, "co", 0, 40.037),
        ("grasp-reflector.cut", None, "co", 30, -26.901),
    ],
)
def test_public_files_give_their_known_figures(test_data, file, boresight, selector, angle, gain):
    cuts = read_pattern(test_data / "samples/real" / file, boresight=boresight, cuts=selector).cuts
    if angle is None:
        assert max(cut.levels.max() for cut in cuts) == pytest.approx(gain, abs=0.005)
    else:
        found = np.interp(angle, cuts[0].angles_deg, cuts[0].levels)
        assert found == pytest.approx(gain, abs=0.0006)
