"""Single values, bound rules and arrays give what a separate calculation gives, on random rules."""

import csv
import itertools
import math
import warnings
from collections import Counter
from random import Random

import numpy as np
import pytest
from engine.random_rules import INPUTS, random_rule, random_value
from support import library_of, make_rule, seeds

import maskengine
from maskengine import EvaluationError, InputError, NotApplicableWarning
from maskengine.engine import plans
from maskengine.engine.arrays import tiles as broadcast

SEEDS = range(120)
ERRORS = {"missing": InputError, "invalid": InputError, "fault": EvaluationError}


def observe(call, **inputs):
    """The values and the warnings, or the error."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        # A random formula may well mix degrees with radians.
        warnings.simplefilter("ignore", maskengine.CautionWarning)
        try:
            values = call(**inputs)
        except (InputError, EvaluationError) as error:
            return error, set()
    assert {each.category for each in caught} <= {NotApplicableWarning}
    return values, {str(each.message) for each in caught}


def hold(found, outcomes, context):
    """Hold what a call gave to the outcomes of the separate calculation."""
    values, warned = found
    if errors := tuple(ERRORS[each] for each in outcomes if each in ERRORS):
        assert isinstance(values, errors), context
        return
    assert not isinstance(values, Exception), (values, context)
    expected = [math.nan if isinstance(each, str) else each for each in outcomes]
    assert np.ravel(values).tolist() == pytest.approx(expected, 1e-9, 1e-9, nan_ok=True), context
    assert bool(warned) == ("outside" in outcomes), context


def case(seed):
    random = Random(seed)
    text, outcome = random_rule(random)
    names = [
        "x",
        *(name for name in list(INPUTS)[1:] if random.random() < 0.5 + 0.3 * (name == "y")),
    ]
    return random, library_of(text)["T-1/r"], outcome, names


def draw(random, names):
    return {name: random_value(random, name) for name in names}


def as_array(name, values):
    return np.array(values, dtype=None if name in ("mode", "flag") else float)


@pytest.mark.parametrize("seed", seeds(len(SEEDS), quick=12))
def test_every_path_agrees(seed, monkeypatch):
    random, rule, outcome, names = case(seed)
    check_single_values(random, rule, outcome, names)
    for specialised, small_blocks in itertools.product([False, True], repeat=2):
        with monkeypatch.context() as patch:
            patch.setattr(plans, "SPECIALISE_SIZE", 0 if specialised else math.inf)
            if small_blocks:
                patch.setattr(broadcast, "BLOCK", 16)
                patch.setattr(broadcast, "RANGES_SIZE", 0)
                patch.setattr(broadcast, "SIZE_PER_THREAD", 16)
            check_arrays(random, rule, outcome, names)
            check_grid(random, rule, outcome, names)


def check_single_values(random, rule, outcome, names):
    for _ in range(3):
        fixed = draw(random, [name for name in names[1:] if random.random() < 0.7])
        bound, _ = observe(rule.bind, **fixed)
        for _ in range(15):
            free = draw(random, [name for name in names if name not in fixed])
            inputs = {**fixed, **free}
            found = observe(rule, **inputs)
            hold(found, [outcome(inputs)], inputs)
            assert type(found[0]) is float or isinstance(found[0], Exception)
            if not isinstance(bound, Exception):
                assert repr(observe(bound, **free)) == repr(found), inputs
        explained, _ = observe(rule.explain, **inputs)
        assert repr(getattr(explained, "value", explained)) == repr(found[0]), inputs


def check_arrays(random, rule, outcome, names):
    varying = (
        random.sample(names, random.choice([1, len(names)])) if random.random() < 0.6 else ["x"]
    )
    fixed = draw(random, [name for name in names if name not in varying])
    dtype = random.choice([float, float, float, np.float32, np.int16])
    arrays = {
        name: as_array(name, [random_value(random, name) for _ in range(60)]) for name in varying
    }
    if "x" in arrays:
        arrays["x"] = (np.nan_to_num(arrays["x"]) if dtype is np.int16 else arrays["x"]).astype(
            dtype
        )
        if random.random() < 0.3:
            arrays["x"].sort()
    points = [{**fixed, **{k: a[i].item() for k, a in arrays.items()}} for i in range(60)]
    outcomes = [outcome(point) for point in points]
    hold(observe(rule, **fixed, **arrays), outcomes, points)

    # One error hides every value, so the sound elements go again alone, then with one that is not.
    sound = [i for i, each in enumerate(outcomes) if each not in ERRORS]
    if sound:
        inputs = {name: array[sound] for name, array in arrays.items()}
        found = observe(rule, **fixed, **inputs)
        hold(found, [outcomes[i] for i in sound], points)
        assert found[1] == set().union(*(observe(rule, **points[i])[1] for i in sound))
        again = observe(rule.bind(**fixed), **inputs, out=np.empty(2 * len(sound))[::2], threads=1)
        hold(again, [outcomes[i] for i in sound], points)
        result = rule.evaluate(**{**fixed, **inputs})
        for place, i in list(enumerate(sound))[:10]:
            alone = rule.evaluate(**points[i])
            assert result.reasons[place] == alone.reasons[0]
    for bad in [i for i in range(60) if i not in sound][:2]:
        chosen = [*sound[:20], bad, *sound[20:]]
        error, _ = observe(rule, **fixed, **{name: array[chosen] for name, array in arrays.items()})
        single, _ = observe(rule, **points[bad])
        assert type(error) is type(single), points[bad]
        # Of two inputs that are both out of range, either may be named.
        if list(points[bad].values()).count(400) < 2:
            assert str(error).split("; here")[0] == str(single).split("; here")[0]


def check_grid(random, rule, outcome, names):
    shapes = [(), (), (5,), (5,), (4, 1), (4, 1), (4, 5), (2, 1, 1), (1,)]
    inputs = {}
    for name in names:
        shape = random.choice(shapes[2:] if name == "x" else shapes)
        values = [random_value(random, name) for _ in range(math.prod(shape))]
        inputs[name] = (
            np.asfortranarray(as_array(name, values).reshape(shape)) if shape else values[0]
        )
    grids = np.broadcast_arrays(*inputs.values())
    columns = [grid.ravel().tolist() for grid in grids]
    outcomes = [outcome(dict(zip(names, row, strict=True))) for row in zip(*columns, strict=True)]
    found = observe(rule, **inputs)
    hold(found, outcomes, inputs)
    assert isinstance(found[0], Exception) or found[0].shape == grids[0].shape


@pytest.mark.parametrize("unit", ["{}", "{fold: true, unit: deg}"])
@pytest.mark.parametrize("bound", ["a", "z", "2 * a", "w"])
@pytest.mark.parametrize(
    "rows", [("x < B", "B <= x"), ("B >= x", "x > B"), ("x <= B", "B < x < 99")]
)
def test_no_float_falls_between_rows_that_share_a_named_bound(unit, bound, rows):
    low, high = (row.replace("B", bound) for row in rows)
    body = f"where: {{w: a + 0}}\nsegments: {{{low}: 1, {high}: 2}}"
    rule = make_rule(body, f"x: {unit}\na: {{}}\nz: {{default: a}}")
    random = Random(0)
    for a in (random.uniform(0.1, 40) for _ in range(8)):
        edges = np.array([1 - 1e-12, 1 + 1e-12]) * a * (2 if "2" in bound else 1)
        x = (edges.view(np.int64)[:, None] + np.arange(-5, 6)).view(float).ravel()
        values = [rule(x=each, a=a) for each in x]
        assert values == sorted(values) and set(values) == {1, 2}
        assert [rule.bind(a=a)(x=each) for each in x[::2]] == values[::2]
        assert rule(x=x, a=np.full(len(x), a)).tolist() == values
        assert rule(x=np.resize(x, plans.SPECIALISE_SIZE), a=a)[: len(x)].tolist() == values


@pytest.mark.parametrize("order", ["", "match: first"])
@pytest.mark.parametrize("seed", range(6))
def test_rows_between_moving_bounds_are_those_of_single_values(seed, order, monkeypatch):
    """Long arrays skip what their ranges settle, and short ones sort the bounds in each call."""
    monkeypatch.setattr(broadcast, "RANGES_SIZE", 0)
    random = Random(seed)
    signs = [random.choice([("<", "<="), ("<=", "<"), ("<", "<"), ("<=", "<=")]) for _ in range(3)]
    (a, b), (c, d), (e, f) = signs
    rows = f"x {a} u: u, u {b} x {c} v: x * y, v {d} x {e} 9: 3, 9 {f} x < 20: log10(x)"
    where = "where: {u: sqrt(y - 1), v: 2 + 8 / y}\nrequires: [{when: 3 * y > y + 1, ref: a}]"
    rule = make_rule(f"{where}\nsegments: {{{rows}}}\n{order}", "x: {}\ny: {}")
    for low, high in ((2, 3), (1.5, 40), (0.3, 3)):
        ys = [random.uniform(low, high) for _ in range(6)]
        points = [
            {"x": x * nudge, "y": y}
            for y in ys
            for x in (math.sqrt(abs(y - 1)), 2 + 8 / y, 9, 20, random.uniform(0, 25))
            for nudge in (1, 1 - 3e-12, 1 + 3e-12)
        ]
        alone = [observe(rule, **point)[0] for point in points]
        sound = [at for at, value in enumerate(alone) if isinstance(value, float)]
        for y in [None, *ys]:
            own = [at for at in sound if y in (None, points[at]["y"])]
            inputs = {name: np.array([points[at][name] for at in own]) for name in "xy"}
            found = rule(x=inputs["x"], y=y or inputs["y"])
            assert found == pytest.approx([alone[at] for at in own], nan_ok=True)
        for bad in [at for at in range(len(points)) if at not in sound][:4]:
            inputs = {name: np.array([points[at][name] for at in (*sound, bad)]) for name in "xy"}
            for y in (inputs["y"], points[bad]["y"]):
                x = inputs["x"] if np.ndim(y) else inputs["x"][-1:]
                assert type(observe(rule, x=x, y=y)[0]) is type(alone[bad])


def test_the_random_rules_reach_every_outcome():
    seen = Counter()
    for seed in SEEDS:
        random = Random(seed)
        _, outcome = random_rule(random)
        for names in (["x"], INPUTS, INPUTS, INPUTS) * 5:
            result = outcome(draw(random, names))
            seen[result if isinstance(result, str) else "value"] += 1
    assert set(seen) == {"value", "unspecified", "outside", *ERRORS}
    assert min(seen.values()) >= 20
    assert seen["value"] > seen.total() / 3


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::maskengine.NotApplicableWarning")
def test_reference_values_on_every_path(test_data):
    with open(test_data / "reference" / "values.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) > 100
    groups = {}
    for row in filter(lambda row: row["inputs"], rows):
        (name, first), *rest = (pair.split("=") for pair in row["inputs"].split())
        group = groups.setdefault((row["rule"], name, tuple(map(tuple, rest))), [])
        group.append((first, float(row["value"] or "nan")))
    for (rule_id, name, rest), group in groups.items():
        rule, fixed = maskengine.rule(rule_id), dict(rest)
        given, expected = np.array([float(x) for x, _ in group]), [value for _, value in group]
        bound = rule.bind(**fixed)
        long = np.resize(given, plans.SPECIALISE_SIZE)
        for found in (
            [rule(**fixed, **{name: x}) for x in given],
            [bound(**{name: x}) for x in given],
            rule(**fixed, **{name: given}),
            bound(**{name: long})[: len(given)],
        ):
            np.testing.assert_allclose(found, expected, rtol=0, atol=1e-6, err_msg=rule_id)
