"""The rows of families that a user describes: totals, solving and searching."""

import json
import pathlib
import shutil

from timing import faster, seconds, shown, times

SURVEY = json.loads((pathlib.Path(__file__).parent.parent / "data/survey.json").read_text())


def alone(job, *arguments):
    return shown(*seconds((f"own_jobs.{job}", *arguments))), "", ""


def total(model, statistic):
    jobs = [("own_jobs.terms", c, 1500, True) for c in (f"{model} --total '{statistic}'", model)]
    return times(*seconds(*jobs), "the table's count")


def survey():
    commands = [entry["command"] for name, entry in SURVEY.items() if name.startswith("A")]
    others = ("--ordered", "--by", "((", "nested")
    commands = [command for command in commands if not any(word in command for word in others)]
    each = sorted(seconds(*(("own_jobs.solve", command) for command in commands)))
    return shown(each[-1]), "", f"{len(each)} entries; the median is {shown(each[len(each) // 2])}"


def guess():
    if not shutil.which("fricas"):
        return alone("guess")[0], "FriCAS is not installed", ""
    jobs = ("own_jobs.guess",), ("own_jobs.fricas", True), ("own_jobs.fricas", False)
    own, theirs, start_up = seconds(*jobs)
    return faster(own, theirs - start_up, "FriCAS's `guessAlg`")


ROWS = {
    "total area of Dyck paths to n = 1,500": lambda: total("dyck", "area"),
    "total `count(uud)` of Dyck paths to n = 1,500": lambda: total("dyck", "count(uud)"),
    "total height of Motzkin paths to n = 1,000": lambda: alone(
        "terms", "motzkin --total height", 1000, False
    ),
    "row 1,000 of Dyck paths by peaks": lambda: alone("terms", "dyck --by peaks", 1000, False),
    "`solve`, the slowest periodic entry of the survey": survey,
    "`guess`, degrees 20 and 20 from 500 terms": guess,
    "Dyck paths without `uuu`, the count at n = 10^6": lambda: times(
        *seconds(("own_jobs.count", "dyck --avoid uuu", 10**6), ("own_jobs.factorial", 10**6)),
        "`gmpy2.fac(10**6)`",
    ),
    "500 terms of `gessel`": lambda: alone("terms", "gessel", 500, False),
    "1,000 terms of `nested(motzkin,2)`": lambda: alone("terms", "nested(motzkin,2)", 1000, False),
    "`find` on 21 terms": lambda: alone("find"),
}
