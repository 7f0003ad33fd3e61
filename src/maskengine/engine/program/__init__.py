"""A rule compiled to a graph of nodes, and its evaluation for single values."""
