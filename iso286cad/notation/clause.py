"""The clause of a callout: the terms around it, up to the end of its sentence or the next callout."""

from collections.abc import Iterator
from typing import Literal

from iso286cad.notation.characters import inline
from iso286cad.notation.terms import STRAYS, Account, Term, Terms
from iso286cad.notation.tokens import Kind
from iso286cad.notation.vocabulary import Role

# Where a text stands: free on the sheet, or on a dimension of this kind.
Setting = Literal["text", "size", "radius", "angle"]
HARMLESS = (Account.COUNT, Account.DEPTH, Account.LENGTH, Account.MODIFIER, Account.UNIT, Account.WORD)
_REACH = 24  # terms on either side
_LEADS_IN = (Role.LIMIT, Role.TOLERANCE, Role.ALTERNATIVE)


class Clause:
    """A tolerance may go on after a comma or on the next line, so a stray value there belongs to it too."""

    def __init__(self, terms: Terms, at: int) -> None:
        mention = terms[at].mention
        assert mention is not None
        self.terms, self.at, self.mention = terms, at, mention
        self._size = mention.limits.upper if mention.limits else mention.size
        self.before, self.after = self._walk(at, -1), self._walk(at, 1)  # each from the callout outwards
        self.accounts = {own: terms.account(own, self._size) for own in sorted((*self.before, *self.after))}
        self.accounts |= dict(self._carried_over())

    def __getitem__(self, offset: int) -> Term:
        """The term at this distance from the callout."""
        return self.terms[self.at + offset]

    def _walk(self, at: int, step: int) -> list[int]:
        found = []
        for own in range(at + step, at + step * _REACH, step):
            if self._ends_sentence(own) or self.terms[own].is_callout:
                break
            found.append(own)
        return found

    def _ends_sentence(self, at: int) -> bool:
        return self.terms[at].kind in (Kind.BREAK, Kind.SEPARATOR)

    def _carried_over(self) -> Iterator[tuple[int, Account]]:
        """Strays that start the next sentence, or that make up the whole of the one before."""
        terms = self.terms
        end, start = self.at + len(self.after) + 1, self.at - len(self.before) - 1
        following = terms[end].mention if terms[end].is_callout else None
        if following and following.sign == "IT":
            yield end, Account.STRAY_CLASS
        elif following and not following.sign:  # its size may be a value of this one
            is_signed = terms[end - 1].kind in (Kind.PLUS, Kind.PLUS_MINUS, Kind.DASH) and not terms[end].gap
            if (
                is_signed
                or terms[end - 1].kind is Kind.STROKE
                or (following.size or 0) < 1 <= (self._size or 0)
            ):
                yield end, Account.STRAY_VALUE
        for at in range(end + 1, min(end + _REACH, len(terms.all))) if self._ends_sentence(end) else ():
            account = terms.account(at, self._size)
            if account in STRAYS and account is not Account.STRAY_NUMBER:
                yield at, account
            is_initial = terms[at].kind is Kind.WORD and len(terms[at].text) <= 2
            if not (account is Account.PUNCTUATION or terms[at].role in _LEADS_IN or is_initial):
                break
        above = self._walk(start, -1) if self._ends_sentence(start) and not self.before else []
        has_owner = any(terms[start - len(above) - back].is_callout for back in (1, 2))
        if not has_owner and not any(terms[at].kind is Kind.WORD for at in above):
            for at in above:
                if (account := terms.account(at, self._size)) is Account.STRAY_VALUE:
                    yield at, account

    @property
    def starts_line(self) -> bool:
        return self[-len(self.before) - 1].kind is not Kind.SEPARATOR

    @property
    def ends_line(self) -> bool:
        return self[1].kind is Kind.BREAK

    @property
    def runs_on(self) -> bool:
        """Whether letters that make no word follow with no space, as in the thread `5g6g`."""
        after = self[1]
        return after.kind is Kind.WORD and not after.gap and not after.role and after.text[0] < "\u3000"

    def first(self, *accounts: Account) -> tuple[Term, Account] | None:
        return next(((self.terms[at], own) for at, own in self.accounts.items() if own in accounts), None)

    def holds_only(self, *accounts: Account) -> bool:
        return all(own in accounts or own is Account.PUNCTUATION for own in self.accounts.values())

    def word(self, *roles: Role, is_free: bool = False) -> Term | None:
        """Its first word of one of these roles. A free word has no number of its own after it."""
        for at in self.accounts:
            has_number = self.terms[at + 1].kind is Kind.NUMBER and at + 1 != self.at
            if self.terms[at].role in roles and not (is_free and (has_number or self.terms[at].mention)):
                return self.terms[at]
        return None

    def word_in_line(self, role: Role) -> Term | None:
        for step in (-1, 1):
            for offset in range(step, step * _REACH, step):
                if self[offset].kind is Kind.BREAK:
                    break
                if self[offset].role is role:
                    return self[offset]
        return None

    def explained(self) -> Iterator[str]:
        """Each term with what it is, such as `THRU: a known word (plain)`."""
        for at, account in sorted(self.accounts.items()):
            term = self.terms[at]
            if account is not Account.PUNCTUATION:
                yield f"{self.spelling(term)}: {account}" + (
                    f" ({term.role})" if account is Account.WORD else ""
                )

    def spelling(self, term: Term) -> str:
        """As it stands in the drawing, with its sign."""
        is_signed = term.mention and term.start and self.terms.text[term.start - 1] in "+-±"
        return inline(self.terms.original[term.start - bool(is_signed) : term.end])[:40]
