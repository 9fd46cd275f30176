"""Excursions whose only falling step is -1."""
