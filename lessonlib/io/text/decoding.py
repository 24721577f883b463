"""From the bytes of a text file to its text, whatever the encoding and the line ends."""

import codecs
import re

from ..reading import Request, refuse_other_formats

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PLAIN_FORMS = {"\u2212": "-", "\u2013": "-", "\ufeff": "", "\u200b": "", "\u200e": "", "\x1a": ""}
_SAME_IN_LATIN_CODE_PAGES = set("°µ±§·–€\xa0äöüÄÖÜßéçâîôóíáú²³")


def decode(data: bytes, request: Request) -> str:
    """The text, with "\\n" line ends and plain minus signs."""
    refuse_other_formats(data)
    encoding = request.encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except (LookupError, TypeError):
        raise ValueError(f'encoding={encoding!r} is unknown. Try "utf-8" or "cp1252".') from None
    except UnicodeDecodeError as error:
        if encoding:
            raise ValueError(
                f"Byte {error.start:,} is not valid {encoding}. Pass the right encoding=."
            ) from None
        _require_text(data[:4096].decode("latin-1"))
        text = _decode_legacy(data, request)
    text = text.rstrip("\0")  # loggers pad their last block
    _require_text(text[:4096])
    for fancy, plain in _PLAIN_FORMS.items():
        text = text.replace(fancy, plain)
    if not text.isascii():  # East Asian keyboards type wide digits and signs
        text = re.sub("[\uff0b-\uff19]", lambda wide: chr(ord(wide[0]) - 0xFEE0), text)
    text = re.sub(r"\x1b\[[\d;]*m", "", text)  # a terminal's colour codes
    return re.sub(r"\r\r\n|\r\n?", "\n", text) if "\r" in text else text


def is_json(text: str) -> bool:
    return re.match(r'\s*(?:\[\s*)?\{\s*"', text) is not None


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows itself by the zero byte beside each digit.
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if abs(even - odd) > min(len(data), 4096) / 3:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _require_text(start: str) -> None:
    if len(re.findall(r"[\0-\x08\x0e-\x19]", start)) > len(start) / 50:
        raise ValueError("This is not text, nor a known format. Save it as WAV, CSV or .npy.")


def _decode_legacy(data: bytes, request: Request) -> str:
    """Digits are the same in every code page, so a wrong choice can only spoil the names."""
    encoding = "cp1252"
    if re.search(rb"[\x80-\xff]{3}", data[:65536]):  # whole words: not a Latin alphabet
        from charset_normalizer import from_bytes

        words = b"\n".join(line for line in data[:65536].splitlines() if not line.isascii())
        pages = ["cp1250", "cp1251", "cp1252", "cp1253", "cp932", "gb18030", "cp949", "big5"]
        if match := from_bytes(words, cp_isolation=pages).best():
            encoding = match.encoding
    text = data.decode(encoding, errors="replace")
    if not set(re.findall(r"[^\0-\x7f]", text[:65536])) <= _SAME_IN_LATIN_CODE_PAGES:
        request.notes.append(
            f"The text is not UTF-8 and was read as {encoding}. If names look wrong, "
            "pass encoding=."
        )
    return text
