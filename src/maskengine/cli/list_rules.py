"""`maskengine list`, and its search by word and by the inputs that a rule must cover."""

from collections.abc import Iterable
from enum import StrEnum
from typing import Annotated

import typer

from maskengine.cli import common
from maskengine.cli.assignments import single_values, split_assignments
from maskengine.engine.library import usable_ids
from maskengine.engine.rule import Rule, bind_quietly, definition_of
from maskengine.errors import EvaluationError, InputError, RuleFileError, quote, suggest
from maskengine.rulefile.outline import rule_summary
from maskengine.text.layout import columns

EXAMPLES = (
    "list",
    "list cross-polar",
    "list frequency=14.25 --kind limit",
    "list --rules my-rules --format json",
)


class RuleKind(StrEnum):
    pattern = "pattern"
    limit = "limit"
    quantity = "quantity"


def run(
    terms: Annotated[
        list[str] | None,
        typer.Argument(metavar="[WORD | NAME=VALUE]...", help="What to search for."),
    ] = None,
    kind: Annotated[
        RuleKind | None,
        typer.Option("--kind", case_sensitive=False, help="Only rules of this kind."),
    ] = None,
    form: common.FormatOption = common.Format.text,
    rules: common.RulesOption = None,
) -> None:
    """List or search the rules.

    Every word must be in a rule's id or wording. NAME=VALUE leaves out the rules that it rules
    out. A faulty file is reported, with exit status 2, after the rules of all the others.
    """
    library, faults = common.valid_rules(rules)
    ids, installed_faults = usable_ids(library)
    faults += installed_faults
    found = [library[rule_id] for rule_id in ids]
    given = split_assignments(term for term in terms or () if "=" in term)
    words = [term for term in terms or () if "=" not in term]
    found = [r for r in _in_scope(found, given) if kind in (None, r.kind) and _mentions(r, words)]
    if form is common.Format.json:
        errors = [fault.to_dict() for fault in faults]
        summaries = [rule_summary(definition_of(rule)) for rule in found]
        common.print_report({"rules": summaries, "errors": errors}, library)
    elif not found:
        print("No rule matches.")
    else:
        lines = [(rule.id, rule.kind, rule.unit, rule.title) for rule in found]
        print("\n".join(columns([("ID", "KIND", "UNIT", "TITLE"), *lines])), flush=True)
    if faults:
        raise RuleFileError(faults)


def _mentions(rule: Rule, words: Iterable[str]) -> bool:
    definition = definition_of(rule)
    document = definition.document
    parts = (rule.id, rule.kind, rule.title, definition.about, document.title, document.publisher)
    text = " ".join(parts).casefold()
    return all(word.casefold() in text for word in words)


def _in_scope(rules: list[Rule], given: dict[str, str]) -> list[Rule]:
    """The rules that may give a value with these inputs. Each gets those that it declares."""
    for name, text in given.items():
        _check_value(rules, name, text)
    return [rule for rule in rules if not given or _may_answer(rule, given)]


def _check_value(rules: list[Rule], name: str, text: str) -> None:
    """Refuse a value that no rule would take, so that a slip is not read as an empty search."""
    refusals = []
    for rule in rules:
        if name in definition_of(rule).inputs:
            try:
                bind_quietly(rule, single_values(rule, {name: text}))
                return
            except InputError as error:
                refusals.append(error)
    if refusals:
        raise refusals[0]
    known = sorted({other for rule in rules for other in rule.inputs})
    raise InputError(f"no rule has the input {quote(name)}", hint=suggest(name, known, "inputs"))


def _may_answer(rule: Rule, given: dict[str, str]) -> bool:
    own = {name: text for name, text in given.items() if name in definition_of(rule).inputs}
    try:
        bound = bind_quietly(rule, own)
    except InputError:
        return False
    try:
        return bound.explain().reason is None
    except (InputError, EvaluationError):
        # The rule got past its scope, and wants more inputs than a search gives.
        return True
