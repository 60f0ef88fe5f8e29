"""The entries in the settings that settle a doubtful callout."""

import json
import re
from collections.abc import Iterator

from iso286cad.callouts.results import Callout, FileReport

# How a doubt that may be overruled ends. It has the file's name as seen from the settings.
_ADVICE = re.compile(
    r'; (?:add (?P<accept>\[\[accept\]\]) or|correct it, or add) \[\[ignore\]\] with file = "'
    r'(?P<file>(?:[^"\\]|\\.)*)" and id = "[^"]*" to iso286cad\.toml$'
)


def _quoted(text: str) -> str:
    """For TOML. What the page would not show as it is, is escaped."""
    letters = json.dumps(text, ensure_ascii=False)
    return "".join(c if c.isprintable() else f"\\U{ord(c):08X}" for c in letters)


def entries(file: FileReport) -> Iterator[tuple[Callout, list[tuple[str, str]]]]:
    """Each doubtful callout, with the name and the TOML of each entry that applies to it."""
    advised = [(c, _ADVICE.search(c.reason or "")) for c in file.callouts if c.status == "doubtful"]
    # A report does not say where the settings are. Without advice, the whole path is right from anywhere.
    names = (json.loads(f'"{advice["file"]}"') for _, advice in advised if advice)
    name = _quoted(next(names, file.path.absolute().as_posix()))
    for callout, advice in advised:
        kinds = ("accept", "ignore") if advice and advice["accept"] else ("ignore",)
        yield callout, [(kind, f"[[{kind}]]\nfile = {name}\nid = {_quoted(callout.id)}\n") for kind in kinds]
