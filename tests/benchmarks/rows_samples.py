"""The rows of the general samplers. Their running time varies, so each is a mean over seeds."""

import subprocess

from timing import faster, means, seconds, shown, times

UDU = "motzkin --avoid udu"


def sample(command, n):
    return "own_jobs.sample", command, n


def in_walks(command, n, steps=None):
    [(own, _)], [walk] = means(sample(command, n)), seconds(("walk", (steps or n) // 2))
    return times(own, walk, "a walk")


def alone(command, n):
    return shown(means(sample(command, n))[0][0]), "", ""


def against_boltzmann():
    try:
        (own, _), (theirs, _) = means(sample(UDU, 10**6), ("own_jobs.rival_tree", 10**6))
    except subprocess.CalledProcessError:
        return alone(UDU, 10**6)[0], "usainboltz is not installed", ""
    return faster(own, theirs, "usainboltz")


def longest():
    (own, peak), (tenth, _) = means(sample(UDU, 10**8), sample(UDU, 10**7))
    *cells, ratio = times(own, tenth, "n = 10^7")
    return *cells, f"{ratio}; {peak / 10**8:.1f} bytes a step"


ROWS = {
    "Motzkin without `udu`, n = 10^6": against_boltzmann,
    "Motzkin without `udu`, n = 10^7": lambda: in_walks(UDU, 10**7),
    "Motzkin without `udu`, n = 10^8": longest,
    "`walk`, n = 10^7": lambda: in_walks("walk", 10**7),
    "`meander`, n = 10^7": lambda: in_walks("meander", 10**7),
    "`rushed` of height 3, n = 10^6": lambda: in_walks("rushed --height 3", 10**6, 2 * 10**6),
    "`rushed-motzkin`, n = 10^6": lambda: alone("rushed-motzkin", 10**6),
    "`progressive-schroeder`, n = 10^6": lambda: alone("progressive-schroeder", 10**6),
    "`rushed-motzkin-visits`, n = 10^6": lambda: alone("rushed-motzkin-visits", 10**6),
    "`rushed-2-dyck`, n = 10^6": lambda: alone("rushed-2-dyck", 10**6),
    "Motzkin with flat steps only at 0, n = 10^5": lambda: alone(
        "motzkin --avoid '@(not 0) f'", 10**5
    ),
    "Motzkin with one flat step, n = 10^6 + 1": lambda: alone(
        "motzkin --where 'count(f) == 1'", 10**6 + 1
    ),
}
