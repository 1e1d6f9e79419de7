"""Terms: the rules of a VROOM problem for which an instance has no fields.

Each vehicle may have roads, times of work and costs of its own. The instance's ordinary fields
then hold the least of those, so every bound and proof that reads them stays true. Only the course
of a route and the kernels' exact pass read the terms.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from fvrptw_fast.model.arrays import Floats, Integers
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.route import Itinerary
from fvrptw_fast.model.windows import Window

ANYWHERE = 0  # the place at either open end of a route, whose roads all have no length


class Network(NamedTuple):
    """The roads between the places, as some of the vehicles drive them."""

    time: Floats  # before the vehicle's speed and the spread
    distance: Floats
    toll: Floats  # what each road costs, beside the vehicle's rates


class BreakTerms(NamedTuple):
    """When a break may be taken. Under terms, none is off duty."""

    windows: tuple[Window, ...]  # in rising order; the break's own window spans them
    max_load: tuple[float, ...] = ()  # by dimension, if there is a limit


class VehicleTerms(NamedTuple):
    """What holds for one vehicle."""

    network: int = 0
    crew: int = 0  # its row of the setup and service times
    driving_cost: float = 0.0  # for each unit of its network's time
    work_cost: float = 0.0  # for each unit of setup and service
    max_driving: float = math.inf  # its time on the roads, met with credibility alpha
    breaks: tuple[BreakTerms, ...] = ()


class OwnLegs(NamedTuple):
    """One vehicle's figures for each leg of a path."""

    time: Floats
    distance: Floats
    toll: Floats
    setup: Floats  # at the leg's end
    service: Floats


@dataclass(frozen=True, eq=False)
class Terms:
    """The terms of one instance."""

    places: Integers  # by node
    networks: Sequence[Network]
    setup: Floats  # [crew, node]: comes before the service, after a drive from another place
    service: Floats  # [crew, node]
    vehicles: Mapping[str, VehicleTerms]  # by id
    priorities: Integers  # by node; their sum over the served counts before all else
    initial: Sequence[Itinerary] = ()  # from which the search starts
    problem: Any = None  # as it was read, for the answer to echo

    def legs_along(self, vehicle: str, nodes: Sequence[int], *, returns: bool) -> OwnLegs:
        """Return the vehicle's legs between the nodes. An open route ends anywhere."""
        own = self.vehicles[vehicle]
        places = self.places[list(nodes)]
        setup, service = (times[own.crew, list(nodes[1:])] for times in (self.setup, self.service))
        if not returns:
            places[-1] = ANYWHERE
            setup[-1] = service[-1] = 0
        time, distance, toll = (
            each[places[:-1], places[1:]] for each in self.networks[own.network]
        )
        return OwnLegs(time, distance, toll, setup * (places[:-1] != places[1:]), service)

    def cost_of(self, vehicle: str, legs: OwnLegs) -> float:
        """Return what the legs cost beyond the vehicle's ordinary rates."""
        own = self.vehicles[vehicle]
        work = legs.setup.sum() + legs.service.sum()
        return float(legs.toll.sum() + own.driving_cost * legs.time.sum() + own.work_cost * work)

    @property
    def shares_its_place(self) -> Any:
        """Whether each node lies where another does, so that its setup may be spared."""
        return np.bincount(self.places)[self.places] > 1

    def least_service(self) -> Floats:
        """Return for each node the least time that any vehicle spends there."""
        least: Floats = (self.service + self.setup * ~self.shares_its_place).min(axis=0)
        return least

    def least_roads(self, figure: str) -> Floats:
        """Return the least `time` or `distance` between each two nodes, over all networks."""
        by_place = reduce(np.minimum, (getattr(network, figure) for network in self.networks))
        return self.between_nodes(by_place)

    def between_nodes(self, by_place: Floats) -> Floats:
        """Return a matrix of the places as one of the nodes."""
        by_node: Floats = by_place[np.ix_(self.places, self.places)]
        np.fill_diagonal(by_node, 0)
        return by_node


def refuse_terms(terms: Terms | None, what: str) -> None:
    """Raise an InputError if there are terms. `what` names that which cannot take them."""
    if terms is not None:
        raise InputError(
            f"{what} cannot take a VROOM problem, which has rules of its own; "
            "give the problem as instance JSON or as a table"
        )
