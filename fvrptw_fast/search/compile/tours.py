"""Turns the kernels' tours back into itineraries. It needs neither Numba nor the large arrays."""

from collections.abc import Sequence
from itertools import chain, repeat
from typing import NamedTuple

from fvrptw_fast.model.route import Itinerary, visits_to


class TourDecoder(NamedTuple):
    """What the items of a tour stand for in the instance."""

    nodes: list[int]  # the node of each site
    vehicles: list[list[int]]  # the indices of the instance's vehicles that make up each kind
    counts: list[list[int]]  # how many of each of those
    depots: int = 1

    def itineraries(self, items: Sequence[int]) -> list[Itinerary]:
        """Return the routes of a tour, each with one of the vehicles of its kind."""
        pairs = zip(self.vehicles, self.counts, strict=True)
        spare = [chain.from_iterable(map(repeat, vehicles, counts)) for vehicles, counts in pairs]
        itineraries: list[Itinerary] = []
        nodes: list[int] = []
        for item in map(int, items[1:]):
            if item < len(self.nodes):
                nodes.append(self.nodes[item])
            elif nodes:
                vehicle = next(spare[item - len(self.nodes)])
                itineraries.append(Itinerary(vehicle, visits_to(nodes, self.depots)))
                nodes = []
        return itineraries
