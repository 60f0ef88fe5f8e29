import csv
import json
import sys
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

import pytest
from support import drawing

NAME = "a b,é%0A&#.dxf" if sys.platform == "win32" else 'a b,é%0A&#<">:\n::error::\x1b.dxf'
TEXT = "]]><b>&%0A ##[error] \x1b; Ø20 t6"


@pytest.fixture(autouse=True)
def product(in_empty_folder, settings, monkeypatch):
    monkeypatch.delenv("GITHUB_WORKSPACE", raising=False)
    drawing(NAME, TEXT)
    drawing("good.dxf", "Ø52 H7")
    settings(
        '[[mate]]\nname = "seat"\nhole = "good.dxf"\nshaft = "52 g6"\nexpect = "clearance"\n'
        '[[mate]]\nname = "<{0}>\\n::x"\nhole = "52 H7"\nshaft = "52 p6"\nexpect = "clearance"\n'
    )


def test_text_tables_every_mate_and_holds_no_control_character(run):
    out = run("check", ".").out
    assert "\x1b" not in out
    assert [line.split()[-1] for line in out.splitlines()[1:3]] == ["ok", "FAILED"]


def test_json_has_findings_with_their_file_or_at_the_top(run):
    report = json.loads(run("check", ".", "--format", "json").out)
    found = {file["path"]: [finding["rule"] for finding in file["findings"]] for file in report["files"]}
    assert found == {NAME: ["invalid-class"], "good.dxf": ["missing-envelope"]}
    assert [finding["rule"] for finding in report["findings"]] == ["fit-mismatch"]
    assert report["mates"][0]["fit"]["max_clearance"] == 0.059


def test_sarif_points_at_the_line_of_each_finding(run):
    log = json.loads(run("check", ".", "--format", "sarif").out)
    (only,) = log["runs"]
    assert log["version"] == "2.1.0"
    places = {}
    for result in only["results"]:
        assert result["ruleId"] in [rule["id"] for rule in only["tool"]["driver"]["rules"]]
        assert "{0}" not in result["message"]["text"].replace("{{", "").replace("}}", "")
        place = result["locations"][0]["physicalLocation"]
        uri = place["artifactLocation"]["uri"]
        assert not set(uri) & set(' #:<"\né')
        places[result["ruleId"]] = (unquote(uri), place["region"]["startLine"], result["level"])
    assert places["fit-mismatch"] == ("iso286cad.toml", 6, "error")
    name, line, _ = places["invalid-class"]
    assert b"t6" in b"".join(Path(name).read_bytes().split(b"\n")[line - 1 : line + 30])


@pytest.mark.parametrize(("flags", "failures"), [([], 2), (["--strict"], 3)])
def test_junit_parses_and_fails_as_the_check_does(run, flags, failures):
    Path("broken.dxf").write_text("no drawing")
    root = ElementTree.fromstring(run("check", ".", "--format", "junit", *flags).out)
    counts = {"tests": "testcase", "failures": "failure", "errors": "error"}
    assert [len(list(root.iter(tag))) for tag in counts.values()] == [5, failures, 1]
    assert [int(root[0].get(name)) for name in counts] == [5, failures, 1]


def test_a_drawing_cannot_write_its_own_github_command(run):
    *commands, totals = run("check", ".", "--format", "github").out.splitlines()
    assert [line.split()[0] for line in commands] == ["::error", "::warning", "::error"]
    assert not totals.startswith("::")
    properties = commands[0].split("::")[1].removeprefix("error ").split(",")
    assert [pair.partition("=")[0] for pair in properties] == ["file", "line", "title"]
    assert "%2Cé%250A" in properties[0]
    assert "##[" not in "".join(commands)


def test_csv_keeps_text_from_becoming_a_formula(run):
    rows = csv.DictReader(
        run("list", drawing("=a.dxf", "=SUM(1) Ø32 H7"), "--format", "csv").out.splitlines()
    )
    assert [(row["path"][:2], row["text"][:2]) for row in rows] == [("'=", "'=")]


@pytest.mark.parametrize("make_git", [Path.mkdir, Path.touch])
@pytest.mark.parametrize(
    ("folder", "path"), [("repo", "."), ("repo/cad", "a.dxf"), ("repo/docs", "../cad"), (".", "repo")]
)
def test_sarif_paths_start_at_the_repository_s_root(run, monkeypatch, make_git, folder, path):
    drawing("repo/cad/a.dxf", "Ø20 t6"), Path("repo/docs").mkdir(), make_git(Path("repo/.git"))
    monkeypatch.chdir(folder)
    results = json.loads(run("check", path, "--format", "sarif").out)["runs"][0]["results"]
    (found,) = (result for result in results if result["ruleId"] == "invalid-class")
    assert found["locations"][0]["physicalLocation"]["artifactLocation"]["uri"] == "cad/a.dxf"


def test_a_submodule_s_file_has_its_path_in_the_repository_that_is_checked(run):
    drawing("lib/a.dxf", "Ø20 t6"), Path(".git").mkdir(), Path("lib/.git").touch()
    assert '"lib/a.dxf"' in run("check", "lib", "--format", "sarif").out


def test_junit_has_only_what_jenkins_allows_and_all_that_gitlab_shows(run, settings):
    """By junit-10.xsd of Jenkins' xUnit plugin, and GitLab's page on unit test reports."""
    settings('[[mate]]\nname = "seat\\uffff"\nhole = "52 H7"\nshaft = "52 p6"\nexpect = "clearance"\n' * 3)
    Path("broken.dxf").write_text("no drawing")
    root = ElementTree.fromstring(run("check", ".", "--format", "junit").out)
    cases = list(root.iter("testcase"))
    assert set(root[0].attrib) == {"name", "tests", "failures", "errors"}
    assert all(set(case.attrib) == {"classname", "name"} for case in cases)
    assert len({tuple(case.attrib.values()) for case in cases}) == len(cases) >= 6
    assert all(child.text for case in cases for child in case)
