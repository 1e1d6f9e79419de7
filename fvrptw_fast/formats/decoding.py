"""Turns bytes into text, whatever program saved them.

Text that is not Unicode has its code page guessed. A list of a few names is too little for
statistics, so the guess first asks which language's alphabet the text would fit.
"""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fvrptw_fast.formats.files import is_workbook, read_bytes
from fvrptw_fast.model.errors import InputError, reworded, shown
from fvrptw_fast.model.notices import NoticeKind, Notices
from fvrptw_fast.model.options import option

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 1 << 20

WESTERN = "cp1252"
_CODE_PAGES = [
    *(WESTERN, "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("cp932", "gb18030", "cp949", "cp950", "cp874", "cp850", "mac_roman"),
]
# What Western European text never has, but other code pages do when they are read as its own.
_SIGNS = bytes.fromhex("8283848687888b9498999ba1a2a3a4a5a6a8acafb1b6b8b9bcbdbebfb3").decode(WESTERN)
_GARBLED = re.compile(
    r"[^\x00-\x7f\xa0]{4}"  # a run of accents
    r"|[a-z][À-ÞŠŒŽŸ]"  # a capital inside a word
    rf"|[A-Za-z][{_SIGNS}][a-zà-ÿ]|[£¥¯Ÿª][a-zß-ÿ]|[a-z]{{3}}[¹³¿]|\ufffd"  # a sign among letters
)
_OUT_OF_PLACE = re.compile(
    r"[ýþðšž]|º[a-z]"
    r"|[aeoí][òøì]|[øè][aeiáíé]|[ìù][a-zà-ÿ]|iæ\b|íè|\bœ[^iu]"  # no such vowels meet
    r"|ñ(?![aeiouáéíóú])|õ(?!e)|[a-z]ê[bdgk]"
)
_AMONG_LATIN = re.compile(r"[A-Za-z][^\x00-\x7f]|[^\x00-\x7f][A-Za-z]")
_ALPHABETS = (  # the likelier first
    ("cp1250", "áčďéěíňóřšťúůýž"),  # Czech
    ("cp1250", "ąćęłńóśźż"),  # Polish
    ("cp1250", "áéíóöőúüű"),  # Hungarian
    ("cp1250", "áäčďéíĺľňóôŕšťúýž"),  # Slovak
    ("cp1250", "čćđšž"),  # Croatian, Slovene
    ("cp1250", "ăâîşţ"),  # Romanian
    ("cp1254", "âçğ\u0131i\u0307îöşûü"),  # Turkish
    ("cp1257", "äöõüšž"),  # Estonian
    ("cp1257", "āčēģīķļņšūž"),  # Latvian
    ("cp1257", "ąčęėįšųūž"),  # Lithuanian
    (WESTERN, "áðéíóúýþæö"),  # Icelandic
)
_LEAST_FIT = 0.8  # a list may hold a foreign name or two


class Decoder:
    """Decodes the files of one instance. They share one guess, so that their ids stay alike."""

    def __init__(self, encoding: str | None, notices: Notices) -> None:
        self._code_page = encoding
        self._notices = notices
        self._guesses: list[str] = []
        self._stated = encoding is not None
        if encoding is not None:
            try:
                b"a".decode(encoding, "ignore")
            except (LookupError, TypeError, ValueError):
                raise InputError(
                    f"{option('encoding')} is {shown(encoding)}; give one such as utf-8 or cp1252"
                ) from None

    def content_of(self, file: Path) -> bytes | str:
        """Return a workbook's bytes, or any other file's text."""
        data = read_bytes(file)
        return data if is_workbook(data) else self.text(data)

    def text(self, data: bytes) -> str:
        """Return a file's text."""
        encoding = _evident_encoding(data)
        if encoding is None or (self._stated and encoding == "utf-8"):
            encoding = self._code_page or self._guess(data)
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            line = error.object.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"line {line}: the byte {error.object[error.start]:#04x} is not {encoding}; "
                f"save the file as UTF-8, or give {option('encoding')}"
            ) from None
        text = text.lstrip("\ufeff").rstrip("\x1a\0")  # a doubled mark; the DOS end of file
        if "\0" in text:
            raise InputError("this is not a text file; save it as CSV, .xlsx or JSON")
        if not text or text.isspace():
            raise InputError("the file is empty; check that it was saved")
        return text

    @contextmanager
    def admitting_a_guess(self) -> Iterator[None]:
        """Add the guessed code page to any error inside, as it may be the cause."""
        try:
            yield
        except InputError as error:
            doubts = [f"{guess} {option('encoding')}." for guess in self._guesses]
            raise reworded(error, "\n".join([str(error), *doubts])) from None

    def _guess(self, data: bytes) -> str:
        """Guess the code page, and say so in a notice."""
        sample = b"\n".join(line for line in data.splitlines() if not line.isascii())
        if len(sample) > _SAMPLE_BYTES:  # cut it at a line's end, and so between characters
            sample = sample[:_SAMPLE_BYTES].rsplit(b"\n", 1)[0]
        self._code_page = likeliest_code_page(sample)
        words = re.split(r"[\s,;]", sample[:2000].decode(self._code_page, "replace"))
        word = next((word for word in words if not word.isascii()), "")
        self._guesses.append(
            f"The text is not UTF-8 and was read as {self._code_page}, as in {shown(word)}. "
            "If that looks wrong, give"
        )
        self._notices.add(NoticeKind.ENCODING, f"{self._guesses[-1]} --encoding.")
        return self._code_page


