"""Finding out how a user's file is encoded, and refusing to guess."""

import codecs
import re
from pathlib import Path

from controller.core.errors import InputError, Problem

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARATION = re.compile(rb"\A(?:.*\n)?\s*#.*coding[:=]\s*([\w-]+)", re.I)
_LEGACY = {"shift_jis": "cp932", "cp932": "cp932", "cp1252": "cp1252", "iso8859-1": "cp1252"}
_WESTERN_SIGNS = re.compile(r"[µ±°·²³×Øø€§–—‘’“”„…«»\xa0]")
_KANA = re.compile(r"[\u3000-\u30ff\uff01-\uff5e]")
_KANJI = re.compile(r"[\u4e00-\u9fff]")


def decode(raw: bytes, file: Path) -> str:
    """The file's text, with Unix line ends."""
    encoding = _stated_encoding(raw) or _evident_encoding(raw, file)
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(Problem(f"this is not valid {encoding}", "Save the file as UTF-8.", file, line)) from None
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def _stated_encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    head = raw[:400]
    if head.count(0) > len(head) // 8:
        return "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    # An editor may have saved a declared file as UTF-8 since, and legacy text is hardly ever valid UTF-8.
    if _try(raw, "utf-8") is not None:
        return "utf-8"
    if declared := _DECLARATION.match(raw):
        try:
            return _LEGACY.get(codecs.lookup(declared[1].decode()).name)
        except LookupError:
            return None
    return None


def _evident_encoding(raw: bytes, file: Path) -> str:
    """Shift_JIS or Windows-1252, if just one of them reads as text that a person would write."""
    candidates = [
        encoding
        for encoding, reads_well in (("cp932", _reads_as_japanese), ("cp1252", _reads_as_western))
        if (text := _try(raw, encoding)) is not None and reads_well(text)
    ]
    if len(candidates) == 1:
        return candidates[0]
    first = next(index for index, byte in enumerate(raw) if byte > 0x7F)
    raise InputError(
        Problem(
            "the encoding is uncertain: this is not UTF-8, nor clearly Shift_JIS or Windows-1252",
            "Save the file as UTF-8, or start it with '# encoding: shift_jis' or '# encoding: windows-1252'.",
            file,
            raw.count(b"\n", 0, first) + 1,
        )
    )


def _try(raw: bytes, encoding: str) -> str | None:
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError:
        return None


def _reads_as_japanese(text: str) -> bool:
    # Western letters turn into half-width kana, private characters, or kanji in the middle of a Latin word.
    if re.search(r"[\x80\ue000-\uf8ff]", text):
        return False
    if _KANA.search(text):
        return True
    # Chinese and Korean code pages turn into half-width kana, with or without kanji between them.
    if re.search(r"[\uff61-\uff9f]", text):
        return False
    if re.search(r"[±°×μΩ℃φ−]|[\u4e00-\u9fff]{2}", text):
        return True
    return bool(_KANJI.search(text)) and not re.search(r"[a-zA-Z][\u4e00-\u9fff]|[\u4e00-\u9fff][a-z]", text)


def _reads_as_western(text: str) -> bool:
    # Japanese turns into runs of punctuation and rare letters.
    if re.search(r"[^\x00-\x7f]{4}|[ƒ‚†‡ˆ‰‹›˜]|[ŠŒŽšœžŸ](?![a-z]{2})|[‘’“”–—„…][^\x00-\x7f]", text):
        return False
    return all(char.isascii() or char.isalpha() or _WESTERN_SIGNS.match(char) for char in text)
