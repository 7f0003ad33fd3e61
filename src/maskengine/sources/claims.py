"""What the phrases of one line say: its rows, definitions, headings and ranges."""

from dataclasses import dataclass, field, replace

from maskengine.expression.tree import Boolean, Call, Comparison, Name, Node, Operation, names
from maskengine.sources import words
from maskengine.sources.grammar import Formula
from maskengine.sources.model import Kind
from maskengine.sources.phrases import Phrase
from maskengine.sources.tokens import EDGE

MAX_COMPARISONS = 20
MAX_TRAILING_PHRASES = 60

_END = Phrase("end", [EDGE])
_GAPS = ("cell", "comma", "label")
_CITING = frozenset((*words.spellings(words.CITATIONS), "§"))


@dataclass
class Claim:
    """A statement as far as its own line tells. `inherits` says that it has the name above."""

    kind: Kind
    phrases: list[Phrase] = field(default_factory=list)
    name: str = ""
    arguments: tuple[str, ...] = ()
    formula: Node | None = None
    condition: Node | None = None
    unit: str = ""
    condition_units: list[tuple[str, str]] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    inherits: bool = False
    column: int = 0

    @property
    def span(self) -> tuple[int, int]:
        tokens = [token for phrase in self.phrases for token in phrase.tokens]
        return min(token.start for token in tokens), max(token.end for token in tokens)

    @property
    def formulas(self) -> list[Formula]:
        return [formula for phrase in self.phrases for formula in phrase.formulas]

    def add(self, phrase: Phrase) -> None:
        self.phrases.append(phrase)
        self.doubts += [doubt for formula in phrase.formulas for doubt in formula.doubts]
        if phrase.problem:
            self.refuse(phrase.problem)

    def refuse(self, reason: str) -> None:
        self.kind = "unreadable"
        self.doubts.append(reason)

    def limit_to(self, scope: "Claim") -> None:
        """Make this a row that holds under the condition of `scope`."""
        self.phrases += scope.phrases
        self.condition, self.condition_units = scope.condition, scope.condition_units
        self.doubts += scope.doubts
        self.unit = self.unit or scope.unit
        self.kind = "unreadable" if "unreadable" in (self.kind, scope.kind) else "row"


def claims_of(phrases: list[Phrase]) -> list[Claim]:
    """The claims of a line. Every comparison, and every equation with a formula, is in one."""
    reader = _Reader(phrases)
    while reader.at < len(phrases):
        reader.step()
    return reader.claims


def symbol_of(side: Formula | None) -> tuple[str, tuple[str, ...]] | None:
    """The name that one side of an equation is, with its arguments. `D/λ` counts as a name."""
    match side.tree if side else None:
        case Name(name) if side and name != "pi":
            return name, next((given or () for _, given in side.calls), ())
        case Operation((Name(above), Name(below)), "/") if above != "pi":
            return f"{above}/{below}", ()
    return None