def _evident_encoding(data: bytes) -> str | None:
    """Return the form of Unicode that the bytes plainly are, or None."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400]
    even = start[::2].count(0)
    odd = start[1::2].count(0)
    if max(even, odd) > max(len(start) / 8, 4 * min(even, odd)):  # UTF-16 without its mark
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        if not data.isascii():
            data.decode("utf-8")
    except UnicodeDecodeError:  # a stray byte does not make the rest a code page
        text = data[:_SAMPLE_BYTES].decode("utf-8", "replace")
        wide = len(text) - len(text.encode("ascii", "ignore"))
        stray = text.count("\ufffd")
        return "utf-8" if wide >= 3 * stray > 0 else None
    return "utf-8"


def likeliest_code_page(sample: bytes) -> str:
    """Return the code page in which the sample reads most like some language."""
    western = sample.decode(WESTERN, "replace")
    garbled = _GARBLED.search(western)
    if not (garbled or _OUT_OF_PLACE.search(western.lower())):
        return WESTERN
    fits = [(_fit(sample, page, letters), page) for page, letters in _ALPHABETS]
    best = max(fit for fit, _ in fits)
    if best >= _LEAST_FIT and _AMONG_LATIN.search(western):
        pages = [page for fit, page in fits if fit == best]
        if {"cp1250", "cp1254"} <= set(pages):
            _check_alike(sample, "cp1250", "cp1254")
        return pages[0]
    if not garbled:
        return WESTERN
    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return match.encoding if match else WESTERN


def _check_alike(sample: bytes, one: str, other: str) -> None:
    """Raise an InputError if two code pages that fit equally well give different words."""
    for word in re.split(rb"[\s,;]", sample):
        first, second = (word.decode(page, "replace") for page in (one, other))
        if first != second:
            raise InputError(
                f"the text is not UTF-8, and could say {shown(first)} or {shown(second)}; "
                f"give {option('encoding', one)} or {option('encoding', other)}"
            )


def _fit(sample: bytes, page: str, alphabet: str) -> float:
    """Return the share of the sample's different non-ASCII characters that the alphabet has."""
    found = {char for char in sample.decode(page, "replace").lower() if not char.isascii()}
    found -= set("\xa0°€\u2013\u2019")
    return len(found & set(alphabet)) / max(len(found), 1)
