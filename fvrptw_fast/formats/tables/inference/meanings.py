"""What a header may mean, by its words alone. vocabulary.toml has the words."""

import re
from collections.abc import Iterator
from enum import IntEnum
from functools import cache, lru_cache
from itertools import chain
from typing import Any, NamedTuple

from fvrptw_fast.formats.tables.mapping import LOADS, OWN_PREFIX, slot_of
from fvrptw_fast.formats.tables.vocabulary import (
    Unit,
    Words,
    key_of,
    keys,
    names_in,
    section,
    units_called,
    words_of,
)

LONGEST_HEADER = 100
_DIMENSION = re.compile(rf"({'|'.join(LOADS)}): (.+)", re.DOTALL)
_REMARK = re.compile(r"[(\[].*", re.DOTALL)
_WHOLE = -1  # stands for the count of letters round a name, if the name is the whole header
_GLUED_FROM = 4  # letters; a word this long is also found inside a compound


class Rank(IntEnum):
    """How sure a meaning is. A lower rank is surer."""

    GIVEN = 0
    OWN_NAME = 1
    NAMED = 2
    MAYBE = 3
    EMPTY = 4  # of a column that holds nothing


class Meaning(NamedTuple):
    """A role that a column may have, with how sure that is."""

    role: str
    rank: Rank
    order: int = 0  # of the name in the role's list
    holds: tuple[str, ...] = ()  # the forms of cell that fit; none for any
    unit: Unit | None = None
    number: int = 1  # of a second or third window
    dimension: str = ""  # of a load, as in "demand: kg"
    base: Unit | None = None  # into which its figures are converted, once all tables are weighed
    reason: str = ""  # for it, where its rank does not tell

    @property
    def slot(self) -> str:
        """The role with its number, as in "open 2"."""
        return slot_of(self.role, self.number)


_REASONS = {
    Rank.GIVEN: "its role was given",
    Rank.OWN_NAME: "its header is the role's own name",
    Rank.NAMED: "its header is a known name for the role",
    Rank.MAYBE: "its header may mean the role, and its cells fit that",
    Rank.EMPTY: "its header names the role, though it holds nothing",
}


def reason_for(meaning: Meaning) -> str:
    """Return why a column has this meaning, as the end of a sentence."""
    return meaning.reason or _REASONS[meaning.rank]


class Role(NamedTuple):
    """One role's entry in the vocabulary, whose keys vocabulary.toml explains."""

    name: str
    meaning: str
    names: dict[str, Meaning]  # by key
    with_unit: frozenset[str]
    around: frozenset[str]
    by_unit: bool
    holds: tuple[str, ...]
    units: tuple[str, ...] | None  # None if it is no figure
    numbered: bool
    hinted_by: str
    lenient: bool


@cache
def roles_of(table: str) -> dict[str, Role]:
    """Return the roles of one kind of table, by name."""
    entries = section("travel" if table == "distance" else table)
    return {name: _role(name, entry) for name, entry in entries.items()}


def _role(name: str, own: dict[str, Any]) -> Role:
    table, _, model = str(own.get("like", "")).partition(".")
    shared = section(table)[model] if model else {}
    entry = shared | own

    def listed(key: str) -> list[str]:
        return list(map("".join, names_in(f"{shared.get(key, '')}, {own.get(key, '')}")))

    holds = tuple(entry.get("holds", ()))
    names: dict[str, Meaning] = {}
    if key_of(name) not in listed("maybe"):
        names[key_of(name)] = Meaning(name, Rank.OWN_NAME, 0, holds)
    for key, rank, forms in (
        ("names", Rank.NAMED, holds),
        ("maybe", Rank.MAYBE, holds),
        ("if_clock", Rank.MAYBE, ("clock",)),
        ("if_degrees", Rank.MAYBE, ("degrees",)),
    ):
        for spelling in listed(key):
            names.setdefault(spelling, Meaning(name, rank, len(names), forms))
    if "beside" in entry:
        spellings = [key_of(model), *listed("names"), *listed("maybe")]
        names = _beside(name, list(filter(None, spellings)), entry)
    return Role(
        name=name,
        meaning=entry.get("meaning", ""),
        names=names,
        with_unit=frozenset(listed("with_unit")),
        around=frozenset().union(*map(keys, entry.get("around", ()))),
        by_unit=entry.get("by_unit", False) and "beside" not in entry,
        holds=holds,
        units=tuple(entry["units"]) if "units" in entry else None,
        numbered=entry.get("numbered", False),
        hinted_by=entry.get("hinted_by", ""),
        lenient=entry.get("lenient", False),
    )


def _beside(role: str, spellings: list[str], entry: dict[str, Any]) -> dict[str, Meaning]:
    """Return the names of a role that has a word such as "pickup" beside each of its spellings."""
    words = sorted(keys(entry["beside"]))
    pairs = [(word + each, each + word) for each in spellings for word in words]
    found = [key_of(role), *(words if entry.get("alone") else ()), *chain(*pairs)]
    holds = tuple(entry["holds"])
    return {key: Meaning(role, Rank.MAYBE, k, holds) for k, key in enumerate(dict.fromkeys(found))}


