"""The languages and formats that a rule can be written in."""
