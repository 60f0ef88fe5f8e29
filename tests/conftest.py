import os
import shutil
import subprocess
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings
from support import ROOT

from iso286cad.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=150, database=None)
settings.register_profile("long", deadline=None, max_examples=20_000, database=None)
settings.load_profile("seeded")

SHARED = ROOT.parent / "shared"
collect_ignore = ["freecad"]  # scripts that `.ci/freecad` runs inside FreeCAD


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "corpus").is_dir():
        pytest.skip("../shared is not beside the checkout")
    return SHARED


@pytest.fixture(scope="session")
def repository(tmp_path_factory):
    """A git repository of the package as it stands, committed or not."""
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    copy = tmp_path_factory.mktemp("repository")
    for name in ("iso286cad", "plugins"):
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".pre-commit-hooks.yaml"):
        shutil.copy(ROOT / name, copy)
    git = ["git", "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    for command in (["init", "-q"], ["add", "."], ["commit", "-q", "-m", "Add the package"]):
        subprocess.run([*git, *command], cwd=copy, check=True)
    return copy


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """Keeps the user's cache of glyph widths out of the tests. ezdxf's list of fonts is slow to make."""
    real, cache = (
        Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"),
        tmp_path_factory.mktemp("cache"),
    )
    if (real / "ezdxf").is_dir():
        shutil.copytree(real / "ezdxf", cache / "ezdxf")
    os.environ.setdefault("PIP_CACHE_DIR", str(real / "pip"))
    # It is never put back, since the widths are saved once more when the process ends.
    os.environ["XDG_CACHE_HOME"] = str(cache)
    return cache


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    """Keeps `annotated/` out of the checkout, and the checkout's settings out of the tests."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(capsys):
    """Run the command line in this process."""

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code, out=out.removeprefix("\ufeff"), err=err)

    return run


@pytest.fixture
def settings():
    return lambda text, name="iso286cad.toml": Path(name).write_text(text, encoding="utf-8")
