"""Reading a PDF by the position of its glyphs and strokes."""
