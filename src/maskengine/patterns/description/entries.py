"""The entries of a description: from each to the pieces of cuts that its file holds."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from maskengine.errors import InputError, quote
from maskengine.patterns import labels
from maskengine.patterns.description.antenna import frequency_text
from maskengine.patterns.description.models import Entry
from maskengine.patterns.model import PEAK_GAINS_DBI, RawCut, RawPattern, all_named, named
from maskengine.patterns.prepare import Options, listed, with_unique_names
from maskengine.patterns.reader import read_raw
from maskengine.rulefile.source import Scalar, Source
from maskengine.rulefile.value_reader import ValueReader

FREQUENCIES_GHZ = (1e-6, 3000.0)
_PLANES = {0.0: "tangent", 90.0: "perpendicular"}
# An analyser tuned to a beacon states a frequency a little off the nominal one.
_SAME_FREQUENCY = 1e-4
_OPTION = re.compile(r"--(peak-gain|unit|boresight|cut|cross|angle-column|level-column|sheet)\b")


def as_keys(error: InputError) -> InputError:
    """A reader's error, with the keys of an entry in place of the options of the command."""
    problem = _OPTION.sub(lambda found: found[1].replace("-", "_"), error.problem)
    hint = _OPTION.sub(lambda found: found[1].replace("-", "_") + ":", error.hint)
    return InputError(problem, hint=re.sub(r":(?=[,;]|$)", "", hint))


class CutKey(NamedTuple):
    """What the pieces of one cut agree in. `label` keeps apart like cuts of one file."""

    frequency_hz: float | None
    port: str
    plane: str
    polarization: str
    label: str = ""

    @property
    def feed(self) -> tuple[float | None, str]:
        """The frequency and the port, whose cuts have one peak gain."""
        return self.frequency_hz, self.port

    @property
    def feed_and_plane(self) -> tuple[float | None, str, str]:
        return *self.feed, self.plane

    @property
    def name(self) -> str:
        frequency = frequency_text(self.frequency_hz) if self.frequency_hz else ""
        port = f"port {self.port}" if self.port and "PORT" not in self.port else self.port
        parts = frequency, port, self.plane, f"{self.polarization}-polar"
        return " ".join(filter(None, parts)) + (f" ({self.label})" if self.label else "")


@dataclass(frozen=True, eq=False)
class Piece:
    """One cut of one entry's file, not yet calibrated. `whole` is all that the file holds."""

    entry: Entry
    file: str
    key: CutKey
    raw: RawCut
    whole: RawPattern = field(repr=False)
    options: Options
    boresight_deg: float
    peak_gain_dbi: float | None
    reference_db: float | None
    skew_deg: float | None
    angles_deg: tuple[float, float] | None

    @property
    def name(self) -> str:
        file = str(self.entry.file)
        return file if len(self.whole.cuts) == 1 else f"{file} [{self.raw.name}]"


