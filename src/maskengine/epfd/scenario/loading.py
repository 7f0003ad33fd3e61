"""`load_study`: reads a scenario into a study that is ready to run, or lists its faults."""

import hashlib
import json
import math
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from maskengine.engine.library import Library, checked_file, load
from maskengine.epfd.grid import Grid
from maskengine.epfd.link import Link, traced_cautions, widest_off_nadir_deg
from maskengine.epfd.method import DEFAULT_STEP_DEG, Method, read_method
from maskengine.epfd.scenario import models
from maskengine.epfd.scenario.orbits import MAX_SATELLITES, OrbitReader
from maskengine.epfd.scenario.reader import ScenarioReader
from maskengine.epfd.scenario.submissions import has_spectrum, read_results, read_spectrum
from maskengine.epfd.scenario.transmitters import factor_table, read_antenna, read_signals
from maskengine.epfd.simulation.orbits import count_planes, joined
from maskengine.epfd.simulation.shell import Shell
from maskengine.epfd.simulation.spectra import Signal, as_one_spectrum
from maskengine.epfd.simulation.study import InputFile, Study, Submitted, System, split_system
from maskengine.epfd.simulation.survey import BOX_STEP_DEG, BOXES
from maskengine.errors import InputError, RuleFileError, quote
from maskengine.rulefile.reader import open_source, read_yaml, text_source
from maskengine.rulefile.schema import validate
from maskengine.rulefile.source import Scalar
from maskengine.units import split_quantity

MAX_SAMPLES = 1e12
MAX_TABLE_CELLS = 7_000_000
MAX_PARTS = 200
MAX_ATTACHED_BYTES = 5_000_000


def load_study(
    scenario: str | os.PathLike[str] | Mapping[str, Any],
    library: Library | None = None,
    *,
    allow_long: bool = False,
) -> Study:
    """Read a scenario from a file, or from a mapping of the same shape.

    A `RuleFileError` lists every fault. A study that would take hours is one, unless `allow_long`.
    """
    if isinstance(scenario, Mapping):
        source, folder = text_source("<scenario>", _as_text(scenario)), Path()
    else:
        source, folder = open_source(Path(scenario)), Path(scenario).parent
    model = models.Scenario.model_validate(
        validate(source, read_yaml(source), "scenario.schema.json")
    )
    reader = ScenarioReader(source, folder, load() if library is None else library)
    with reader.faults_at(model.method):
        reader.method = read_method(reader.library, str(model.method))
        _compare_day_and_rotation(reader, reader.method)
        antenna, lowest = reader.method.rules[0], reader.method.lowest_elevation_deg
        reader.cautions += traced_cautions(antenna, "elevation", lowest, 90.0)
    grid = _grid(reader, model.grid)
    step = reader.number(model.orbit_step, "orbit_step", "deg", (1e-4, 360), DEFAULT_STEP_DEG)
    orbit_reader = OrbitReader(reader, model)
    found = [_system(reader, system, grid, orbit_reader) for system in model.systems]
    systems = [system for system in found if system]
    _check_names(reader, model)
    if grid and not math.isnan(step):
        _check_size(reader, model, systems, grid, step, allow_long)
    if reader.faults:
        raise RuleFileError(reader.faults)
    assert reader.method and grid and len(systems) == len(found)
    rules = (*reader.method.rules, *reader.rules)
    documents = {rule.id.partition("/")[0] for rule in rules}
    rule_files = [checked_file(reader.library, name).document.file for name in sorted(documents)]
    return Study(
        file=source.file,
        title=str(model.title or ""),
        about=str(model.about or ""),
        method=reader.method,
        grid=grid,
        orbit_step_deg=step,
        refine=_truth(model.refine, True),
        all_systems=_truth(model.all_systems, False),
        systems=tuple(systems),
        rules=rules,
        files=tuple(
            map(os.path.abspath, (source.file, *map(str, reader.files.values()), *rule_files))
        ),
        notes=tuple(dict.fromkeys(reader.notes)),
        replaced=dict(reader.library.replaced),
        cautions=tuple(dict.fromkeys(reader.cautions)),
        input_files=_input_files(scenario, reader, rule_files),
    )


