"""The shape of a scenario. `schemas/generate.py` writes its JSON Schema."""

from __future__ import annotations

from typing import Annotated

from pydantic import WithJsonSchema

from maskengine.rulefile.schema import (
    KEEP,
    Expression,
    Flag,
    Integer,
    Key,
    Model,
    Text,
    one_of,
    words,
)
from maskengine.rulefile.source import Scalar


class Sized(Model):
    model_config = one_of("semi_major_axis", "altitude")

    semi_major_axis: Text | None = None
    """Measured from the Earth's centre; km unless a unit is given."""
    altitude: Text | None = None
    """The semi-major axis less the Earth's radius; km unless a unit is given."""
    inclination: Text
    """The tilt of the orbit to the equator, 0 to 180 deg."""
    raan: Text | None = None
    """The longitude of the (first) ascending node at time zero; 0 deg when left out."""


class Walker(Sized):
    """Circular orbits in a Walker pattern T/P/F."""

    satellites: Integer
    """T, the number of satellites in all planes together."""
    planes: Integer
    """P, the number of planes."""
    phasing: Integer
    """F, from 0 to P - 1: each plane is 360 F / T deg ahead of the one before."""
    raan_spread: Text | None = None
    """The angle over which the planes are spread: 360 deg when left out, 180 for a polar star."""


class Kepler(Sized):
    """One satellite, by its elements at time zero."""

    eccentricity: Text | None = None
    """From 0 up to but not including 1; 0 when left out."""
    perigee: Text | None = None
    """The argument of perigee; 0 deg when left out."""
    mean_anomaly: Text | None = None
    """The mean anomaly at time zero; 0 deg when left out."""


class Geostationary(Model):
    """One satellite that stays exactly over the equator."""

    longitude: Text
    """In degrees, positive to the east."""


class ElementFile(Model):
    """Some or all of the satellites in a file."""

    file: Text
    """The path, from the scenario's folder."""
    select: Text | list[Text] | None = None
    """Names or numbers of the satellites to take, where * is any text; all when left out."""


class Orbit(Model):
    """One satellite, a pattern of them, or a file of them."""

    model_config = one_of("walker", "kepler", "geostationary", "tle", "omm", "yuma")

    walker: Walker | None = None
    """Circular orbits in a Walker pattern."""
    kepler: Kepler | None = None
    """One circular or elliptical orbit."""
    geostationary: Geostationary | None = None
    """One geostationary satellite."""
    tle: Text | ElementFile | None = None
    """A file of two-line element sets."""
    omm: Text | ElementFile | None = None
    """A file of orbit mean-elements messages, as JSON, XML, KVN or CSV."""
    yuma: Text | ElementFile | None = None
    """An almanac in the YUMA format."""


class Antenna(Model):
    """The gain of each satellite by the angle off nadir, the same in every azimuth."""

    model_config = one_of("gain", "table", "rule")

    gain: Text | None = None
    """One gain in every direction, in dBi."""
    table: dict[Key, Text] | None = None
    """Points as degrees: dBi, linear in dB between them. It must cover the whole Earth."""
    rule: Text | None = None
    """The id of a rule that gives the gain."""
    inputs: dict[Key, Expression] | None = None
    """The rule's other inputs, by name."""
    over: Text | None = None
    """The rule's input that takes the angle off nadir; phi when left out."""
    peak_gain: Text | None = None
    """For a rule in dB below the peak, the peak in dBi."""


class Signal(Model):
    """One signal that every satellite of the system sends."""

    model_config = one_of("modulation", "table", "file")

    name: Text | None = None
    """A label for readers of the scenario."""
    centre: Text | None = None
    """The carrier frequency of a modulation; MHz unless a unit is given."""
    modulation: Text | None = None
    """BPSK(n), BOC(m,n), BOCcos(m,n) or AltBOC(m,n), with rates in multiples of 1.023 MHz."""
    table: dict[Key, Text] | None = None
    """Points as MHz: dB, giving the power in the 1 MHz around each, relative to the strongest."""
    file: Text | None = None
    """Such a table as a CSV or xlsx file."""
    power: Text | None = None
    """This signal's own power, in place of the system's."""


class System(Model):
    """A satellite system, by its orbits or by the results that its operator submitted."""

    model_config = one_of("orbits", "results")

    name: Text
    """What reports and output files call the system."""
    about: Text | None = None
    """Anything that a reader should know, such as where the figures come from."""
    orbits: list[Orbit] | None = None
    """The satellites."""
    results: Text | None = None
    """A CSV or xlsx file with the maximum epfd by latitude, or by latitude and longitude."""
    power: Text | None = None
    """Of each signal at the antenna input: dBW/MHz in its strongest 1 MHz, or its total in dBW."""
    antenna: Antenna | None = None
    """The transmitting antenna, which points at nadir."""
    signals: list[Signal] | None = None
    """The signals, whose powers add in each 1 MHz."""
    form: Annotated[Scalar, KEEP, words("auto", "list", "table")] | None = None
    """A maximum for each latitude (list) or each place (table). With auto, the orbits decide."""
    split: Flag | None = None
    """False simulates all satellites together, even if they drift against each other."""
    duration: Text | None = None
    """A longer time to simulate than one orbit, with its unit, as in 10 day."""
    planes: Integer | None = None
    """The satellites in the aircraft's beam at once, for the analytic estimate."""


class Scenario(Model):
    """A maskengine scenario: the satellite systems of one epfd study."""

    format: Annotated[Scalar, KEEP, WithJsonSchema({"type": "integer", "const": 1})]
    """The version of the file format."""
    method: Text
    """The id of the document with the aircraft's antenna, the limit and the constants."""
    title: Text | None = None
    """The heading of the report."""
    about: Text | None = None
    """Anything that a reader should know; every report repeats it."""
    grid: Text | None = None
    """The step in latitude and longitude, which must divide 180 deg; 1 deg when left out."""
    orbit_step: Text | None = None
    """The step in time, as an angle of mean anomaly; 1 deg when left out."""
    refine: Flag | None = None
    """Search between the samples for the true maxima; true when left out."""
    all_systems: Flag | None = None
    """True states that these are all the systems in the band, which a pass needs."""
    epoch: Text | None = None
    """Time zero for element files, as 2024-06-09T00:00:00 in UTC; their newest when left out."""
    systems: list[System]
    """The systems, whose maxima are added."""
