"""Measure speed and memory: python -m benchmarks [GROUP...]"""

import sys
import tempfile
from importlib import import_module
from pathlib import Path

from benchmarks.measure import CORPUS, compile_package

GROUPS = ("archive", "scaling", "step_file", "checking", "solids")


def main(groups: list[str]) -> int:
    if not CORPUS.is_dir() or set(groups) - set(GROUPS):
        sys.exit(f"needs ../shared/corpus beside the checkout; the groups are {', '.join(GROUPS)}")
    print("| Measure | Ratio | Target | From |\n| --- | --- | --- | --- |")
    compile_package()
    missed = False
    for group in groups or GROUPS:
        with tempfile.TemporaryDirectory() as scratch:
            for figure in import_module(f"benchmarks.{group}").figures(Path(scratch)):
                target = (
                    f"≥ {figure.at_least}"
                    if figure.at_least
                    else f"≤ {figure.at_most}"
                    if figure.at_most
                    else ""
                )
                verdict = target + ("" if figure.holds else " MISSED")
                print(f"| {figure.what} | {figure.ratio:.2f} | {verdict} | {figure.basis} |", flush=True)
                missed |= not figure.holds
    return missed


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
