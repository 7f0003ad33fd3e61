"""From the pieces of a description to gains.

A piece that shows the main beam has its own reference. A cross-polar piece, and a co-polar one that
starts beyond the main beam, take that of their co-polar cut.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from maskengine.errors import InputError
from maskengine.patterns.calibration import co_polar_of
from maskengine.patterns.description.entries import EntryReader, Piece
from maskengine.patterns.description.splicing import local_steps_deg, usually_under_db
from maskengine.patterns.model import (
    BELOW_PEAK,
    GAIN_UNIT,
    LINEAR,
    RELATIVE,
    SAME_LEVEL_DB,
    Cut,
    RawCut,
    has_axis,
    off_axis_deg,
)
from maskengine.patterns.prepare import prepare
from maskengine.units import find_unit

_SAME_REFERENCE_DB, _WRONG_REFERENCE_DB = 0.5, 3.0
# Two sweeps of the same side lobes can be a few dB apart through a shift in angle alone.
_UNDER_DB = 6.0
_GIVE_REFERENCE = "give as reference the level that the co-polar peak would have in this file"


def calibrate(pieces: Sequence[Piece], reader: EntryReader) -> dict[Piece, Cut]:
    """The cut of each piece. One whose levels cannot be told is reported and left out."""
    beams = [piece for piece in pieces if _shows_beam(piece)]
    cuts: dict[Piece, Cut] = {}
    for piece in beams:
        with reader.faults_in_file(piece.entry):
            cuts[piece] = _on_its_own(piece, pieces, reader)
    for piece in (piece for piece in pieces if piece not in beams):
        like = [beam for beam in beams if beam.key.feed_and_plane == piece.key.feed_and_plane]
        like = [beam for beam in like if beam.key.label == piece.key.label] or like
        # A co-polar cut that could not be read is reported already.
        if all(beam in cuts for beam in like):
            with reader.faults_in_file(piece.entry):
                cuts[piece] = _without_beam(
                    piece, {beam: cuts[beam] for beam in like}, pieces, reader
                )
    return cuts


def _reaches_axis(cut: RawCut, boresight_deg: float) -> bool:
    return has_axis(off_axis_deg(cut.angles_deg - boresight_deg))


def _shows_beam(piece: Piece) -> bool:
    return piece.key.polarization == "co" and _reaches_axis(piece.raw, piece.boresight_deg)


def _beams_in_own_file(piece: Piece) -> list[RawCut]:
    """The co-polar cuts with the main beam that a cross-polar piece's own file has for it."""
    if piece.key.polarization == "co":
        return []
    cuts = [replace(cut, polarization=cut.polarization or "co") for cut in piece.whole.cuts]
    return [cut for cut in co_polar_of(piece.raw, cuts) if _reaches_axis(cut, piece.boresight_deg)]


def _is_relative(piece: Piece) -> bool:
    given = find_unit(piece.options.unit or "")
    absolute = given is not None and given.kind in ("gain", "power", "power density")
    return piece.raw.unit in ("", RELATIVE, LINEAR) and not absolute


def _prepared(
    piece: Piece,
    reader: EntryReader,
    peak_gain: float | str | None = None,
    offset_db: float | None = None,
) -> Cut:
    partners = _beams_in_own_file(piece) if offset_db is None else []
    raw = replace(piece.whole, cuts=[piece.raw, *partners], notes=(), cautions=())
    only = [piece.raw.name] if partners else []
    options = replace(piece.options, peak_gain=peak_gain, offset_db=offset_db, cuts=only)
    pattern = prepare(raw, str(piece.entry.file), "", options)
    # The description itself accounts for the cuts that no entry uses.
    notes = [note for note in pattern.notes if not note.startswith("cuts left out")]
    reader.notes += [f"{piece.entry.file}: {note}" for note in notes]
    reader.cautions += [f"{piece.entry.file}: {caution}" for caution in pattern.cautions]
    return pattern.cuts[0]


def _shared_peak_gain(
    piece: Piece, pieces: Sequence[Piece], reader: EntryReader
) -> float | str | None:
    """The one peak gain that the entries of this frequency and port give, or else the default."""
    given = {other.peak_gain_dbi for other in pieces if other.key.feed == piece.key.feed} - {None}
    return given.pop() if len(given) == 1 else reader.defaults.get("peak_gain")


def _on_its_own(piece: Piece, pieces: Sequence[Piece], reader: EntryReader) -> Cut:
    own, shared = piece.peak_gain_dbi, _shared_peak_gain(piece, pieces, reader)
    if piece.reference_db is not None:
        return _by_reference(piece, shared if own is None else own, reader)
    if own is None and shared is not None and _is_relative(piece):
        return _prepared(piece, reader, None if piece.raw.peak_gain_dbi else shared)
    return _prepared(piece, reader, own)


