"""The formula language: tokens, parser, tree, functions, type check and printer."""
