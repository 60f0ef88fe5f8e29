"""From a DXF string's bytes to text, and back to the same bytes."""

import codecs
import re

_NAMED_CODE_PAGES = {"gb2312": "gbk", "big5": "cp950", "ksc5601": "cp949", "macintosh": "mac-roman"}
_DOUBLE_BYTE = {"cp932", "gbk", "cp949", "cp950", "johab"}


def codec_of(code_page: str) -> str:
    """The codec for a value of $DWGCODEPAGE, such as ANSI_1251, dos866 or ISO8859-2."""
    name = code_page.strip().lower()
    name = _NAMED_CODE_PAGES.get(name) or re.sub(r"^(?:ansi_?|dos)(?=[0-9])", "cp", name)
    try:
        # A code page has to leave ASCII alone, or the group codes could not have been read.
        if name != "ascii" and b"H7 +0\\".decode(name) == "H7 +0\\":
            return codecs.lookup(name).name
    except (LookupError, ValueError):
        pass
    return "cp1252"


def decode(value: bytes, code_page: str, is_unicode: bool) -> tuple[str, str]:
    """Return the text, and the codec that gives the bytes back.

    Writers mix the two up, so the bytes decide: text in a one-byte code page is all but never
    valid UTF-8 by chance.
    """
    declared = "utf-8" if is_unicode else code_page
    if value.isascii():
        return value.decode("ascii"), declared
    trusts_code_page = code_page in _DOUBLE_BYTE and not is_unicode
    for codec in (code_page, "utf-8") if trusts_code_page else ("utf-8", code_page):
        try:
            return value.decode(codec), codec
        except UnicodeDecodeError:
            continue
    return value.decode(code_page, "surrogateescape"), code_page


def encode(text: str, codec: str) -> bytes:
    """What the code page lacks is written \\U+XXXX."""
    try:
        return text.encode(codec, "surrogateescape")
    except UnicodeEncodeError:
        if len(text) == 1:
            return b"\\U+%04X" % ord(text)
        return b"".join(encode(character, codec) for character in text)