def _by_reference(piece: Piece, peak_gain: float | str | None, reader: EntryReader) -> Cut:
    if not _is_relative(piece):
        raise InputError(
            f"{piece.name} is not in relative levels",
            hint="leave out reference",
            options=["reference"],
        )
    if not isinstance(peak_gain, float) or piece.reference_db is None:
        raise InputError(
            f"{piece.name} has a reference, but no gain that it stands for",
            hint="add peak_gain",
            options=["peak_gain"],
        )
    reader.notes.append(
        f"{piece.name}: the level {piece.reference_db:g} is taken as {peak_gain:g} dBi, as given"
    )
    return _prepared(piece, reader, offset_db=peak_gain - piece.reference_db)


def _without_beam(
    piece: Piece, beams: dict[Piece, Cut], pieces: Sequence[Piece], reader: EntryReader
) -> Cut:
    """A piece without the main beam. `beams` are the pieces of its co-polar cut that show it."""
    if _beams_in_own_file(piece) or (
        piece.raw.peak_gain_dbi is not None and piece.reference_db is None
    ):
        return _on_its_own(piece, pieces, reader)
    if not beams:
        unsaid = piece.reference_db is None and piece.options.unit is None
        unsaid &= piece.raw.meaning != BELOW_PEAK
        if piece.key.polarization == "cross" and _is_relative(piece) and unsaid:
            raise InputError(
                f"{piece.name} is in relative levels, and no co-polar cut of its frequency, port "
                "and plane gives their reference",
                hint="add that cut, or give peak_gain and, as reference, the level that the "
                "co-polar peak would have in this file; for gains, give unit: dBi",
                options=["peak_gain", "reference", "unit"],
            )
        return _on_its_own(piece, pieces, reader)
    source = min(beams, key=lambda beam: _step_on_axis_deg(beams[beam]))
    beam, peak = beams[source], float(beams[source].levels.max())
    if piece.reference_db is not None:
        known = peak if beam.unit == GAIN_UNIT else None
        own = piece.peak_gain_dbi
        return _by_reference(piece, known if own is None else own, reader)
    offset_db = beam.offset_db
    if not _is_relative(piece):
        # Headings often say dBi over levels that are normalised to the co-polar peak.
        offset_db = peak - float(source.raw.levels.max())
        alike = piece.raw.unit == source.raw.unit and piece.raw.unit not in ("", RELATIVE)
        if not alike or beam.unit != GAIN_UNIT or abs(offset_db) < 1e-9:
            return _prepared(piece, reader)
        unmarked = replace(piece.raw, unit=RELATIVE)
        piece = replace(piece, raw=unmarked, options=replace(piece.options, unit=None))
    elif piece.raw.meaning == BELOW_PEAK and beam.unit == GAIN_UNIT:
        offset_db = peak
    elif offset_db is None:
        if beam.unit != GAIN_UNIT or piece.options.unit is None:
            raise InputError(
                f"{piece.name} has no absolute unit, while {source.name} is in {beam.unit}, so "
                "its reference is not known",
                hint=f"give unit: {beam.unit} if it is in that unit too, or reference: 0 dB if "
                "it is relative to the co-polar peak gain",
                options=["unit", "reference"],
            )
        offset_db = peak
    reader.notes.append(f"{piece.name}: takes the reference of {source.name}, {offset_db:+.2f} dB")
    cut = _prepared(piece, reader, offset_db=offset_db)
    if piece.raw.meaning != BELOW_PEAK:
        _check_borrowed_reference(piece, cut, source, beams, reader)
    return cut


def _check_borrowed_reference(
    piece: Piece, cut: Cut, source: Piece, beams: dict[Piece, Cut], reader: EntryReader
) -> None:
    """Refuse a reference from another file where the sweeps show that it may be far too low."""
    offset_db = cut.offset_db or 0.0
    for other, beam in beams.items():
        under_db = 0.0 if beam.offset_db is None else beam.offset_db - offset_db
        takes = f"{piece.name} takes the reference of {source.name}"
        if under_db > _WRONG_REFERENCE_DB:
            problem = f"{takes}, but would be {under_db:.1f} dB higher with that of {other.name}"
            raise InputError(problem, hint=_GIVE_REFERENCE, options=["reference"])
        if abs(under_db) > _SAME_REFERENCE_DB:
            reader.cautions.append(
                f"{takes}, but that of {other.name} is {abs(under_db):.1f} dB from it. Give "
                "reference if it was measured with the second."
            )
        if cut.polarization == "co" and (under_db := usually_under_db(cut, beam)) > _UNDER_DB:
            problem = f"{takes}, but then lies {under_db:.1f} dB under {other.name}"
            raise InputError(
                f"{problem} where they overlap", hint=_GIVE_REFERENCE, options=["reference"]
            )
    is_normalised = abs(float(source.raw.levels.max())) < SAME_LEVEL_DB
    if cut.polarization == "cross" and is_normalised and piece.options.unit is None:
        reader.cautions.append(
            "Where a co-polar sweep is normalised to 0 dB, the cross-polar one in another file is "
            "taken as normalised to the same peak. Give reference: 0 dB if it is, or else the "
            "level that the peak would have in its file."
        )


def _step_on_axis_deg(cut: Cut) -> float:
    return float(local_steps_deg(cut.angles_deg)[np.abs(cut.angles_deg).argmin()])
