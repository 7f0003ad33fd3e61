"""The built-in rules against values from a separate implementation, and faults of other tools."""

import csv
import math
import warnings

import numpy as np
import pytest

import maskengine


def inputs_of(text):
    return dict(word.split("=") for word in text.split())


@pytest.mark.parametrize(
    "name", ["values.csv", "more-values.csv", "limit-values.csv", "pattern-values.csv"]
)
def test_reference_values(name, test_data):
    warnings.simplefilter("ignore", maskengine.NotApplicableWarning)
    warnings.simplefilter("ignore", maskengine.CautionWarning)
    groups = {}
    with open(test_data / "reference" / name, encoding="utf-8") as stream:
        for row in csv.DictReader(stream):
            inputs = inputs_of(row["inputs"])
            case = (inputs, float(row["value"] or "nan"))
            groups.setdefault((row["rule"], tuple(inputs)), []).append(case)
    assert sum(map(len, groups.values())) > 200
    for (rule_id, names), cases in groups.items():
        rule = maskengine.rule(rule_id)
        expected = pytest.approx([value for _, value in cases], abs=1e-6, nan_ok=True)
        assert [rule(**inputs) for inputs, _ in cases] == expected, rule_id
        if names:
            columns = {each: as_array([inputs[each] for inputs, _ in cases]) for each in names}
            assert rule(**columns).tolist() == expected, rule_id


def as_array(texts):
    try:
        return np.array(texts, dtype=float)
    except ValueError:
        return np.array(texts)


KNOWN_FAULTS = {
    "0/0 on the axis": ("RA.1631-0/bessel diameter=3 wavelength=0.21 phi=0", 33.04),
    "negative amplitude": ("RA.1631-0/bessel diameter=100 wavelength=0.5 phi=0.4", 34.39),
    "positive amplitude": ("RA.1631-0/bessel diameter=100 wavelength=0.5 phi=0.6", 28.11),
    "third lobe": ("RA.1631-0/bessel diameter=100 wavelength=0.5 phi=0.8", 33.71),
    "a later row overwrites": ("RA.1631-0/average diameter=3 wavelength=0.21 phi=5", 20.29),
    "180 deg": ("F.1245-2/average d_over_lambda=50 phi=180", -11.49),
    "a sister's constant": ("F.1245-2/average d_over_lambda=200 g_max=53.72 phi=0.6", 34.55),
    "no plateau": ("F.1245-2/average d_over_lambda=50 g_max=41.68 phi=1.8", 24.12),
    "negative angle": ("F.1245-2/average d_over_lambda=50 phi=-10", 5.51),
    "rounding": ("F.1245-2/average diameter=0.9 wavelength=0.009 g_max=44 phi=0.72", 32.57),
    "c = 3e8": ("F.1245-2/average diameter=1 frequency=30 g_max=44 phi=0.72", 32.00),
    "a Note's plateau, before": ("S.580-6/objective d_over_lambda=100 phi=10", 4.00),
    "a Note's plateau": ("S.580-6/objective d_over_lambda=100 phi=22", -3.50),
    "a Note's plateau, after": ("S.580-6/objective d_over_lambda=100 phi=30", -4.93),
}


@pytest.mark.parametrize("kind", KNOWN_FAULTS)
def test_known_faults(kind):
    case, expected = KNOWN_FAULTS[kind]
    rule_id, _, text = case.partition(" ")
    rule, inputs = maskengine.rule(rule_id), inputs_of(text)
    in_arrays = rule(**{name: as_array([value]) for name, value in inputs.items()})
    assert [rule(**inputs), *in_arrays] == pytest.approx([expected] * 2, abs=0.005)


def test_the_bessel_pattern_is_never_nan():
    phi = np.linspace(0, 2, 20_001)
    assert not np.isnan(maskengine.rule("RA.1631-0/bessel")(phi=phi, d_over_lambda=200)).any()


@pytest.mark.parametrize("dtype", [np.int8, np.uint8, np.int64, np.float32])
def test_narrow_arrays_are_computed_as_float64(dtype):
    gain = maskengine.rule("F.1245-2/average")(d_over_lambda=200, phi=np.array([2], dtype=dtype))
    assert gain.dtype == np.float64
    assert gain[0] == pytest.approx(29 - 25 * math.log10(2), abs=1e-12)


def test_inputs_of_different_shapes():
    rule = maskengine.rule("RA.1631-0/average").bind(frequency=1.42)
    phi, diameter = np.array([0, 0.1, 1, 5, 90]), np.array([[3], [25], [100]])
    singles = [[rule(phi=angle, diameter=each) for angle in phi] for (each,) in diameter]
    np.testing.assert_allclose(rule(phi=phi, diameter=diameter), singles, atol=1e-12, strict=True)


def test_reference_bandwidths():
    levels = [maskengine.convert(19, "dBW/40kHz", unit) for unit in ("dBW/4kHz", "dBW/MHz")]
    assert levels == pytest.approx([9, 32.98], abs=0.005)


@pytest.mark.parametrize("bad", [{"elevation": 120}, {"stations": 0}, {"stations": [1, 0]}])
def test_an_input_out_of_range_gives_no_number(bad):
    with pytest.raises(maskengine.InputError, match=next(iter(bad))):
        maskengine.rule("S.524-9/30ghz")(phi=5, **bad)
