"""Write the JSON Schemas in this folder from the models. Run it after changing a model."""

from pathlib import Path

from maskengine.epfd.scenario.models import Scenario
from maskengine.patterns.description.models import Description
from maskengine.rulefile.models import RuleFile
from maskengine.rulefile.schema import schema_text

MODELS = {
    "rules.schema.json": RuleFile,
    "scenario.schema.json": Scenario,
    "antenna.schema.json": Description,
}

if __name__ == "__main__":
    for name, model in MODELS.items():
        Path(__file__).with_name(name).write_text(schema_text(model), encoding="utf-8")
