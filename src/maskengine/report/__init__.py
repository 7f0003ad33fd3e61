"""Results laid out for people: text, plots and pages."""
