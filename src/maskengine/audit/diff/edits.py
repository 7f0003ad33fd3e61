"""The parts of a rule that were added, removed or changed. Layout and comments are not seen."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Literal

from maskengine.audit.diff.parts import UNCOMPUTED, Part, parts_of
from maskengine.rulefile.tree import Definition, Reference

Action = Literal["added", "removed", "changed"]


@dataclass(frozen=True)
class Edit:
    """`old` is None for a part that was added, and `new` for one that was removed.

    `within` is the id of a rule that is used by reference, when the part belongs to that one.
    """

    part: str
    action: Action
    old: str | None
    new: str | None
    within: str | None = None


def edits(old: Definition, new: Definition) -> list[Edit]:
    """Those of the rule, then those of the rules that both editions of it use."""
    found: dict[Hashable, Edit] = {}
    pairs = [(old, new)]
    for before, after in pairs:
        within = None if after is new else after.id
        for edit in compare_parts(list(parts_of(before)), list(parts_of(after)), within):
            if not within or edit.part not in UNCOMPUTED:
                # Rules of one document share its inputs and constants, which are listed once.
                shared = edit.part in ("input", "constant")
                found.setdefault((edit.old, edit.new) if shared else len(found), edit)
        for name in (each for each in after.where if each in before.where):
            match before.where[name].body, after.where[name].body:
                case Reference(one), Reference(other) if (one, other) not in pairs:
                    pairs.append((one, other))
    return list(found.values())


def compare_parts(old: list[Part], new: list[Part], within: str | None = None) -> Iterator[Edit]:
    """Equal parts cancel. Of the rest, two that share a name, or else a body, are one change."""
    left, right = dict(enumerate(old)), dict(enumerate(new))
    changed: list[tuple[int, Edit]] = []
    for likeness in ("meaning", "name", "body"):
        waiting: dict[Hashable, list[int]] = {}
        for index, part in reversed(left.items()):
            waiting.setdefault(part.key(likeness), []).append(index)
        for index, part in list(right.items()):
            key = part.key(likeness)
            if key is not None and waiting.get(key):
                before = left.pop(waiting[key].pop())
                del right[index]
                if likeness != "meaning":
                    changed.append(
                        (index, Edit(part.kind, "changed", before.text, part.text, within))
                    )
    # A remark that comes or goes does so with its part, which is listed already.
    left, right = ({n: p for n, p in side.items() if p.kind != "remark"} for side in (left, right))
    changed += [(n, Edit(p.kind, "removed", p.text, None, within)) for n, p in left.items()]
    changed += [(n, Edit(p.kind, "added", None, p.text, within)) for n, p in right.items()]
    return (edit for _, edit in sorted(changed, key=lambda each: each[0]))
