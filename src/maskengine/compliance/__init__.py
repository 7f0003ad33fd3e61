"""Does this antenna, at this power, meet the mask?"""

from maskengine.compliance.checking import check
from maskengine.compliance.results import CheckResult, LimitResult

__all__ = ["CheckResult", "LimitResult", "check"]
