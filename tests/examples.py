"""Run the examples of a Markdown page in an empty folder.

- The ``pycon`` blocks of a page are one doctest, run last and in a process of its own.
- A ``console`` block is ``$`` commands and what they print, where ``...`` stands for anything.
- A ``python`` or ``toml`` block is a file, named in a comment on its first line.
- An ``sh`` block installs something. It runs only when this file is run as a script, which then
  uses nothing but the ``.venv`` that the page makes: ``python3 tests/examples.py PAGE``.
"""

import doctest
import os
import pathlib
import re
import subprocess
import sys
import tempfile

ROOT = pathlib.Path(__file__).resolve().parent.parent
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def shell(script, folder, binaries):
    environment = os.environ | {"PATH": f"{binaries}{os.pathsep}{os.environ['PATH']}"}
    return subprocess.run(
        ["bash", "-e", "-o", "pipefail", "-c", script],
        cwd=folder,
        env=environment | {"PATHKIT": str(ROOT), "COLUMNS": "100"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )


def follow(page, folder, *, install=False):
    """Return a report of each example that goes wrong."""
    binaries = folder / ".venv/bin" if install else pathlib.Path(sys.executable).parent
    doctests, problems = [], []
    for language, text in blocks(page):
        if language == "pycon":
            doctests.append(text)
        elif language == "console":
            for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
                result = shell(command, folder, binaries)
                status = re.search(r"# exit status (\d+)$", command)
                matches = doctest.OutputChecker().check_output(expected, result.stdout, FLAGS)
                if not matches or result.returncode != int(status[1] if status else 0):
                    problems.append(f"$ {command}\n{result.stdout}[status {result.returncode}]\n")
        elif language in ("python", "toml"):
            (folder / text.splitlines()[0].removeprefix("# ")).write_text(text, encoding="utf-8")
        elif language == "sh" and install:
            if (result := shell(text, folder, binaries)).returncode:
                problems.append(f"{text}\n{result.stdout}")
        elif language not in ("sh", "text"):
            problems.append(f"a block in {language or 'no language'} cannot be run:\n{text}")
    if doctests:
        (folder / "examples.txt").write_text("\n".join(doctests), encoding="utf-8")
        command = "python -m doctest -o ELLIPSIS -o NORMALIZE_WHITESPACE examples.txt"
        if (result := shell(command, folder, binaries)).returncode or result.stdout:
            problems.append(f"$ {command}\n{result.stdout}")
    return "\n".join(problems)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as empty:
        report = follow(pathlib.Path(sys.argv[1]).resolve(), pathlib.Path(empty), install=True)
    sys.exit(report or 0)
