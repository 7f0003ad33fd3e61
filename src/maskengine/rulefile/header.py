"""The check of what a file's rules share: the document, its constants and its inputs."""

from dataclasses import replace

from maskengine.errors import InputError, quote
from maskengine.expression import tree as syntax
from maskengine.expression.check import Type
from maskengine.rulefile import models
from maskengine.rulefile.context import Context, text
from maskengine.rulefile.input_domain import accept, limits, read_value
from maskengine.rulefile.source import Scalar
from maskengine.rulefile.tree import Constant, Document, Formula, Frozen, Input, NotEncoded
from maskengine.text.numbers import show_value
from maskengine.units import find_unit, linear_map, split_quantity

MAX_INPUTS = 200


def build_document(context: Context, file: models.RuleFile) -> tuple[Document, dict[str, Type]]:
    """The document, and the type of each name that it declares."""
    context.id(file.document.id)
    if len(file.inputs) > MAX_INPUTS:
        message = f"the file has more than the limit of {MAX_INPUTS} inputs"
        raise context.source.refuse(list(file.inputs)[MAX_INPUTS], message, "split the file")
    constants = {str(key): _constant(context, key, entry) for key, entry in file.constants.items()}
    inputs = {str(key): _input(context, key, entry) for key, entry in file.inputs.items()}
    types: dict[str, Type] = dict.fromkeys(constants, "number")
    for key, entry in file.inputs.items():
        if key in constants:
            context.report(key, f"'{key}' is both a constant and an input", "rename one of them")
        untyped = (entry.type is not None and entry.type.broken) or (
            entry.choices and not entry.type
        )
        types[str(key)] = None if untyped else inputs[key].expression_type
    for key, entry in file.inputs.items():
        if entry.default is not None and types[key] is not None:
            written = entry.default if isinstance(entry.default, list) else [entry.default]
            defaults = _defaults(context, inputs[key], written, types, set(inputs))
            inputs[key] = replace(inputs[key], defaults=defaults)
    head = file.document
    document = Document(
        id=text(head.id),
        title=text(head.title),
        publisher=text(head.publisher),
        year=int(head.year.number or 0) if head.year else None,
        about=text(head.about),
        caution=text(head.caution),
        file=context.source.file,
        constants=Frozen(constants),
        inputs=Frozen(inputs),
        departures=context.departures(file.departures),
        not_encoded=tuple(
            NotEncoded(text(each.ref), text(each.reason), context.place(each.ref))
            for each in file.not_encoded
        ),
    )
    return document, types


def _constant(context: Context, key: Scalar, entry: Scalar | models.Constant) -> Constant:
    context.name(key)
    full = models.Constant(value=entry) if isinstance(entry, Scalar) else entry
    return Constant(
        name=str(key),
        value=full.value.number or 0.0,
        text=str(full.value),
        unit=context.unit(full.unit),
        ref=text(full.ref),
        about=text(full.about),
        place=context.place(full.value),
    )


def _input(context: Context, key: Scalar, entry: models.Input) -> Input:
    context.name(key)
    low, high, above, below = (
        None if bound is None else bound.number
        for bound in (entry.min, entry.max, entry.above, entry.below)
    )
    declared = Input(
        name=str(key),
        type=text(entry.type) or "number",
        unit=context.unit(entry.unit),
        choices=tuple(text(choice) for choice in entry.choices or ()),
        min=low,
        max=high,
        above=above,
        below=below,
        fold=bool(entry.fold and entry.fold.truth),
        defaults=(),
        about=text(entry.about),
        ref=text(entry.ref),
        place=context.place(key),
    )
    if entry.type is None or not entry.type.broken:
        _check_keys(context, key, entry, declared)
    return declared


def _check_keys(context: Context, key: Scalar, entry: models.Input, declared: Input) -> None:
    if declared.type == "choice" and not entry.choices:
        context.report(key, f"the choice '{key}' has no choices", "add choices: [one, another]")
    if declared.type != "choice" and entry.choices:
        context.report(key, f"'{key}' has choices but is no choice", "add type: choice")
    seen: set[str] = set()
    for choice in entry.choices or ():
        if choice.lower() in seen:
            context.report(choice, f"the choice {quote(choice)} is listed twice", "keep one")
        seen.add(choice.lower())
    if declared.type in ("boolean", "choice"):
        for name in ("unit", "min", "max", "above", "below", "fold"):
            if (value := getattr(entry, name)) is not None:
                context.report(value, f"a {declared.type} input takes no '{name}'", "remove it")
        return
    low, high = limits(declared)
    if low > high:
        context.report(key, f"no value fits the bounds of '{key}'", "put the lower bound first")
    degrees = not find_unit(declared.unit) or linear_map(declared.unit or "deg", "deg") == (1, 0)
    if entry.fold and declared.fold and not degrees:
        context.report(entry.fold, "'fold' is for angles in degrees", "write unit: deg")
    if entry.max and declared.fold and 180 < (declared.max or 0) != 360:
        context.report(entry.max, "a folded angle is never above 180", "write max: 180, or less")


def _defaults(
    context: Context,
    declared: Input,
    written: list[Scalar],
    types: dict[str, Type],
    inputs: set[str],
) -> tuple[Formula, ...]:
    owner = f"the default of '{declared.name}'"
    formulas: list[Formula] = []
    for index, scalar in enumerate(written):
        if index and not written[index - 1].broken and not inputs & set(formulas[-1].names):
            hint = "put the fixed value last; a decimal comma must be a point"
            context.report(scalar, "this default follows a fixed one, so it is never used", hint)
        formula = _literal(context, declared, scalar, types)
        if formula is None:
            formula = context.formula(scalar, owner)
            context.check(formula, types, declared.expression_type, owner)
        if declared.name in formula.names:
            context.report(scalar, f"{owner} needs '{declared.name}' itself", "use other inputs")
        formulas.append(formula)
    return tuple(formulas)


def _literal(
    context: Context, declared: Input, scalar: Scalar, types: dict[str, Type]
) -> Formula | None:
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
        context.report(scalar, f"bad default: {error}", "change the default or what is allowed")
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
    return Formula(shown, node, context.place(scalar))
