"""Quick tests that no text with a callout fails, so that most texts are never cut into tokens."""

import re

from iso286cad.notation.characters import CLOSE, OPEN

MAY_HOLD_CLASS = re.compile(
    rf"""
    [A-Za-zа-яА-Я]
    (?: (?<=RC|L[CTN]|FN) \ ?[0-9]                           # a fit of ANSI B4.1
      | (?<=[Hh]) (?:[₁-₉¹²³⁴-⁹{OPEN}]|[lI][0-9lIO])         # what looks like a class of H
      | (?:(?<=[Hh])|(?<=[Jj][Ss])|(?<=IT)) \ [0-9]          # a space within it
      | (?<=[sS]) {CLOSE} [0-9]                              # a lowered s
      | (?=[0-9]{{1,2}}(?![0-9])) (?!0[.,][0-9])             # a grade,
        (?<![0-9][xX]) (?<![LlWw]) (?!(?<=^R)[2-9][0-9])     # but not of 4x20, L5 or R40,
        (?: (?<![A-Za-z].)                                   # after one letter,
          | (?<=(?i:mm|in|ch|ia).)                           # or one after a unit or DIA,
          | (?<=(?i:cd|ef|fg|[ij]s|z[abc]|it))               # or two that make a class
          | (?<=[0-9][xX].) )
    ) | [ᴬ-ᵛʰʲʳˢᶠⁿ]
    """,
    re.VERBOSE,
)
# A sign, a stack, or two numbers that could be limits.
MAY_HOLD_VALUES = re.compile(rf"[±+{OPEN}] | [-/~…÷]\ ?Ø?[0-9.,] | [0-9]\ ?\.\.", re.VERBOSE)
