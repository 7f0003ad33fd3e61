"""Text in and out: numbers, aligned columns, decoding, and atomic output."""
