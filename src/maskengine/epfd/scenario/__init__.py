"""Scenario files, and the lists, tables and spectra that they name."""
