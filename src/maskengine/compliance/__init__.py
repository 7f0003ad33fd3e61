"""Does this antenna, at this power, meet the mask?"""

from maskengine.compliance.checking import check
from maskengine.compliance.results import CheckResult, LeftOut, LimitResult, Samples, Share, Span

__all__ = ["CheckResult", "LeftOut", "LimitResult", "Samples", "Share", "Span", "check"]
