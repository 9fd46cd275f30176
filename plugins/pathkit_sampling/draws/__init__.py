"""Exact random choices: of an index by its weight, and of an arrangement of steps."""
