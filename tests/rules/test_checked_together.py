"""One set of inputs makes `check` choose the right rules of several documents."""

from math import log10
from pathlib import Path

import pytest

KU = ["frequency=14.25", "diameter=1.2"]
DOCUMENTS = ["S.524-9", "S.580-6", "47CFR25.218-2019"]


@pytest.fixture
def margins(cli):
    """The worst margin by rule, for a dish whose side lobes lie 10 dB under 29 - 25 log phi."""
    angles = [step / 10 for step in range(1801)]
    gains = [max(43 - 8 * phi**2, 19 - 25 * log10(max(phi, 1)), -40) for phi in angles]
    rows = "".join(f"{phi},{gain}\n" for phi, gain in zip(angles, gains, strict=True))
    Path("dish.csv").write_text(f"Angle (deg),Gain (dBi)\n{rows}")

    def run(documents, *words):
        against = [word for each in documents for word in ("--against", each)]
        limits = cli("check", "dish.csv", *against, *words, "--format", "json").json["limits"]
        return {limit["rule"]: limit["worst_margin_db"] for limit in limits}

    return run


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "table", "level"),
    [([], "f1", 15), (["carrier=analog"], "e1", 21), (["emission=scpc-fm"], "e1", 21)],
)
def test_a_ku_band_carrier(margins, words, table, level):
    found = margins(DOCUMENTS, "--density", "-14 dBW/4kHz", *KU, *words)
    assert set(found) == {"S.524-9/14ghz", "S.580-6/objective", f"47CFR25.218-2019/{table}"}
    # The main beam is still at 25 dBi where the US tables start.
    assert found[f"47CFR25.218-2019/{table}"] == pytest.approx(level - 25 * log10(1.5) + 14 - 25)
    assert found["S.524-9/14ghz"] == pytest.approx(39 - 10 + 14 - 19)


@pytest.mark.slow
def test_a_wide_analog_carrier_is_outside_the_us_tables(margins):
    carrier = ["--power", "10 dBW", "--carrier-bandwidth", "27 MHz", "emission=fm-tv"]
    assert set(margins(DOCUMENTS, *carrier, *KU)) == {"S.524-9/14ghz-fm-tv", "S.580-6/objective"}


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (KU, ["reference", "a2"]),
        ([*KU, "pre_1993=true"], ["pre-1993", "a2"]),
        (["frequency=6", "diameter=9", "pre_1993=true"], ["reference", "a1"]),
        (["frequency=29.5", "diameter=1.2"], ["reference", "a3"]),
        (["frequency=14.45", "diameter=1.2", "ngso_gateway=true"], ["reference", "h"]),
    ],
)
def test_one_gain_rule_of_each_document(margins, words, expected):
    found = margins(["S.465-6", "47CFR25.209-2020"], *words)
    assert [rule.partition("/")[2] for rule in found] == expected
