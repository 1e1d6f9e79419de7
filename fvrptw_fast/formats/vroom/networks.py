"""Numbers the places of a VROOM problem, and finds the roads between them for each profile."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from fvrptw_fast.formats.draft import ReadOptions
from fvrptw_fast.formats.vroom.problem import HOUR, Location, Matrices, Problem, Vehicle
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.errors import InputError, RoutingError, shown
from fvrptw_fast.model.notices import NoticeKind, Notices
from fvrptw_fast.model.options import option
from fvrptw_fast.model.terms import ANYWHERE, Network
from fvrptw_fast.roads.matrix import RoadTable
from fvrptw_fast.roads.survey import survey

CAR_PROFILES = ("car", "driving-car", "auto")  # as OSRM, openrouteservice and Valhalla call it
_NONE_GIVEN = Matrices()


class Places:
    """The different locations of a problem, numbered from 1."""

    def __init__(self, problem: Problem) -> None:
        self._by_index = bool(problem.matrices)
        self._numbers: dict[object, int] = {}
        self.locations: list[Location] = []  # in the order of their numbers
        self.names: list[str] = []  # of the first thing that lies at each
        for owner, key, location in _all_locations(problem):
            self._check(owner, key, location)
            if self._key(location) not in self._numbers:
                self._numbers[self._key(location)] = len(self.locations) + 1
                self.locations.append(location)
                self.names.append(owner if key == "location" else f"{key} of {owner}")
            elif location.point and not self.locations[self.number_of(location) - 1].point:
                self.locations[self.number_of(location) - 1] = location

    def number_of(self, location: Location | None) -> int:
        """Return the location's number. An end that a vehicle lacks is ANYWHERE."""
        return ANYWHERE if location is None else self._numbers[self._key(location)]

    @cached_property
    def points(self) -> Floats | None:
        """The longitude and latitude of each location, if all have them."""
        if not all(location.point for location in self.locations):
            return None
        points = np.array([location.point for location in self.locations])
        return points if (np.abs(points) <= (180, 90)).all() else None

    def _key(self, location: Location) -> object:
        return location.matrix_index if self._by_index else location.point

    def _check(self, owner: str, key: str, location: Location) -> None:
        if self._by_index and location.matrix_index is None:
            raise InputError(f"{owner}: {key}_index is missing, and there are matrices; add it")
        if not self._by_index and location.matrix_index is not None:
            raise InputError(
                f"{owner}: it has a {key}_index, but there are no matrices for the vehicles' "
                f"profiles; add those, or give {key} alone"
            )
        if not self._by_index and location.point and (np.abs(location.point) > (180, 90)).any():
            raise InputError(
                f"{owner}: {key} is {list(location.point)}; give [lon, lat] in degrees"
            )


def _all_locations(problem: Problem) -> Iterator[tuple[str, str, Location]]:
    """Yield each location with its owner and its key."""
    for vehicle in problem.vehicles:
        for key, location in (("start", vehicle.start), ("end", vehicle.end)):
            if location:
                yield f"vehicle {vehicle.id}", key, location
    for task in problem.tasks:
        yield task.name, "location", task.location


