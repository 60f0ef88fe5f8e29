"""A dimension's text with all that `<>` brings along written out, and the way back to an override."""

import re

from iso286cad.dxf.dimension.dimstyle import DIAMETER, RADIUS
from iso286cad.dxf.text import markup
from iso286cad.notation.characters import latin
from iso286cad.notation.writing import Splice

PROBE = "\ufdd4"  # stands in for the measurement, to find where it goes
_SIGNS: dict[int | None, str] = {DIAMETER: "%%c", RADIUS: "R"}


class Template:
    """`<>` brings the style's prefix and suffix. With no prefix, a diameter or a radius brings its sign."""

    __slots__ = ("_dimpost", "_implied", "_measures", "_sign", "text")

    def __init__(self, override: str, dimpost: str, kind: int | None) -> None:
        self.text = override or "<>"
        self._measures = "<>" in self.text
        self._dimpost, self._sign, self._implied = dimpost, _SIGNS.get(kind, ""), ""
        if self._measures:
            before = latin(markup.plain_text(self.text.partition("<>")[0], True)).rstrip()
            if dimpost.startswith("<>") and not before.endswith(("Ø", "R", "M")):
                self._implied = self._sign
            self.text = self.text.replace("<>", self._implied + dimpost, 1)

    def collapse(self, text: str) -> tuple[str, str | None]:
        r"""The override that displays an edited text, and the DIMPOST that it needs if that is another.

        A suffix is switched off with the empty string: under `<>`, AutoCAD is reported to drop Ø and R.

        >>> Template("", "%%c<> H7", DIAMETER).collapse("%%c<> +0.025/0")
        ('<> +0.025/0', '')
        """
        if not self._measures:
            return text, None
        expansion = self._implied + self._dimpost
        if expansion.endswith("<>") and expansion in text:
            return text.replace(expansion, "<>", 1), None
        dimpost = None if self._dimpost == "<>" else ""
        if not self._sign or "<>" not in text:
            return text, dimpost
        plain = latin(markup.plain_text(text, True, PROBE))
        if sign := re.search(f"{markup.plain_text(self._sign, True)} *(?={PROBE})", plain):
            return markup.edit(text, [Splice(*sign.span(), "")], True, True, PROBE), dimpost
        prefix = self._dimpost.partition("<>")[0]
        if prefix and f"{prefix}<>" in text:  # it stands in the sign's place, and has to go on doing so
            return text.replace(f"{prefix}<>", "<>", 1), f"{prefix}<>"
        return text, dimpost
