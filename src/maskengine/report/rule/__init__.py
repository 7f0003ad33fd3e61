"""A rule as text, as typeset pages and as a plot."""

from maskengine.report.rule.catalogue import render_catalogue, write_catalogue
from maskengine.report.rule.text import rule_text

__all__ = ["render_catalogue", "rule_text", "write_catalogue"]
