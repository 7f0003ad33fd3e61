"""The formulas, inequalities and quantities that one line holds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from maskengine.audit.source.shapes import Shape, shape_of
from maskengine.audit.source.tokens import Token, is_short_name, symbol_key
from maskengine.expression.tree import Node

_OPERAND_END = ("number", "symbol", "close")
_MATHEMATICS = ("number", "symbol", "function", "sign", "operator", "open", "close")
_EDGE = Token("stop", "", True)
Span = tuple[int, int]


@dataclass(frozen=True, eq=False)
class Expression:
    """`defines` holds the symbols that it is set equal to. `start` and `end` count tokens."""

    shape: Shape
    start: int
    end: int
    unit: str
    defines: frozenset[str]
    equated: bool


@dataclass(frozen=True)
class Bound:
    """One end of a range. `closed` is None where the print does not say, as in 10-14 GHz.

    Only a bound of the rule file has a `node`.
    """

    upper: bool
    closed: bool | None
    shape: Shape
    unit: str = ""
    node: Node | None = None


@dataclass(frozen=True, eq=False)
class Range:
    """An inequality, or a cell that holds two numbers and a dash."""

    bounds: tuple[Bound, ...]
    start: int
    end: int
    subject: Shape = field(default_factory=lambda: shape_of([]))

    @property
    def dashed(self) -> bool:
        """Whether the print leaves open which ends belong to it."""
        return any(each.closed is None for each in self.bounds)

    @property
    def variable(self) -> str:
        return "/".join(key for key, _ in self.subject.symbols)


class Statement:
    """The tokens of one line, grouped. The bounds of an inequality are not among `expressions`."""

    def __init__(self, tokens: list[Token], stacked: bool = False, from_to: bool = False) -> None:
        """`from_to` says that the heading above has a column for each end of a range."""
        self.tokens, self.stacked = _without_layout(tokens, stacked), stacked
        self.ranges = self._joined(self._inequalities()) or list(self._plain_ranges(from_to))
        self.ranges = self.ranges or list(self._the_rest())
        self.expressions = list(self._expressions())
        self.words = sum(token.kind == "word" for token in self.tokens)

    def token(self, at: int) -> Token:
        return self.tokens[at] if 0 <= at < len(self.tokens) else _EDGE

    def unit_after(self, end: int) -> str:
        if self.token(end - 1).degrees:
            return "deg"
        end += self.token(end).kind == "cell"
        return self.token(end).text if self.token(end).kind == "unit" else ""

    def is_unary(self, at: int) -> bool:
        """Whether the sign here starts something new, as the second one of `22 -10.7 -3`."""
        if self.token(at - 1).kind not in _OPERAND_END:
            return True
        return self.token(at).spaced and not self.token(at + 1).spaced

    def _joins(self, at: int) -> bool:
        """Whether this token and the one before it are in one product."""
        before, token = self.token(at - 1), self.token(at)
        if before.kind in ("operator", "function") or token.kind == "operator":
            return before.kind in _MATHEMATICS and token.kind in _MATHEMATICS
        if before.kind not in _OPERAND_END or before.degrees:
            return False
        if token.kind == "symbol":
            return (
                not token.spaced or before.kind == "number" or self.token(at - 2).kind == "number"
            )
        return token.kind == "open" and not token.spaced

    def _operand(self, at: int, step: int) -> Span:
        """The product that starts, or ends, at this token; with symbols, also the sum."""
        inward, outward = ("open", "close")[::step]
        first, depth = at, 0
        at += step == 1 and self.token(at).kind == "sign"
        while (kind := self.token(at).kind) in _MATHEMATICS or (depth and kind == "comma"):
            depth += (kind == inward) - (kind == outward)
            if depth < 0 or (kind == "sign" and not depth and not self._in_sum(at)):
                break
            at += step
            edge = at + (step < 0)
            signed = "sign" in (self.token(edge - 1).kind, self.token(edge).kind)
            if not (depth or signed or self._joins(edge)):
                break
        if step == 1:
            return first, at
        return at + (not (self.token(at).kind == "sign" and self.is_unary(at))), first + 1

    def _in_sum(self, at: int) -> bool:
        before = self.token(at - 1)
        return before.kind == "operator" or (before.kind == "symbol" and not self.is_unary(at))

    def _inequalities(self) -> Iterator[Range]:
        at = 0
        while at < len(self.tokens):
            if self.tokens[at].kind != "comparison":
                at += 1
                continue
            spans = [self._operand(at - 1 - (self.token(at - 1).kind == "unit"), -1)]
            signs = []
            while self.token(at).kind == "comparison":
                signs.append(self.tokens[at].text)
                spans.append(self._operand(at + 1, 1))
                at = spans[-1][1]
                at += self.token(at).kind == "unit" and self.token(at + 1).kind == "comparison"
            yield self._inequality(spans, signs)

    def _joined(self, ranges: Iterator[Range]) -> list[Range]:
        """`φ > 2 and φ ≤ 7` is one range."""
        kept: list[Range] = []
        for span in ranges:
            last = kept[-1] if kept else span
            between = [t.text for t in self.tokens[last.end : span.start] if t.kind != "unit"]
            bounds = sorted(last.bounds + span.bounds, key=lambda each: each.upper)
            is_pair = [each.upper for each in bounds] == [False, True]
            if between == ["and"] and is_pair and last.variable == span.variable:
                low, high = (each.shape.number for each in bounds)
                if low is None or high is None or low < high:
                    kept[-1] = replace(last, bounds=tuple(bounds), end=span.end)
                    continue
            kept.append(span)
        return kept

    def _inequality(self, spans: list[Span], signs: list[str]) -> Range:
        shapes = [shape_of(self.tokens[start:end], self.stacked) for start, end in spans]
        units = [self.unit_after(end) for _, end in spans]
        ends = [each.number for each in shapes[::2] if each.number is not None]
        if len(shapes) == 3 and len(ends) == 2 and (ends[0] > ends[1]) == (signs[0] in "<≤"):
            # Right-to-left layout changes the two numbers round, and leaves the signs.
            shapes.reverse()
            units.reverse()
        variable = variable_among(shapes)
        bounds = []
        for at, sign in enumerate(signs):
            other = at if at < variable else at + 1
            upper = (sign in "<≤") == (other > variable)
            unit = units[other] or max(units)
            bounds.append(Bound(upper, sign in "≤≥", shapes[other], unit))
        return Range(tuple(bounds), spans[0][0], spans[-1][1], shapes[variable])

    def _plain_ranges(self, from_to: bool) -> Iterator[Range]:
        """Two numbers that fill a cell, as in 10-14 GHz, or fill two cells side by side."""
        edges = [
            at for at, t in enumerate(self.tokens) if t.kind == "cell" or t.text in (":", "for")
        ]
        cells = [(start + 1, end) for start, end in pairwise([-1, *edges, len(self.tokens)])]
        if from_to:
            figures = [cell for cell in cells if self._pattern(*cell) == "n"]
            cells = [(a[0], b[1]) for a, b in pairwise(figures[:2]) if a[1] + 1 == b[0]]
        elif not edges:
            # With single spaces, only a range and then a number are clear.
            numbers = [at for at, token in enumerate(self.tokens) if token.kind == "number"]
            is_row = self._pattern(0, len(self.tokens)) == "n-nn"
            cells = [(0, numbers[2])] if is_row else list(self._worded_angles(numbers))
        for start, end in cells:
            if self._pattern(start, end) == "n-n" or from_to:
                numbers = [at for at in range(start, end) if self.tokens[at].kind == "number"]
                units = [self.unit_after(at + 1) for at in numbers]
                units.append(
                    max((t.text for t in self.tokens[start:end] if t.kind == "unit"), default="")
                )
                ends = [
                    (self.tokens[at], unit or max(units))
                    for at, unit in zip(numbers, units, strict=False)
                ]
                if ends[0][1] == ends[1][1]:
                    ends.sort(key=lambda each: each[0].value)
                bounds = (
                    Bound(bool(n), None, shape_of([t]), unit) for n, (t, unit) in enumerate(ends)
                )
                yield Range(tuple(bounds), start, end)

    def _the_rest(self) -> Iterator[Range]:
        """The "otherwise" of a last row is a range with no bounds."""
        words = [at for at, each in enumerate(self.tokens) if each.kind == "word"]
        if len(words) < 3 and any(each.kind == "number" for each in self.tokens):
            for at in words:
                if self.tokens[at].text.lower() in ("otherwise", "elsewhere"):
                    yield Range((), at, at + 1)

    def _worded_angles(self, numbers: list[int]) -> Iterator[Span]:
        """The "from 2 to 7 degrees" of a sentence that gives a level."""
        if any(each.kind == "unit" and each.text.startswith("dB") for each in self.tokens):
            for first, second in pairwise(numbers):
                opens = self.token(first - 1).text.lower() in ("from", "between")
                if opens and self.unit_after(second + 1) == "deg":
                    yield first, second + 1 + (self.token(second + 1).kind == "unit")

    def _pattern(self, start: int, end: int) -> str:
        """The tokens as `n` for a number, `-` for what joins two, and `?` for the rest."""
        return "".join(
            "n" if each.kind == "number" else "-" if each.text in ("-", "to", "and") else "?"
            for each in self.tokens[start:end]
            if each.kind != "unit" and each.text.lower() not in ("from", "between")
        )

    def _expressions(self) -> Iterator[Expression]:
        equations: list[list[Span]] = []
        for span in self._runs():
            if equations and self._equals_between(equations[-1][-1][1], span[0]):
                equations[-1].append(span)
            else:
                equations.append([span])
        for sides in equations:
            shapes = [shape_of(self.tokens[start:end], self.stacked) for start, end in sides]
            names = [_name_in(shape) for shape in shapes]
            for at, ((start, end), shape) in enumerate(zip(sides, shapes, strict=True)):
                if at or len(sides) == 1 or shape.terms:
                    others = frozenset(filter(None, names[:at] + names[at + 1 :]))
                    beside = (self.token(start - 1).kind, self.token(end).kind)
                    unit = self.unit_after(end)
                    yield Expression(shape, start, end, unit, others, "equals" in beside)

    def _equals_between(self, end: int, start: int) -> bool:
        return [each.kind for each in self.tokens[end:start]] == ["equals"]

    def _runs(self) -> Iterator[Span]:
        taken = {at for each in self.ranges for at in range(each.start, each.end)}
        start, depth = 0, 0
        for at, token in enumerate([*self.tokens, _EDGE]):
            belongs = token.kind in _MATHEMATICS or (token.kind == "comma" and depth > 0)
            belongs &= at not in taken
            if not belongs or self._starts_anew(at):
                yield from self._trimmed(start, at)
                start, depth = at + (not belongs), 0
            depth += belongs * ((token.kind == "open") - (token.kind == "close"))

    def _starts_anew(self, at: int) -> bool:
        before, token = self.token(at - 1), self.token(at)
        if self.stacked or before.kind not in ("number", "symbol"):
            return False
        if token.kind == "number":
            return token.spaced and (before.kind == "number" or self.token(at + 1).text != "^")
        is_factor = self.token(at + 2).kind in ("function", "symbol", "operator")
        return token.kind == "sign" and before.kind == "number" and self.is_unary(at) > is_factor

    def _trimmed(self, start: int, end: int) -> Iterator[Span]:
        while start < end and self.tokens[start].kind in ("operator", "close", "comma"):
            start += 1
        while start < end and self.tokens[end - 1].kind in ("operator", "sign", "open", "comma"):
            end -= 1
        if start < end and (self.token(start - 1).text, self.tokens[start].spaced) != ("^", False):
            yield start, end


def variable_among(operands: Sequence[Shape]) -> int:
    """Which operand of an inequality is the one that is bounded."""
    if len(operands) > 2:
        return 1
    return int(bool(operands[0].terms) and not operands[1].terms)


def _name_in(shape: Shape) -> str:
    """The symbol of a side such as `G_1` or `F(φ)`."""
    first, *rest = shape.tokens
    is_name = first.kind == "symbol" and not shape.terms and (not rest or rest[0].kind == "open")
    return symbol_key(first.text) if is_name else ""


def _without_layout(tokens: list[Token], stacked: bool) -> list[Token]:
    """Drop the tabs that only line up signs, or that a tall formula leaves between its pieces."""
    kept = []
    for before, token, after in zip([_EDGE, *tokens], tokens, [*tokens[1:], _EDGE], strict=False):
        aligns = {before.kind, after.kind} & {"comparison", "equals"}
        inside = stacked and before.kind in _MATHEMATICS and after.kind in _MATHEMATICS
        if stacked and token.kind == "word" and is_short_name(token.text):
            kept.append(replace(token, kind="symbol"))
        elif token.kind != "cell" or not (aligns or (inside and not before.degrees)):
            kept.append(token)
    return kept
