"""Formulas that physics fixes, and that a text therefore need not print."""

import re
from collections.abc import Iterator

from maskengine.analysis.formula_samples import Array, Samples, agree, same
from maskengine.audit.source.items import Item
from maskengine.expression import tree as syntax
from maskengine.rulefile import tree
from maskengine.units import find_unit, linear_map

_LIGHT_M_PER_S = 299_792_458
_SPEEDS = (_LIGHT_M_PER_S, 3e8, 2.998e8, 2.9979e8, 2.99792e8)
_WAVELENGTH = re.compile(r"(?:wave_?length|lambda|lam|wl)(?:_\w?m)?", re.IGNORECASE)


def is_speed_of_light(item: Item) -> bool:
    if not isinstance(item.formula, syntax.Number):
        return False
    if mapping := linear_map(item.unit, "m/s"):
        return same(item.formula.value * mapping[0], _LIGHT_M_PER_S)
    return item.unit in ("", "1") and is_light(item.formula.value)


def is_light(number: float) -> bool:
    """Whether a number in a formula is the speed of light in some metric unit."""
    return any(same(number * factor, _LIGHT_M_PER_S) for factor in (1, 1e3, 1e6, 1e7, 1e9))


def reads_wavelength(samples: Samples, item: Item) -> bool:
    """Whether a formula has a frequency in it, or what is plainly a wavelength."""
    frequencies = dict(_inputs(samples, "frequency"))
    return any(name in frequencies or name in _named_wavelengths(samples) for name in item.names)


def reads_lengths(samples: Samples, item: Item) -> bool:
    """Whether a formula has nothing in it but lengths."""
    return bool(item.names) and dict(_inputs(samples, "length")).keys() >= set(item.names)


def converts_units(samples: Samples, item: Item) -> bool:
    """Whether it gives a wavelength, a frequency, a size in wavelengths, or an input's multiple."""
    if not item.formula or not item.name or not (names := syntax.names(item.formula)):
        return False
    values, unit = samples.of(item.formula), find_unit(item.unit)
    scale = unit.scale if unit and unit.kind in ("length", "frequency") else 1.0
    waves = [wave for wave in _wavelengths(samples) if wave is not samples[item.name]]
    if unit and unit.kind == "frequency":
        if any(agree(values * scale * wave, speed) for wave in waves for speed in _SPEEDS):
            return True
    elif any(agree(values * scale, wave) for wave in waves) or in_wavelengths(samples, values):
        return True
    given = find_unit(samples.unit(syntax.Name(names[0])))
    if len(names) > 1 or not given or given.kind not in ("frequency", "length", "time"):
        return False
    multiples = (10.0**power for power in range(-12, 13, 3) if power)
    return any(agree(values, samples[names[0]] * multiple) for multiple in multiples)


def in_wavelengths(samples: Samples, values: Array) -> bool:
    """Whether these are the values of some length over the wavelength."""
    lengths = dict(_inputs(samples, "length"))
    known = list(_wavelengths(samples))
    waves = [lengths[name] for name in lengths if not known]
    sizes = [size for name, size in lengths.items() if name not in _named_wavelengths(samples)]
    return any(agree(values * wave, size) for wave in known or waves for size in sizes)


def _wavelengths(samples: Samples) -> Iterator[Array]:
    frequencies = dict(_inputs(samples, "frequency"))
    yield from (speed / hertz for hertz in frequencies.values() for speed in _SPEEDS)
    yield from _named_wavelengths(samples).values()


def _named_wavelengths(samples: Samples) -> dict[str, Array]:
    frequencies = dict(_inputs(samples, "frequency"))
    named = (*samples.where, *samples.document.constants)
    found = {name: samples[name] for name in named if _WAVELENGTH.fullmatch(name)}
    for name, metres in _inputs(samples, "length"):
        read = tree.default_names(samples.inputs[name]) if name in samples.inputs else []
        if _WAVELENGTH.fullmatch(name) or frequencies.keys() & read:
            found[name] = metres
    return found


def _inputs(samples: Samples, kind: str) -> Iterator[tuple[str, Array]]:
    """The inputs and constants of this kind, with their values in metres or hertz."""
    for name in (*samples.inputs, *samples.document.constants):
        if (unit := find_unit(samples.unit(syntax.Name(name)))) and unit.kind == kind:
            yield name, samples[name] * unit.scale
