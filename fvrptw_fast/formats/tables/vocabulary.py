"""Loads vocabulary.toml, and looks words and units up in it."""

import re
import tomllib
import unicodedata
from collections.abc import Collection, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

Words = tuple[str, ...]
NOT_LOADS = ("time", "clock", "distance", "speed")  # kinds of unit
LONGEST_WORD = 60

_TOKEN = re.compile(r"(?:m|ft)3\b|\d+|[^\W\d_]+|[€$£✓∞]")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")


class Unit(NamedTuple):
    """A unit, with its size in the base unit of its kind."""

    name: str
    kind: str
    size: float | None  # None for a word such as "weight"

    def is_of(self, kinds: Collection[str]) -> bool:
        """Return whether it is of one of these kinds, where "load" stands for any kind of load."""
        return self.kind in kinds or ("load" in kinds and self.kind not in NOT_LOADS)


@lru_cache(maxsize=4096)
def words_of(text: str) -> Words:
    """Return the words of a text, without case, accents or punctuation."""
    letters = unicodedata.normalize("NFKD", _CAMEL.sub(" ", text)).casefold()
    return tuple(_TOKEN.findall("".join(c for c in letters if not unicodedata.combining(c))))


def key_of(text: str) -> str:
    """Return a text's words joined together, by which names are compared."""
    return "".join(words_of(text))


def names_in(text: str) -> list[Words]:
    """Return the words of each name in one of the vocabulary's lists."""
    return [words for name in re.split(r"[,\n]", text) if (words := words_of(name))]


@cache
def section(name: str) -> dict[str, Any]:
    """Return one of the vocabulary's tables."""
    return dict(_everything()[name])


@cache
def _everything() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))


@cache
def keys(group: str) -> frozenset[str]:
    """Return the keys of the words in one of the lists under [words]."""
    return frozenset(map("".join, names_in(section("words")[group])))


def says(text: str, group: str) -> bool:
    """Return whether the whole text is one of the words in a list."""
    if len(text) > LONGEST_WORD or (key := key_of(text)) not in keys(group):
        return False
    return not key.isdigit() or f" {text}," in section("words")[group]  # 247 is not 24/7


def mentions(text: str, group: str) -> bool:
    """Return whether the text is, or contains, one of the words in a list."""
    return says(text, group) or not keys(group).isdisjoint(words_of(text[:200]))


@cache
def _units() -> dict[str, list[Unit]]:
    entries = [
        (Unit(name, kind, entry.get("size")), entry["names"])
        for kind, units in section("units").items()
        for name, entry in units.items()
    ]
    entries += [(Unit(name, name, 1), names) for name, names in section("counted").items()]
    by_key: dict[str, list[Unit]] = {}
    for unit, names in entries:
        for words in names_in(f"{unit.name}, {names}"):
            by_key.setdefault("".join(words), []).append(unit)
    return by_key


def units_called(words: Sequence[str]) -> list[Unit]:
    """Return the units of this name. There may be several: m is a minute or a metre."""
    return _units().get("".join(words), [])


def unit_called(name: str, kind: str) -> Unit | None:
    """Return the unit of this name and kind, or None."""
    return next((unit for unit in units_called(words_of(name)) if unit.is_of([kind])), None)


def converted(amount: Any, unit: Unit | None, base: Unit | None) -> Any:
    """Return a number or an array in the unit `base`, or unchanged if a unit is unknown."""
    if unit and base and unit.size and base.size and unit.size != base.size:
        return amount * unit.size / base.size
    return amount


MINUTE = Unit("min", "time", 60)
HOUR = Unit("h", "time", 3600)
CLOCK = Unit("clock", "clock", 60)
KILOMETRE = Unit("km", "distance", 1000)
KM_AN_HOUR = Unit("km/h", "speed", 1000)
