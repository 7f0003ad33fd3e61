"""A scenario after it has been read and checked."""

from dataclasses import dataclass

from maskengine.engine.rule import Rule
from maskengine.epfd.arrays import Array
from maskengine.epfd.grid import Grid
from maskengine.epfd.method import Method
from maskengine.epfd.shell import Shell
from maskengine.epfd.spectra import Signal


@dataclass(frozen=True, eq=False)
class Submitted:
    """Another operator's list or table on the study's grid, as power ratios."""

    flux: Array
    file: str

    @property
    def form(self) -> str:
        return "list" if self.flux.shape[1] == 1 else "table"


Part = Shell | Submitted


@dataclass(frozen=True, eq=False)
class System:
    """The maxima of the parts add. `planes` is None where there are no orbits."""

    name: str
    about: str
    parts: tuple[Part, ...]
    signals: tuple[Signal, ...]
    planes: int | None
    epoch: str | None


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """A checked scenario, from `load_study`. Give it to `run_study`; its fields are internal."""

    file: str
    title: str
    about: str
    method: Method
    grid: Grid
    orbit_step_deg: float
    refine: bool
    all_systems: bool
    systems: tuple[System, ...]
    rules: tuple[Rule, ...]
    files: tuple[str, ...]
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Study of {', '.join(each.name for each in self.systems)}>"
