"""Long arrays, threads, `out=`, and the paths that only large or odd rules reach."""

import math
import multiprocessing
import subprocess
import sys
import threading
import tracemalloc

import numpy as np
import pytest
from support import library_of, make_rule, rule_file

import maskengine
from maskengine import EvaluationError, InputError
from maskengine.engine import plans, threads
from maskengine.engine.arrays import tiles as broadcast
from maskengine.engine.program import nodes as p
from maskengine.engine.program.lowering import top_scope
from maskengine.engine.program.optimise import simplify, with_interval_tables
from maskengine.engine.rule import definition_of
from maskengine.expression.functions import FUNCTIONS

RULE = make_rule("segments: {x < 1: 5, x >= 1: 2 * x}", "x: {min: 0}")
LONG = np.random.default_rng(7).uniform(0, 3, 1_000_003)


def expected(x):
    return np.where(x < 1, 5, 2 * x)


@pytest.fixture
def started(monkeypatch):
    """The threads that are started, on a machine with four processors."""
    found, start = [], threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda self: (found.append(self), start(self)))
    monkeypatch.setattr(threads.os, "sched_getaffinity", lambda _: {0, 1, 2, 3}, raising=False)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    return found


@pytest.mark.parametrize(
    ("size", "limit", "variable", "extra"),
    [
        (None, None, None, 3),
        (None, 1, None, 0),
        (None, np.int64(2), "1", 1),
        (None, None, "1", 0),
        (None, None, "2,1", 1),
        (None, None, "many", 3),
        (100_000, 4, None, 0),
    ],
)
def test_threads_are_limited_and_end_with_the_call(
    started, monkeypatch, size, limit, variable, extra
):
    if variable:
        monkeypatch.setenv("OMP_NUM_THREADS", variable)
    np.testing.assert_array_equal(RULE(x=LONG[:size], threads=limit), expected(LONG[:size]))
    assert len(started) == extra
    assert not any(thread.is_alive() for thread in started)


@pytest.mark.parametrize("limit", [0, -1, 1.5, "2"])
def test_a_senseless_number_of_threads(limit):
    with pytest.raises(InputError, match="threads must be a whole number from 1 up"):
        RULE(x=1, threads=limit)


def test_where_no_thread_can_start_the_caller_does_the_work(monkeypatch):
    def refuse(self):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    np.testing.assert_array_equal(RULE(x=LONG, threads=4), expected(LONG))


def test_the_first_bad_element_is_named_whatever_the_threads():
    x = LONG.copy()
    x[500_000::1000] = -2
    x[499_999] = -1
    for count in (1, 4, 4, 4):
        with pytest.raises(InputError, match="x = -1 is not allowed"):
            RULE(x=x, threads=count)


def test_an_interrupt_stops_the_other_threads():
    done, interrupted = [], threading.Event()

    def job(number):
        if threading.current_thread() is threading.main_thread():
            interrupted.set()
            raise KeyboardInterrupt
        interrupted.wait()
        done.append(number)

    with pytest.raises(KeyboardInterrupt):
        threads.run_jobs(job, 10**7, 2)
    assert len(done) < 10**6


def check_in_child():
    sys.exit(not np.array_equal(RULE(x=LONG, threads=2), expected(LONG)))


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
def test_threads_survive_fork():
    RULE(x=LONG, threads=2)
    child = multiprocessing.get_context("fork").Process(target=check_in_child, daemon=True)
    child.start()
    child.join(60)
    assert child.exitcode == 0


@pytest.mark.parametrize(
    "views",
    [
        lambda a: (a, a),
        lambda a: (a, a[::-1]),
        lambda a: (a[:-1], a[1:]),
        lambda a: (a[:-3].reshape(1000, 1000), a[:-3].reshape(1000, 1000).T),
    ],
)
def test_out_may_overlap_an_input(views):
    x, out = views(LONG.copy())
    wanted = expected(x)
    assert RULE(x=x, out=out) is out
    np.testing.assert_array_equal(out, wanted)


