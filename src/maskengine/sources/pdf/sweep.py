"""Setting marks into rows, from left to right, each as text, subscript or superscript."""

from dataclasses import dataclass, field

from maskengine.sources.pdf.marks import Mark, Stroke, joined
from maskengine.sources.symbols import UNKNOWN

# Gaps and shifts, as shares of the type size.
_SPACE, _CELL = 0.12, 0.9
_SMALL = 0.88
_OFF_BASELINE = 0.45
_MAX_SCRIPT_DEPTH = 6


@dataclass
class _Atom:
    """A mark on the baseline, with its scripts."""

    mark: Mark
    right: float
    scripts: dict[str, list[Mark]] = field(default_factory=dict)


@dataclass
class _Run:
    """Marks that follow one another with no wide gap. `base` and `size` are those at its end."""

    atoms: list[_Atom]
    base: float
    size: float

    def fit(self, mark: Mark) -> tuple[float, str] | None:
        """How badly the mark would follow, and as what: `_`, `^`, or nothing for text."""
        atom = self.atoms[-1]
        last, size = atom.mark, self.size
        gap = (mark.left - atom.right) / size
        shift = (mark.base - last.base) / size
        off = min(abs(shift), abs(mark.base - self.base) / size)
        small = mark.size < _SMALL * size
        if gap > _CELL or mark.x < last.x or (last.size < 0.8 * mark.size and off > 0.15):
            return None
        for side, script in atom.scripts.items():
            away = min(abs(mark.base - other.base) for other in (script[0], script[-1])) / size
            nested = mark.size < _SMALL * script[0].size and away < 0.4
            near = mark.left - max(other.right for other in script) < 0.5 * size
            alike = mark.size < 1.1 * max(other.size for other in script)
            if near and alike and (nested or (away < 0.2 and (away < abs(shift) or small))):
                return away, side
        if mark.text not in "=<>≤≥" and (side := self.script_side(mark, shift, small, gap)):
            return 0.1 + abs(shift) / 4, side
        return (off, "") if off < _OFF_BASELINE and gap > -0.6 else None

    def script_side(self, mark: Mark, shift: float, small: bool, gap: float) -> str:
        last = self.atoms[-1].mark
        carries = last.kind != "glyph" or last.text[-1].isalnum() or last.text in f")]❵|°{UNKNOWN}"
        if small:
            above_top = (
                mark.ink.bottom - max(last.ink.top, last.base + 0.7 * self.size)
            ) / self.size
            if gap < 0.45 and shift > 0.15 and above_top < 0.15:
                return "^"
            low = (last.ink.bottom - mark.ink.top) / self.size < 0.1 and shift > -0.9
            low &= mark.text not in ".,;"
            return "_" if carries and gap < 0.4 and shift < -0.035 and low else ""
        if not carries or gap > 0.3 or mark.text in "°*":
            return ""
        if mark.kind != "glyph" or last.kind != "glyph":
            return "^" if shift > _OFF_BASELINE and mark.ink.bottom < last.ink.top else ""
        # Some texts set scripts at full size, and only their shift tells.
        if gap < 0.2 and 0.19 < shift < 0.7:
            return "^"
        # A size down, they may be raised clear of the type, though by less than a line.
        size = max(self.size, last.size)
        if mark.size < 0.95 * size and 0.45 < shift * self.size / size < 0.85:
            return "^"
        is_index = last.text.isalpha() and mark.text.isalnum()
        drop = shift * self.size / max(self.size, mark.size)
        return "_" if is_index and gap < 0.13 and -0.48 < drop < -0.11 else ""

    def add(self, mark: Mark, side: str) -> None:
        if side:
            atom = self.atoms[-1]
            atom.scripts.setdefault(side, []).append(mark)
            atom.right = max(atom.right, mark.right)
            return
        self.atoms.append(_Atom(mark, mark.right))
        if mark.kind == "glyph" and (mark.text.isalnum() or mark.text == "="):
            self.base, self.size = mark.base, mark.size
        else:
            self.size = max(self.size, mark.size) if len(self.atoms) == 2 else self.size

    @property
    def left(self) -> float:
        return self.atoms[0].mark.left

    @property
    def right(self) -> float:
        return self.atoms[-1].right

    @property
    def level(self) -> float:
        bases = sorted(atom.mark.base for atom in self.atoms)
        return bases[len(bases) // 2]


def rows_of(marks: list[Mark], rules: list[Stroke], depth: int = 0) -> list[Mark]:
    """Each row as one mark, from the top down. Wide gaps and `rules` part its cells."""
    rows: list[list[_Run]] = []
    for run in sorted(_runs(marks), key=lambda run: (-round(run.size), -len(run.atoms))):
        level = run.level
        near = [row for row in rows if abs(row[0].base - level) < _OFF_BASELINE * row[0].size]
        free = [row for row in near if not any(_overlap(run, other) for other in row)]
        run.base = level
        if free:
            min(free, key=lambda row: abs(row[0].base - level)).append(run)
        else:
            rows.append([run])
    return [_written(row, rules, depth) for row in sorted(rows, key=lambda row: -row[0].base)]


def as_one(marks: list[Mark], depth: int = 0) -> Mark:
    """Marks that should make one row. If they make more, they cannot be read."""
    first, *others = rows_of(marks, [], depth)
    if not others:
        return first
    parts = [part for row in others for part in (f" {UNKNOWN} ", row)]
    return joined([first, *parts], first.base, first.size)


def _overlap(one: _Run, other: _Run) -> bool:
    return min(one.right, other.right) - max(one.left, other.left) > 0.4 * one.size


def _runs(marks: list[Mark]) -> list[_Run]:
    runs: list[_Run] = []
    active: list[_Run] = []
    for mark in sorted(marks, key=lambda mark: (mark.left + min(mark.x, mark.left + 3)) / 2):
        active = [run for run in active if mark.left - run.right < 2 * run.size]
        fits = [
            (fit, at)
            for at, run in enumerate(active)
            if abs(mark.base - run.base) < 5 * run.size and (fit := run.fit(mark))
        ]
        if fits:
            (_, side), at = min(fits)
            active[at].add(mark, side)
        else:
            runs.append(_Run([_Atom(mark, mark.right)], mark.base, mark.size))
            active.append(runs[-1])
    return runs


def _written(row: list[_Run], rules: list[Stroke], depth: int) -> Mark:
    base, size = row[0].base, row[0].size
    dividers = [rule.x0 for rule in rules if rule.y0 - 1 < base + 0.3 * size < rule.y1 + 1]
    parts: list[Mark | str] = []
    last: _Atom | None = None
    for run in sorted(row, key=lambda run: run.left):
        is_raised = run.size < _SMALL * size and run.base > base + 0.15 * size
        is_raised &= len(run.atoms) < 3 and run.atoms[0].mark.text.isdigit()
        for atom in run.atoms:
            if last:
                gap = _gap(last, atom.mark)
                is_ruled = gap and any(last.mark.x < x < atom.mark.x for x in dividers)
                parts.append("\t" if is_ruled else gap)
            parts += ["^{"] if is_raised and atom is run.atoms[0] else []
            parts.append(atom.mark)
            parts += _scripts(atom, depth)
            last = atom
        parts += ["}"] if is_raised else []
    return joined(parts, base, size)


def _scripts(atom: _Atom, depth: int) -> list[Mark | str]:
    parts: list[Mark | str] = []
    for side in sorted(atom.scripts, reverse=True):
        marks = atom.scripts[side]
        # The full stop of a sentence is often typed inside the script before it.
        stop = [marks.pop()] if marks[-1].text in ".,;" else []
        if depth > _MAX_SCRIPT_DEPTH:
            parts.append(UNKNOWN)
        elif side == "^" and [mark.text for mark in marks] in (["o"], ["ο"], ["°"]):
            parts.append("°")
        elif marks:
            parts += [side + "{", as_one(marks, depth + 1), "}"]
        parts += stop
    return parts


def _gap(last: _Atom, mark: Mark) -> str:
    gap = (mark.left - last.right) / max(mark.size, last.mark.size)
    # Equation editors space the figures of one number unevenly.
    in_number = not last.scripts and last.mark.text + mark.text != ".."
    in_number &= last.mark.text in "0123456789." and mark.text in "0123456789."
    return "\t" if gap > _CELL else " " if gap > (0.19 if in_number else _SPACE) else ""
