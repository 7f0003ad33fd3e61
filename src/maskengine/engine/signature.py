"""Which inputs a rule still needs, which are optional, and what each is when left out."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from maskengine.engine.outcomes import Outcome
from maskengine.engine.program import nodes as p
from maskengine.engine.program.lowering import top_scope
from maskengine.engine.program.optimise import simplify
from maskengine.errors import InputError
from maskengine.rulefile import tree
from maskengine.rulefile.tree import InputValue


@dataclass(frozen=True)
class Parameter:
    """An input that an export takes as an argument, or that a form asks for.

    One that is `optional` can be left out, and the result is then the engine's without it.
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
    """The parameters of a rule that has some inputs `fixed` to values, and some to `arrays`."""

    def __init__(
        self, rule: tree.Definition, fixed: Mapping[str, InputValue], arrays: Collection[str] = ()
    ) -> None:
        self.rule, self.fixed, self._bound = rule, fixed, {*fixed, *arrays}
        self._programs: dict[frozenset[str], p.Node] = {}
        self._rules = tree.rules_used(rule)
        declared = [item for used in self._rules for item in used.document.inputs.values()]
        # Whether one of these is given decides how the engine works out others.
        self._linked = {item.name for item in declared if item.defaults}
        self._linked.update(*map(tree.default_names, declared))

    def program(self, names: Collection[str]) -> p.Node:
        if (given := frozenset({*self._bound, *names})) not in self._programs:
            self._programs[given] = top_scope(self.rule, given).result()
        return self._programs[given]

    def parameters(
        self, free: Sequence[str], wanted: Sequence[str] | None = None
    ) -> list[Parameter]:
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
        return sorted(found, key=lambda parameter: parameter.optional) if wanted is None else found

    def not_taken(self, free: Sequence[str], names: Collection[str]) -> list[str]:
        """The inputs that would count if given, but for those that only restate the others."""
        given = [self.rule.inputs[name] for name in (*self._bound, *names)]
        skipped = set(names).union(*map(tree.default_names, given))
        used = _arguments(self.program(names)) & self._bound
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
            rest = [other for other in names if other != name]
            unused = self._bound - _arguments(self.program(names))
            if self._rests_on(name, unused) and self._loses_nothing(names, rest):
                names = rest
        for name in dict.fromkeys([*reversed(pure), *reversed(linked)]):
            rest = [other for other in names if other != name]
            if self._loses_nothing(names, rest):
                names = rest
        read = _arguments(simplify(self.program(names), self.fixed))
        return [name for name in names if name in read]

    def _rests_on(self, name: str, sources: Collection[str]) -> bool:
        """Whether the input's defaults read one of the `sources`, at any remove."""
        inputs = self._owner(name).document.inputs
        found = tree.reachable([name], lambda n: inputs.keys() & tree.default_names(inputs[n]))
        return not set(found).isdisjoint(sources)

    def _loses_nothing(self, names: Collection[str], rest: Collection[str]) -> bool:
        before, after = self.program(names), self.program(rest)
        guessed = (_defaulted(after) - _defaulted(before)) & set(self.rule.inputs)
        return (
            _missing(simplify(after, self.fixed)) <= _missing(simplify(before, self.fixed))
            and all(self.rule.inputs[name].type == "boolean" for name in guessed)
            and _arguments(before) & self._bound <= _arguments(after)
        )

    def _owner(self, name: str) -> tree.Definition:
        return next(used for used in self._rules if name in used.document.inputs)

    def _constant(self, name: str) -> InputValue | None:
        defaults = self.rule.inputs[name].defaults
        owner = self._owner(name)
        if not defaults or not set(defaults[0].names).isdisjoint(owner.document.inputs):
            return None
        node = simplify(top_scope(owner, ()).read(name), {})
        return node.value if isinstance(node, p.Const) else None

    def _parameter(self, name: str, names: Collection[str]) -> Parameter:
        declared, default = self.rule.inputs[name], self._constant(name)
        owners = {used.document for used in self._rules if name in used.document.inputs}
        if default is not None and (name in self.rule.document.inputs or len(owners) == 1):
            known = {**self.fixed, name: default}
            root = simplify(self.program(known), known)
            outside = isinstance(root, p.Halt) and root.outcome is Outcome.NOT_APPLICABLE
            return Parameter(declared, True, default, outside)
        if name in self._linked:
            return Parameter(declared, False)
        # It can go if nothing needs it while the inputs that have a default keep that.
        usual = [other for other in names if self._constant(other) is None]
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


def _missing(root: p.Node) -> set[object]:
    """The missing inputs that no assumption covers, each with the rule that misses it."""
    nodes = tree.reachable([root], lambda node: () if isinstance(node, p.Assume) else node.children)
    halts = (node for node in nodes if isinstance(node, p.Halt))
    return {(halt.frame.rule, halt.subject) for halt in halts if halt.outcome is Outcome.MISSING}
