"""Shares of peaks and of angles, against a separate, plain calculation from the printed figures."""

from math import log10

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import find_peaks
from support import library_of, rule_file

from maskengine import EvaluationError
from maskengine.compliance import check
from maskengine.compliance.lobes import find_lobes
from maskengine.patterns import Cut, pattern_from_arrays

ANGLES = np.arange(-1800, 1801) / 10
KU, NOTE_7 = {"frequency": 14.25}, {"frequency": 29.5, "peak_allowance": True}
# Twenty side lobes that just meet -10 dBW/40kHz at an input of 0 dBW/40kHz.
LOBES = [(angle, -10) for angle in range(60, 160, 5)]
PHI = "phi: {unit: deg, min: 0, max: 180, fold: true}"


def note_7(pattern, inputs=NOTE_7, **options):
    return check(pattern, "S.524-9", inputs, density="0 dBW/40kHz", **options).limits[0]


def test_a_tenth_of_the_peaks_may_exceed_when_claimed(dish):
    pattern = dish(*LOBES, (60, 5), (65, -2), (70, -10.5))
    limit = note_7(pattern)
    assert (limit.verdict, limit.strict_verdict, limit.excused_db) == ("pass", "fail", 15)
    assert (limit.worst_margin_db, limit.max_density, limit.strict_max_density) == (-15, 0, -15)
    assert [(s.ref, s.used, s.allowed, s.total) for s in limit.tolerances] == [("Note 7", 2, 2, 20)]
    assert note_7(pattern, strict=True).verdict == "fail"
    assert note_7(pattern, {"frequency": 29.5}).verdict == "fail"
    assert note_7(pattern, {**NOTE_7, "peak_allowance_from": 62}).verdict == "fail"
    assert note_7(dish(*LOBES, (60, 5), (65, -2), (70, -9.9))).verdict == "fail"
    assert note_7(dish(*LOBES[:-1], (60, 5), (65, -2))).verdict == "fail"


@pytest.mark.parametrize("spike", [(0.1, 2.5, 15), (175, 180, 0)], ids=["main lobe", "no lobe"])
def test_only_side_lobes_are_excused(dish, spike):
    assert note_7(dish(*LOBES, spike)).verdict == "fail"


def test_a_lobe_exceeds_if_its_flank_does(dish):
    # Before the step at 48 deg the limit is -20, so this lobe exceeds though its peak does not.
    limit = note_7(dish(*LOBES, (47.9, 48.2, -15), (48.3, -12)))
    assert (limit.peaks, limit.peaks_exceeding, limit.tolerances[0].used) == (21, 1, 1)


def test_prominence_decides_what_is_a_peak(dish):
    pattern = dish(*[(angle, -27) for angle, _ in LOBES], (-100, 0))
    assert (note_7(pattern).verdict, note_7(pattern, prominence=4).verdict) == ("pass", "fail")


def test_equal_tops_of_one_lobe_are_one_peak(dish):
    assert note_7(dish((60, 61, -12), (60.5, -12.01))).peaks == 1


@given(st.integers(0, 10**6), st.integers(1, 600), st.sampled_from([0.3, 1.0, 3.0]))
def test_peaks_are_those_of_scipy(seed, count, spread):
    random = np.random.default_rng(seed)
    levels = random.normal(0, spread, count) + random.normal(0, 0.3, count).cumsum()
    lobes = find_lobes(Cut("", "cross", np.arange(count) + 1.0, levels, "dBi"), 2)
    assert lobes.peaks.tolist() == find_peaks(levels, prominence=2)[0].tolist()
    bounds = [0, *lobes.peaks, count]
    lowest = [a + levels[a:b].argmin() for a, b in zip(bounds, bounds[1:], strict=False)]
    assert not lobes.peaks.size or lobes.edges.tolist() == lowest


@pytest.mark.slow
@pytest.mark.parametrize(
    ("spikes", "options", "verdict"),
    [
        # Beyond 19.1 deg the limit is 0 dBi. Along the arc, 34.6 deg in all may be 3 dB over.
        ([(30, 64.5, 3)], {}, "pass"),
        ([(30, 64.6, 3)], {}, "fail"),
        ([(30, 50, 1), (-50, -30, 1)], {}, "fail"),
        ([(30, 3.01)], {}, "fail"),
        ([(6, 10)], {}, "fail"),
        ([(30, 64.5, 3)], {"strict": True}, "fail"),
        ([(30, 64.5, 3)], {"angles": "7:90"}, "fail"),
        ([(30, 64.5, 3), (100, 120, 6)], {"spillover": "100:120"}, "pass"),
        ([(-120, -100, 6)], {"spillover": (100, 120)}, "pass"),
        ([(-120, -100, 6)], {"spillover": "+100:+120"}, "fail"),
        ([(-120, -100, 6)], {"spillover": ["-120:-100"]}, "pass"),
        ([(110, 6.01)], {"spillover": "100:120"}, "fail"),
        ([(6, 10)], {"spillover": "5:120"}, "fail"),
        ([(30, 60, 6)], {"skew": 90}, "pass"),
        ([(30, 60, 6)], {"skew": 45}, "fail"),
    ],
)
@pytest.mark.parametrize("document", ["47CFR25.209-2020", "47CFR25.218-2019"])
def test_shares_of_angles(dish, document, spikes, options, verdict):
    if "218" in document and options == {"skew": 90}:
        verdict = "fail"  # There the 10 % is of each side.
    assert check(dish(*spikes), document, KU, density="-14 dBW/4kHz", **options).verdict == verdict


