"""Patterns as tables, in text files and workbooks.

`shape` finds the headings, `roles` tells what each column is for, and `cuts` takes the cuts out.
They stand side by side, one after another, or both.
"""
