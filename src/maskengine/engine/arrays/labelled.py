"""pandas, xarray, Dask and masked arrays as inputs."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import partial, reduce
from importlib import import_module
from typing import Any

import numpy as np

from maskengine.engine.arrays.inputs import BoundsCheck, position, read_array
from maskengine.engine.arrays.tiles import BLOCK, broadcast_shape
from maskengine.engine.foreign import container_of, is_lazy, strip_unit
from maskengine.errors import EvaluationError, InputError, MaskEngineError
from maskengine.rulefile.tree import Definition, Input

Arrays = dict[str, Any]


@dataclass(frozen=True)
class LabelledCall:
    """Evaluates a rule on pandas, xarray, Dask or masked inputs, keeping their labels or masks.

    `compute` takes the bare arrays by name. `chunk` takes them as keywords, and can be pickled.
    """

    definition: Definition
    compute: Callable[[Arrays], Any]
    chunk: Callable[..., Any]
    out: Any

    def run(self, arrays: Arrays) -> Any:
        by_container: dict[str, Arrays] = {}
        for name, array in arrays.items():
            by_container.setdefault(container_of(array), {})[name] = array
        if "pandas" in by_container and ("xarray" in by_container or "dask" in by_container):
            raise InputError(
                f"{', '.join(by_container['pandas'])} cannot be paired with xarray or Dask inputs "
                "as a pandas object; use .to_xarray() or .to_numpy()"
            )
        layers = {"xarray": self.xarray, "pandas": self.pandas, "dask": self.dask}
        outermost = next((name for name in layers if name in by_container), "masked")
        return layers.get(outermost, self.masked)(arrays, by_container[outermost])

    def xarray(self, arrays: Arrays, own: Arrays) -> Any:
        import xarray as xr

        unpacked = False

        def on_data(*data: Any) -> Any:
            nonlocal unpacked
            unpacked = True
            bare = dict(zip(own, data, strict=True))
            _fit(broadcast_shape(bare), arrays, own)
            return self.compute({**arrays, **bare})

        try:
            result = xr.apply_ufunc(
                on_data, *own.values(), join="exact", dask="allowed", keep_attrs="override"
            )
        except (ValueError, EvaluationError) as error:
            if isinstance(error, MaskEngineError) and error.name in own and error.index:
                # xarray has put the axes of every input in one order.
                axes = list(dict.fromkeys(axis for array in own.values() for axis in array.dims))
                places = dict(zip(axes[::-1], error.index[::-1], strict=False))
                error.index = tuple(places[axis] for axis in own[error.name].dims)
            if unpacked:
                raise
            message = f"the labels of {', '.join(own)} differ; use xarray.align first ({error})"
            raise InputError(message) from None
        # The coordinates keep their attributes, but the name and attributes of an input would lie.
        result.attrs = {"units": self.definition.unit, "rule": self.definition.id}
        return result.rename(None) if isinstance(result, xr.DataArray) else result

    def pandas(self, arrays: Arrays, own: Arrays) -> Any:
        import pandas as pd

        model = next(iter(own.values()))
        for array in own.values():
            if array.ndim != model.ndim or not all(map(pd.Index.equals, array.axes, model.axes)):
                raise InputError(
                    f"the labels of {', '.join(own)} differ; use .align() to pair them by label, "
                    "or .to_numpy() to pair them by position"
                )
        _fit(model.shape, arrays, own)
        bare = {name: _from_pandas(array) for name, array in own.items()}
        values = np.ma.filled(self.compute({**arrays, **bare}), np.nan)
        # Views, so that naming an axis of the result does not name the input's.
        axes = [axis.view() for axis in model.axes]
        if model.ndim == 2:
            return pd.DataFrame(values, *axes, copy=False)
        return pd.Series(values, *axes, name=self.definition.id, copy=False)

    def dask(self, arrays: Arrays, own: Arrays) -> Any:
        dask_array: Any = import_module("dask.array")

        if self.out is not None:
            raise InputError("a Dask result is lazy, so it cannot go into out; use its .store()")
        if not any(np.isnan(array.size) for array in own.values()):
            broadcast_shape(arrays)
        ndim = max(array.ndim for array in arrays.values())
        operands: list[Any] = []
        meta: Any = np.empty((0,) * ndim)
        for name, array in arrays.items():
            lazy = array if name in own else dask_array.from_array(array)
            operands += [lazy, tuple(range(ndim - array.ndim, ndim))]
            if container_of(lazy._meta) == "masked":
                meta = np.ma.masked_array(meta)
        job = partial(_on_chunk, self.chunk, tuple(arrays))
        return dask_array.blockwise(job, tuple(range(ndim)), *operands, meta=meta, token="rule")

    def masked(self, arrays: Arrays, own: Arrays) -> Any:
        bare = {
            name: read_array(self.definition.inputs[name], array) for name, array in own.items()
        }
        values = self.compute({**arrays, **bare})
        mask = reduce(np.logical_or, map(np.ma.getmaskarray, own.values()))
        return np.ma.masked_array(values, np.broadcast_to(mask, values.shape).copy())


def _on_chunk(rule: Callable[..., Any], names: tuple[str, ...], *chunks: Any) -> Any:
    try:
        return np.asanyarray(rule(**dict(zip(names, chunks, strict=True))))
    except MaskEngineError as error:
        # A chunk does not know where it lies in the whole.
        error.index = None
        raise


def _fit(shape: tuple[int, ...], arrays: Arrays, labelled: Collection[str]) -> None:
    """Refuse an array without labels that would widen the result beyond the labels."""
    for name, array in arrays.items():
        sides = zip(array.shape[::-1], shape[::-1], strict=False)
        if name not in labelled and (
            array.ndim > len(shape) or any(own not in (1, side) for own, side in sides)
        ):
            raise InputError(
                f"{name} has the shape {array.shape} and no labels, which does not fit the shape "
                f"{shape} of {', '.join(labelled)}; for every combination, give each as an xarray "
                "DataArray with its own dimension, or all as NumPy arrays"
            )


def _from_pandas(labelled: Any) -> Any:
    """The values, with NaN for each of pandas' ways to say that one is missing."""
    dtypes = list(labelled.dtypes) if labelled.ndim == 2 else [labelled.dtype]
    if all(isinstance(dtype, np.dtype) and dtype.kind != "O" for dtype in dtypes):
        return labelled.to_numpy()
    # A dtype with units must go element by element, so that they are converted.
    numbers = all(dtype.kind in "iuf" and not hasattr(dtype, "units") for dtype in dtypes)
    if numbers:
        return labelled.to_numpy(float, na_value=np.nan)
    return np.where(labelled.isna(), np.nan, labelled.astype(object).to_numpy())


