"""What a program can see of maskengine, as plain data.

`python tests/surface.py > tests/saved/released.json` records it for a release.
"""

import dataclasses
import inspect
import json
import re
import shlex
import shutil
import tempfile
from contextlib import chdir, redirect_stderr, redirect_stdout, suppress
from importlib import import_module
from io import StringIO
from pathlib import Path

import typer

import maskengine
from maskengine.cli.main import app, main

ROOT = Path(__file__).resolve().parent.parent
MODULES = ("", ".audit", ".compliance", ".epfd", ".export", ".patterns")
MODULES += (".report.audit", ".report.compliance", ".report.epfd", ".report.rule")
CHECK = "check synthetic-dish.csv --cut co-polar frequency=14.25"
COMMANDS = (
    "list",
    "show S.524-9/30ghz",
    "show 47CFR25.218-2019",
    "show M.1642-2/arns-gain",
    "show S.524-9/30ghz-small-antenna",
    "eval S.524-9/30ghz phi=1,3",
    "explain S.524-9/30ghz phi=3 elevation=10 stations=4",
    "plot S.524-9/30ghz --output limit.svg",
    "validate edited.yaml broken.yaml",
    "new starter.yaml",
    "audit edited.yaml --source orbita.txt",
    "diff orbita.yaml edited.yaml",
    f"{CHECK} --against 47CFR25.218-2019 --against S.580-6 diameter=1.2 --density=-10dBW/4kHz",
    f"{CHECK} --against 47CFR25.218-2019/f1 --angles 30:180 --spillover 95:115 --density 2dBW/4kHz",
    "check synthetic-dish.csv synthetic-dish.csv --against S.465-6 frequency=14.25 diameter=1.2",
    "epfd scenario-format-1.yaml --output tables",
    "export S.524-9/30ghz --to c stations=4",
    "catalogue site",
    "compare S.465-6/reference S.580-6/objective d_over_lambda=120",
    "draft orbita.txt --output drafted.yaml",
)


def fingerprints():
    return {rule_id: rule.fingerprint for rule_id, rule in maskengine.load().items()}


