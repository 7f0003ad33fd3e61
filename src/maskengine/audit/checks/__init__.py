"""The checks of a rule file that need no source text."""
