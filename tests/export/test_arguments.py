"""Which inputs become arguments."""

import pytest
from support import make_rule

import maskengine
from maskengine import InputError
from maskengine.export import export


@pytest.fixture
def signature(tmp_path):
    def run(rule, arguments=None, **fixed):
        rule = maskengine.rule(rule) if isinstance(rule, str) else rule
        done = export(rule.bind(**fixed), "c", tmp_path / "f.c", arguments=arguments)
        return " ".join(f"[{name}]" if name in done.optional else name for name in done.arguments)

    return run


@pytest.mark.parametrize(
    ("rule", "fixed", "expected"),
    [
        ("RA.1631-0/average", {}, "phi diameter frequency"),
        ("RA.1631-0/average", {"diameter": 100, "frequency": 1.42}, "phi"),
        ("RA.1631-0/average", {"diameter": 100}, "phi frequency"),
        ("RA.1631-0/average", {"wavelength": 0.21}, "phi diameter"),
        ("RA.1631-0/average", {"d_over_lambda": 500}, "phi"),
        ("RA.1631-0/typical-gain", {}, "frequency"),
        ("F.1245-2/average", {}, "phi diameter frequency [circular]"),
        ("F.1245-2/average", {"g_max": 45}, "phi [circular]"),
        ("F.1245-2/average", {"g_max": 45, "diameter": 1}, "phi frequency [circular]"),
        ("S.524-9/6ghz", {}, "phi [frequency] [arc_distance] [stations] [emission]"),
        ("S.580-6/objective", {"arc_distance": 0}, "phi diameter frequency"),
        ("S.1528-0/meo", {"diameter": 1, "l_f": 0}, "phi g_max frequency"),
        ("RA.1631-0/typical-gain", {"frequency": 1.42}, ""),
    ],
)
def test_arguments_of_built_in_rules(signature, rule, fixed, expected):
    assert signature(rule, **fixed) == expected


def test_an_input_that_the_fixed_ones_rule_out_is_no_argument(signature):
    assert "diameter" in signature("S.524-9/30ghz")
    assert "diameter" not in signature("S.524-9/30ghz", small_antenna=False)


def test_required_arguments_come_first(signature):
    assert signature(make_rule("formula: a + b", "a: {default: 1}\nb: {}")) == "b [a]"


def test_a_fallback_default_does_not_hide_the_inputs_before_it(signature):
    rule = make_rule("formula: r", "r: {default: [2 * d, 100]}\nd: {unit: m}")
    assert signature(rule) == "d"


def test_of_two_ways_the_earlier_is_taken(signature):
    assert signature(make_rule("formula: b", "a: {}\nb: {default: 2 * a}")) == "a"


def test_listed_arguments_keep_their_order(signature):
    assert signature("S.524-9/30ghz", ["stations", "phi"]) == "[stations] phi"


@pytest.mark.parametrize(
    ("arguments", "fixed", "message"),
    [
        (["phi"], {}, "needs the input 'd_over_lambda'"),
        (["phi", "diamter"], {}, "did you mean 'diameter'"),
        (["phi", "phi"], {}, "twice"),
        (["phi", "d_over_lambda", "diameter"], {}, "no notice of diameter"),
        (["phi", "diameter"], {"diameter": 3}, "both fixed and an argument"),
        (None, {"frequency": 0.1}, "applies only when frequency > 0.150"),
        (None, {"d_over_lambda": 0.001}, "too small to have a main lobe"),
        (None, {"diameter": [1, 2]}, "one value"),
        (None, {"diameter": float("nan")}, "one value"),
    ],
)
def test_refusals(signature, tmp_path, arguments, fixed, message):
    with pytest.raises(InputError, match=message):
        signature("RA.1631-0/average", arguments, **fixed)
    assert list(tmp_path.iterdir()) == []
