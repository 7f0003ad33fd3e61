"""The built-in files against English texts written here, and against the editions that we hold."""

import pytest
from support import ROOT

from maskengine.audit import audit

RADIO_ASTRONOMY = """
RECOMMENDATION ITU-R RA.1631
A made-up English wording round the figures of the pattern
recommends
1 that this average pattern serve at frequencies above 150 MHz:
G(φ) = G_{max} – 2.5 × 10^{–3} (D/λ φ)^{2}\tdBi\tfor\t0° < φ < φ_{m}
G(φ) = G_{1}\t\tfor\tφ_{m} ≤ φ < φ_{r}
G(φ) = 29 – 25 log φ\tdBi\tfor\tφ_{r} ≤ φ < 10°
G(φ) = 34 – 30 log φ\tdBi\tfor\t10° ≤ φ < 34.1°
G(φ) = –12\tdBi\tfor\t34.1° ≤ φ < 80°
G(φ) = – 7\tdBi\tfor\t80° ≤ φ < 120°
G(φ) = –12\tdBi\tfor\t120° ≤ φ ≤ 180°
where:
G_{max} = 20 log (D/λ) + 20 log π\tdBi
G_{1} = –1 + 15 log (D/λ)\tdBi
φ_{m} = (20 λ/D) √(G_{max} – G_{1})\tdegrees
φ_{r} = 15.85 (D/λ)^{–0.6}\tdegrees
2 that the main beam above 150 MHz be taken more finely as:
G(φ) = G_{max} [J_{1}(2πx)/(πx)]^{2}\t(a power ratio)
G_{max} = 4πA_{eff}/λ^{2}: the peak gain
A_{eff} = π(D/2)^{2}: the area of the aperture (m^{2})
x = πDφ/(360 λ)\twith φ in degrees (0 ≤ φ < φ_{0})
φ_{0}: the first null, which is at 69.88/(D/λ) degrees
and the side lobes within 1° of the axis as:
G(φ) = B [cos(2πx – 3π/4 + 0.0953)/(πx)]^{2}\t(a power ratio)
x = πDφ/(360 λ)\twith φ in degrees (φ_{0} ≤ φ ≤ 1°)
B = 10^{3.2} π^{2} ((πD/2)/(180 λ))^{2}
3 that these peak gains be taken as typical.
Band (MHz)\tGain (dBi)
150.05-153\t44
322-328.6\t51
406.1-410\t53
608-614\t56
1 400-1 427\t63
1 610.6-1 613.8\t64
1 660-1 670\t65
2 690-2 700\t69
4 990-5 000\t74
Band (GHz)\tGain (dBi)
10.6-10.7\t81
14.47-14.5\t84
15.35-15.4\t84
22.21-22.5\t87
23.6-24\t88
31.3-31.7\t90
42.5-43.5\t93
"""


def table(unit, *rows):
    return "\n".join(["Angle off-axis\tHighest level", *(f"{a}\t{b} {unit}" for a, b in rows)])


def two_rows(level, floor, unit):
    return table(unit, ("2.5° ≤ φ < 48°", f"({level} – 25 log φ)"), ("48° ≤ φ ≤ 180°", floor))


def four_rows(start, near, plateau, far, floor, unit, less=""):
    return table(
        unit,
        (f"{start}° ≤ φ ≤ 7°", f"({near} – 25 log φ{less})"),
        ("7° < φ ≤ 9.2°", f"({plateau}{less})" if less else plateau),
        ("9.2° < φ ≤ 48°", f"({far} – 25 log φ{less})"),
        ("48° < φ ≤ 180°", f"({floor}{less})" if less else floor),
    )


