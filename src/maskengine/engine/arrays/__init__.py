"""The evaluation of a program on arrays. Only the engine and the analysis use it."""