def parameters(function):
    """The name, kind and default of each parameter."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def members(kind):
    """The public attributes of a class, with the parameters of those that are methods."""
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    found = {field.name: None for field in fields}
    for name in dir(kind):
        member = inspect.getattr_static(kind, name)
        ours = inspect.isfunction(member) and member.__module__.startswith("maskengine")
        found[name] = parameters(member) if ours else None
    special = ("__call__", "__getitem__", "__iter__", "__len__", "_repr_html_")
    return {name: x for name, x in sorted(found.items()) if name[0] != "_" or name in special}


def public_names():
    found = {}
    for module in (import_module(f"maskengine{name}") for name in MODULES):
        for name in module.__all__:
            item, described = getattr(module, name), {}
            if inspect.isclass(item):
                described["bases"] = [base.__name__ for base in item.__mro__]
                described["members"] = members(item)
            if inspect.isfunction(getattr(item, "__init__", None)) or inspect.isfunction(item):
                described["parameters"] = parameters(item)
            found[f"{module.__name__}.{name}"] = described
    return found


def attributes(item, path="", seen=None):
    """The paths of the attributes of a result, and of those of the objects that it holds."""
    seen = set() if seen is None else seen
    if isinstance(item, list | tuple) and not hasattr(item, "_fields"):
        return {found for part in item for found in attributes(part, f"{path}[]", seen)}
    if not type(item).__module__.startswith("maskengine") or id(item) in seen:
        return set()
    seen.add(id(item))
    if hasattr(item, "values") and hasattr(item, "keys"):
        return attributes(list(item.values()), path, seen)
    names = [name for name in dir(item) if name[0] != "_" and name not in dir(str)]
    # The checked tree of a rule file is reachable, but only an input's declaration is public.
    inner = type(item).__module__ != "maskengine.rulefile.tree"
    below = (attributes(getattr(item, name), f"{path}.{name}", seen) for name in names if inner)
    return {f"{path}.{name}" for name in names}.union(*below)


def results():
    """One result of each kind. It runs in a folder that `lay_out` has filled."""
    from maskengine.audit import audit, diff
    from maskengine.compliance import check
    from maskengine.epfd import load_study, run_study
    from maskengine.export import export
    from maskengine.patterns import read_pattern

    rule = maskengine.rule("S.524-9/30ghz")
    try:
        maskengine.load("broken.yaml")
    except maskengine.RuleFileError as error:
        faults = error.errors
    pattern = read_pattern("synthetic-dish.csv", cuts=["co-polar"])
    dish = {"frequency": 14.25, "diameter": 1.2}
    return {
        "rule": rule,
        "explanation": rule.explain(phi=3, elevation=10),
        "evaluation": rule.evaluate(phi=[1, 3]),
        "faults": faults,
        "audit": audit("edited.yaml", "orbita.txt"),
        "diff": diff("orbita.yaml", "edited.yaml"),
        "pattern": pattern,
        "check": check(pattern, ["47CFR25.218-2019", "S.580-6"], dish, density="-10 dBW/4kHz"),
        "study": run_study(load_study("scenario-format-1.yaml")),
        "export": export(rule, "c"),
    }


def result_attributes():
    return sorted(path for name, item in results().items() for path in attributes(item, name))


def flags():
    """For each command, how many values each flag takes, its default and its choices."""
    group = typer.main.get_command(app)
    found = {}
    for name, command in {"": group, **group.commands}.items():
        options = [option for option in command.params if option.param_type_name == "option"]
        help_text = output_of([*name.split(), "--help"])
        found[name] = {
            flag: {
                "values": "none" if option.is_flag else "many" if option.multiple else "one",
                "required": option.required,
                "default": str(getattr(option.default, "value", option.default)),
                "choices": choices(flag, help_text),
            }
            for option in options
            for flag in (*option.opts, *option.secondary_opts)
        }
    return found


def choices(flag, help_text):
    listed = re.search(rf"{flag} [<[](\w+(?:\|\w+)+)", help_text)
    return listed[1].split("|") if listed else []


def output_of(words):
    with redirect_stdout(StringIO()) as out, redirect_stderr(StringIO()), suppress(SystemExit):
        main(words)
    return out.getvalue()


def lay_out(folder):
    """The files that `COMMANDS` read."""
    for source in (*(ROOT / "examples").glob("*.*"), *(ROOT / "tests/saved").glob("*.*")):
        shutil.copy(source, folder)
    text = (folder / "orbita.yaml").read_text(encoding="utf-8")
    edited = text.replace("33 - 25", "34 - 27").replace("Off-axis limit", "A limit")
    (folder / "edited.yaml").write_text(edited, encoding="utf-8")
    (folder / "broken.yaml").write_text(text.replace("log10", "log"), encoding="utf-8")


def key_paths(data, path=""):
    if isinstance(data, list):
        return {found for item in data for found in key_paths(item, f"{path}[]")}
    if not isinstance(data, dict):
        return set()
    below = (key_paths(value, f"{path}.{key}") for key, value in data.items())
    return {f"{path}.{key}" for key in data}.union(*below)


def json_keys(command):
    """The path of every key that the command writes. It runs as `results` does."""
    return sorted(key_paths(json.loads(output_of([*shlex.split(command), "--format", "json"]))))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        lay_out(Path(scratch))
        surface = {
            "fingerprints": fingerprints(),
            "names": public_names(),
            "attributes": result_attributes(),
            "flags": flags(),
            "json": {command: json_keys(command) for command in COMMANDS},
        }
    # One entry to a line keeps the file short, and its changes readable.
    parts = (
        f'"{part}": {{\n'
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(x)}" for key, x in entries.items())
        + "\n}"
        if isinstance(entries, dict)
        else f'"{part}": {json.dumps(entries)}'
        for part, entries in surface.items()
    )
    print("{\n" + ",\n".join(parts) + "\n}")
