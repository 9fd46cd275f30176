"""The generic engine: everything that follows from a model's automaton alone."""