class Networks:
    """The roads of each profile: those of its matrices, and else those of the map."""

    def __init__(
        self, problem: Problem, places: Places, options: ReadOptions, notices: Notices
    ) -> None:
        self._problem = problem
        self._places = places
        self._options = options
        self._notices = notices
        self.uses_roads = False
        self._given = {vehicle.profile: self._matrices_of(vehicle) for vehicle in problem.vehicles}
        self.has_distances = (
            problem.options.geometry
            or any(given.distances is not None for given in self._given.values())
            or any(map(self._needs_distances, problem.vehicles))
        )
        self.networks: list[Network] = []
        self._numbers: dict[int, int] = {}  # by the identity of a profile's matrices
        for vehicle in problem.vehicles:
            given = self._given[vehicle.profile]
            if problem.options.geometry:
                self._check_roads_serve(vehicle, "geometry (options.g)")
            if id(given) not in self._numbers:
                self._numbers[id(given)] = len(self.networks)
                self.networks.append(self._network(vehicle, given))

    def number_of(self, vehicle: Vehicle) -> int:
        """Return the index of the vehicle's network."""
        return self._numbers[id(self._given[vehicle.profile])]

    def has_costs(self, vehicle: Vehicle) -> bool:
        """Return whether a matrix of costs takes the place of the vehicle's rates for driving."""
        return self._given[vehicle.profile].costs is not None

    def _matrices_of(self, vehicle: Vehicle) -> Matrices:
        problem = self._problem
        profile = vehicle.profile
        # A client of openrouteservice sends the old `matrix` with a profile of that service.
        is_only_profile = all(each.profile == profile for each in problem.vehicles)
        if problem.has_old_matrix and (is_only_profile or profile in CAR_PROFILES):
            profile = "car"
        if profile not in problem.matrices:
            self._check_roads_serve(vehicle, "durations")
            return _NONE_GIVEN
        given = problem.matrices[profile]
        if given.costs is not None and vehicle.costs.per_hour != HOUR:
            raise InputError(
                f"vehicle {vehicle.id}: it has a per_hour, and its profile a matrix of costs; "
                "leave one out"
            )
        return given

    def _needs_distances(self, vehicle: Vehicle) -> bool:
        pays_by_km = vehicle.costs.per_km and not self.has_costs(vehicle)
        return bool(pays_by_km) or vehicle.max_distance is not None

    def _network(self, vehicle: Vehicle, given: Matrices) -> Network:
        time, distance, toll = (
            None if matrix is None else self._by_place(f"{key} of {shown(vehicle.profile)}", matrix)
            for key, matrix in given._asdict().items()
        )
        if time is None:
            self._check_roads_serve(vehicle, "durations")
            time = np.rint(self._roads.seconds * (self._options.traffic or 1))
        if distance is None and self.has_distances:
            self._check_roads_serve(vehicle, "distances")
            distance = np.rint(self._roads.metres)
        if distance is None:
            distance = time
        is_closed = np.isinf(time) | np.isinf(distance)
        time, distance = (np.pad(np.where(is_closed, np.inf, m), (1, 0)) for m in (time, distance))
        tolls = np.broadcast_to(0.0, time.shape) if toll is None else np.pad(toll, (1, 0))
        return Network(time, distance, tolls)

    def _by_place(self, name: str, matrix: Floats) -> Floats:
        indices: Sequence[int] = [each.matrix_index or 0 for each in self._places.locations]
        if max(indices) >= len(matrix):
            owner = self._places.names[indices.index(max(indices))]
            raise InputError(
                f"{owner}: its index is {max(indices):,}, but the {name} have only "
                f"{len(matrix):,} rows; count them from 0"
            )
        return matrix[np.ix_(indices, indices)]

    def _check_roads_serve(self, vehicle: Vehicle, wanted: str) -> None:
        """Raise an InputError unless the map can give the vehicle what is wanted."""
        need = f"vehicle {vehicle.id}: its profile {shown(vehicle.profile)} needs {wanted}"
        if self._options.roads is None:
            raise RoutingError(
                f"{need}, and there are no roads to ask; give matrices and no g, or start with "
                f"{option('roads', 'MAP')}"
            )
        if vehicle.profile not in CAR_PROFILES:
            raise InputError(
                f"{need}, but the roads are a car's; give matrices and no g, or one of the "
                f"profiles {', '.join(CAR_PROFILES)}"
            )
        if self._places.points is None:
            raise InputError(f"{need} from the roads; give every location as [lon, lat] too")
        self.uses_roads = True

    @cached_property
    def _roads(self) -> RoadTable:
        options, places = self._options, self._places
        assert options.roads is not None and places.points is not None
        try:
            table = survey(
                options.roads,
                options.profile,
                places.points,
                places.names,
                self._notices,
                progress=options.progress,
            )
        except InputError as error:
            raise RoutingError(str(error)) from None
        self._notices.add(NoticeKind.ROADS, "What no matrix gives is from a car's roads (--roads).")
        return table
