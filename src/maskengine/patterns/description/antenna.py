"""An antenna: the spliced cuts of many files, with what its description says of them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from maskengine.patterns.model import Pattern
from maskengine.rulefile.source import Place


@dataclass(frozen=True, eq=False, kw_only=True)
class Antenna(Pattern):
    """The pattern that an antenna description gives. `name` and `sha256` are the description's.

    `about` is its wording for the report, and `files` holds the SHA-256 of each file read. By the
    name of a cut, `sources` holds its files, `skews_deg` its angle from the GSO arc, and
    `angles_deg` the angles that it is to be judged at. `input_places` tells where each of the
    `inputs` is written.
    """

    about: Mapping[str, str]
    band_hz: tuple[float, float] | None
    inputs: Mapping[str, str]
    input_places: Mapping[str, Place]
    files: Mapping[str, str]
    sources: Mapping[str, tuple[str, ...]]
    skews_deg: Mapping[str, float]
    angles_deg: Mapping[str, tuple[float, float]]

    def to_dict(self) -> dict[str, Any]:
        data = super().to_dict()
        for cut in data["cuts"]:
            cut["files"] = list(self.sources[cut["name"]])
        return data | {
            "antenna": dict(self.about),
            "band_hz": list(self.band_hz) if self.band_hz else None,
            "files": [{"name": name, "sha256": sha256} for name, sha256 in self.files.items()],
        }


def frequency_text(hertz: float) -> str:
    return f"{hertz / 1e9:.10g} GHz" if hertz >= 1e9 else f"{hertz / 1e6:.10g} MHz"
