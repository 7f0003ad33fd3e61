"""Radio regulatory masks as YAML rule files, and the evaluator that runs them.

>>> import maskengine
>>> round(maskengine.rule("S.524-9/30ghz")(phi=3, elevation=10, stations=4), 2)
3.05
"""

from maskengine.engine.explanation import Explanation, Step
from maskengine.engine.geometry import off_axis
from maskengine.engine.library import Library, load, loads, rule
from maskengine.engine.outcomes import Evaluation, NotSpecifiedError, Reason
from maskengine.engine.rule import Rule
from maskengine.errors import (
    CautionWarning,
    EvaluationError,
    Fault,
    InputError,
    MaskEngineError,
    NotApplicableWarning,
    RuleFileError,
    UnknownRuleError,
)
from maskengine.rulefile.tree import Input
from maskengine.units import convert

__version__ = "0.1.0"

__all__ = [
    "CautionWarning",
    "Evaluation",
    "EvaluationError",
    "Explanation",
    "Fault",
    "Input",
    "InputError",
    "Library",
    "MaskEngineError",
    "NotApplicableWarning",
    "NotSpecifiedError",
    "Reason",
    "Rule",
    "RuleFileError",
    "Step",
    "UnknownRuleError",
    "convert",
    "load",
    "loads",
    "off_axis",
    "rule",
]
