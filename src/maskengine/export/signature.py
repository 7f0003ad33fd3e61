"""Which inputs an export takes as arguments, and what each is when left out."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from maskengine.engine.program import nodes as p
from maskengine.engine.program.lowering import top_scope
from maskengine.engine.program.optimise import simplify
from maskengine.errors import InputError
from maskengine.rulefile import tree
from maskengine.rulefile.tree import InputValue


@dataclass(frozen=True)
class Parameter:
    """One that is `optional` can be left out, and the result is then the engine's without it.

    `excluded` tells that the rule does not apply to `default`. The engine sets such a default
    aside, since it takes a rule that is asked for by its id to apply.
    """

    declared: tree.Input
    optional: bool
    default: InputValue | None = None
    excluded: bool = False

    @property
    def name(self) -> str:
        return self.declared.name


class Signature:
    def __init__(self, rule: tree.Definition, fixed: Mapping[str, InputValue]) -> None:
        self.rule, self.fixed = rule, fixed
        self._rules = tree.rules_used(rule)
        declared = [each for used in self._rules for each in used.document.inputs.values()]
        formulas = [(each.name, default) for each in declared for default in each.defaults]
        # Whether one of these is given decides how the engine works out others.
        self._linked = {name for name, _ in formulas} | {n for _, f in formulas for n in f.names}

    def program(self, names: Collection[str]) -> p.Node:
        return top_scope(self.rule, {*self.fixed, *names}).result()

    def parameters(self, free: Sequence[str], wanted: Sequence[str] | None) -> list[Parameter]:
        names = self._choose(free) if wanted is None else list(wanted)
        root = simplify(self.program(names), self.fixed)
        idle = sorted(set(names) - _arguments(root))
        # A program that can only halt reads nothing, and its own message says more.
        if idle and not isinstance(root, p.Halt):
            raise InputError(
                f"{self.rule.id} would take no notice of {' or '.join(idle)} beside the other "
                "inputs; leave it out of the arguments"
            )
        found = [self._parameter(name, names) for name in names]
        return found if wanted is not None else sorted(found, key=lambda each: each.optional)

    def not_taken(self, free: Sequence[str], names: Collection[str]) -> list[str]:
        """The inputs that would count if given, but for those that only restate the others."""
        given = [self.rule.inputs[name] for name in (*self.fixed, *names)]
        skipped = {*names, *(n for each in given for f in each.defaults for n in f.names)}
        used = _arguments(self.program(names)) & set(self.fixed)
        programs = ((name, self.program([*names, name])) for name in free if name not in skipped)
        return [
            name
            for name, root in programs
            if used <= _arguments(root) and name in _arguments(simplify(root, self.fixed))
        ]

    def _choose(self, free: Sequence[str]) -> list[str]:
        """Every free input but those that follow from the others, or that only stand for them."""
        names = list(free)
        # Of inputs that stand for each other, those with a unit are kept, and then the earliest.
        linked = [name for name in free if name in self._linked and self._constant(name) is None]
        pure = [name for name in linked if self.rule.inputs[name].unit in ("", "1")]
        for name in dict.fromkeys([*pure, *linked]):
            # An argument that a fixed input stands for would leave that input unused.
            rest = [each for each in names if each != name]
            unused = set(self.fixed) - _arguments(self.program(names))
            if self._rests_on(name, unused) and self._loses_nothing(names, rest):
                names = rest
        for name in dict.fromkeys([*reversed(pure), *reversed(linked)]):
            rest = [each for each in names if each != name]
            if self._loses_nothing(names, rest):
                names = rest
        read = _arguments(simplify(self.program(names), self.fixed))
        return [name for name in names if name in read]

    def _rests_on(self, name: str, sources: Collection[str]) -> bool:
        """Whether the input's defaults read one of the `sources`, at any remove."""
        inputs, found = self._owner(name).document.inputs, [name]
        for each in found:
            names = {n: None for default in inputs[each].defaults for n in default.names}
            found += [n for n in names if n in inputs and n not in found]
        return not set(found).isdisjoint(sources)

    def _loses_nothing(self, names: Collection[str], rest: Collection[str]) -> bool:
        before, after = self.program(names), self.program(rest)
        guessed = (_defaulted(after) - _defaulted(before)) & set(self.rule.inputs)
        return (
            _missing(simplify(after, self.fixed)) <= _missing(simplify(before, self.fixed))
            and all(self.rule.inputs[name].type == "boolean" for name in guessed)
            and _arguments(before) & set(self.fixed) <= _arguments(after)
        )

    def _owner(self, name: str) -> tree.Definition:
        return next(each for each in self._rules if name in each.document.inputs)

    def _constant(self, name: str) -> InputValue | None:
        defaults = self.rule.inputs[name].defaults
        owner = self._owner(name)
        if not defaults or not set(defaults[0].names).isdisjoint(owner.document.inputs):
            return None
        node = simplify(top_scope(owner, ()).read(name), {})
        return node.value if isinstance(node, p.Const) else None

    def _parameter(self, name: str, names: Collection[str]) -> Parameter:
        declared, default = self.rule.inputs[name], self._constant(name)
        owners = {each.document for each in self._rules if name in each.document.inputs}
        if default is not None and (name in self.rule.document.inputs or len(owners) == 1):
            known = {**self.fixed, name: default}
            root = simplify(self.program(known), known)
            outside = isinstance(root, p.Halt) and root.outcome is p.Outcome.NOT_APPLICABLE
            return Parameter(declared, True, default, outside)
        if name in self._linked:
            return Parameter(declared, False)
        # It can go if nothing needs it while the inputs that have a default keep that.
        usual = [each for each in names if self._constant(each) is None]
        with_it, without = (self.program(given) for given in (usual, set(usual) - {name}))
        missing = _missing(simplify(without, self.fixed))
        return Parameter(declared, missing <= _missing(simplify(with_it, self.fixed)))


def _arguments(root: p.Node) -> set[str]:
    return {node.name for node in p.walk(root) if isinstance(node, p.Arg)}


def _defaulted(root: p.Node) -> set[str]:
    """The inputs that take a constant default."""
    marks = (
        node for node in p.walk(root) if isinstance(node, p.Provenance) and node.role == "default"
    )
    return {mark.subject.name for mark in marks if isinstance(mark.subject, tree.Input)}


def _missing(root: p.Node) -> set[str]:
    """The messages of the missing inputs that no assumption covers."""
    halts = (node for node in _outside_assumptions(root) if isinstance(node, p.Halt))
    return {halt.message for halt in halts if halt.outcome is p.Outcome.MISSING}


def _outside_assumptions(root: p.Node) -> Iterator[p.Node]:
    seen, pending = {root}, [root]
    while pending:
        yield (node := pending.pop())
        if not isinstance(node, p.Assume):
            pending += set(node.children) - seen
            seen.update(node.children)
