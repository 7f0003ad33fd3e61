"""The limits that suit a kind of check, and the inputs that the chosen ones take."""

from maskengine.compliance.axes import axis_of
from maskengine.compliance.emissions import is_emission_mask
from maskengine.compliance.limit_result import OFF_AXIS
from maskengine.compliance.masks import Mask, is_supplied
from maskengine.compliance.selection import rules_of
from maskengine.engine.library import Library
from maskengine.engine.rule import Rule, definition_of
from maskengine.errors import MaskEngineError
from maskengine.rulefile import tree
from maskengine.rulefile.listing import ListedDocument, ListedRule
from maskengine.rulefile.usage import inputs_read
from maskengine.workbench.check.form import ANTENNA, Form, Key
from maskengine.workbench.rules import Rules


def limits_for(listed: list[ListedDocument], kind: str) -> dict[str, str]:
    """The title of each document and rule to offer, by its id.

    It goes by the index, since checking every file would take seconds. The check itself refuses
    one that turns out not to suit.
    """

    def suits(rule: ListedRule) -> bool:
        if kind == ANTENNA:
            return rule.kind != "quantity" and OFF_AXIS in rule.inputs
        return rule.kind == "limit" or (rule.kind != "quantity" and OFF_AXIS not in rule.inputs)

    documents, rules = {}, dict[str, str]()
    for document in sorted(listed, key=lambda document: document.id):
        if suited := {rule.id: rule.title for rule in document.rules if suits(rule)}:
            documents[document.id] = document.title
            rules |= suited
    return documents | rules


def _masks(library: Library, form: Form) -> list[tuple[Rule, str]]:
    """The chosen rules that can judge this kind of levels, each with its axis."""
    found = []
    for target in form.against:
        try:
            found += [(rule, axis_of(rule)) for rule in rules_of(library, target)]
        except MaskEngineError:
            # The check reports it.
            continue
    is_antenna = form.kind == ANTENNA
    return [(rule, axis) for rule, axis in found if axis and (axis == OFF_AXIS) == is_antenna]


def inputs_of(library: Library, form: Form) -> list[tree.Input]:
    """The inputs that can bear on the chosen limits, and that the check does not supply."""
    found: dict[str, tree.Input] = {}
    for rule, axis in _masks(library, form):
        definition = definition_of(rule)
        ties = (name for tie in definition.checked_with if tie.when for name in tie.when.names)
        read = {*inputs_read(definition), *ties} - {"carrier_bandwidth"}
        for name, declared in definition.inputs.items():
            if name in read and not is_supplied(declared, axis):
                found.setdefault(name, declared)
    return list(found.values())


def choose(library: Library, form: Form, against: list[str]) -> None:
    """Set the limits. Inputs of traces that none of them takes wait until one does again."""
    form.against = list(against)
    if form.kind == ANTENNA:
        # A description keeps its inputs for other documents. For traces the command refuses them.
        return
    taken = {declared.name for declared in inputs_of(library, form)}
    typed = form.set_aside | form.inputs
    form.set_aside = {name: text for name, text in typed.items() if name not in taken}
    for name, text in typed.items():
        form.set(Key("inputs", name), text if name in taken else "")


def has_emission_mask(library: Library, form: Form) -> bool:
    masks = (Mask(rule, {}, True, "co", 0, axis=axis) for rule, axis in _masks(library, form))
    return any(map(is_emission_mask, masks))


def own_files(rules: Rules, form: Form) -> dict[str, str]:
    """The folder's files that the chosen limits rest on. A faulty one is refused."""
    for target in form.against:
        rules.refuse_withheld(target.partition("/")[0])
    chosen = (rule.id for target in form.against for rule in rules_of(rules.library, target))
    return rules.own_files(chosen)
