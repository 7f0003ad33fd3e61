"""Audits and comparisons of rule files, as text and as a dossier."""
