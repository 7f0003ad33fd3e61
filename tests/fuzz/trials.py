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
from functools import cache
from pathlib import Path
from unittest.mock import patch

from fuzz.damage import damaged
from fuzz.samples import KINDS, SCENARIOS, Sample, lay_out
from typer.main import get_command

from maskengine import InputError, RuleFileError, epfd
from maskengine.cli import common, endings
from maskengine.cli.main import app
from maskengine.engine import library
from maskengine.epfd.scenario import loading

# Of processor time, so that a busy machine is no fault.
HANG_SECONDS = 20
_MOST_SAMPLES = 1e6
_WITH_A_VERDICT = ("check", "epfd", "audit", "diff")


class Hang(BaseException):
    """No handler in the package may catch it."""


@dataclass(frozen=True)
class Trial:
    """One damaged file, and the command to run on it."""

    sample: Sample
    data: bytes
    command: str

    @property
    def words(self):
        return self.command.replace("FILE", self.sample.name).split()


def make_trial(kind, seed, number, kinds=KINDS):
    """The same three values always give the same trial."""
    chance = random.Random(f"{kind} {seed} {number}")
    sample = chance.choice(kinds[kind])
    return Trial(sample, damaged(sample.name, sample.data, chance), chance.choice(sample.commands))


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
def bench(folder):
    """Gives the function that runs a trial in this folder, and returns its status and any fault.

    What no damage changes is kept between trials: the parser, and the built-in rules.
    """
    lay_out(folder)
    command, load, report = get_command(app), common.load_with_faults, endings._report
    built_in, read_method, errors = load([]), loading.read_method, []
    method = cache(lambda name: read_method(built_in[0], name))
    installed = library.find_installed()

    read_yaml, documents = loading.read_yaml, {}

    def read_once(source):
        """The scenario round a damaged table or orbit file is valid, so no check changes it."""
        if source.file in SCENARIOS:
            return read_yaml(source)
        if source.file not in documents:
            documents[source.file] = read_yaml(source)
        return documents[source.file]

    def hang(*_):
        raise Hang

    def run(trial):
        path, out, err = Path(trial.sample.name), io.StringIO(), io.StringIO()
        path.write_bytes(trial.data)
        errors.clear()
        try:
            with redirect_stdout(out), redirect_stderr(err), warnings.catch_warnings():
                warnings.simplefilter("error")
                signal.setitimer(signal.ITIMER_PROF, HANG_SECONDS)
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
        for owner, name, stand_in in (
            (common, "load_with_faults", lambda paths: load(paths) if paths else built_in),
            (library, "find_installed", lambda: installed),
            (loading, "read_method", lambda _, name: method(name)),
            (loading, "read_yaml", read_once),
            (epfd, "run_study", _small_studies_only(epfd.run_study)),
            (endings, "_report", lambda error: errors.append(error) or report(error)),
        ):
            stack.enter_context(patch.object(owner, name, stand_in))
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
