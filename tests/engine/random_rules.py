"""Random rule files, each with a plain calculation of what it means that shares no engine code.

Every part is made as a pair: what to write in the file, and a function of a `Scope`.
"""

import json
import math
import operator
from functools import partial

import numpy as np
from scipy import special

INPUTS = {
    "x": {"unit": "deg", "min": 0, "max": 180, "fold": True},
    "y": {"min": -50, "max": 50},
    "z": {"min": -90, "below": 95, "default": "2 * y + 1"},
    "n": {"type": "integer", "min": 1, "max": 20, "default": 1},
    "k": {"choices": [0, 2.5, 7, 20], "default": 7},
    "flag": {"type": "boolean", "default": False},
    "mode": {"type": "choice", "choices": ["a", "b", "c"], "default": "a"},
}
DEFAULTS = {"n": 1.0, "k": 7.0, "flag": False, "mode": "a"}
BOUNDS = [-20, -3.3, 0, 1, 2.5, 7, 9.2, 20, 34.1, 48, 120, 180]
BINARY = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}
UNARY = {
    "log10": np.log10,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "atan": np.arctan,
    "-": np.negative,
    "j1": special.j1,
    "sinc": lambda x: np.sinc(x / np.pi),
    "sign": lambda x: np.sign(x) * (abs(x) > 1e-12) + 0.0,
    "round": lambda x: np.sign(x) * np.floor(snapped(abs(x) + 0.5)) + 0.0,
}
SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
SIGNS |= {"==": operator.eq, "!=": operator.ne}


class NoValue(Exception):
    """`args[0]` is unspecified, outside, missing, invalid or fault."""


def window(bound, written=True):
    slack = 1e-12 if written and bound == 0 else 0
    low, high = sorted([bound * (1 - 1e-12), bound * (1 + 1e-12)])
    return low - slack, high + slack


def snapped(x):
    low, high = window(np.rint(x))
    return np.rint(x) if low <= x <= high else x


def remainder(x, y):
    return 0.0 if np.isfinite(x) and snapped(x / y) % 1 == 0 else np.mod(x, y)


def read_table(at, points, interpolate, towards=None):
    """The value at a number. `points` are ascending, and each y is a function of nothing."""
    if compare(at, "<", points[0][0]) or compare(at, ">", points[-1][0]):
        raise NoValue("unspecified")
    if on := [y() for x, y in points if compare(at, "==", x)]:
        return min(on)
    x0, y0 = [point for point in points if point[0] < at][-1]
    x1, y1 = next(point for point in points if point[0] > at)
    if interpolate == "step" or x1 == towards:
        return y0()
    if interpolate == "log":
        at, x0, x1 = (math.log(abs(x - (towards or 0))) for x in (at, x0, x1))
    return y0() if y0 is y1 else defined(y0() + (at - x0) / (x1 - x0) * (y1() - y0()))


def compare(value, sign, bound, written=True):
    if math.isnan(value) or math.isnan(bound):
        raise NoValue("fault")
    low, high = window(bound, written)
    return SIGNS[sign](0 if low <= value <= high else 1 if value > high else -1, 0)


def compare_names(scope, left, sign, right):
    """An angle is compared with a bound, else an input is, else the name that sorts last."""
    subject, bound = sorted([left, right], key=lambda n: (n == "x", n in INPUTS, n), reverse=True)
    if subject != left:
        sign = sign.translate(str.maketrans("<>", "><"))
    return compare(scope(subject), sign, scope(bound), written=False)


def held(name, value):
    """A number as formulas see it."""
    declared = INPUTS[name]
    if name == "k":
        for choice in declared["choices"]:
            if compare(value, "==", choice):
                return float(choice)
        raise NoValue("invalid")
    if name == "x":
        if compare(value, "<", -180) or compare(value, ">", 360):
            raise NoValue("invalid")
        value = min(abs(value), abs(360 - value))
    if name == "n":
        if compare(value, "!=", round(value)):
            raise NoValue("invalid")
        value = round(value)
    top, sign = (declared["max"], ">") if "max" in declared else (declared["below"], ">=")
    if compare(value, "<", declared["min"]) or compare(value, sign, top):
        raise NoValue("invalid")
    return min(max(value, declared["min"]), top) + 0.0


