"""A histogram beside a limit law."""

import math
from collections import Counter

from pathkit.core.statistic import LimitLaw
from pathkit.drawing import GUIDE, Area, Dot, Label, Line, Panel
from pathkit.drawing.shapes import Shape

_MOST_BARS = 90
_BARS, _LAW, _EXACT = 5, 0, 2  # colours


def _ticks(low: float, high: float, least: float) -> list[float]:
    """Return a few round numbers between two others, at least ``least`` apart."""
    power = 10.0 ** math.floor(math.log10(max((high - low) / 6, least)))
    gap = next(power * m for m in (1, 2, 5, 10) if power * m >= max((high - low) / 6, least))
    return [k * gap for k in range(math.ceil(low / gap), math.floor(high / gap) + 1)]


def histogram(
    counts: dict[int, int], law: LimitLaw | None, exact: dict[int, float] | None, title: str
) -> Panel:
    """Draw frequencies as bars. Values are grouped if there are many."""
    low, samples = min(counts), sum(counts.values())
    group = (max(counts) - low) // _MOST_BARS + 1
    bars: Counter[int] = Counter()
    for value, count in counts.items():
        bars[(value - low) // group] += count
    starts = [low + bar * group for bar in range(max(bars) + 1)]
    shares = [bars[bar] / samples for bar in range(len(starts))]
    limits = [sum(map(law.probability, range(s, s + group))) for s in starts] if law else []
    truths = [sum(exact.get(k, 0) for k in range(s, s + group)) for s in starts] if exact else []

    left, right, top = low - 0.5, starts[-1] + group - 0.5, max(shares + limits + truths)
    shapes: list[Shape] = []
    for y in _ticks(0, top, 1e-9):
        shapes += [Line([(left, y), (right, y)], GUIDE), Label(left, y, f"{y:.3g}", side="left")]
    shapes += [Label(x, 0, f"{x:,.0f}", side="below") for x in _ticks(left, right, 1)]
    for start, share in zip(starts, shares, strict=True):
        a, b = start - 0.5 + 0.1 * group, start - 0.5 + 0.9 * group
        shapes += [Area([(a, 0), (a, share), (b, share), (b, 0)], _BARS)] * (share > 0)
    curves = (("limit law", limits, _LAW, top), ("exact", truths, _EXACT, 0.92 * top))
    for name, curve, colour, level in curves:
        if points := [(s + (group - 1) / 2, y) for s, y in zip(starts, curve, strict=False)]:
            shapes += [Line(points, colour), *(Dot(x, y, colour) for x, y in points)]
            shapes.append(Label(right, level, name, colour, "left"))

    rows = []
    for bar, (start, share) in enumerate(zip(starts, shares, strict=True)):
        cells = list(("#" * round(60 * share / top)).ljust(61))
        if limits:
            cells[round(60 * limits[bar] / top)] = "o"
        if truths:
            cells[round(60 * truths[bar] / top)] = "x"
        rows.append(f"{start:>{len(str(starts[-1])) + 1}} {''.join(cells)}".rstrip())
    return Panel(shapes, "\n".join(rows), title, stretch=True)
