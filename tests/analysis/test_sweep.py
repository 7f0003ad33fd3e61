"""The search has an evaluator of its own, which must never disagree with the engine."""

import math
from random import Random

import numpy as np
import pytest
from engine.random_rules import random_rule
from support import library_of, make_rule, seeds

import maskengine
from maskengine.analysis.search.explore import explore
from maskengine.analysis.search.programs import RulePrograms
from maskengine.analysis.search.space import Space
from maskengine.engine.rule import definition_of
from maskengine.expression.functions import FUNCTIONS

LIBRARY = maskengine.load()


def agrees_with_the_engine(rule, count):
    programs = RulePrograms(definition_of(rule))
    given = programs.all_inputs()
    space = Space([programs.program(given)], programs.rule.inputs, programs.example_inputs(given))
    random = np.random.default_rng(1)
    for batch in list(explore(space))[:2]:
        sweep = batch.sweeps[0]
        errors = sweep.ends_in(h for h in sweep.program.codes if h.outcome.is_error)
        for at in random.permutation(sweep.size)[:count]:
            inputs = space.inputs_at(batch.points[:, at])
            if errors[at]:
                with pytest.raises(maskengine.MaskEngineError):
                    rule.evaluate(**inputs)
            else:
                value = rule.evaluate(**inputs).values[0]
                # The depth of a null is all rounding.
                deep = value < -150 and sweep.result[at] < -150
                assert deep or sweep.result[at] == pytest.approx(value, abs=1e-4, nan_ok=True), (
                    inputs
                )


@pytest.mark.slow
@pytest.mark.parametrize("document", LIBRARY.documents)
def test_built_in_rules(document):
    # The many tables of a regulation differ only in their figures.
    rules = [rule for rule in LIBRARY.values() if rule.id.startswith(document + "/")]
    for rule in rules[:: 1 if len(rules) < 6 else 3]:
        agrees_with_the_engine(rule, 25)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_function(name):
    arguments = ", ".join(["x", "1 - x", "0.3"][: min(FUNCTIONS[name].most, 3)])
    agrees_with_the_engine(make_rule(f"formula: {name}({arguments})", "x: {min: -3, max: 3}"), 60)


@pytest.mark.parametrize("seed", seeds(150, quick=5))
def test_random_rules(seed):
    agrees_with_the_engine(library_of(random_rule(Random(seed))[0])["T-1/r"], 60)


def test_a_boundary_that_moves_is_met_exactly():
    body = "segments: {x < sqrt(y): 1, x >= sqrt(y): 2}"
    programs = RulePrograms(
        definition_of(make_rule(body, "x: {min: 0, max: 9}\ny: {min: 1, max: 9, default: 2}"))
    )
    space = Space([programs.program("xy")], programs.rule.inputs, programs.example_inputs("xy"))
    batch = next(explore(space))
    assert np.abs(batch.points[0] - math.sqrt(2)).min() < 1e-13
