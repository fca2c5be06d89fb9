"""Reads text files as editors and spreadsheets save them."""

import codecs
import logging
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fe_buckle.errors import InputError

log = logging.getLogger(__name__)

# Western text seldom has these, and other code pages read as Windows-1252 do.
_GARBLED = re.compile(r"[^\x00-\x7f]{3}|[ÂÃƒ][^\x00-\x7f]|ƒ")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit_mb: int) -> bytes:
    try:
        if (size := path.stat().st_size) > limit_mb * 1e6:
            raise InputError(f"{path} has {size / 1e6:,.0f} MB; the limit for it is {limit_mb} MB")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def decode(data: bytes, name: object) -> str:
    """UTF-8, UTF-16 or UTF-32 by their marks, else Windows-1252. Lines end in a line feed."""
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding == "cp1252" and _GARBLED.search(text):
            log.warning("%s is not UTF-8, and its text may be garbled. Save it as UTF-8.", name)
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(f"{name} is not a text file in UTF-8, UTF-16 or Windows-1252")


def read_text(path: Path, limit_mb: int) -> str:
    return decode(read_bytes(path, limit_mb), path)


def toml_value(text: str) -> Any:
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        raise InputError(f"{text!r} is not a TOML value") from None


def require_format(data: Mapping[str, Any], name: str, known: int) -> None:
    """Refuse a case, study or result whose `format` is not the one that this version reads."""
    if (version := data.get("format", known)) == known:
        return
    if isinstance(version, str):
        raise InputError(
            f'{name} has format = "{version}", which is text. Write the number without quotation '
            f"marks: this version reads format {known}"
        )
    newer = ". Upgrade fe-buckle" if isinstance(version, int) and version > known else ""
    raise InputError(
        f"{name} has format = {version!r}, and this version reads format {known}{newer}"
    )
