"""The shape of a rule file. `schemas/generate.py` writes its JSON Schema from these models."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field, WithJsonSchema

from maskengine.rulefile.schema import (
    KEEP,
    Expression,
    Flag,
    Integer,
    Key,
    Model,
    Number,
    Text,
    one_of,
    words,
)
from maskengine.rulefile.source import Scalar

Match = Annotated[Scalar, KEEP, words("first")]


class Document(Model):
    """The edition of the document that this file encodes."""

    id: Text
    """The first half of every rule id. It names the edition, as in ACME-1."""
    title: Text | None = None
    """What the document is about."""
    publisher: Text | None = None
    """Who issues the document."""
    year: Integer | None = None
    """The year of this edition."""
    service: Text | None = None
    """The radio service that it concerns, as Fixed-satellite. Lists are grouped by it."""
    pages: Expression | None = None
    """The pages of a larger PDF that hold the document, as 12-15 or 12. Its first page is 1."""
    caution: Text | None = None
    """A warning to repeat with every answer, such as that the text may have been amended."""
    about: Text | None = None
    """Anything else that a reader should know."""


class Constant(Model):
    """A number with its unit and its clause."""

    value: Number
    """The number."""
    unit: Text | None = None
    """Its unit."""
    ref: Text | None = None
    """The clause that gives it."""
    about: Text | None = None
    """What it stands for."""


class Input(Model):
    """Something that the user gives."""

    type: Annotated[Scalar, KEEP, words("number", "integer", "boolean", "choice")] | None = None
    """What sort of value it is; number when left out."""
    unit: Text | None = None
    """The unit of a bare number, and the unit in which formulas see the input."""
    choices: list[Text] | None = None
    """The words that an input of type choice may be, or the only values of a number."""
    min: Number | None = None
    """The lowest value allowed."""
    max: Number | None = None
    """The highest value allowed."""
    above: Number | None = None
    """Values must be greater than this."""
    below: Number | None = None
    """Values must be less than this."""
    fold: Flag | None = None
    """Map angles of -180 to 360 deg onto 0 to 180 deg."""
    default: Expression | list[Expression] | None = None
    """A value, a formula, or formulas of which the first that can be worked out is used."""
    definition: Expression | None = None
    """A formula that the input equals. It is the first default, and a given value is held to it."""
    usual: list[Number] | None = None
    """The lowest and highest values that are likely to be meant. Others get a caution."""
    about: Text | None = None
    """What it stands for."""
    ref: Text | None = None
    """The clause that defines it."""


class Table(Model):
    """Points with lines or steps between them. Outside its ends nothing is specified."""

    over: Text
    """The input or named value to look up."""
    interpolate: Annotated[Scalar, KEEP, words("linear", "log", "step")]
    """How to read between the points: linear in x, linear in log10(x), or level up to the next."""
    towards: Number | None = None
    """With log: lines are straight in log10(towards - x), as for percentages that near 100."""
    points: dict[Key, Text] | list[Annotated[list[Text], Field(min_length=2, max_length=2)]]
    """Each point as x: y, or as [x, y], where an x may come twice. A y may be a formula."""


class Row(Model):
    """A row with its own clause, a row that gives no value, or a table of rows inside a row."""

    model_config = one_of("formula", "unspecified", "segments")

    formula: Expression | None = None
    """The row's value."""
    unspecified: Text | None = None
    """Why the document gives no value here."""
    segments: dict[Key, Expression | Row | list[Expression]] | None = None
    """Rows inside this row, each as condition: row."""
    columns: list[Expression] | None = None
    """Conditions that head the columns. A row may then list a formula or n/a for each."""
    match: Match | None = None
    """Where these rows overlap, the first that holds wins."""
    ref: Text | None = None
    """The clause of this row."""


class Body(Model):
    formula: Expression | None = None
    """One expression that gives the value."""
    segments: dict[Key, Expression | Row | list[Expression]] | None = None
    """The printed rows, each as condition: row. The last condition may be otherwise."""
    columns: list[Expression] | None = None
    """Conditions that head the columns. A row may then list a formula or n/a for each."""
    match: Match | None = None
    """Where the rows overlap, the first that holds wins."""
    table: Table | None = None
    """Points to interpolate between."""
    title: Text | None = None
    """A short name."""
    about: Text | None = None
    """Anything else that a reader should know."""


class Value(Body):
    """A named value that is worked out here or by another rule."""

    model_config = one_of("formula", "segments", "table", "rule")

    rule: Text | None = None
    """The rule that gives the value: its name in this file, or document/rule."""
    with_: dict[Key, Expression] | None = Field(default=None, alias="with")
    """Inputs of that rule to set, each as input: formula, in that rule's units."""
    unit: Text | None = None
    """The unit to convert that rule's value to; or else the unit that the value is in."""
    ref: Text | None = None
    """The clause that defines the value."""


class Scope(Model):
    """A condition for the rule to apply."""

    when: Expression
    """When this is false, the value is not specified."""
    ref: Text
    """The clause that sets the scope."""


class Requirement(Model):
    """Something that the formulas need to make sense."""

    when: Expression
    """When this is false, the inputs are refused."""
    ref: Text
    """The clause that requires it."""
    message: Text | None = None
    """What to tell the user."""


class Caution(Model):
    """Inputs that are allowed, but are unlikely to be meant together."""

    when: Expression
    """When this is true of the given inputs, the answer carries a caution."""
    message: Text
    """What to tell the user."""


