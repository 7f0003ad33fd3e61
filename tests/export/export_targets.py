"""Running exports in their targets, many to a process, and holding them to the engine."""

import csv
import json
import math
import runpy
import shutil
import subprocess
from dataclasses import dataclass
from functools import cached_property

import pytest

from maskengine import EvaluationError, InputError
from maskengine.export.plan import Plan
from maskengine.export.targets import c, javascript, matlab, python
from maskengine.export.targets.xlsx.calculation import CellError
from maskengine.export.targets.xlsx.workbook import Book

OK, NOT_SPECIFIED, INVALID, MISSING, FAULT, BEYOND = range(6)
WORDS = ("ok", "not specified", "invalid input", "missing input", "faulty rule", "beyond a spr")
STRICT = ["-pedantic", "-Wall", "-Wextra", "-Wshadow", "-Werror"]
COMPILERS = {"gcc": ["gcc", "-std=c99"], "g++": ["g++", "-std=c++11", "-x", "c++"]}

# Functions that Excel 2007 has, and that therefore need no prefix in a file.
EXCEL_2007 = set(
    """ABS ACOS ACOSH AND ASIN ASINH ATAN ATAN2 ATANH COS COSH DEGREES EXP IF IFERROR INT ISERR
    ISERROR ISLOGICAL ISNUMBER ISTEXT LEFT LN LOG10 LOOKUP MAX MEDIAN MIN NA NOT OR PI RADIANS ROUND
    SERIESSUM SIGN SIN SINH SQRT SUMPRODUCT TAN TANH TRIM""".split()  # noqa: SIM905
)


@dataclass
class Job:
    """Each case gives inputs by name; one that it leaves out is not given."""

    plan: Plan
    cases: list
    label: str = ""

    @cached_property
    def expected(self):
        return [engine(self.plan.rule, case) for case in self.cases]

    def numbers(self, case):
        codes, absent = self.plan.codes, -1.7976931348623157e308
        values = (case.get(each.name, absent) for each in self.plan.parameters)
        return [float(codes.get(x, math.inf) if isinstance(x, str) else x) for x in values]


def need(program):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")


def run(command, folder, text=None):
    done = subprocess.run(command, cwd=folder, input=text, capture_output=True, text=True)
    assert done.returncode == 0, (done.stdout + done.stderr)[-3000:]
    return done.stdout


def engine(rule, case):
    try:
        value = float(rule.evaluate(**case).values[0])
    except InputError as error:
        return math.nan, MISSING if "needs the input" in str(error) else INVALID
    except EvaluationError:
        return math.nan, FAULT
    return value, OK if value == value else NOT_SPECIFIED


def _split(output, jobs):
    rows = iter(line.split() for line in output.splitlines())
    return [[(float(x), int(n)) for x, n in (next(rows) for _ in job.cases)] for job in jobs]


def run_c(jobs, folder, compiler="gcc"):
    need(compiler)
    declarations, calls = [], []
    for at, job in enumerate(jobs):
        (folder / f"f{at}.c").write_text(c.source(job.plan, f"f{at}"), encoding="utf-8")
        count = len(job.plan.parameters)
        types, values = ["double"] * count, [f"a[{n}]" for n in range(count)]
        declarations += [f"double f{at}({', '.join(types) or 'void'});"]
        declarations += [f"int f{at}_checked({', '.join([*types, 'double *'])});"]
        calls += [
            f"case {at}: status = f{at}_checked({', '.join([*values, '&x'])}); "
            f"y = f{at}({', '.join(values)}); break;"
        ]
    (folder / "main.c").write_text(
        "#include <stdio.h>\n" + "\n".join(declarations) + "\nint main(void) {\n"
        "double a[200], x = 0, y = 0; int job, count, status = 0, n;\n"
        'while (scanf("%d %d", &job, &count) == 2) {\n'
        'for (n = 0; n < count; n++) if (scanf("%lf", a + n) != 1) return 1;\n'
        "switch (job) {\n" + "\n".join(calls) + "\n}\n"
        "if (x != y && (x == x || y == y)) return 2;\n"
        'printf("%.17g %d\\n", x, status); } return 0; }\n'
    )
    files = [f"f{at}.c" for at in range(len(jobs))]
    if compiler == "g++":
        # One unit for all, since C++'s math.h takes long to read.
        parts = [f'namespace n{at} {{\n#include "{file}"\n}}\n' for at, file in enumerate(files)]
        (folder / "all.c").write_text("#include <float.h>\n#include <math.h>\n" + "".join(parts))
        files = ["all.c"]
    run([*COMPILERS[compiler], *STRICT, "-c", *files], folder)
    run(["gcc", "main.c", *(file[:-1] + "o" for file in files), "-lm"], folder)
    lines = [
        " ".join(map(repr, [at, len(job.plan.parameters), *job.numbers(case)]))
        for at, job in enumerate(jobs)
        for case in job.cases
    ]
    return _split(run(["./a.out"], folder, "\n".join(lines)), jobs)


