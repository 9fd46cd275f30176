"""The bijections F and G on words, in linear time. Letters are as in the paper."""

from itertools import pairwise

from pathkit import Factor
from pathkit_sampling import DOWN, UP, Outline, cut


def _insides(word: bytes) -> list[bytes]:
    """Return each arch of a Dyck word without its first and last steps."""
    returns = Outline(word).returns() if word else []
    return [word[a + 2 : b] for a, b in pairwise([-1, *returns])]


def _a_and_b(dyck: bytes) -> tuple[list[bytes], list[bytes]]:
    """Split as A_0 u ... A_(h-1) u A_h d B_(h-1) ... d B_0, and return the As and the Bs."""
    *rising, rest = cut(dyck, 1)
    *falling, top = (factor[::-1] for factor in cut(rest[::-1], -1))
    return [*rising, top], falling


def f_forward(dyck: bytes) -> bytes:
    """Return u, then d B_i u A_(i+1) u for each i below the height."""
    a, b = _a_and_b(dyck)
    pairs = zip(b, a[1:], strict=True)
    return b"".join([UP, *(piece for low, high in pairs for piece in (DOWN, low, UP, high, UP))])


def _f_backward(stages: list[bytes]) -> bytes:
    """Rebuild a Dyck word from the factors d B_i u A_(i+1) that lie between records."""
    pairs = [cut(stage[1:], 1) for stage in stages]
    rising = UP.join([b"", *(a for _, a in pairs)])
    return DOWN.join([rising, *(b for b, _ in reversed(pairs))])


def f_backward(culminating: bytes) -> bytes:
    """Invert :func:`f_forward`."""
    return _f_backward(cut(culminating, 1)[1:-1])


def _c_m_and_j(rushed: bytes) -> tuple[list[bytes], int, int]:
    """Split as u^h d C_0 ... d C_(h-1). C_j is the first factor of the greatest height, m."""
    c = cut(rushed[rushed.index(DOWN) + 1 :], -1)
    m = j = 0
    for i, factor in enumerate(c):
        if len(factor) > 2 * m and (height := Outline(factor).high) > m:
            m, j = height, i
    return c, m, j


def g_forward(rushed: bytes) -> bytes:
    """Return F(C_j), each C_i d for i < m, then the other u C_i d, with d in the place of C_j."""
    if not rushed:
        return rushed
    c, m, j = _c_m_and_j(rushed)
    pieces = [f_forward(c[j])]
    for i, factor in enumerate(c):
        pieces += (factor, DOWN) if i < m else (DOWN,) if i == j else (UP, factor, DOWN)
    return b"".join(pieces)


def g_backward(progressive: bytes) -> bytes:
    """Invert :func:`g_forward`."""
    if not progressive:
        return progressive
    _, *stages, rest = cut(progressive, 1)
    *low, on_one, on_zero = cut(rest, -1)
    c = [*low, *_insides(on_one), _f_backward(stages), *_insides(on_zero)]
    return DOWN.join([UP * len(c), *c])


def height_drop(rushed: bytes) -> int:
    """Return the height of a rushed word minus that of its image under G."""
    if not rushed:
        return 0
    c, m, _ = _c_m_and_j(rushed)
    return len(c) - m - 1


def _placed(pieces: list[tuple[int, int, int, str]]) -> list[Factor]:
    """Lay out (steps before, length, colour, label) one after another."""
    factors, at = [], 0
    for before, length, colour, label in pieces:
        at += before + length
        if length:
            factors.append(Factor(at - length, at, colour, label))
    return factors


def f_factors(dyck: bytes) -> tuple[list[Factor], list[Factor]]:
    """Locate each A_i and B_i in a word and in its image."""
    a, b = _a_and_b(dyck)
    rising = [(1, len(factor), 0, f"A{i}") for i, factor in enumerate(a[1:], 1)]
    falling = [(1, len(factor), 1, f"B{i}") for i, factor in enumerate(b)]
    image = [piece for i in range(len(b)) for piece in ((2, len(b[i]), 1, f"B{i}"), rising[i])]
    return _placed(rising + falling[::-1]), _placed(image)


def g_factors(rushed: bytes) -> tuple[list[Factor], list[Factor]]:
    """Locate each C_i in a word and in its image, coloured by the paper's four groups."""
    if not rushed:
        return [], []
    c, m, j = _c_m_and_j(rushed)
    source, image, before = [], [(0, len(c[j]) + m + 1, 0, f"F(C{j})")], 0
    for i, factor in enumerate(c):
        colour = 0 if i == j else 1 if i < m else 2 if i < j else 3
        source.append((1 if i else len(c) + 1, len(factor), colour, f"C{i}"))
        if i != j:
            image.append((before + (i >= m), len(factor), colour, f"C{i}"))
            before = 0
        before += 1
    return _placed(source), _placed(image)