class Scope:
    def __init__(self, given, where):
        self.given, self.where = given, where

    def __call__(self, name):
        if name in self.where:
            return self.where[name](self)
        if name in self.given:
            return self.given[name]
        if name == "z":
            return held("z", 2 * self("y") + 1)
        if name in DEFAULTS:
            return DEFAULTS[name]
        raise NoValue("missing")


def settled(by, parts, scope):
    stops = []
    for part in parts:
        try:
            if part(scope) == by:
                return by
        except NoValue as stop:
            stops.append(stop)
    if stops:
        raise stops[0]
    return not by


def defined(value):
    if math.isnan(value):
        raise NoValue("fault")
    return value


class Maker:
    """Makes one rule. `inner` is the calculation of a rule that it may refer to."""

    def __init__(self, random, inner=None):
        self.random, self.pick, self.inner = random, random.choice, inner
        self.names = ["x", "x", "x", "y", "z", "n", "k"]

    def chance(self, share):
        return self.random.random() < share

    def term(self, depth):
        kind = self.random.randrange(8) if depth else self.pick([0, 1, 1])
        if kind == 0:
            number = self.pick([0.5, 2.0, 3.0, 25.0, -12.0, 0.0025])
            return f"({number})", lambda s: number
        if kind == 1:
            name = self.pick(self.names)
            return name, lambda s: s(name)
        (a, left), (b, right) = self.term(depth - 1), self.term(depth - 1)
        if kind == 2:
            name = self.pick(list(UNARY))
            if name in ("log10", "sqrt") and self.chance(0.8):
                return f"{name}(abs({a}))", lambda s: UNARY[name](abs(left(s)))
            return f"({name}({a}))", lambda s: UNARY[name](left(s))
        if kind == 3:
            power = self.pick([2.0, 2.0, 0.5, -0.6, 3.0])
            return f"(abs({a})^{power})", lambda s: np.power(abs(left(s)), power)
        if kind == 4:
            name, pick = self.pick([("min", np.min), ("max", np.max)])
            return f"{name}({a}, {b}, 7)", lambda s: pick([left(s), right(s), 7.0])
        if self.chance(0.1):
            by = self.pick([2.5, -7.0])
            return f"mod({a}, {by})", lambda s: remainder(left(s), by)
        sign = self.pick("++--**/")
        return f"({a} {sign} {b})", lambda s: BINARY[sign](left(s), right(s))

    def formula(self):
        text, term = self.term(self.pick([0, 0, 1, 2, 3]))
        return text, lambda s: defined(term(s))

    def condition(self, depth=1, only=None):
        kind = self.random.randrange(8 if depth else 6)
        sign, bound = self.pick(list(SIGNS)), self.pick(BOUNDS)
        name, other = only or self.pick(self.names), self.pick(self.names)
        if kind == 6:
            text, test = self.condition(depth - 1, only)
            return f"not ({text})", lambda s: not test(s)
        if kind == 7:
            word = self.pick(["and", "or"])
            texts, tests = zip(*[self.condition(depth - 1, only) for _ in "ab"], strict=True)
            return f"({texts[0]}) {word} ({texts[1]})", lambda s: settled(word == "or", tests, s)
        if kind == 0 or only:
            return f"{name} {sign} {bound}", lambda s: compare(s(name), sign, bound)
        if kind == 1:
            return "flag", lambda s: s("flag")
        if kind == 2:
            return "mode in ('a', 'c')", lambda s: s("mode") != "b"
        if kind == 3:
            return f"sqrt({name}) {sign} 3", lambda s: compare(np.sqrt(s(name)), sign, 3)
        return f"{name} {sign} {other}", lambda s: compare_names(s, name, sign, other)

    def ranges(self):
        """Conditions as documents print them, now and then with a gap or an overlap."""
        name = self.pick(self.names)
        ends = sorted(self.random.sample(BOUNDS, self.random.randint(2, 7)))
        if self.chance(0.3):
            ends[self.random.randrange(len(ends))] = self.pick(self.names)
        signs = self.pick([("<=", "<"), ("<", "<=")])

        def between(low, first, second, high):
            def side(sign, end):
                if isinstance(end, str):
                    return lambda s: compare_names(s, name, sign, end)
                return lambda s: compare(s(name), sign, end)

            tests = side(first.replace("<", ">"), low), side(second, high)
            return f"{low} {first} {name} {second} {high}", lambda s: settled(False, tests, s)

        return [
            between(low, *(signs if self.chance(0.9) else ("<=", "<=")), high)
            for low, high in zip(ends, ends[1:], strict=False)
            if self.chance(0.9)
        ]

    def row(self, depth):
        if self.chance(0.12):
            return {"unspecified": "Left open"}, lambda s: self.stop("unspecified")
        return self.segments(depth - 1) if depth and self.chance(0.2) else self.formula()

    @staticmethod
    def stop(why):
        raise NoValue(why)

    def segments(self, depth):
        conditions, first = self.ranges(), self.chance(0.4)
        if not conditions or self.chance(0.35):
            only = self.pick([None, None, "x"])
            conditions = [self.condition(only=only) for _ in range(self.random.randint(1, 3))]
            first = self.chance(0.8)
        rows = {text: (test, *self.row(depth)) for text, test in conditions}
        written = {text: row for text, (_, row, _) in rows.items()}
        otherwise = None
        if self.chance(0.7):
            written["otherwise"], otherwise = self.row(depth)

        def compute(s):
            holding = []
            for test, _, value in rows.values():
                if not (first and holding) and test(s):
                    holding.append(value)
            if len(holding) > 1:
                raise NoValue("fault")
            chosen = holding[0] if holding else otherwise
            return chosen(s) if chosen else self.stop("unspecified")

        return {"segments": written, **({"match": "first"} if first else {})}, compute

    def table(self):
        name = self.pick(self.names[:6])
        xs = sorted(self.random.sample([*BOUNDS, 7.0000001], self.random.randint(2, 9)))
        ys = [self.random.randint(-30, 30) for _ in xs]

        def compute(s):
            at = s(name)
            if compare(at, "<", xs[0]) or compare(at, ">", xs[-1]):
                raise NoValue("unspecified")
            return np.interp(at, xs, ys)

        points = dict(zip(xs, ys, strict=True))
        return {"table": {"over": name, "interpolate": "linear", "points": points}}, compute

    def listed_table(self):
        """A list of points, rising or falling, with vertical steps and formulas among them."""
        name, interpolate = self.pick(self.names[:6]), self.pick(["linear", "log", "log", "step"])
        towards = self.pick([None, 180]) if interpolate == "log" else None
        usable = [x for x in BOUNDS if x > 0 or towards or interpolate != "log"]
        xs = self.random.sample(usable, self.random.randint(2, 7))
        xs = sorted(xs + [x for x in xs if self.chance(0.25)])
        numbers = [self.random.randint(-30, 30) for _ in xs]
        ys = [self.formula() if self.chance(0.25) else (y, lambda s, y=y: y) for y in numbers]

        def compute(s):
            values = {text: partial(value, s) for text, value in ys}
            points = [(x, values[text]) for x, (text, _) in zip(xs, ys, strict=True)]
            return read_table(s(name), points, interpolate, towards)

        points = [[x, text] for x, (text, _) in zip(xs, ys, strict=True)][:: self.pick([1, 1, -1])]
        table = {"over": name, "interpolate": interpolate, "points": points}
        return {"table": table | ({"towards": towards} if towards else {})}, compute

    def body(self):
        if self.chance(0.55):
            return self.segments(2)
        if self.chance(0.7):
            return self.pick([self.table, self.listed_table, self.listed_table])()
        text, compute = self.formula()
        return {"formula": text}, compute

    def reference(self):
        if self.chance(0.5):
            return {"rule": "inner"}, lambda s: self.inner(s.given)
        written = {"rule": "inner", "with": {"x": "x + 100"}}
        return written, lambda s: self.inner({**s.given, "x": held("x", s("x") + 100)})

    def rule(self):
        written, where = {"ref": "clause 1", "kind": "quantity", "unit": "dB"}, {}
        for name in ["u", "v", "w"][: self.random.randint(0, 3)]:
            make = self.pick([self.body, self.formula, self.reference if self.inner else self.body])
            written.setdefault("where", {})[name], where[name] = make()
            self.names += [name, name]
        body, compute = self.body()
        written |= body
        applies = requires = None
        if self.chance(0.3):
            text, applies = self.condition(only=self.pick("xy"))
            if self.chance(0.5):
                # Where y is not given, this is assumed for some elements and decided for others.
                text, either = f"({text}) or (x < 120 and y > 0)", applies

                def wide(s):
                    tests = lambda s: compare(s("x"), "<", 120), lambda s: compare(s("y"), ">", 0)
                    return settled(False, tests, s)

                applies = partial(settled, True, (either, wide))
            written["applies"] = [{"when": text, "ref": "clause 2"}]
        if self.chance(0.15):
            requires = self.pick(self.names)
            written["requires"] = [{"when": f"{requires} != 7", "ref": "clause 3"}]
        notes = []
        for _ in range(self.random.randint(0, 2)):
            (amount, size), (when, test) = self.formula(), self.condition()
            word, always = self.pick(["add", "subtract"]), self.chance(0.4)
            note = {"ref": "Note", word: amount, **({} if always else {"when": when})}
            written.setdefault("adjustments", []).append(note)
            notes.append((None if always else test, size, 1 if word == "add" else -1))

        def result(given):
            s = Scope(given, where)
            try:
                if applies and not applies(s):
                    raise NoValue("outside")
            except NoValue as stop:
                if stop.args[0] != "missing":
                    raise
            if requires and compare(s(requires), "==", 7):
                raise NoValue("invalid")
            total = compute(s)
            for test, size, sign in notes:
                total = total + sign * (size(s) if not test or test(s) else 0)
            return total if total < math.inf else self.stop("fault")

        return written, result


