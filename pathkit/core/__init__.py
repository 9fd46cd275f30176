"""The values everything else is built from. Import them from :mod:`pathkit`."""
