"""A program over arrays of any shapes, in tiles that fit the processor's cache."""

import math
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maskengine.engine.arrays.blocks import Tile, anywhere, within
from maskengine.engine.arrays.evaluator import ArrayProgram
from maskengine.engine.arrays.inputs import BoundsCheck, position
from maskengine.engine.cautions import Trigger, Triggered
from maskengine.engine.options import Options
from maskengine.engine.outcomes import NAN_INPUT, Outcome
from maskengine.engine.program import nodes as p
from maskengine.engine.program.optimise import with_interval_tables
from maskengine.engine.program.ranges import Ranges, rounded_out, within_ranges
from maskengine.engine.threads import MOST_THREADS, default_threads, run_jobs
from maskengine.errors import InputError
from maskengine.rulefile.tree import Input, InputValue

BLOCK = 60_000
SIZE_PER_THREAD = 200_000
# A rule that keeps more arrays than this gets smaller tiles, and so needs no more memory.
_KEPT_ARRAYS = 16
# A program for the ranges in a tile takes milliseconds to make, which pays for a result this long.
RANGES_SIZE = 1_000_000
_MOST_RANGES = 16

Shape = tuple[int, ...]
Arrays = Mapping[str, NDArray[Any]]


class Failure(Exception):
    """The element at `index` ended in an error, or has no value where the caller needs one.

    Its `inputs` are run again for the message.
    """

    def __init__(self, halt: p.Halt, inputs: dict[str, Any], index: Shape) -> None:
        self.halt, self.inputs = halt, inputs
        self.index: Shape | None = index


def broadcast_shape(arrays: Arrays) -> Shape:
    shapes = {array.shape for array in arrays.values()}
    try:
        return shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes)
    except ValueError:
        listed = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(
            f"the shapes of the inputs do not broadcast: {listed}",
            hint="for every combination, give each its own axis, as in x[:, None]",
        ) from None


def index_in(shape: Shape, index: Shape) -> Shape:
    """An index into a result, as the index of the same element of an input of this shape."""
    pairs = zip(shape, index[len(index) - len(shape) :], strict=True)
    return tuple(0 if length == 1 else place for length, place in pairs)


def prepare_out(out: Any, arrays: Arrays) -> tuple[NDArray[Any], Arrays]:
    """The array for the result, and inputs that writing to it cannot spoil."""
    shape = broadcast_shape(arrays)
    if out is None:
        return np.empty(shape), arrays
    _check_out(out, shape)
    return out, _apart_from(out, arrays)


def _check_out(out: Any, shape: Shape) -> None:
    if type(out) not in (np.ndarray, np.memmap):
        problem = f"is a {type(out).__name__}"
    elif out.dtype != np.float64 or out.shape != shape:
        problem = f"holds {out.dtype} in the shape {out.shape}"
    elif not out.flags.writeable:
        problem = "is read-only"
    else:
        return
    raise InputError(f"out must be a NumPy array of float64 in the shape {shape}, but it {problem}")


def _apart_from(out: NDArray[Any], arrays: Arrays) -> Arrays:
    """The arrays, with a copy of each that writing one tile of `out` could spoil for another."""
    place = out.__array_interface__["data"][0], out.shape, out.strides

    def safe(array: NDArray[Any]) -> bool:
        same = (array.__array_interface__["data"][0], array.shape, array.strides) == place
        return same or not np.may_share_memory(array, out)

    return {name: array if safe(array) else array.copy() for name, array in arrays.items()}


@cache
def _keep_freed_memory() -> None:
    """Keep the temporary arrays of one tile from costing page faults again in the next.

    glibc hands freed memory back to the system beyond twice the largest block that was ever freed
    (mallopt(3), M_MMAP_THRESHOLD), which can triple the time. This block is never touched.
    """
    np.empty(16_000_000, np.uint8)


