import subprocess
import sys
from xml.etree import ElementTree

import matplotlib
import pytest
from matplotlib.figure import Figure
from support import graph

import matrob
from matrob.plots import save_plot

RESULT = matrob.solve(graph(("a", "b", 1), ("a", "b", 2)), 1)
NAMES = [r"$\nosuch{$", "$x^2$", "<b>&", "a\x00b"]


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.svg", b"<?xml")])
def test_the_suffix_chooses_the_format(tmp_path, name, start):
    save_plot(RESULT, tmp_path / name)
    assert [path.read_bytes()[: len(start)] for path in tmp_path.iterdir()] == [start]


@pytest.mark.parametrize(("name", "cause"), [("a.csv", r"\.png"), ("a", r"\.png"), ("no/a.png", "cannot write")])
def test_a_bad_name_is_refused(tmp_path, name, cause):
    with pytest.raises(matrob.InputError, match=cause):
        save_plot(RESULT, tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_failure_leaves_the_old_file(tmp_path, monkeypatch):
    def fail(self, path, **options):
        path.write_text("half")
        raise OSError("disk full")

    monkeypatch.setattr(Figure, "savefig", fail)
    (tmp_path / "a.png").write_text("old")
    with pytest.raises(matrob.InputError, match="disk full"):
        save_plot(RESULT, tmp_path / "a.png")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    "matroid",
    [
        matrob.GraphicMatroid([(name, "hub") for name in NAMES]),
        matrob.TransversalMatroid([[name] for name in NAMES]),
        matrob.UniformMatroid(NAMES, 2),
    ],
)
def test_names_stay_text(tmp_path, matroid, monkeypatch):
    monkeypatch.setattr("matplotlib.text.Annotation.get_path_effects", lambda _: [])  # a halo turns text into outlines
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        save_plot(matrob.solve(matrob.Instance(matroid, 1), 1), tmp_path / "a.svg")
    assert {*NAMES[:3], r"a\x00b"} <= set(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())


def test_letters_that_the_font_lacks_give_one_warning(tmp_path):
    with pytest.warns(UserWarning, match="font.family") as caught:
        save_plot(matrob.solve(graph(("東京", "大阪", 1)), 1), tmp_path / "a.png")
    assert len(caught) == 1


def test_pyplot_is_not_imported(tmp_path):
    script = """
import sys, matrob, matrob.plots
assert "matplotlib" not in sys.modules
instance = matrob.Instance(matrob.GraphicMatroid(["ab", "ab"]), [1, 2])
matrob.plots.save_plot(matrob.curve(instance), "curve.png")
matrob.plots.save_plot(matrob.solve(instance, 1), "attack.png")
assert "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, timeout=120)
    assert len(list(tmp_path.iterdir())) == 2
