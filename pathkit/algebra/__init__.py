"""Series, equations and recurrences. Nothing here knows what a path is."""
