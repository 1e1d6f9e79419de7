"""Guesses the code page of text that is not Unicode. A few names are too little for statistics."""

import re

from fvrptw_fast.model.errors import InputError, shown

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


def likeliest_code_page(sample: bytes) -> str:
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
    for word in re.split(rb"[\s,;]", sample):
        first, second = (word.decode(page, "replace") for page in (one, other))
        if first != second:
            raise InputError(
                f"the text is not UTF-8, and could say {shown(first)} or {shown(second)}; "
                f"give --encoding {one} or --encoding {other}"
            )


def _fit(sample: bytes, page: str, alphabet: str) -> float:
    """The share of the different characters beyond ASCII that the language has."""
    found = {char for char in sample.decode(page, "replace").lower() if not char.isascii()}
    found -= set("\xa0°€\u2013\u2019")
    return len(found & set(alphabet)) / max(len(found), 1)
