"""Pictures."""

import re
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest

import pathkit
import reference
from pathkit.drawing import Area, Line, draw

AWKWARD = r"<b> & $x_1^2$ 100% {#} \input ~ é"
SVG = "{http://www.w3.org/2000/svg}"


def test_text():
    assert str(draw(pathkit.model("schroeder").parse("ufdf"))) == " __\n/  \\__"
    assert str(draw("duud")) == "  /\\\n\\/"
    assert str(draw(pathkit.model("2-dyck").parse("udd"))) == "/\\\n/ \\"
    assert str(draw(pathkit.parse("uabd", pathkit.StepSet.of(d=-1, a=0, b=0, u=1)))) == " ab\n/  \\"
    assert str(draw(pathkit.bijection("dyck-to-tree")("uuddud"))) == "o\n+-o\n| `-o\n`-o"
    assert str(draw(pathkit.bijection("dyck-to-animal")("uuddud"))) == " o\no o"
    assert str(draw("")) == "[]"


def test_svg_traces_the_path():
    word = "uufdudd"
    line = ElementTree.fromstring(pathkit.parse(word)._repr_svg_()).findall(f"{SVG}polyline")[-1]
    xs, ys = np.array([point.split(",") for point in line.get("points").split()], float).T
    assert ((ys[0] - ys) / np.diff(xs)[0]).tolist() == reference.heights(word)


@pytest.mark.parametrize("name", ["F", "G"])
def test_matching_factors_are_the_same_words(name):
    bijection = pathkit.bijection(name)
    for path in bijection.domain.paths(8):
        sides = zip((path, bijection(path)), bijection.factors(path), strict=True)
        source, image = (
            {f.label: (str(side[f.start : f.stop]), f.colour) for f in factors}
            for side, factors in sides
        )
        for label in [label for label in image if label.startswith("F(")]:
            factor, colour = source.pop(label[2:-1], ("", 0))
            assert image.pop(label) == (reference.F(factor), colour)
        assert source == image


def test_both_panels_use_the_same_colours():
    picture = draw(reference.CASES["figure_defs"]["rushed"], beside="G")
    first, second = ({s.colour for s in p.shapes if isinstance(s, Line)} for p in picture.panels)
    assert first == second
    assert len(first) > 3


def test_a_long_path_is_an_envelope_of_its_extremes():
    path = pathkit.model("bridge").sample(500_000, seed=1)
    (area,) = (shape for shape in draw(path).panels[0].shapes if isinstance(shape, Area))
    ys, pieces = [y for _, y in area.points], path.heights[1:].reshape(1000, -1)
    pieces = np.column_stack([path.heights[:-1:1000], pieces])
    assert ys[:2000:2] == pieces.max(axis=1).tolist()
    assert ys[:1999:-2] == pieces.min(axis=1).tolist()
    assert len(draw(path).svg()) < 100_000


@pytest.mark.parametrize("name", ["G", "dyck-to-tree", "dyck-to-animal"])
@pytest.mark.parametrize("n", [0, 1, 30, 3000])
def test_every_size_draws_in_every_format(tmp_path, name, n):
    picture = draw(pathkit.model("rushed").sample(n, seed=1), beside=name, title=AWKWARD)
    starts = {
        "svg": b"<svg",
        "tex": rb"\documentclass",
        "png": b"\x89PNG",
        "pdf": b"%PDF",
        "txt": b"<b>",
    }
    for suffix, start in starts.items():
        picture.save(tmp_path / f"picture.{suffix}")
        assert (tmp_path / f"picture.{suffix}").read_bytes().startswith(start)


def test_labels_are_escaped():
    picture = draw("ud", title=AWKWARD + "\0")
    assert ElementTree.fromstring(picture.svg()).find(f"{SVG}text").text.strip() == AWKWARD
    label = re.search(r"\\node.*? \{(.*)\};", picture.tikz())[1]
    assert not set(re.sub(r"\\text\w+\{\}|\\[#$%&_{}]", "", label)) & set("\\#$%&_{}^~<>")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_tikz_compiles(tmp_path):
    long = pathkit.model("rushed").sample(2000, seed=1)
    draw("uuddud", long, beside="G", title=AWKWARD + " \u4e2d").save(tmp_path / "picture.tex")
    subprocess.run(
        ["pdflatex", "-halt-on-error", "picture.tex"], cwd=tmp_path, check=True, capture_output=True
    )
    assert (tmp_path / "picture.pdf").stat().st_size > 1000
