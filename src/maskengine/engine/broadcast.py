"""A program over arrays of any shapes, in blocks that fit the processor's cache."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maskengine.engine import program as p
from maskengine.engine.array_inputs import accept_block
from maskengine.engine.arrays import ArrayProgram
from maskengine.errors import InputError
from maskengine.rulefile.tree import Input

BLOCK = 16_384


class Failure(Exception):
    """An element ended in an error. `inputs` are that element's, to run again for the message."""

    def __init__(self, halt: p.Halt, inputs: dict[str, Any]) -> None:
        self.halt, self.inputs = halt, inputs


@dataclass(frozen=True)
class Evaluation:
    """`reasons[codes[i]]` says why `values[i]` is NaN, and is None where it is a value."""

    values: NDArray[np.float64]
    codes: NDArray[np.int32]
    reasons: tuple[str | None, ...]


def broadcast_shape(arrays: Mapping[str, NDArray[Any]]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(
            f"the shapes of the inputs do not broadcast: {shapes}; for every combination, "
            "give each its own axis, as in x[:, None]"
        ) from None


def evaluate(
    root: p.Node,
    arrays: Mapping[str, NDArray[Any]],
    declared: Mapping[str, Input],
    with_reasons: bool,
) -> tuple[Evaluation, list[p.Halt]]:
    """The result, with empty `codes` unless asked for, and the scopes that were not met."""
    program = ArrayProgram(root)
    shape = broadcast_shape(arrays)
    values = np.empty(shape)
    codes = np.zeros(shape if with_reasons else 0, dtype=np.int32)
    flat_values, flat_codes = values.reshape(-1), codes.reshape(-1)
    met = np.zeros(len(program.halts) + 1, dtype=bool)
    blocks = np.nditer(
        list(arrays.values()),
        flags=["external_loop", "buffered", "zerosize_ok"],
        op_dtypes=[a.dtype if a.dtype.kind == "U" else np.dtype(float) for a in arrays.values()],
        casting="same_kind",
        order="C",
        buffersize=BLOCK,
    )
    start = 0
    for step in blocks:
        inputs, nan = {}, None
        parts: Any = step if len(arrays) > 1 else [step]
        for name, block in zip(arrays, parts, strict=True):
            inputs[name], absent = accept_block(declared[name], block)
            nan = nan if absent is None else absent if nan is None else nan | absent
        here = slice(start, start + len(block))
        start = here.stop
        result, halts = program.run(inputs)
        out = flat_values[here]
        out[...] = result
        if halts is not None:
            halts = np.broadcast_to(halts if nan is None else np.where(nan, 0, halts), out.shape)
            if (failed := program.is_error[halts]).any():
                at = failed.argmax()
                element = {name: each[at].item() for name, each in inputs.items()}
                raise Failure(program.halts[halts[at] - 1], element)
            met[halts] = True
            out[halts != 0] = np.nan
            if with_reasons:
                flat_codes[here] = halts
        if nan is not None:
            out[nan] = np.nan
            if with_reasons:
                flat_codes[here][nan] = len(met)
    reasons = (None, *(halt.message for halt in program.halts), p.NAN_INPUT)
    outside = [
        halt
        for halt, seen in zip(program.halts, met[1:], strict=True)
        if seen and halt.outcome is p.Outcome.NOT_APPLICABLE
    ]
    return Evaluation(values, codes, reasons), outside
