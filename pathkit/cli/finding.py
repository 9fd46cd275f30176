"""The command that looks for a family or a statistic: find."""
