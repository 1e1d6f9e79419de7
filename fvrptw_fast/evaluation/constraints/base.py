"""The types in which every constraint gives its answers."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from numpy.typing import ArrayLike

from fvrptw_fast.evaluation.path_bounds import PathBounds
from fvrptw_fast.model.arrays import Floats, Integers
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.vehicle import Vehicle

Fleet = Sequence[Vehicle]


class Fault(NamedTuple):
    """One way in which a route breaks a constraint."""

    node: int | None  # None for the route as a whole
    constraint: str
    amount: float
    message: str


class SingleStopRoutes(NamedTuple):
    """For one vehicle, the route to each node and back. The arrays have an entry for each node.

    The route of a shipment's end has both ends.
    """

    instance: Instance
    vehicle: Vehicle
    distance: Floats
    duration: Floats  # infinite where the route cannot be on time


class Proof(NamedTuple):
    """A test that can show that no plan serves a customer, with the advice to give then."""

    cause: str
    # For each of some nodes, it is false only if the vehicle cannot serve that on any route.
    might_serve: Callable[[PathBounds, Vehicle, Integers], ArrayLike]
    # Gets the vehicles that passed all earlier proofs, and that all failed this one.
    advice: Callable[[PathBounds, Fleet, int], str]
