"""The manual says what the product does."""

import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXTRAS = {"cadquery": "cadquery", "distributed": "dask"}  # by module


def blocks(page):
    return re.findall(r"(?ms)^```python\n(.*?)^```", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_examples_print_what_their_comments_say(page):
    script = "\n".join(blocks(page))
    for module in re.findall(r"(?m)^ *(?:import|from) (\w+)", script):
        if module in EXTRAS and not find_spec(module):
            pytest.skip(f"the extra {EXTRAS[module]} is not installed")
    shutil.copytree(ROOT / "examples", "examples")
    Path("example.py").write_text(script, encoding="utf-8")
    done = subprocess.run([sys.executable, "-X", "utf8", "example.py"], capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    for promised in re.findall(r"(?m)^ *print\(.*\)  # (.*)", script):
        assert promised in done.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_is_in_the_index_and_its_links_lead_somewhere(page):
    assert page == PAGES[0] or f"(docs/{page.name})" in PAGES[0].read_text(encoding="utf-8")
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / name if name else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)
