"""Building blocks of the file models, and the JSON Schema that is generated from them.

Every leaf stays a `Scalar`, so that later checks can point at it and see it as it was written.
"""

import json
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, PlainValidator, WithJsonSchema
from pydantic.json_schema import GenerateJsonSchema

from maskengine.rulefile.source import Scalar


def _keep(value: Any) -> Scalar:
    if not isinstance(value, Scalar):
        raise ValueError("not a scalar")
    return value


KEEP = PlainValidator(_keep)

Key = Annotated[Scalar, KEEP, WithJsonSchema({"type": "string"})]
# An editor's YAML parser sees `ref: 4.2` and the formula `-2` as numbers.
Text = Annotated[Scalar, KEEP, WithJsonSchema({"type": ["string", "number"]})]
Expression = Annotated[Scalar, KEEP, WithJsonSchema({"type": ["string", "number", "boolean"]})]
Number = Annotated[Scalar, KEEP, WithJsonSchema({"type": "number"})]
Integer = Annotated[Scalar, KEEP, WithJsonSchema({"type": "integer"})]
Flag = Annotated[Scalar, KEEP, WithJsonSchema({"type": "boolean"})]


def words(*allowed: str) -> WithJsonSchema:
    """The schema of a scalar that is one of a few words."""
    return WithJsonSchema({"type": "string", "enum": list(allowed)})


class Model(BaseModel):
    """A mapping with fixed keys. The docstring of a field is its description in the schema."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, use_attribute_docstrings=True, defer_build=True
    )


def one_of(*keys: str) -> ConfigDict:
    """The configuration of a model that takes exactly one of these keys."""
    return ConfigDict(json_schema_extra={"oneOf": [{"required": [key]} for key in keys]})


class _Generator(GenerateJsonSchema):
    def nullable_schema(self, schema: Any) -> Any:
        # An optional key is left out, never written as null.
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> Any:
        return self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def schema_text(model: type[BaseModel]) -> str:
    """The model's JSON Schema, as it is kept in `schemas/`."""
    schema = model.model_json_schema(schema_generator=_Generator)
    return json.dumps({"$schema": _Generator.schema_dialect, **schema}, indent=2) + "\n"
