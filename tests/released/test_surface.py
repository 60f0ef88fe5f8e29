"""Programs written against release 0.1.0 keep working: its surface may grow, but not shrink.

`surface.json` is what this file prints when it is run as a script with that release and CadQuery installed.
"""

import contextlib
import csv
import dataclasses
import inspect
import io
import json
import re
import shutil
import tempfile
from importlib import import_module
from pathlib import Path

import pytest
from support import drawing

import iso286cad
from iso286cad.cli import main

HERE = Path(__file__).resolve().parent
PACKAGES = ("iso286cad", "ezdxf_iso286", "cq_iso286")
COMMANDS = ("annotate", "list", "check", "limits", "select", "model")


def printed(*arguments):
    out = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    with contextlib.redirect_stdout(out), contextlib.suppress(SystemExit):
        main(list(arguments))
    out.seek(0)
    return out.read()


def parameters(function):
    """The public parameters as they would be written, with `/` and `*` but no annotations."""
    kept = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(function).parameters.values()
        if not parameter.name.startswith("_")
    ]
    return [part for part in re.split(r", (?![^(]*\))", str(inspect.Signature(kept))[1:-1]) if part]


def python_surface(package):
    module = import_module(package)
    found = {f"{package}.__all__": sorted(module.__all__)}
    for name in module.__all__:
        value, key = getattr(module, name), f"{package}.{name}"
        if inspect.isclass(value) and issubclass(value, Exception):
            found[f"{key} bases"] = [base.__name__ for base in value.__mro__[1:-2]]
            continue
        if callable(value):
            found[f"{key}()"] = parameters(value)
        if inspect.isclass(value):
            fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
            names = {*dir(value), *(field.name for field in fields)} - set(dir(tuple))
            found[key] = sorted(name for name in names if not name.startswith("_"))
            for member in found[key]:
                if inspect.isfunction(method := getattr(value, member, None)):
                    found[f"{key}.{member}()"] = parameters(method)
    if package == "cq_iso286":
        for name in ("fitHole", "fitShaft", "tolerance"):
            method = getattr(import_module("cadquery").Workplane(), name)
            found[f"Workplane.{name}()"] = parameters(method)
        found["levels in a STEP assembly"] = assembly_levels(module)
    return found


def assembly_levels(cq_iso286):
    cq = import_module("cadquery")
    housing = cq.Workplane().box(50, 50, 10).faces(">Z").workplane().fitHole("32 H7")
    assembly = cq.Assembly().add(housing, name="housing").add(cq.Workplane().cylinder(10, 16), name="pin")
    cq_iso286.export_step(assembly, "assembly.step")
    return [f"{found.rule} {found.severity}" for found in iso286cad.check("assembly.step").all_findings]


def command_surface():
    found = {"flags": re.findall(r"(?<=\[)--?[a-z]+", printed("--help"))}
    for command in COMMANDS:
        text = printed(command, "--help")
        flags = found[f"{command} flags"] = []
        for line in re.findall(r"^  (-\S+(?: \S+)*)", text, re.MULTILINE):
            flags += re.findall(r"(?:^|, )(--?[a-z][\w-]*)", line)
            if choices := re.search(r"(--[\w-]+) \{(.*?)\}", line):
                found[f"{command} {choices[1]}"] = choices[2].split(",")
        for flag, heading in (("--style", "styles"), ("--use", "purposes")):
            if listed := re.search(rf"^{heading}:\n((?:  .*\n)+)", text, re.MULTILINE):
                found[f"{command} {flag}"] = re.findall(r"^  (\S+)", listed[1], re.MULTILINE)
        if command == "model":
            found["model --at"] = [at for at in ("nominal", "middle", "mml", "lml") if at in text]
    return found


def keys(value, path="$", found=None):
    """The keys of each object in a JSON value, by its path."""
    found = {} if found is None else found
    if isinstance(value, dict):
        found[path] = sorted({*found.get(path, ()), *value})
        for key, inner in value.items():
            keys(inner, f"{path}.{key}", found)
    elif isinstance(value, list):
        for inner in value:
            keys(inner, f"{path}[]", found)
    return found


def make_mistakes():
    """Drawings and settings, in the working folder, that break the rules."""
    stored = HERE / "stored"
    for name in ("exported.step", "r2000-class.dxf"):
        shutil.copy(stored / name, name)
    table = (stored / "fit-table.dxf").read_bytes()
    Path("table.dxf").write_bytes(table.replace(b"%%c25 f7", b"%%c25 e8").replace(b"<> g6", b"<> h6"))
    drawing(
        "part.dxf",
        *("Ø20 t6", "Ø52 g6/H7", "Ø33 H7 (+0.021/0)", "Ø40 x6", "ISO 286:1988", r"Ø25 \S-0.1^ +0.1;"),
        *("BORE Ø41 h7", "Ø35 H7/zb6", "Ø36 G7/h6", "Ø70 k6", "Ø80 H7", "Ø14 +0.1/0", "Ø1.375 in H7"),
        *(("Ø30 H7", 32), "Ø18 H7 (GG)"),
    )
    drawing("assembly.dxf", "Ø70 H7/g6")
    Path("iso286cad.toml").write_text(
        """
        mate = [
            {hole = {file = "part.dxf", size = 80}, shaft = "80 g6", expect = "interference"},
            {hole = {file = "part.dxf", size = 99}, shaft = "99 g6"},
        ]
        waiver = [{rule = "wrong-feature", text = "1 H7", reason = "none"}]
        """
    )


