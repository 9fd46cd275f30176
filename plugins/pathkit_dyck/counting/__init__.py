"""Exact counts and enclosures, at one height and over all of them."""
