"""The result of a sampling experiment, as a table, CSV, JSON or a picture."""

import csv
import io
import math
from typing import Any

import attrs

from pathkit.core.errors import UnknownNameError
from pathkit.core.integers import short_repr
from pathkit.core.statistic import LimitLaw, Moments
from pathkit.drawing import Picture
from pathkit.experiments.histogram import histogram
from pathkit.notation.reports import to_json, to_table

_COLUMNS = ("value", "count", "frequency", "standard_error", "limit", "exact")


@attrs.frozen
class Tally:
    """How often each value of one statistic came, and its limit law if one is known.

    Where they were cheap, ``exact`` holds the true probabilities at this size and ``moments`` the
    true mean and variance.
    """

    statistic: str
    counts: dict[int, int] = attrs.field(repr=short_repr)
    law: LimitLaw | None = attrs.field(eq=False)
    exact: dict[int, float] | None = attrs.field(default=None, eq=False, repr=False)
    moments: Moments | None = attrs.field(default=None, eq=False)

    @property
    def samples(self) -> int:
        """The number of samples."""
        return sum(self.counts.values())

    def _sum(self, power: int) -> int:
        return sum(value**power * count for value, count in self.counts.items())

    @property
    def mean(self) -> float:
        """The sample mean."""
        return self._sum(1) / self.samples

    @property
    def variance(self) -> float | None:
        """The unbiased sample variance, or None for a single sample."""
        k = self.samples
        return (k * self._sum(2) - self._sum(1) ** 2) / (k * (k - 1)) if k > 1 else None

    @property
    def standard_error(self) -> float | None:
        """The standard error of the mean."""
        return None if self.variance is None else math.sqrt(self.variance / self.samples)

    def rows(self) -> list[dict[str, Any]]:
        """Return each value with its count, frequency, standard error and known probabilities."""
        rows, samples = [], self.samples
        for value, count in self.counts.items():
            share, limit = count / samples, self.law.probability(value) if self.law else None
            exact = None if self.exact is None else self.exact.get(value, 0.0)
            row = (value, count, share, math.sqrt(share * (1 - share) / samples), limit, exact)
            rows.append(dict(zip(_COLUMNS, row, strict=True)))
        return rows

    def summary(self) -> str:
        """Describe the mean and the variance in one line."""
        text = f"{self.statistic}: mean {self.mean:.6g}"
        if self.variance is not None:
            text += f" +/- {self.standard_error:.2g}, variance {self.variance:.5g}"
        if self.moments is not None:
            mean, variance = map(float, self.moments)
            text += f" (exact: mean {mean:.6g}, variance {variance:.5g})"
        if self.law is not None:
            text += f" (limit law: mean {self.law.mean:.6g}, variance {self.law.variance:.5g})"
        return text


@attrs.frozen
class Estimate:
    """An experiment's settings and tallies. ``estimate["height"]`` is one :class:`Tally`."""

    model: str
    n: int
    samples: int
    seed: int = attrs.field(repr=short_repr)
    through: str | None
    height: int | None
    method: str
    tallies: tuple[Tally, ...]

    def __getitem__(self, statistic: str) -> Tally:
        for tally in self.tallies:
            if tally.statistic == statistic:
                return tally
        raise UnknownNameError.among("statistic", statistic, (t.statistic for t in self.tallies))

    def _heading(self) -> str:
        height = "" if self.height is None else f" and height {self.height}"
        through = "" if self.through is None else f", through {self.through}"
        return f"{self.samples:,} samples of {self.model} at size {self.n:,}{height}{through}"

    def table(self) -> str:
        """Return a table to read."""
        parts = [f"{self._heading()}, seed {to_json(self.seed)}"]
        for tally in self.tallies:
            columns = [name for name, cell in tally.rows()[0].items() if cell is not None]
            rows = [[row[column] for column in columns] for row in tally.rows()]
            parts.append(f"{tally.summary()}\n{to_table(columns, rows)}")
        return "\n\n".join(parts)

    def csv(self) -> str:
        """Return one row for each statistic and value."""
        text = io.StringIO()
        writer = csv.DictWriter(text, ["statistic", *_COLUMNS], lineterminator="\n")
        writer.writeheader()
        writer.writerows({"statistic": t.statistic, **r} for t in self.tallies for r in t.rows())
        return text.getvalue()

    def json(self) -> str:
        """Return the settings and every figure."""
        record = attrs.asdict(self, recurse=False)
        record["statistics"] = {
            tally.statistic: {
                "mean": tally.mean,
                "standard_error": tally.standard_error,
                "variance": tally.variance,
                "limit_law": tally.law
                and {
                    "name": tally.law.name,
                    "mean": tally.law.mean,
                    "variance": tally.law.variance,
                },
                "exact": tally.moments
                and {k: float(v) for k, v in tally.moments._asdict().items()},
                "rows": tally.rows(),
            }
            for tally in record.pop("tallies")
        }
        return to_json(record)

    def picture(self) -> Picture:
        """Draw each histogram, with dots for the limit law and for the exact one."""
        return Picture(
            tuple(
                histogram(t.counts, t.law, t.exact, f"{t.statistic}, {self._heading()}")
                for t in self.tallies
            )
        )

    __str__ = table
