"""The Check screen: measured files against limits."""

from maskengine.workbench.check.page import register

__all__ = ["register"]
