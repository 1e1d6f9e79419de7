"""Finds out as much as can be said of an input, even of one that cannot be solved yet."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from fvrptw_fast.formats.decoding import Decoder
from fvrptw_fast.formats.draft import Load, ReadOptions
from fvrptw_fast.formats.files import PathLike
from fvrptw_fast.formats.reading import read_instance, table_file, table_files
from fvrptw_fast.formats.tables.inference import infer_columns, kind_of_file, propose_roles
from fvrptw_fast.formats.tables.mapping import TableMapping
from fvrptw_fast.formats.tables.reading import read_instance_tables
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.errors import InputError
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.loads import by_dimension
from fvrptw_fast.model.lookups import demands_of, pickups_of
from fvrptw_fast.model.notices import NoticeKind, Notices, of_kind
from fvrptw_fast.model.options import option
from fvrptw_fast.model.vehicle import Vehicle

FURTHER_TABLES = ("vehicles", "travel", "distance")  # that may go with a stops table

Totals = dict[str, float]  # by dimension, or by the unit of a sole load


@dataclass
class Inspection:
    """How an input is read. Whatever lies behind its first error stays empty."""

    path: str
    tables: Mapping[str, TableMapping] = field(default_factory=dict)  # by kind
    sheets: Mapping[str, str] = field(default_factory=dict)  # the role of each unused one
    given_depots: Sequence[str] = ()
    depots: Sequence[str] = ()
    customers: int | None = None
    demand: Totals = field(default_factory=dict)
    pickup: Totals = field(default_factory=dict)
    vehicles: int | None = None
    capacity: Totals = field(default_factory=dict)  # of the whole fleet
    unchecked: Sequence[str] = ()
    notices: Sequence[str] = ()
    error: str = ""  # with which solving would end
    instance: Instance | None = None  # if there is no error


def sorted_into_tables(
    paths: Sequence[PathLike], encoding: str | None
) -> tuple[list[PathLike], dict[str, PathLike]]:
    """Return the files that are instances, and by kind the tables that go with those."""
    instances: list[PathLike] = []
    tables: dict[str, PathLike] = {}
    for path in paths:
        kind = table_kind(path, encoding, follows_an_instance=bool(instances))
        if kind in tables:
            raise InputError(
                f"{tables[kind]} and {path} could both be the {kind} table; "
                f"give one as {option('vehicles')}, {option('travel')} or {option('distance')}"
            )
        if kind in FURTHER_TABLES:
            tables[kind] = path
        else:
            instances.append(path)
    if not instances:
        kind, path = next(iter(tables.items()))
        raise InputError(f"{path} looks like a {kind} table; give the stops table with it")
    return instances, tables


def table_kind(path: PathLike, encoding: str | None, *, follows_an_instance: bool) -> str:
    """Return which of the further tables a file holds, or else "stops"."""
    file = table_file(path, Decoder(encoding, Notices()))
    kind = kind_of_file(file) if file else "stops"
    if not kind and follows_an_instance:
        return "vehicles"
    return kind if kind in FURTHER_TABLES else "stops"


def inspect_input(path: PathLike, options: ReadOptions) -> Inspection:
    """Read an input as far as it goes. An error is raised only if there is nothing to show."""
    found = Inspection(str(path), given_depots=options.depots)
    decoder = Decoder(options.encoding, Notices())
    stops = table_file(path, decoder)
    if stops is None:
        _add_instance(found, read_instance(path, options))
        return found
    files = table_files(stops, options, decoder)
    found.tables, found.sheets, *_ = propose_roles(files, options, Notices())
    found.unchecked = [c.header for table in found.tables.values() for c in table.unchecked]
    try:
        mapping = infer_columns(files, options, Notices())
        found.depots = [mapping.stops.ids[row] for row in mapping.stops.depots]
        found.customers = len(mapping.stops.ids) - len(found.depots)
        draft = read_instance_tables(mapping, options.spread, Notices())
        found.demand = _totals(draft.nodes["demand"], draft.units)
        found.pickup = _totals(draft.nodes["pickup"], draft.units)
        if draft.vehicles and not draft.lacks_capacity:
            _add_fleet(found, draft.vehicles, draft.units)
        _add_instance(found, read_instance(path, options))
    except InputError as error:
        found.error = str(error)
    return found


def _add_instance(found: Inspection, instance: Instance) -> None:
    def totals(loads: Floats) -> Totals:
        sums = dict(zip(instance.dimensions, loads.sum(axis=0).tolist(), strict=True))
        return _totals([sums], instance.units)

    found.instance = instance
    found.depots = instance.ids[: instance.depots]
    found.customers = instance.n_customers
    found.demand = totals(demands_of(instance))
    found.pickup = totals(pickups_of(instance))
    _add_fleet(found, instance.vehicles, instance.units)
    found.unchecked = instance.unchecked
    said = of_kind(instance.notices, NoticeKind.COLUMNS)
    found.notices = [notice for notice in instance.notices if notice not in said]


def _add_fleet(found: Inspection, fleet: Sequence[Vehicle], units: Mapping[str, str]) -> None:
    capacities = [
        {name: most * vehicle.count for name, most in by_dimension(vehicle.capacity).items()}
        for vehicle in fleet
        if vehicle.count
    ]
    found.vehicles = sum(vehicle.count for vehicle in fleet)
    found.capacity = _totals(capacities, units)


def _totals(loads: Iterable[Load], units: Mapping[str, str]) -> Totals:
    totals: Totals = {}
    for load in loads:
        for dimension, amount in by_dimension(load).items():
            name = dimension or units.get("load", "")
            totals[name] = totals.get(name, 0.0) + amount
    return totals
