"""Loading plugins, sound and broken, through real entry points."""

import ast
import copy
import importlib
import json
import sys
import textwrap

import pytest

import pathkit
from reference import ROOT

pytestmark = pytest.mark.usefixtures("own_registry")

SOUND = """
import pathkit
from pathkit.constraints import Avoids

MODEL = pathkit.model("motzkin").restrict(Avoids("ud"), "peakless")

def pathkit_models():
    return [MODEL]
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Put a distribution with one entry point on the import path."""
    monkeypatch.syspath_prepend(tmp_path)
    modules = []

    def distribution(module, source, entry=None):
        modules.append(module)
        (tmp_path / f"{module}.py").write_text(textwrap.dedent(source))
        info = tmp_path / f"{module}-1.0.dist-info"
        info.mkdir()
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {module}\nVersion: 1.0\n")
        (info / "entry_points.txt").write_text(f"[pathkit]\n{entry or module} = {module}\n")
        importlib.invalidate_caches()

    yield distribution
    for module in modules:
        sys.modules.pop(module, None)


@pytest.mark.parametrize("imported_first", [False, True])
def test_a_plugin_may_look_up_models_as_it_is_imported(install, imported_first):
    install("aaa", SOUND)
    if imported_first:
        importlib.import_module("aaa")
    assert pathkit.model("peakless").terms(5) == [1, 1, 1, 2, 4, 8]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("import no_such_module", "ModuleNotFoundError"),
        ("def broken(:", "SyntaxError"),
        ("raise SystemExit(3)", "SystemExit"),
        (
            "def pathkit_models(): raise ValueError('no luck')",
            "pathkit_models: ValueError: no luck",
        ),
        ("def pathkit_models(): yield 1 / 0", "ZeroDivisionError"),
        ("def pathkit_models(): return ['dyck']", "not a model"),
        ("def pathkit_fast_path(model): raise KeyError(1)", "pathkit_fast_path: KeyError"),
        ("def pathkit_fast_path(family): pass", "family"),
        ("def pathkit_modles(): pass", "did you mean 'pathkit_models'"),
        ("import pathkit\n@pathkit.hookimpl\ndef models(): pass", "unknown hook 'models'"),
        ("x = 1", "none of the hooks"),
    ],
)
def test_a_broken_plugin_is_named_once_and_harms_no_other(install, run, source, cause):
    install("broken", source)
    install("sound", SOUND)
    status, out, err = run("count", "peakless", 5)
    assert (status, out, err.count("\n")) == (0, "8\n", 1)
    assert "plugin 'broken'" in err
    assert cause in err
    assert run("count", "rushed", 5) == (0, "9\n", "")
    status, out, _ = run("check", "height")
    assert (status, cause in out) == (1, True)


@pytest.mark.parametrize("hook", ["model(name)", "fast_path(model)", "limit_law(model, n)"])
def test_check_tries_hooks_that_nothing_has_called_yet(install, run, hook):
    install("broken", f"def pathkit_{hook}: raise ValueError('no luck')")
    status, out, _ = run("check", "height")
    assert (status, "no luck" in out) == (1, True)


def test_two_claims_to_a_name_are_never_settled_silently(install, run):
    install("first", SOUND)
    install("second", SOUND.replace('"ud"', '"uu"'))
    status, _, err = run("count", "peakless", 4)
    assert (status, "claimed by plugins 'first' and 'second'" in err) == (2, True)
    assert [run("count", f"{p}:peakless", 4).out for p in ("first", "second")] == ["4\n", "8\n"]
    assert "second:peakless" in run("list").out
    assert run("check", "height").status == 1


def test_two_entry_points_with_one_name_both_load(install):
    install("one", SOUND, entry="dyck")
    assert {"dyck", "peakless"} <= set(pathkit.models())


def test_register_in_a_notebook():
    first, second = (pathkit.Model("mine", pathkit.StepSet.of(u=k)) for k in (1, 2))
    assert pathkit.register(first) is pathkit.register(first) is pathkit.model("mine")
    with pytest.raises(pathkit.PluginError, match="replace=True"):
        pathkit.register(second)
    assert pathkit.register(second, replace=True) is pathkit.model("mine")
    pathkit.unregister(second)
    assert "mine" not in pathkit.models()
    with pytest.raises(pathkit.PluginError, match="none of the hooks"):
        pathkit.register(42)


def test_a_fast_path_comes_and_goes_with_its_plugin():
    class Fast(pathkit.FastPath):
        pass

    class Plugin:
        def pathkit_fast_path(self, model):
            return Fast()

    walk = pathkit.model("walk")
    before = [type(fast) for fast in walk.active_fast_paths]
    pathkit.register(Plugin())
    assert [type(fast) for fast in walk.active_fast_paths] == [Fast, *before]
    pathkit.unregister("Plugin")
    assert [type(fast) for fast in walk.active_fast_paths] == before


@pytest.mark.parametrize(
    "ending",
    [
        "def pathkit_models(): return [MODEL]",
        "pathkit.register(MODEL)",
        "BASE = pathkit.model('9-dyck')",
    ],
)
def test_a_plugin_file(run, tmp_path, ending):
    file = tmp_path / "json.py"  # a name that must not hide the standard module
    file.write_text(SOUND[: SOUND.index("def ")] + ending)
    assert run("--plugin", file, "count", "peakless", 5) == (0, "8\n", "")
    assert [line.split()[1] for line in run("list").out.splitlines() if " json" in line] == [
        "peakless"
    ]


def test_a_broken_plugin_file_fails_the_check(run, tmp_path):
    (tmp_path / "bad.py").write_text("1 / 0")
    status, _, err = run("--plugin", tmp_path / "bad.py", "check", "height")
    assert (status, "plugin 'bad'" in err, "ZeroDivisionError" in err) == (1, True, True)


def test_plugins_import_only_exported_names():
    checked = 0
    for file in (ROOT / "plugins").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            module = node.module if isinstance(node, ast.ImportFrom) else ""
            if module.startswith("pathkit") and module.split(".")[0] not in (
                *file.parts,
                "pathkit_template",
            ):
                assert {name.name for name in node.names} <= set(
                    importlib.import_module(module).__all__
                ), file
                checked += 1
    assert checked > 50


def test_names_that_were_free_in_the_release_stay_free(own_registry, run):
    released = json.loads((ROOT / "tests/released/2495dc3/registered.json").read_text())
    taken = {name for names in released.values() for name in names}
    newer = [entry for entry in own_registry.entries() if entry.value.name not in taken]
    assert len(newer) > 20
    for entry in newer:
        mine = copy.copy(entry.value)
        pathkit.register(mine)
        assert own_registry.resolve(entry.kind, mine.name) is mine
        assert own_registry.resolve(entry.kind, f"{entry.plugin}:{mine.name}") is entry.value
        pathkit.unregister(mine)
        assert own_registry.resolve(entry.kind, mine.name) is entry.value

    class Plugin:
        def pathkit_model(self, name):
            return pathkit.model("dyck") if name == "gessel" else None

    pathkit.register(Plugin())
    assert pathkit.model("gessel").count(3) == 5
    template = ROOT / "plugins/template/pathkit_template.py"
    assert run("--plugin", template, "check", "hill-free-reversal")[::2] == (0, "")
