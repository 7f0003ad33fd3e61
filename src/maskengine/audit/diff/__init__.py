"""What changed between two rule files, and what that does to their values."""
