"""`maskengine epfd`"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Annotated

import typer

from maskengine.cli import common
from maskengine.cli.streams import terminal
from maskengine.errors import InputError
from maskengine.text.output import refuse_input, write_bytes
from maskengine.text.visible import visible

INTERRUPTED = 130

EXAMPLES = (
    "epfd examples/epfd/gnss.yaml --report gnss.html",
    "epfd mine.yaml --output tables --format json",
    "epfd mine.yaml --scheduler tcp://127.0.0.1:8786",
)


def run(
    scenario: Annotated[Path, typer.Argument(metavar="SCENARIO", help="The study, as YAML.")],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FOLDER",
            help="Write each system's list or table and its spectrum here, and the aggregate.",
        ),
    ] = None,
    report: Annotated[
        Path | None, typer.Option("--report", metavar="FILE", help="Write an HTML report.")
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(
            "--workers", metavar="N", min=1, max=1024, help="Use N cores, not all up to 8."
        ),
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
    ] = None,
    allow_long: Annotated[
        bool, typer.Option("--allow-long", help="Run a study even if it may take hours.")
    ] = False,
    form: common.FormatOption = common.Format.text,
    rules: common.RulesOption = None,
) -> None:
    """Find the aggregate epfd of satellite systems at an aircraft.

    The exit status is 0 for a pass, 1 over the limit, and 3 when the study is inconclusive, as it
    is for some of the systems in a band.
    """
    from maskengine.epfd import load_study, run_study, write_tables
    from maskengine.epfd.exchange import table_paths
    from maskengine.epfd.simulation.workers import dask_executor
    from maskengine.report.epfd import check_name, render_report

    if scheduler and workers:
        raise InputError("the cluster decides the number of workers", hint="leave out --workers")
    library = common.open_library(rules)
    study = load_study(scenario, library, allow_long=allow_long)
    inputs: list[str | Path] = [*study.files, *common.rule_paths(rules)]
    # A slip in a name must show before a long run, not after it.
    if output:
        table_paths((system.name for system in study.systems), output, inputs, meeting=True)
    if report:
        refuse_input(report, inputs)
        check_name(report)
        _check_folder(report, output)
    cluster = dask_executor(scheduler) if scheduler else nullcontext((None, workers))
    try:
        with cluster as (executor, workers), _progress_bar() as progress:
            result = run_study(study, workers=workers, executor=executor, progress=progress)
        # Drawing is slow, and an interruption must not leave new tables beside an old page.
        page = render_report(result) if report else b""
        written = write_tables(result, output, meeting=True) if output else []
        if report:
            write_bytes(report, page, inputs)
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        raise typer.Exit(INTERRUPTED) from None
    if form is common.Format.json:
        files = [str(path) for path in (*written, report) if path]
        common.print_report({**result.to_dict(), "files": files}, library)
    else:
        print(result)
        if output:
            print(f"Wrote {len(written)} files to {output}")
        if report:
            print(f"Wrote {report}")
    raise typer.Exit({"pass": 0, "fail": common.AGAINST}.get(result.verdict, common.INCONCLUSIVE))


def _check_folder(report: Path, output: Path | None) -> None:
    """The report's folder must exist, or be one that writing the tables makes."""
    made = [output.resolve(), *output.resolve().parents] if output else []
    if not report.parent.is_dir() and report.parent.resolve() not in made:
        raise InputError(
            f"{report}: the folder {report.parent} does not exist", hint="create it first"
        )


@contextmanager
def _progress_bar() -> Iterator[Callable[[str, float], None] | None]:
    if (screen := terminal()) is None:
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    stage_column = TextColumn("{task.description}", markup=False)
    columns = BarColumn(), TaskProgressColumn(), stage_column
    with Progress(
        *columns,
        console=Console(file=screen),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    ) as bar:
        task = bar.add_task("Starting", total=1)
        yield lambda stage, done: bar.update(task, description=visible(stage), completed=done)
