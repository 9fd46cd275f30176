"""Generating functions."""

from pathkit.algebra.rational import RationalFunction, bostan_mori

__all__ = ["RationalFunction", "bostan_mori"]
