"""Measure speed and memory: python -m benchmarks [GROUP...]"""

import os
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from benchmarks.measure import COMMAND, CORPUS, compile_package, process

GROUPS = (
    "archive",
    "scaling",
    "commands",
    "long_text",
    "step_file",
    "checking",
    "comparing",
    "inspecting",
    "dwg",
    "solids",
)


def main(groups: list[str]) -> int:
    if not CORPUS.is_dir() or set(groups) - set(GROUPS):
        sys.exit(f"needs ../shared/corpus beside the checkout; the groups are {', '.join(GROUPS)}")
    print("| Measure | Ratio | Target | From |\n| --- | --- | --- | --- |")
    compile_package()
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CACHE_HOME"] = str(Path(folder, "cache"))
        process(*COMMAND, "annotate", CORPUS, "--dry-run")()  # which fills the caches
        for group in groups or GROUPS:
            with tempfile.TemporaryDirectory() as scratch:
                for figure in import_module(f"benchmarks.{group}").figures(Path(scratch)):
                    print(figure.row, flush=True)
                    missed |= not figure.holds
    return missed


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
