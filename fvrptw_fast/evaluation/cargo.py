"""What each stop of a route drops, collects and leaves aboard, for people to read."""

from collections.abc import Iterator
from typing import NamedTuple

from fvrptw_fast.evaluation.constraints.loads import aboard
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.lookups import demands_of, pickups_of
from fvrptw_fast.model.route import Route

Amounts = dict[str, float]  # by dimension


class Cargo(NamedTuple):
    demand: Amounts
    load: Amounts  # the demands up to here
    pickup: Amounts
    aboard: Amounts  # after the stop


def cargo_of(instance: Instance, route: Route) -> Iterator[Cargo]:
    nodes = list(route.customers)
    demands = demands_of(instance)[nodes]
    tables = (
        demands,
        demands.cumsum(axis=0),
        pickups_of(instance)[nodes],
        aboard(instance, nodes)[1:],
    )
    for rows in zip(*(table.round(6).tolist() for table in tables), strict=True):
        yield Cargo(*(dict(zip(instance.dimensions, row, strict=True)) for row in rows))