def test_inputs_are_never_written_to():
    x = LONG[:100].copy()
    x.flags.writeable = False
    for body in ("formula: x", "segments: {x < 1: x, x >= 1: -x + 1}"):
        assert not np.shares_memory(make_rule(body)(x=x), x)


def test_out_takes_a_single_value():
    assert RULE(x=2, out=np.empty(())) == 4


@pytest.mark.parametrize(
    ("out", "words"),
    [
        (np.empty(4), r"shape \(3,\), but it holds float64 in the shape \(4,\)"),
        (np.empty(3, int), "holds int64"),
        ([0, 0, 0], "is a list"),
        (np.ma.masked_all(3), "is a MaskedArray"),
        (np.broadcast_to(0.0, 3), "read-only"),
    ],
)
def test_an_unfit_out(out, words):
    with pytest.raises(InputError, match=words):
        RULE(x=[1, 2, 3], out=out)


def test_inputs_named_like_the_options_stay_inputs():
    rule = make_rule("formula: out + 10 * threads", "out: {}\nthreads: {default: 0}")
    given, buffer = np.array([1.0, 2.0]), np.empty(2)
    assert rule(out=given, threads=0.5).tolist() == [6, 7]
    assert rule(out=given, out_=buffer, threads_=1) is buffer
    assert buffer.tolist() == given.tolist() == [1, 2]
    with pytest.raises(InputError, match="already bound"):
        rule.bind(out=1)(out=buffer)


@pytest.mark.slow
@pytest.mark.parametrize("dtype", [float, np.float32, np.int16])
def test_memory_does_not_grow_with_the_input(dtype):
    rule = maskengine.rule("RA.1631-0/average")
    phi, sizes = np.linspace(-180, 360, 4_000_000).astype(dtype), np.linspace(20, 99, 2000)
    for inputs in ({"phi": phi, "diameter": 50}, {"phi": phi[::2000, None], "diameter": sizes}):
        tracemalloc.start()
        values = rule(**inputs, wavelength=0.21, threads=1)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak - values.nbytes < 12e6


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function_is_the_same_on_arrays(name):
    rule = make_rule(f"formula: {name}({', '.join(['x', '0.3'][: FUNCTIONS[name].least])})")
    for x in (-40, -1.5, -1, 0, 0.3, 1, 3 - 1e-13, 3 + 1e-13, 30, 800):
        try:
            single = rule(x=x)
        except EvaluationError:
            with pytest.raises(EvaluationError):
                rule(x=[x, x])
        else:
            assert rule(x=[x, x]) == pytest.approx([single] * 2, 1e-12, 1e-14)


@pytest.mark.parametrize("gap", [0.01, 1e-9])
def test_a_table_on_a_long_array(gap):
    xs, ys = [-5, 0.1, 0.1 + gap, 3, 20.7], [3, -1, 7, 7, -30]
    points = ", ".join(f"{x}: {y}" for x, y in zip(xs, ys, strict=True))
    rule = make_rule(f"table: {{over: x, interpolate: linear, points: {{{points}}}}}")
    near = [np.nextafter(xs, 99)[:-1], np.nextafter(xs, -99)[1:]]
    x = np.concatenate([np.random.default_rng(1).uniform(-6, 22, 20_000), xs, *near])
    np.testing.assert_allclose(rule(x=x), np.interp(x, xs, ys, np.nan, np.nan), 1e-13, 1e-13)


def test_more_rows_than_a_byte_can_count():
    rows = "".join(f"\n  {n} <= x < {n + 1}: {n if n % 7 else f'{n} + 0 * x'}" for n in range(300))
    x = np.random.default_rng(2).integers(-8, 1208, 5000) / 4
    wanted = np.where((x >= 0) & (x < 300), np.floor(x), np.nan)
    np.testing.assert_array_equal(make_rule("segments:" + rows)(x=x), wanted)


