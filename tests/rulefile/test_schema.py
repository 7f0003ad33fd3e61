import json

import pytest
import yaml
from jsonschema import Draft202012Validator
from ruamel.yaml import YAML
from support import ROOT

from maskengine.rulefile.models import RuleFile
from maskengine.rulefile.schema import schema_text

TEXT = (ROOT / "schemas/rules.schema.json").read_text(encoding="utf-8")
SCHEMA = json.loads(TEXT)
FILES = [*sorted(ROOT.glob("rules/*/*.yaml")), ROOT / "src/maskengine/rulefile/starter.yaml"]


def as_an_editor_sees(path):
    return json.loads(json.dumps(YAML(typ="safe").load(path)))


def test_the_schema_is_that_of_the_models():
    assert schema_text(RuleFile) == TEXT, "run: python schemas/generate.py"


def test_every_key_has_a_description():
    Draft202012Validator.check_schema(SCHEMA)
    parts = {"file": SCHEMA, **SCHEMA["$defs"]}
    keys = [(name, *each) for name, part in parts.items() for each in part["properties"].items()]
    assert len(keys) > 50
    assert [(name, key) for name, key, about in keys if not about.get("description")] == []


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_an_editor_accepts_the_shipped_files(path):
    errors = Draft202012Validator(SCHEMA).iter_errors(as_an_editor_sees(path))
    assert [error.message for error in errors] == []


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_yaml_1_1_accepts_the_shipped_files(path):
    """There `4e5` is text, `1:30` a number and `no` false. Write `4.0e+5`, and quote the others."""
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    data = json.loads(json.dumps(yaml.load(path.read_text(encoding="utf-8"), loader)))
    assert [error.message for error in Draft202012Validator(SCHEMA).iter_errors(data)] == []


@pytest.mark.parametrize("name", ["key-misspelt", "two-bodies", "kind-unknown", "bound-with-unit"])
def test_an_editor_sees_mistakes_of_shape(name):
    data = as_an_editor_sees(ROOT / f"tests/rulefile/broken/{name}.yaml")
    assert not Draft202012Validator(SCHEMA).is_valid(data)