class ArrayPlan:
    """A simplified program, ready for any arrays of these inputs, with the cautions to look for."""

    def __init__(
        self,
        root: p.Node,
        declared: Mapping[str, Input],
        usual: Mapping[str, tuple[float, float]],
        triggers: Iterable[Trigger],
    ) -> None:
        _keep_freed_memory()
        self.root, self.program = root, ArrayProgram(with_interval_tables(root), declared)
        self._narrowed: dict[object, ArrayProgram] = {}
        self.usual = [(name, *usual[name]) for name in declared if name in usual]
        self.triggers = {trigger: ArrayProgram(trigger.condition, declared) for trigger in triggers}
        self.checks = {name: BoundsCheck(declared[name]) for name in declared}
        # The halts, counted from 1. Every form of the program has its own among them.
        halts = dict.fromkeys(filter(None, map(p.halt_of, p.walk(root))))
        self.numbers = {halt: number for number, halt in enumerate(halts, start=1)}
        self.reasons = (None, *(halt.message for halt in self.numbers), NAN_INPUT)
        self.shrink = 1 + self.program.kept // _KEPT_ARRAYS

    def fill(
        self,
        out: NDArray[Any],
        codes: NDArray[Any] | None,
        singles: Mapping[str, InputValue],
        arrays: Arrays,
        options: Options,
        found: Triggered,
    ) -> list[p.Halt]:
        """Write the values and the codes of the reasons, and add to `found` what needs a caution.

        Returns the scopes that were not met.
        """
        block = max(BLOCK // self.shrink, 1)
        # Where a single array is all that varies, the edges of the rows are numbers already.
        narrow = out.size >= RANGES_SIZE and len(arrays) > 1
        if not out.size:
            return []
        if out.size <= block:
            return self._fill_tile(out, codes, singles, arrays, options, found, narrow)
        threads = min(options.threads or default_threads(), max(out.size // SIZE_PER_THREAD, 1))
        if 1 < threads <= MOST_THREADS // 2:
            # Threads take turns between NumPy calls, so they gain from longer ones. Few threads
            # can have them within the memory that the most would need.
            block *= 2
        axis = next(n for n in range(out.ndim) if math.prod(out.shape[n + 1 :]) <= block)
        length = block // math.prod(out.shape[axis + 1 :])
        grid = (*out.shape[:axis], math.ceil(out.shape[axis] / length))
        padded = {name: a[(None,) * (out.ndim - a.ndim)] for name, a in arrays.items()}
        outside: set[p.Halt] = set()
        by_tile: dict[int, Triggered] = {}

        def job(number: int) -> None:
            own = by_tile.setdefault(number, {})
            box: list[slice] = []
            for count in reversed(grid):
                number, place = divmod(number, count)
                step = 1 if box else length
                box.insert(0, slice(place * step, (place + 1) * step))
            inputs = {name: _cut(array, box) for name, array in padded.items()}
            own_out = _cut(out, box)
            own_codes = None if codes is None else _cut(codes, box)
            try:
                unmet = self._fill_tile(own_out, own_codes, singles, inputs, options, own, narrow)
                outside.update(unmet)
            except (Failure, InputError) as error:
                corner = [side.start for side in box]
                error.index = tuple(map(sum, zip_longest(error.index or (), corner, fillvalue=0)))
                raise

        run_jobs(job, math.prod(grid), threads)
        for number in sorted(by_tile):
            for cause, values in by_tile[number].items():
                found.setdefault(cause, values)
        return sorted(outside, key=self.numbers.__getitem__)

    def _program_within(self, ranges: Ranges) -> ArrayProgram:
        """The program for a tile whose inputs have these ranges."""
        near = {name: rounded_out(*ranges[name]) for name in ranges if self.checks[name].numeric}
        key = tuple(near.items())
        if key not in self._narrowed and len(self._narrowed) < _MOST_RANGES:
            root = with_interval_tables(within_ranges(self.root, near))
            self._narrowed[key] = ArrayProgram(root, self.checks)
        return self._narrowed.get(key, self.program)

    def _fill_tile(
        self,
        out: NDArray[Any],
        codes: Any,
        singles: Mapping[str, InputValue],
        arrays: Arrays,
        options: Options,
        found: Triggered,
        narrow: bool,
    ) -> list[p.Halt]:
        inputs: dict[str, Any] = {}
        ranges: dict[str, tuple[float, float]] = {}
        tile, nan = Tile(inputs, ranges, out.shape, dict(singles)), None
        # Elements that have halted are computed on, and may well be undefined.
        with np.errstate(all="ignore"):
            for name, array in arrays.items():
                inputs[name], ranges[name], absent = self.checks[name].accept(array)
                if absent is not None:
                    nan = tile.spread(absent) if nan is None else nan | tile.spread(absent)
            values, halts = (self._program_within(ranges) if narrow else self.program).run(tile)
            for trigger, program in self.triggers.items():
                holds, undecided = program.run(tile)
                holds = np.broadcast_to(holds, out.size)
                holds = holds & ~anywhere(undecided) if undecided else holds
                holds = holds if nan is None else holds & ~nan
                if holds.any():
                    found[trigger] = {**singles, **_element(tile, inputs, holds.argmax())}
        for name, low, high in self.usual:
            lowest, highest = ranges[name]
            if (lowest < low or highest > high) and not np.isnan(arrays[name]).all():
                found[name] = {name: float(highest if highest > high else lowest)}
        if nan is not None:
            halts = within(halts, ~nan)
        errors = [halt for halt in halts if halt.outcome.is_error] if halts else None
        if not errors and options.unspecified == "raise":
            errors = [halt for halt in halts if halt.message is not NAN_INPUT]
        if errors:
            halt = min(errors, key=lambda error: halts[error].argmax())
            at = halts[halt].argmax()
            raise Failure(halt, _element(tile, inputs, at), position(at, out.shape))
        flat = _flat(out)
        flat[:] = values
        if not halts and nan is None:
            return []
        masks = {self.numbers[halt]: mask for halt, mask in halts.items()}
        if nan is not None:
            masks[len(self.reasons) - 1] = nan
        for code, mask in masks.items():
            index = mask.nonzero()[0]
            flat[index] = np.nan if self.reasons[code] is NAN_INPUT else options.unspecified
            if codes is not None:
                _flat(codes)[index] = code
        return [halt for halt in halts if halt.outcome is Outcome.NOT_APPLICABLE]


def _element(tile: Tile, names: Iterable[str], place: Any) -> dict[str, Any]:
    return {name: tile.read(name)[0].item(place) for name in names}


def _cut(array: NDArray[Any], box: list[slice]) -> NDArray[Any]:
    sides = zip(box, array.shape, strict=False)
    return array[tuple(side if length > 1 else slice(None) for side, length in sides)]


def _flat(array: NDArray[Any]) -> Any:
    """Something flat through which the array can be written."""
    return array if array.ndim == 1 else array.ravel() if array.flags.c_contiguous else array.flat