def _input_files(
    scenario: object, reader: ScenarioReader, rule_files: Sequence[str]
) -> tuple[InputFile, ...]:
    """The scenario and the files that it rests on, as they are now."""

    def described(name: str, data: bytes) -> InputFile:
        content = data if len(data) <= MAX_ATTACHED_BYTES else None
        return InputFile(name, hashlib.sha256(data).hexdigest(), content)

    def saved(name: str, path: Path) -> list[InputFile]:
        # Rules may have come from text, and a pipe cannot be read again.
        with suppress(OSError):
            if path.is_file():
                return [described(name, path.read_bytes())]
        return []

    own = Path(reader.source.file)
    found = [] if isinstance(scenario, Mapping) else saved(own.name, own)
    found = found or [described("scenario.yaml", reader.source.text.encode(errors="replace"))]
    for name, path in (*reader.files.items(), *((Path(f).name, Path(f)) for f in rule_files)):
        found += saved(name, path)
    return tuple(found)


def _as_text(scenario: Mapping[str, Any]) -> str:
    def plain(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {str(key): plain(item) for key, item in value.items() if item is not None}
        if isinstance(value, list | tuple):
            return [plain(item) for item in value]
        if hasattr(value, "dtype") and not hasattr(value, "unit"):
            return value.tolist()
        return value if isinstance(value, int | float) else str(value)

    return json.dumps(plain(scenario), indent=1, ensure_ascii=False)


def _truth(flag: Scalar | None, default: bool) -> bool:
    return default if flag is None or flag.truth is None else flag.truth


def _compare_day_and_rotation(reader: ScenarioReader, method: Method) -> None:
    if abs(method.earth.period_s * method.earth.rotation_rad_s / math.tau - 1) > 1e-6:
        reader.notes.append(
            f"In {method.id}, earth_period and earth_rotation disagree. "
            "The Earth turns at earth_rotation."
        )


def _grid(reader: ScenarioReader, text: Scalar | None) -> Grid | None:
    step = reader.number(text, "grid", "deg", (1e-9, 90), DEFAULT_STEP_DEG)
    if math.isnan(step):
        return None
    intervals = round(180 / step)
    if text is not None and abs(180 / step - intervals) > 1e-6 * intervals:
        hint = "use a step such as 0.5, 1, 2, 3 or 5 deg"
        reader.report(text, f"steps of {step:g} deg do not lead from pole to pole", hint)
        return None
    return Grid(intervals)


def _system(
    reader: ScenarioReader, model: models.System, grid: Grid | None, orbit_reader: OrbitReader
) -> System | None:
    name, about, method = str(model.name), str(model.about or ""), reader.method
    signals = read_signals(reader, model)
    if model.results is not None:
        part = _submitted(reader, model, grid, signals)
        if method and not reader.faults:
            signals = as_one_spectrum(signals, method.band_mhz)
        return System(name, about, (part,), tuple(signals), None, None) if part else None
    for key in ("antenna", "signals"):
        if not getattr(model, key) and reader.well_formed:
            about_key = models.System.model_fields[key].description
            message = f"{quote(name)} needs the key '{key}'"
            reader.report(model.name, message, f"add '{key}:'. {about_key}")
    entries, epoch = orbit_reader.read(model)
    orbits = joined([entry.orbits for entry in entries]) if entries else None
    duration = reader.number(model.duration, "duration", "day", (0, 3660), 0.0) * 86400
    if model.duration and not (split_quantity(model.duration) or ("", "?"))[1]:
        reader.report(model.duration, "a duration needs its unit", "write s, min, h or day")
    planes = reader.number(model.planes, "planes", "", (1, MAX_SATELLITES), 0)
    widest = None
    if orbits and method:
        aircraft = method.aircraft_radius_km, method.lowest_elevation_deg
        widest = widest_off_nadir_deg(*aircraft, orbits.lowest_km.min())
    antenna = model.antenna and read_antenna(reader, model.antenna, model.name, widest)
    if not (orbits and method and widest and antenna) or math.isnan(duration + planes):
        return None
    link = Link(*aircraft, method.receiver, antenna.gain, widest)
    form, split = str(model.form or "auto"), _truth(model.split, True)
    shells = split_system(orbits, link, method.earth, form, split, duration)
    natural = split_system(orbits, link, method.earth, "auto", True, 0.0)
    if (form == "table" and natural[0].form == "list") or len(shells) < len(natural):
        reader.notes.append(
            f"{name}: its satellites drift over the ground or against each other, and are "
            "simulated as the scenario asks. A worse geometry may come after the time simulated."
        )
    count = int(planes) or count_planes(orbits)
    return System(name, about, shells, tuple(signals), count, epoch, entries, antenna)


def _submitted(
    reader: ScenarioReader, model: models.System, grid: Grid | None, signals: list[Signal]
) -> Submitted | None:
    """The system's results. A spectrum that comes with them is added to `signals`."""
    file = model.results
    assert file is not None
    keys = ("power", "antenna", "form", "split", "duration", "planes")
    strays = [(key, getattr(model, key)) for key in keys]
    for key, value in [*strays, *(("power", signal.power) for signal in model.signals or ())]:
        if value is not None:
            at = value if isinstance(value, Scalar) else file
            reader.report(at, f"'{key}' cannot change submitted results", "remove it")
    if grid is None or grid.intervals > MAX_TABLE_CELLS:
        return None
    with reader.faults_at(file):
        path = reader.path(file)
        flux, step, note = read_results(path, grid, MAX_TABLE_CELLS)
        reader.notes += [f"{model.name}: {note}"] if note else []
        part = Submitted(flux, str(file), step)
        if reader.method and part.is_coarser_than(reader.method):
            reader.notes.append(
                f"{model.name}: its results are in steps of {step:g} deg, where {reader.method.id} "
                f"takes {reader.method.grid_step_deg:g} deg. They may miss the peaks in between."
            )
        if not model.signals and has_spectrum(path):
            shape = factor_table(reader, read_spectrum(path), file, model)
            signals.append(Signal(shape, 1.0, form=str(file)))
        elif not model.signals and reader.well_formed:
            raise InputError(
                "these results have no spectrum",
                hint="add 'signals', with a modulation or a 'file'",
            )
        return part
    return None


def _check_names(reader: ScenarioReader, model: models.Scenario) -> None:
    if not model.systems and reader.well_formed:
        reader.report(model.format, "the scenario has no systems", "list at least one")
    seen = set()
    for system in model.systems:
        if not system.name:
            reader.report(system.name, "this name is empty", "give the system a name")
        elif system.name.casefold() in seen:
            message = f"two systems are named {quote(system.name)}"
            reader.report(system.name, message, "give each its own name")
        seen.add(system.name.casefold())


def _check_size(
    reader: ScenarioReader,
    model: models.Scenario,
    systems: Sequence[System],
    grid: Grid,
    step: float,
    allow_long: bool,
) -> None:
    parts = [part for system in systems for part in system.parts]
    shells = [part for part in parts if isinstance(part, Shell)]
    places = math.prod(grid.shape)
    samples = sum(len(shell.orbits) * shell.steps(step) for shell in shells) * places
    if _truth(model.refine, True):
        boxes = sum(len(shell.orbits) * shell.steps(BOX_STEP_DEG) for shell in shells)
        samples += 2 * boxes * math.prod(BOXES.shape)
    cells = sum(places if part.form == "table" else grid.shape[0] for part in parts)
    at = model.grid or model.orbit_step or model.method
    if max(cells, grid.shape[0]) > MAX_TABLE_CELLS:
        message = (
            f"the grid is too large: its lists and tables would hold {cells:.3g} values, "
            f"and the limit is {MAX_TABLE_CELLS:.3g}"
        )
        reader.report(at, message, "use a larger 'grid'; refinement finds what lies between")
    elif samples > MAX_SAMPLES and not allow_long:
        message = (
            f"the grid is too large to finish soon: {samples:.2g} samples of a satellite at a "
            f"place and time, and the limit is {MAX_SAMPLES:.2g}"
        )
        reader.report(at, message, "use a larger 'grid' or 'orbit_step', or pass --allow-long")
    if len(parts) > MAX_PARTS:
        message = f"the systems fall into {len(parts)} parts, and the limit is {MAX_PARTS}"
        reader.report(model.method, message, "select fewer satellites, or set 'split: false'")
    if sum(len(shell.orbits) for shell in shells) > MAX_SATELLITES:
        message = f"the scenario has more than the limit of {MAX_SATELLITES} satellites"
        reader.report(model.method, message, "study the systems one by one, then add the results")
