"""Radio regulatory masks as YAML rule files, and the evaluator that runs them.

>>> import maskengine
>>> round(maskengine.rule("S.524-9/30ghz")(phi=3, elevation=10, stations=4), 2)
3.05
"""

from maskengine.engine.explanation import Explanation
from maskengine.engine.geometry import off_axis
from maskengine.engine.library import Library, load, loads, rule
from maskengine.engine.rule import Rule
from maskengine.errors import (
    EvaluationError,
    InputError,
    MaskEngineError,
    NotApplicableWarning,
    RuleFileError,
    UnknownRuleError,
)
from maskengine.units import convert

__version__ = "0.1.0"

__all__ = [
    "EvaluationError",
    "Explanation",
    "InputError",
    "Library",
    "MaskEngineError",
    "NotApplicableWarning",
    "Rule",
    "RuleFileError",
    "UnknownRuleError",
    "convert",
    "load",
    "loads",
    "off_axis",
    "rule",
]