@pytest.mark.parametrize("kept", [slice(None), slice(1, None), slice(-1)])
def test_a_full_turn_has_the_same_share_wherever_it_ends(dish, kept):
    pattern = dish((50, 84.4, 2), (-180, 2), (180, 2), angles=(np.arange(-1800, 1801) / 10)[kept])
    result = check(pattern, "47CFR25.218-2019/f1", density="-14 dBW/4kHz")
    (share,) = result.limits[0].tolerances
    assert (result.verdict, share.used, share.total) == ("pass", 34.6, 346)


def test_a_share_is_of_degrees_not_of_samples(dish):
    angles = np.union1d(np.arange(-2000, 2001) / 100, np.arange(-180, 181))
    dense, sparse = dish((7.5, 9, 9), angles=angles), dish((30, 70, 1), angles=angles)
    assert check(dense, "47CFR25.209-2020", KU).limits[0].tolerances[0].used == pytest.approx(1.51)
    assert check(sparse, "47CFR25.209-2020", KU).verdict == "fail"


@pytest.mark.parametrize(
    ("low", "high", "verdict"), [(0, 180, "fail"), (-10, 180, "fail"), (-60, 60, "inconclusive")]
)
def test_an_unmeasured_side_lends_no_share(dish, low, high, verdict):
    pattern = dish((30, 50, 1), angles=ANGLES[(low <= ANGLES) & (high >= ANGLES)])
    assert check(pattern, "47CFR25.209-2020", KU).verdict == verdict


def own_rule(*tolerances):
    body = f"segments: {{10 <= phi <= 110: 0}}\ntolerances: [{', '.join(tolerances)}]"
    return {"against": "T-1", "library": library_of(rule_file(body, PHI, unit="dBi", kind="limit"))}


def test_an_unstated_range_is_that_of_the_limit(dish):
    result = check(dish(), **own_rule("{ref: a, angle_share: 10, excess: 1}"))
    assert result.limits[0].tolerances[0].total == 200


def test_tolerances_never_add_up(dish):
    rule = own_rule(
        "{ref: a, angle_share: 10, excess: 1, to: 50}", "{ref: b, angle_share: 10, excess: 5}"
    )
    verdicts = [check(dish(spike), **rule).verdict for spike in [(40, 1), (40, 2), (60, 5)]]
    assert verdicts == ["pass", "fail", "pass"]


def test_peaks_may_be_capped_and_counted_on_each_side(dish):
    rule = own_rule("{ref: a, peak_share: 50, excess: 2, sides: each}")
    lobes = [(20, -5), (30, -5), (-20, -5), (-30, -5)]
    cases = [[(20, 2), (-20, 2)], [(20, 2), (30, 2)], [(20, 2.1)]]
    assert [check(dish(*lobes, *each), **rule).verdict for each in cases] == [
        "pass",
        "fail",
        "fail",
    ]


def test_a_share_that_is_no_percentage_is_a_fault_of_the_rule(dish):
    with pytest.raises(EvaluationError, match="from 0 to 100"):
        check(dish(), **own_rule("{ref: a, peak_share: 100 + 10}"))


def table(phi, *rows):
    """Rows are (last angle, a, b) for a - b log(phi)."""
    return next(a - b * log10(phi) for last, a, b in rows if phi <= last)


def ka_limit(phi):
    rows = (7, 19, 25), (9.2, -2, 0), (48, 22, 25), (180, -10, 0)
    return table(phi, *rows) if phi >= 2 else None


