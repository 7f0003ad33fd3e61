"""A file's JSON Schema: the pieces that its models are made of, and validation against it.

Every leaf of a model stays a `Scalar`, so that later checks can point at it and see it as it was
written.
"""

import json
import re
from collections.abc import Iterator
from functools import cache, partial
from typing import Annotated, Any

from jsonschema import Draft202012Validator, TypeChecker, ValidationError, validators
from pydantic import BaseModel, ConfigDict, PlainValidator, WithJsonSchema
from pydantic.json_schema import GenerateJsonSchema

from maskengine.errors import nearest, quote, suggest
from maskengine.rulefile.source import Mapping, Node, Scalar, Sequence, Source
from maskengine.text.paths import SCHEMAS, shipped_text

Schema = dict[str, Any]

_WORDS = {
    "object": "keys with values",
    "array": "a list",
    "string": "text",
    "number": "a number",
    "integer": "a whole number",
    "boolean": "true or false",
}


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


def _is_scalar(kind: str, _: TypeChecker, node: Any) -> bool:
    if not isinstance(node, Scalar):
        return False
    if node.broken or kind == "string":
        return True
    if kind == "boolean":
        return node.truth is not None
    if kind == "null":
        return node.is_null
    return node.number is not None and (kind == "number" or node.number.is_integer())


def _any_of(validator: Any, options: list[Schema], node: Node, _: Schema) -> Iterator[Any]:
    """Choose the variant by the node's shape, so that its own errors come out."""
    shape = {Mapping: "object", Sequence: "array"}.get(type(node))
    for option in options:
        kind = "object" if "$ref" in option else option["type"]
        if kind == shape or (shape is None and kind not in ("object", "array")):
            yield from validator.descend(node, option)
            return
    yield from validator.descend(node, options[0])


def _const(_: Any, wanted: int, node: Node, __: Schema) -> Iterator[ValidationError]:
    if isinstance(node, Scalar) and node.number not in (wanted, None):
        yield ValidationError("const")


def _enum(_: Any, words: list[str], node: Node, __: Schema) -> Iterator[ValidationError]:
    if isinstance(node, Scalar) and not node.broken and node not in words:
        yield ValidationError("enum")


@cache
def _validator(name: str) -> Any:
    checks: dict[str, Any] = {kind: partial(_is_scalar, kind) for kind in (*_WORDS, "null")}
    # jsonschema asks this of the parts of the schema too, and skips those that fail.
    checks["object"] = lambda _, node: isinstance(node, dict)
    checks["array"] = lambda _, node: isinstance(node, Sequence)
    extended = validators.extend(  # type: ignore[no-untyped-call]
        Draft202012Validator,
        {"anyOf": _any_of, "const": _const, "enum": _enum},
        type_checker=TypeChecker().redefine_many(checks),
    )
    return extended(json.loads(shipped_text(SCHEMAS / name)))


def validate(source: Source, root: Node, schema_name: str) -> Mapping:
    """Report every breach of the schema, and return the nodes patched to fit it."""
    if not isinstance(root, Mapping):
        hint = "start it with 'format: 1', and write each entry as 'key: value'"
        raise source.refuse(root, "the file does not hold keys with values", hint)
    validator = _validator(schema_name)
    patcher = _Patcher(source, root, validator.schema)
    while errors := list(validator.iter_errors(root)):
        # A misspelt key also shows as a missing one, so keys are put right first.
        keys = [error for error in errors if error.validator == "additionalProperties"]
        for error in keys or errors:
            if patcher.still_holds(error):
                patcher.patch(error)
    return root


