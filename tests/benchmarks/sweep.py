"""Look for cliffs: time method auto beside the other methods, over sizes and forced heights.

Usage: python tests/benchmarks/sweep.py [MODEL...]

Each figure is the mean time of one ``sample`` call over a few seeds, after a first call that
fills the caches. A method is dropped for larger cases once it takes a second.
"""

import gc
import sys
import time

import pathkit

SIZES = [0, 1, 2, 5, 10, 20, 40, 60, 61, 100, 150, 200, 300, 500, 1000, 3000, 10**4, 10**5, 10**6]
MODELS = ["rushed", "progressive", "dyck", "doubly-progressive", "culminating", "motzkin"]
GENERAL = ("linear", "grammar")  # for other families; their set-up is slow in a tall strip


def heights(n):
    ladder = {round(2 * 1.6**step) for step in range(40)} | {n // 3, n // 2, n - 1, n}
    return sorted(height for height in ladder if 2 <= height <= n)


def mean_time(model, n, height, method):
    """Return None where the method cannot serve, or would take long."""
    room = {} if method == "auto" else {"work": 10**9, "states": 30_000}
    times = []
    gc.collect()
    try:
        with pathkit.limits(**room):
            while len(times) < 2 or (sum(times) < 0.05 and len(times) < 40):
                start = time.perf_counter()
                model.sample(n, seed=len(times), height=height, method=method)
                times.append(time.perf_counter() - start)
    except pathkit.PathkitError:
        return None
    return sum(times[1:]) / len(times[1:])


def sweep(model, cases):
    """Print each case, and return the worst ratio of auto to the best method, with its case."""
    methods, worst = [m for m in model.methods if m not in GENERAL], (0, "")
    for n, height in cases:
        times = {method: mean_time(model, n, height, method) for method in methods}
        times = {method: time for method, time in times.items() if time is not None}
        if "auto" in times:
            case = f"{model.name}, n = {n}, height {height}"
            print(
                case,
                *(f"{method} {1000 * time:.3g} ms" for method, time in times.items()),
                sep="; ",
            )
            worst = max(worst, (times["auto"] / min(times.values()), case))
            methods = [m for m in methods if m == "auto" or times.get(m, 0) < 1]
    return worst


gc.disable()  # or one method pays for collecting the tables of another
summary = []
for model in map(pathkit.model, sys.argv[1:] or MODELS):
    results = [sweep(model, [(n, None) for n in SIZES])]
    for n in (30, 200, 1000, 10**4, 10**6) if "interval" in model.methods else ():
        results.append(sweep(model, [(n, height) for height in heights(n)]))
    summary.append("auto takes at worst {:.1f} times the best method: {}".format(*max(results)))
print("", *summary, sep="\n")
