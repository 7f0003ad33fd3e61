"""Runs commands on damaged files in this process, and says what counts as a fault."""

import io
import json
import math
import os
import random
import re
import signal
import traceback
import warnings
from contextlib import ExitStack, chdir, contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

from fuzz.damage import damaged
from fuzz.samples import KINDS, Sample, lay_out
from fuzz.shortcuts import coarsening, remembering
from typer.main import get_command

from maskengine import InputError, RuleFileError, epfd
from maskengine.cli import endings
from maskengine.cli.main import app

# Of processor time, so that a busy machine is no fault.
HANG_SECONDS = 20
_MOST_SAMPLES = 1e6
_SHARE_IN_FULL = 0.04
_WITH_A_VERDICT = ("check", "epfd", "audit", "diff")


class Hang(BaseException):
    """No handler in the package may catch it."""


@dataclass(frozen=True)
class Trial:
    """One damaged file, and the command to run on it."""

    sample: Sample
    data: bytes
    command: str
    coarse: bool = False

    @property
    def words(self):
        return self.command.replace("FILE", self.sample.name).split()


def make_trial(kind, seed, number, kinds=KINDS):
    """The same three values always give the same trial."""
    chance = random.Random(f"{kind} {seed} {number}")
    sample = chance.choice(kinds[kind])
    data, command = damaged(sample.name, sample.data, chance), chance.choice(sample.commands)
    return Trial(sample, data, command, coarse=chance.random() > _SHARE_IN_FULL)


def _small_studies_only(run_study):
    """A valid study may rightly take minutes, so a large one is read but not run."""

    def run(study, **options):
        shells = [p for system in study.systems for p in system.parts if hasattr(p, "orbits")]
        positions = sum(len(shell.orbits) * shell.steps(study.orbit_step_deg) for shell in shells)
        work = (1 + positions) * max(math.prod(study.grid.shape), 100)
        if work * (1000 if study.refine else 1) > _MOST_SAMPLES:
            raise InputError("this study is too large to fuzz")
        return run_study(study, **options)

    return run


@contextmanager
def _standing_in(stand_ins):
    usual = [(owner, name, vars(owner)[name]) for owner, name, _ in stand_ins]
    try:
        for stand_in in stand_ins:
            setattr(*stand_in)
        yield
    finally:
        for original in reversed(usual):
            setattr(*original)


@contextmanager
def bench(folder, remember=True):
    """Gives the function that runs a trial in this folder, and returns its status and any fault."""
    lay_out(folder)
    command, report, errors = get_command(app), endings._report, []
    coarse = list(coarsening())

    def hang(*_):
        raise Hang

    def run(trial):
        path, out, err = Path(trial.sample.name), io.StringIO(), io.StringIO()
        run.output = out, err
        path.write_bytes(trial.data)
        errors.clear()
        try:
            with redirect_stdout(out), redirect_stderr(err), warnings.catch_warnings():
                warnings.simplefilter("error")
                signal.setitimer(signal.ITIMER_PROF, HANG_SECONDS)
                with _standing_in(coarse if trial.coarse else ()):
                    endings.run_to_end(lambda: command(trial.words, prog_name="maskengine"))
        except SystemExit as ending:
            status = ending.code or 0
            if status - 128 in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
                raise
            return status, _fault(trial, status, out.getvalue(), err.getvalue(), errors)
        except Hang as error:
            return None, f"no answer in {HANG_SECONDS} s {_place(error)}"
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
            path.write_bytes(trial.sample.data)

    with ExitStack() as stack:
        stack.enter_context(_standing_in(list(remembering()) if remember else ()))
        stack.enter_context(patch.object(epfd, "run_study", _small_studies_only(epfd.run_study)))
        stack.enter_context(
            patch.object(endings, "_report", lambda error: errors.append(error) or report(error))
        )
        stack.enter_context(chdir(folder))
        stack.callback(signal.signal, signal.SIGPROF, signal.signal(signal.SIGPROF, hang))
        yield run


def _place(error):
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if f"{os.sep}maskengine{os.sep}" in frame.filename]
    return "at " + " < ".join(f"{Path(f.filename).name}:{f.lineno}" for f in own[:-4:-1])


def _fault(trial, status, out, err, errors):
    """What is wrong with how a command ended, or None."""
    if status == endings.UNFORESEEN:
        return f"{type(errors[0]).__name__} {_place(errors[0])}\n{str(errors[0])[:200]}"
    if status not in ((0, 1, 2, 3) if trial.words[0] in _WITH_A_VERDICT else (0, 2)):
        return f"status {status}"
    if re.search(r"Traceback \(most|\w+Warning: |[\x00-\x08\x0b-\x1f]", out + err):
        return "a traceback, a raw warning or a control character"
    if status == 2 and not (out + err).strip():
        return "refused without a word"
    if errors and trial.sample in KINDS["rules"] and isinstance(errors[0], RuleFileError):
        for fault in errors[0].errors:
            if not fault.hint or fault.line < 1:
                return f"a fault with no place or no hint\n{fault.message}"
    if trial.command.endswith("json") and status != 2:
        try:
            json.loads(out, parse_constant=int)
        except ValueError:
            return "no strict JSON"
    return None
