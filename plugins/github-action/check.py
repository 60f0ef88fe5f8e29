"""Run `iso286cad check` with the action's inputs, which are data and never options."""

import os
import sys
from contextlib import redirect_stdout
from pathlib import Path

from iso286cad.cli import main

_STRICT = {"": [], "true": ["--strict"], "false": ["--no-strict"]}


def _lines(name: str) -> list[str]:
    return [line.strip() for line in os.environ.get(f"INPUT_{name}", "").splitlines() if line.strip()]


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
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            with Path(name).open("w", encoding="utf-8") as file, redirect_stdout(file):
                main(["check", "--format=sarif", *arguments])
        except OSError as error:
            print(f"::error::cannot write the SARIF report: {error.strerror}; name another file")
            return 2
    return main(["check", "--format=github", *arguments])


if __name__ == "__main__":
    sys.exit(run())
