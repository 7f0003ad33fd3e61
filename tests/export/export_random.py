"""Seeded random rule files that use every part of the format, faults included."""

import json
import math
import random
from functools import cache

from export_targets import Job
from support import library_of

from maskengine import MaskEngineError
from maskengine.export.plan import make_plan

INPUTS = """
inputs:
  x: {}
  y: {min: 0, max: 10}
  a: {unit: deg, min: 0, max: 180, fold: true}
  n: {type: integer, min: 1, default: 2}
  m: {type: integer, min: 1, max: 6, default: n + 1}
  z: {min: 0, above: 0, default: "1 + y * y"}
  o: {below: 7}
  k: {choices: [0, 0.5, 3], default: 3}
  flag: {type: boolean, default: false}
  kind: {type: choice, choices: [one, two, three], default: one}
"""
VALUES = {
    "x": [0.0, 1.0, -1.0, 2.0, 0.5, -2.5, 3.0, 1 + 4e-13, 2 - 3e-11, 30.0],
    "y": [0.0, 1.0, 2.0, 0.5, 10.0, 3.0],
    "a": [0.0, 1.0, 2.0, -3.0, 359.0, 90.0],
    "n": [1.0, 2.0, 3.0, 7.0],
    "m": [1.0, 3.0],
    "z": [1.0, 2.0],
    "o": [0.0, 1.0, -2.0, 3.0],
    "k": [0.0, 0.5, 3.0, 3 + 4e-13, 0.5, 3.0, 2.0],
    "flag": [False, True],
    "kind": ["one", "two", "three"],
}
TOWARDS = {"interpolate": "log", "towards": 10}
SMOOTH = "log10 log10 ln sqrt abs floor ceil sin cos atan asin acos acosh radians degrees j0 j1"


class Writer:
    def __init__(self, seed):
        self.dice, self.numbers, self.truths = random.Random(seed), [], []

    def pick(self, *options):
        return self.dice.choice(options)

    def number(self, depth=2):
        if depth == 0 or self.dice.random() < 0.2:
            return self.pick(*"xxxyyanmzok", *self.numbers * 3, "0", "1", "2", "-1", "0.5", "3")
        a, b = self.number(depth - 1), self.number(depth - 1)
        return self.pick(
            *(f"({a} {sign} {b})" for sign in "+-*/"),
            *(f"{self.pick(*SMOOTH.split())}({a})" for _ in range(3)),
            f"{self.pick('min', 'max')}({a}, {b})",
            f"{self.pick('exp', 'cosh', 'tan')}(min({a}, 1.2))",
            f"({self.pick('', '-')}({a})^{self.pick('2', '3', '-1', '0.5', '(1 / 3)', 'y', '0')})",
            f"{self.pick('sinc', 'sign', 'round')}({a})",
            f"mod({a}, {self.pick('2', '-0.7', 'n')})",
            f"atan2({a} + 0, {b} + 0)",
        )

    def truth(self, depth=1):
        sign = self.pick("<", "<=", ">", ">=", "<", ">", "==", "!=")
        options = [f"{self.number(self.pick(0, 0, 1))} {sign} {self.number(0)}" for _ in range(4)]
        options += [f"0 <= {self.number(0)} < {self.number(0)}", "flag", *self.truths]
        options += ["kind == 'two'", "kind in ('one', 'three')"]
        if depth:
            a, b = self.truth(depth - 1), self.truth(depth - 1)
            options += [f"({a} and {b})", f"({a} or {b})", f"(not ({a} or {b}))", f"({a}) == ({b})"]
        return self.pick(*options)

    def body(self, value=None, depth=1):
        value, sort = value or self.number, self.dice.random()
        if sort < 0.3:
            return {"formula": value()}
        if sort < 0.4 and value == self.number:
            points = {"-1": 4, "0": 1, "2": -3, "10": 5}
            return {"table": {"over": self.pick(*"xyz"), "interpolate": "linear", "points": points}}
        if sort < 0.6 and value == self.number:
            return {"table": self.listed_table()}
        return self.segments(value, depth)

    def listed_table(self):
        scale = self.pick(*({"interpolate": word} for word in ("linear", "log", "step")), TOWARDS)
        xs = sorted([0.5, 1, 2, 3, 10, self.pick(0.5, 2, 10)])
        points = [[x, self.pick(4, -3, 1, 0, self.number(1))] for x in xs]
        return {"over": self.pick(*"xyz"), **scale, "points": points}

    def segments(self, value, depth):
        conditions = [self.truth() for _ in range(self.pick(1, 2, 3))]
        rows = {}
        for condition in conditions + self.pick([], ["otherwise"], ["otherwise"]):
            sort = self.dice.random()
            rows[condition] = {"unspecified": "no"} if sort < 0.12 else value()
            if sort > 0.85 and depth:
                rows[condition] = self.segments(value, depth - 1)
        return {"segments": rows, **self.pick({}, {"match": "first"}, {"match": "first"})}

    def rule(self, callee=None):
        self.numbers, self.truths, where = [], [], {}
        if callee:
            overrides = self.pick({}, {}, {"y": self.number(1)}, {"n": "1 + x"}, {"flag": "x > 1"})
            where["other"] = {"rule": callee, **({"with": overrides} if overrides else {})}
            self.numbers += ["other"] * 2
        for name in ("u", "v")[: self.pick(0, 1, 2)]:
            where[name] = self.body()
            self.numbers.append(name)
        if self.dice.random() < 0.3:
            where["t"] = {"formula": self.truth()}
            self.truths.append("t")
        rule = {"ref": "1", "kind": "quantity", "unit": "dB", **self.body()}
        for key in ("applies", "requires"):
            if self.dice.random() < (0.5 if key == "applies" else 0.2):
                rule[key] = [{"when": f"{self.truth()} or {self.truth()}", "ref": "2"}]
        if self.dice.random() < 0.4:
            condition = self.pick({}, {"when": self.truth()})
            rule["adjustments"] = [
                {"ref": "3", self.pick("add", "subtract"): self.number(1), **condition}
            ]
        return {**rule, **({"where": where} if where else {})}


@cache
def random_job(seed, cases=40):
    """None when the file is refused, or its rule never has a value."""
    writer = Writer(seed)
    rules = {"inner": writer.rule(), "r": writer.rule(writer.pick("inner", None))}
    text = f"format: 1\ndocument: {{id: T-1}}\n{INPUTS}rules: {json.dumps(rules)}\n"
    dice = writer.dice
    fixed = {name: dice.choice(own) for name, own in VALUES.items() if dice.random() < 0.15}
    try:
        plan = make_plan(library_of(text)["T-1/r"].bind(**fixed))
    except MaskEngineError:
        return None
    drawn = [
        {
            each.name: dice.choice(VALUES[each.name]) if dice.random() < 0.99 else math.nan
            for each in plan.parameters
            if not each.optional or dice.random() < 0.6
        }
        for _ in range(cases if plan.parameters else 1)
    ]
    return Job(plan, drawn, f"seed {seed}")
