"""The rows of the bundled families."""

import math
import subprocess
import sys

from timing import PATHKIT, faster, measure, seconds, shown, times, whole_processes


def against_sage(own, theirs):
    try:
        return faster(*seconds(own, theirs), "SageMath")
    except subprocess.CalledProcessError:
        return shown(*seconds(own)), "SageMath is not installed", ""


def in_walks(*job):
    return times(*seconds(job, ("walk", 10**7)), "a walk")


def memory_a_step():
    [(_, peak)] = measure(("sample", "rushed", 10**8))
    share = peak / (2 * 10**8)
    return (
        f"{peak / 1e6:.0f} MB",
        "whole process",
        f"{share:.2f} bytes a step",
    )


def midpoint(n):
    own, tenth, linear = seconds(("midpoint", n), ("midpoint", n // 10), ("sample", "rushed", n))
    growth = math.log10(own / tenth)
    result = f"{own / linear:.0f} times its time; grows as n^{growth:.2f}"
    return shown(own), f"linear sampler, {shown(linear)}", result


def ballot():
    [(own, peak)] = measure(("rank_and_unrank", 10**4))
    return shown(own), "", f"{peak / 1e6:.0f} MB, whole process"


def users_family():
    (first, peak), (later, _) = measure(("users_family", 5000, False), ("users_family", 5000, True))
    result = f"{peak / 1e6:.0f} MB; later samples take {shown(later)}"
    return shown(first), "", result


def start_up():
    count = (*PATHKIT, "count", "rushed", "10")
    return times(*whole_processes(count, (sys.executable, "-c", "import numpy")), "import numpy")


def two_cores(*arguments):
    command = (*PATHKIT, "experiment", *arguments)
    return faster(*whole_processes((*command, "--jobs", "2"), command), "one core")


ROWS = {
    "rushed sample, n = 10^7": lambda: in_walks("sample", "rushed", 10**7),
    "rushed sample, n = 10^8": lambda: times(
        *seconds(("sample", "rushed", 10**8), ("sample", "rushed", 10**7)), "n = 10^7"
    ),
    "rushed sample, n = 10^8, peak memory": memory_a_step,
    "G, n = 10^7": lambda: in_walks("g", 10**7, False),
    "inverse of G, n = 10^7": lambda: in_walks("g", 10**7, True),
    "midpoint unranking in the typical strip, n = 10^5": lambda: midpoint(10**5),
    "midpoint unranking in the typical strip, n = 10^6": lambda: midpoint(10**6),
    "midpoint unranking among all heights, n = 10^5": lambda: (
        (shown(*seconds(("midpoint_with_height", 10**5))), "", "")
    ),
    "Dyck sample, n = 10^6": lambda: against_sage(
        ("sample", "dyck", 10**6), ("sage_sample", 10**6)
    ),
    "10,000 Dyck samples, n = 20": lambda: against_sage(
        ("sample", "dyck", 20, 10**4), ("sage_sample", 20, 10**4)
    ),
    "listing Dyck paths, n = 12": lambda: against_sage(("listing", 12), ("sage_listing", 12)),
    "Dyck unrank, n = 13, middle rank": lambda: against_sage(("unrank", 13), ("sage_unrank", 13)),
    "Dyck rank and unrank, n = 10,000": ballot,
    "500 terms of progressive, generic engine": lambda: faster(
        *seconds(("terms", 500, True), ("by_hand", 500)), "by hand"
    ),
    "500 terms of progressive, fast path": lambda: faster(
        *seconds(("terms", 500, False), ("by_hand", 500)), "by hand"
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
