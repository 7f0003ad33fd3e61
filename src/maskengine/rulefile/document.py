"""The check of what a file's rules share: its document, constants, inputs and named values."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

from pydantic import BaseModel

from maskengine.errors import InputError, quote
from maskengine.expression import tree as syntax
from maskengine.expression.check import Type, check
from maskengine.expression.parser import KEYWORDS, parse
from maskengine.rulefile import models, tree
from maskengine.rulefile.input_domain import accept, allowed, hold, limits, read_value
from maskengine.rulefile.reader import read_yaml
from maskengine.rulefile.schema import validate
from maskengine.rulefile.source import Scalar, Source
from maskengine.text.numbers import show_value
from maskengine.units import find_unit, linear_map, split_quantity, unit_hint

MAX_INPUTS = 200

Where = dict[Scalar, Scalar | models.Value]

_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9._()+-]{0,99}")
_PAGES = re.compile(r"([0-9]{1,6})(?: *[-–] *([0-9]{1,6}))?")
_WORD = re.compile(r"'[^']*'|\b[A-Za-z_]\w*")
_PROSE = ("title", "about", "ref", "message", "unspecified", "rule", "departures", "examples")


def text(scalar: Scalar | None) -> str:
    """A scalar as plain text on one line."""
    return " ".join((scalar or "").split())


def is_id(word: str) -> bool:
    return bool(_ID.fullmatch(word))


class Checker:
    """Reads the names, units and formulas of one file, and reports their faults."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.report = source.report
        self.place = source.place
        # The text in the file of each formula that could be parsed.
        self.written: dict[tree.Formula, Scalar] = {}

    def name(self, key: Scalar) -> None:
        """Check the name of a constant, an input or a value."""
        if not _NAME.fullmatch(key):
            hint = "use Latin letters, digits and _, and start with a letter"
            self.report(key, f"{quote(key)} cannot be used as a name in formulas", hint)
        elif key.lower() in KEYWORDS or key in ("pi", "otherwise"):
            self.report(key, f"'{key}' is a word of the formula language", "choose another name")

    def id(self, word: Scalar) -> None:
        if not is_id(word):
            hint = "use up to 100 letters, digits and . _ - + ( ), with no space or slash"
            self.report(word, f"{quote(word)} cannot be part of a rule id", hint)

    def unit(self, word: Scalar | None) -> str:
        if word is not None and not find_unit(word):
            self.report(word, f"unknown unit {quote(word)}", unit_hint(word))
        return text(word)

    def formula(self, scalar: Scalar, owner: str) -> tree.Formula:
        """Parse a formula. One that cannot be parsed is reported, and left out of later checks."""
        try:
            formula = tree.Formula(str(scalar), parse(scalar), self.place(scalar))
        except syntax.ExpressionError as error:
            self.report(scalar, f"{error.message} in {owner}", error.hint, error.span)
            return tree.Formula(str(scalar), syntax.Number(0.0), self.place(scalar))
        if not scalar.broken:
            self.written[formula] = scalar
        return formula

    def check(
        self,
        formula: tree.Formula,
        types: Mapping[str, Type],
        wanted: Type,
        owner: str,
        hints: Mapping[str, str] | None = None,
    ) -> Type:
        """Check the names and types of a formula. `hints` replaces the hint for unknown names."""
        if formula not in self.written:
            return None
        found, errors = check(formula.node, types, wanted)
        for error in errors:
            hint = (hints or {}).get(formula.text[slice(*error.span)], error.hint)
            self.report(self.written[formula], f"{error.message} in {owner}", hint, error.span)
        return found

    def departures(self, entries: list[models.Departure]) -> tuple[tree.Departure, ...]:
        return tuple(
            tree.Departure(
                text(entry.printed),
                text(entry.encoded),
                text(entry.reason),
                text(entry.ref),
                self.place(entry.printed),
            )
            for entry in entries
        )


