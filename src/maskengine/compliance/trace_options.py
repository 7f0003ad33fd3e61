"""The options of a check of traces, read and validated."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from maskengine.compliance.limit_result import hertz_text
from maskengine.compliance.options import Amount, Carrier, Range, read_amount
from maskengine.errors import InputError, quote
from maskengine.patterns import Trace
from maskengine.patterns.model import named
from maskengine.patterns.prepare import option_value
from maskengine.patterns.traces import wording
from maskengine.units import convert, find_unit, read_quantity, split_quantity

PerTrace = str | Mapping[str, str]
_DETECTORS = (wording.AVERAGE, wording.PEAK, wording.QUASI_PEAK)


@dataclass(frozen=True)
class TraceQuestion:
    """The options that bear on traces, as they were given. Each is read when it is needed."""

    carrier: Carrier
    strict: bool = False
    span: Range | None = None
    max_step: float | str | None = None
    level_offset: float | str | None = None
    centre: str | None = None
    rbw: PerTrace | None = None
    detector: PerTrace | None = None
    carrier_level: str | None = None

    @property
    def level_offset_db(self) -> float:
        return option_value(self.level_offset or 0, "dB", "--level-offset", -300, 300)

    @property
    def centre_hz(self) -> float | None:
        if self.centre is None:
            return None
        centre = read_amount(self.centre, "--centre", "frequency", "14.25 GHz")
        return round(float(convert(centre.value, centre.unit.text, "Hz")), 3)

    @property
    def reference(self) -> Amount | None:
        """The carrier's power or, for a mask in dBr, its highest density."""
        if self.carrier_level is None:
            return None
        unit = find_unit((split_quantity(str(self.carrier_level)) or ("", ""))[1])
        kind = "power density" if unit and unit.kind == "power density" else "power"
        return read_amount(self.carrier_level, "--carrier-level", kind, "30 dBm")

    def span_in(self, unit: str) -> tuple[float, float]:
        if self.span is None:
            return -math.inf, math.inf
        ends = self.span.split(":") if isinstance(self.span, str) else self.span
        if not isinstance(ends, Sequence) or len(ends) != 2:
            hint = "write FROM:TO, as in 5:25"
            raise InputError(
                f"--span {quote(self.span)} is not a range", hint=hint, options=["span"]
            )
        # The unit of -5:5kHz is that of both ends.
        written = (split_quantity(str(ends[1])) or ("", ""))[1]
        is_bare = not (split_quantity(str(ends[0])) or ("", "?"))[1]
        try:
            low = read_quantity(f"{ends[0]} {written * is_bare}".strip(), unit)
            high = read_quantity(str(ends[1]), unit)
        except InputError as error:
            raise error.in_option("--span") from None
        if low >= high:
            hint = "write the lower end first"
            raise InputError(f"--span {quote(self.span)} is empty", hint=hint, options=["span"])
        return low, high

    def max_step_in(self, unit: str) -> float | None:
        if self.max_step is None:
            return None
        return option_value(self.max_step, unit, "--max-step", 1e-12, 1e14)

    @property
    def given(self) -> dict[str, str]:
        """The options that a result repeats."""
        options = {
            "centre": self.centre,
            "resolution": self.rbw,
            "detector": self.detector,
            "carrier level": self.carrier_level,
            "level offset": self.level_offset and f"{self.level_offset_db:g} dB",
        }
        return {name: _text(value) for name, value in options.items() if value}

    def with_settings(self, traces: Sequence[Trace], cautions: list[str]) -> list[Trace]:
        """The traces, each with its resolution bandwidth and, if that is known, its detector."""
        resolutions = _per_trace(self.rbw, traces, "--rbw")
        detectors = _per_trace(self.detector, traces, "--detector")
        found = []
        for trace in traces:
            rbw_hz, detector = trace.rbw_hz, trace.detector
            if text := _value_for(trace, resolutions, bool(rbw_hz), all(t.rbw_hz for t in traces)):
                rbw_hz = wording.resolution_hz(text, "--rbw")
            if text := _value_for(
                trace, detectors, bool(detector), all(t.detector for t in traces)
            ):
                detector = wording.detector_named(text)
                if detector not in _DETECTORS:
                    hint = f"give one of {', '.join(_DETECTORS)}"
                    raise InputError(
                        f"--detector {quote(text)} is not known", hint=hint, options=["detector"]
                    )
            if not rbw_hz:
                raise InputError(
                    f"{trace.file}: the resolution bandwidth is not stated",
                    hint='give it, as in --rbw "1 kHz"',
                    options=["rbw"],
                )
            if trace.rbw_hz and not math.isclose(rbw_hz, trace.rbw_hz):
                cautions.append(
                    f"The file gives {trace.name} a resolution of {hertz_text(trace.rbw_hz)}, "
                    f"which --rbw overrules with {hertz_text(rbw_hz)}."
                )
            if trace.detector and detector != trace.detector:
                cautions.append(
                    f"The file gives {trace.name} the {trace.detector} detector, which --detector "
                    "overrules."
                )
            found.append(replace(trace, rbw_hz=rbw_hz, detector=detector))
        return found


def _text(value: object) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{text} for {name}" if name else text for name, text in value.items())
    return str(value)


def _per_trace(given: PerTrace | None, traces: Sequence[Trace], option: str) -> dict[str, str]:
    """An option's values by the names of traces. The empty name is for the others."""
    values = given if isinstance(given, Mapping) else {} if given is None else {"": given}
    found: dict[str, str] = {}
    for selector, value in values.items():
        names = [t.name for t in traces if selector in (t.file, Path(t.file).name)]
        if selector and not names:
            names = named(selector, [trace.name for trace in traces], option)
        found |= dict.fromkeys(names if selector else [""], str(value))
    return found


def _value_for(trace: Trace, values: Mapping[str, str], is_stated: bool, all_state: bool) -> str:
    """A value with no name serves the traces that state none, and overrules only if all do."""
    return values.get(trace.name) or ("" if is_stated and not all_state else values.get("", ""))
