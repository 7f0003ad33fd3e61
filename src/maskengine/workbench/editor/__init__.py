"""The Editor screen: a rule file's text beside its table and its plot.

This file imports nothing, so that a process for `checking` or `starting` need not load NiceGUI.
"""
