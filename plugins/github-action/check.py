"""Run `iso286cad check` with the action's inputs, which are data and never options."""

import json
import os
import sys
from contextlib import redirect_stdout, suppress
from pathlib import Path

from iso286cad.cli import main

_STRICT = {"": [], "true": ["--strict"], "false": ["--no-strict"]}


def _lines(name: str) -> list[str]:
    return [line.strip() for line in os.environ.get(f"INPUT_{name}", "").splitlines() if line.strip()]


def _write_sarif(path: Path, arguments: list[str]) -> None:
    """A failed run leaves no report: an upload would choke on an empty one, and believe an old one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    file, is_whole = path.open("w", encoding="utf-8"), False
    try:
        with file, redirect_stdout(file):
            main(["check", "--format=sarif", *arguments])
        with suppress(ValueError):
            is_whole = bool(json.loads(path.read_bytes()))
    finally:
        if not is_whole:
            path.unlink(missing_ok=True)


def run() -> int:
    strict = "".join(_lines("STRICT")).lower()
    if strict not in _STRICT:
        print("::error::the input strict must be true, false or empty")
        return 2
    options = [f"--{name.lower()}={value}" for name in ("EXCLUDE", "CONFIG") for value in _lines(name)]
    arguments = [*options, *_STRICT[strict], "--", *(_lines("PATHS") or ["."])]
    for name in _lines("SARIF")[:1]:
        if Path(name).suffix.lower() not in (".sarif", ".json"):
            print("::error::name the SARIF report with .sarif, so that it replaces no drawing")
            return 2
        try:
            _write_sarif(Path(name), arguments)
        except OSError as error:
            print(f"::error::cannot write the SARIF report: {error.strerror}; name another file")
            return 2
    return main(["check", "--format=github", *arguments])


if __name__ == "__main__":
    sys.exit(run())