class EntryReader(ValueReader):
    """Reads the entries of one description. `defaults` are reading options for all of them."""

    def __init__(self, source: Source, folder: Path, defaults: Mapping[str, Any]) -> None:
        super().__init__(source, folder)
        self.defaults = defaults
        self.hashes: dict[str, str] = {}
        self.notes: list[str] = []
        self.cautions: list[str] = []
        self._read: dict[tuple[Any, ...], RawPattern] = {}

    @contextmanager
    def faults_in_file(self, entry: Entry) -> Iterator[None]:
        """An error in reading the entry's file becomes a fault, which names keys for options."""
        try:
            yield
        except InputError as error:
            reworded = as_keys(error)
            self.report(entry.file, reworded.problem, reworded.hint, options=error.options)

    def pieces(self, entry: Entry) -> list[Piece]:
        """The pieces that an entry gives; none if it is faulty."""
        frequency_ghz = self._optional(entry.frequency, "frequency", "GHz", FREQUENCIES_GHZ)
        frequency_hz = frequency_ghz and round(frequency_ghz * 1e9, 3)
        peak_gain = self._optional(entry.peak_gain, "peak_gain", "dBi", PEAK_GAINS_DBI)
        reference = self._reference(entry.reference)
        boresight = self._option(entry, "boresight")
        boresight_deg = self._optional(boresight, "boresight", "deg", (-360, 360)) or 0.0
        skew_deg, angles = self._skew(entry), self._angles(entry.angles)
        whole = self._file(entry)
        numbers = frequency_hz, peak_gain, reference, boresight_deg, skew_deg, *(angles or ())
        broken = any(isinstance(value, Scalar) and value.broken for _, value in entry)
        if not whole or broken or any(number != number for number in numbers):
            return []
        chosen: list[RawCut] = []
        with self.faults_in_file(entry):
            whole, chosen = self._chosen(entry, whole, frequency_hz)
        keys = [_key(entry, cut, frequency_hz, skew_deg) for cut in chosen]
        alike = Counter(keys)
        if skew_deg is not None and len({cut.plane for cut in chosen if cut.plane}) > 1:
            self.cautions.append(
                f"{entry.file} holds cuts in several planes, and all are taken as "
                f"{keys[0].plane}. Give each its own entry, with cut and plane."
            )
        options = Options(self._option(entry, "unit"), None, boresight)
        return [
            Piece(
                entry,
                str(self.path(entry.file)),
                key._replace(label=cut.name) if alike[key] > 1 else key,
                cut,
                whole,
                options,
                boresight_deg,
                peak_gain,
                reference,
                skew_deg,
                angles,
            )
            for cut, key in zip(chosen, keys, strict=True)
        ]

    def _optional(
        self, text: Scalar | None, name: str, unit: str, within: tuple[float, float]
    ) -> float | None:
        return None if text is None else self.number(text, name, unit, within)

    def _option(self, entry: Entry, name: str) -> Any:
        given, default = getattr(entry, name), self.defaults.get(name)
        if given is None and isinstance(default, str):
            return Scalar(default, entry.file.start, entry.file.end)
        return default if given is None else given

    def _reference(self, text: Scalar | None) -> float | None:
        if text is None:
            return None
        # It is a number on the file's own scale, which a receiver may well call dBm.
        bare = re.sub(r"(?i)\s*db[mw]$", "", text)
        level = Scalar(bare, text.start, text.end, broken=text.broken)
        return self.number(level, "reference", "dB", (-400, 400))

    def _skew(self, entry: Entry) -> float | None:
        if entry.plane is not None and entry.skew is not None:
            self.report(entry.skew, "'skew' cannot stand beside 'plane'", "keep one of them")
        if entry.plane is not None:
            return 90.0 if entry.plane == "perpendicular" else 0.0
        return self._optional(entry.skew, "skew", "deg", (-180, 180))

    def _angles(self, text: Scalar | None) -> tuple[float, float] | None:
        if text is None:
            return None
        ends = [Scalar(end, text.start, text.end, broken=text.broken) for end in text.split(":")]
        if len(ends) == 2:
            low, high = (self.number(end, "angles", "deg", (-180, 180)) for end in ends)
            if math.isnan(low + high):
                return math.nan, math.nan
            if low < high and (low >= 0 or low == -high):
                return max(low, 0.0), high
        hint = 'write FROM:TO off the axis, the lower first, as in "0:30"'
        self.report(text, f"angles cannot be {quote(text)}", hint)
        return math.nan, math.nan

    def _file(self, entry: Entry) -> RawPattern | None:
        if entry.file.broken:
            return None
        path = self.path(entry.file)
        levels = (*listed(self._option(entry, "level_column")), *listed(entry.level_columns))
        how = path, self._option(entry, "angle_column"), levels, self._option(entry, "sheet")
        if how not in self._read:
            with self.faults_in_file(entry):
                raw, self.hashes[str(path)] = read_raw(*how)
                cuts = with_unique_names(cut for cut in raw.cuts if len(cut.levels))
                if not cuts:
                    raise InputError(f"{path}: no cut has data", hint="remove this entry")
                self._read[how] = replace(raw, cuts=cuts)
                self.notes += [f"{entry.file}: {note}" for note in (raw.format, *raw.notes)]
                self.cautions += [f"{entry.file}: {caution}" for caution in raw.cautions]
        return self._read.get(how)

    def _chosen(
        self, entry: Entry, whole: RawPattern, frequency_hz: float | None
    ) -> tuple[RawPattern, list[RawCut]]:
        """The file with the polarizations that the entry gives, and the cuts that it asks for.

        Of a file with several frequencies or polarizations, an entry's own picks out those cuts.
        """
        names = [cut.name for cut in whole.cuts]
        cross = all_named(listed(entry.cross), names, "--cross")
        selectors = (*listed(entry.cut), *listed(entry.cuts))
        wanted = all_named(selectors, names, "--cut") or set(names)
        cuts = [replace(c, polarization="cross") if c.name in cross else c for c in whole.cuts]
        if not entry.polarization:
            said: list[str] = []
            cuts = labels.with_polarization(cuts, self.path(entry.file).stem, "name", said)
            self.cautions += [f"{entry.file}: {caution}" for caution in said]
        chosen = [cut for cut in cuts if cut.name in wanted]
        if frequency_hz:
            chosen = self._at_frequency(entry, chosen, frequency_hz)
        if entry.port and len({cut.port for cut in chosen if cut.port}) > 1:
            ports = named(entry.port, dict.fromkeys(cut.port for cut in chosen), "port")
            chosen = [cut for cut in chosen if cut.port in ports]
        if given := str(entry.polarization or ""):
            stated = {cut.polarization for cut in chosen}
            if "cross" in stated and len(stated) > 1:
                chosen = [cut for cut in chosen if (cut.polarization or "co") == given]
            elif other := stated - {"", given}:
                self.cautions.append(
                    f"{entry.file} says that it is {other.pop()}-polar, but is taken as "
                    f"{given}-polar, as the description says."
                )
        elif not all(cut.polarization for cut in chosen):
            self.notes.append(f"{entry.file}: taken as co-polar where it does not say")
        settled = {c.name: replace(c, polarization=given or c.polarization or "co") for c in chosen}
        whole = replace(whole, cuts=[settled.get(cut.name, cut) for cut in cuts])
        return whole, list(settled.values())

    def _at_frequency(self, entry: Entry, cuts: list[RawCut], hertz: float) -> list[RawCut]:
        stated = sorted({cut.frequency_hz for cut in cuts if cut.frequency_hz})
        closest = min(stated, key=lambda other: abs(other - hertz), default=hertz)
        if abs(closest / hertz - 1) <= _SAME_FREQUENCY:
            return [cut for cut in cuts if cut.frequency_hz in (closest, None)]
        texts = ", ".join(map(frequency_text, stated[:12]))
        if len(stated) > 1:
            raise InputError(
                f"{entry.file} has no cut at {frequency_text(hertz)}",
                hint=f"it has {texts}",
                options=["frequency"],
            )
        self.cautions.append(
            f"{entry.file} states {texts}, but is judged at {frequency_text(hertz)}, as the "
            "description says."
        )
        return cuts


def _key(entry: Entry, cut: RawCut, frequency_hz: float | None, skew_deg: float | None) -> CutKey:
    plane = cut.plane if skew_deg is None else _PLANES.get(skew_deg, f"skew {skew_deg:g}")
    hertz = frequency_hz or (cut.frequency_hz and round(cut.frequency_hz, 3))
    return CutKey(hertz, (entry.port or cut.port).upper(), plane, cut.polarization)
