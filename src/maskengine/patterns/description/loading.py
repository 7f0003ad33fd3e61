"""`read_antenna`: reads an antenna description and its files, or lists its faults."""

import hashlib
import math
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import Any

from maskengine.errors import RuleFileError, quote
from maskengine.patterns.description.antenna import Antenna
from maskengine.patterns.description.calibration import calibrate
from maskengine.patterns.description.entries import FREQUENCIES_GHZ, CutKey, EntryReader, Piece
from maskengine.patterns.description.models import UNKNOWN, Description
from maskengine.patterns.description.splicing import disagreement, splice
from maskengine.patterns.model import MAX_CUTS, Cut, all_named
from maskengine.patterns.prepare import listed
from maskengine.rulefile.reader import MAX_BYTES, open_source, read_yaml
from maskengine.rulefile.schema import validate
from maskengine.rulefile.source import Node, Scalar, Source
from maskengine.rulefile.tree import Frozen
from maskengine.text.decoding import read_bytes
from maskengine.text.layout import first_few
from maskengine.units import split_quantity

MAX_PIECES = 50
_NAMED_IN_A_CAUTION = 3
_BETWEEN = re.compile(r"\s*(?:\bto\b|[:–]|(?<![eE])-)\s*")


def is_description(path: str | os.PathLike[str]) -> bool:
    return Path(path).suffix.lower() in (".yaml", ".yml")


def has_cuts(path: Path) -> bool:
    """Whether a YAML file is an antenna description and no rule file, by its top-level keys."""
    try:
        root = read_yaml(open_source(path))
    except RuleFileError:
        return False
    return isinstance(root, dict) and "cuts" in root and not {"document", "rules"} & set(root)


def read_antenna(path: str | os.PathLike[str], *, cuts: str | Sequence[str] = ()) -> Antenna:
    """Read an antenna description and splice its files. `cuts` keeps only the cuts named.

    A `RuleFileError` lists every fault, with its line and column.
    """
    return read_with_defaults(path, listed(cuts), {})


def read_with_defaults(
    path: str | os.PathLike[str], selectors: Sequence[str], defaults: Mapping[str, Any]
) -> Antenna:
    """The same, with reading options for the entries that do not give their own."""
    source = open_source(Path(path))
    sha256 = hashlib.sha256(read_bytes(Path(path), MAX_BYTES)).hexdigest()
    antenna = read_description(source, Path(path).parent, sha256, selectors, defaults)
    return replace(antenna, name=str(path))


def read_description(
    source: Source, folder: Path, sha256: str, selectors: Sequence[str], defaults: Mapping[str, Any]
) -> Antenna:
    """The antenna that a text describes, saved or not. Its files are relative to `folder`."""
    root = read_yaml(source)
    _report_unknowns(source, root)
    model = Description.model_validate(validate(source, root, "antenna.schema.json"))
    reader = EntryReader(source, folder, defaults)
    band_hz = _band(reader, model.band)
    if len(model.cuts) > MAX_CUTS or not (model.cuts or source.faults):
        raise source.refuse(0, f"'cuts' has {len(model.cuts)} entries", f"give 1 to {MAX_CUTS}")
    pieces = [piece for entry in model.cuts for piece in reader.pieces(entry)]
    if len(pieces) > MAX_CUTS:
        hint = f"give at most {MAX_CUTS}"
        raise source.refuse(0, f"the files hold {len(pieces)} cuts in all", hint)
    groups: dict[CutKey, list[Piece]] = {}
    for piece in pieces:
        groups.setdefault(piece.key, []).append(piece)
    # With an entry at fault, the others would only complain that its cut is missing.
    calibrated = {} if reader.faults else calibrate(pieces, reader)
    for group in () if reader.faults else groups.values():
        _report_misfits(reader, group, calibrated)
    if reader.faults:
        raise RuleFileError(reader.faults)
    _caution_unused(reader, pieces)
    by_name = _wanted(reader, {key.name: group for key, group in groups.items()}, selectors)
    _caution_disagreements(reader, list(by_name.values()), calibrated)
    narrowed = {name: _angles(reader, group) for name, group in by_name.items()}
    skews = {name: group[0].skew_deg for name, group in by_name.items()}
    inputs = model.inputs or {}
    return Antenna(
        name=source.file,
        format="antenna description",
        sha256=sha256,
        cuts=tuple(_spliced(reader, group, calibrated) for group in by_name.values()),
        notes=tuple(dict.fromkeys(reader.notes)),
        cautions=tuple(dict.fromkeys(reader.cautions)),
        about=Frozen({str(key): str(text) for key, text in (model.antenna or {}).items()}),
        band_hz=band_hz,
        inputs=Frozen({str(name): str(text) for name, text in inputs.items()}),
        input_places=Frozen({str(name): source.place(name) for name in inputs}),
        files=Frozen(reader.hashes),
        sources=Frozen(
            {name: tuple(piece.file for piece in group) for name, group in by_name.items()}
        ),
        skews_deg=Frozen({name: skew for name, skew in skews.items() if skew is not None}),
        angles_deg=Frozen({name: angles for name, angles in narrowed.items() if angles}),
    )


def _report_unknowns(source: Source, node: Node, key: str = "") -> None:
    """Report each value that a draft left to be filled in."""
    if isinstance(node, dict):
        for name, value in node.items():
            _report_unknowns(source, value, name)
    elif isinstance(node, list):
        for item in node:
            _report_unknowns(source, item, key)
    elif node.upper() == UNKNOWN:
        source.report(node, f"{quote(key)} is still to be filled in", "give it, or remove the key")
        node.broken = True


