"""What a plan file says, and how that compares with what the evaluator finds."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, repeat

import numpy as np

from fvrptw_fast.display.wording import cost_text, counted, in_a_sentence
from fvrptw_fast.evaluation.assignment import assign_vehicles
from fvrptw_fast.evaluation.midday.earlier import EarlierPlan, with_times
from fvrptw_fast.evaluation.midday.whole import plan_since
from fvrptw_fast.evaluation.plans import Names, build_plan, chance_constraint_for
from fvrptw_fast.formats.files import PathLike
from fvrptw_fast.formats.plan_options import PlanOptions, changed_options
from fvrptw_fast.model.errors import InputError, shown, suggestion
from fvrptw_fast.model.fuzzy import ChanceConstraint
from fvrptw_fast.model.geometry import ROUNDING_RULES, euclidean
from fvrptw_fast.model.instance import Instance
from fvrptw_fast.model.listed import ListedRoute, Timeline
from fvrptw_fast.model.lookups import windows_of
from fvrptw_fast.model.notices import NoticeKind, Notices
from fvrptw_fast.model.options import answers_a_request
from fvrptw_fast.model.past import Past
from fvrptw_fast.model.plan import Plan
from fvrptw_fast.model.route import (
    ANY_VEHICLE,
    BreakPlaces,
    Itinerary,
    Outline,
    Route,
    Stop,
    outline_of,
    path_of,
)
from fvrptw_fast.model.windows import Window
from fvrptw_fast.roads.shapes import with_ferries_noted


@dataclass
class StatedPlan:
    """The routes in a plan file, with whatever else the file says of them."""

    itineraries: list[Itinerary] = field(default_factory=list)
    listed: list[ListedRoute] = field(default_factory=list)  # one for each itinerary
    cost: float | None = None
    options: PlanOptions = field(default_factory=PlanOptions)
    source: PathLike | None = None  # the file that it was read from
    name: str | None = None  # of its instance
    objective: str = "cost"
    past: Past | None = None
    has_lost_its_past: bool = False  # whether it is from `replan`, in a file that cannot say more
    is_fuzzy: bool = False  # whether its times are uncertain, for a file that records no options
    notices: Notices = field(default_factory=Notices)
    departures: dict[int, float] = field(default_factory=dict)  # by a route's first customer
    windows: dict[int, Window] = field(default_factory=dict)  # promised, by customer
    breaks: dict[int, BreakPlaces] = field(default_factory=dict)  # by a route's first customer

    def add_route(
        self,
        names: Names,
        vehicle: str | None,
        path: Sequence[object],
        timeline: Timeline | None = None,
    ) -> None:
        """Add a route by the ids or nodes on its path. If its vehicle is gone, it stays empty."""
        if names.lenient and vehicle is not None and vehicle not in names.vehicles:
            self.itineraries.append(Itinerary(ANY_VEHICLE, ()))
        else:
            self.itineraries.append(Itinerary(names.vehicle(vehicle), names.activities(path)))
        self.listed.append(ListedRoute(vehicle, names.stops(path), timeline))

    def with_vehicles(
        self, instance: Instance, chance: ChanceConstraint
    ) -> tuple[list[Itinerary], list[ListedRoute]]:
        """Return the itineraries and the listed routes that have stops, each with a vehicle.

        An itinerary is empty if its vehicle or all its stops are gone.
        """
        filled = [k for k, itinerary in enumerate(self.itineraries) if itinerary.customers]
        assigned = assign_vehicles(instance, [self.itineraries[k] for k in filled], chance)
        itineraries = list(self.itineraries)
        listed = list(self.listed)
        for k, itinerary in zip(filled, assigned, strict=True):
            itineraries[k] = itinerary
            listed[k] = listed[k]._replace(vehicle=instance.vehicles[itinerary.vehicle].id)
        kept = [k for k, route in enumerate(listed) if route.stops or route.has_left]
        return [itineraries[k] for k in kept], [listed[k] for k in kept]

    def with_itineraries(self, instance: Instance, edited: Sequence[Itinerary]) -> "StatedPlan":
        """Return the plan with other stops in its routes, and with any further ones as new."""
        timelines = chain((route.timeline for route in self.listed), repeat(None))
        listed = [
            ListedRoute(
                instance.vehicles[each.vehicle].id,
                tuple(instance.ids[node] for node in each.customers),
                timeline,
            )
            for each, timeline in zip(edited, timelines, strict=False)
        ]
        return replace(self, itineraries=list(edited), listed=listed)

    def chance_on(
        self, instance: Instance, alpha: float | None, arithmetic: str | None
    ) -> ChanceConstraint:
        """Return the chance constraint that is asked for, or else the one that the plan has."""
        alpha = self.options.alpha if alpha is None else alpha
        arithmetic = arithmetic or (None if instance.traffic else self.options.arithmetic)
        return chance_constraint_for(instance, alpha, arithmetic)

    def as_earlier(self, instance: Instance, chance: ChanceConstraint) -> EarlierPlan:
        """Return the routes as those that the day has gone by."""
        return with_times(instance, *self.with_vehicles(instance, chance), self.past, chance)

    def as_plan(self, instance: Instance, chance: ChanceConstraint) -> Plan:
        """Schedule and judge the routes. If the plan has a past, that stays as it is."""
        if self.past is None:
            return build_plan(instance, self.itineraries, chance, objective=self.objective)
        earlier = self.as_earlier(instance, chance)
        return plan_since(instance, earlier, self.past.now, chance, self.objective)

    def note_what_is_gone(self, instance: Instance) -> None:
        """Add a notice on the stops and the vehicles that the instance lacks.

        Raise an InputError if it lacks all the stops.
        """
        known = set(instance.ids)
        stops = [name for route in self.listed for name in route.stops]
        gone = [name for name in stops if name not in known]
        if gone and len(gone) == len(stops):
            raise InputError(
                f"the instance has no customer {shown(gone[0])}{suggestion(gone[0], known)}, nor "
                "any other of the plan's; give a plan of this instance"
            )
        fleet = {None, *(vehicle.id for vehicle in instance.vehicles)}
        idle = [str(route.vehicle) for route in self.listed if route.vehicle not in fleet]
        for noun, names in (("stop", gone), ("vehicle", idle)):
            if distinct := list(map(shown, dict.fromkeys(names))):
                self.notices.add(
                    NoticeKind.LEFT_OUT,
                    f"The plan has {counted(len(distinct), noun)} that the instance lacks, "
                    f"passed over here: {in_a_sentence(distinct)}.",
                )

    def evaluated(self, instance: Instance, chance: ChanceConstraint) -> Plan:
        """Return the routes as a plan, with the caveats of judging it on this instance."""
        plan = self.as_plan(instance, chance)
        return with_ferries_noted(replace(plan, caveats=tuple(self.caveats_on(instance))))

    def caveats_on(self, instance: Instance) -> list[str]:
        """Return a sentence on each way in which the plan was made for something else."""
        caveats = []
        if self.options.reading is not None:
            caveats = changed_options(self.options.reading, instance.read_options)
            if caveats and not answers_a_request():
                caveats.append("--as-planned takes the options from the plan.")
        elif self.is_fuzzy and not instance.is_fuzzy:
            caveats = ["It was made with uncertain times, and is judged here without (--spread)."]
        if self.has_lost_its_past:
            caveats.append(
                "It was made in the course of its day, but is judged here from the morning on, "
                "because only .json and .xlsx files keep what was done."
            )
        return caveats

    def as_promised(self, plan: Plan) -> Plan:
        """Return the plan with the file's departures, windows and breaks, for a replay.

        A stated window counts only if the stop still has it.
        """

        def promised(node: int, stop: Stop) -> Stop:
            window = self.windows.get(node, stop.window)
            offered = window in windows_of(plan.instance, node)
            return replace(stop, window=window) if offered else stop

        def outline(route: Route) -> Outline | None:
            found = outline_of(route)
            return found and found._replace(breaks=self.breaks.get(route[0], found.breaks))

        routes = (
            replace(
                route,
                _outline=outline(route),
                departure=self.departures.get(route[0], route.departure),
                stops=tuple(map(promised, route.customers, route.stops)),
            )
            for route in plan.routes
        )
        return replace(plan, routes=tuple(routes))

    def unscaled_cost(self, plan: Plan) -> float:
        """Return the stated cost if that is in the plan's units, or else the plan's."""
        stated = self.cost
        return stated if stated is not None and _scale(stated, plan.cost) == 1 else plan.cost

    def differences(self, plan: Plan) -> Iterator[str]:
        """Yield a sentence on each figure of the file that the evaluated plan contradicts."""
        for keyword, stated, used in (
            ("alpha", self.options.alpha, plan.alpha),
            ("arithmetic", self.options.arithmetic, plan.arithmetic),
        ):
            if stated is not None and stated != used:
                yield (
                    f"The plan was made with --{keyword} {stated}, and is judged here with {used}."
                )
        if self.cost is not None and math.isfinite(plan.cost) and not _scale(self.cost, plan.cost):
            yield (
                f"The file states a cost of {cost_text(self.cost)}, but the routes cost "
                f"{cost_text(plan.cost)}.{_rounding_hint(self.cost, plan)}"
            )


def _scale(stated: float, found: float) -> float | None:
    """Return the power of ten by which two costs agree, or None. Published ones are scaled."""
    digits = len(f"{stated:.6f}".replace(".", "").strip("0"))
    if _agree(stated, found):
        return 1.0
    if stated <= 0 or found <= 0 or digits < 4:  # too few to tell from chance
        return None
    scale = 10.0 ** round(math.log10(stated / found))
    return scale if _agree(stated, found * scale) else None


def _agree(stated: float, found: float) -> bool:
    """Return whether two costs agree to the digits that were stated, and to one decimal."""
    decimals = max(len(f"{stated:.6f}".rstrip("0").partition(".")[2]), 1)
    return abs(stated - found) <= 0.5 * 10.0**-decimals + 1e-9 * found


def _rounding_hint(stated: float, plan: Plan) -> str:
    """Return a sentence on the rounding that would give the stated cost, or else ""."""
    instance = plan.instance
    points = instance.coordinates
    if points is None or instance.geographic or not plan.routes:
        return ""
    paths = [points[path_of(route)] for route in plan.routes]
    legs = np.concatenate([euclidean(path[:-1], path[1:]) for path in paths])
    fixed = plan.cost - plan.distance
    totals = {name: float(rule(legs).sum()) + fixed for name, rule in ROUNDING_RULES.items()}
    is_from_coordinates = any(math.isclose(total, plan.cost) for total in totals.values())
    if is_from_coordinates:
        for name, total in totals.items():
            if _scale(stated, total):
                return f" With --rounding {name} they cost what it states."
    return ""
