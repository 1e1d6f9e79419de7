"""From bytes to text, whatever program saved them."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager

from fvrptw_fast.formats.code_pages import likeliest_code_page
from fvrptw_fast.model.errors import InputError, shown

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 1 << 20


class Decoder:
    """Decodes the files of one instance. They share a guess, so that their ids stay alike."""

    def __init__(self, encoding: str | None, notices: list[str]) -> None:
        self._code_page = encoding
        self._notices = notices
        self._guesses: list[str] = []
        self._stated = encoding is not None
        if encoding is not None:
            try:
                b"a".decode(encoding, "ignore")
            except (LookupError, TypeError, ValueError):
                raise InputError(
                    f"encoding is {shown(encoding)}; give one such as utf-8 or cp1252"
                ) from None

    def text(self, data: bytes) -> str:
        encoding = _evident_encoding(data)
        if encoding is None or (self._stated and encoding == "utf-8"):
            encoding = self._code_page or self._guess(data)
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            line = error.object.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"line {line}: the byte {error.object[error.start]:#04x} is not {encoding}; "
                "save the file as UTF-8, or give --encoding"
            ) from None
        text = text.lstrip("\ufeff").rstrip("\x1a\0")  # a doubled mark; the DOS end of file
        if "\0" in text:
            raise InputError("this is not a text file; save it as CSV, .xlsx or JSON")
        if not text or text.isspace():
            raise InputError("the file is empty; check that it was saved")
        return text

    @contextmanager
    def admitting_a_guess(self) -> Iterator[None]:
        """A wrong code page may be what is behind an error."""
        try:
            yield
        except InputError as error:
            raise InputError("\n".join([str(error), *self._guesses])) from None

    def _guess(self, data: bytes) -> str:
        sample = b"\n".join(line for line in data.splitlines() if not line.isascii())
        sample = sample[:_SAMPLE_BYTES].rsplit(b"\n", len(sample) > _SAMPLE_BYTES)[0]
        self._code_page = likeliest_code_page(sample)
        words = re.split(r"[\s,;]", sample[:2000].decode(self._code_page, "replace"))
        word = next((word for word in words if not word.isascii()), "")
        self._guesses.append(
            f"The text is not UTF-8 and was read as {self._code_page}, as in {shown(word)}. "
            "If that looks wrong, give --encoding."
        )
        self._notices += self._guesses
        return self._code_page


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400]
    even = start[::2].count(0)
    odd = start[1::2].count(0)
    if max(even, odd) > max(len(start) / 8, 4 * min(even, odd)):  # UTF-16 without its mark
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.isascii() or data.decode("utf-8")
    except UnicodeDecodeError:  # a stray byte does not make the rest a code page
        text = data[:_SAMPLE_BYTES].decode("utf-8", "replace")
        wide = len(text) - len(text.encode("ascii", "ignore"))
        stray = text.count("\ufffd")
        return "utf-8" if wide >= 3 * stray > 0 else None
    return "utf-8"
