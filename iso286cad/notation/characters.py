"""The characters of plain text: stacks, and the look-alikes that drawings use."""

import re
from decimal import Decimal
from functools import lru_cache

# A stack is OPEN upper OVER lower CLOSE, or with BAR where a fraction line is drawn. These are
# Unicode non-characters, so no drawing's own text holds them.
OPEN, OVER, BAR, CLOSE = "\ufdd0", "\ufdd1", "\ufdd2", "\ufdd3"
CIRCLED_E = "Ⓔ"
ENVELOPE = re.compile(rf"\([ ]?E[ ]?\)|{CIRCLED_E}")
UNSPACED = "\u3005\u3041-\u30fa\u30fc-\u30ff\u3400-\u9fff\uff66-\uff9f"  # Chinese and Japanese letters

_LOOK_ALIKES = {
    **dict.fromkeys("ø⌀∅φΦϕФф", "Ø"),
    **dict.fromkeys("‐‑‒–—―−", "-"),
    **dict.fromkeys("\t\u00a0\u2002\u2003\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("″”“", '"'),
    **dict.fromkeys("⁄∕", "/"),
    **dict(zip("АВСЕНКМРТХасекмрх", "ABCEHKMPTXacekmpx", strict=True)),  # Cyrillic
    **dict(zip("ΑΒΕΖΗΚΜΝΡΤΧ", "ABEZHKMNPTX", strict=True)),  # Greek
    **{chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)},  # full width
    "×": "x",
    "ₛ": "s",
    "ⓔ": CIRCLED_E,
    "🄴": CIRCLED_E,
}
_TO_LATIN = str.maketrans(_LOOK_ALIKES)
_STACK = re.compile(f"{OPEN} *([^{OVER}{BAR}]*?) *[{OVER}{BAR}] *([^{CLOSE}]*){CLOSE}")


def latin(text: str) -> str:
    """Replace look-alikes one for one, so that every offset stays valid.

    >>> latin("Ф20Н7–ｇ6")
    'Ø20H7-g6'
    """
    return text.replace("\t", " ") if text.isascii() else text.translate(_TO_LATIN)


@lru_cache(1024)
def number(text: str) -> Decimal:
    return Decimal(text.replace(" ", "").replace(",", "."))


def stack(upper: str, lower: str, divider: str = OVER) -> str:
    return f"{OPEN}{upper}{divider}{lower}{CLOSE}"


def inline(text: str) -> str:
    """Write stacks on one line, as a report or an entity that cannot stack needs them.

    >>> inline("32" + stack("+0.025", " 0"))
    '32 +0.025/0'
    """

    def flatten(found: re.Match[str]) -> str:
        gap = " " if text[found.start() - 1 : found.start()].isdigit() else ""
        return gap + "/".join(part for part in found.groups() if part)

    return _STACK.sub(flatten, text) if OPEN in text else text
