"""A route as a plan lists it: by ids, so that it outlives any change to its instance."""

from typing import NamedTuple


class ListedRoute(NamedTuple):
    """What a plan says of one route. Its vehicle and its stops may be gone from the instance."""

    vehicle: str | None  # None if the plan does not say
    stops: tuple[str, ...]
