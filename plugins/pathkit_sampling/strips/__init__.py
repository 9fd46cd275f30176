"""Paths of ±1 steps between two walls."""
