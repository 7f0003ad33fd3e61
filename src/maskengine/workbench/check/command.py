"""A form as the command that gives the same result."""

import shlex
from collections.abc import Iterator

from maskengine.patterns.prepare import listed
from maskengine.workbench.check.form import ANTENNA, TRACE_SETTINGS, Form


def command(form: Form, rule_files: list[str]) -> str:
    """The command that gives the same result, when it is run in the folder."""
    return shlex.join(["maskengine", "check", *_arguments(form, rule_files)])


def _arguments(form: Form, rule_files: list[str]) -> Iterator[str]:
    for file in [form.name] if form.kind == ANTENNA else map(form.file_of, form.rows):
        yield f"./{file}" if file.startswith("-") else file
    for target in form.against:
        yield from ("--against", target)
    for name, given in form.options.items():
        for value in listed(given):
            option = f"--{name.replace('_', '-')}"
            yield from (option,) if name == "strict" else (option, value)
    if form.kind != ANTENNA:
        for name in TRACE_SETTINGS:
            for file, value in form.by_file(name).items():
                yield from (f"--{name}", f"{file}={value}")
        yield from (f"{name}={value}" for name, value in form.inputs.items())
    for file in rule_files:
        yield from ("--rules", file)