def _band(reader: EntryReader, text: Scalar | None) -> tuple[float, float] | None:
    if text is None:
        return None
    ends = _BETWEEN.split(text)
    quantities = [split_quantity(end) for end in ends]
    if len(ends) == 2 and quantities[0] and quantities[1]:
        ends[0] += "" if quantities[0][1] else f" {quantities[1][1]}"
        low, high = (
            reader.number(Scalar(end, text.start, text.end), "band", "GHz", FREQUENCIES_GHZ)
            for end in ends
        )
        if low < high or math.isnan(low + high):
            return low * 1e9, high * 1e9
    hint = "write its ends, the lower first, as in 14.0 to 14.5 GHz"
    reader.report(text, f"band cannot be {quote(text)}", hint)
    return None


def _report_misfits(reader: EntryReader, group: list[Piece], cuts: Mapping[Piece, Cut]) -> None:
    """Report the pieces that cannot be joined to the first of their cut."""
    first, name = group[0], group[0].key.name
    if len(group) > MAX_PIECES:
        message = f"more than the limit of {MAX_PIECES} entries are the cut {quote(name)}"
        reader.report(first.entry.file, message, "tell them apart by frequency, port or plane")
    narrowed = [piece for piece in group if piece.angles_deg]
    for piece in narrowed:
        if piece.entry.angles and piece.angles_deg != narrowed[0].angles_deg:
            message = f"{narrowed[0].name} is part of the same cut, and gives other angles"
            hint = "they narrow the whole cut, so give them once"
            reader.report(piece.entry.angles, message, hint)
    for piece in group:
        if cuts[piece].unit != cuts[first].unit:
            message = (
                f"{piece.name} is in {cuts[piece].unit}, but {first.name}, which is part of the "
                f"same cut, is in {cuts[first].unit}"
            )
            reader.report(piece.entry.file, message, "give both in one unit")


def _wanted(
    reader: EntryReader, by_name: dict[str, list[Piece]], selectors: Sequence[str]
) -> dict[str, list[Piece]]:
    wanted = all_named(selectors, by_name, "--cut") or set(by_name)
    if left := [name for name in by_name if name not in wanted]:
        reader.notes.append(f"cuts left out on request: {', '.join(left)}")
    return {name: group for name, group in by_name.items() if name in wanted}


def _caution_unused(reader: EntryReader, pieces: Sequence[Piece]) -> None:
    used = {(piece.file, piece.raw.name) for piece in pieces}
    unused = dict.fromkeys(
        f"{piece.entry.file} [{cut.name}]"
        for piece in {(piece.file, piece.entry.sheet): piece for piece in pieces}.values()
        for cut in piece.whole.cuts
        if (piece.file, cut.name) not in used
    )
    if unused:
        reader.notes.append(f"in no entry, and so not used: {', '.join(unused)}")
        reader.cautions.append(f"No entry uses {first_few(list(unused), _NAMED_IN_A_CAUTION)}.")


def _caution_disagreements(
    reader: EntryReader, groups: Sequence[list[Piece]], cuts: Mapping[Piece, Cut]
) -> None:
    found = []
    for first, second in (pair for group in groups for pair in combinations(group, 2)):
        if apart := disagreement(cuts[first], cuts[second]):
            where = f"from {apart.from_deg:g} to {apart.to_deg:g}"
            where = where if apart.at_deg is None else f"at {apart.at_deg:g}"
            text = f"{first.name} and {second.name} by {apart.amount_db:.1f} dB {where} deg"
            found.append((apart.amount_db, text))
    if texts := [text for _, text in sorted(found, reverse=True)]:
        reader.notes += [f"overlapping sweeps disagree: {text}" for text in texts]
        worst = first_few(texts, _NAMED_IN_A_CAUTION, "; ")
        reader.cautions.append(
            f"Sweeps of one cut disagree where they overlap: {worst}. The finer is "
            "used, or the higher at equal steps. Check their references, axes and planes."
        )


def _angles(reader: EntryReader, group: list[Piece]) -> tuple[float, float] | None:
    narrowed = next((piece for piece in group if piece.angles_deg), None)
    if narrowed and (others := [piece.name for piece in group if not piece.angles_deg]):
        reader.cautions.append(
            f"The angles given for {narrowed.name} narrow the whole cut, and so "
            f"{first_few(others, _NAMED_IN_A_CAUTION)} too."
        )
    return narrowed.angles_deg if narrowed else None


def _spliced(reader: EntryReader, group: list[Piece], cuts: Mapping[Piece, Cut]) -> Cut:
    key, parts = group[0].key, [cuts[piece] for piece in group]
    angles, levels = splice(parts)
    if len(parts) > 1:
        dropped = sum(len(part.levels) for part in parts) - len(levels)
        reader.notes.append(
            f"{key.name}: spliced from {', '.join(piece.name for piece in group)}; {dropped} "
            "samples in the overlap give way to finer or higher ones"
        )
    return replace(
        parts[0],
        name=key.name,
        angles_deg=angles,
        levels=levels,
        frequency_hz=key.frequency_hz,
        port=key.port,
        plane=key.plane,
        envelope=any(part.envelope for part in parts),
        offset_db=parts[0].offset_db if len(parts) == 1 else None,
    )
