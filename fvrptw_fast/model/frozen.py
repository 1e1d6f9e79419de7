"""A dict and a list that refuse to change, for the containers inside an instance.

They are real subclasses, so they compare, print and turn into JSON as the plain ones do. A
`types.MappingProxyType` would do none of that, and could not be pickled for a cluster.
"""

from collections.abc import Mapping
from typing import Any, NoReturn, TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")


def _refuse(self: object, *arguments: Any, **keywords: Any) -> NoReturn:
    raise TypeError(
        "this is part of an immutable object; change a copy, and pass that to dataclasses.replace"
    )


class FrozenDict(dict[Key, Value]):
    """A dict that cannot be changed. Its `copy` and its `|` give plain ones."""

    __slots__ = ()
    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


class FrozenList(list[Value]):
    """A list that cannot be changed. Its `copy` and its `+` give plain ones."""

    __slots__ = ()
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse
    append = clear = extend = insert = pop = remove = reverse = sort = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (list(self),)


def deeply_frozen(value: Any) -> Any:
    """Return a copy in which no mapping or list can be changed, at any depth."""
    if isinstance(value, Mapping):
        return FrozenDict({key: deeply_frozen(item) for key, item in value.items()})
    if isinstance(value, list):
        return FrozenList(map(deeply_frozen, value))
    return value


def thawed(value: Any) -> Any:
    """Return a copy that is made of plain dicts and lists."""
    if isinstance(value, Mapping):
        return {key: thawed(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(thawed, value))
    return value
