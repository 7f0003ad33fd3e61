"""Does this antenna, spectrum or table of levels meet the mask?"""

from maskengine.compliance.checking import check
from maskengine.compliance.comparison import Comparison, compare
from maskengine.compliance.limit_result import LimitResult, Samples, Share, Side, Span
from maskengine.compliance.results import CheckResult, LeftOut

__all__ = [
    "Comparison",
    "compare",
    "CheckResult",
    "LeftOut",
    "LimitResult",
    "Samples",
    "Share",
    "Side",
    "Span",
    "check",
]
