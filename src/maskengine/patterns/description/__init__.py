"""Antenna descriptions: one antenna from many files."""
