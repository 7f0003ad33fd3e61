"""The formats of pattern files, one in each module."""
