"""Subcarriers against the FFT of simulated waveforms, and spectra of submitted results."""

import numpy as np
import pytest
from epfd_support import assert_close, geo, signal, study, system

from maskengine import RuleFileError

# Samples in a period of the subcarrier, and chips in one transform.
SAMPLES, CHIPS = 96, 256


def waveform(kind, halves, random):
    """Random chips on a subcarrier, as complex samples."""
    per_chip = SAMPLES * halves // 2
    turn = 2 * np.pi * (np.arange(CHIPS * per_chip) + 0.5) / SAMPLES
    ai, aq, bi, bq = random.choice([-1, 1], (4, CHIPS)).repeat(per_chip, axis=1)
    if kind == "BOCcos":
        return ai * np.sign(np.cos(turn))

    def subcarrier(sign, angle):
        sides = np.sign(np.cos(angle - np.pi / 4)) + np.sign(np.cos(angle + np.pi / 4))
        return sign * np.sqrt(2) / 4 * sides + np.sign(np.cos(angle)) / 2

    single, product = (subcarrier(s, turn) + 1j * subcarrier(s, turn - np.pi / 2) for s in (1, -1))
    wave = (ai + 1j * aq) * single.conj() + (bi + 1j * bq) * single
    wave += (aq + 1j * ai) * bi * bq * product.conj() + (bq + 1j * bi) * ai * aq * product
    # The products are there to keep the envelope constant, so this checks the simulation itself.
    assert np.ptp(np.abs(wave)) < 1e-12
    return wave


@pytest.mark.parametrize(
    ("kind", "m", "n"),
    [
        ("BOCcos", 10, 5),
        ("BOCcos", 5, 2),
        ("BOCcos", 5, 10),
        ("AltBOC", 15, 10),
        ("AltBOC", 4, 2),
    ],
)
def test_a_spectrum_is_that_of_the_simulated_waveform(kind, m, n):
    random = np.random.default_rng(1)
    power = sum(np.abs(np.fft.fft(waveform(kind, 2 * m // n, random))) ** 2 for _ in range(100))
    offsets = np.fft.fftshift(np.fft.fftfreq(power.size, 1 / (SAMPLES * m * 1.023)))
    below = np.cumsum(np.fft.fftshift(power)) / power.sum()
    edges = offsets + (offsets[1] - offsets[0]) / 2
    result = study(system(geo(0), power="0 dBW", signals=[signal(1191.795, f"{kind}({m},{n})")]))
    windows = result.frequencies_mhz - 1191.795
    share = np.interp(windows + 0.5, edges, below) - np.interp(windows - 0.5, edges, below)
    found = result.by_frequency[:, 1] - study(system(geo(0))).max_epfd
    strong = share > share.max() / 300
    assert strong.sum() > 2000
    assert_close(found[strong], 10 * np.log10(share[strong]), 0.4)
    assert abs(np.mean(found[strong] - 10 * np.log10(share[strong]))) < 0.05


def test_altboc_is_the_published_closed_form():
    chip, sub = 10.23, 15.345
    result = study(system(geo(0), power="0 dBW", signals=[signal(1191.795, "Alt-BOC(15,10)")]))
    frequencies, levels = result.by_frequency[::97].T
    f = (frequencies - 1191.795)[:, None] + (np.arange(1000) + 0.5) / 1000 - 0.5
    half, quarter = np.cos(np.pi * f / (2 * sub)), np.cos(np.pi * f / (4 * sub))
    density = chip / (2 * (np.pi * f) ** 2) * (np.cos(np.pi * f / chip) / half) ** 2
    density *= half**2 - half - 2 * half * quarter + 2
    assert_close(levels - study(system(geo(0))).max_epfd, 10 * np.log10(density.mean(1)), 0.002)


@pytest.mark.parametrize("spelling", ["cosBOC(5,2)", "cos-boc (5; 2)", "BOCc(5,2)", "BOC_cos(5,2)"])
def test_spellings_of_a_cosine_phase(spelling):
    found, cosine, sine = (
        study(system(geo(0), signals=[signal(1190, text)])).frequency_mhz
        for text in (spelling, "BOCcos(5,2)", "BOC(5,2)")
    )
    assert found == cosine != sine


@pytest.fixture
def submitted(tmp_path):
    (tmp_path / "r.csv").write_text("-90,-118\n0,-118\n90,-118\n")
    return lambda *signals: study({"name": "R", "results": tmp_path / "r.csv", "signals": signals})


@pytest.mark.parametrize(
    "signals",
    [
        [signal(), signal(modulation="BPSK(1)")],
        [signal(), signal(1180), signal(1207.14)],
        [signal(), {"table": {1170: -30, 1177: 0, 1184: -30}}],
    ],
)
def test_submitted_levels_hold_where_the_whole_spectrum_peaks(submitted, signals):
    assert_close(submitted(*signals).max_epfd, -118)


def test_results_in_wide_steps_are_noted(submitted):
    assert any("in steps of 90 deg" in note for note in submitted(signal()).notes)


@pytest.mark.parametrize(("n", "centre"), [(10, 1176.45), (2, 1207.14), (1, 1176.5), (1, 1190.7)])
def test_a_spectrum_by_whole_mhz_gets_its_peak_back(submitted, n, centre):
    def share(at):
        return np.mean(np.sinc((at - centre + np.linspace(-0.5, 0.5, 999)) / (1.023 * n)) ** 2)

    table = {f: round(10 * np.log10(share(f) / share(centre)), 2) for f in range(1165, 1215)}
    result = submitted({"table": table})
    assert max(table.values()) < 0
    assert_close(result.max_epfd, -118)
    assert_close(result.frequency_mhz, centre, 0.06)
    assert_close(dict(result.by_frequency.tolist())[1200], -118 + table[1200])
    assert any("between two rows" in note for note in result.notes)


@pytest.mark.parametrize(
    "factors", [(-9, -3.39, -5), (-1.1, -1, -1.1), (-11, -1.17, -11)], ids=range(3)
)
def test_a_spectrum_with_no_room_for_its_peak_is_refused(submitted, factors):
    with pytest.raises(RuleFileError, match="highest factor"):
        submitted({"table": dict(zip((1175, 1176, 1177), factors, strict=True))})