EARTH_STATIONS = f"""
RECOMMENDATION ITU-R S.524-9
A made-up English wording round the figures of the masks
recommends
1 that stations sending in the 5 725-7 075 MHz band keep to these levels within 3° of the orbit:
1.1 for carriers other than those of § 1.2 and 1.3:
{two_rows(35, "–7", "dB(W/4 kHz)")}
1.2 for SCPC-FM telephony:
{two_rows(42, "0", "dB(W/40 kHz)")}
1.3 for SCPC-PSK telephony:
{two_rows(45, "3", "dB(W/40 kHz)")}
2 that antennas put up after 1988 in the 5 725-7 075 MHz band keep to these:
{four_rows(2.5, 32, 11, 35, "–7", "dB(W/4 kHz)")}
3 that stations in the 12.75-13.25 GHz and 13.75-14.5 GHz bands keep to these within 3° of the orbit:
3.1 for carriers other than those of recommends 3.2:
{four_rows(2.5, 39, 18, 42, 0, "dB(W/40 kHz)")}
3.2 for the total power of an FM-TV carrier:
{four_rows(2.5, 53, 32, 56, 14, "dBW")}
With no modulation, the levels of recommends 3.1 may be passed by no more than 3 dB;
3.3 farther than 3° from the orbit, these levels may be passed by no more than 3 dB;
4 that stations in the 27.5-30 GHz band keep to these within 3° of the orbit:
{four_rows(2, 19, "–2", 22, "–10", "dB(W/40 kHz)")}
Outside 3° of the orbit they may be passed by no more than 3 dB.
5 that the Notes count too:
NOTE 1 – Telephony is in a 4 kHz baseband.
NOTE 2 – Lower is better.
NOTE 3 – The levels are for a clear sky.
NOTE 4 – Below 2.5°, or 2° at 30 GHz, the levels are a matter for coordination.
NOTE 5 – Beyond 3° of the orbit, antennas from before 2 June 2000 are exempt.
NOTE 6 – Where N stations share the same 40 kHz, the levels come down by 10 log (N) dB.
NOTE 7 – In the 27.5-30 GHz band, 90% of the peaks are to stay under recommends 4.
NOTE 8 – Older networks are exempt from recommends 4.
NOTE 9 – Networks up to 1 July 2003 need thought.
NOTE 10 – In the 27.5-30 GHz band, a low elevation allows this much more:
Elevation (ε)\tIncrease (dB)
ε ≤ 5°\t2.5
5° < ε ≤ 30°\t3 – 0.1 ε
NOTE 11 – Telecommand carriers may be 16 dB stronger.
NOTE 12 – In the 27.5-29 GHz band, a dish of less than 65 cm may pass recommends 4 by up to 3 dB, if it keeps to:
{four_rows(2, 37, 16, 40, 7, "dB(W/2 MHz)", " – 10 log M")}
NOTE 13 – The level from 48° to 180° allows for spillover.
Annex 1
1 Introduction
2 A limit for 6 GHz
{table("dB(W/4 kHz)", ("2.5° ≤ φ < 25°", "(E – 25 log φ)"), ("25° ≤ φ ≤ 180°", "(E – 35)"))}
where E is from 32.0 to 38.5.
3 A limit for 14 GHz
4 A limit for 30 GHz
NOTE 1 – This is background.
4.1 What existing systems would need
32 – 25 log (φ)\tdB(W/40 kHz)\tfor 2.0° ≤ φ ≤ 7.0°
11\tdB(W/40 kHz)\tfor 7.0° < φ ≤ 9.2°
"""  # noqa: E501


def built_in(document):
    return (ROOT / "rules/itu-r" / f"{document}.yaml").read_text(encoding="utf-8")


@pytest.mark.slow
def test_an_english_pattern_matches_in_every_kind_of_file(sources, form):
    result = sources.compare(built_in("RA.1631-0"), RADIO_ASTRONOMY, form)
    # The area is in other units than the printed one, and the first null is in a sentence.
    # The PDF that is made here has no bar over its root.
    weak = ["phi_m"] * (form == "pdf") + ["a_eff", "phi_0"]
    found = [(each.kind, each.message.split("'")[1].split()[0]) for each in result.findings]
    assert found == [("weak-match", name) for name in weak]
    bands = [each for each in result.matches if each.rule == "RA.1631-0/typical-gain"]
    assert [each.status for each in bands if each.kind == "row"] == ["matched"] * 16


