"""Uniform arrangements of given steps, and the cycle lemma that makes them positive."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pathkit import Path, StepSet
from pathkit_sampling.outline import distinct

_SHORT = 4000  # below this many steps numpy's own shuffle is quickest


def subset(rng: "np.random.Generator", length: int, ones: int) -> NDArray[np.uint8]:
    """Return a uniform array of 0s and 1s with this many 1s, in linear time.

    It starts from independent bits and flips random ones until the number is right. No position
    is treated differently from another, so every result is equally likely.
    """
    if length < _SHORT:
        bits = np.zeros(length, np.uint8)
        bits[:ones] = 1
        rng.shuffle(bits)
        return bits
    if (share := min(255, (512 * ones + length) // (2 * length))) == 128:
        bits = np.unpackbits(random_words(rng, length // 16 + 1).view(np.uint8), count=length)
    else:
        bits = (random_words(rng, length // 2 + 1).view(np.uint8)[:length] < share).view(np.uint8)
    have = int(np.count_nonzero(bits))
    common, surplus = int(have > ones), abs(have - ones)
    if 8 * (ones if common else length - ones) < length:  # too rare to find by trial
        bits[rng.choice(np.flatnonzero(bits == common), surplus, replace=False)] ^= 1
        return bits
    while surplus:
        tries = rng.integers(length, size=2 * surplus + 8)
        hits = distinct(tries[bits[tries] == common][:surplus])
        bits[hits] ^= 1
        surplus -= len(hits)
    return bits


def random_words(rng: "np.random.Generator", count: int) -> NDArray[np.uint16]:
    """Return uniform 16-bit words, four from each output of the generator."""
    outputs = rng.integers(1 << 64, size=(count + 3) // 4, dtype=np.uint64)
    return outputs.astype("<u8", copy=False).view("<u2")[:count]


def arrangement(rng: "np.random.Generator", counts: Sequence[int]) -> bytes:
    """Return a uniform word with ``counts[s]`` copies of each letter s."""
    if len(counts) == 2:
        return subset(rng, sum(counts), counts[1]).tobytes()
    word = subset(rng, sum(counts), sum(counts[1:]))
    word[word.view(np.bool_).copy()] += np.frombuffer(arrangement(rng, counts[1:]), np.uint8)
    return word.tobytes()


def descent(rng: "np.random.Generator", steps: StepSet, counts: Sequence[int]) -> bytes:
    """Return a uniform arrangement of steps that never goes below the height where it ends.

    The only falling step is -1, and the steps fall by k >= 0 in all. With one more falling step,
    exactly k + 1 rotations of any arrangement reach their end height last: those that start at
    the first visit of one of the k + 1 lowest heights.
    """
    counts = [count + (step.rise < 0) for step, count in zip(steps, counts, strict=True)]
    path = Path(steps, arrangement(rng, counts))
    chunks = [(len(chunk), int(chunk.min()), int(chunk[-1])) for chunk in path.chunks()]
    level = min(lowest for _, lowest, _ in chunks) + int(rng.integers(-chunks[-1][2]))
    start = height = 0
    for size, lowest, last in chunks:
        if lowest <= level:
            start += int((path[start : start + size].heights == level - height).argmax())
            break
        start, height = start + size, last
    word = memoryview(path.data)
    return b"".join((word[start:], word[: start - 1]))


def excursions(
    rng: "np.random.Generator", steps: StepSet, counts: Sequence[int], number: int
) -> list[bytes]:
    """Return ``number`` words as :func:`descent` does for k = 0, all at once, for short words."""
    counts = [count + (step.rise < 0) for step, count in zip(steps, counts, strict=True)]
    length = sum(counts)
    ordered = np.repeat(np.arange(len(steps)), counts)
    words = rng.permuted(np.broadcast_to(ordered, (number, length)), axis=1)
    lowest = np.array(steps.rises).take(words).cumsum(axis=1).argmin(axis=1)
    twice = np.tile(words.astype(np.uint8), 2).tobytes()
    starts = (lowest + 1 + 2 * length * np.arange(number)).tolist()
    return [twice[start : start + length - 1] for start in starts]