class Draft:
    """A file whose shape is checked, and whose rules wait for the files that they refer to."""

    def __init__(self, source: Source) -> None:
        root = validate(source, read_yaml(source), "rules.schema.json")
        self.source = source
        self.model = models.RuleFile.model_validate(root)
        self.checker = Checker(source)
        self.document, self.types = _document(self.checker, self.model)
        self.keys = {str(key): key for key in self.model.rules}
        # The limits and patterns, which `checked_with` may name.
        self.masks = [key for key, rule in self.model.rules.items() if rule.kind != "quantity"]
        self.shared = _shared_values(self.model)
        self.rules: dict[str, tree.Definition] = {}
        self.uses: list[tuple[Draft, Scalar]] = []
        if not self.model.rules:
            source.report(root[Scalar("rules")], "the file has no rules", "add at least one")


def _document(checker: Checker, file: models.RuleFile) -> tuple[tree.Document, dict[str, Type]]:
    """The document, and the type of each name that it declares."""
    checker.id(file.document.id)
    if len(file.inputs) > MAX_INPUTS:
        message = f"the file has more than the limit of {MAX_INPUTS} inputs"
        raise checker.source.refuse(list(file.inputs)[MAX_INPUTS], message, "split the file")
    constants = {str(key): _constant(checker, key, entry) for key, entry in file.constants.items()}
    inputs = {str(key): _input(checker, key, entry) for key, entry in file.inputs.items()}
    types: dict[str, Type] = dict.fromkeys(constants, "number")
    for key, entry in file.inputs.items():
        if key in constants:
            checker.report(key, f"'{key}' is both a constant and an input", "rename one of them")
        broken = entry.type is not None and entry.type.broken
        untyped = broken or (inputs[key].choices and not entry.type)
        types[str(key)] = None if untyped else inputs[key].expression_type
    for key, entry in file.inputs.items():
        estimates = entry.default if isinstance(entry.default, list) else [entry.default]
        written = [scalar for scalar in (entry.definition, *estimates) if scalar is not None]
        if written and types[key] is not None:
            defaults = _defaults(checker, inputs[key], written, types, set(inputs))
            inputs[key] = replace(inputs[key], defaults=defaults)
            if entry.definition is not None and inputs.keys().isdisjoint(defaults[0].names):
                hint = "write it under 'default', or make it a constant"
                checker.report(entry.definition, "a definition must read another input", hint)
    cautions = []
    for caution in file.cautions:
        when = checker.formula(caution.when, "a caution")
        checker.check(when, types, "boolean", "a caution")
        cautions.append(tree.Condition(when, "", text(caution.message)))
    head = file.document
    document = tree.Document(
        id=text(head.id),
        title=text(head.title),
        publisher=text(head.publisher),
        year=int(head.year.number or 0) if head.year else None,
        about=text(head.about),
        caution=text(head.caution),
        file=checker.source.file,
        constants=tree.Frozen(constants),
        inputs=tree.Frozen(inputs),
        departures=checker.departures(file.departures),
        not_encoded=tuple(
            tree.NotEncoded(text(clause.ref), text(clause.reason), checker.place(clause.ref))
            for clause in file.not_encoded
        ),
        cautions=tuple(cautions),
        pages=_pages(checker, head.pages),
        service=text(head.service),
    )
    return document, types


def _pages(checker: Checker, written: Scalar | None) -> tuple[int, int] | None:
    if written is None or written.broken:
        return None
    if found := _PAGES.fullmatch(written):
        first, last = int(found[1]), int(found[2] or found[1])
        if 1 <= first <= last:
            return first, last
    hint = "write the first and the last, as 12-15, counting the PDF's first page as 1"
    checker.report(written, f"{quote(written)} is no range of pages", hint)
    return None


