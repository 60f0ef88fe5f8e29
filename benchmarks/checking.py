"""Checking against annotating."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import COMMAND, CORPUS, Figure, process, seconds


def figures(scratch: Path) -> Iterator[Figure]:
    check, annotate = seconds(
        process(*COMMAND, "check", CORPUS), process(*COMMAND, "annotate", CORPUS, "-o", scratch)
    )
    yield Figure(
        "`check` against `annotate`, on the whole corpus",
        check / annotate,
        f"{check:.2f} s, {annotate:.2f} s",
        at_most=1.5,
    )
