"""A search of a rule's inputs that visits every row, every boundary and both sides of it."""
