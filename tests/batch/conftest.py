import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from support import drawing, raw_texts

import iso286cad


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    """The bytes of one drawing, before and after."""
    folder = tmp_path_factory.mktemp("sample")
    old, new = drawing(folder / "old.dxf", "Ø32 H7"), folder / "new.dxf"
    iso286cad.annotate(old, new)
    (text,) = raw_texts(new)
    assert "+0.025" in text
    return SimpleNamespace(old=old.read_bytes(), new=new.read_bytes())


@pytest.fixture
def put(sample):
    """Store the old drawing under each name."""

    def put(*names):
        paths = [Path(name) for name in names]
        for path in paths:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(sample.old)
        return paths

    return put


@pytest.fixture
def states(sample):
    """For each file under a folder, hidden ones too: old, new or other."""

    def states(folder):
        known = {sample.old: "old", sample.new: "new"}
        paths = (Path(parent, name) for parent, _, names in os.walk(folder) for name in names)
        return {
            path.relative_to(folder).as_posix(): known.get(path.read_bytes(), "other")
            for path in paths
            if path.is_file()
        }

    return states


@pytest.fixture
def hooked():
    """Run hooked.py. It returns only when the workers too have closed its output."""

    def hooked(*arguments, **hooks):
        done = subprocess.run(
            [sys.executable, Path(__file__).with_name("hooked.py"), *map(str, arguments)],
            env={**os.environ, "HOOKS": json.dumps(hooks), "PYTHONUTF8": "1"},
            capture_output=True,
            encoding="utf-8",
            start_new_session=True,
            timeout=120,
        )
        return SimpleNamespace(code=done.returncode, out=done.stdout, err=done.stderr)

    return hooked