@lru_cache(maxsize=4096)
def meanings_of(header: str, table: str) -> tuple[Meaning, ...]:
    """Return what the header may mean in this kind of table, with the likeliest first.

    A name that is the whole header rules out those that are only a part of it.
    """
    roles = roles_of(table)
    if (named := _DIMENSION.fullmatch(header)) and named[1] in roles:
        role = roles[named[1]]
        unit = _split_unit(words_of(named[2]), role)[1]
        return (Meaning(role.name, Rank.OWN_NAME, 0, role.holds, unit, 1, named[2]),)
    if len(header) > LONGEST_HEADER or header.startswith(OWN_PREFIX):
        return ()
    found = [match for role in roles.values() if (match := _match(header, role))]
    found = [match for match in found if match[0] == _WHOLE] or found
    found.sort(key=lambda match: (match[0], match[1].rank))
    return tuple(meaning for _, meaning in found)


def units_in(header: str) -> list[Unit]:
    """Return the units that a header may state, whatever its role."""
    return [unit for _, _, units in _unit_spans(_header_words(header)) for unit in units]


def _match(header: str, role: Role) -> tuple[int, Meaning] | None:
    """Return how many letters surround the role's name in the header, with its meaning there."""
    words = _header_words(header)
    plain = _header_words(_REMARK.sub("", header))
    remark = words[len(plain) :]
    unit = _split_unit(words, role)[1]
    # What is in brackets may be passed over, unless it makes this another kind of figure.
    telling = any(u.kind != "clock" for u in units_in(" ".join(remark)))
    telling |= bool(remark) and remark[0] in keys("per")
    may_drop = role.units is None or unit is not None or not telling
    variants = [words, plain] if may_drop and remark else [words]
    for variant in variants:
        if match := _match_words(variant, role):
            return match[0], match[1]._replace(unit=unit)
    return None


def _match_words(words: Words, role: Role) -> tuple[int, Meaning] | None:
    rest, unit = _split_unit(words, role)
    counted, number = _split_number(rest) if role.numbered else (rest, 1)
    for extra, variant in ((_WHOLE, words), (0, rest)):
        if meaning := role.names.get("".join(variant)):
            return extra, meaning._replace(number=number)
    last = len(role.names)
    for extra, name in _cores(counted, role.around):
        if meaning := role.names.get(name):
            rank = max(meaning.rank, Rank.NAMED) if extra else meaning.rank
            order = meaning.order + last if extra else meaning.order
            return extra, meaning._replace(rank=rank, order=order, number=number)
        if unit and name in role.with_unit:
            return extra, Meaning(role.name, Rank.NAMED, last, role.holds)
        if unit and role.by_unit and not name:
            return extra, Meaning(role.name, Rank.MAYBE, last, role.holds, number=number)
    return None


def _cores(words: Words, around: frozenset[str]) -> list[tuple[int, str]]:
    """Return each text that is left when `around` words are taken off both ends.

    Each comes with the number of letters that were taken off, and the fewest come first.
    """
    text = "".join(words)
    breaks = {len("".join(words[:k])) for k in range(len(words) + 1)}

    def may_go(start: int, end: int) -> bool:
        whole = start in breaks and end in breaks
        return text[start:end] in around and (whole or end - start >= _GLUED_FROM)

    starts = {0}
    for end in range(1, len(text) + 1):
        if any(may_go(start, end) for start in starts):
            starts.add(end)
    ends = {len(text)}
    for start in reversed(range(len(text))):
        if any(may_go(start, end) for end in ends):
            ends.add(start)
    cores = [
        (len(text) - (end - start), text[start:end])
        for start in starts
        for end in ends
        if end - start >= 3 or (start <= end and start in breaks and end in breaks)
    ]
    return sorted(cores)


def _unit_spans(words: Words) -> Iterator[tuple[int, int, list[Unit]]]:
    """Yield the start and end of each run of words that names units, with those units."""
    start = 0
    while start < len(words):
        length = 2 if len(words) > start + 1 and units_called(words[start : start + 2]) else 1
        is_last = start + length == len(words)
        # A single letter is a unit only at the end, and "min" at the start is a minimum.
        doubtful = len(words[start]) == 1 or (start == 0 and words[start] in ("min", "second"))
        if (units := units_called(words[start : start + length])) and (is_last or not doubtful):
            yield start, start + length, units
        start += length


def _split_unit(words: Words, role: Role) -> tuple[Words, Unit | None]:
    """Return the words without the units that the role takes, and the most exact of those."""
    rest = list(words)
    found = []
    for start, end, units in reversed(list(_unit_spans(words))):
        if fitting := [unit for unit in units if unit.is_of(role.units or ())]:
            found.append(fitting[0])
            del rest[start:end]
    unit = min(found, key=lambda unit: unit.size is None, default=None)
    is_mixed = any(other.size and other != unit for other in found)
    if role.name in LOADS and unit and unit.kind not in ("weight", "volume") and is_mixed:
        return words, None  # "kg/pallet" is no load, while "pallets (kg)" is
    return tuple(rest), unit


def _header_words(header: str) -> Words:
    """Return a header's words, with a unit split off a compound such as "Bruttogewicht"."""
    return tuple(part for word in words_of(header) for part in _parts(word))


def _parts(word: str) -> Words:
    if units_called([word]):
        return (word,)
    cuts = range(_GLUED_FROM, len(word) - _GLUED_FROM + 1)
    found = [
        (len(part), (word[:cut], word[cut:]))
        for cut in cuts
        for part in (word[:cut], word[cut:])
        if units_called([part])
    ]
    return max(found)[1] if found else (word,)


def _split_number(words: Words) -> tuple[Words, int]:
    """Return the words without a number such as "2" or "second", and that number."""
    marks = keys("first") | keys("second")
    rest = tuple(word for word in words if not word.isdecimal() and word not in marks)
    digits = [int(word) for word in words if word.isdecimal()]
    if digits:
        return rest, digits[0]
    return rest, 2 if keys("second") & set(words) else 1
