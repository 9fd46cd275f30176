"""Files as people save them, and comparing against them."""

import io
import os
import pathlib

import pytest

import pathkit
from pathkit.files import atomic_write, read_paths, read_terms

SAVED = {
    "plain": lambda text: text.encode(),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16, big end first": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "UTF-16, no mark": lambda text: text.encode("utf-16-le"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "tabs and spaces": lambda text: text.replace(" ", "\t ").replace("\n", " \t\n  ").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "legacy comments": lambda text: ("# Schröder…\n" + text.replace("\n", " # é\n")).encode(
        "cp1252"
    ),
    "no final newline": lambda text: text.rstrip().encode(),
}


class Trickle(io.RawIOBase):
    """Gives one byte at a time, as a slow pipe may."""

    def __init__(self, data):
        self.stream = io.BytesIO(data)

    def read(self, size=-1):
        return self.stream.read(1)


@pytest.mark.parametrize("stream", [io.BytesIO, Trickle])
@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_every_way_of_saving_reads_the_same(save, stream):
    assert list(map(str, read_paths(stream(save("uudd\n[]\nu^2 d\n"))))) == ["uudd", "", "uud"]
    assert read_terms(stream(save("0 1\n1 1\n2 2\n3 5\n"))) == {0: 1, 1: 1, 2: 2, 3: 5}
    assert read_terms(stream(save("1, 1, 2,\n5\n"))) == {0: 1, 1: 1, 2: 2, 3: 5}


@pytest.mark.parametrize("stream", [io.BytesIO, Trickle])
@pytest.mark.parametrize(
    ("line", "where"),
    [
        (b"  uxd", "line 3, column 4"),
        (b" udud", "line 3, column 4"),
        (b"u\xe9d", "line 3, column 2"),
    ],
)
def test_a_bad_line_has_its_number_and_column(line, where, stream):
    with pytest.raises(pathkit.ArgumentError, match=where):
        list(read_paths(stream(b"# paths\r\nuudd\r\n" + line), pathkit.model("rushed")))


def test_input_is_read_line_by_line():
    source = Trickle(b"uudd\nud\n")
    assert str(next(read_paths(source))) == "uudd"
    assert source.stream.read() == b"ud\n"


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("[1, 2, 5]", {0: 1, 1: 2, 2: 5}),
        ("1 2 5 ...", {0: 1, 1: 2, 2: 5}),
        ("1\n2\n5", {0: 1, 1: 2, 2: 5}),
        ("1, 2", {0: 1, 1: 2}),
        ("3 5", {3: 5}),
        ("2,2\n3,5", {2: 2, 3: 5}),
        ("0,1,\n1,1,\n2,2,", {0: 1, 1: 1, 2: 2}),
        ("1, 1, 2,\n5, 14", {0: 1, 1: 1, 2: 2, 3: 5, 4: 14}),
        ("0 1" + "0" * 5000, {0: 10**5000}),
    ],
    ids=range(9),
)
def test_layouts_of_terms(text, terms):
    assert read_terms(io.BytesIO(text.encode())) == terms


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("# nothing\n\n", "no terms"),
        ("[]", "no terms"),
        ("0 1\n1 1.5\n", "line 2, column 3"),
        ("0 1\n1\n", "line 2.*an index and a term"),
        (",1\n1,1\n2,2\n", "line 1.*an index and a term"),
        ("0 1\n0 2\n", "line 2.*another term"),
    ],
)
def test_bad_terms(text, words):
    with pytest.raises(pathkit.ArgumentError, match=words):
        read_terms(io.BytesIO(text.encode()))


def test_compare(run, tmp_path):
    file = tmp_path / "b.txt"
    assert run("terms", "rushed", 60, "-o", file).status == 0
    assert run("compare", "progressive", file)[:2] == (0, "progressive agrees with all 61 terms\n")
    file.write_text(file.read_text().replace("\n40 ", "\n40 1"))
    status, out, _ = run("compare", "rushed", file)
    assert (status, "difference at n = 40" in out, "shift" in out) == (1, True, False)
    assert (
        run("compare", "rushed", stdin=run("terms", "rushed", 9, "--json").out.encode()).status == 0
    )
    assert run("compare", "rushed", stdin=b"# empty\n").status == 2
    assert run("compare", "rushed", tmp_path / "missing").status == 2


@pytest.mark.parametrize(
    ("terms", "shift"),
    [(b"1, 2, 5, 14, 42", 1), (b"1 1\n2 1\n3 2\n4 5\n", -1), (b"0, 1, 1, 2, 5, 14", -1)],
)
def test_a_shifted_offset_is_pointed_out(run, terms, shift):
    status, out, _ = run("compare", "dyck", stdin=terms)
    assert (status, f"--shift {shift})" in out) == (1, True)
    assert run("compare", "dyck", "--shift", shift, stdin=terms).status == 0


def test_an_output_file_appears_whole_or_not_at_all(run, tmp_path):
    file = tmp_path / "out.txt"
    file.write_text("uudd\nuuddud\n")
    file.chmod(0o600)
    assert run("map", "G", "-o", file, stdin=b"uudd\nudud\n").status == 2
    assert (os.listdir(tmp_path), file.read_text()) == (["out.txt"], "uudd\nuuddud\n")
    assert run("map", "G", "-i", file, "-o", file).status == 0
    assert (file.read_text(), file.stat().st_mode & 0o777) == ("udud\nuduudd\n", 0o600)
    assert "cannot write" in run("map", "G", "ud", "-o", tmp_path / "no" / "folder").err


def test_writing_follows_a_link(tmp_path):
    link = pathlib.Path(tmp_path, "link")
    link.symlink_to("target")
    with atomic_write(link) as stream:
        stream.write(b"ud")
    assert (link.is_symlink(), (tmp_path / "target").read_text()) == (True, "ud")
