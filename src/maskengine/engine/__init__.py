"""Rules and libraries: inputs, evaluation and explanation."""
