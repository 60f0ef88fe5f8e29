"""From a DXF string's bytes to text, and back to the same bytes."""

import codecs
import re

_NAMED_CODE_PAGES = {"gb2312": "gbk", "big5": "cp950", "ksc5601": "cp949", "macintosh": "mac-roman"}
_DOUBLE_BYTE = {"cp932", "gbk", "cp949", "cp950", "johab"}
# A double-byte code page has two spellings of some characters. The rarer one is held in a private plane.
_PRIVATE = 0xF0000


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
            return _reversible(value, value.decode(codec), codec), codec
        except UnicodeDecodeError:
            continue
    return _reversible(value, value.decode(code_page, "surrogateescape"), code_page), code_page


def _reversible(value: bytes, text: str, codec: str) -> str:
    if codec not in _DOUBLE_BYTE or encode(text, codec) == value:
        return text
    characters, at = [], 0
    for character in text:
        usual = encode(character, codec)
        own = value[at : at + len(usual)]
        characters.append(character if own == usual else chr(_PRIVATE + int.from_bytes(own[:2])))
        at += len(usual)
    return "".join(characters)


def encode(text: str, codec: str) -> bytes:
    """What the code page lacks is written \\U+XXXX."""
    try:
        return text.encode(codec, "surrogateescape")
    except UnicodeEncodeError:
        if len(text) == 1 and ord(text) >= _PRIVATE:
            return (ord(text) & 0xFFFF).to_bytes(2)
        if len(text) == 1:
            return b"\\U+%04X" % ord(text)
        return b"".join(encode(character, codec) for character in text)
