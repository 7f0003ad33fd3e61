"""What a study takes from the rule file that its scenario names."""

import math
from dataclasses import dataclass

from maskengine.engine.library import Library, checked_file
from maskengine.engine.rule import Rule, declared_input
from maskengine.epfd.link import Gain, trace_rule
from maskengine.errors import InputError
from maskengine.units import convert, parse_unit

UNIT = "dB(W/(m2*MHz))"
WINDOW_MHZ = 1.0
# The `grid` and the `orbit_step` of a scenario that gives none.
DEFAULT_STEP_DEG = 1.0

_RULES = ("arns-gain", "epfd-limit", "analytic-epfd")
_CONSTANTS = {
    "earth_radius": "km",
    "earth_mu": "km3/s2",
    "earth_j2": "",
    "earth_period": "s",
    "earth_rotation": "rad/s",
    "aircraft_height": "km",
    "lowest_elevation": "deg",
    "band_start": "MHz",
    "band_end": "MHz",
}
# A method that lacks these accepts the default steps.
_STEPS = {"grid_step": "deg", "orbit_step": "deg"}
_MAX_BAND_MHZ = 2000


@dataclass(frozen=True)
class Earth:
    radius_km: float
    mu_km3_s2: float
    j2: float
    period_s: float
    rotation_rad_s: float


@dataclass(frozen=True, eq=False)
class Method:
    """The constants, the limit and the aircraft's antenna (`receiver`) of an epfd method.

    The two steps are the largest at which the method takes the samples for the maximum.
    """

    id: str
    earth: Earth
    aircraft_radius_km: float
    lowest_elevation_deg: float
    band_mhz: tuple[float, float]
    limit: float
    receiver: Gain
    estimate_rule: Rule
    rules: tuple[Rule, ...]
    grid_step_deg: float = DEFAULT_STEP_DEG
    orbit_step_deg: float = DEFAULT_STEP_DEG

    def estimate(self, planes: int, single_epfd: float) -> float:
        """The analytic estimate for a constellation, from the epfd of one of its satellites."""
        rule = self.estimate_rule
        single = convert(single_epfd, UNIT, declared_input(rule, "single_epfd").unit or UNIT)
        # Unlike a call, this does not warn of an unusual level, for which a study has its caution.
        level = rule.explain(planes=planes, single_epfd=single).value
        return float(convert(level, rule.unit, UNIT))


def read_method(library: Library, document_id: str) -> Method:
    checked = checked_file(library, document_id)
    constants = checked.document.constants
    missing = [f"the rule '{name}'" for name in _RULES if name not in checked.rules]
    missing += [f"the constant '{name}'" for name in _CONSTANTS if name not in constants]
    if missing:
        raise InputError(f"{document_id} is no epfd method: it lacks {', '.join(missing)}")
    value = dict.fromkeys(_STEPS, DEFAULT_STEP_DEG)
    for name, unit in (_CONSTANTS | _STEPS).items():
        if (constant := constants.get(name)) is None:
            continue
        try:
            value[name] = convert(constant.value, constant.unit, unit)
        except InputError as error:
            raise InputError(
                f"{constant.place}: {name}: {error}", hint="give it its unit"
            ) from None
    width = value["band_end"] - value["band_start"]
    positive = ("earth_radius", "earth_mu", "earth_period", "earth_rotation", *_STEPS)
    demands = {
        **{name: (value[name] > 0, "above 0") for name in positive},
        "earth_j2": (abs(value["earth_j2"]) < 1, "between -1 and 1"),
        "aircraft_height": (value["aircraft_height"] >= 0, "0 or more"),
        "lowest_elevation": (abs(value["lowest_elevation"]) < 90, "between -90 and 90 deg"),
        "band_end": (
            WINDOW_MHZ <= width <= _MAX_BAND_MHZ,
            f"{WINDOW_MHZ:g} to {_MAX_BAND_MHZ} MHz above band_start",
        ),
    }
    for name, (met, wanted) in demands.items():
        if not met:
            raise InputError(f"{constants[name].place}: {name} must be {wanted}")
    antenna, limit, estimate = (library[f"{document_id}/{name}"] for name in _RULES)
    method = Method(
        id=document_id,
        earth=Earth(*(value[name] for name in _CONSTANTS if name.startswith("earth"))),
        aircraft_radius_km=value["earth_radius"] + value["aircraft_height"],
        lowest_elevation_deg=value["lowest_elevation"],
        band_mhz=(value["band_start"], value["band_end"]),
        limit=_limit(limit),
        receiver=trace_rule(antenna, "elevation", value["lowest_elevation"], 90.0, "dB"),
        estimate_rule=estimate,
        rules=(antenna, limit, estimate),
        grid_step_deg=value["grid_step"],
        orbit_step_deg=value["orbit_step"],
    )
    # A copy whose estimate takes other inputs must fail now, not after the simulation.
    method.estimate(1, method.limit)
    return method


def _limit(rule: Rule) -> float:
    level = float(convert(rule(), rule.unit, UNIT))
    if parse_unit(rule.unit).bandwidth_hz != WINDOW_MHZ * 1e6:
        raise InputError(f"{rule.id} is in {rule.unit}, but a study needs a limit in any 1 MHz")
    if not math.isfinite(level):
        raise InputError(f"{rule.id} gives no number, so there is no limit to compare with")
    return level
