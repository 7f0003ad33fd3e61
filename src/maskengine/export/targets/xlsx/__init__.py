"""A rule as a workbook with live formulas."""
