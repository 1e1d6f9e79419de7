"""`read`, `example` and `read_plan`: from a file to an instance or a plan."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from fvrptw_fast.evaluation.plans import chance_constraint_for
from fvrptw_fast.formats.draft import ReadOptions, StoredRoles, given_depots, given_roles
from fvrptw_fast.formats.files import PathLike, as_path
from fvrptw_fast.formats.reading import EXAMPLES, read_instance, read_stated_plan
from fvrptw_fast.formats.traffic_option import is_profile, profile_text
from fvrptw_fast.model.errors import InputError, flag, is_list_like, one_of
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.options import option
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.travel import spread_factors
from fvrptw_fast.roads import is_address, without_secrets
from fvrptw_fast.roads.router import Profile


def example(name: str = "zheng-liu-18") -> Instance:
    """Return one of the instances that come with the package.

    Parameters
    ----------
    name : str, default "zheng-liu-18"
        "zheng-liu-18" is the paper's instance, and "zheng-liu-18-tight" a copy with windows so
        tight that alpha matters. "bakery", "wholesaler" and "couriers" are made-up firms.

    Returns
    -------
    Instance
        The example.

    Raises
    ------
    InputError
        If there is no example of that name.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> fv.example("bakery")
    <Instance 'bakery': 24 customers>
    """
    return read(EXAMPLES[one_of("example", name, EXAMPLES)])


def read(
    path: PathLike,
    *,
    spread: Sequence[float] | None = None,
    rounding: str | None = None,
    vehicles: int | PathLike | None = None,
    capacity: float | None = None,
    travel: PathLike | None = None,
    distance: PathLike | None = None,
    speed: float | None = None,
    detour: float | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | Iterable[PathLike] | PathLike | None = None,
    depot: str | Sequence[float] | Iterable[str | Sequence[float]] | None = None,
    roads: PathLike | None = None,
    traffic: float | str | Mapping[Any, Any] | None = None,
    trips: PathLike | None = None,
    height: float | None = None,
    weight: float | None = None,
    ferries: bool = True,
    strict: bool = False,
    progress: bool = False,
) -> Instance:
    """Read an instance from a file. The file's content decides its format.

    Whatever had to be assumed is in the instance's `notices`.

    Parameters
    ----------
    path : str or path
        Instance JSON, VROOM's JSON, a Solomon or VRPLIB file, a stops table as CSV, or a workbook.
        The name of an example will do too.
    spread : sequence of three floats, optional
        Factors (low, mode, high) that turn each crisp travel time into a triangle.
    rounding : {"none", "round", "dimacs", "thousandths"}, optional
        How to round the distances that coordinates give. The default is the file's own rule.
    vehicles : int, str or path, optional
        The number of vehicles in a fleet of one type, or else a vehicles table.
    capacity : float, optional
        The capacity of each vehicle in a fleet of one type.
    travel : str or path, optional
        The travel table that goes with a stops table.
    distance : str or path, optional
        The matrix of distances that goes with a matrix of times.
    speed : float, optional
        The distance driven in an hour, for times that are not given. With latitudes and longitudes
        the default is 40 km/h. Otherwise a time equals its distance.
    detour : float, optional
        How many times longer a road is than the straight line, for distances that are not given.
        The default is 1.3 with latitudes and longitudes, and otherwise 1.
    encoding : str, optional
        The code page of text that is not Unicode, such as "cp1250". By default it is guessed.
    columns : mapping of str to str, str, path, or iterable of str and path, optional
        Roles for a table's columns by header, as in `{"Deliver after": "open"}`, or as texts such
        as "Deliver after=open". A path is a file of roles, as `fvrptw inspect` writes it.
    depot : str, pair of float, or iterable of those, optional
        The depot of a stops table: a row's id or, if no row has it, its (lat, lon) or (x, y).
    roads : str or path, optional
        An OpenStreetMap file, or the address of an OSRM server, for the roads that are not given.
    traffic : float, str or mapping, optional
        Rush hours, as in "06:00=1,07:00=1.6,09:30=1.1" or `{"06:00": 1, "07:00": 1.6}`. From each
        time on, driving takes its factor times as long. A single number is instead a factor on the
        free-flowing times that `roads` gives.
    trips : str or path, optional
        A log of driven legs as CSV or as a workbook: the date, from, to, when it left, and the
        minutes or the arrival. The instance gets its traffic and its triangles from that.
    height : float, optional
        The vehicles' height in metres, for the roads of a map file. The default is a car's 2.
    weight : float, optional
        Their laden weight in tonnes, likewise. The default is a car's 2.
    ferries : bool, default True
        Whether `roads` may take ferries.
    strict : bool, default False
        Whether an unchecked column is an error. Otherwise the instance lists it in `unchecked`.
    progress : bool, default False
        Whether to show on standard error how asking for the roads goes.

    Returns
    -------
    Instance
        The problem that the file and the keywords describe.

    Raises
    ------
    InputError
        If a file cannot be read, holds a mistake or is ambiguous, or a keyword does not fit it.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> from pathlib import Path
    >>> _ = Path("stops.csv").write_text("id,x,y,demand\\ndepot,0,0,0\\ninn,3,4,2\\n")
    >>> instance = fv.read("stops.csv", capacity=10, spread=(0.8, 1, 1.6))
    >>> instance.ids, instance.travel_time[0, 1].tolist()
    (('depot', 'inn'), [4.0, 5.0, 8.0])
    """
    keywords = {
        "spread": spread,
        "rounding": rounding,
        "vehicles": vehicles,
        "capacity": capacity,
        "travel": travel,
        "distance": distance,
        "speed": speed,
        "detour": detour,
        "encoding": encoding,
        "columns": columns,
        "depot": depot,
        "roads": roads,
        "traffic": traffic,
        "height": height,
        "weight": weight,
        "ferries": None if flag(option("ferries"), ferries) or ferries is None else False,
    }
    options = read_options(keywords | {"trips": trips}, strict=strict, progress=progress)
    return read_and_learn(path, options, trips)


def read_and_learn(path: PathLike, options: ReadOptions, trips: PathLike | None) -> Instance:
    """Read an instance, with the times that a log of trips teaches if one is given."""
    instance = read_instance(path, options)
    if trips is None:
        return instance
    from fvrptw_fast.api.learning import lesson_from  # imports SciPy

    return lesson_from(instance, trips).instance


def read_options(
    keywords: Mapping[str, Any], *, strict: bool = False, progress: bool = False
) -> ReadOptions:
    """Check the keywords of `read` that shape the problem, and return them as its options."""
    given: dict[str, Any] = {
        name: list(value) if isinstance(value, Iterator) else value
        for name, value in keywords.items()
        if value is not None
    }
    tables: dict[str, Path] = {
        kind: as_path(given[kind], option(kind))
        for kind in ("travel", "distance", "vehicles")
        if kind in given and (kind != "vehicles" or isinstance(given[kind], str | os.PathLike))
    }
    if is_profile(given.get("traffic")):
        given["traffic"] = profile_text(given["traffic"])
    rush_hours = given["traffic"] if is_profile(given.get("traffic")) else None
    stored, roles = _split_columns(given.get("columns"))
    depots = given_depots(given.get("depot"))
    options = ReadOptions(
        spread=spread_factors(given["spread"]) if "spread" in given else None,
        rounding=given.get("rounding"),
        count=None if "vehicles" in tables else given.get("vehicles"),
        capacity=given.get("capacity"),
        speed=given.get("speed"),
        detour=given.get("detour"),
        roads=_road_source(given["roads"]) if "roads" in given else None,
        traffic=given.get("traffic") if rush_hours is None else None,
        rush_hours=rush_hours,
        has_log="trips" in given,
        profile=Profile.of(given),
        progress=flag(option("progress"), progress),
        strict=flag(option("strict"), strict),
        encoding=given.get("encoding"),
        columns=given_roles(roles),
        stored=stored,
        depots=depots or (stored.depots if stored else ()),
        tables=tables,
    )
    if depots:
        given["depot"] = depots
    if "roads" in given:
        given["roads"] = without_secrets(str(given["roads"]))
    return replace(options, keywords={name: _plain(value) for name, value in given.items()})


def _road_source(roads: PathLike) -> str:
    """Return an address, or an absolute path: routes are drawn later, perhaps from elsewhere."""
    is_server = isinstance(roads, str) and is_address(roads)
    return str(roads if is_server else as_path(roads, option("roads")).absolute())


def _split_columns(columns: Any) -> tuple[StoredRoles | None, Any]:
    """Return what the file of roles among the `columns` states, and the other entries."""
    if columns is None or isinstance(columns, Mapping):
        return None, columns
    entries = list(columns) if is_list_like(columns) else [columns]
    files = [entry for entry in entries if _is_file_of_roles(entry)]
    if not files:
        return None, entries
    if len(files) > 1:
        raise InputError(f"there are {len(files)} files of roles; put all roles into one")
    from fvrptw_fast.formats.tables.mapping_file import read_mapping_file

    return read_mapping_file(as_path(files[0])), [e for e in entries if e is not files[0]]


def _is_file_of_roles(entry: object) -> bool:
    if isinstance(entry, str):
        return entry.lower().endswith(".toml") or ("=" not in entry and os.path.lexists(entry))
    return isinstance(entry, os.PathLike)


def _plain(value: Any) -> Any:
    """Return a keyword's value as JSON can hold it."""
    if isinstance(value, bool):
        return value
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else min(float(value), 1e308)
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if is_list_like(value):
        return list(map(_plain, value))
    return str(value)


