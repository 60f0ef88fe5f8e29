import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, drawing

ACTION = ROOT / "plugins" / "github-action"


def action(**inputs):
    environment = os.environ | {f"INPUT_{name.upper()}": value for name, value in inputs.items()}
    environment.pop("GITHUB_WORKSPACE", None)
    return subprocess.run(
        [sys.executable, ACTION / "check.py"], env=environment, capture_output=True, text=True
    )


def test_the_action_annotates_the_line_and_writes_sarif():
    drawing("my parts/a.dxf", "Ø20 t6")
    done = action(paths="my parts\n", sarif="out/fits.sarif")
    assert done.returncode == 1
    assert re.match(r"::error file=my parts/a.dxf,line=\d+,title=invalid-class::", done.stdout)
    assert (
        json.loads(Path("out/fits.sarif").read_text())["runs"][0]["results"][0]["ruleId"] == "invalid-class"
    )


@pytest.mark.parametrize("name", ["--help.dxf", "a; touch b $(touch c).dxf"])
def test_the_action_takes_its_inputs_as_data(name):
    drawing(name, "Ø40 x6")
    assert [action(paths=name, strict=strict).returncode for strict in ("", "True", "--help")] == [0, 1, 2]
    assert [path.name for path in Path().iterdir()] == [name]


def test_no_input_is_pasted_into_the_action_s_shell_script():
    definition = (ACTION / "action.yml").read_text()
    assert "${{" not in definition.partition("run: |")[2]
    assert set(re.findall(r"inputs\.(\w+)", definition)) == {"paths", "exclude", "config", "strict", "sarif"}


def test_the_pre_commit_hook_stops_a_bad_drawing(tmp_path, repository):
    pytest.importorskip("pre_commit", reason="pre-commit is not installed")
    work = tmp_path / "work"
    drawing(work / "good.DXF", "Ø32 H7"), drawing(work / "bad.dxf", "Ø20 t6")
    (work / "iso286cad.toml").write_text('mates = "fits.csv"')
    (work / "fits.csv").write_text("hole,shaft\n32 H7,32 g6")
    subprocess.run(["git", "init", "-q"], cwd=work, check=True)
    subprocess.run(["git", "add", "."], cwd=work, check=True)
    done = subprocess.run(
        [sys.executable, "-m", "pre_commit", "try-repo", repository, "iso286cad-check", "--all-files"],
        cwd=work,
        env=os.environ | {"PRE_COMMIT_HOME": str(tmp_path / "cache")},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1, done.stdout
    assert "invalid-class: 20 t6" in done.stdout and "2 files, 2 callouts, 1 mate" in done.stdout


def test_the_pre_commit_hook_wakes_for_settings_and_mates_too():
    (pattern,) = re.findall(r"files: (.*)", (ROOT / ".pre-commit-hooks.yaml").read_text())
    names = ["a/b.STEP", "iso286cad.toml", "a/pyproject.toml", "fits.csv", "other.toml", "README.md"]
    assert [name for name in names if re.search(pattern, name)] == names[:4]


def test_the_action_s_report_never_replaces_a_drawing():
    before = drawing("a.dxf", "Ø32 H7").read_bytes()
    assert (action(sarif="a.dxf").returncode, Path("a.dxf").read_bytes()) == (2, before)


@pytest.mark.parametrize("inputs", [{"config": "missing.toml"}, {"exclude": "*.dxf"}])
def test_the_action_leaves_no_report_after_a_failure(inputs):
    drawing("a.dxf", "Ø32 H7"), Path("fits.sarif").write_text('{"runs": []}')
    assert action(sarif="fits.sarif", **inputs).returncode == 2
    assert not Path("fits.sarif").exists()
