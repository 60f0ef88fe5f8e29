"""Whether a tolerance goes on where the grammar stopped. To rewrite only its start would leave two."""

import re

from iso286cad.notation.characters import OPEN
from iso286cad.notation.grammar import number
from iso286cad.notation.mention import Mention

_GRADE = r"(?:[4-9]|1[0-4])(?![0-9A-Za-z]|[.,][0-9])"
_PLAIN_CLASS = rf"(?:H|JS|js|[defghknp]){_GRADE}"  # with no other meaning beside a size
_BETWEEN = r"[^0-9\n]{0,12}?"
_ANOTHER_CLASS = (
    r" */+[ \n]*[^\W\dØ]{1,2} ?[0-9]",
    r" *\( ?[A-Za-z]{1,2}[0-9]{1,2} ?\)",
    rf" *(?:[:|~,;…]|\.\.+|(?i:or|oder|ou|bzw\.?|to|bis|или)|或) *{_PLAIN_CLASS}",
    rf" *\n *{_PLAIN_CLASS} *(?:\n|$)",
)
_MORE_VALUES = (
    rf"[ \n]*[(\[/]? ?(?:{OPEN}|± ?[0-9.]|[+-] ?[0-9]*[.,][0-9]|\+[0-9])",
    rf"{_BETWEEN}(?:[+±] ?0?[.,][0-9]|(?<![A-Za-z] )-0?[.,]0[0-9]|[⁺⁻₊₋])",
    rf"{_BETWEEN}(?:0 ?[~/…] ?[+-]?0?[.,][0-9]|0?[.,][0-9]+ ?[~/…] ?[+-]?0)",
)
_MORE = re.compile("|".join((*_ANOTHER_CLASS, *_MORE_VALUES)))
_DECIMAL = r"[0-9]{0,4}[.,][0-9]{1,6}"
_TWO_SIZES = re.compile(rf"{_BETWEEN}({_DECIMAL}) ?(?:[~/…-]|\.\.+|[^\W\dxX]{{1,4}}) ?Ø?({_DECIMAL})")


def goes_on(text: str, mention: Mention) -> bool:
    """`text` went through `latin()`.

    >>> from iso286cad.notation.grammar import mentions
    >>> [goes_on(text, mentions(text)[0]) for text in ("Ø20 H7 or H8", "Ø20 H7 x 12 +0.2")]
    [True, False]
    """
    rest = text[mention.end : mention.end + 60]
    if _MORE.match(rest):
        return True
    sizes, size = _TWO_SIZES.match(rest), mention.size
    return bool(sizes and size and all(abs(number(spelt) - size) <= size / 20 for spelt in sizes.groups()))
