"""The jobs that run.py times. Each runs once in a process of its own, so every call is cold.

A job does its imports and builds its input, and returns the call to be timed.
"""

import importlib
import json
import resource
import sys
import time


def _model(name):
    import numpy.random  # noqa: F401 (numpy loads it on first use)

    import pathkit

    return pathkit.model(name)


def _sage(n):
    import passagemath_combinat  # noqa: F401
    from sage.combinat.dyck_word import DyckWords

    DyckWords(2).random_element()  # SageMath imports more on first use
    return DyckWords(n)


def walk(n):
    import numpy as np

    rng = np.random.default_rng(1)
    return lambda: np.cumsum(2 * rng.integers(0, 2, 2 * n, dtype=np.int8) - 1, dtype=np.int32)


def by_hand(last):
    """Progressive paths by a dictionary over (height, highest peak), pruned by the steps left."""

    def terms():
        counts, found = {(0, 0): 1}, [1]
        for done in range(1, 2 * last + 1):
            following, left = {}, 2 * last - done
            for (height, peak), ways in counts.items():
                if height <= peak and height < left:
                    key = height + 1, peak
                    following[key] = following.get(key, 0) + ways
                if height:
                    key = height - 1, peak if peak > height else height
                    following[key] = following.get(key, 0) + ways
            counts = following
            if done % 2 == 0:
                found.append(sum(ways for (height, _), ways in counts.items() if height == 0))
        return found

    return terms


def sample(name, n, count=1):
    model = _model(name)
    return lambda: model.samples(n, count, seed=1)


def g(n, inverse):
    import pathkit

    G = pathkit.bijection("G")
    path = _model("progressive" if inverse else "rushed").sample(n, seed=1)
    return lambda: G.inverse(path) if inverse else G(path)


def midpoint(n):
    """Algorithm 1 at the typical height."""
    from pathkit_sampling import Strip

    height = round(3.054 * n ** (1 / 3))
    strip = Strip(height, height - 1, 0, 2 * n - height - 1)
    rank = strip.count() * 3 // 7
    return lambda: strip.word(rank)


def midpoint_with_height(n):
    """The whole call, which first counts the lower heights exactly."""
    model = _model("rushed")
    rank = 10 ** model.approximate(n, 1).exponent // 2
    return lambda: model.unrank(n, rank, order="midpoint")


def listing(n):
    model = _model("dyck")
    return lambda: sum(1 for _ in model.paths(n))


def unrank(n):
    model = _model("dyck")
    rank = model.count(n) // 2
    return lambda: model.unrank(n, rank)


def rank_and_unrank(n):
    model = _model("dyck")
    rank = model.count(n) // 3
    return lambda: model.rank(model.unrank(n, rank))


def terms(last, generic):
    model = _model("progressive")
    return lambda: (model.generic() if generic else model).terms(last)


def users_family(n, warm):
    from pathkit.constraints import Avoids

    model = _model("motzkin").restrict(Avoids("udu")).generic()
    if warm:
        model.sample(n, seed=1)
    return lambda: model.sample(n, seed=2)


def sage_sample(n, count=1):
    words = _sage(n)
    return lambda: [words.random_element() for _ in range(count)]


def sage_listing(n):
    words = _sage(n)
    return lambda: sum(1 for _ in words)


def sage_unrank(n):
    words = _sage(n)
    rank = words.cardinality() // 2
    return lambda: words.unrank(rank)


if __name__ == "__main__":
    job, *arguments = json.loads(sys.argv[1])
    module, _, name = job.rpartition(".")
    call = getattr(importlib.import_module(module or __name__), name)(*arguments)
    start = time.perf_counter()
    call()
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(json.dumps([seconds, peak * (1 if sys.platform == "darwin" else 1024)]))
