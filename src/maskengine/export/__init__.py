"""Rules written out as source code or a workbook, from the program that the engine runs."""

from maskengine.export.writing import Export, Rendering, export, render

__all__ = ["Export", "Rendering", "export", "render"]
