"""The zeta map on Dyck words, in SageMath's convention."""

from itertools import pairwise

import numpy as np

from pathkit import Path
from pathkit_sampling import DOWN, UP, UP_DOWN, mirrored


def forward(word: bytes) -> bytes:
    """Sort the steps of the mirrored path by starting height, highest first, and flip each."""
    path = Path(UP_DOWN, mirrored(word))
    order = np.argsort(-path.heights[:-1], kind="stable")
    return (1 - path.indices[order]).tobytes()


def backward(word: bytes) -> bytes:
    """Recover the steps that leave each height, and follow them from height 0."""
    steps = mirrored(word)  # lowest height first, and last step first within each
    downs = [position for position, step in enumerate(steps) if step == DOWN[0]]
    ends, seen, arriving = [0], 0, 0
    while ends[-1] < len(steps):
        # A height is left downwards as often as it is reached from below, and last of all
        # downwards, so the block of the next height starts at the next down step.
        seen += arriving
        ends.append(downs[seen] if seen < len(downs) else len(steps))
        arriving = steps.count(UP, ends[-2], ends[-1])
    leaving = [bytearray(steps[start:end]) for start, end in pairwise(ends)]
    result, height = bytearray(), 0
    for _ in steps:
        result.append(leaving[height].pop())
        height += 2 * result[-1] - 1
    return mirrored(bytes(result))
