import json
import shutil

import pytest
from support import ROOT

from iso286cad.notation.writing import STYLES

PLANTED = ["assembly-mismatch", "deviation-mismatch", "fit-mismatch", "invalid-class", "missing-envelope"]


@pytest.mark.parametrize("style", [None, *STYLES])
@pytest.mark.parametrize(("name", "rules"), [("planted", PLANTED), ("corrected", [])])
def test_check_names_each_mistake_and_nothing_else(run, name, rules, style):
    shutil.copytree(ROOT / "examples" / "release-check" / name, ".", dirs_exist_ok=True)
    if style:
        run("annotate", ".", "--style", style)
    result = run("check", "annotated" if style else ".", "--strict", "--format", "json")
    report = json.loads(result.out)
    assert (
        sorted(finding["rule"] for part in (report, *report["files"]) for finding in part["findings"])
        == rules
    )
    assert result.code == bool(rules)
    assert all(mate["hole"]["path"].startswith("annotated/") == bool(style) for mate in report["mates"])
    assert [mate["fit"]["kind"] for mate in report["mates"][1:3]] == ["transition", "transition"]