class _Patcher:
    """Reports each breach of the schema, and puts a stand-in in its place.

    The checks of names and types can then run on the rest, so the author gets every fault at once.
    """

    def __init__(self, source: Source, root: Mapping, schema: Schema) -> None:
        self.source, self.root, self.schema = source, root, schema
        self.owners: dict[int, Scalar] = {}
        self.index(root)

    def index(self, node: Node) -> None:
        """Note the key that each value stands under."""
        if isinstance(node, Mapping):
            self.owners.update((id(value), key) for key, value in node.items())
        if not isinstance(node, Scalar):
            for child in node.values() if isinstance(node, Mapping) else node:
                self.index(child)

    def still_holds(self, error: Any) -> bool:
        """False once an earlier patch has removed or replaced the node at fault."""
        node: Any = self.root
        try:
            for step in error.absolute_path:
                node = node[step]
        except (LookupError, TypeError):
            return False
        return node is error.instance

    def patch(self, error: Any) -> None:
        node, schema = error.instance, error.schema
        if error.validator == "additionalProperties":
            self.unknown_keys(node, schema["properties"])
        elif error.validator == "required":
            self.missing_keys(node, schema)
        elif error.validator == "oneOf":
            if isinstance(node, Mapping):
                self.one_of(node, schema)
        elif error.validator == "const":
            hint = f"write {schema['const']}, or upgrade maskengine if the file is from a later one"
            raise self.source.refuse(node, f"format {node} is not known to this release", hint)
        else:
            *path, last = error.absolute_path
            parent: Any = self.root
            for step in path:
                parent = parent[step]
            parent[last] = self.wrong_value(node, schema, last)

    def unknown_keys(self, node: Mapping, known: Schema) -> None:
        for key in [key for key in node if key not in known]:
            value = node.pop(key)
            free = [name for name in known if name not in node]
            meant = nearest(key, free, cutoff=0.7)
            if meant != key.lower():
                hint = f"did you mean '{meant}'?" if meant else suggest("", known, "keys")
                if key.lower() in node:
                    hint = f"'{key.lower()}' is here already; keep one"
                elif not meant and re.search("[<>≤≥]", key):
                    hint = "a row must be indented under 'segments:'"
                self.source.report(key, f"unknown key {quote(key)}", hint)
            if meant:
                node[Scalar(meant, key.start, key.end)] = value

    def missing_keys(self, node: Mapping, schema: Schema) -> None:
        for key in schema["required"]:
            if key not in node:
                about = schema["properties"][key]["description"]
                self.complain(node, f"needs the key '{key}'", f"add '{key}:'. {about}")
                node[Scalar(key)] = self.stand_in(schema["properties"][key], node)

    def one_of(self, node: Mapping, schema: Schema) -> None:
        keys = [option["required"][0] for option in schema["oneOf"]]
        present = [key for key in node if key in keys]
        listed = ", ".join(keys)
        if not present:
            self.complain(node, f"needs one of the keys {listed}", "add one of them")
            node[Scalar(keys[0])] = self.stand_in(schema["properties"][keys[0]], node)
        for extra in present[1:]:
            message = f"'{extra}' cannot stand beside '{present[0]}'"
            self.source.report(extra, message, f"keep exactly one of {listed}")
            del node[extra]

    def complain(self, node: Mapping, problem: str, hint: str) -> None:
        owner = self.owners.get(id(node))
        subject = quote(owner) if owner else "the file" if node is self.root else "this entry"
        self.source.report(owner or node, f"{subject} {problem}", hint)

    def wrong_value(self, node: Node, schema: Schema, key: object) -> Node:
        subject = quote(key) if isinstance(key, str) else "this item"
        if isinstance(node, Scalar) and "enum" in schema:
            if node.lower() in schema["enum"]:
                return Scalar(node.lower(), node.start, node.end)
            hint = suggest(node, schema["enum"], "choices")
            self.source.report(node, f"{subject} cannot be {quote(node)}", hint)
        elif isinstance(node, Sequence) and schema["type"] == "array":
            if not any(isinstance(item, Scalar) and item.broken for item in node):
                message = f"this list must have {schema['minItems']} items, not {len(node)}"
                hint = "write [x, y], with a decimal point in place of any decimal comma"
                self.source.report(node, message, hint)
        else:
            wanted = schema["type"] if isinstance(schema["type"], str) else schema["type"][0]
            found = {Mapping: _WORDS["object"], Sequence: "a list"}.get(type(node)) or quote(node)
            message = f"{subject} must be {_WORDS[wanted]}, not {found}"
            self.source.report(node, message, _type_hint(node, wanted, schema))
        return self.stand_in(schema, node)

    def stand_in(self, schema: Schema, at: Node) -> Node:
        """The least that fits the schema, marked so that no later check reports it again."""
        if "$ref" in schema:
            schema = self.schema["$defs"][schema["$ref"].rpartition("/")[2]]
        broken = Scalar("", at.start, at.end, broken=True)
        if schema.get("type") not in ("object", "array"):
            return broken
        node = Mapping() if schema["type"] == "object" else Sequence()
        node.start, node.end = at.start, at.end
        if isinstance(node, Mapping):
            first = schema.get("oneOf", [{}])[0]
            for key in (*schema.get("required", ()), *first.get("required", ())):
                node[Scalar(key)] = self.stand_in(schema["properties"][key], at)
            if isinstance(values := schema.get("additionalProperties"), dict):
                node[broken] = self.stand_in(values, at)
        else:
            node += [broken] * schema.get("minItems", 0)
        return node


def _type_hint(node: Node, wanted: str, schema: Schema) -> str:
    if wanted == "array":
        return "start each item with '- ', or write [a, b]"
    if wanted == "object":
        keys = ", ".join(schema.get("properties", ()))
        tail = f"; the keys are {keys}" if keys else ""
        return f"write 'key: value' with a space after the colon and no dash before it{tail}"
    if not isinstance(node, Scalar):
        return "put text that starts with [ or {, or holds ': ', in quotes; formulas use ( )"
    if wanted == "boolean":
        return "write true or false"
    return number_hint(node)


def number_hint(written: str) -> str:
    """How to mend text that should have been a number."""
    if re.fullmatch(r"[-+−–]?[0-9]+,[0-9]+", written):
        return f"for a decimal comma write {written.replace(',', '.')}"
    return "write a plain number, with a decimal point and no unit"