def passes_note_7(angles, levels, _spillover):
    peaks = find_peaks(levels, prominence=2)[0]
    bounds = [0, *peaks, len(levels)]
    minima = [a + levels[a:b].argmin() for a, b in zip(bounds, bounds[1:], strict=False)]
    limits = [ka_limit(abs(angle)) for angle in angles]
    over = {i for i, limit in enumerate(limits) if limit is not None and levels[i] > limit + 1e-9}
    lobes = [set(range(a, b + 1)) for a, b in zip(minima, minima[1:], strict=False)]
    main = next(lobe for lobe in lobes if len(angles) // 2 in lobe)
    side = [lobe for lobe, peak in zip(lobes, peaks, strict=True) if abs(angles[peak]) >= 2]
    strays = over - set().union(*side) or over & main
    return not strays and 10 * sum(bool(lobe & over) for lobe in side) <= len(side)


def passes_share(limit, start, excess, beyond=False, each_side=False, of_others=False, spills=True):
    """A calculation for even steps, in which a sample on an end of the range counts half."""

    def passes(angles, levels, spillover):
        step, used, total = angles[1] - angles[0], {-1: 0, 1: 0}, {-1: 0, 1: 0}
        for angle, level in zip(angles, levels, strict=True):
            phi, side = abs(angle), 1 if angle > 0 else -1
            over = -1 if limit(phi) is None else level - limit(phi) - 1e-9
            width = 0 if phi < start else step / 2 if phi in (start, 180) else step
            spilled = spills and spillover and spillover[0] <= phi <= spillover[1]
            total[side] += 0 if spilled and of_others else width
            shared = phi > start if beyond else phi >= start
            if over > (0 if not shared else 6 if spilled else excess):
                return False
            used[side] += width if over > 0 and not spilled else 0
        if each_side:
            return all(used[side] <= total[side] / 10 + 1e-6 for side in used)
        return sum(used.values()) <= sum(total.values()) / 10 + 1e-6

    return passes


def f1(phi):
    rows = (7, 15, 25), (9.2, -6, 0), (19.1, 18, 25), (180, -14, 0)
    return table(phi, *rows) if phi >= 1.5 else None


def f2(phi):
    return table(phi, (19.1, 18, 25), (180, -14, 0)) if phi >= 3 else None


def f3(phi):
    return 5 - 25 * log10(phi) if 1.5 <= phi <= 7 else None


def i1(phi):
    rows = (7, 32.5, 25), (9.2, 11.5, 0), (19.1, 35.5, 25), (180, 3.5, 0)
    return table(phi, *rows) if phi >= 2 else None


GRID = np.arange(-720, 721) / 4
US = "47CFR25.218-2019"
CASES = {
    "30ghz": ("S.524-9", NOTE_7, "dBW/40kHz", 0, passes_note_7),
    "f1": (US, KU, "dBW/4kHz", 0, passes_share(f1, 7, 3, beyond=True)),
    "f2": (US, KU, "dBW/4kHz", 90, passes_share(f2, 3, 6, each_side=True, of_others=True)),
    "f3": (US, KU, "dBW/4kHz", 90, passes_share(f3, 180, 0)),
    "i1": (US, {"frequency": 29.5}, "dBW/MHz", 0, passes_share(i1, 7, 3, True, True, spills=False)),
}


def random_gains(seed, angles):
    random = np.random.default_rng(seed)
    phi = np.maximum(np.abs(angles), 1)
    envelope = np.maximum(random.uniform(10, 29) - 25 * np.log10(phi), random.uniform(-12, 0))
    swell = np.interp(angles, np.linspace(-180, 180, 40), random.normal(0, 1.5, 40))
    lobes = envelope + swell + random.uniform(1, 4) * np.cos(angles * random.uniform(1, 3))
    return np.maximum(43 - 20 * angles**2, lobes) + random.normal(0, 0.1, len(angles))


SEEDS, SPILLOVERS = st.integers(0, 10**6), st.sampled_from([(), (95, 130)])


@pytest.mark.slow
@pytest.mark.parametrize("rule", CASES)
@settings(max_examples=15)
@given(seed=SEEDS, spillover=SPILLOVERS, strict=st.booleans(), lower=st.floats(0, 30))
def test_the_highest_density_passes_with_all_below_it_and_no_more(
    rule, seed, spillover, strict, lower
):
    against, inputs, unit, skew, passes = CASES[rule]
    gains = random_gains(seed, GRID)
    pattern = pattern_from_arrays(GRID, {"cross" if rule == "f3" else "co": gains}, unit="dBi")

    def at(density):
        options = {"skew": skew, "spillover": spillover, "strict": strict}
        (limit,) = check(pattern, against, inputs, density=f"{density!r} {unit}", **options).limits
        assert limit.rule == f"{against}/{rule}"
        assert strict or passes(GRID, gains + density, spillover) == (limit.verdict == "pass")
        return limit

    highest = at(0.0).max_density
    verdicts = [at(highest + change).verdict for change in (-lower, 0, 0.01)]
    assert verdicts == ["pass", "pass", "fail"]
    assert at(highest - lower).max_density == pytest.approx(highest)


def a2(phi):
    return None if f1(phi) is None else f1(phi) + 14


def a5(phi):
    return table(phi, (19.1, 32, 25), (180, 0, 0)) if phi > 3 else None


@pytest.mark.slow
@pytest.mark.parametrize(
    ("skew", "passes"), [(0, passes_share(a2, 7, 3)), (90, passes_share(a5, 3, 6))]
)
@settings(max_examples=15)
@given(seed=SEEDS, spillover=SPILLOVERS)
def test_the_headroom_of_a_gain_mask(skew, passes, seed, spillover):
    gains = random_gains(seed, GRID)
    pattern = pattern_from_arrays(GRID, gains, unit="dBi")
    (limit,) = check(pattern, "47CFR25.209-2020", KU, skew=skew, spillover=spillover).limits
    assert passes(GRID, gains + limit.headroom_db, spillover)
    assert not passes(GRID, gains + limit.headroom_db + 0.01, spillover)