def _constant(checker: Checker, key: Scalar, entry: Scalar | models.Constant) -> tree.Constant:
    checker.name(key)
    full = models.Constant(value=entry) if isinstance(entry, Scalar) else entry
    return tree.Constant(
        name=str(key),
        value=full.value.number or 0.0,
        text=str(full.value),
        unit=checker.unit(full.unit),
        ref=text(full.ref),
        about=text(full.about),
        place=checker.place(full.value),
    )


def _input(checker: Checker, key: Scalar, entry: models.Input) -> tree.Input:
    checker.name(key)
    low, high, above, below = (
        None if bound is None else bound.number
        for bound in (entry.min, entry.max, entry.above, entry.below)
    )
    listed = entry.choices or []
    numbers = [choice.number + 0.0 for choice in listed if choice.number is not None]
    is_numeric = entry.type not in ("choice", "boolean") and len(numbers) == len(listed)
    declared = tree.Input(
        name=str(key),
        type=text(entry.type) or "number",
        unit=checker.unit(entry.unit),
        choices=() if is_numeric else tuple(map(text, listed)),
        numeric_choices=tuple(sorted(set(numbers))) if is_numeric else (),
        min=low,
        max=high,
        above=above,
        below=below,
        fold=bool(entry.fold and entry.fold.truth),
        defaults=(),
        about=text(entry.about),
        ref=text(entry.ref),
        place=checker.place(key),
        is_defined=entry.definition is not None,
        usual=_usual(checker, key, entry),
    )
    if entry.type is None or not entry.type.broken:
        _check_keys(checker, key, entry, declared)
    return declared


def _usual(checker: Checker, key: Scalar, entry: models.Input) -> tuple[float, float] | None:
    if entry.usual is None or any(end.broken for end in entry.usual):
        return None
    ends = [end.number or 0.0 for end in entry.usual]
    if entry.type in ("boolean", "choice") or len(ends) != 2 or ends[0] > ends[1]:
        hint = "give a number's lowest and highest usual value, as in usual: [0.1, 100]"
        checker.report(key, f"the usual range of '{key}' is no range of numbers", hint)
        return None
    return ends[0], ends[1]


def _check_keys(checker: Checker, key: Scalar, entry: models.Input, declared: tree.Input) -> None:
    if declared.type == "choice" and not entry.choices:
        checker.report(key, f"the choice '{key}' has no choices", "add choices: [one, another]")
    if declared.type != "choice" and declared.choices:
        hint = "add type: choice for words, or list plain numbers with no unit"
        checker.report(key, f"'{key}' has choices but is no choice", hint)
    seen: set[str | float | None] = set()
    for choice in entry.choices or ():
        meaning = choice.number if declared.numeric_choices else choice.lower()
        if meaning in seen:
            checker.report(choice, f"the choice {quote(choice)} is listed twice", "keep one")
        seen.add(meaning)
    if declared.numeric_choices:
        _check_numeric_choices(checker, entry.choices or [], declared)
    if declared.type in ("boolean", "choice"):
        for name in ("unit", "min", "max", "above", "below", "fold"):
            if (value := getattr(entry, name)) is not None:
                checker.report(value, f"a {declared.type} input takes no '{name}'", "remove it")
        return
    low, high = limits(declared)
    if low > high:
        checker.report(key, f"no value fits the bounds of '{key}'", "put the lower bound first")
    degrees = not find_unit(declared.unit) or linear_map(declared.unit or "deg", "deg") == (1, 0)
    if entry.fold and declared.fold and not degrees:
        checker.report(entry.fold, "'fold' is for angles in degrees", "write unit: deg")
    if entry.max and declared.fold and 180 < (declared.max or 0) != 360:
        checker.report(entry.max, "a folded angle is never above 180", "write max: 180, or less")