class _Reader:
    def __init__(self, phrases: list[Phrase]) -> None:
        self.phrases, self.at = phrases, 0
        self.claims: list[Claim] = []

    def get(self, at: int) -> Phrase:
        return self.phrases[at] if 0 <= at < len(self.phrases) else _END

    def past(self, at: int, *kinds: str) -> int:
        while self.get(at).kind in kinds:
            at += 1
        return at

    def step(self) -> None:
        phrase, before = self.get(self.at), self.get(self.at - 1)
        if self.is_ceiling():
            self.equation()
        elif phrase.kind == "otherwise" and self.at == 0:
            self.otherwise()
        elif phrase.kind == "condition" or (phrase.kind == "equation" and before.kind == "if"):
            self.range_first()
        elif phrase.kind == "equation":
            self.equation()
        elif phrase.kind == "value" and self.starts_cell(self.at):
            self.bare_value()
        else:
            self.at += 1

    def is_ceiling(self) -> bool:
        """A limit may be printed as `G(φ) ≤ 29 - 25 log φ for ...`."""
        phrase, keyword = self.get(self.at), self.past(self.at + 1, *_GAPS, "unit")
        has_range = self.get(self.past(keyword + 1, "cell")).kind == "condition"
        is_row = phrase.signs == ["<="] and self.get(keyword).kind == "for" and has_range
        return is_row and self.starts_cell(self.at) and bool(symbol_of(phrase.sides[0]))

    def otherwise(self) -> None:
        """The word that opens a line is a heading, or the range of the equation after it."""
        scope = Claim("heading", [self.get(0)], condition=Boolean(True))
        self.at = self.past(1, "cell", "comma", "stop")
        if self.get(self.at).kind == "equation":
            self.equation(scope)
        elif self.get(self.at) is _END:
            self.claims.append(scope)

    def starts_cell(self, at: int) -> bool:
        before = self.get(at - 1)
        return before.kind in ("end", "cell", "label") or before.text in (":", "•")

    def opens_aside(self, at: int) -> bool:
        return self.get(at).kind == "stop" and self.get(at).text == "("

    def condition(self) -> Claim:
        """The comparisons from here on that `and` and `or` join."""
        claim = Claim("range")
        groups: list[list[Node]] = [[]]
        while True:
            phrase = self.get(self.at)
            claim.add(phrase)
            if None in phrase.sides and not phrase.problem:
                claim.refuse("a side of it is missing")
            groups[-1].append(phrase.as_condition())
            units = phrase.bound_units()
            levels = [pair for pair in units if pair[1].startswith("dB")]
            if levels and levels != units and phrase.tokens[-1].text == levels[-1][1]:
                # The formula's unit is printed after its range.
                claim.unit, units = levels[-1][1], [pair for pair in units if pair not in levels]
            if len(dict(units)) < len(set(units)):
                claim.doubts.append("its bounds are in different units")
            claim.condition_units += dict(units).items()
            self.at += 1
            joint = self.past(self.at, "cell", "comma")
            following = self.past(self.past(joint + 1, "cell"), "for", "if")
            if self.get(joint).kind in ("and", "or") and self.get(following).kind == "condition":
                groups += [[]] if self.get(joint).kind == "or" else []
                self.at = following
            else:
                break
        if len(claim.phrases) > MAX_COMPARISONS:
            claim.refuse(f"it joins more than the limit of {MAX_COMPARISONS} comparisons")
        if claim.kind == "range":
            claim.condition = _joined([_joined(group, "and") for group in groups], "or")
        return claim

    def range_first(self) -> None:
        start = self.at
        lead = self.past(0, "cell", "label", "stop")
        introduced = self.get(start - 1).kind in ("if", "for") or (
            self.get(start - 1).kind == "cell" and self.get(start - 2).kind in ("if", "for")
        )
        scope = self.condition()
        after = self.past(self.at, "cell", "comma", "then")
        after = self.past(after + (self.get(after).text == ":"), "cell", "then")
        phrase, count = self.get(after), len(self.claims)
        opens = self.starts_cell(start) or introduced
        if phrase.kind == "equation" and opens and after > self.at and not self.has_range(after):
            self.at = after
            self.equation(scope)
        elif opens and self.starts_cell(after) and not self.get(start).is_one_sided:
            self.values_after(scope, after)
        if len(self.claims) == count:
            rest = self.phrases[self.at :]
            alone = all(part.kind in (*_GAPS, "stop", "then") for part in rest)
            leads = self.get(lead).kind in ("if", "for") and start <= lead + 2
            leads |= start < 5 and self.get(start - 1).text == ":" and self.get(0).kind == "word"
            is_first = not any(claim.kind == "heading" for claim in self.claims)
            is_heading = (alone and leads) or (self.phrases[-1].text == ":" and is_first)
            if scope.kind == "range" and (is_heading or (opens and phrase.kind == "equation")):
                scope.kind = "heading"
            self.claims.append(scope)

    def has_range(self, at: int) -> bool:
        return self.get(self.past(at + 1, *_GAPS, "unit")).kind in ("for", "condition")

    def values_after(self, scope: Claim, at: int) -> None:
        """The cells of a table whose first column is the range."""
        unit = self.get(at) if self.get(at).kind == "unit" else None
        at = self.past(at, "unit", "cell")
        for column in range(len(self.phrases)):
            if self.get(at).kind != "value" or self.get(at + 1).kind == "word":
                break
            self.at = at
            claim = self.value(Claim("row", column=column), 0)
            claim.limit_to(scope)
            claim.unit = claim.unit or (unit.text if unit else "")
            self.claims.append(claim)
            at = self.past(self.at, "cell")
            if self.get(at).kind != "value":
                self.check_rest(claim)
            if at == self.at:
                break

    def value(self, claim: Claim, side: int) -> Claim:
        """Take a formula with its unit, and the other that it may be the greater or lesser of."""
        phrase = self.get(self.at)
        claim.add(phrase)
        self.at += 1
        if formula := phrase.sides[side]:
            claim.formula = formula.tree
            if formula.units and phrase.tokens[-1].is_unit and not phrase.tokens[-1].doubt:
                claim.unit = formula.units[-1]
        other = self.get(self.at + 1)
        if self.get(self.at).kind == "or" and other.kind == "value":
            claim.add(other)
            self.at += 2
            pick = self.past(self.at, *_GAPS, "stop")
            if claim.formula and other.formulas:
                pair = (claim.formula, other.formulas[0].tree)
                claim.unit = next(iter(other.formulas[0].units[-1:]), claim.unit)
                if self.get(pick).kind in ("greater", "lesser"):
                    claim.formula = Call(pair, "max" if self.get(pick).kind == "greater" else "min")
                    claim.phrases.append(self.get(pick))
                    self.at = pick + 1
                elif claim.name and not names(pair[0]) and not names(pair[1]):
                    choices = [Comparison((Name(claim.name), one), ("==",)) for one in pair]
                    claim.kind, claim.formula = "range", None
                    claim.condition = _joined(list(choices), "or")
                else:
                    claim.refuse("it offers two values, and words say which holds")
        unit = self.past(self.at, *_GAPS)
        if self.get(unit).kind == "unit":
            claim.unit, self.at = self.get(unit).text, unit + 1
            claim.phrases.append(self.get(unit))
        return claim

    def range_after(self, claim: Claim) -> None:
        at = self.past(self.at, *_GAPS)
        keyword = self.get(at).kind
        if keyword in ("otherwise", "everywhere"):
            claim.limit_to(Claim("range", [self.get(at)], condition=Boolean(True)))
            self.at = at + 1
        elif keyword in ("for", "if"):
            start = self.past(at + 1, "cell")
            start += self.opens_aside(start)
            if self.get(start).kind in ("condition", "equation"):
                self.at = start
                claim.limit_to(self.condition())
                self.check_end(claim)
            else:
                claim.phrases += self.phrases[at : self.past(start, "word", "value", "and", "or")]
                claim.doubts.append("it holds under a condition in words")
        elif self.get(at + (bracket := self.opens_aside(at))).kind == "condition":
            self.at = at + bracket
            claim.limit_to(self.condition())
            self.check_end(claim)
        elif keyword == "value" and self.get(at - 1).kind == "cell" and not claim.unit:
            if names_or_signs(self.get(at)):
                claim.phrases.append(self.get(at))
                claim.doubts.append("more mathematics follows after a gap")
        elif keyword == "or" or (keyword == "word" and at == self.at and not claim.unit):
            claim.doubts.append("words follow it, which may be part of it")

    def check_end(self, claim: Claim) -> None:
        """A range that words or another range go on from is not the whole condition."""
        at = self.past(self.at, "cell", "comma")
        joint, following = self.get(at), self.get(self.past(at + 1, "cell"))
        if joint.kind == "condition":
            self.at = at
            second = self.condition()
            claim.phrases += second.phrases
            claim.doubts += ["two ranges were taken to hold together", *second.doubts]
            if claim.condition and second.condition:
                claim.condition = _joined([claim.condition, second.condition], "and")
        elif joint.kind in ("and", "or") and following.kind in ("word", "value"):
            claim.doubts.append("its condition goes on in words")

    def check_rest(self, claim: Claim) -> None:
        """A figure in the rest of the sentence, as in `..., plus 3 dB`, may change the value."""
        worded, apart = False, self.get(self.at - 1).kind == "cell"
        for at in range(self.at, min(self.at + MAX_TRAILING_PHRASES, len(self.phrases))):
            phrase, before = self.get(at), self.get(at - 1)
            is_cited = (self.get(at - 2) if before.text == "." else before).text.lower() in _CITING
            ends = phrase.text in (".", "•") and before.text.lower() not in _CITING
            if ends or phrase.kind in ("equation", "condition"):
                return
            worded |= phrase.kind in ("word", "where", "and", "or")
            apart |= phrase.kind == "cell"
            # A citation or a column of remarks has figures of its own, but seldom a level.
            if not _has_figure(phrase) or ((is_cited or apart) and not _is_level(phrase)):
                continue
            is_term = phrase.tokens[0].kind in ("sign", "operator") and before.kind == "comma"
            if worded or (is_term and not self.has_range(at)):
                claim.phrases += self.phrases[self.at : at + 1]
                claim.doubts.append("words with a figure follow it, which may change it")
                return

    def equation(self, scope: Claim | None = None) -> None:
        phrase, start = self.get(self.at), self.at
        if phrase.tokens[-1].kind == "equals" and self.get(start + 1).kind == "word":
            # Words define the symbol.
            self.at += 1
            return
        symbols = [symbol_of(side) for side in phrase.sides]
        claim, side = Claim("definition"), 1
        legend = self.legend(start)
        if phrase.tokens[0].kind == "equals" or (legend and self.get(start - 1).kind == "word"):
            claim.name, claim.arguments = legend or ("", ())
            claim.inherits = not legend and self.starts_cell(start)
            if not legend and not claim.inherits:
                claim.doubts.append("words say what it gives")
        elif symbols[0] and self.get(start - 1).kind == "word" and phrase.text == "(":
            claim.doubts.append("words say what it gives")
        elif symbols[0]:
            claim.name, claim.arguments = symbols[0]
            while side < len(symbols) - 1 and symbols[side]:
                side += 1
        elif symbols[-1] and len(symbols) == 2:
            (claim.name, claim.arguments), side = symbols[-1], 0
        else:
            self.claims.append(self.condition())
            return
        self.value(claim, side)
        first = phrase.sides[0]
        claim.unit = claim.unit or (first.units[-1] if first and first.units else "")
        if scope:
            claim.limit_to(scope)
        elif claim.kind != "range":
            self.range_after(claim)
        if claim.kind in ("row", "definition"):
            self.check_rest(claim)
        if claim.kind == "unreadable" and phrase.problem:
            claim.formula = None
        self.claims.append(claim)
        if claim.kind == "row" and not scope:
            self.further_cases(claim)
        for name, arguments in filter(None, symbols[1:side]):
            also = replace(claim, name=name, arguments=arguments)
            # In `G(φ) = G1 = 29 - 25 log φr for ...`, the range is only that of G.
            if claim.kind == "row" and claim.arguments and not arguments:
                also = replace(also, kind="definition", condition=None, condition_units=[])
            self.claims.append(also)

    def further_cases(self, first: Claim) -> None:
        """In `x = 1 for a < b, 2 for a ≥ b`, the second value is also that of x."""
        while self.get(self.at).kind == "comma":
            at = self.past(self.at, "comma", "cell")
            kinds = [phrase.kind for phrase in self.phrases[at : at + 3]]
            if kinds not in (["value", "for", "condition"], ["value", "if", "condition"]):
                return
            self.at = at
            claim = self.value(Claim("definition", [], first.name, first.arguments), 0)
            self.range_after(claim)
            self.check_rest(claim)
            self.claims.append(claim)

    def legend(self, at: int) -> tuple[str, tuple[str, ...]] | None:
        """The symbol of a line such as `G1: gain of the first side lobe = 2 + 15 log D/λ`."""
        first = self.get(0)
        is_legend = at > 1 and first.kind == "value" and self.get(1).text == ":"
        unnamed = self.get(at).tokens[0].kind == "equals" or len(self.get(at).text) > 3
        if is_legend and unnamed and not self.claims:
            return symbol_of(first.sides[0])
        return None

    def bare_value(self) -> None:
        start = self.at
        claim = self.value(Claim("definition"), 0)
        at = self.past(self.at, *_GAPS)
        keyword = self.get(at).kind
        following = self.get(self.past(at + 1, "cell")).kind
        ends_row = self.get(self.past(at + 1, "cell", "comma")).kind != "value"
        ends_row &= not self.get(at).is_one_sided
        is_number = start == 0 and self.get(start).tokens[-1].kind == "number"
        if (
            (keyword in ("for", "if") and following == "condition")
            or (keyword == "condition" and ends_row and self.get(at - 1).kind == "cell")
            or keyword == "otherwise"
        ) and not (is_number and self.phrases[-1].text == ":"):
            self.range_after(claim)
            self.check_rest(claim)
            self.claims.append(claim)
        else:
            self.at = start + 1


def names_or_signs(phrase: Phrase) -> bool:
    """Whether a bare value is more than a number."""
    return any(token.kind not in ("number", "unit", "degree") for token in phrase.tokens)


def _has_figure(phrase: Phrase) -> bool:
    """Whether a phrase has a number other than an exponent, such as that of m²."""
    powers = sum(len(formula.powers) for formula in phrase.formulas)
    return sum(token.kind == "number" for token in phrase.tokens) > powers


def _is_level(phrase: Phrase) -> bool:
    return any(token.text.startswith(("dB", "log10")) for token in phrase.tokens)


def _joined(parts: list[Node], operator: str) -> Node:
    return parts[0] if len(parts) == 1 else Operation(tuple(parts), operator)
