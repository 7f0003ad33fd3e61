"""The verdict of a study, and the cautions that go with it."""

from collections.abc import Sequence

from maskengine.epfd.results import JointCheck, SystemResult
from maskengine.epfd.simulation.shell import Shell
from maskengine.epfd.simulation.study import Study, Submitted

_NOTICEABLE_DB = 0.05
_IMPLAUSIBLE_MARGIN_DB = 80


def judge(
    study: Study,
    systems: Sequence[SystemResult],
    level: float,
    upper_bound: float | None,
    joint: JointCheck | None,
) -> tuple[str, str, list[str]]:
    """The verdict, its reason, and notes on how far the figure can be trusted.

    Any doubt about a figure under the limit makes the study inconclusive.
    """
    limit, notes = study.method.limit, []
    simulated = any(isinstance(system.parts[0], Shell) for system in study.systems)
    if simulated and not study.refine:
        gap = "several dB" if _coarse_steps(study) else "1 dB"
        notes.append(f"With 'refine: false' the maximum between the samples can be {gap} higher.")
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
    elif coarse := _coarse_steps(study):
        reason = (
            f"The samples use {share}, but are too far apart to show the maximum. "
            f"Use 'refine: true', or the sampling of {study.method.id}: {' and '.join(coarse)}."
        )
    elif names := _too_weak(study, systems):
        reason = (
            f"The systems use {share}, but the levels of {', '.join(names)} are too low to be "
            "real. Correct them as the caution says."
        )
    elif names := _coarse_submissions(study):
        reason = (
            f"The systems use {share}, but the results of {', '.join(names)} are too far apart "
            f"to show the maximum. Ask for them in steps of {study.method.grid_step_deg:g} deg."
        )
    elif upper_bound is not None and upper_bound > limit:
        reason = (
            f"The margin of {limit - level:.3f} dB is less than the "
            f"{upper_bound - level:.3f} dB by which the search may have missed the maximum."
        )
    else:
        return "pass", f"All systems together use {share}.", notes
    return "inconclusive", reason, notes


def _too_weak(study: Study, systems: Sequence[SystemResult]) -> list[str]:
    """The systems that a slip has in effect left out of the sum."""
    return [
        system.name
        for system, result in zip(study.systems, systems, strict=True)
        if study.method.limit - result.max_epfd > _IMPLAUSIBLE_MARGIN_DB
        or any(signal.looks_received for signal in system.signals)
    ]


def _coarse_submissions(study: Study) -> list[str]:
    """The systems whose results are sampled less finely than the method says."""
    return [
        system.name
        for system in study.systems
        if isinstance(part := system.parts[0], Submitted) and part.is_coarser_than(study.method)
    ]


def _coarse_steps(study: Study) -> list[str]:
    """The settings that an unrefined study needs, to sample as finely as its method does."""
    shells = [part for system in study.systems for part in system.parts if isinstance(part, Shell)]
    if study.refine or not shells:
        return []
    method, needed = study.method, []
    if study.grid.step_deg > method.grid_step_deg * (1 + 1e-9):
        needed.append(f"'grid: {method.grid_step_deg:g} deg'")
    moving = any(shell.duration_s for shell in shells)
    if moving and study.orbit_step_deg > method.orbit_step_deg * (1 + 1e-9):
        needed.append(f"'orbit_step: {method.orbit_step_deg:g} deg'")
    return needed


def cautions(study: Study, systems: Sequence[SystemResult]) -> tuple[str, ...]:
    """The likely slips in the rules and in the scenario."""
    found = [*(text for rule in study.rules for text in rule.cautions), *study.cautions]
    for system, result in zip(study.systems, systems, strict=True):
        margin = study.method.limit - result.max_epfd
        explained = any(signal.looks_received for signal in system.signals)
        if margin > _IMPLAUSIBLE_MARGIN_DB and not explained:
            found.append(
                f"{system.name}: it stays {margin:.0f} dB under the limit, too weak to be of use. "
                "Check its levels and their units."
            )
    return tuple(dict.fromkeys(found))
