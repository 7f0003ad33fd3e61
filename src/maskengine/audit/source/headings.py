"""Rows whose range is printed as a heading above the formula."""

from collections.abc import Sequence
from dataclasses import replace

from maskengine.expression.tree import names
from maskengine.sources.model import Statement, enclosing

# Clear of the numbers that the reader and the loose rows give their tables.
_FIRST_TABLE = 10_000_000
# The most lines from one case of a symbol to the heading of the next.
_REACH = 25


def with_headed_rows(read: Sequence[Statement]) -> list[Statement]:
    """The statements, with the definitions of one name under sibling headings as one table."""
    runs: list[list[Statement]] = []
    latest: dict[object, list[Statement]] = {}
    for statement in read:
        is_bare = statement.kind in ("definition", "unreadable") and not statement.condition
        if is_bare and statement.name and statement.headings and not _is_cap(statement):
            key = (statement.name, statement.headings[:-1])
            if key not in latest or not _follows(statement, latest[key]):
                latest[key] = []
                runs.append(latest[key])
            latest[key].append(statement)
    rows = {
        statement: _row(statement, number)
        for number, run in enumerate(runs, _FIRST_TABLE)
        for statement in run
        if len(run) > 1
    }
    return [rows.get(statement, statement) for statement in read]


def _tested(statement: Statement) -> set[str]:
    condition = statement.headings[-1].condition
    return set(names(condition)) if condition else set()


def _is_cap(statement: Statement) -> bool:
    return statement.name in _tested(statement)


def _follows(statement: Statement, run: Sequence[Statement]) -> bool:
    """Whether its heading is a further case of what the run's headings test, or an `otherwise`."""
    heading, tested = statement.headings[-1], _tested(statement)
    return (
        heading.lines[0] - run[-1].lines[-1] <= _REACH
        and all(heading.condition != above.headings[-1].condition for above in run)
        and (not tested or not tested.isdisjoint(_tested(run[-1])))
    )


def _row(statement: Statement, table: int) -> Statement:
    heading, place = statement.headings[-1], statement.place
    if place.box and heading.place.box and place.page == heading.place.page:
        place = replace(place, box=enclosing((heading.place.box, place.box)))
    return replace(
        statement,
        kind="row" if statement.kind == "definition" else statement.kind,
        text=f"{heading.text}: {statement.text}",
        place=place,
        lines=tuple(dict.fromkeys((*heading.lines, *statement.lines))),
        condition=heading.condition,
        condition_units=heading.condition_units,
        headings=statement.headings[:-1],
        table=table,
        doubts=tuple(dict.fromkeys((*heading.doubts, *statement.doubts))),
    )