def test_more_conditions_than_a_byte_can_count():
    rows = "".join(f"\n  x < y + {n + 1}: {n}" for n in range(300))
    rule = make_rule("match: first\nsegments:" + rows, "x: {}\ny: {}")
    x = np.arange(300.0)
    assert rule(x=x + 0.5, y=np.zeros(300)).tolist() == x.tolist()


def test_choices_passed_to_a_rule_that_knows_fewer():
    base = rule_file(
        "segments: {m == 'a': 1, m == 'bb': 2}",
        "m: {type: choice, choices: [a, bb]}",
        document="B-1",
    )
    body = "where: {b: {rule: B-1/r}}\nsegments: {x < 1 or b > 5: 0, otherwise: b}"
    rule = library_of(base, rule_file(body, "x: {}\nm: {type: choice, choices: [a, bb, c]}"))[
        "T-1/r"
    ]
    assert rule(x=[2, 2, 0], m=["a", "bb", "c"]).tolist() == [1, 2, 0]
    assert rule(x=[0, 0], m=["c", "c"]).tolist() == [0, 0]
    with pytest.raises(InputError, match="must be one of a, bb"):
        rule(x=2, m=["a", "c"])


def test_values_that_read_values_through_rows_do_not_take_exponential_time():
    lines = ["where:", "  v0: x"]
    for n in range(1, 25):
        rows = f"{{segments: {{y < {n}: v{n - 1} + 1, otherwise: v{n - 1} + 1}}}}"
        other = rows.replace("y <", "x <").replace("+ 1}", "+ 2 - 1}")
        lines += [f"  a{n}: {other}", f"  b{n}: {other.replace('x <', 'y <')}"]
        lines += [f"  v{n}: (a{n} + b{n}) / 2"]
    rule = make_rule("\n".join([*lines, "formula: v24"]), "x: {}\ny: {}")
    x = np.arange(30.0)
    assert rule(x=x, y=x[::-1]).tolist() == (x + 24).tolist()


def test_single_values_that_change_are_never_taken_for_earlier_ones(monkeypatch):
    monkeypatch.setattr(plans, "_MOST_KEPT", 20)
    rule = make_rule("segments: {x < y: y, otherwise: -y}", "x: {}\ny: {}")
    for y in [*range(1, 50), *[1, 2] * 2 * plans.SPECIALISE_CALLS]:
        assert rule(x=np.array([0, y, 999]), y=y).tolist() == [y, -y, -y]


def test_rows_over_one_number_become_a_ladder_in_any_rule():
    rule = make_rule("segments: {x < a: 1, a <= x < 2 * a: x, x > 9: 3}", "x: {}\na: {}")
    program = top_scope(definition_of(rule), {"x", "a"}).result()
    kinds = {type(node) for node in p.walk(with_interval_tables(simplify(program, {"a": 2.0})))}
    assert p.IntervalTable in kinds and p.Select not in kinds


def test_a_grid_of_three_axes_in_tiles():
    rule = make_rule("formula: log10(x) + 2 * y * z", "x: {}\ny: {}\nz: {}")
    x, y, z = np.ogrid[1:4, 0:5, 0 : broadcast.BLOCK // 2 - 1]
    np.testing.assert_allclose(rule(x=x, y=y, z=z), np.log10(x) + 2 * y * z)


def test_minus_zero_is_zero_on_every_path():
    rule = make_rule("formula: atan2(x, -1)")
    assert [rule(x=-0.0), rule(x=-0.0), *rule(x=np.array([-0.0]))] == [math.pi] * 3


def test_single_values_never_load_numpy():
    program = (
        "import sys, maskengine\n"
        "gain = maskengine.rule('RA.1631-0/average').bind(diameter=9, frequency='1420 MHz')\n"
        "[gain(phi=maskengine.off_axis(n, 2, 3, 4), threads=1) + gain(phi=n) for n in (1, 2)]\n"
        "gain._repr_html_(), gain.fingerprint\n"
        "sys.exit('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
