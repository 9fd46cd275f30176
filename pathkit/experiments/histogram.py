"""A histogram beside a limit law."""

import math
from collections import Counter

from pathkit.core.statistic import LimitLaw
from pathkit.drawing import GUIDE, Area, Dot, Label, Line, Panel
from pathkit.drawing.shapes import Shape

_MOST_BARS = 90
_BARS, _LAW = 5, 0  # colours


def _ticks(low: float, high: float, least: float) -> list[float]:
    """Return a few round numbers between two others, at least ``least`` apart."""
    power = 10.0 ** math.floor(math.log10(max((high - low) / 6, least)))
    gap = next(power * m for m in (1, 2, 5, 10) if power * m >= max((high - low) / 6, least))
    return [k * gap for k in range(math.ceil(low / gap), math.floor(high / gap) + 1)]


def histogram(counts: dict[int, int], law: LimitLaw | None, title: str) -> Panel:
    """Draw frequencies as bars. Values are grouped if there are many."""
    low, samples = min(counts), sum(counts.values())
    group = (max(counts) - low) // _MOST_BARS + 1
    bars: Counter[int] = Counter()
    for value, count in counts.items():
        bars[(value - low) // group] += count
    starts = [low + bar * group for bar in range(max(bars) + 1)]
    shares = [bars[bar] / samples for bar in range(len(starts))]
    limits = [sum(map(law.probability, range(s, s + group))) for s in starts] if law else []

    left, right, top = low - 0.5, starts[-1] + group - 0.5, max(shares + limits)
    shapes: list[Shape] = []
    for y in _ticks(0, top, 1e-9):
        shapes += [Line([(left, y), (right, y)], GUIDE), Label(left, y, f"{y:.3g}", side="left")]
    shapes += [Label(x, 0, f"{x:,.0f}", side="below") for x in _ticks(left, right, 1)]
    for start, share in zip(starts, shares, strict=True):
        a, b = start - 0.5 + 0.1 * group, start - 0.5 + 0.9 * group
        shapes += [Area([(a, 0), (a, share), (b, share), (b, 0)], _BARS)] * (share > 0)
    points = [
        (start + (group - 1) / 2, limit) for start, limit in zip(starts, limits, strict=False)
    ]
    if points:
        shapes += [Line(points, _LAW), *(Dot(x, y, _LAW) for x, y in points)]
        shapes.append(Label(right, top, "limit law", _LAW, "left"))

    rows = []
    for bar, (start, share) in enumerate(zip(starts, shares, strict=True)):
        cells = list(("#" * round(60 * share / top)).ljust(61))
        if limits:
            cells[round(60 * limits[bar] / top)] = "o"
        rows.append(f"{start:>{len(str(starts[-1])) + 1}} {''.join(cells)}".rstrip())
    return Panel(shapes, "\n".join(rows), title, stretch=True)
