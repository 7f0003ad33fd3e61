"""Rule files checked together, so that a rule can use a rule of any of them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from maskengine.errors import Fault, RuleFileError, quote, suggest
from maskengine.rulefile.builder import RuleBuilder
from maskengine.rulefile.document import Draft
from maskengine.rulefile.source import Scalar
from maskengine.rulefile.tree import Definition, Document, Frozen

MAX_REFERENCE_DEPTH = 20


@dataclass(frozen=True, eq=False)
class CheckedFile:
    """A file with no fault. `text` is what was read, with `\\n` line ends.

    `warnings` are its likely slips, each once and in the order of the file.
    """

    document: Document
    rules: Frozen[Definition]
    text: str
    warnings: tuple[Fault, ...] = ()


class Linker:
    """Checks the rules of drafts, each after the rules that it uses.

    `find` gives the draft of a document id, or None; `known` lists the ids, for hints.
    """

    def __init__(
        self, find: Callable[[str], Draft | None], known: Callable[[], Iterable[str]]
    ) -> None:
        self.find, self.known = find, known
        self._open: list[str] = []
        self._depth: dict[Definition, int] = {}

    def link(self, draft: Draft) -> CheckedFile:
        """Check every rule of a file; a RuleFileError holds all its faults."""
        self._build_all(draft)
        if not draft.source.faults:
            for other, at in draft.uses:
                if broken := self._first_broken(other, {draft}):
                    message = f"this rule rests on {broken.source.file}, which has faults"
                    draft.source.report(at, message, "mend that file first")
        if draft.source.faults:
            raise RuleFileError(draft.source.faults)
        rules = Frozen({name: draft.rules[name] for name in draft.keys})
        return CheckedFile(draft.document, rules, draft.source.text, tuple(draft.source.warnings))

    def _build_all(self, draft: Draft) -> None:
        try:
            for name in draft.keys:
                self._rule(draft, name)
        except RuleFileError as error:
            # Too many faults stopped the check, here or in a file that this one uses.
            if not draft.source.faults:
                raise error from None

    def _first_broken(self, start: Draft, seen: set[Draft]) -> Draft | None:
        pending = [start]
        while pending:
            if (draft := pending.pop()) not in seen:
                seen.add(draft)
                self._build_all(draft)
                if draft.source.faults:
                    return draft
                pending.extend(other for other, _ in draft.uses)
        return None

    def _rule(self, draft: Draft, name: str) -> Definition:
        if name in draft.rules:
            return draft.rules[name]
        depths = [0]

        def resolve(written: Scalar) -> Definition | None:
            target = self._resolve(draft, written)
            depths.append(self._depth[target] if target else 0)
            return target

        self._open.append(f"{draft.document.id}/{name}")
        try:
            rule = RuleBuilder(draft, draft.keys[name], resolve).build()
        finally:
            self._open.pop()
        draft.rules[name], self._depth[rule] = rule, 1 + max(depths)
        return rule

    def _resolve(self, draft: Draft, written: Scalar) -> Definition | None:
        report = draft.source.report
        document_id, _, name = written.rpartition("/")
        own = document_id in ("", draft.document.id)
        home = draft if own else self.find(document_id)
        if home is None:
            hint = suggest(document_id, self.known(), "documents")
            report(written, f"unknown document {quote(document_id)}", hint)
            return None
        if name not in home.keys:
            message = f"{home.document.id} has no rule {quote(name)}"
            hint = suggest(name, home.keys, "rules")
            if not document_id and name in self.known():
                hint = f"that is a document; name one of its rules, as {name}/RULE"
            report(written, message, hint)
            return None
        rule_id = f"{home.document.id}/{name}"
        if rule_id in self._open and name not in home.rules:
            cycle = " -> ".join([*self._open[self._open.index(rule_id) :], rule_id])
            report(written, f"a cycle of rules: {cycle}", "define one without the others")
            return None
        target = self._rule(home, name) if len(self._open) <= MAX_REFERENCE_DEPTH else None
        if target is None or self._depth[target] > MAX_REFERENCE_DEPTH:
            message = f"rules use each other more than the limit of {MAX_REFERENCE_DEPTH} deep"
            report(written, message, "refer to the last of them directly")
            return None
        if not own:
            draft.uses.append((home, written))
        return target