class Adjustment(Model):
    """A Note that raises or lowers the value."""

    model_config = one_of("add", "subtract")

    ref: Text
    """The Note or clause."""
    when: Expression | None = None
    """The condition under which it counts; always when left out."""
    add: Expression | None = None
    """What to add."""
    subtract: Expression | None = None
    """What to take off."""


class Tolerance(Model):
    """How far a measured pattern may exceed the mask and still comply."""

    model_config = one_of("peak_share", "angle_share")

    ref: Text
    """The Note or clause."""
    when: Expression | None = None
    """The condition under which it counts; always when left out."""
    peak_share: Expression | None = None
    """The percentage of side-lobe peaks that may exceed."""
    angle_share: Expression | None = None
    """The percentage of the range of angles over which the pattern may exceed."""
    excess: Expression | None = None
    """The most by which it may exceed, in dB. A share of angles needs one."""
    from_: Expression | None = Field(None, alias="from")
    """The off-axis angle at which the range starts, in degrees; or else where the limit does."""
    to: Expression | None = None
    """The off-axis angle at which the range ends, in degrees; or else where the limit does."""
    sides: Annotated[Scalar, KEEP, words("together", "each")] | None = None
    """Whether the share is of both sides of the axis together (the default) or of each side."""
    spillover: Expression | None = None
    """The excess allowed in a spillover region that the user declares, in dB."""
    excludes_spillover: Flag | None = None
    """Whether the share is of the angles outside that region, not of the whole range."""


class Companion(Model):
    """Another rule that a pattern must meet whenever it is checked against this one."""

    rule: Text
    """Its name in this file."""
    when: Expression | None = None
    """The condition under which it must be met too; always when left out."""
    ref: Text
    """The Note or clause that ties the two."""


class Measurement(Model):
    """How a level must be measured to be held against the rule."""

    ref: Text
    """The clause that prescribes it."""
    resolution: Text | None = None
    """The resolution bandwidth, with its unit."""
    or_wider: Flag | None = None
    """Whether a wider resolution is allowed too."""
    detectors: list[Annotated[Scalar, KEEP, words("average", "peak", "quasi-peak")]] = []
    """The detectors of which any may be used."""
    reference: Annotated[Scalar, KEEP, words("mean", "unmodulated", "peak")] | None = None
    """What 0 dB is: the mean output power, the unmodulated carrier, or the signal's peak."""
    about: Text | None = None
    """Anything else that the text prescribes."""


class Example(Model):
    """A worked figure."""

    given: dict[Key, Expression] = {}
    """The inputs, each as input: value."""
    expect: Annotated[Scalar, KEEP, WithJsonSchema({"type": ["number", "string", "null"]})]
    """The result, to half a unit of its last digit; null for not specified; or -inf."""
    tolerance: Number | None = None
    """How far the result may be off, in place of half a unit of the last digit."""
    of: Text | None = None
    """The named value or input that the figure is of; the rule's result when left out."""
    ref: Text | None = None
    """Where the figure comes from."""


class Departure(Model):
    """A place where the file differs from the print, or decides what the text leaves open."""

    printed: Text
    """What the document says."""
    encoded: Text
    """What this file does."""
    reason: Text
    """Why."""
    ref: Text | None = None
    """The clause concerned."""


class NotEncoded(Model):
    """A clause that gives nothing to compute."""

    ref: Text
    """The clause."""
    reason: Text
    """Why it is left out."""


class Rule(Body):
    """One pattern, limit or quantity."""

    model_config = one_of("formula", "segments", "table")

    ref: Text
    """The clause that gives the rule."""
    kind: Annotated[Scalar, KEEP, words("pattern", "limit", "quantity")]
    """A reference gain, a ceiling that a measurement must stay under, or any other quantity."""
    unit: Text
    """The unit of the result, such as dBi or dBW/40kHz."""
    axis: Text | None = None
    """The input along which the rule is drawn, and levels are checked against it."""
    measurement: Measurement | None = None
    """The resolution bandwidth, detector and reference level that the text prescribes."""
    applies: list[Scope] = []
    """The scope. Outside it the value is not specified."""
    requires: list[Requirement] = []
    """What the formulas need to make sense. Inputs that fail it are refused."""
    where: dict[Key, Expression | Value] = {}
    """Named values for the formulas, in any order."""
    adjustments: list[Adjustment] = []
    """The Notes that raise or lower the value, in order."""
    tolerances: list[Tolerance] = []
    """The excesses that a compliance check may excuse."""
    checked_with: list[Companion] = []
    """The rules that a compliance check adds, even when only this one is named."""
    examples: list[Example] = []
    """Worked figures."""
    departures: list[Departure] = []
    """Where this rule differs from the print, or decides what the text leaves open."""


class RuleFile(Model):
    """A maskengine rule file: one edition of one document."""

    format: Annotated[Scalar, KEEP, WithJsonSchema({"type": "integer", "const": 1})]
    """The version of the file format."""
    document: Document
    """Which document this is."""
    constants: dict[Key, Number | Constant] = {}
    """Numbers that every formula may read, each as name: number."""
    inputs: dict[Key, Input] = {}
    """What the user gives, by name."""
    where: dict[Key, Expression | Value] = {}
    """Named values that every rule may read, in any order."""
    cautions: list[Caution] = []
    """Conditions on the inputs under which an answer stands, but with a caution."""
    rules: dict[Key, Rule]
    """The rules by name, which is the second half of a rule id."""
    departures: list[Departure] = []
    """Differences from the print that concern the whole document."""
    not_encoded: list[NotEncoded] = []
    """Clauses that give nothing to compute."""
