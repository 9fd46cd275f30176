"""The ready-made constraints."""
