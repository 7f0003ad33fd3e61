"""A rule as text, as typeset pages and as a plot."""
