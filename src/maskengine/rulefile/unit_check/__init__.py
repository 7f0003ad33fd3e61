"""The unit of each value of a rule, and the warnings where two units clash.

`rules` goes through a rule's parts, `formulas` through one formula, and `dimensions` says whether
two units agree.
"""

from maskengine.rulefile.unit_check.rules import check_units

__all__ = ["check_units"]
