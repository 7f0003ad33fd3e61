"""Whether a study passes, and the joint simulation that checks its figure.

Any doubt about a figure under the limit makes the study inconclusive.
"""

from collections.abc import Sequence

import numpy as np

from maskengine.epfd.grid import Array
from maskengine.epfd.results import JointCheck
from maskengine.epfd.simulation.shell import Shell
from maskengine.epfd.simulation.study import Part, Study

_JOINT_DAYS = 2
_JOINT_PAIRS, _JOINT_STEPS = 3_000_000, 200_000
_NOTICEABLE_DB = 0.05


def joint_simulation(
    parts: Sequence[Part],
    powers_w: Array,
    maxima: Array,
    place: tuple[float, float],
    day_s: float,
) -> tuple[float, float, float] | None:
    """The highest flux of all satellites on one clock, its time, and the time simulated.

    A submitted list or table has no clock, and counts with its value in `maxima` throughout.
    """
    shells = [part for part in parts if isinstance(part, Shell)]
    if not shells:
        return None
    step_s = min(shell.period_s for shell in shells) / 360
    wanted = max(_JOINT_DAYS * day_s, *(shell.duration_s for shell in shells)) / step_s
    affordable = _JOINT_PAIRS // sum(len(shell.orbits) for shell in shells)
    count = int(max(1, min(np.ceil(wanted), affordable, _JOINT_STEPS)))
    times = np.arange(count) * step_s
    latitude, longitude = np.full(count, place[0]), np.full(count, place[1])
    total = np.zeros(count)
    for part, power, maximum in zip(parts, powers_w, maxima, strict=True):
        own = part.flux(latitude, longitude, times) if isinstance(part, Shell) else maximum
        total += power * own
    return float(total.max()), float(times[total.argmax()]), count * step_s


def judge(
    study: Study, level: float, upper_bound: float | None, joint: JointCheck | None
) -> tuple[str, str, list[str]]:
    """The verdict, its reason, and notes on how far the figure can be trusted."""
    limit, notes = study.method.limit, []
    if not study.refine:
        notes.append("With 'refine: false' the maximum between the samples can be 1 dB higher.")
    if upper_bound is not None and upper_bound > level + _NOTICEABLE_DB:
        notes.append(
            "The search for the maximum used up its effort. "
            f"The true maximum may be up to {upper_bound - level:.2f} dB higher."
        )
    if joint and joint.max_epfd > level + _NOTICEABLE_DB:
        cause = "give a longer 'duration'" if study.refine else "use 'refine: true'"
        notes.append(
            f"The joint simulation is {joint.max_epfd - level:.2f} dB above the added maxima, "
            f"so those missed a worse geometry; {cause}."
        )
    share = f"{100 * 10 ** ((level - limit) / 10):.3g}% of the limit"
    if level > limit:
        return "fail", f"The systems exceed the limit by {level - limit:.2f} dB.", notes
    if not study.all_systems:
        reason = (
            f"These systems use {share}, which is for all systems together. "
            "If the scenario has them all, add 'all_systems: true'."
        )
    elif joint and joint.max_epfd > limit:
        reason = f"The added maxima use {share}, but the joint simulation exceeds it."
    elif upper_bound is not None and upper_bound > limit:
        reason = (
            f"The margin of {limit - level:.3f} dB is less than the "
            f"{upper_bound - level:.3f} dB by which the search may have missed the maximum."
        )
    else:
        return "pass", f"All systems together use {share}.", notes
    return "inconclusive", reason, notes
