import re
from pathlib import Path

import ezdxf
import pytest
from support import drawing

import iso286cad

WAIVER = '[[waiver]]\nreason = "agreed"\n'


@pytest.mark.parametrize(
    ("rule", "code", "config", "bad", "good"),
    [
        ("invalid-class", 1, "", "Ø20 t6", "Ø30 t6"),
        ("malformed-fit", 1, "", "Ø52 H7/G6", "Ø52 H7/g6"),
        ("malformed-fit", 1, "", "Ø52 h7/g6", "Ø52 G7/h6"),
        ("malformed-fit", 1, "", "Ø52 g6/H7", "Ø52 H7/g6"),
        ("malformed-fit", 1, "", "Ø52 H7g6", "Ø52 H7/g6"),
        ("deviation-mismatch", 1, "", "Ø32 H7 (+0.03/0)", "Ø32 H7 (+0.025/0)"),
        ("bad-deviations", 1, "", r"Ø32 \S-0.02^ +0.01;", "Ø32 -0.02/+0.01"),
        ("size-mismatch", 0, "", ("32 H7", 35), ("32 H7", 32)),
        ("wrong-feature", 0, "", "BORE Ø32 h7", "BORE Ø32 H7"),
        ("wrong-feature", 0, "", "SHAFT Ø32 H7", "BORE FOR SHAFT Ø32 H7"),
        ("doubtful-callout", 0, "", "Ø40 x6", "Ø40 g6"),
        ("non-preferred", 0, '[rules]\nnon-preferred = "warning"', "Ø32 G5", "Ø32 H7"),
        ("non-preferred", 0, 'preferred = ["H8/f7"]', "Ø32 H7/g6", "Ø32 H8/f7"),
        ("fit-basis", 0, 'basis = "hole"', "Ø32 G7/h6", "Ø32 H7/g6"),
        ("not-annotated", 1, '[rules]\nnot-annotated = "error"', "Ø32 H7", "Ø32 +0.025/0"),
    ],
)
def test_a_rule_finds_its_bad_case_and_not_its_good_one(run, settings, rules, rule, code, config, bad, good):
    settings(config)
    before = drawing("bad.dxf", bad).read_bytes()
    assert (rules("bad.dxf"), rules(drawing("good.dxf", good))) == ([rule], [])
    assert (run("check", "bad.dxf").code, run("check", "bad.dxf", "--strict").code) == (code, 1)
    assert Path("bad.dxf").read_bytes() == before
    settings(f'{config}\n{WAIVER}rule = "{rule}"\nfile = "bad.dxf"')
    assert rules() == []


def test_company_rules_are_off_by_default(rules):
    assert rules(drawing("a.dxf", "Ø32 G5/f4")) == []


def test_a_block_that_shows_another_class_is_stale(rules):
    assert rules(drawing("a.dxf", ("<> H7", 32))) == []
    document = ezdxf.readfile("a.dxf")
    document.modelspace().query("DIMENSION")[0].dxf.text = "<> H8"
    document.save()
    assert rules() == ["stale-text"]


@pytest.mark.parametrize("arguments", [[], ["."], ["gone.dxf"], ["parts", "--exclude", "*.dxf"]])
def test_checking_no_file_is_an_error(run, arguments):
    if "parts" in arguments:
        drawing("parts/a.dxf", "Ø32 H7")
    assert run("check", *arguments).code == 2


def test_a_waiver_needs_a_reason(run, settings):
    settings('[[waiver]]\nrule = "invalid-class"\nreason = " "')
    result = run("check", drawing("a.dxf", "Ø20 t6"))
    assert result.code == 2
    assert "reason" in result.err


def test_an_unused_waiver_is_reported_only_with_its_file(settings, rules):
    settings(f'{WAIVER}rule = "invalid-class"\nfile = "a.dxf"')
    assert rules(drawing("a.dxf", "Ø20 h6")) == ["unused-waiver"]
    assert rules(drawing("b.dxf", "Ø20 t6")) == ["invalid-class"]


def test_a_waiver_of_a_note_from_annotate_is_not_unused(settings, rules):
    settings(f'{WAIVER}rule = "envelope-not-added"')
    assert rules(drawing("a.dxf", "Ø20 h6")) == []


@pytest.mark.parametrize("pattern", ["parts/a.dxf", "parts", "parts/*.dxf", "PARTS\\\\A.DXF"])
def test_a_waiver_follows_its_file_into_the_output_folder(settings, rules, pattern):
    settings(f'{WAIVER}rule = "invalid-class"\nfile = "{pattern}"')
    drawing("parts/a.dxf", "Ø20 t6")
    iso286cad.annotate(["parts", drawing("other/b.dxf", "Ø20 t6")])
    found = iso286cad.check("annotated").all_findings
    assert [finding.path.name for finding in found] == ["b.dxf"]


def test_a_waiver_for_one_mate_leaves_the_next(settings, rules):
    mates = "".join(f'[[mate]]\nname = "{name}"\nhole = "a.dxf"\nshaft = "52 g6"\n' for name in "xy")
    settings(f'{mates}{WAIVER}rule = "missing-envelope"\nmate = "x"')
    assert rules(drawing("a.dxf", "Ø52 H7")) == ["missing-envelope"]


@pytest.mark.parametrize(("table", "statuses"), [("accept", ["valid"]), ("ignore", [])])
def test_the_advice_on_a_doubtful_callout_works_as_given(settings, table, statuses):
    (finding,) = iso286cad.check(drawing("parts/é [1].dxf", "Ø40 x6")).all_findings
    file, id_ = re.search(r'(file = ".*") and (id = ".*")', finding.message).groups()
    settings(f"[[{table}]]\n{file}\n{id_}")
    report = iso286cad.check("parts")
    assert ([callout.status for callout in report.files[0].callouts], report.all_findings) == (statuses, [])
