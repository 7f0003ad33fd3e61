"""A rule's `measurement`: how a level must be measured to be held against the rule."""

from dataclasses import dataclass

from maskengine.errors import quote
from maskengine.rulefile import models
from maskengine.rulefile.source import Scalar, Source
from maskengine.units import find_unit, read_quantity, split_quantity

REFERENCES = {
    "mean": "the mean output power",
    "unmodulated": "the unmodulated carrier",
    "peak": "the peak of the wanted signal",
}


@dataclass(frozen=True, eq=False)
class Measurement:
    """The settings that a text prescribes. What it leaves open is empty, or None.

    `resolution` is the resolution bandwidth as written, any of the `detectors` may be used, and
    `reference` is a key of REFERENCES: what 0 dB stands for.
    """

    ref: str
    resolution: str
    resolution_hz: float | None
    or_wider: bool
    detectors: tuple[str, ...]
    reference: str
    about: str

    @property
    def settings(self) -> tuple[object, ...]:
        """All but the wording."""
        return self.resolution_hz, self.or_wider, self.detectors, self.reference

    @property
    def text(self) -> str:
        parts = (
            self.resolution and f"resolution {self.resolution}{' or wider' * self.or_wider}",
            self.detectors and f"{' or '.join(self.detectors)} detector",
            self.reference and f"0 dB is {REFERENCES[self.reference]}",
        )
        return "; ".join(part for part in parts if part) or "no settings are prescribed"


def check_measurement(
    entry: models.Measurement | None, unit: str, source: Source
) -> Measurement | None:
    """The checked measurement of a rule in that unit. Its faults are reported to `source`."""
    if entry is None:
        return None
    if entry.or_wider is not None and entry.resolution is None:
        source.report(
            entry.or_wider, "'or_wider' goes with 'resolution' only", "add that, or drop this"
        )
    if entry.reference is not None and find_unit(unit) and not _is_relative(unit):
        message = f"a rule in {unit} has no reference level"
        source.report(entry.reference, message, "drop it, or give the rule in dB, dBc or dBr")
    ref, resolution, about = (
        " ".join((words or "").split()) for words in (entry.ref, entry.resolution, entry.about)
    )
    return Measurement(
        ref=ref,
        resolution=resolution,
        resolution_hz=None if entry.resolution is None else _hertz(entry.resolution, source),
        or_wider=bool(entry.or_wider and entry.or_wider.truth),
        detectors=tuple(sorted(set(map(str, entry.detectors)))),
        reference=str(entry.reference or ""),
        about=about,
    )


def _is_relative(unit: str) -> bool:
    kinds = [known.kind for known in map(find_unit, (unit, "dB", "dBc", "dBc/Hz", "dBr")) if known]
    return kinds[0] in kinds[1:]


def _hertz(written: Scalar, source: Source) -> float | None:
    number, spelled = split_quantity(written) or ("", "")
    unit = find_unit(spelled)
    if unit and unit.kind == "frequency" and 0 < float(number) < 1e12:
        return read_quantity(written, "Hz")
    hint = "write a number above 0 with its unit, as in 100 kHz"
    source.report(written, f"the resolution {quote(written)} is not a bandwidth", hint)
    return None
