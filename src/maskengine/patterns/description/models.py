"""The shape of an antenna description. `schemas/generate.py` writes its JSON Schema."""

from __future__ import annotations

from typing import Annotated

from pydantic import WithJsonSchema

from maskengine.rulefile.schema import KEEP, Expression, Key, Model, Text, words
from maskengine.rulefile.source import Scalar

# What a draft writes where the files do not tell.
UNKNOWN = "TODO"


class Entry(Model):
    """One file, or some of its cuts. What it leaves out is taken from the file."""

    file: Text
    """The pattern's file, relative to the description."""
    frequency: Text | None = None
    """The frequency of the measurement; GHz unless a unit is given."""
    port: Text | None = None
    """Any name for the port or the feed, to keep its cuts apart from those of another."""
    plane: Annotated[Scalar, KEEP, words("tangent", "perpendicular")] | None = None
    """The plane of the cut, relative to the GSO arc."""
    skew: Text | None = None
    """The angle between the cut and the GSO arc, in place of plane."""
    polarization: Annotated[Scalar, KEEP, words("co", "cross")] | None = None
    """Whether the cut is co-polar or cross-polar."""
    angles: Text | None = None
    """Judge the cut only at these angles, on both sides of the axis, as in "0:30"."""
    peak_gain: Text | None = None
    """The co-polar peak gain, for relative levels; dBi unless a unit is given."""
    reference: Text | None = None
    """The level that the co-polar peak would have in this file, if no other file shows it."""
    unit: Text | None = None
    """The unit of the levels, if the file does not say."""
    boresight: Text | None = None
    """The file's angle for the main-beam axis."""
    cut: Text | list[Text] | None = None
    """The cuts of the file to use; all when left out."""
    cross: Text | list[Text] | None = None
    """The cuts of the file that are cross-polar, if it does not say."""
    angle_column: Text | None = None
    """The heading or the number of the column of angles."""
    level_column: Text | list[Text] | None = None
    """The headings or the numbers of the columns of levels."""
    sheet: Text | None = None
    """The sheet of a workbook; all when left out."""
    cuts: Text | list[Text] | None = None
    """The same as cut, as read_pattern spells it."""
    level_columns: Text | list[Text] | None = None
    """The same as level_column, as read_pattern spells it."""


class Description(Model):
    """The files that together are the pattern of one antenna."""

    format: Annotated[Scalar, KEEP, WithJsonSchema({"type": "integer", "const": 1})]
    """The version of the file format."""
    antenna: dict[Key, Text] | None = None
    """Wording for the report, such as maker, model, serial and date."""
    band: Text | None = None
    """The band in use, as in 14.0 to 14.5 GHz. It settles a cut on the edge of two bands."""
    inputs: dict[Key, Expression] | None = None
    """Inputs for the rules, such as diameter. Those on the command line win."""
    cuts: list[Entry]
    """An entry for each file, with its frequency, plane and polarization."""
