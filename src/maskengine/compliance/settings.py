"""The options of a check that concern angles and tolerances."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from pathlib import Path

from maskengine.errors import InputError, quote
from maskengine.patterns.model import Pattern, named
from maskengine.patterns.prepare import option_value

Range = str | tuple[float, float]
Skew = float | str | Mapping[str, float | str]


@dataclass(frozen=True)
class Settings:
    """`angles_deg` are off the axis on both sides, and `spillover_deg` are signed."""

    angles_deg: tuple[float, float]
    spillover_deg: tuple[tuple[float, float], ...]
    strict: bool
    prominence_db: float
    max_step_deg: float | None


def read_settings(
    angles: Range | None,
    spillover: Range | Sequence[Range],
    strict: bool,
    prominence: float | str,
    max_step: float | str | None,
) -> Settings:
    low, high = (0.0, 180.0) if angles is None else _range(angles, "--angles")
    if low < 0 and low != -high:
        raise InputError(
            f"--angles counts off the axis on both sides, so {low:g} cannot start it; "
            "write it as 2.5:7"
        )
    single = isinstance(spillover, str) or any(isinstance(each, Real) for each in spillover)
    regions = []
    for region in [spillover] if single else spillover:
        first, last = _range(region, "--spillover")
        regions.append((first, last))
        if first >= 0 and not str(region).lstrip().startswith("+"):
            regions.append((-last, -first))
    return Settings(
        (max(low, 0.0), high),
        tuple(regions),
        bool(strict),
        option_value(prominence, "dB", "--prominence", 0.01, 100),
        None if max_step is None else option_value(max_step, "deg", "--max-step", 0.001, 30),
    )


def _range(given: object, option: str) -> tuple[float, float]:
    ends = given.split(":") if isinstance(given, str) else given
    if not isinstance(ends, Sequence) or len(ends) != 2:
        raise InputError(f"{option} {quote(given)} is not a range; write FROM:TO, as in 2.5:7")
    first, last = (option_value(end, "deg", option, -180, 180) for end in ends)
    if first >= last:
        raise InputError(f"{option} {quote(given)} is empty; write the lower angle first")
    return first, last


def read_skews(skew: Skew | None, pattern: Pattern) -> dict[str, float]:
    """The skew of each cut that has been given one. The empty name stands for all the others."""
    names = [cut.name for cut in pattern.cuts]
    given = skew if isinstance(skew, Mapping) else {} if skew is None else {"": skew}
    skews: dict[str, float] = {}
    for selector in sorted(given, key=lambda each: not each):
        value = option_value(given[selector], "deg", "--skew", -180, 180)
        for name in named(selector, names, "--skew") if selector else names:
            if skews.setdefault(name, value) != value and selector:
                raise InputError(f"--skew gives the cut {quote(name)} two angles; give it one")
    return skews


def skews_for(patterns: Sequence[Pattern], given: Mapping[str, str]) -> list[dict[str, str]]:
    """The skews that concern each pattern. A name is that of a file, or of cuts in any of them."""
    files = {name for pattern in patterns for name in (pattern.name, Path(pattern.name).name)}
    cuts = [cut.name for pattern in patterns for cut in pattern.cuts]
    chosen = {each: named(each, cuts, "--skew") for each in given if each and each not in files}
    shares = []
    for pattern in patterns:
        own = {cut.name for cut in pattern.cuts}
        skews = {each: given[each] for each, names in chosen.items() if own.intersection(names)}
        whole = [
            given[each] for each in (pattern.name, Path(pattern.name).name, "") if each in given
        ]
        shares.append(skews | ({"": whole[0]} if whole else {}))
    return shares