def test_a_partly_declared_formula_is_not_paired_with_another_one(sources):
    # With 4 for 2, the row has the numbers of the formula for the peak gain.
    text = built_in("RA.1631-0").replace("j1(2 * pi * x)", "j1(4 * pi * x)")
    (message,) = sources.errors(text, RADIO_ASTRONOMY)
    assert "j1(4 * pi * x)" in message


@pytest.mark.slow
def test_english_masks_match_in_every_kind_of_file(sources, form):
    result = sources.compare(built_in("S.524-9"), EARTH_STATIONS, form)
    assert result.findings == ()
    # This edition prints what the file has to declare for the other, bar the row that it adds.
    assert [each.text for each in result.matches if each.status != "matched"] == [
        "elevation > 30: 0"
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("48 <= phi <= 180:   0", "48 <= phi <= 180:   3"),  # The row of the next table.
        ("42 - 25 * log10(phi)", "45 - 25 * log10(phi)"),
        ("7 < phi <= 9.2:   -2", "7 < phi <= 9.2:   2"),
        (
            "27.5 <= frequency <= 30, ref: recommends 4",
            "27.5 <= frequency <= 29, ref: recommends 4",
        ),
        ("12.75 <= frequency <= 13.25 or", "12.75 <= frequency <= 14.5 or"),
        ("13.75 <= frequency <= 14.5", "13.25 <= frequency <= 13.75"),
        ("telecommand, add: 16", "telecommand, add: 3"),
        ("when: arc_distance > 3, add: 3", "when: arc_distance > 0, add: 3"),
        ("when: diameter < 0.65", "when: diameter <= 0.65"),
        ("when: diameter < 0.65", "when: diameter < 65"),
        ("peak_share: 10", "peak_share: 90"),
        ("subtract: 10 * log10(stations)", "subtract: 20 * log10(stations)"),
        ("unit: dBW/4kHz\n", "unit: dBW/40kHz\n"),
        ("37 - 25 * log10(phi) - 10 *", "37 - 10 * log10(phi) - 25 *"),
        ("16 - 10 * log10(stations_2mhz)", "16"),
        ("3 - 0.1 * elevation", "0.1 * elevation - 3"),
        ("3 - 0.1 * elevation", "3 - elevation / 0.1"),
    ],
)
def test_a_number_that_stands_elsewhere_in_the_text_is_no_match(sources, right, wrong):
    text = built_in("S.524-9")
    line = text[: text.index(right)].count("\n") + 1
    result = sources.compare(text.replace(right, wrong, 1), EARTH_STATIONS)
    missing = [each for each in result.matches if each.status == "missing"]
    if right.startswith("unit"):
        assert [(each.kind, each.rule) for each in missing] == [("unit", "S.524-9/6ghz")]
    else:
        assert line in [each.place.line for each in missing]


DOCUMENTS = [
    *("RA.1631-0", "BO.1900-0", "F.1245-2", "S.524-9", "M.1642-2"),
    *("S.465-6", "S.580-6", "S.1855-0", "S.1528-0"),
]


@pytest.mark.slow
@pytest.mark.parametrize("document", DOCUMENTS)
def test_each_built_in_file_agrees_with_its_source(test_data, document):
    result = audit(document, test_data / "sources")
    assert result.errors == ()
    statuses = [each.status for each in result.source.matches]
    assert statuses.count("matched") > len(statuses) / 3


@pytest.mark.slow
@pytest.mark.parametrize("document", ["47CFR25.209-2020", "47CFR25.218-2019"])
def test_each_us_section_agrees_with_its_figures(test_data, document):
    result = audit(document, test_data / "sources/47-CFR-25.figures.md")
    assert result.errors == ()
    assert {each.status for each in result.source.matches if each.kind == "row"} == {"matched"}


@pytest.mark.parametrize("other", ["S.580-6.en.pdf", "S.1855-0.en.pdf", "F.1245-2.ar.txt"])
def test_a_sister_document_is_one_message(test_data, other):
    (error,) = audit("S.465-6", test_data / "sources" / other).errors
    assert error.kind == "wrong-document"
