"""The formats of pattern files, one in each module.

A format of its own has `recognises(text)` and `read(text, file)`, and is listed in `reader.py`.
What none of them recognises is read as a table.
"""
