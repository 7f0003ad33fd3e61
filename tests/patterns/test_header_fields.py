"""Each field of an NSMA, MSI or S.1717 header that could change the answer."""

import numpy as np
import pattern_files as files
import pytest
from pattern_files import cut_dbi

from maskengine import InputError
from maskengine.patterns import read_pattern

NSMA, MSI = files.nsma(), files.msi()


@pytest.fixture
def read(tmp_path):
    def read_(content, **options):
        (tmp_path / "antenna").write_text(content)
        return read_pattern(tmp_path / "antenna", **options)

    return read_


def one_cut(*rows, tags=(), polarization="V/V"):
    head = "GUNITS:,DBI/DBR", "MDGAIN:,40", *tags, "PATCUT:,AZ", f"POLARI:,{polarization}"
    return files.lines(*head, *rows, "ENDFIL:,EOF")


@pytest.mark.parametrize(
    ("megahertz", "gain"), [(13500, 39), (13750, 39.5), (14000, 40), (14400, 41.6), (15000, 42)]
)
def test_nsma_takes_the_gain_at_the_cuts_own_frequency(read, megahertz, gain):
    text = NSMA.replace("MDGAIN", "LWGAIN:,39\nHGGAIN:,42\nMDGAIN")
    pattern = read(text.replace("PATFRE:,14000", f"PATFRE:,{megahertz}"))
    assert [cut.levels.max() for cut in pattern.cuts[:2]] == pytest.approx([gain, gain - 35])
    assert bool(pattern.cautions) == (megahertz > 14500)


@pytest.mark.parametrize("order", [1, -1])
def test_an_envelope_is_joined_by_straight_lines(read, order):
    corners = ["0,0", "2,-20", "10,-28", "10,-40", "50,-50"][::order]
    (cut,) = read(one_cut(*corners, tags=["PATTYP:,Envelope"])).cuts
    assert cut.envelope
    assert np.diff(cut.angles_deg).max() < 0.021
    levels = dict(zip(cut.angles_deg, cut.levels, strict=True))
    assert [levels[angle] for angle in (1, 6, 10, 30)] == pytest.approx([30, 16, 12, -5])


def test_a_phase_column_is_listed_and_not_mistaken_for_decimals(read):
    pattern = read(one_cut("0,0,12.5", "5,-30,170"))
    assert pattern.cuts[0].levels.tolist() == [40, 10]
    assert "not used: the phases" in pattern.notes
    with pytest.raises(InputError, match="decimal points"):
        read(one_cut("0,0,0", "5,-30,5"))


def test_slant_ports_are_co_polar_with_a_caution(read):
    pattern = read(one_cut("0,0", "5,-30", polarization="SLR-SLL"))
    assert (pattern.cuts[0].polarization, "slant" in pattern.cautions[0]) == ("co", True)


def test_a_tolerance_after_the_gain_is_no_decimal(read):
    pattern = read(NSMA.replace("MDGAIN:,40.0", "MDGAIN:,40,5"))
    assert (pattern.cuts[0].levels.max(), "tolerance" in pattern.cautions[0]) == (40, True)


def test_a_second_polarization_under_one_patcut_is_a_cut_of_its_own(read):
    cuts = read(one_cut("0,0", "5,-30", "POLARI:,V/H", "0,-35", "5,-25")).cuts
    assert [(cut.polarization, cut.port, cut.levels[1]) for cut in cuts] == [
        ("co", "V", 10),
        ("cross", "V", 15),
    ]


@pytest.mark.parametrize(
    ("content", "caution"),
    [
        (NSMA.replace("NUPOIN:,11", "NUPOIN:,12"), "NUPOIN says 12"),
        (NSMA.replace("NUMCUT:,4", "NUMCUT:,5"), "NUMCUT is 5"),
        (NSMA.replace("FSTLST:,-10,10", "FSTLST:,-180,180"), "FSTLST says"),
        (NSMA.replace("PATFRE:,14000", "PATFRE:,Ku"), "PATFRE 'Ku'"),
        (NSMA.replace("LOWFRQ:,13500", "LOWFRQ:,10700"), "no HGGAIN"),
        (one_cut("0,-9", "5,-30"), "9.0 dB under the file's gain"),
        (MSI.replace("14000", "14000-14500"), "not one frequency"),
        (files.s1717().replace("\n90\n", "\n90 3.5\n"), "at 3.5 m"),
    ],
)
def test_a_header_that_disagrees_with_the_data_is_a_caution(read, content, caution):
    assert caution in " ".join(read(content).cautions)


def test_unused_header_fields_are_listed(read):
    assert "not used: ELTILT" in read("ELTILT:,2\n" + NSMA).notes
    assert "not used: NAME, TILT" in read(MSI.replace("GAIN", "TILT 2\nGAIN")).notes


@pytest.mark.parametrize("gain", ["(dBi) 40", "dBi 40", "40 (dBi)", "37,85", "[dBd]\t37.85"])
def test_an_msi_gain_may_have_its_unit_on_either_side(read, gain):
    assert read(MSI.replace("40.0 dBi", gain)).cuts[0].levels == pytest.approx(cut_dbi(0))


@pytest.mark.parametrize(("suffix", "kind"), [("CO-POLAR", "co"), ("CROSS-POLAR", "cross")])
def test_an_msi_cut_with_a_suffix_is_read(read, suffix, kind):
    cuts = read(MSI.replace("HORIZONTAL 11", f"HORIZONTAL 11 {suffix}")).cuts
    assert [cut.polarization for cut in cuts] == [kind, "co"]
    assert cuts[0].levels == pytest.approx(cut_dbi(0))


def test_a_dual_polarized_panel_is_not_taken_for_cross_polar(read):
    pattern = read(MSI.replace("NAME Dish", "NAME XPol panel"))
    assert [cut.polarization for cut in pattern.cuts] == ["co", "co"]
    assert "has a main beam" in pattern.cautions[0]


def test_s1717_annex_2_is_relative_to_the_gain_in_its_comments(read):
    text = files.s1717([0, 90], 40, "Type: offset Max gain: 35.6 dBi")
    text = text.replace("200 1", "id pol orientation freq 200 1").replace("-", "–")
    cuts = read(text).cuts
    assert [(cut.plane, cut.port) for cut in cuts[::2]] == [("azimuth", "V"), ("elevation", "V")]
    assert cuts[0].levels[:2] == pytest.approx([35.6, 29.6])
    assert cuts[1].levels[:2] == pytest.approx([0.6, -5.4])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (NSMA.replace("H/H", "H/H."), "the same or orthogonal"),
        (NSMA.replace("40.0", "400"), "MDGAIN is 400"),
        (NSMA.replace("NUMCUT:,4", "NUMCUT:,4\n5,-3"), "before any cut"),
        (NSMA.replace("0.0,0.00,", "PATFRE:,14500", 1), "after PATFRE"),
        (MSI.replace("VERTICAL 11", "V_PLANE 11"), "belongs to no cut"),
        (MSI.replace("HORIZONTAL 11", "HORIZ 11"), "belongs to no cut"),
        (MSI.replace("40.0 dBi", "4000 dBi"), "GAIN is 4000"),
        (files.s1717(below=40), "--peak-gain"),
        (files.s1717(below=60, comment="Max gain 40 dBi"), "--peak-gain"),
        (files.s1717(below=20, comment="Max gain 40 dBi"), "--unit dBi"),
        (files.s1717().replace("\n4\n", "\n3\n"), "comes after all the rows"),
        (files.nsma_older().replace("HH 11", "HH 10", 1), "check the count"),
    ],
)
def test_faults_are_refused_with_their_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)
