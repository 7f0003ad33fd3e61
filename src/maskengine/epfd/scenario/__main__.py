"""Prints `schemas/scenario.schema.json`."""

from maskengine.epfd.scenario.models import Scenario
from maskengine.rulefile.fields import schema_text

print(schema_text(Scenario), end="")
