"""Text in any encoding and with any line ends, as UTF-8 with line feeds."""

import codecs
import re
import unicodedata
import warnings
from collections.abc import Iterable
from typing import Any

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]{0,80}encoding=[\"']([\w-]+)")
# What other code pages look like when they are read as Windows-1252: rare signs, signs inside a word,
# a capital after a small letter, runs of accents, and UTF-8 that is mixed in.
_NOT_WESTERN = re.compile(
    "[\ufffdƒ†‡ˆ‰˜¤¦¨¬¯¸¹³¼¾÷ÐÞðþ]|[£¥©±µ¶×„‚][^\\W\\d]|[a-z][À-ÞŠŒŽŸ]|[À-ÿ]{4}|[À-ÿ]{3}(?![a-zA-Z])"
    "|[ÂÃ][\xa0-¿]|(?<![a-zA-ZÀ-ÿ])[À-ÿ]{2}(?![a-zA-ZÀ-ÿ])"
)


def marked_encoding(data: bytes) -> str | None:
    """The encoding shown by a byte-order mark, by the zero bytes of UTF-16, or by an XML declaration."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > max(4 * min(even, odd), min(len(data), 2000) // 40, 1):
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _XML_ENCODING.match(data)
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None


def as_utf8(data: bytes, encoding: str | None) -> bytes:
    """Decode a text file. The result ends in a line feed, and has no byte-order mark or zero byte."""
    encoding = encoding or marked_encoding(data)
    if encoding or not data.isascii():
        data = _decoded(data, encoding).replace("\ufeff", "").encode(errors="replace")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.removesuffix(b"\x1a")  # the end-of-file mark of DOS
    if b"\0" in data:
        raise ValueError(
            f"line {line_at(data, data.index(0))} has a zero byte, so this is not text; "
            "set the option format or encoding"
        )
    return data if data.endswith(b"\n") else data + b"\n"


def line_at(data: bytes, offset: int) -> int:
    """The number of the line that holds a byte."""
    return data.count(b"\n", 0, offset) + 1


def warn_of_twins(labels: Iterable[Any], kind: str = "nodes") -> None:
    """Say if two names differ only in letter case, or in how their letters and accents are encoded."""
    names = [label for label in labels if isinstance(label, str)]
    if _folded(whole := "\n".join(names)) == whole:
        return
    seen: dict[str, str] = {}
    for name in names:
        twin = seen.setdefault(_folded(name), name)
        if twin != name:
            message = f"{twin!a} and {name!a} look alike, but are two {kind}; spell them the same if they are one"
            warnings.warn(message, UnicodeWarning, stacklevel=3)
            return


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def _decoded(data: bytes, encoding: str | None) -> str:
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"the encoding {encoding!r} is unknown; set the option encoding") from None
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(encoding or "utf-8", "replace")
        line = before.count("\n") + before.count("\r") - before.count("\r\n") + 1
        problem = f"line {line} is not {encoding or 'UTF-8'} text (byte 0x{data[error.start]:02x})"
    if encoding is None and not _NOT_WESTERN.search(text := data.decode("cp1252", "replace")):
        warnings.warn(
            f"{problem}, so the file is read as Windows-1252; set the option encoding if names look wrong",
            UnicodeWarning,
            stacklevel=2,
        )
        return text
    raise ValueError(f"{problem}; set the option encoding, for example to cp1252, cp1250, cp1251 or gbk")
