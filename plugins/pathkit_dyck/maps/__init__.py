"""The bijections F, G and zeta."""