def random_rule(random):
    """The text of a file with the rule `T-1/r`, and a function from its inputs to the outcome.

    The outcome is a number, or one of the words of `NoValue`; NaN comes from a NaN input.
    """
    inner, compute_inner = Maker(random).rule()
    outer, compute = Maker(random, compute_inner).rule()
    rules = {"inner": inner, "r": outer}
    file = {"format": 1, "document": {"id": "T-1"}, "inputs": INPUTS, "rules": rules}

    def outcome(inputs):
        known = {name: value for name, value in inputs.items() if value == value}
        try:
            given = {k: v if k in ("flag", "mode") else held(k, v) for k, v in known.items()}
            with np.errstate(all="ignore"):
                return float(compute(given)) if len(known) == len(inputs) else math.nan
        except NoValue as stop:
            return stop.args[0]

    return json.dumps(file), outcome


def random_value(random, name):
    """Often on a boundary, a hair off one, or on the very float where a hair stops counting."""
    if name == "flag":
        return random.random() < 0.5 if random.random() < 0.99 else math.nan
    if name == "mode":
        return random.choice("abc")
    if random.random() < 0.02:
        return random.choice([math.nan, math.nan, 400.0, -0.0, -50 - 1e-11, 50 + 1e-11])
    if name == "k":
        return random.choice([0, 2.5, 7, 20]) * random.choice([1.0, 1.0, 1 + 3e-13])
    if name == "n":
        return random.choice([1, 2, 7, 20]) * random.choice([1.0, 1.0, 1 + 3e-13])
    low, high = {"x": (-180, 360), "y": (-50, 50), "z": (-90, 94)}[name]
    bound = float(random.choice([each for each in BOUNDS if low <= each <= high]))
    edge = random.choice(window(bound))
    return random.choice(
        [
            random.uniform(low, high),
            random.uniform(0, 50),
            random.uniform(0, 10),
            bound,
            bound * (1 + random.choice([-3e-12, -3e-13, 3e-13, 3e-12])),
            random.choice([edge, math.nextafter(edge, -1e9), math.nextafter(edge, 1e9)]),
        ]
    )
