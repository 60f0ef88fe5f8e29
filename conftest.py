"""Skips the tests and doctests that cannot even be imported without an extra."""

from importlib.util import find_spec
from pathlib import Path

import pytest

ROOT = Path(__file__).parent
NEEDS = {  # the extra, its module, and what imports that
    ("cadquery", "cadquery"): (
        "examples/cadquery",
        "iso286cad/for_plugins/models.py",
        "iso286cad/jobs/model_file.py",
        "iso286cad/solids",
        "plugins/cq_iso286",
        "tests/solids",
    ),
    ("dwg", "acadsharp"): ("iso286cad/dwg/converter.py",),
}


def pytest_make_collect_report(collector):
    if isinstance(collector, pytest.Module):
        for (extra, module), places in NEEDS.items():
            if any(collector.path.is_relative_to(ROOT / place) for place in places) and not find_spec(module):
                reason = (str(collector.path), 1, f"the extra {extra} is not installed")
                return pytest.CollectReport(collector.nodeid, "skipped", reason, [])
    return None
