"""How a rule says that a route breaks it."""

from typing import NamedTuple


class Fault(NamedTuple):
    node: int | None  # None for the route as a whole
    constraint: str
    amount: float
    message: str
