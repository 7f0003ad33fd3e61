"""The search of `maskengine list`: by word, and by the inputs that a rule must cover."""

from collections.abc import Iterable

from maskengine.cli.assignments import single_values
from maskengine.engine.rule import Rule, definition_of
from maskengine.errors import EvaluationError, InputError, quote, suggest


def mentions(rule: Rule, words: Iterable[str]) -> bool:
    definition = definition_of(rule)
    document = definition.document
    parts = (rule.id, rule.kind, rule.title, definition.about, document.title, document.publisher)
    text = " ".join(parts).casefold()
    return all(word.casefold() in text for word in words)


def in_scope(rules: list[Rule], given: dict[str, str]) -> list[Rule]:
    """The rules that may give a value with these inputs. Each gets those that it declares."""
    for name, text in given.items():
        _check(rules, name, text)
    return [rule for rule in rules if not given or _may_answer(rule, given)]


def _check(rules: list[Rule], name: str, text: str) -> None:
    """A value that no rule would take is a slip, and must not pass for an empty search."""
    refusals = []
    for rule in rules:
        if name in definition_of(rule).inputs:
            try:
                rule.bind(**single_values(rule, {name: text}))
                return
            except InputError as error:
                refusals.append(error)
    if refusals:
        raise refusals[0]
    known = sorted({each for rule in rules for each in rule.inputs})
    raise InputError(f"no rule has the input {quote(name)}; {suggest(name, known, 'inputs')}")


def _may_answer(rule: Rule, given: dict[str, str]) -> bool:
    own = {name: text for name, text in given.items() if name in definition_of(rule).inputs}
    try:
        bound = rule.bind(**own)
    except InputError:
        return False
    try:
        return bound.explain().reason is None
    except (InputError, EvaluationError):
        # The rule got past its scope, and wants more inputs than a search gives.
        return True