def _status(message):
    (status,) = [code for code, word in enumerate(WORDS) if message.startswith(word)]
    return status


def called(function, *values):
    """The value and the status of a call of a Python export."""
    try:
        value = function(*values)
    except (ValueError, ArithmeticError) as error:
        assert isinstance(error, ValueError) == (_status(str(error)) != FAULT)
        return math.nan, _status(str(error))
    assert isinstance(value, float)
    return value, OK if value == value else NOT_SPECIFIED


def python_module(plan, folder, name="f0"):
    (folder / f"{name}.py").write_text(python.source(plan, name), encoding="utf-8")
    return runpy.run_path(str(folder / f"{name}.py"))


def run_python(jobs, folder):
    results = []
    for at, job in enumerate(jobs):
        module = python_module(job.plan, folder, f"f{at}")
        names, absent = [x.name for x in job.plan.parameters], module.get("NOT_GIVEN")
        rows = ([case.get(name, absent) for name in names] for case in job.cases)
        results.append([called(module[f"f{at}"], *row) for row in rows])
    return results


def node(script, folder):
    need("node")
    (folder / "main.mjs").write_text(script, encoding="utf-8")
    return run(["node", "main.mjs"], folder)


def run_node(jobs, folder):
    script = [
        f"const words = {json.dumps(WORDS)}, lines = [];",
        "function show(f, inputs) { try { const x = f(inputs); lines.push(`${x} ${+(x !== x)}`); }",
        "catch (e) { lines.push(`NaN ${words.findIndex(w => e.message.startsWith(w))}`); } }",
    ]
    for at, job in enumerate(jobs):
        (folder / f"f{at}.mjs").write_text(javascript.source(job.plan, f"f{at}"), encoding="utf-8")
        names = {parameter.name for parameter in job.plan.parameters}
        cases = [{name: x for name, x in case.items() if name in names} for case in job.cases]
        script += [f'import {{ f{at} }} from "./f{at}.mjs";']
        pairs = json.dumps([list(case.items()) for case in cases])
        script += [f"for (const pairs of {pairs}) show(f{at}, Object.fromEntries(pairs));"]
    return _split(node("\n".join([*script, 'console.log(lines.join("\\n"));']), folder), jobs)


def octave(script, folder):
    """Octave's own syntax is an error, in every file that is first read after the start."""
    need("octave")
    (folder / "script.m").write_text(
        # These are written in Octave's dialect, so they are read before it is refused.
        "interp1([0 1], [0 1], [0.5; 1]); ismember({'a'}, {'a'}); strtrim({'a'}); isequal(1, 1);\n"
        "warning('error', 'Octave:language-extension');\n" + script + "\nwarning('off', 'all');\n"
    )
    return run(["octave", "--no-gui", "--no-init-file", "--no-history", "-q", "script.m"], folder)