def read_plan(
    path: PathLike,
    instance: Instance,
    *,
    alpha: float | None = None,
    arithmetic: str | None = None,
) -> Plan:
    """Read the routes in a plan file, and evaluate them afresh.

    Only the vehicles and the order of the stops count. Times and costs in the file are ignored.

    Parameters
    ----------
    path : str or path
        Plan JSON, a .sol file, or a plan table as CSV or as a workbook.
    instance : Instance
        The problem that the plan is for.
    alpha : float, optional
        The credibility with which each window must be met. The default is the instance's, or 0.9.
    arithmetic : {"triangular", "exact"}, optional
        How fuzzy times are added up. The default is "triangular", or "exact" with traffic.

    Returns
    -------
    Plan
        The routes with their schedules, and whatever they violate. Its `caveats` name the keywords
        of `read` that differ from those which the file records.

    Raises
    ------
    InputError
        If the file cannot be read, or names a stop or a vehicle that the instance lacks.

    Examples
    --------
    >>> import fvrptw_fast as fv
    >>> instance = fv.example()
    >>> fv.write(fv.evaluate(instance, [[5, 4, 3]]), "plan.sol")
    >>> list(fv.read_plan("plan.sol", instance).routes[0])
    [5, 4, 3]
    """
    chance = chance_constraint_for(instance, alpha, arithmetic)
    return read_stated_plan(path, instance).evaluated(instance, chance)