def report_surface():
    make_mistakes()
    found = {}
    for command, *arguments in (
        ["annotate", ".", "--dry-run"],
        ["list", ".", "--all"],
        ["check", "."],
        ["limits", "32 H7"],
        ["limits", "32 +0.025/0"],
        ["limits", "52 H7/g6", "--explain"],
        ["select", "40", "--use", "running"],
        ["select", "40", "--clearance", "24..92"],
    ):
        keys(json.loads(printed(command, *arguments, "--format", "json")), f"{command} $", found)
    found["list CSV columns"] = next(
        csv.reader(printed("list", ".", "--format", "csv").lstrip("\ufeff").splitlines())
    )
    return found


def rule_surface():
    """The rules' names, and the default level of each that `make_mistakes` provokes."""
    make_mistakes()
    (sarif,) = json.loads(printed("check", ".", "--format", "sarif"))["runs"]
    found = {"rules": sorted(rule["id"] for rule in sarif["tool"]["driver"]["rules"])}
    tight = Path("r2000-class.dxf").read_bytes().replace(b"150.0\n 20\n60.0", b"165.0\n 20\n27.5")
    Path("tight.dxf").write_bytes(tight)
    reports = [
        iso286cad.check("."),
        iso286cad.check(["assembly.dxf", "part.dxf"]),
        iso286cad.annotate(".", dry_run=True, envelope=True, refresh=True, style="class-deviations"),
        iso286cad.annotate("assembly.dxf", dry_run=True, fit_table=True),
        iso286cad.annotate("assembly.dxf", dry_run=True, standard="iso286:1988"),
    ]
    levels = {finding.rule: finding.severity for report in reports for finding in report.all_findings}
    off = sorted({"non-preferred", "fit-basis", "not-annotated"} - set(levels))
    Path("iso286cad.toml").write_text("[rules]\n" + "".join(f'{rule} = "note"\n' for rule in off))
    switched_on = iso286cad.check("part.dxf").all_findings
    levels |= {finding.rule: "off" for finding in switched_on if finding.rule in off}
    for rule, level in sorted(levels.items()):
        found.setdefault(f"default level {level}", []).append(rule)
    return found


SURFACES = {
    **{package: lambda package=package: python_surface(package) for package in PACKAGES},
    "commands": command_surface,
    "reports": report_surface,
    "rules": rule_surface,
}


def split(signature):
    """The names by position, the names that work as keywords, and the defaults."""
    names = [part.partition("=")[0] for part in signature]
    star = next((at for at, name in enumerate(names) if name.startswith("*")), len(names))
    slash = names.index("/") + 1 if "/" in names else 0
    defaults = dict(part.split("=", 1) for part in signature if "=" in part)
    return [name for name in names[:star] if name != "/"], set(names[slash:]) - {"*"}, defaults


def is_kept(key, old, new):
    if key.endswith("CSV columns"):
        return new[: len(old)] == old
    if not key.endswith("()"):
        return set(old) <= set(new)
    (positions, keywords, defaults), (new_positions, new_keywords, new_defaults) = split(old), split(new)
    added = {*new_positions, *new_keywords} - {*positions, *keywords}
    return (
        new_positions[: len(positions)] == positions
        and keywords <= new_keywords
        and defaults.items() <= new_defaults.items()
        and all(name in new_defaults or name.startswith("*") for name in added)
    )


def released():
    return json.loads((HERE / "surface.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("part", SURFACES)
def test_released_surface_is_kept(part):
    if part == "cq_iso286":
        pytest.importorskip("cadquery")
    now = SURFACES[part]()
    broken = {
        key: {"released": old, "now": now.get(key)}
        for key, old in released()[part].items()
        if key not in now or not is_kept(key, old, now[key])
    }
    assert not broken


def test_settings_take_every_released_rule():
    """The other keys of the settings are all in `stored/iso286cad.toml`."""
    rules = set(released()["rules"]["rules"]) - {"unreadable-file"}  # which cannot be switched off
    Path("iso286cad.toml").write_text("[rules]\n" + "".join(f'{rule} = "off"\n' for rule in rules))
    assert iso286cad.check(drawing("part.dxf", "Ø20 t6")).exit_code == 0


@pytest.mark.parametrize(
    ("new", "kept"),
    [
        ("a b=1 d=0 * e=0 c=2", True),
        ("a=0 b=1 c=2", True),
        ("b=1 a=0 * c=2", False),
        ("a * b=1 c=2", False),
        ("a / b=1 * c=2", False),
        ("a b=1 * renamed=2", False),
        ("a b=0 * c=2", False),
        ("a b=1 * c=2 required", False),
    ],
)
def test_only_additions_to_a_signature_pass(new, kept):
    assert is_kept("f()", ["a", "b=1", "*", "c=2"], new.split()) == kept


if __name__ == "__main__":
    parts = []
    for part, surface in SURFACES.items():
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            rows = [f"  {json.dumps(key)}: {json.dumps(names)}" for key, names in surface().items()]
        parts.append(f' "{part}": {{\n' + ",\n".join(rows) + "\n }")
    print("{\n" + ",\n".join(parts) + "\n}")
