"""What is known of a sequence."""


class Solution:
    """An equation, a recurrence and asymptotics, each of which may be missing."""
