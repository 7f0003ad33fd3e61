"""The parts of the library's pages that are plain HTML. The templates escape every value."""

from maskengine.engine.explanation import Explanation
from maskengine.engine.rule import Rule, definition_of
from maskengine.report.html import render
from maskengine.report.rule.catalogue import related_rules
from maskengine.report.rule.html import input_lines, typeset_sections
from maskengine.rulefile import outline
from maskengine.rulefile.listing import ListedDocument
from maskengine.text.numbers import show_value
from maskengine.workbench.library.address import View, address
from maskengine.workbench.rules import Rules


def sheet(rule: Rule) -> str:
    """A rule laid out like its printed table, with its inputs and departures."""
    definition = definition_of(rule)
    return render(
        "library-rule.html",
        rule=rule,
        definition=definition,
        sections=typeset_sections(*outline.outline_with_constants(definition)),
        inputs=input_lines(rule.inputs.values()),
        related=related_rules(definition),
        link=_link,
    )


def explanation(explained: Explanation, rule: Rule, over: str) -> str:
    """What `maskengine explain` prints, with the value of the input `over` that it is for."""
    heading, steps, notes = explained.parts()
    point = ""
    if over in explained.inputs:
        unit = definition_of(rule).inputs[over].unit
        point = f"at {over} = {show_value(explained.inputs[over])} {'' if unit == '1' else unit}"
    return render(
        "library-explanation.html", heading=heading, point=point, steps=steps, notes=notes
    )


def found(groups: dict[str, list[ListedDocument]], rules: Rules) -> str:
    replaced = rules.library.replaced
    return render("library-found.html", groups=groups, own=rules.own, replaced=replaced, link=_link)


def _link(rule_id: str) -> str:
    return address(View(rule_id))