def _check_numeric_choices(checker: Checker, listed: list[Scalar], declared: tree.Input) -> None:
    unlisted = replace(declared, numeric_choices=())
    for choice in listed:
        if hold(unlisted, choice.number or 0.0) != choice.number:
            message = f"the choice {choice} is not {allowed(unlisted)}"
            checker.report(choice, message, "correct it, or what the input allows")
    # [29,32] can only be two values, but [0,6, 1,2] may well mean 0.6 and 1.2.
    touching = [(a, b) for a, b in pairwise(listed) if b.start == a.end + 1]
    if len(touching) < len(listed) - 1:
        for whole, part in ((a, b) for a, b in touching if "." not in a and b.isdigit()):
            hint = f"write {whole}.{part}, or put a space after a comma between two values"
            checker.report(whole, f"decimal comma in '{whole},{part}'", hint)


def _defaults(
    checker: Checker,
    declared: tree.Input,
    written: list[Scalar],
    types: dict[str, Type],
    inputs: set[str],
) -> tuple[tree.Formula, ...]:
    owner = f"the default of '{declared.name}'"
    formulas: list[tree.Formula] = []
    for index, scalar in enumerate(written):
        if index and not written[index - 1].broken and not inputs & set(formulas[-1].names):
            hint = "put the fixed value last; a decimal comma must be a point"
            checker.report(scalar, "this default follows a fixed one, so it is never used", hint)
        formula = _literal(checker, declared, scalar, types)
        if formula is None:
            formula = checker.formula(scalar, owner)
            checker.check(formula, types, declared.expression_type, owner)
        if declared.name in formula.names:
            checker.report(scalar, f"{owner} needs '{declared.name}' itself", "use other inputs")
        formulas.append(formula)
    return tuple(formulas)


def _literal(
    checker: Checker, declared: tree.Input, scalar: Scalar, types: dict[str, Type]
) -> tree.Formula | None:
    """A default that is a plain value such as `90`, `14 GHz` or `other`; None for a formula."""
    if declared.type == "choice":
        plain = scalar in declared.choices or (scalar not in types and scalar[:1] not in "'\"")
    elif declared.type == "boolean":
        plain = scalar.truth is not None
    else:
        parts = split_quantity(scalar)
        plain = parts is not None and find_unit(parts[1]) is not None and parts[1] != "1"
    if not plain:
        return None
    try:
        accept(declared, str(scalar))
        value = read_value(declared, str(scalar))
    except InputError as error:
        checker.report(scalar, f"bad default: {error}", "change the default or what is allowed")
        value = 0.0
    shown = show_value(value)
    span = (0, len(shown))
    node: syntax.Node
    if isinstance(value, float):
        node = syntax.Number(value, shown, span=span)
    elif isinstance(value, bool):
        node = syntax.Boolean(value, span=span)
    else:
        node = syntax.String(value, span=span)
    return tree.Formula(shown, node, checker.place(scalar))


def _shared_values(file: models.RuleFile) -> dict[str, Where]:
    """For each rule, the top-level values that it reads at any remove, in the file's order.

    Those that no rule reads go to the first, so that they are checked too.
    """
    if not file.where:
        return {str(name): {} for name in file.rules}
    reads = {str(key): set(_words(value)) for key, value in file.where.items()}

    def reach(words: Iterable[str]) -> set[str]:
        return set(tree.reachable(words, lambda word: reads.get(word, ())))

    taken: dict[str, set[str]] = {}
    for name, rule in file.rules.items():
        examples = [example.of for example in rule.examples if example.of]
        taken[str(name)] = reach([*_words(rule), *examples])
    for first in list(taken)[:1]:
        taken[first] |= reach(set(reads).difference(*taken.values()))
    return {
        name: {key: value for key, value in file.where.items() if key in names}
        for name, names in taken.items()
    }


def _words(part: object) -> Iterator[str]:
    """The words of every formula in a part of the file. They are not parsed yet."""
    if isinstance(part, str):
        yield from _WORD.findall(part)
    elif isinstance(part, BaseModel):
        for field, value in part:
            if field not in (*_PROSE, "interpolate", "measurement"):
                yield from _words(value)
    elif isinstance(part, dict | list):
        for item in [*part, *part.values()] if isinstance(part, dict) else part:
            yield from _words(item)