def plain_array(declared: Input, value: Any) -> Any:
    """Any kind of array as one of NumPy's, with NaN where it is masked."""
    container = container_of(value)
    if container == "xarray":
        value = strip_unit(declared, value.data)
    return read_array(declared, _from_pandas(value) if container == "pandas" else value)


def to_bind(declared: Mapping[str, Input], arrays: Arrays, new: Collection[str]) -> Arrays:
    """The arrays, with those that are new checked, and copied so that nothing can change them."""
    broadcast_shape(
        {name: array for name, array in arrays.items() if container_of(array) != "xarray"}
    )
    kept = dict(arrays)
    for name in arrays.keys() & set(new):
        if is_lazy(arrays[name]):
            raise InputError(f"{name} is a Dask array, which cannot be bound; give it in the call")
        array = plain_array(declared[name], arrays[name])
        check = BoundsCheck(declared[name])
        with np.errstate(all="ignore"):
            for start in range(0, array.size, BLOCK):
                try:
                    check.accept(array.flat[start : start + BLOCK])
                except InputError as error:
                    error.index = position(start + sum(error.index or ()), array.shape)
                    raise
        plain = array.copy() if array.dtype.kind == "U" else array.astype(float)
        kept[name] = arrays[name].copy() if container_of(arrays[name]) else plain
    return kept
