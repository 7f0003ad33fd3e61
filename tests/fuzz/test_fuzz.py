"""Damaged files of every kind get an answer or a clear refusal. `python tests/fuzz` runs more."""

import signal
import warnings
from collections import Counter
from dataclasses import replace

import pytest
from fuzz import trials
from fuzz.samples import KINDS
from fuzz.trials import Trial, bench, make_trial

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer to end a hang"),
]


@pytest.fixture
def run(tmp_path):
    with bench(tmp_path) as run:
        yield run


@pytest.mark.parametrize("kind", KINDS)
def test_the_samples_are_valid(run, kind):
    for sample in KINDS[kind]:
        commands = dict.fromkeys(sample.commands if kind == "rules" else sample.commands[:1])
        for command in commands:
            status, fault = run(Trial(sample, sample.data, command))
            assert (status in (0, 1, 3), fault) == (True, None), (sample.name, command)


@pytest.mark.parametrize("kind", KINDS)
def test_damage_gives_no_fault(run, kind):
    statuses = Counter()
    for number in range(100):
        trial = make_trial(kind, 0, number)
        status, fault = run(trial)
        assert fault is None, (trial.words, trial.data)
        statuses[status] += 1
    assert 10 < statuses[2] < 97


@pytest.mark.parametrize("kind", KINDS)
def test_the_shortcuts_change_no_ending(tmp_path, kind):
    chosen = [make_trial(kind, 2, number) for number in range(15)]

    def endings(remember, coarse):
        with bench(tmp_path, remember) as run:
            for trial in chosen:
                status, _ = run(replace(trial, coarse=coarse))
                yield status, [stream.getvalue() for stream in run.output]

    plain = list(endings(False, False))
    assert list(endings(True, False)) == plain
    for (status, text), usual in zip(endings(True, True), plain, strict=True):
        assert status == usual[0]
        assert status != 2 or text == usual[1]


def spin(_):
    while True:
        pass


@pytest.mark.parametrize(
    ("slip", "expected"),
    [
        (lambda _: 1 / 0, "ZeroDivisionError at "),
        (lambda _: warnings.warn("raw", stacklevel=1), "UserWarning at "),
        (spin, "no answer in"),
    ],
)
def test_a_planted_fault_is_found(run, monkeypatch, slip, expected):
    monkeypatch.setattr("maskengine.cli.common.rule_paths", slip)
    monkeypatch.setattr(trials, "HANG_SECONDS", 0.5)
    sample = KINDS["rules"][0]
    assert run(Trial(sample, sample.data, "show STARTER/mask --rules FILE"))[1].startswith(expected)