def run_octave(jobs, folder):
    script = []
    for at, job in enumerate(jobs):
        (folder / f"f{at}.m").write_text(matlab.source(job.plan, f"f{at}"), encoding="utf-8")
        rows = (" ".join(map(repr, [*job.numbers(case), 0])) for case in job.cases)
        (folder / f"f{at}.txt").write_text("\n".join(rows))
        columns = ", ".join(f"a(:, {n + 1})" for n in range(len(job.plan.parameters)))
        script += [
            f"a = load('f{at}.txt'); [x, status] = f{at}({columns});",
            "if ~isreal(x), error('complex'); end",
            "fprintf('%.17g %d\\n', [x, status]');",
        ]
    return _split(octave("\n".join(script), folder), jobs)


def convert(files, folder, to="xlsx"):
    """LibreOffice works the workbooks out as it reads them, if they hold no results."""
    need("soffice")
    # The tests of one run share a profile of their own, which takes seconds to create.
    profile = f"-env:UserInstallation={(folder.parent / 'profile').as_uri()}"
    run(["soffice", profile, "--headless", "--convert-to", to, "--outdir", "out", *files], folder)
    return folder / "out"


def outcome(result, status):
    code = _status(status)
    if code != OK:
        assert result == ("#N/A", "#VALUE!", "#VALUE!", "#NUM!", "#NUM!")[code - 1]
    return float(result) if code == OK else math.nan, code


class BookWithoutResults(Book):
    def results(self, inputs, changed):
        return [""] * len(self.lines)


def run_stored(jobs, folder):
    """The results that a workbook would store for each case."""
    results = []
    for job in jobs:
        book, names = Book(job.plan), [each.name for each in job.plan.parameters]
        rows = ([_cell(case.get(name), CellError("#N/A")) for name in names] for case in job.cases)
        rest = range(len(names), len(book.lines))
        ends = (book.results(dict(enumerate(row)), rest)[-2:] for row in rows)
        results.append([outcome(str(result), status) for status, result in ends])
    return results


def run_sheets(jobs, folder):
    for at, job in enumerate(jobs):
        book, names = BookWithoutResults(job.plan), [each.name for each in job.plan.parameters]
        cells = [[_cell(case.get(name), "#N/A") for name in names] for case in job.cases]
        sheet = book.add_cases("Cases", names, cells)
        for row, case in enumerate(cells, 1):
            for column in (column for column, value in enumerate(case) if value == "#N/A"):
                sheet.write_formula(row, column, "=NA()", None, "")
        (folder / f"f{at}.xlsx").write_bytes(book.content())
    # Each sheet, in UTF-8, with numbers as they are stored rather than as they are shown.
    as_text = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,false,false,false,-1"
    out = convert([f"f{at}.xlsx" for at in range(len(jobs))], folder, as_text)
    results = []
    for at, job in enumerate(jobs):
        _, *rows = csv.reader((out / f"f{at}-Cases.csv").read_text(encoding="utf-8").splitlines())
        first = len(job.plan.parameters)
        results.append([outcome(*row[first : first + 2]) for row in rows])
    return results


def _cell(value, nan):
    if isinstance(value, float) and not math.isfinite(value):
        return nan if value != value else "too large"
    return value


RUNNERS = {
    "gcc": run_c,
    "g++": lambda jobs, folder: run_c(jobs, folder, "g++"),
    "node": run_node,
    "octave": run_octave,
    "python": run_python,
    "soffice": run_sheets,
    "stored": run_stored,
}


def disagreements(jobs, results):
    found = []
    for job, answers in zip(jobs, results, strict=True):
        for case, answer, engines in zip(job.cases, answers, job.expected, strict=True):
            (value, status), (expected, expected_status) = answer, engines
            if expected_status == OK:
                same = math.isclose(value, expected, rel_tol=1e-13, abs_tol=1e-9)
            else:
                same = value != value
            if not same or status != expected_status:
                label = job.label or job.plan.rule.id
                found.append((label, case, (value, status), (expected, expected_status)))
    return found
