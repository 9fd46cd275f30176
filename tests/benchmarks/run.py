"""Measure each job beside its yardstick, and print a Markdown table.

Usage: python tests/benchmarks/run.py [--sage PYTHON] [--repeat K] [--only WORD]
"""

import argparse
import json
import math
import pathlib
import subprocess
import sys
import time

JOBS = pathlib.Path(__file__).with_name("jobs.py")
PATHKIT = (sys.executable, "-m", "pathkit")

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--sage", default=sys.executable, help="a Python that has passagemath")
parser.add_argument("--repeat", type=int, default=5, help="runs of each job; the best counts")
parser.add_argument("--only", default="", help="keep the rows whose name has this word")
options = parser.parse_args()


def output(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def in_turn(run, jobs):
    """Return each job's results. They alternate, so that a slow spell falls on all alike."""
    rounds = [[run(job) for job in jobs] for _ in range(options.repeat)]
    return zip(*rounds, strict=True)


def measure(*jobs):
    """Return the least seconds and the greatest peak memory of each job."""

    def run(job):
        python = options.sage if job[0].startswith("sage") else sys.executable
        return json.loads(output(python, JOBS, json.dumps(job)))

    return [(min(t for t, _ in runs), max(m for _, m in runs)) for runs in in_turn(run, jobs)]


def seconds(*jobs):
    return [own for own, _ in measure(*jobs)]


def whole_processes(*commands):
    def run(command):
        start = time.perf_counter()
        output(*command)
        return time.perf_counter() - start

    return map(min, in_turn(run, commands))


def shown(time):
    return f"{time:.3g} s" if time >= 0.1 else f"{1000 * time:.3g} ms"


def at_most(target, own, yardstick, what):
    ratio = math.ceil(100 * own / yardstick) / 100  # rounded against pathkit
    figures = shown(own), f"{what}, {shown(yardstick)}", f"{ratio:.2f} times its time"
    return *figures, f"at most {target}", ratio <= target


def faster(target, own, yardstick, what):
    ratio = yardstick / own
    places = (ratio < 20) + (ratio < 3)
    ratio = math.floor(ratio * 10**places) / 10**places  # rounded against pathkit
    figures = shown(own), f"{what}, {shown(yardstick)}", f"{ratio:,.{places}f} times faster"
    return *figures, f"at least {target:,}", ratio >= target


def against_sage(target, own, theirs):
    try:
        return faster(target, *seconds(own, theirs), "SageMath")
    except subprocess.CalledProcessError:
        return shown(*seconds(own)), "SageMath is not installed", "", f"at least {target:,}", None


def in_walks(target, *job):
    return at_most(target, *seconds(job, ("walk", 10**7)), "a walk")


def memory_a_step():
    [(_, peak)] = measure(("sample", "rushed", 10**8))
    share = peak / (2 * 10**8)
    return (
        f"{peak / 1e6:.0f} MB",
        "whole process",
        f"{share:.2f} bytes a step",
        "at most 3",
        share <= 3,
    )


def midpoint(n):
    own, tenth, linear = seconds(("midpoint", n), ("midpoint", n // 10), ("sample", "rushed", n))
    growth = math.log10(own / tenth)
    result = f"{own / linear:.0f} times its time; grows as n^{growth:.2f}"
    return shown(own), f"linear sampler, {shown(linear)}", result, "", None


def ballot():
    [(own, peak)] = measure(("rank_and_unrank", 10**4))
    return shown(own), "", f"{peak / 1e6:.0f} MB, whole process", "about 1 s", own < 1.5


def users_family():
    (first, peak), (later, _) = measure(("users_family", 5000, False), ("users_family", 5000, True))
    result = f"{peak / 1e6:.0f} MB; later samples take {shown(later)}"
    return shown(first), "", result, "under 1 GB", peak < 1e9 and later < first / 2


def start_up():
    count = (*PATHKIT, "count", "rushed", "10")
    return at_most(
        3, *whole_processes(count, (sys.executable, "-c", "import numpy")), "import numpy"
    )


def two_cores(*arguments):
    command = (*PATHKIT, "experiment", *arguments)
    return faster(1.7, *whole_processes((*command, "--jobs", "2"), command), "one core")


ROWS = {
    "rushed sample, n = 10^7": lambda: in_walks(1, "sample", "rushed", 10**7),
    "rushed sample, n = 10^8": lambda: at_most(
        12, *seconds(("sample", "rushed", 10**8), ("sample", "rushed", 10**7)), "n = 10^7"
    ),
    "rushed sample, n = 10^8, peak memory": memory_a_step,
    "G, n = 10^7": lambda: in_walks(3, "g", 10**7, False),
    "inverse of G, n = 10^7": lambda: in_walks(3, "g", 10**7, True),
    "midpoint unranking in the typical strip, n = 10^5": lambda: midpoint(10**5),
    "midpoint unranking in the typical strip, n = 10^6": lambda: midpoint(10**6),
    "midpoint unranking among all heights, n = 10^5": lambda: (
        (shown(*seconds(("midpoint_with_height", 10**5))), "", "", "", None)
    ),
    "Dyck sample, n = 10^6": lambda: against_sage(
        50, ("sample", "dyck", 10**6), ("sage_sample", 10**6)
    ),
    "10,000 Dyck samples, n = 20": lambda: against_sage(
        10, ("sample", "dyck", 20, 10**4), ("sage_sample", 20, 10**4)
    ),
    "listing Dyck paths, n = 12": lambda: against_sage(10, ("listing", 12), ("sage_listing", 12)),
    "Dyck unrank, n = 13, middle rank": lambda: against_sage(
        1000, ("unrank", 13), ("sage_unrank", 13)
    ),
    "Dyck rank and unrank, n = 10,000": ballot,
    "500 terms of progressive, generic engine": lambda: faster(
        10, *seconds(("terms", 500, True), ("by_hand", 500)), "by hand"
    ),
    "500 terms of progressive, fast path": lambda: faster(
        50, *seconds(("terms", 500, False), ("by_hand", 500)), "by hand"
    ),
    "generic sample of Motzkin avoiding `udu`, n = 5,000": users_family,
    "`pathkit count rushed 10`, whole process": start_up,
    "estimate on two cores, 4,000 samples at n = 10^5": lambda: two_cores(
        "estimate", "rushed", "100000", "--samples", "4000", "--seed", "1"
    ),
    "search on two cores, G at n = 15": lambda: two_cores(
        "search", "rushed", "15", "--bijection", "G"
    ),
}

print("| job | pathkit | yardstick | result | target | met |\n|---|---|---|---|---|---|")
for name, row in ROWS.items():
    if options.only in name:
        *cells, met = row()
        verdict = {True: "yes", False: "**no**", None: ""}[met]
        print("|", " | ".join([name, *cells, verdict]), "|", flush=True)
