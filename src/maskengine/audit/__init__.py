"""Checks of a rule file: on its own, against its source text, and against another edition."""
