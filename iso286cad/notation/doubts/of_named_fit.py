"""Is `RC4` a fit of ANSI B4.1, and `l6` a bearing's ring? Both are also labels, lengths and hardnesses."""

import re

from iso286cad.notation.clause import Clause
from iso286cad.notation.doubts import doubt_if
from iso286cad.notation.mention import Mention
from iso286cad.notation.notes import is_spelt_in_inches
from iso286cad.notation.terms import Account
from iso286cad.notation.vocabulary import Role

_HARDNESS = re.compile(r"(?i)hard|rockwell|\bHRC|temper|anneal|heat|quench")
_NAMES_A_THING = (Role.MATERIAL, Role.PART, Role.LABEL, Role.THREAD)


def ring(mention: Mention) -> str:
    if mention.ring:
        return f"{mention.ring} may be a bearing's ring, but not one that is known in this place of a fit"
    rings = [found for found in mention.classes if found.is_ring and found.grade]
    is_length_like = rings and mention.joint == "-" and not mention.has_sure_values
    return f"after a dash, {rings[0]} may be a length; write the fit with a stroke" if is_length_like else ""


def ansi(clause: Clause, is_size: bool) -> str:
    """Only values, a diameter sign or a dimension vouch for it, and every word beside it has to be known."""
    mention = clause.mention
    name = str(mention.classes[0])
    if mention.has_sure_values:
        return ""
    if not is_size:
        may_be_fit = (mention.unit == "in" or is_spelt_in_inches(mention)) and not clause.runs_on
        return doubt_if(may_be_fit, f"no diameter sign, and {name} may be a label or a fit of ANSI B4.1")
    if clause.runs_on:
        return f"{clause[1].text!r} runs on from {name}"
    if name not in clause[0].text or "-" in mention.gap or "\n" in mention.gap:
        return f"it may be a label or a hardness; for the fit of ANSI B4.1, write {name} right after the size"
    if name.startswith("RC") and _HARDNESS.search(clause.terms.text):
        return f"{name} may be a Rockwell hardness"
    unknown = clause.first(Account.UNKNOWN)
    word = clause.word(*_NAMES_A_THING) or (unknown and unknown[0])
    return f"beside the word {clause.spelling(word)!r}, {name} may be a label" if word else ""
